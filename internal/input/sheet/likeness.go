package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/input"
	"sheaf/internal/model"
)

// likeness is what the rows of a sheet have in common.
type likeness struct {
	twins  map[int]int     // for a row that can only be the same work as another, that other
	common map[string]bool // the signs that several rows have
}

// census counts the rows of a sheet, to find their likeness.
type census struct {
	found     likeness
	firstWith map[string]int // by the name of the work
	seen      map[string]bool
}

func newCensus() *census {
	return &census{likeness{map[int]int{}, map[string]bool{}}, map[string]int{}, map[string]bool{}}
}

func (c *census) add(row int, r *input.Reading) {
	if r.Refused() {
		return
	}
	id := r.Submission.Identity()
	name := cmp.Or(r.Submission.Claim.UUID, nameOfWork(&id))
	if first, isKnown := c.firstWith[name]; isKnown {
		c.found.twins[row], c.found.twins[first] = first, cmp.Or(c.found.twins[first], row)
	} else {
		c.firstWith[name] = row
	}
	for _, sign := range signsOf(&id) {
		if c.seen[sign] {
			c.found.common[sign] = true
		}
		c.seen[sign] = true
	}
}

func signsOf(id *model.Identity) []string {
	return append(id.Identifiers(), id.Marks[0].Files, id.Marks[0].Title, id.Fingerprint)
}

// tell refuses a row that has a twin, and tells any other what it has in common with others.
func (l likeness) tell(r *input.Reading, rows []unreadRow, row int) {
	if r.Refused() {
		return
	}
	switch twin, hasTwin := l.twins[row]; {
	case hasTwin && r.Submission.Claim.UUID != "":
		r.Findings.Errorf("sheet-same-work", r.Line, "rows %s and %s have the same %s; remove one, or empty that cell in the row that is a new work", rows[row].place(), rows[twin].place(), model.ColumnSeal)
	case hasTwin:
		r.Findings.Errorf("sheet-same-work", r.Line, "rows %s and %s have the same identifier, or none and the same title, creator, date and files; remove one, or give each its own identifier", rows[row].place(), rows[twin].place())
	}
	r.Submission.Claim.Common = slices.DeleteFunc(signsOf(new(r.Submission.Identity())), func(sign string) bool { return !l.common[sign] })
	if said, isRow := r.Submission.Content.(*model.Row); isRow && l.common[said.Key] { // A copied row has the key of another work.
		said.Key = ""
	}
}

// nameOfWork returns a text that two rows share if nothing could tell their works apart.
func nameOfWork(id *model.Identity) string {
	own := id.OwnIdentifiers()
	if slices.Contains(own, id.Main) {
		return id.Main
	}
	if names := slices.Concat(own, id.WithScheme(identifier.DOI)); len(names) > 0 {
		slices.Sort(names)
		return strings.Join(names, " ")
	}
	return fmt.Sprint(id.Marks[0], id.Others)
}
