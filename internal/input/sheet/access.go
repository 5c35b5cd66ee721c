package sheet

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"
	"unicode"

	"sheaf/didl"
	"sheaf/internal/base/dates"
)

var byStrictness = []didl.Access{didl.Open, didl.Restricted, didl.Closed}

// takeTerms takes values that are all about the same files. The strictest holds.
func (row *Row) takeTerms(access, embargo []Cell) {
	var embargoed Cell
	for _, cell := range access {
		if cell.Text != "" && row.takeAccess(cell) {
			embargoed = cell
		}
	}
	for _, cell := range embargo {
		if cell.Text != "" {
			row.takeEmbargo(cell)
		}
	}
	if embargoed.Text != "" {
		row.Access.Level = cmp.Or(row.Access.Level, didl.Open)
	}
	if embargoed.Text != "" && row.Embargo.IsZero() {
		row.Access.Doubt = cmp.Or(row.Access.Doubt, didl.UnknownEnd)
		row.Findings.Warnf("embargo-without-date", row.Number, "%s: the embargo has no end, so the files are closed; give it in an embargo column", embargoed.Place)
	}
}

// takeAccess reports whether the cell says that there is an embargo.
func (row *Row) takeAccess(cell Cell) (embargoed bool) {
	if strings.Contains(strings.ToLower(cell.Text), "embargo") { // it may also say what holds afterwards
		for word := range strings.FieldsFuncSeq(cell.Text, func(r rune) bool { return !unicode.IsLetter(r) }) {
			if level, ok := didl.ParseAccess(word); ok {
				row.restrict(level, cell)
			}
		}
		return true
	}
	level, understood := didl.ParseAccess(cell.Text)
	if !understood {
		level, row.Access.Doubt = didl.Closed, didl.UnknownLevel
		row.Findings.Warnf("unknown-access", row.Number, "%s: the access %q is not understood, so the files are closed; use open, restricted or closed", cell.Place, cell.Text)
	}
	row.restrict(level, cell)
	return false
}

func (row *Row) restrict(level didl.Access, cell Cell) {
	strictest := byStrictness[max(slices.Index(byStrictness, level), slices.Index(byStrictness, row.Access.Level))]
	if row.Access.Level != "" && row.Access.Level != level {
		row.Findings.Warnf("sheet-conflict", row.Number, "%s: the row says both %s and %s, so all its files are %s; give it one level, or one for each file", cell.Place, row.Access.Level, level, strictest)
	}
	row.Access.Level = strictest
}

func (row *Row) takeEmbargo(cell Cell) {
	end, err := dates.ParseDay(cell.Text)
	// A spreadsheet shows a year, or a zero, in a cell for dates as a day around 1900.
	if _, unread := dates.ParseWritten(cell.Text); errors.Is(unread, dates.ErrNoDate) || err == nil && end.Year() < 1910 {
		row.Access.Doubt = cmp.Or(row.Access.Doubt, didl.UnknownEnd)
		row.Findings.Warnf("embargo-without-date", row.Number, "%s: %q cannot be the end of an embargo, so the files are closed; give its day", cell.Place, cell.Text)
		return
	}
	if err != nil {
		row.Findings.Errorf("ambiguous-date", row.Number, "%s: %v", cell.Place, err)
		return
	}
	if written, _ := dates.ParseWritten(cell.Text); len(written) < len(time.DateOnly) {
		row.Findings.Warnf("bad-date", row.Number, "%s: %q has no day, so the embargo ends on %s; give the day if that is too early", cell.Place, cell.Text, dates.Short(end))
	}
	last := dates.Later(row.Embargo, end)
	if !row.Embargo.IsZero() && !row.Embargo.Equal(end) {
		row.Findings.Warnf("sheet-conflict", row.Number, "%s: the row has two embargoes, so all its files wait until %s; give it one, or one for each file", cell.Place, dates.Short(last))
	}
	row.Embargo = last
}
