package sheet

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
)

func (t tab) isHidden() bool { return t.State != "" && t.State != "visible" }

func (t tab) howToShow() string {
	if t.State == "veryHidden" {
		return "Excel lists it only in its Visual Basic editor, where it can be made visible"
	}
	return "unhide it to have it read"
}

// isHidden is for a row or a column, which may also be hidden by having no size.
func isHidden(e *xml.StartElement, sizeAttribute string) bool {
	hidden, _ := strconv.ParseBool(attribute(e, "hidden"))
	size, err := strconv.ParseFloat(attribute(e, sizeAttribute), 64)
	return hidden || err == nil && size == 0
}

// leaveOutRows removes the rows below the header that are hidden or filtered out, and
// those that hold no value that can be known, as when formulas are filled down past the last work.
func (w *worksheet) leaveOutRows(findings *finding.List) {
	at, _ := w.findHeader()
	if at < 0 {
		return
	}
	var hidden, valueless []int
	body := slices.DeleteFunc(w.rows[at+1:], func(row tableRow) bool {
		switch {
		case w.hiddenRows[row.number]:
			hidden = append(hidden, row.number)
		case row.holdsOnlyUnknowns():
			valueless = append(valueless, row.number)
		default:
			return false
		}
		return true
	})
	w.rows = w.rows[:at+1+len(body)]
	if len(hidden) > 0 {
		findings.Warnf("sheet-hidden", hidden[0], "%s: what is hidden or filtered out was not read; unhide it or clear the filter to have it read", w.placeOfRows(hidden))
	}
	if len(valueless) > 0 {
		findings.Warnf("sheet-unknown-value", valueless[0], "%s: no cell has a value that can be known, so nothing was read there; calculate the formulas and save the workbook, or type the values", w.placeOfRows(valueless))
	}
}

func (r tableRow) holdsOnlyUnknowns() bool {
	for column, text := range r.cells {
		if text != "" && r.unknown[column] == "" {
			return false
		}
	}
	return len(r.unknown) > 0
}

// placeOfRows names rows that are in order, as in "Theses, rows 3, 5-8".
func (t *table) placeOfRows(numbers []int) string {
	var runs []string
	for first, i := 0, 1; i <= len(numbers); i++ {
		if i < len(numbers) && numbers[i] == numbers[i-1]+1 {
			continue
		}
		run := strconv.Itoa(numbers[first])
		if i-first > 1 {
			run += "-" + strconv.Itoa(numbers[i-1])
		}
		runs, first = append(runs, run), i
	}
	noun := "rows"
	if len(numbers) == 1 {
		noun = "row"
	}
	return strings.TrimPrefix(fmt.Sprintf("%s, %s %s", t.name, noun, strings.Join(runs, ", ")), ", ")
}

// unlessHidden returns a column as it is to be read. A hidden one is left out, unless that could
// open a file, or turn a correction into a second work.
func (t *table) unlessHidden(c column, header tableRow, used bool, findings *finding.List) column {
	if !t.hiddenColumns[c.index] || !c.known() {
		return c
	}
	counts := c.closes() != "" || c.role == roleSeal || c.Element == metadata.DCIdentifier
	place, name := t.place(header.number, c.index), header.cells[c.index]
	switch {
	case used && counts:
		findings.Warnf("sheet-hidden", header.number, "%s: the column %q is hidden, but still counts; unhide it to see what it says", place, name)
	case used:
		findings.Warnf("sheet-hidden", header.number, "%s: the column %q is hidden, and was not read; unhide it to have it read", place, name)
	}
	if counts {
		return c
	}
	return column{index: c.index}
}
