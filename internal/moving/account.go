// Package moving keeps the account of a move from another system: what each work
// brought, and the closing report that sums a run up for a manager to sign.
package moving

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/input"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// Account says what the old system had of one work, and what of that is here.
type Account struct {
	// Found counts the content files that the record or the export names. Their bytes count as far as they are known.
	Found Amount `json:"found"`
	// Held counts the files whose content the work has here, also from an earlier run.
	Held Amount `json:"held"`
	// Closed are the files that not everyone may read today, and Linked those whose content is not here.
	Closed []File `json:"closed,omitempty"`
	Linked []File `json:"linked,omitempty"`
	// Missing names the files that an export lists and does not hold, and that the work lacks.
	Missing []string `json:"missing,omitempty"`
	// LeftOut has, by kind, the files that are no content, such as thumbnails.
	LeftOut []Kind `json:"left_out,omitempty"`
	// Unplaced names the fields whose values are kept only as private notes.
	Unplaced []string `json:"unplaced,omitempty"`

	Withdrawn bool `json:"withdrawn,omitempty"`
	// OAIHost is the host name in the work's old OAI identifier, if it keeps that.
	OAIHost string `json:"oai_host,omitempty"`
}

// Amount is some files.
type Amount struct {
	Files int   `json:"files"`
	Bytes int64 `json:"bytes"`
}

func (a *Amount) add(more Amount) { a.Files, a.Bytes = a.Files+more.Files, a.Bytes+more.Bytes }

// Kind is the files of one kind that were left out.
type Kind struct {
	Kind string `json:"kind"`
	Amount
}

// File is a file that needs a manager's eye.
type File struct {
	Name   string `json:"name"`
	Access string `json:"access"`
	state  string // what the report counts it under
}

// AccountOf returns the account of a reading. work is nil if it was not taken.
func AccountOf(r *input.Reading, work *model.Work, now time.Time) *Account {
	a := &Account{}
	if r.Submission != nil {
		if doc, isDocument := r.Submission.Content.(*model.Document); isDocument {
			a.takeDocument(doc, work)
		}
	}
	a.Found = Amount{max(a.Found.Files, r.Summary.Files), max(a.Found.Bytes, r.Summary.Bytes)}
	for _, file := range r.LeftOut {
		a.LeftOut = addKind(a.LeftOut, Kind{file.Kind, Amount{1, file.Size}})
	}
	if work == nil {
		return a
	}
	a.Withdrawn = work.State != model.Live
	if former := work.Basis.Former; former != nil {
		a.OAIHost = cmp.Or(former.OAIHost(), former.OAI)
	}
	var listed Amount // The record and the export may each lack some of them.
	for _, f := range work.Basis.Statement.Files {
		listed.add(Amount{1, f.Size})
	}
	a.Found = Amount{max(a.Found.Files, listed.Files), max(a.Found.Bytes, listed.Bytes)}
	for _, f := range work.Basis.Files() {
		file := File{Name: cmp.Or(f.Path, f.Name, f.URL), Access: revise.DescribeTerms(f.Terms), state: stateOf(f, now)}
		if f.Terms.Level == didl.Closed && f.Terms.Doubt == "" && f.Terms.Until.After(now) {
			file.Access = "closed, also after the work's embargo ends on " + dates.Short(f.Terms.Until) + "; with sheaf edit --access open it opens then"
		}
		if f.Path != "" {
			a.Held.add(Amount{1, f.Size})
		}
		if f.Path == "" && !a.Withdrawn {
			a.Linked = append(a.Linked, file)
		}
		if file.state != "" && !a.Withdrawn {
			a.Closed = append(a.Closed, file)
		}
	}
	return a
}

func (a *Account) takeDocument(doc *model.Document, work *model.Work) {
	sizes := map[string]int64{} // A record may state none, and the copy then tells.
	if work != nil {
		for _, f := range work.Basis.AllFiles() {
			if f.Path != "" {
				sizes[f.Key()], sizes[f.Path], sizes[f.Name] = f.Size, f.Size, f.Size
			}
		}
	}
	for _, f := range model.Pointers(doc.Files) {
		size, isHere := sizes[f.Key()]
		a.Found.add(Amount{1, cmp.Or(f.Size, size)})
		if _, isAbsent := doc.Absent[f.Path]; isAbsent && !isHere && work != nil {
			a.Missing = append(a.Missing, f.Path)
		}
	}
	for _, value := range doc.Unplaced {
		if !slices.Contains(a.Unplaced, value.Field) {
			a.Unplaced = append(a.Unplaced, value.Field)
		}
	}
}

func addKind(kinds []Kind, more Kind) []Kind {
	if i := slices.IndexFunc(kinds, func(k Kind) bool { return k.Kind == more.Kind }); i >= 0 {
		kinds[i].add(more.Amount)
		return kinds
	}
	return append(kinds, more)
}

const stateUnstated = "closed because the export does not say who may read them"

// stateOf is empty for a file that everyone may read.
func stateOf(f *model.File, now time.Time) string {
	switch served := f.Served(); {
	case served.AccessAt(now) == didl.Open:
		return ""
	case f.Terms.Doubt == didl.Unstated:
		return stateUnstated
	case f.Terms.Doubt == "" && f.Terms.Level == didl.Open && f.Terms.Until.After(now):
		return "under embargo"
	default:
		return string(served.Access)
	}
}

// Unstated counts the files that are closed only because their export cannot state access.
type Unstated int

// Add counts those of one work.
func (u *Unstated) Add(a *Account) {
	for _, f := range a.Closed {
		if f.state == stateUnstated {
			*u++
		}
	}
}

// Remark says once why they are closed.
func (u *Unstated) Remark() string {
	return fmt.Sprintf("warning: the export does not say who may read its files, so they are closed (files: %d); "+
		"give --access open if they are for everyone, or harvest the old site with --adopt, which asks it about each", *u)
}
