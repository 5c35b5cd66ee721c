// Package model has the values that the write path passes along. It knows no
// database and no input format.
//
// A reader turns input into a [Submission]. Package revise takes that and the
// stored [Work], and returns the next one. What the store keeps of a work is its
// [Basis]: the [Statement] that its source last made, and the operator's [Edits].
// All that is served is derived from those two.
package model

import (
	"cmp"
	"time"

	"sheaf/didl"
)

// Work is one version of a stored work.
type Work struct {
	UUID        string
	Source, Key string // the repository that it is mirrored from, and its name there; a deposit has no Source
	Version     int
	Saved       time.Time // when this version was
	State       State
	Basis       Basis

	Served didl.Work // derived from Basis, with the modified dates that it has had
	Sets   []string  // derived from Basis

	Origin Origin
	// Exported is the newest version in another repository that a bag has brought, if any.
	Exported Moment
	// CopiesAsOf is set while the copies of linked files may be out of date: to when they were last current.
	CopiesAsOf time.Time
}

// IsMirrored reports whether the work is another repository's. One that has moved here keeps its Source, and is this repository's own.
func (w *Work) IsMirrored() bool { return w.Source != "" && w.Basis.Former == nil }

// State says whether a work is served, and if not, who withdrew it.
type State int

// The states, with the numbers that the store gives them.
const (
	Live State = iota
	DeletedAtSource
	Deleted
	Purged
)

// Origin is the provenance of a work that came under an OAI-PMH header.
type Origin struct {
	BaseURL    string    `json:"base_url,omitempty"`
	Identifier string    `json:"identifier"`
	Datestamp  time.Time `json:"datestamp"`
	Namespace  string    `json:"namespace,omitempty"`
	Harvested  time.Time `json:"harvested"`
	Earlier    string    `json:"earlier,omitempty"` // the originDescription that the source gave, as XML
	Latest     time.Time `json:"latest,omitzero"`   // the newest datestamp seen, also on a record that changed nothing
}

// Moment places a version in its repository's history. Numbers alone cannot, because a restore uses them again.
type Moment struct {
	Saved   time.Time `json:"saved"`
	Version int       `json:"version"`
}

// Before reports whether m is the older one.
func (m Moment) Before(other Moment) bool {
	return cmp.Or(m.Saved.Compare(other.Saved), cmp.Compare(m.Version, other.Version)) < 0
}

// Difference is one thing that changed from a version of a work to the next.
type Difference struct {
	Field  string `json:"field"`
	File   string `json:"file,omitempty"` // the file whose field it is
	Before string `json:"before"`
	After  string `json:"after"`
}
