package revise

import (
	"cmp"
	"slices"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeSupplement takes from a poorer record what the richer one is silent on.
func (r *revision) takeSupplement(supplement *model.Supplement, h *model.Header) {
	if r.before.Source != h.Source {
		return
	}
	s, richer := &r.basis.Statement, currentRicher(r.before)
	s.Supplement.LastRestriction = r.restrictionIn(&supplement.Description)
	if len(richer) > 0 {
		r.completeDescription(richer, &supplement.Description, h)
		r.warnOfOutlastingEdits()
	} else if s.Supplement.LastRestriction != silence || s.Supplement.Rights != silence {
		s.Supplement.Rights = cmp.Or(rightsOf(&supplement.Description), s.Supplement.Rights)
	}
	if MayFindFiles(r.before) {
		s.Supplement.Leads = supplement.Leads
		if s.StartPage != "" {
			s.Supplement.Leads.Page = ""
		}
	}
}

// isHarvestedDublinCore reports whether a document is a source's oai_dc record, which may be standing in for a richer one.
func (r *revision) isHarvestedDublinCore(doc *model.Document) bool {
	return r.submission.Claim.Header != nil && doc.Scope != model.WholeWork && slices.ContainsFunc(doc.Records, func(record metadata.Record) bool {
		return record.IsDublinCore() && !record.Derived
	})
}

// MayFindFiles reports whether a work's record leaves its files to a search.
func MayFindFiles(w *model.Work) bool {
	return mayTakeFound(&w.Basis.Statement) && !slices.ContainsFunc(currentRicher(w), metadata.Record.ListsAllFiles)
}

// completeDescription takes a restriction and the date of issue.
func (r *revision) completeDescription(records []metadata.Record, said *metadata.Description, h *model.Header) {
	s := &r.basis.Statement
	richer, _ := metadata.Read(records)
	earlier := s.Description
	restricts, wasRestricted := r.restrictionIn(said) != silence, r.restrictionIn(&earlier) != silence
	// The richer record may also be out of date.
	mayDecide := isSilent(rightsOf(&richer), r.Now) || restricts && h.Origin.Latest.After(r.before.Origin.Latest)
	if mayDecide && (restricts || wasRestricted) && rightsOf(said) != silence && rightsOf(said) != rightsOf(&earlier) {
		takeAccess(&s.Description, said)
	}
	if len(richer.Dates) == 0 && len(said.Dates) > 0 {
		metadata.FieldDate.Copy(&s.Description, said)
	}
	s.Records = metadata.Restate(s.Records, &s.Description, metadata.Differing(&earlier, &s.Description))
}

// currentRicher returns the record that a work last came as, unless that is Dublin Core or MODS. Those of earlier formats are out of date.
func currentRicher(w *model.Work) []metadata.Record {
	if last := (metadata.Record{Namespace: w.Origin.Namespace}); last.IsServedFormat() {
		return nil
	}
	richer := slices.DeleteFunc(metadata.Own(w.Basis.Statement.Records), metadata.Record.IsServedFormat)
	if i := slices.IndexFunc(richer, func(record metadata.Record) bool { return record.Namespace == w.Origin.Namespace }); i >= 0 {
		return richer[i : i+1]
	}
	return richer[max(0, len(richer)-1):]
}
