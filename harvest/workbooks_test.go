package harvest_test

import (
	"bytes"
	"net/http"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// oldWorkbook is the start of an Office 97 file, which does not yet tell what it holds.
var oldWorkbook = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1" + strings.Repeat("\x00", 600)

// xlsx takes rows with commas between cells. A cell that starts with = is a formula with no saved result.
func xlsx(t *testing.T, password string, rows ...string) string {
	book := excelize.NewFile()
	for i, row := range rows {
		for j, text := range strings.Split(row, ",") {
			cell, err := excelize.CoordinatesToCellName(j+1, i+1)
			require.NoError(t, err)
			if formula, isFormula := strings.CutPrefix(text, "="); isFormula {
				require.NoError(t, book.SetCellFormula("Sheet1", cell, formula))
			} else {
				require.NoError(t, book.SetCellStr("Sheet1", cell, text))
			}
		}
	}
	var out bytes.Buffer
	require.NoError(t, book.Write(&out, excelize.Options{Password: password}))
	return out.String()
}

func TestAFormulaWithNoResultKeepsAFileClosedUntilItIsMended(t *testing.T) {
	repo := testrepo.New(t)
	for _, step := range []struct {
		cells, codes string
		served       bool
	}{
		{"T,a.pdf,=Z1,", "unknown-access", false},
		{"T,a.pdf,open,2001-01-01", "access-opened", true},
		{"=Z1,=Z1,open,2001-01-01", "sheet-unknown-value sheet-unknown-value", true},
		{"T,a.pdf,open,2099-01-01", "", false},
		{"T,a.pdf,open,=Z1", "embargo-without-date", false},
		{"T,a.pdf,open,2001-01-01", "access-opened", true},
	} {
		result := repo.Put(plain, "works.xlsx", xlsx(t, "", "identifier,title,file,access,embargo", "urn:x:1,"+step.cells), "a.pdf", "a")
		require.Equal(t, step.codes, strings.Join(codes(result), " "), step.cells)
		require.Equal(t, "T", result.Title, step.cells)
		reply := repo.Do(http.MethodGet, "/works/"+repo.Record("urn:x:1").UUID+"/files/a.pdf", "")
		require.Equal(t, step.served, reply.Status == http.StatusOK, step.cells)
	}
}

func TestAnEmbargoThatCannotBeKnownClosesEachTimeItReturns(t *testing.T) {
	repo := testrepo.New(t)
	for i, embargo := range []string{"=Z1", "2001-01-01", "=Z1", "2001-01-01"} {
		repo.Put(plain, "works.xlsx", xlsx(t, "", "identifier,title,file,embargo", "urn:x:1,T,a.pdf,"+embargo), "a.pdf", "a")
		reply := repo.Do(http.MethodGet, "/works/"+repo.Record("urn:x:1").UUID+"/files/a.pdf", "")
		require.Equal(t, embargo != "=Z1", reply.Status == http.StatusOK, i)
	}
}

func TestASpreadsheetThatIsNotReadGetsTheAdviceToSaveItAsXLSX(t *testing.T) {
	for name, c := range map[string]struct{ content, cause string }{
		"works.xls":    {oldWorkbook, "Excel 97-2003"},
		"renamed.XLSX": {oldWorkbook, "Excel 97-2003"},
		"secret.xlsx":  {xlsx(t, "secret", "title", "T"), "protected by a password"},
		"works.xlsb":   {zipped(t, "xl/workbook.bin", ""), "binary Excel"},
		"works.ods":    {zipped(t, "content.xml", "<document-content/>"), "OpenDocument"},
		"a.numbers":    {zipped(t, "Index/Document.iwa", ""), "Apple Numbers"},
		"works.xml":    {`<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"/>`, "XML or a web page"},
		"page.xls":     {"<html><body><table><tr><td>title</td></tr></table></body></html>", "XML or a web page"},
		"cut.xlsx":     {xlsx(t, "", "title", "T")[:2000], "cut off or damaged"},
	} {
		folder := testenv.Files(t, name, c.content, "a.pdf", "%PDF")
		for _, given := range []string{folder, filepath.Join(folder, name)} {
			results := testrepo.New(t).Ingest(plain, given)
			require.Equal(t, "refused", statuses(results), name)
			require.Regexp(t, c.cause+".* as xlsx", results[0].Findings[0].Message, name)
		}
	}
}

func TestAnOldWorkbookBesideOtherWorksIsPassedOverOrIsTheirFile(t *testing.T) {
	var notices []string
	opts := harvest.Options{Notice: func(notice string) { notices = append(notices, notice) }}
	folder := testenv.Files(t, "works.xlsx", xlsx(t, "", "title,file", "T,data.xls"), "works.xls", oldWorkbook, "data.xls", oldWorkbook)
	results := testrepo.New(t).Ingest(opts, folder)
	require.Equal(t, "added", statuses(results))
	require.Equal(t, 1, results[0].Files)
	require.Len(t, notices, 1)
	require.Regexp(t, `works\.xls: passed over: .* save it as xlsx`, notices[0])
}
