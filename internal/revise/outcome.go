package revise

import (
	"cmp"
	"reflect"
	"slices"
	"sync"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/guideline"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// outcome derives what is served, and compares it with what was.
func (r *revision) outcome() Outcome {
	before, next := r.before, r.next
	o := Outcome{Work: next, Description: r.basis.Description(), Restated: r.restated}
	next.Sets = SetsOf(r.basis)
	// A work that stays deleted shows only what the operator does to it. One that moves in as withdrawn is found by its identifier.
	if next.State == model.Live || r.asked || r.isMove() && before.Served.Identifier == "" && r.basis.Identifier() != "" {
		r.deriveServed(&o.Description)
	} else if before.State != model.Live {
		next.Sets = before.Sets
	}
	isHeadedDifferently := formerOAI(next) != formerOAI(before) || next.IsMirrored() != before.IsMirrored()
	served := r.isNew() || next.State != before.State || isHeadedDifferently || !reflect.DeepEqual(next.Served, before.Served) || !slices.Equal(chosenSets(next), chosenSets(before)) ||
		next.State == model.Live && (!slices.Equal(r.basis.Assets(), before.Basis.Assets()) || r.isPublishedDifferently(&o.Description))
	if !r.isNew() && (served || r.asked) {
		o.Differences = r.differences(&o.Description)
	}
	switch {
	case next.State != model.Live && (r.isNew() || before.State == model.Live):
		o.Effect = Deleted
	case r.isNew():
		o.Effect = Added
	case next.State == model.Live && before.State != model.Live:
		o.Effect = Revived
	case served || len(o.Differences) > 0:
		o.Effect = Updated
	default:
		o.Effect = r.amendment()
	}
	if _, isBag := r.submission.Content.(*model.Export); o.Effect > Amended && !isBag && (r.submission.Content != nil || len(r.submission.Request.Files) > 0) {
		r.basis.Statement.Made = model.Moment{Saved: r.Now, Version: before.Basis.Statement.Made.Version + 1}
	}
	if o.Effect > Amended && (next.Origin != before.Origin || r.submission.Claim.Header != nil && r.isMove()) {
		next.Origin.Harvested = r.Now
	}
	if o.Effect == Nothing {
		o.Work = before
	}
	r.warnOfSharedIdentifier()
	o.Findings = r.findings
	return o
}

// isPublishedDifferently reports whether the formats and sets that follow from the description change, although the stored records do not.
func (r *revision) isPublishedDifferently(d *metadata.Description) bool {
	served, earlier := &r.next.Served, r.before.Basis.Description()
	isReworded := !reflect.DeepEqual(&earlier, d) && len(metadata.Differing(&earlier, d)) > 0
	if !isReworded && len(served.Files) > 0 && hasOwnMODS(r.basis) == hasOwnMODS(&r.before.Basis) {
		return false
	}
	facts := FactsOf(served, r.basis)
	if !reflect.DeepEqual(facts, FactsOf(served, &r.before.Basis)) {
		return true
	}
	standing := guideline.Work{Served: served, Facts: &facts, At: r.Now}
	return isReworded && !standing.Publication(d, "").IsWrittenLike(standing.Publication(&earlier, ""))
}

// amendment keeps what an unchanged work taught us. The provenance is served, so that stays.
func (r *revision) amendment() Effect {
	latest := dates.Later(r.before.Origin.Latest, r.next.Origin.Latest)
	if correctsDatestamp(r.before, r.submission.Claim.Header) {
		latest = r.next.Origin.Latest
	}
	if r.basis.Former == nil {
		r.next.Origin = r.before.Origin
	}
	r.next.Origin.Latest = latest
	r.next.Sets = r.before.Sets
	// The same in other spacing would change what is written from the description.
	if stated, was := &r.basis.Statement.Description, &r.before.Basis.Statement.Description; !reflect.DeepEqual(stated, was) && len(metadata.Differing(stated, was)) == 0 {
		*stated = *was
	}
	if h := r.submission.Claim.Header; h != nil && !h.Saved { // A harvest that brings nothing new writes nothing.
		r.basis.Statement.Responded = r.before.Basis.Statement.Responded
	}
	if reflect.DeepEqual(r.next, r.before) {
		return Nothing
	}
	return Amended
}

func (r *revision) deriveServed(d *metadata.Description) {
	served := derive(r.basis, d)
	scope := sync.OnceValue(func() string { return r.idScope(served.Identifier) })
	for i := range served.Metadata {
		served.Metadata[i].XML = metadata.ScopeIDs(served.Metadata[i].XML, scope)
	}
	var previous *didl.Work
	if r.before.Served.Identifier != "" { // Otherwise it is new, or was only ever known as deleted.
		previous = &r.before.Served
	}
	if r.dated != nil { // A bag's dates count only if it changes something.
		trial := served
		trial.Metadata, trial.Files = slices.Clone(served.Metadata), slices.Clone(served.Files)
		if trial.Revise(previous, r.Now) {
			served.Revise(r.dated, r.Now)
		}
	}
	served.Revise(previous, r.Now)
	r.next.Served = served
}

// idScope returns what makes the XML IDs in a work's metadata its own: its identifier, so
// that they are the same in every mirror, unless another work has used that.
func (r *revision) idScope(id string) string {
	uses := func(scope string) func(*model.Work) bool {
		return func(w *model.Work) bool {
			return slices.ContainsFunc(w.Served.Metadata, func(m didl.Metadata) bool { return metadata.HasScope(m.XML, scope) })
		}
	}
	key := identifier.Key(id)
	if key == "" || uses(r.next.UUID)(r.before) || slices.ContainsFunc(r.Twins, uses(key)) {
		return r.next.UUID
	}
	return key
}

// warnOfSharedIdentifier names another work that goes by an identifier which this one has just got.
func (r *revision) warnOfSharedIdentifier() {
	if len(r.Twins) == 0 {
		return
	}
	had, has := r.before.Basis.Identity(r.before.UUID, true), r.basis.Identity(r.next.UUID, true)
	for _, twin := range r.Twins {
		for _, id := range []string{twin.Served.Identifier, twin.Basis.MintedNBN} {
			if key := identifier.Key(id); key != "" && (key == has.Main && key != had.Main || slices.Contains(has.Others, key) && !slices.Contains(had.Identifiers(), key)) {
				r.findings.Warnf("shared-identifier", 0, "%s is also the identifier of the work %s from %s; both are kept", id, twin.UUID, cmp.Or(twin.Source, "a deposit"))
				return
			}
		}
	}
}
