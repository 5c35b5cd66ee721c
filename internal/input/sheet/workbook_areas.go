package sheet

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/base/finding"
)

// area is a block of cells, with both ends included. Rows go by their numbers, and columns count from 0.
type area struct{ top, bottom, left, right int }

// arrayFormula is written in its first cell alone, but gives all of its area a value.
type arrayFormula struct {
	area
	spills bool
	why    string // its value cannot be known
}

func parseArea(name string) (area, error) {
	first, last, _ := strings.Cut(name, ":")
	left, top, badFirst := excelize.CellNameToCoordinates(first)
	right, bottom, badLast := excelize.CellNameToCoordinates(cmp.Or(last, first))
	return area{min(top, bottom), max(top, bottom), min(left, right) - 1, max(left, right) - 1}, errors.Join(badFirst, badLast)
}

// rowsBetween returns those rows from one number to another that hold something.
func (t *table) rowsBetween(top, bottom int) []tableRow {
	at := func(number int) int {
		i, _ := slices.BinarySearchFunc(t.rows, number, func(row tableRow, number int) int { return cmp.Compare(row.number, number) })
		return i
	}
	return t.rows[at(top):at(bottom+1)]
}

// spreadAreas gives each cell of an array formula or a merged area what the first cell says.
func (w *worksheet) spreadAreas(findings *finding.List) error {
	width := 0
	for _, row := range w.rows {
		width = max(width, len(row.cells))
	}
	eachCell := func(a area, visit func(row *tableRow, column int)) error {
		rows, right := w.rowsBetween(a.top, a.bottom), min(a.right, width-1)
		if err := w.book.spend(len(rows) * max(right-a.left+1, 0)); err != nil {
			return err
		}
		for i := range rows {
			for column := a.left; column <= right; column++ {
				visit(&rows[i], column)
			}
		}
		return nil
	}
	for _, array := range w.arrays {
		if err := eachCell(w.reachOf(array), func(row *tableRow, column int) { row.note(column, cellValue{unknown: array.why}) }); err != nil {
			return err
		}
	}
	for _, merged := range w.merged {
		var shown cellValue
		if first := w.rowsBetween(merged.top, merged.top); len(first) > 0 {
			shown = first[0].valueAt(merged.left)
		}
		if err := eachCell(merged, func(row *tableRow, column int) { w.cover(row, column, merged, shown, findings) }); err != nil {
			return err
		}
	}
	w.spreadHeadings()
	return nil
}

// reachOf returns the cells that a formula may fill. One that spills can run down as far as they are empty.
func (w *worksheet) reachOf(array arrayFormula) area {
	if array.spills {
		for _, row := range w.rowsBetween(array.bottom+1, excelize.TotalRows) {
			if row.valueAt(array.left).text != "" {
				break
			}
			array.bottom = row.number
		}
	}
	return array.area
}

// cover applies a merged area to one of its cells. What the area shows holds for each row, in its first column.
func (w *worksheet) cover(row *tableRow, column int, merged area, shown cellValue, findings *finding.List) {
	if row.number == merged.top && column == merged.left {
		return
	}
	own := row.valueAt(column).text
	isCovered := own != "" && own != shown.text
	if isCovered {
		findings.Warnf("sheet-hidden", row.number, "%s: %q lies under a merged cell, and was not read; unmerge the cell to have it read", w.place(row.number, column), own)
	}
	switch {
	case isCovered && (column > merged.left || shown.text == ""): // Nothing takes its place, and it may have closed the files.
		row.note(column, cellValue{unknown: "it lies under a merged cell; unmerge that"})
	case column == merged.left:
		if own != "" {
			row.cells[column] = ""
		}
		row.note(column, shown)
		setIn(&row.merged, column, shown.text)
	}
}

// spreadHeadings makes a heading that is merged over several columns the heading of each.
func (w *worksheet) spreadHeadings() {
	at, _ := w.findHeader()
	if at < 0 {
		return
	}
	header := w.rows[at]
	spread := slices.Clone(header.cells)
	for _, merged := range w.merged {
		if merged.top == header.number && merged.left < len(header.cells) {
			spread = append(spread, make([]string, max(merged.right+1-len(spread), 0))...)
			for column := merged.left; column <= merged.right; column++ {
				spread[column] = header.cells[merged.left]
			}
		}
	}
	for i, row := range w.rows {
		if slices.Equal(row.cells, header.cells) { // A header may be repeated for each printed page.
			w.rows[i].cells = spread
		}
	}
}
