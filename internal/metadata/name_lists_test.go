package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNamesAreSplitOnlyWhereThatIsSure(t *testing.T) {
	for text, want := range map[string]string{
		"Sample, Ada; Other, Bo;":      "Sample, Ada/Other, Bo",
		"Ada Sample\nBo Other":         "Ada Sample/Bo Other",
		"Sample, A. and Other, B.":     "Sample, A./Other, B.",
		"Sample, Ada; role=edt; Other": "Sample, Ada; role=edt/Other",
		"Mills &amp; Sons":             "Mills &amp; Sons",
		"Society (Delft; Leiden)":      "Society (Delft; Leiden)",
		"Department of Wind and Water": "Department of Wind and Water",
	} {
		require.Equal(t, want, strings.Join(SplitNames(text), "/"))
	}
}

func TestANameThatLooksLikeAListIsNoticed(t *testing.T) {
	for _, list := range []string{"Ada Sample, Bo Other", "Ada Sample and Bo Other", "Sample, A., Other, B.", "Sample AB, Other C"} {
		require.True(t, MayBeSeveralNames(list), list)
	}
	for _, name := range []string{"Sample, Ada", "Van Dam, Ada Maria", "Sample, Ada, Jr.", "Sample, Ada, 1900-1980", "School of Wind and Water", "García Ejemplo, Inés", ","} {
		require.False(t, MayBeSeveralNames(name), name)
	}
}
