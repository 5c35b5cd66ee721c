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

// closeLaterFiles keeps the source's restriction on a file that comes after the operator has edited it out of the rights.
// That edit covers only the files that were there, so the new one inherits the restriction until a decision opens it.
func (a *accessRules) closeLaterFiles(d *metadata.Description) {
	isOfRights := func(f metadata.Field) bool { return f == metadata.FieldRights || f == metadata.FieldEmbargoEnd }
	edits, statement := &a.basis.Edits, &a.basis.Statement
	i := slices.IndexFunc(edits.Fields, func(edit model.FieldEdit) bool { return isOfRights(edit.Field) })
	if _, isDocument := a.submission.Content.(*model.Document); i < 0 || !isDocument || slices.ContainsFunc(a.submission.Request.Description.Fields, isOfRights) {
		return
	}
	stated := rightsOf(&statement.Description)
	restriction := closingPart(a.readEmbargo(stated, silence, statement.Modified), a.Now)
	if restriction == silence || a.currentRights(d) == stated || stricter(a.rights, restriction) == a.rights {
		return
	}
	var inherited []model.FileEdit
	for _, f := range model.Pointers(statement.Files) {
		if _, known := a.earlier.termsItHad(f); known || f.Stated != silence {
			continue
		}
		if edit := a.edits[f.Ref()]; edit != nil {
			edit.Inherited = stricter(edit.Inherited, restriction)
		} else {
			inherited = append(inherited, model.FileEdit{FileRef: f.Ref(), Inherited: restriction, Stamp: edits.Fields[i].Stamp})
		}
	}
	edits.Files = append(edits.Files, inherited...)
	a.edits = indexEdits(edits.Files)
}
