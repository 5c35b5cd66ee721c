package didl

import (
	"cmp"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// Terms is what is said of who may read a file. Unlike a [File]'s Access, it
// does not depend on the day of reading. The zero value says nothing.
type Terms struct {
	Level Access    `json:"level,omitempty"` // what holds once any embargo has ended
	Until time.Time `json:"until,omitzero"`  // the end of an embargo
	Doubt Doubt     `json:"doubt,omitempty"`
}

// Doubt says what is unclear about some [Terms].
type Doubt string

// The doubts.
const (
	// UnknownLevel is a level that is not understood.
	UnknownLevel Doubt = "unknown-level"
	// UnknownEnd is an embargo with no date that is understood.
	UnknownEnd Doubt = "unknown-end"
	// Unstated is the level of a file from an export that has no way to say who may read it.
	Unstated Doubt = "unstated"
	// ClosedOrEmbargoed is ClosedAccess beside a date. Before that date, it is how repositories write an embargo.
	ClosedOrEmbargoed Doubt = "closed-or-embargoed"
)

// levelAt returns the level that the terms amount to for someone who reads them at now. Doubt closes.
func (t Terms) levelAt(now time.Time) Access {
	switch {
	case t.Doubt == "":
		return t.Level
	case t.Doubt == ClosedOrEmbargoed && t.Until.After(now):
		return Open
	}
	return Closed
}

// with returns the terms of a file of which a document also says other. Only what restricts it counts.
func (t Terms) with(other Terms) Terms {
	until := dates.Later(t.Until, other.Until)
	if other.lastingStrictness() > t.lastingStrictness() {
		t = other
	}
	t.Until = until
	return t
}

// lastingStrictness ranks terms by what they withhold once any embargo has ended.
func (t Terms) lastingStrictness() int {
	switch {
	case t.Doubt == ClosedOrEmbargoed:
		return 1
	case t.Level == Closed:
		return 4
	case t.Doubt != "":
		return 3
	case t.Level == Restricted:
		return 2
	}
	return 0
}

func (r *workReader) termsOf(f *facts) Terms {
	if end := xmlio.Attr(f.own, "embargoEnd"); end != "" {
		level, _ := ParseAccess(xmlio.Attr(f.own, "level"))
		terms := Terms{Level: cmp.Or(level, Closed), Until: r.date(f.own, end)}
		if terms.Until.IsZero() {
			terms.Doubt = UnknownEnd
		}
		return terms
	}
	stated := statedAccess(f.access)
	terms := Terms{Level: accessOf(stated)}
	until, dated := dates.Parse(xmlio.Text(f.available))
	if dated {
		terms.Until = until
	}
	switch {
	case stated != "" && terms.Level == "":
		r.findings.Warnf("unknown-access", r.lineOf(f.access), "the access value %q is not understood, so the file is closed; use %s", stated, accessTerms[Open])
		terms.Doubt = UnknownLevel
	case f.available != nil && !dated:
		r.findings.Warnf("unknown-access", r.lineOf(f.available), "the embargo's end %q is not understood, so the file is closed; write it as 2030-06-30", xmlio.Text(f.available))
		terms.Doubt = UnknownEnd
	case terms.Level == embargoed && !dated:
		r.findings.Warnf("embargo-without-date", r.lineOf(f.access), "the embargo has no end, so the file is closed; add a dcterms:available date, or give --embargo")
		terms.Doubt = UnknownEnd
	case terms.Level == Closed && dated && f.dateEndsAccess():
		terms.Doubt = ClosedOrEmbargoed
	}
	if terms.Level == embargoed {
		terms.Level = Open
	}
	return terms
}

// dateEndsAccess is false for a collection's date, which is not the end of one file's being closed.
func (f *facts) dateEndsAccess() bool {
	return subjectOf(f.available).Tag != "Container" || within(f.available, subjectOf(f.access))
}

// isWithheld reports whether a Component is content that not everyone may read.
// Metadata is public, so such XML has to become a file, whatever it is typed as.
func (r *workReader) isWithheld(c *etree.Element, f *facts) bool {
	restricted := f.access != nil && accessOf(statedAccess(f.access)) != Open
	if !restricted && f.available == nil {
		return false
	}
	bibliographic := isBibliographic(xmlio.Child(c, "Resource", ""))
	if f.role != roleMetadata && !bibliographic {
		return true
	}
	// What is said of the whole work, or beside its only description, is meant for its files.
	saidOfWork := f.access == r.topFacts.access && f.available == r.topFacts.available
	if saidOfWork || bibliographic && len(r.work.Metadata) == 0 {
		return false
	}
	until, dated := dates.Parse(xmlio.Text(f.available))
	return restricted || !dated || until.After(r.now)
}

// isBibliographic reports whether a payload is in a format that only describes.
func isBibliographic(payload *etree.Element) bool {
	if payload == nil {
		return false
	}
	return xmlio.IsBibliographic(xmlio.Namespace(payload)) || payload.Tag == "dc" || payload.Tag == "mods" || payload.Tag == "qualifieddc"
}

func statedAccess(e *etree.Element) string { return cmp.Or(xmlio.Attr(e, "resource"), xmlio.Text(e)) }

// subjectOf returns the element that a statement is about.
func subjectOf(statement *etree.Element) *etree.Element {
	e := statement.Parent()
	for e.Tag == "Statement" || e.Tag == "Descriptor" {
		e = e.Parent()
	}
	return e
}
