package revise

import (
	"cmp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/model"
)

// warnOfOutlastingEdits gives both values wherever the source has changed something that the operator had set.
func (r *revision) warnOfOutlastingEdits() {
	was, now, edits := &r.before.Basis.Statement, &r.basis.Statement, &r.basis.Edits
	warn := func(what, stated, edited, reset string) {
		r.findings.Warnf("edit-outlasts", 0, "the source now gives %s as %s, and the edit %s stays; to drop the edit: sheaf edit %s %s",
			what, quote(stated), quote(edited), r.before.UUID, reset)
	}
	for _, edit := range edits.Fields {
		field := edit.Field
		if !field.Same(&was.Description, &now.Description) && !field.Same(&now.Description, &edit.Value) && !slices.Contains(r.submission.Request.Description.Fields, field) {
			warn("the "+string(field), field.Show(&now.Description), field.Show(&edit.Value), "--reset "+string(field))
		}
	}
	if edit := edits.StartPage; edit != nil && was.StartPage != now.StartPage && now.StartPage != edit.Value {
		warn("the start page", now.StartPage, edit.Value, "--reset "+model.FieldStartPage)
	}
	if edits.Metadata != nil && !sameRecords(was.Records, now.Records) {
		r.findings.Warnf("edit-outlasts", 0, "the source has sent other XML, and that of the version which you went back to stays, with the fields that have changed; to drop the edit: sheaf edit %s --reset %s", r.before.UUID, model.FieldMetadata)
	}
	if len(edits.Files)+len(edits.Added)+len(edits.Removed) == 0 {
		return
	}
	earlier, served, fileEdits := indexFiles(model.Pointers(was.Files)), indexFiles(r.basis.Files()), indexEdits(edits.Files)
	listed := indexFiles(model.Pointers(now.Files))
	for _, added := range edits.Added {
		if old := earlier.byKey[added.File.Key()]; old != nil && listed.before(old) == nil {
			r.findings.Warnf("edit-outlasts", 0, "the source no longer has the file %s, and yours of that name stays; to take it out: sheaf edit %s --remove-file %s", old.Key(), r.before.UUID, quote(old.Key()))
		}
	}
	rights := rightsOf(&now.Description)
	for i := range now.Files {
		f := &now.Files[i]
		old, edit, one := cmp.Or(earlier.before(f), &model.File{}), fileEdits[f.Ref()], "--file "+quote(f.Key())+" --reset "
		if shown := served.byKey[f.Key()]; shown != f {
			if old.Ref() != f.Ref() && (shown == nil || shown.Ref() != f.Ref()) {
				warn("the file "+f.Key(), describeContent(f), cmp.Or(describeContent(shown), "removed"), "--reset "+model.FieldFiles)
			}
			continue
		}
		if edit == nil {
			continue
		}
		stated := cmp.Or(f.Stated, rights)
		if stated != cmp.Or(old.Stated, rightsOf(&was.Description)) && stated != (didl.Terms{}) && overrule(stricter(stated, edit.Inherited), edit.Terms) != stated && r.submission.Request.Access == "" {
			warn("access to "+f.Key(), DescribeTerms(stated), DescribeTerms(decisionOf(edit)), one+"access --reset embargo")
		}
		for _, fact := range factsOf(edit) {
			if *fact.edited != nil && *fact.of(f) != *fact.of(old) && *fact.of(f) != **fact.edited {
				warn("the "+fact.name+" of "+f.Key(), *fact.of(f), **fact.edited, one+fact.name)
			}
		}
	}
}
