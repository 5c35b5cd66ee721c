package sheet

import (
	"regexp"
	"strings"
)

// dialect is how another program heads the columns of its sheets.
type dialect struct {
	// matches says by a header's names, in lower case, whether the sheet is of this program.
	matches func(has map[string]bool) bool
	// columnOf returns false for a name that means what it does in any sheet.
	columnOf func(header string) (column, bool)
}

var dialects = []dialect{{isOfDSpace, dspaceColumn}, {isOfDigitalCommons, digitalCommonsColumn}, {isOfZotero, zoteroColumn}}

// columnsIn returns the columns that a header names.
func columnsIn(header []string) (columns []column, isDialect bool) {
	has := map[string]bool{}
	for _, name := range header {
		has[strings.ToLower(name)] = true
	}
	special := func(string) (column, bool) { return column{}, false }
	for _, d := range dialects {
		if !isDialect && !has[string(roleSeal)] && d.matches(has) {
			special, isDialect = d.columnOf, true
		}
	}
	for i, name := range header {
		c, isSpecial := special(name)
		if !isSpecial {
			c = columnOf(name)
		}
		c.index = i
		columns = append(columns, c)
	}
	return columns, isDialect
}

// splitAt returns a column whose values also stand between some characters.
func (c column) splitAt(characters string) column {
	c.split = at(characters)
	return c
}

// asLastResort returns a column that is read only if the others have left its field empty.
func (c column) asLastResort() column {
	c.isLate, c.take = true, func(row *rowReader, c column, cell Cell) {
		if len(c.Field().Entries(&row.Description)) == 0 {
			row.takeElement(c, cell)
		}
	}
	return c
}

// refuseUnpublished refuses a row that its program did not show to the public.
func (row *Row) refuseUnpublished(standing string) {
	row.Findings.Errorf("sheet-unpublished", row.Number, "row %d is of an item that is %s, so it is not taken; remove the row, and if the work is here already, withdraw it with sheaf delete", row.Number, standing)
}

// keyColumn returns the column for a program's own key. Only one that the program can have made is proof of a work.
func keyColumn(program string, syntax *regexp.Regexp) column {
	return column{role: roleBookkeeping, take: func(row *rowReader, _ column, cell Cell) {
		if syntax.MatchString(cell.Text) {
			row.Key = program + ":" + cell.Text
		}
	}}
}
