package sheet

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

func TestAnErrorThatWasSavedAsTextClosesInAnyLanguage(t *testing.T) {
	for _, shown := range []string{"#N/A", " #REF! ", "#WAARDE!", "#BEZUG!", "#NOM?"} {
		row := only(t, "title,access\nT,"+shown)
		require.Equal(t, didl.Terms{Level: didl.Closed, Doubt: didl.UnknownLevel}, row.Access, shown)
		require.Equal(t, didl.UnknownEnd, only(t, "title,access,embargo\nT,open,"+shown).Access.Doubt, shown)
	}
}

func TestATextThatOnlyStartsLikeAnErrorIsAValue(t *testing.T) {
	row := only(t, "title,subject\n#N/A and other errors,#metoo")
	require.Empty(t, row.Findings)
	require.Equal(t, []string{"#N/A and other errors", "#metoo"}, []string{row.Description.Title(), row.Description.DC().First(metadata.DCSubject)})
}

func TestAnUnknownFileOrSetSaysNothingOfTheOthers(t *testing.T) {
	row := only(t, "title,file,file,set,set\nT,a.pdf,#REF!,#REF!,theses")
	require.Empty(t, row.Files)
	require.Empty(t, row.Sets)
	require.False(t, row.Columns.has(roleFile) || row.Columns.has(roleSet))
}

func TestAnUnknownIdentifierRefusesOnlyARowThatCouldPublishClosedFiles(t *testing.T) {
	for cells, refused := range map[string]bool{
		"#REF!,,a.pdf,":          true,
		"#REF!,#N/A,a.pdf,":      true,
		"#REF!,10.5555/1,a.pdf,": false,
		"#REF!,,a.pdf,closed":    false,
		"#REF!,,,":               false,
		",#N/A,a.pdf,":           false, // Looking up a work that has no DOI gives this.
	} {
		row := only(t, "title,identifier,doi,file,access\nT,"+cells)
		require.Equal(t, refused, row.Findings.Failed(), cells)
		require.True(t, row.Findings.Has("sheet-unknown-value"), cells)
	}
}
