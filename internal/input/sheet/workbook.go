package sheet

import (
	"archive/zip"
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
)

const maxUnpackedWorkbook = 512 << 20

// IsWorkbook reports whether content is a ZIP, which for a sheet means xlsx.
func IsWorkbook(content []byte) bool { return bytes.HasPrefix(content, []byte("PK\x03\x04")) }

func readWorkbook(content []byte, _ Options, _ *finding.List) ([]table, error) {
	// Excelize does not look at checksums. What is no ZIP at all, it reports itself.
	if archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content))); err == nil {
		if err := tree.VerifyZip(archive, maxUnpackedWorkbook); err != nil {
			return nil, err
		}
	}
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
	if err != nil {
		return t, err
	}
	for i := range min(len(shown), len(stored)) {
		for j, raw := range stored[i][:min(len(stored[i]), len(shown[i]))] {
			if raw == "" && isUncalculated(book, name, i, j) {
				shown[i][j] = uncalculated
			}
			number, notNumber := strconv.ParseFloat(raw, 64)
			if notNumber != nil || shown[i][j] == raw {
				continue
			}
			day, notDay := excelize.ExcelDateToTime(number, properties.Date1904 != nil && *properties.Date1904)
			if layout := dateLayout(formatOf(book, name, i, j), day); notDay == nil && layout != "" {
				shown[i][j] = day.Format(layout)
			} else if strings.Contains(shown[i][j], "E+") { // an ISBN
				shown[i][j] = strconv.FormatFloat(number, 'f', -1, 64)
			}
		}
	}
	for i, cells := range shown {
		t.add(tableRow{number: i + 1, cells: cells})
	}
	err = noteMerged(book, &t)
	return t, err
}

// uncalculated stands for a formula whose result was not saved, as programs that write workbooks leave it.
const uncalculated = "#FORMULA"

// isUncalculated is for an empty cell. A formula that gave an empty text has the type of one.
func isUncalculated(book *excelize.File, name string, row, column int) bool {
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1) // it was just read
	if formula, _ := book.GetCellFormula(name, cell); formula == "" {
		return false
	}
	kind, _ := book.GetCellType(name, cell)
	return kind != excelize.CellTypeFormula
}

// formatOf returns the code of a cell's number format, or for a built-in one of dates a code that is as precise.
func formatOf(book *excelize.File, name string, row, column int) string {
	cell, _ := excelize.CoordinatesToCellName(column+1, row+1) // it was just read
	id, _ := book.GetCellStyle(name, cell)
	style, err := book.GetStyle(id)
	if err != nil {
		return ""
	}
	switch n := style.NumFmt; { // ECMA-376 part 1, 18.8.30
	case style.CustomNumFmt != nil:
		return *style.CustomNumFmt
	case n == 17:
		return "mmm-yy"
	case n >= 14 && n <= 16, n == 22, n >= 27 && n <= 31, n == 36, n >= 50 && n <= 58:
		return "yyyy-mm-dd"
	}
	return ""
}

// literals are the parts of a format code that show nothing of the value.
var literals = regexp.MustCompile(`"[^"]*"|\[[^]]*\]|[\\_*].`)

// dateLayout is empty if a format shows no date. It leaves out only what is neither shown nor stored.
func dateLayout(format string, day time.Time) string {
	switch format = strings.ToLower(literals.ReplaceAllString(format, "")); {
	case !strings.ContainsAny(format, "dy") && !strings.Contains(format, "mmm"):
		return ""
	case strings.Contains(format, "d") || day.Day() != 1:
		return time.DateOnly
	case strings.Contains(format, "m") || day.Month() != time.January:
		return "2006-01"
	}
	return "2006"
}

// noteMerged tells each row of the cells that are merged down into it.
func noteMerged(book *excelize.File, t *table) error {
	merged, err := book.GetMergeCells(t.name, true)
	at := func(number int) (int, bool) {
		return slices.BinarySearchFunc(t.rows, number, func(row tableRow, number int) int { return row.number - number })
	}
	for _, area := range merged {
		column, top, badStart := excelize.CellNameToCoordinates(area.GetStartAxis())
		_, bottom, badEnd := excelize.CellNameToCoordinates(area.GetEndAxis())
		first, filled := at(top)
		if badStart != nil || badEnd != nil || !filled || column > len(t.rows[first].cells) {
			continue
		}
		for i := first + 1; i < len(t.rows) && t.rows[i].number <= bottom; i++ {
			if t.rows[i].merged == nil {
				t.rows[i].merged = map[int]string{}
			}
			t.rows[i].merged[column-1] = t.rows[first].cells[column-1]
		}
	}
	return err
}
