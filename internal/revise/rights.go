package revise

import (
	"cmp"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// An edit of the rights that says nothing of access, such as a copyright line, leaves access to the source.

// statedRights returns what a work's description d says of access, or else what its statement restricts or a supplement says.
func statedRights(b *model.Basis, d *metadata.Description, now time.Time) didl.Terms {
	rights := rightsOf(d)
	if leavesAccessToSource(b, d) {
		rights = cmp.Or(withheldBy(uneditedRights(b, d), now), rights)
	}
	if isSilent(rights, now) {
		return cmp.Or(b.Statement.Supplement.Rights, rights)
	}
	return rights
}

// currentRights is statedRights, with an opening that the source has only just stated. An earlier one would let the edit itself open files.
func (r *revision) currentRights(d *metadata.Description) didl.Terms {
	rights := statedRights(r.basis, d, r.Now)
	if leavesAccessToSource(r.basis, d) && isSilent(rights, r.Now) && r.dated == nil &&
		rightsOf(&r.basis.Statement.Description) != rightsOf(&r.before.Basis.Statement.Description) {
		return cmp.Or(uneditedRights(r.basis, d), rights)
	}
	return rights
}

// restrictionIn returns a description's rights if they keep files from some readers, and else silence.
func (r *revision) restrictionIn(d *metadata.Description) didl.Terms {
	return withheldBy(rightsOf(d), r.Now)
}

func leavesAccessToSource(b *model.Basis, d *metadata.Description) bool {
	return len(b.Edits.Fields) > 0 && rightsOf(&metadata.Description{Rights: d.Rights}) == silence
}

// uneditedRights keeps the end of the embargo in d, which is a field of its own.
func uneditedRights(b *model.Basis, d *metadata.Description) didl.Terms {
	return rightsOf(&metadata.Description{Rights: b.Statement.Description.Rights, EmbargoEnd: d.EmbargoEnd})
}

// isSilent also holds for a date that has passed and has no level, such as the start of a licence.
func isSilent(rights didl.Terms, now time.Time) bool { return withoutEnded(rights, now) == silence }
