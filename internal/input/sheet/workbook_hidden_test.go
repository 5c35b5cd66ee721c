package sheet

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
)

func TestOnlyVisibleWorksheetsAreReadAndTheOthersAreNamed(t *testing.T) {
	drafts := sheetData("title", "Draft")
	book := madeBook{tabs: []madeTab{
		{"Chart", "", "chartsheet", ""},
		{"Dialog", "", "dialogsheet", ""},
		{"Macro", "", "xlMacrosheet", drafts},
		{"Drafts", "hidden", "worksheet", drafts},
		{"Lists", "veryHidden", "worksheet", drafts},
		{"Empty", "hidden", "worksheet", sheetData()},
	}}
	rows, findings := book.with(sheetData("title", "Shown")).read(t)
	require.Equal(t, []string{"Shown"}, titlesOf(rows))
	requireFindings(t, findings, `sheet-no-table the tab "Chart"`, `sheet-no-table the tab "Dialog"`, `sheet-no-table the tab "Macro"`,
		`sheet-hidden the tab "Drafts" is hidden, and was not read; unhide`, `sheet-hidden the tab "Lists" is hidden, and was not read; Excel lists`)

	rows, findings = book.read(t)
	require.Empty(t, rows)
	require.EqualError(t, findings.FirstError(), "every tab that holds something is hidden")
}

func TestHiddenRowsAreNamedAndNotRead(t *testing.T) {
	rows, findings := madeBook{}.with(sheetData("~title", "A", "~B", "C", "~D", "~E", "~", `F|</row><row ht="0"><c t="str"><v>G</v></c>`)).read(t)
	require.Equal(t, []string{"A", "C", "F"}, titlesOf(rows))
	requireFindings(t, findings, "sheet-hidden rows 3, 5-6, 9: what is hidden or filtered out was not read")
}

func TestAHiddenColumnCountsOnlyWhereLeavingItOutWouldDoHarm(t *testing.T) {
	const hidden = `<cols><col min="2" max="4" hidden="1"/><col min="5" max="16384" width="0"/></cols>`
	rows, findings := madeBook{}.with(hidden + sheetData("title|description|access|identifier|embargo|subject", "A|Not for readers|closed|urn:x:a|2099-01-01")).read(t)
	requireFindings(t, findings,
		`sheet-hidden row 1, column B: the column "description" is hidden, and was not read`,
		`sheet-hidden row 1, column C: the column "access" is hidden, but still counts`,
		`sheet-hidden row 1, column D: the column "identifier" is hidden, but still counts`,
		`sheet-hidden row 1, column E: the column "embargo" is hidden, but still counts`)
	require.Empty(t, rows[0].Description.Abstracts)
	require.Equal(t, []any{didl.Closed, 2099, 1}, []any{rows[0].Access.Level, rows[0].Embargo.Year(), len(rows[0].Description.Identifiers)})
}
