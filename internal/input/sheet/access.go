package sheet

import (
	"slices"
	"strings"
	"unicode"

	"sheaf/didl"
	"sheaf/internal/base/dates"
)

var byStrictness = []didl.Access{didl.Open, didl.Restricted, didl.Closed}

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
		row.Findings.Warnf("sheet-conflict", row.Number, "%s: the row says both %s and %s, so all its files are %s; give it one level", cell.Place, row.Access.Level, level, strictest)
	}
	row.Access.Level = strictest
}

func (row *Row) takeEmbargo(cell Cell) {
	end, err := dates.ParseDay(cell.Text)
	if err != nil {
		row.Findings.Errorf("ambiguous-date", row.Number, "%s: %v", cell.Place, err)
		return
	}
	last := dates.Later(row.Embargo, end)
	if !row.Embargo.IsZero() && !row.Embargo.Equal(end) {
		row.Findings.Warnf("sheet-conflict", row.Number, "%s: the row has two embargoes, so all its files wait until %s; give it one", cell.Place, dates.Short(last))
	}
	row.Embargo = last
}
