package revise

import (
	"cmp"
	"slices"

	"sheaf/internal/model"
)

// Some sources answer for each set on its own. A header then names only the set that was
// asked for, and a record that leaves that set is sent as deleted there.

// onlyLeavesSet takes a work out of the set whose list says that it is deleted, if another harvested list still holds it.
func (r *revision) onlyLeavesSet(h *model.Header) bool {
	isItsWork := !r.isNew() && r.before.Source == h.Source && r.before.State != model.DeletedAtSource
	if !r.isDeletion() || len(h.HeldIn) == 0 || !isItsWork {
		return false
	}
	if h.ListedIn != "" {
		r.basis.Statement.Sets = slices.DeleteFunc(r.basis.Statement.Sets, func(spec string) bool { return model.IsWithin(spec, model.SetOf(h.ListedIn).Spec) })
	}
	r.findings.Infof("left-set", 0, "the record is deleted in this list, and stays until the harvest of %s says so too", cmp.Or(h.HeldIn[0], "the whole source"))
	return true
}

// keepHeldSets keeps a work in the sets whose own lists hold it, when the list of another set does not name them.
func (r *revision) keepHeldSets(h *model.Header) {
	for _, held := range h.HeldIn {
		held = model.SetOf(held).Spec
		isInside := func(spec string) bool { return model.IsWithin(spec, held) }
		if slices.ContainsFunc(r.basis.Statement.Sets, isInside) {
			continue
		}
		for _, spec := range r.before.Basis.Statement.Sets {
			if isInside(spec) {
				r.basis.Statement.Sets = append(r.basis.Statement.Sets, spec)
			}
		}
	}
	slices.Sort(r.basis.Statement.Sets) // Otherwise each list would put its own set first.
}
