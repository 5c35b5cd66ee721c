package svg

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func TestASceneKeepsOnlyWhatDraws(t *testing.T) {
	doc, err := xmlio.ParseString(`<svg onload="x()" viewBox="0 0 1 1"><script>x()</script><a href="javascript:x()"><rect/></a><image href="https://example.org/t.png"/>
		<image href="ok"><set attributeName="href" to="javascript:x()"/></image><rect style="a:b" fill="URL(//example.org/p)" x="1"><animateColor attributeName="fill" to="#f00"/></rect>
		<foreignObject/><text>&lt;b></text></svg>`)
	require.NoError(t, err)
	require.Equal(t, `<svg viewBox="0 0 1 1" xmlns="http://www.w3.org/2000/svg"><image href="1.jpg"/><rect x="1"><animate attributeName="fill" to="#f00"/></rect><text>&lt;b&gt;</text></svg>`,
		Rebuild(doc.Root, func(href string) string { return map[string]string{"ok": "1.jpg"}[href] }))
}
