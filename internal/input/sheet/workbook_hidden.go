package sheet

import (
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
)

// unlessHidden returns a column as it is to be read. A hidden one is left out, unless that could
// open a file, or turn a correction into a second work.
func (t *table) unlessHidden(c column, header tableRow, used bool, findings *finding.List) column {
	if !t.hiddenColumns[c.index] || !c.known() {
		return c
	}
	counts := c.role == roleAccess || c.role == roleEmbargo || c.Element == metadata.DCIdentifier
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
