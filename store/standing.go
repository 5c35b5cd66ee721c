package store

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// Standing returns the record as the guidelines see it at its datestamp. It is for Sheaf's own packages.
func (r *Record) Standing() guideline.Work { return r.standingAt(r.Datestamp) }

func (r *Record) standingAt(at time.Time) guideline.Work {
	return guideline.Work{UUID: r.UUID, Served: &r.Work, Facts: &r.facts, At: at}
}

// HasHad reports whether the work is or once was served in a format that not every work has.
// If it no longer is, that format's harvesters get it as deleted. It is for Sheaf's own packages.
func (r *Record) HasHad(prefix string) bool { return slices.Contains(r.formats, prefix) }

// SettleSets sorts the record's sets, and puts it in or out of driver and openaire
// as its Dublin Core and its files are at the given time. Every save does it.
func (r *Record) SettleSets(at time.Time) {
	judged := *r
	var d metadata.Description
	if dc := r.Work.Part(xmlio.OAIDC); dc != nil {
		d = metadata.ParseDC(dc.XML).Description()
	}
	rights := revise.RightsAsRead(&d, func(embargo didl.Terms) bool { return embargo.Until.After(at) })
	judged.facts = guideline.FactsOf(&r.Work, guideline.Said{Description: &d, Rights: rights, Sets: r.Sets})
	judged.settle(at)
	r.Sets = judged.Sets
}

// takeFacts notes what the guidelines ask of a version. A tombstone needs none.
func (r *Record) takeFacts(b *model.Basis) {
	if r.facts = (guideline.Facts{}); r.State == Live {
		r.facts = revise.FactsOf(&r.Work, b)
	}
}

// settle puts the record in the sets and formats whose guidelines it meets at a time.
// A tombstone stays in those that it was in, so that their harvesters see it.
func (r *Record) settle(at time.Time) {
	sets, formats := slices.Clone(r.Sets), r.formats
	if standing := r.standingAt(at); r.State == Live {
		sets = append(slices.DeleteFunc(sets, model.IsAutomatic), standing.Sets()...)
		formats = append(standing.Formats(), formats...)
		slices.Sort(formats)
	}
	slices.Sort(sets)
	r.Sets, r.formats = slices.Compact(sets), slices.Compact(formats)
}

// formatSpec is what the table of members lists a format's works under. No set can have such a spec.
func formatSpec(prefix string) string { return "/" + prefix }

// memberships returns all that the record is listed under: its sets, their ancestors and its formats.
func (r *Record) memberships() []string {
	specs := r.setsAndAncestors()
	for _, prefix := range r.formats {
		specs = append(specs, formatSpec(prefix))
	}
	return specs
}

func (r *Record) setsAndAncestors() []string {
	var specs []string
	for _, spec := range r.Sets {
		specs = append(specs, lineage(spec)...)
	}
	slices.Sort(specs)
	return slices.Compact(specs)
}

// embargoEnd returns when the next of the record's embargoes ends, or nil.
func (r *Record) embargoEnd() *int64 {
	if next := r.Standing().NextChange(); r.State == Live && !next.IsZero() {
		return new(next.Unix())
	}
	return nil
}
