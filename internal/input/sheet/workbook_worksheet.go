package sheet

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/base/finding"
)

// worksheet is a table while it is being read, with what still has to be applied to it.
type worksheet struct {
	table
	book       *workbookFile
	hiddenRows map[int]bool // by number
	merged     []area
	arrays     []arrayFormula // those that were not calculated
	row        tableRow       // the one being read
	column     int            // of the next cell, unless that names its own
}

func (b *workbookFile) readWorksheet(t tab) (*worksheet, error) {
	w := &worksheet{table: table{name: t.Name, hiddenColumns: map[int]bool{}}, book: b, hiddenRows: map[int]bool{}}
	err := b.walk(t.part.Target, w.readElement)
	if limit, ok := errors.AsType[finding.Finding](err); ok {
		return nil, limit
	}
	if err != nil {
		return nil, malformed(fmt.Sprintf("the tab %q", t.Name), err)
	}
	w.add(w.row)
	slices.SortStableFunc(w.rows, func(a, b tableRow) int { return cmp.Compare(a.number, b.number) })
	return w, nil
}

func (w *worksheet) readElement(d *xml.Decoder, e *xml.StartElement) error {
	switch e.Name.Local {
	case "worksheet", "cols", "sheetData", "mergeCells":
		return nil // What is wanted lies inside.
	case "col":
		if isHidden(e, "width") {
			first, _ := strconv.Atoi(attribute(e, "min"))
			last, _ := strconv.Atoi(attribute(e, "max"))
			for column := max(first, 1); column <= min(last, excelize.MaxColumns); column++ {
				w.hiddenColumns[column-1] = true
			}
		}
	case "row":
		w.add(w.row)
		number, _ := strconv.Atoi(attribute(e, "r"))
		w.row, w.column = tableRow{number: cmp.Or(number, w.row.number+1)}, 0
		if isHidden(e, "ht") {
			w.hiddenRows[w.row.number] = true
		}
		return nil
	case "c":
		var c storedCell
		if err := d.DecodeElement(&c, e); err != nil {
			return err
		}
		return w.readCell(&c)
	case "mergeCell":
		merged, err := parseArea(attribute(e, "ref"))
		if err != nil {
			return err
		}
		w.merged = append(w.merged, merged)
	}
	return d.Skip()
}

func attribute(e *xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (w *worksheet) readCell(c *storedCell) error {
	if c.Name != "" {
		number, _, err := excelize.CellNameToCoordinates(c.Name)
		if err != nil {
			return err
		}
		w.column = number - 1
	}
	column := w.column
	w.column++
	value, err := w.book.valueOf(c)
	if err != nil || value.text == "" {
		return err
	}
	if missing := column + 1 - len(w.row.cells); missing > 0 {
		if err := w.book.spend(missing); err != nil {
			return err
		}
		w.row.cells = append(w.row.cells, make([]string, missing)...)
	}
	w.row.cells[column] = value.text
	w.row.note(column, value)
	if c.Formula != nil && c.Formula.Type == "array" && c.Formula.Area != "" && w.book.whyUncalculated(c) != "" {
		filled, err := parseArea(c.Formula.Area)
		w.arrays = append(w.arrays, arrayFormula{area: filled, spills: c.Spills != "", why: value.unknown})
		return err
	}
	return nil
}

// note records what there is to a cell besides its text.
func (r *tableRow) note(column int, value cellValue) {
	setIn(&r.unknown, column, value.unknown)
	setIn(&r.days, column, value.day)
}

// setIn keeps no zero values, so that most rows need no map.
func setIn[V comparable](byColumn *map[int]V, column int, value V) {
	var zero V
	switch {
	case value == zero:
		delete(*byColumn, column)
	case *byColumn == nil:
		*byColumn = map[int]V{column: value}
	default:
		(*byColumn)[column] = value
	}
}

// valueAt returns a cell's own value, and not one that is merged into it.
func (r tableRow) valueAt(column int) cellValue {
	value := cellValue{unknown: r.unknown[column], day: r.days[column]}
	if column < len(r.cells) {
		value.text = r.cells[column]
	}
	return value
}
