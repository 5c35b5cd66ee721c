package didl_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
)

func TestViewsReadTheirAttributes(t *testing.T) {
	doc, err := didl.Parse(strings.NewReader(`<DIDL xmlns="` + didl.Namespace2003 + `"><Item><Condition require="a b" except="c"/>
		<Component><Resource ref="x"/><Anchor precedence="7" fragment="t=1"/></Component><Item><Reference target="#other"/></Item></Item></DIDL>`))
	require.NoError(t, err)
	condition := didl.All[didl.Condition](doc)[0]
	require.Equal(t, [][]string{{"a", "b"}, {"c"}}, [][]string{condition.Require(), condition.Except()})
	require.Equal(t, 7, didl.All[didl.Anchor](doc)[0].Precedence())
	require.Equal(t, "#other", didl.All[didl.Reference](doc)[0].Target())
}
