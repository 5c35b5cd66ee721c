package revise

import (
	"cmp"
	"slices"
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

// hasEarlierRightsEdit reports whether the work's rights differ from its source's by an edit that the operator has not just made.
func (r *revision) hasEarlierRightsEdit(d *metadata.Description) bool {
	edited := func(b *model.Basis) (values []string) {
		for i := range b.Edits.Fields {
			if edit := &b.Edits.Fields[i]; edit.Field == metadata.FieldRights || edit.Field == metadata.FieldEmbargoEnd {
				values = append(values, edit.Field.Show(&edit.Value))
			}
		}
		return values
	}
	request, now := &r.submission.Request, edited(r.basis)
	isNew := slices.Contains(request.Description.Fields, metadata.FieldRights) ||
		!slices.Equal(now, edited(&r.before.Basis)) && request.Revert == nil && r.dated == nil
	return len(now) > 0 && !isNew && r.currentRights(d) != rightsOf(&r.basis.Statement.Description)
}

// withinEdit limits edited rights to the files that they have opened. Any other gets what the source restricts, or if that is silent the fallback.
func (a *accessRules) withinEdit(rights didl.Terms, f *model.File, fallback didl.Terms) didl.Terms {
	old := a.earlier.before(f)
	if isCovered := old != nil && (old.SHA256 == f.SHA256 || f.URL != "") && !isMoreOpen(rights, old.Terms, a.Now); isCovered || rights == silence {
		return rights
	}
	statement := &a.basis.Statement
	limit := a.readEmbargo(rightsOf(&statement.Description), silence, statement.Modified)
	if isSilent(limit, a.Now) {
		limit = fallback
	}
	if limit = withoutEnded(limit, a.Now); limit == silence || !isMoreOpen(rights, limit, a.Now) {
		return rights
	}
	return stricter(rights, limit)
}
