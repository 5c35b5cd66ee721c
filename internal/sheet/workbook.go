package sheet

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/dates"
	"sheaf/internal/finding"
)

const maxUnpackedWorkbook = 512 << 20

// IsWorkbook reports whether content is a ZIP, which for a sheet means xlsx.
func IsWorkbook(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

func readWorkbook(content []byte, _ Options, _ *finding.List) ([]table, error) {
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: maxUnpackedWorkbook})
	if err != nil {
		return nil, finding.Errorf("sheet-malformed", 0, "the workbook cannot be read: %v; save it again as xlsx or CSV", err)
	}
	defer func() { _ = book.Close() }() // it only removes temporary files
	var tables []table
	for _, name := range book.GetSheetList() {
		t, err := readWorksheet(book, name)
		if err != nil {
			return nil, finding.Errorf("sheet-malformed", 0, "the worksheet %q cannot be read: %v", name, err)
		}
		if len(t.rows) > 0 {
			tables = append(tables, t)
		}
	}
	if len(tables) == 1 {
		tables[0].name = ""
	}
	return tables, nil
}

var (
	shownAsDay   = regexp.MustCompile(`\w+[-/]\w+[-/]\d+|^\d\d?\.\d\d?\.\d+|\pL{3}.*\d|^\d+-\pL+$`)
	shownAsMonth = regexp.MustCompile(`^(\pL+[- ]\d+|\d{4}-\d\d)$`)
)

// readWorksheet takes cells as they are shown, except where Excel's way of showing loses something.
func readWorksheet(book *excelize.File, name string) (table, error) {
	t := table{name: name}
	shown, err := book.GetRows(name)
	if err != nil {
		return t, err
	}
	stored, err := book.GetRows(name, excelize.Options{RawCellValue: true})
	if err != nil {
		return t, err
	}
	properties, err := book.GetWorkbookProps()
	for i := 0; i < min(len(shown), len(stored)) && err == nil; i++ {
		row := tableRow{number: i + 1, cells: shown[i]}
		for j, raw := range stored[i][:min(len(stored[i]), len(row.cells))] {
			number, notNumber := strconv.ParseFloat(raw, 64)
			day, notDay := excelize.ExcelDateToTime(number, properties.Date1904 != nil && *properties.Date1904)
			switch text := row.cells[j]; {
			case notNumber != nil || text == raw:
			case strings.Contains(text, "E+"): // an ISBN
				row.cells[j] = strconv.FormatFloat(number, 'f', -1, 64)
			case notDay == nil && shownAsMonth.MatchString(text):
				row.cells[j] = day.Format("2006-01")
			case notDay == nil && shownAsDay.MatchString(text):
				row.cells[j] = dates.Short(day)
			}
		}
		t.add(row)
	}
	return t, err
}
