package store

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/guideline"
	"sheaf/internal/model"
)

// Record is a work as the repository holds it. What is served for it depends
// only on the record, its Datestamp and its description included, and on the public URL.
type Record struct {
	UUID      string
	Version   int       // set by Tx.Save
	Datestamp time.Time // set by Tx.Save: when its output last changed

	// Source and Key say which arrivals are this work again. Source is empty for a deposit.
	Source, Key string
	Format      string // what it arrived as

	Work    didl.Work
	Sets    []string
	Origin  Origin
	Decided Decisions
	State   State

	Created time.Time // set by Tx.Save: when version 1 was
	Saved   time.Time // set by Tx.Save: when this version was
	// Exported is the newest version in another repository that a bag has brought, if any.
	Exported Moment
	// CopiesAsOf is set while the copies of linked files may be out of date: to when they were last current.
	CopiesAsOf time.Time

	id, change int64
	facts      guideline.Facts // set by Tx.Save
	formats    []string        // those that not every work has, and that this one has or has had
	// moved and formerOAI are set by Tx.Save, for a work that has moved here from another system.
	moved     bool
	formerOAI string
}

// IsMirrored reports whether the work is another repository's. One that has moved here keeps its Source, and is this repository's own.
func (r *Record) IsMirrored() bool { return r.Source != "" && !r.moved }

func (r *Record) takeFormer(former *model.Former) {
	r.moved, r.formerOAI = false, ""
	if former != nil {
		r.moved, r.formerOAI = true, former.OAI
	}
}

// Moment places a version in its repository's history. Numbers alone cannot, because a restore uses them again.
type Moment struct {
	Saved   time.Time
	Version int
}

// Before reports whether m is the older one.
func (m Moment) Before(other Moment) bool {
	return cmp.Or(m.Saved.Compare(other.Saved), cmp.Compare(m.Version, other.Version)) < 0
}

// State says whether a work is served, and if not, who withdrew it.
type State int

// The states. All but Live are tombstones.
const (
	Live            State = iota
	DeletedAtSource       // comes back if its source sends it again
	Deleted               // comes back only if it is revived
	Purged                // its content is gone for good
)

// Origin is the provenance of a work that came under an OAI-PMH header.
type Origin struct {
	BaseURL, Identifier string
	Datestamp           time.Time
	Namespace           string
	Harvested           time.Time
	Earlier             string    // the originDescription that the source gave, as XML
	Latest              time.Time // the newest datestamp seen, also on a record that changed nothing
}

// Decisions are those of the operator's edits that are about the whole work's access, sets, title and creators.
type Decisions struct {
	Access   didl.Access
	Embargo  time.Time
	Sets     []string
	Title    string
	Creators []string
}

func lineage(spec string) []string {
	specs := []string{spec}
	for i := strings.LastIndexByte(spec, ':'); i > 0; i = strings.LastIndexByte(spec[:i], ':') {
		specs = append(specs, spec[:i])
	}
	return specs
}

func (r *Record) awaitsFiles() bool {
	return r.State == Live && slices.ContainsFunc(r.Work.Files, func(f didl.File) bool {
		return (f.Path == "" || !r.CopiesAsOf.IsZero()) && strings.HasPrefix(strings.ToLower(f.URL), "http")
	})
}
