package revise

import (
	"slices"

	"sheaf/didl"
	"sheaf/internal/model"
)

// A source that moves to another host or system gives its records new OAI identifiers, and each then makes a new work.

// followRenamedRecord closes a work's files when it turns out to share its source and a persistent identifier with one
// of which the operator has withheld anything. That is no proof that they are one, so both are kept.
func (r *revision) followRenamedRecord() {
	h := r.submission.Claim.Header
	if len(r.Twins) == 0 || h == nil || r.isDeletion() {
		return
	}
	had := r.before.Basis.Identity(r.before.UUID, true)
	for _, twin := range r.Twins {
		withheld, isNewTwin := r.withheldByOperator(twin), !slices.Contains(had.Identifiers(), NewCandidate(twin).Identity.Main)
		if twin.Source == h.Source && isNewTwin && withholds(withheld, r.Now) {
			r.basis.Edits.Access = model.AccessEdit{Terms: stricter(r.basis.Edits.Access.Terms, withheld), Stamp: r.stamp()}
			r.findings.Warnf("access-kept", 0, "this source has the same identifier for the work %s, which was deleted or withheld here, so the files of this one are withheld too; sheaf edit with --access and --embargo opens them", twin.UUID)
		}
	}
}

// withheldByOperator returns the strictest that the operator has decided for any file of a work.
func (r *revision) withheldByOperator(w *model.Work) didl.Terms {
	edits := &w.Basis.Edits
	if w.State == model.Deleted || w.State == model.Purged || len(edits.Removed) > 0 {
		return didl.Terms{Level: didl.Closed}
	}
	terms := closingPart(edits.Access.Terms, r.Now)
	for i := range edits.Files {
		terms = stricter(terms, closingPart(decisionOf(&edits.Files[i]), r.Now))
	}
	return terms
}
