package sheet

import (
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
		"title,embargo\nT,indefinite":     `warning embargo-without-date row 2, column B`,
		"title,pages\nT,2026-03-05":       `warning sheet-bad-value row 2, column B`,
		"title,creator\nT,王芳、李明":          `warning sheet-names row 2, column B`,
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
