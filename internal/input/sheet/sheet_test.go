package sheet

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

const clean = "title,creator,date,type,file,access,embargo\n" + `Café olé,"Voorbeeld, Zoë||Sample, A.",2024-03-25,PhD thesis,a.pdf,restricted,2030-01-31` + "\n"

func encoded(enc encoding.Encoding, text string) string {
	out, _ := enc.NewEncoder().String(text)
	return out
}

func workbook(t *testing.T, date1904 bool, rows ...[]any) string {
	book := excelize.NewFile()
	require.NoError(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	for i, row := range rows {
		require.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("B", i+2), &row))
	}
	out, err := book.WriteToBuffer()
	require.NoError(t, err)
	return out.String()
}

func only(t *testing.T, content string) Row {
	rows, findings := Read([]byte(content), Options{})
	require.Len(t, rows, 1, findings)
	row := rows[0]
	for i := range row.Files {
		row.Files[i].Place = ""
	}
	row.Number = 0
	return row
}

func TestEveryWayOfSavingGivesTheSameRow(t *testing.T) {
	want := only(t, clean)
	require.Equal(t, []string{metadata.Semantics + "doctoralThesis", "PhD thesis"}, want.Description.DC().All(metadata.DCType))
	require.Equal(t, []any{didl.Restricted, 2030, 2}, []any{want.Access.Level, want.Embargo.Year(), len(want.Description.DC().All(metadata.DCCreator))})
	semicolons := "title;creator;date;type;file;access;embargo\nCafé olé;Voorbeeld, Zoë||Sample, A.;25-3-2024;PhD thesis;a.pdf;Restricted;31 Jan 2030\n"
	cells := [][]any{
		{"Title", "Creator", "Date", "Type", "File", "Access", "Embargo"},
		{"Café olé", "Voorbeeld, Zoë||Sample, A.", time.Date(2024, 3, 25, 0, 0, 0, 0, time.UTC), "PhD thesis", "a.pdf", "restricted", time.Date(2030, 1, 31, 0, 0, 0, 0, time.UTC)},
	}
	for name, content := range map[string]string{
		"semicolons":       "sep=;\n" + semicolons,
		"Excel's Unicode":  encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.NewReplacer(";", "\t", "\n", "\r\n").Replace(semicolons)),
		"Windows-1252":     encoded(charmap.Windows1252, clean),
		"an old Mac":       encoded(charmap.Macintosh, strings.ReplaceAll(clean, "\n", "\r")),
		"a title and gaps": "\uFEFFOur theses,,\n\n" + strings.Replace(clean, "\n", "\n,,,\n\n", 2),
		"in a fence":       "```csv\n" + clean + "\n```\n",
		"DSpace":           "dc.type,dc.date.issued,dc.contributor.author, DC.TITLE ,filename,dcterms.accessRights,dc.date.embargo\n" + `PhD thesis,2024/03/25,"Voorbeeld, Zoë || Sample, A.",Café olé,a.pdf,restricted,1/31/2030`,
		"xlsx":             workbook(t, false, cells...),
		"xlsx from a Mac":  workbook(t, true, append([][]any{{"Our theses"}, {}}, cells...)...),
	} {
		require.Equal(t, want, only(t, content), name)
	}
}

func TestOtherCodePagesAreRecognisedAndSaid(t *testing.T) {
	for page, title := range map[*charmap.Charmap]string{charmap.Windows1251: "Мельницы", charmap.Windows1250: "Młyny wiatrowe"} {
		rows, findings := Read([]byte(encoded(page, "title\n"+title)), Options{})
		require.Equal(t, title, rows[0].Description.DC().First(metadata.DCTitle))
		require.Contains(t, findings[0].Message, page.String())
	}
	rows, findings := Read([]byte(encoded(charmap.ISO8859_7, "title\nμύλοι")), Options{Encoding: "iso-8859-7"})
	require.Empty(t, findings)
	require.Equal(t, "μύλοι", rows[0].Description.DC().First(metadata.DCTitle))
}

func TestWhatIsUnclearIsNamedByRowAndColumn(t *testing.T) {
	for content, want := range map[string]string{
		"title,date\n\"Two\nlines\",2020\nT,01/02/2024": `error ambiguous-date row 3, column B: "01/02/2024" could be 2024-02-01 or 2024-01-02`,
		"title,shelf\nT,7":                `warning sheet-unknown-column row 1, column B: the column "shelf"`,
		"title,embargo till\nT,2030":      `error sheet-unknown-column row 1, column B: the column "embargo till"`,
		"title,dc.rights.accessType\nT,x": `error sheet-unknown-column row 1, column B`,
		"title,access\nT,campus":          `warning unknown-access row 2, column B`,
		"title,access\nT,embargoed":       `warning embargo-without-date row 2, column B`,
		"title,creator\nT,Sample, A.":     `error sheet-extra-cell row 2, column C`,
		"title,creator\n,A":               `error no-title row 2`,
		"title,creator\n\"T,A\nU,B":       `error sheet-malformed a quote`,
		"name,creator\nT,A":               `error sheet-no-header`,
	} {
		rows, findings := Read([]byte(content), Options{})
		for _, row := range rows {
			findings = append(findings, row.Findings...)
		}
		require.Len(t, findings, 1, content)
		require.Contains(t, fmt.Sprint(findings[0].Severity, " ", findings[0].Code, " ", findings[0].Message), want)
	}
}

func TestARowThatSaysTwoThingsGetsTheStricter(t *testing.T) {
	for content, want := range map[string]string{
		"title,access\nT,closed||open":                                 "closed 1 [sheet-conflict]",
		"title,access,access rights\nT,open,restricted":                "restricted 1 [sheet-conflict]",
		"title,embargo\nT,2099-01-01||2020-01-01":                      " 2099 [sheet-conflict]",
		"title,access,embargo\nT,\"restricted, embargoed\",2020-01-01": "restricted 2020 []",
		"title,access,embargo\nT,embargoed||restricted,2020-01-01":     "restricted 2020 []",
		"title,access,embargo\nT,under embargo,2020-01-01":             "open 2020 []",
		"dc.title,dc.rights.accessLevel\nT,closedAccess":               "closed 1 []",
	} {
		row, codes := only(t, content), []string{}
		for _, f := range row.Findings {
			codes = append(codes, f.Code)
		}
		require.Equal(t, want, fmt.Sprintf("%s %d %v", row.Access.Level, row.Embargo.Year(), codes), content)
	}
}

// edited returns a workbook of the rows, which start at B2, after a change to it.
func edited(t *testing.T, change func(*excelize.File) error, rows ...[]any) []byte {
	book, err := excelize.OpenReader(strings.NewReader(workbook(t, false, rows...)))
	require.NoError(t, err)
	require.NoError(t, change(book))
	out, err := book.WriteToBuffer()
	require.NoError(t, err)
	return out.Bytes()
}

func TestANumberIsADateOnlyIfItsFormatSaysSo(t *testing.T) {
	const june1, june30 = 47635, 47664 // of 2030
	for _, c := range []struct {
		format string
		value  int64
		want   string
	}{
		{"000-0-00-000000-0", 9789000000001, "978-9-00-000000-1"}, {`"Day "0`, 12, "Day 12"}, {"[Red]0.0", 12, "12.0"},
		{"mmm-yy", june1, "2030-06"}, {"mmm-yy", june30, "2030-06-30"}, {"d mmmm", june1, "2030-06-01"}, {"dd/mm", june30, "2030-06-30"},
	} {
		content := edited(t, func(book *excelize.File) error {
			style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
			return book.SetCellStyle("Sheet1", "B3", "B3", style)
		}, []any{"title"}, []any{c.value})
		require.Equal(t, c.want, only(t, string(content)).Description.Titles[0].Text, c.format)
	}
}

func TestAMergedCellHoldsForEachOfItsRows(t *testing.T) {
	merge := func(book *excelize.File) error { return book.MergeCell("Sheet1", "C3", "C4") }
	rows, _ := Read(edited(t, merge, []any{"title", "access"}, []any{"A", "closed"}, []any{"B"}, []any{"C"}), Options{})
	require.Equal(t, []didl.Access{didl.Closed, didl.Closed, ""}, []didl.Access{rows[0].Access.Level, rows[1].Access.Level, rows[2].Access.Level})
}

func TestAMergedTitleMakesNoSecondWork(t *testing.T) {
	merge := func(book *excelize.File) error { return book.MergeCell("Sheet1", "B3", "B4") }
	rows, _ := Read(edited(t, merge, []any{"title", "file"}, []any{"A", "a.pdf"}, []any{nil, "b.pdf"}), Options{})
	require.Equal(t, []string{"no-title"}, rows[1].Findings.Codes())
}

func TestACellWhoseValueCannotBeKnownClosesOrRefuses(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{{"title", "creator", "access", "embargo"}, {"Formula"}, {"Error", "#N/A"}, {"Access"}, {"Embargo"}, {"Zero", "", "", "1899-12-30"}, {"Year", "", "", "2030"}} {
		require.NoError(t, book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row))
	}
	for _, cell := range []string{"B2", "C4", "D5"} {
		require.NoError(t, book.SetCellFormula("Sheet1", cell, "Z1"))
	}
	content, err := book.WriteToBuffer()
	require.NoError(t, err)
	// excelize gives a formula the type of a text, where openpyxl gives it none.
	book, err = excelize.OpenReader(content)
	require.NoError(t, err)
	const part = "xl/worksheets/sheet1.xml"
	xml, _ := book.Pkg.Load(part)
	book.Pkg.Store(part, bytes.ReplaceAll(xml.([]byte), []byte(` t="str"`), nil))
	content, err = book.WriteToBuffer()
	require.NoError(t, err)
	rows, _ := Read(content.Bytes(), Options{})
	var got []string
	for _, row := range rows {
		require.Len(t, row.Findings, 1, row.Description.Title())
		got = append(got, strings.TrimSpace(row.Findings[0].Code+" "+string(row.Access.Doubt)))
	}
	require.Equal(t, []string{
		"sheet-unknown-value", "sheet-unknown-value", "unknown-access unknown-level", "embargo-without-date unknown-end", "embargo-without-date unknown-end", "bad-date",
	}, got)
}
