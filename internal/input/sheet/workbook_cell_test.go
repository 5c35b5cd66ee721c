package sheet

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
)

const (
	date1904    = `<workbookPr date1904="true"/>`
	recalculate = `<calcPr fullCalcOnLoad="1"/>`
)

func styled(number string) string { return `<c s="1"><v>` + number + `</v></c>` }

func TestACellIsReadAsItIsShown(t *testing.T) {
	const texts = `<si><r><t xml:space="preserve">Wind </t></r><r><rPr><i/></rPr><t>mills</t></r></si><si><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></si>`
	for _, c := range []struct{ format, cell, want string }{
		{"0", `<c t="s"><v>0</v></c>`, "Wind mills"},
		{"0", `<c t="s"><v>1</v></c>`, "東京"},
		{"0", `<c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>c</t></rPh></is></c>`, "ab"},
		{"0", "one_x000D_\ntwo _x005F_x000D_ _xD83D__xDCDA_", "one\ntwo _x000D_ 📚"},
		{"0", `<c t="str"><f>A1</f><v>one_x000D_two</v></c>`, "one\ntwo"},
		{"0", `<c t="b"><v>1</v></c>`, "TRUE"},
		{"0", `<c t="b"><f>1=2</f><v>0</v></c>`, "FALSE"},
		{"0", "007", "007"},
		{"14", `<c s="1" t="str"><v>2024</v></c>`, "2024"},
		{`="doi:"@`, `<c s="1" t="str"><v>10.5555/1</v></c>`, "doi:10.5555/1"},
		{"0", styled("0"), "0"},
		{"0", styled("1.1000000000000001"), "1.1"},
		{"0", styled("0.30000000000000004"), "0.3"},
		{"0", styled("9.789000000001E+12"), "9789000000001"},
		{"0", styled("1234567890123456"), "1234567890123456"},
		{"1", styled("9789000000001"), "9789000000001"},
		{"11", styled("9789000000001"), "9789000000001"},
		{"49", styled("9789000000001"), "9789000000001"},
		{"=0.00E+00", styled("9789000000001"), "9789000000001"},
		{"=General", styled("9789000000001"), "9789000000001"},
		{"=000-0-00-000000-0", styled("9789000000001"), "978-9-00-000000-1"},
		{"=0000000000", styled("123456789"), "0123456789"},
		{`=0000\-0000`, styled("280836"), "0028-0836"},
		{`="Day "0`, styled("12"), "Day 12"},
		{"=[Red]0.0", styled("12"), "12.0"},
		{"=[Magenta]General", styled("12"), "12"},
		{"=;;;", styled("12"), "12"},
		{"9", styled("0.5"), "50%"},
		{"=[h]:mm:ss", styled("1.0625"), "25:30:00"},
		{"=mm:ss", styled("0.003125"), "04:30"},
		{"0", `<c t="d"><v>10:30:00</v></c>`, "10:30:00"},
	} {
		tables, err := readWorkbook(zipped(t, madeBook{format: c.format, texts: texts}.with(sheetData(c.cell)).parts()), Options{}, &finding.List{})
		require.NoError(t, err)
		require.Equal(t, c.want, tables[0].rows[0].cells[0], c)
		require.Empty(t, tables[0].rows[0].unknown, c)
	}
}

func TestADateIsAsPreciseAsShownAndAnEmbargoAsStored(t *testing.T) {
	const june30, june30In1904 = "47664", "46202" // of 2030
	for _, c := range []struct{ settings, format, cell, date, embargo string }{
		{"", "14", styled(june30), "2030-06-30", "2030-06-30"},
		{date1904, "14", styled(june30In1904), "2030-06-30", "2030-06-30"},
		{"", "22", styled(june30 + ".75"), "2030-06-30", "2030-06-30T18:00:00Z"},
		{"", "22", styled("47663.99999999999"), "2030-06-30", "2030-06-30"},
		{"", "17", styled(june30), "2030-06", "2030-06-30"},
		{"", "31", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "81", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "=yyyy", styled(june30), "2030", "2030-06-30"},
		{"", `=[$-413]mmmm\ yyyy;@`, styled(june30), "2030-06", "2030-06-30"},
		{"", `=yyyy"年"m"月"`, styled(june30), "2030-06", "2030-06-30"},
		{"", "=mmmm", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "=mm/dd/yy", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "=YYYY-MM-DD HH:MM:SS", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "=d/m/yy h:mm:ss.000 AM/PM", styled(june30), "2030-06-30", "2030-06-30"},
		{"", `=[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, styled(june30), "2030-06-30", "2030-06-30"},
		{"", `=[$-ja-JP]ggge"年"m"月"d"日"`, styled(june30), "2030-06-30", "2030-06-30"},
		{"", "=TT.MM.JJJJ", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "0", styled(june30), "2030-06-30", "2030-06-30"},
		{"", "4", styled(june30 + ".5"), "2030-06-30", "2030-06-30T12:00:00Z"},
		{date1904, "0", styled(june30In1904), "2030-06-30", "2030-06-30"},
		{date1904, "0", june30In1904, "2030-06-30", "2030-06-30"},
		{date1904, "0", styled("2030"), "2030", "2030-01-01"},
		{"", "3", styled("2030"), "2030", "2030-01-01"},
		{"", "0", styled("20300630"), "2030-06-30", "2030-06-30"},
		{date1904, "14", `<c s="1" t="d"><v>2030-06-30T00:00:00.000Z</v></c>`, "2030-06-30", "2030-06-30"},
		{"", "0", `<c t="d"><v>2030-06-30</v></c>`, "2030-06-30", "2030-06-30"},
		{"", "0", `<c t="d"><v>2030-06-30T00:30:00+02:00</v></c>`, "2030-06-30", "2030-06-29T22:30:00Z"},
		{"", "=yyyy", `<c s="1" t="d"><v>2030-06-30T00:00:00</v></c>`, "2030", "2030-06-30"},
		{"", "14", `<c s="1"><f>DATE(2030,6,30)</f><v>` + june30 + `</v></c>`, "2030-06-30", "2030-06-30"},
	} {
		row := madeBook{settings: c.settings, format: c.format}.rowWith(t, "date|embargo", c.cell+"|"+c.cell)
		require.Equal(t, []string{c.date, c.embargo}, []string{row.Description.DC().First(metadata.DCDate), dates.Short(row.Embargo)}, c)
	}
}

func TestEarlyDaysAllowForTheLeapDayThatNeverWas(t *testing.T) {
	for serial, want := range map[string]string{"1": "1900-01-01", "59": "1900-02-28", "60": "", "61": "1900-03-01", "-364": "1898-12-31", "0": "", "20300630": ""} {
		row := madeBook{format: "14"}.rowWith(t, "date", styled(serial))
		require.Equal(t, want, row.Description.DC().First(metadata.DCDate), serial)
		require.Equal(t, want == "", row.Findings.Has("sheet-unknown-value"), serial)
	}
}

func TestANumberIsADayOnlyInAColumnForDates(t *testing.T) {
	row := madeBook{}.rowWith(t, "subject", styled("47664"))
	require.Equal(t, "47664", row.Description.DC().First(metadata.DCSubject))
}

func TestACellWhoseValueCannotBeKnownClosesOrChangesNothing(t *testing.T) {
	for name, c := range map[string]struct{ settings, cell string }{
		"openpyxl":               {recalculate, `<c><f>Z1</f><v></v></c>`},
		"XlsxWriter":             {recalculate, `<c><f>Z1</f><v>0</v></c>`},
		"an empty text to be":    {recalculate, `<c t="str"><f>Z1</f><v></v></c>`},
		"a text with no result":  {"", `<c t="str"><f>Z1</f></c>`},
		"0 with a fraction":      {"", `<c t="n"><f>Z1</f><v>0.0</v></c>`},
		"0 as a text":            {"", `<c t="str"><f>Z1</f><v>0</v></c>`},
		"0 as a date":            {"", `<c s="1"><f>Z1</f><v>0</v></c>`},
		"a shared formula":       {"", `<c><f t="shared" si="0"/><v/></c>`},
		"an error":               {"", `<c t="e"><f>Z1</f><v>#BLOCKED!</v></c>`},
		"an error as text":       {"", "#N/B"},
		"digits that were lost":  {"", `<c><v>1.23456789012346E+18</v></c>`},
		"a date that is too far": {"", styled("3000000")},
	} {
		book := madeBook{settings: c.settings, format: "14"}
		row := book.rowWith(t, "access", c.cell)
		require.Equal(t, []any{didl.Closed, didl.UnknownLevel}, []any{row.Access.Level, row.Access.Doubt}, name)
		requireFindings(t, row.Findings, "unknown-access row 2, column B: the access cannot be known")

		row = book.rowWith(t, "access|embargo", "open|"+c.cell)
		require.Equal(t, didl.UnknownEnd, row.Access.Doubt, name)
		requireFindings(t, row.Findings, "embargo-without-date row 2, column C: the embargo cannot be known")

		row = book.rowWith(t, "creator|creator", "Sample, A.|"+c.cell)
		require.Empty(t, row.Description.Creators, name)
		require.NotContains(t, row.Columns.Fields, metadata.FieldCreator, name)
		requireFindings(t, row.Findings, "sheet-unknown-value row 2, column C: the value cannot be known")
	}
}

func TestAFormulaWithASavedResultIsThatResult(t *testing.T) {
	row := madeBook{}.rowWith(t, "access|embargo", `<c t="str"><f>Z1</f><v>restricted</v></c>|<c t="str"><f>""</f><v></v></c>`)
	require.Empty(t, row.Findings)
	require.Equal(t, didl.Terms{Level: didl.Restricted}, row.Access)
}

func TestAnArrayFormulaWithNoResultClosesAllThatItFills(t *testing.T) {
	for name, rows := range map[string][]string{
		"openpyxl":   {`A|<c><f t="array" ref="B2:B3">Z1:Z2</f><v/></c>`, "B"},
		"XlsxWriter": {`A|<c><f t="array" ref="B2:B3">Z1:Z2</f><v>0</v></c>`, "B|<c><v>0</v></c>"},
		"a spill":    {`A|<c cm="1"><f t="array" ref="B2">Z1:Z2</f><v>0</v></c>`, "B"},
	} {
		read, _ := madeBook{}.with(sheetData("title|access", rows[0], rows[1], "C|open", "D")).read(t)
		require.Equal(t, []didl.Access{didl.Closed, didl.Closed, didl.Open, ""}, levelsOf(read), name)
		requireFindings(t, read[1].Findings, "unknown-access row 3, column B: the access cannot be known")
	}
}

func TestAHeadingThatCannotBeKnownRefusesTheSheet(t *testing.T) {
	rows, findings := madeBook{}.with(sheetData("title|<c><f>Z1</f></c>", "A|closed")).read(t)
	require.Empty(t, rows)
	requireFindings(t, findings, "sheet-unknown-column row 1, column B: the name of the column cannot be known")
}

func TestFormulasBelowTheLastWorkMakeNoWorks(t *testing.T) {
	const failed = `|<c t="e"><f>Z1</f><v>#N/A</v></c>`
	rows, findings := madeBook{}.with(sheetData("title|access", "A|open", failed, failed)).read(t)
	require.Equal(t, []string{"A"}, titlesOf(rows))
	requireFindings(t, findings, "sheet-unknown-value rows 3-4: no cell has a value")
}

func TestAnEmbargoAround1900Closes(t *testing.T) {
	for _, cell := range []string{"1899-12-30", styled("2030")} { // The second is a year that was typed in a cell for dates.
		require.Equal(t, didl.UnknownEnd, madeBook{format: "14"}.rowWith(t, "embargo", cell).Access.Doubt)
	}
}
