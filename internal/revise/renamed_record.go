package revise

import (
	"sheaf/didl"
	"sheaf/internal/model"
)

// A source that moves to another host or system gives its records new OAI identifiers, and each then makes a new work.

// followRenamedRecord closes a new work's files if the operator has withheld anything of a work
// with the same source and persistent identifier. That is no proof that they are one, so both are kept.
func (r *revision) followRenamedRecord() {
	h := r.submission.Claim.Header
	if !r.isNew() || h == nil || r.isDeletion() {
		return
	}
	for _, twin := range r.Twins {
		if withheld := r.withheldByOperator(twin); twin.Source == h.Source && withholds(withheld, r.Now) {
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
