package sheet

import (
	"cmp"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// unknownValues are what a spreadsheet shows for a formula that has failed. A CSV has them in its
// author's language: here English, Dutch, German and French.
var unknownValues = []string{
	"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!", "#SPILL!", "#CALC!", "#ERROR!",
	"#N/B", "#VERW!", "#WAARDE!", "#NAAM?", "#DEEL/0!", "#LEEG!", "#GETAL!",
	"#NV", "#BEZUG!", "#WERT!", "#ZAHL!",
	"#VALEUR!", "#NOM?", "#NUL!", "#NOMBRE!",
}

// whyUnknown is empty if the value in a column can be known. Otherwise it gives the cause and the remedy.
func (r tableRow) whyUnknown(c column) string {
	if text := r.in(c); r.unknown[c.index] == "" && slices.Contains(unknownValues, text) {
		return failedFormula(text)
	}
	return r.unknown[c.index]
}

func failedFormula(shown string) string {
	return fmt.Sprintf("the cell shows the error %s; mend its formula, or type the value", shown)
}

// takeUnknown deals with the cells whose value cannot be known, and returns the columns that are left to read.
// Such a cell closes the files if it is for access or an embargo. Any other makes the row say nothing of its
// field, in any column, because half of a list would replace the whole.
func (row *Row) takeUnknown(t *table, cells tableRow, columns []column) []column {
	left, spoken := columns, columns
	without := func(from []column, gone func(column) bool) []column {
		return slices.DeleteFunc(slices.Clone(from), gone)
	}
	for _, c := range columns {
		why := cells.whyUnknown(c)
		if why == "" || !c.known() || c.role == roleBookkeeping {
			continue
		}
		place := t.place(row.Number, c.index)
		left = without(left, func(other column) bool { return other.index == c.index })
		switch {
		case c.closes() == roleAccess:
			row.Access.Level, row.Access.Doubt = didl.Closed, didl.UnknownLevel
			row.Findings.Warnf("unknown-access", row.Number, "%s: the access cannot be known, so the files are closed: %s", place, why)
		case c.closes() == roleEmbargo:
			row.Access.Doubt = cmp.Or(row.Access.Doubt, didl.UnknownEnd)
			row.Findings.Warnf("embargo-without-date", row.Number, "%s: the embargo cannot be known, so the files are closed: %s", place, why)
		case c.Element == metadata.DCIdentifier && !c.doi && cells.couldPublishAgain(columns):
			row.Findings.Errorf("sheet-unknown-value", row.Number, "%s: the identifier cannot be known and the row gives no access, so it could publish the files of a closed work: %s", place, why)
		default:
			row.Findings.Warnf("sheet-unknown-value", row.Number, "%s: the value cannot be known, so the row does not set its %s: %s", place, c.subject(), why)
			isSame := func(other column) bool { return other.known() && other.subject() == c.subject() }
			spoken = without(spoken, isSame)
			if c.role == "" {
				row.Unknown = append(row.Unknown, c.Field())
			}
			if c.Element != metadata.DCIdentifier { // The other identifiers still say which work it is.
				left = without(left, isSame)
			}
		}
	}
	if len(spoken) < len(columns) {
		row.Columns = columnsOf(spoken)
	}
	return left
}

// couldPublishAgain reports whether a row has files, and says neither which work they are of nor who may read them.
// If it was meant to correct a closed work, it would become a second work with those files open.
func (r tableRow) couldPublishAgain(columns []column) bool {
	hasFiles := false
	for _, c := range columns {
		switch {
		case r.in(c) == "":
		case c.role == roleAccess, c.Element == metadata.DCIdentifier && r.whyUnknown(c) == "":
			return false
		case c.role == roleFile:
			hasFiles = true
		}
	}
	return hasFiles
}

// subject names the role or the field of a known column.
func (c column) subject() string {
	if c.role != "" {
		return string(c.role)
	}
	return string(c.Field())
}
