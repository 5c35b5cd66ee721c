package revise

import (
	"reflect"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeRequest turns what the operator asks for into edits. It comes after the content, so a flag outranks a cell.
func (r *revision) takeRequest(q *model.Request) {
	r.followFiles()
	if r.isDeletion() && r.submission.Claim.Header != nil {
		// A tombstone has nothing to edit, but the harvesters of a set have to see it.
		if r.isNew() || r.before.State == model.Live {
			r.chooseSets(q.Sets, q.Unsets)
		}
		return
	}
	if q.Revive && !r.isDeletion() && (r.before.Served.Identifier != "" || r.basis.Statement.Documented) {
		r.next.State, r.basis.Edits.Deletion = model.Live, model.Stamp{}
	}
	if !q.AsksForEdits() {
		r.tidyEdits()
		return
	}
	unedited := r.basis.Clone()
	if q.Revert != nil {
		r.revert(q.Revert)
	}
	for _, name := range q.Reset {
		r.reset(name, q.Only)
		r.followFiles()
	}
	r.editFields(q.Description)
	if len(q.Files) > 0 {
		r.takeDeposit(q)
	}
	r.editText(&r.basis.Edits.Identifier, q.Identifier)
	r.editText(&r.basis.Edits.StartPage, q.StartPage)
	r.chooseSets(q.Sets, q.Unsets)
	r.editFiles(q)
	r.basis.CoverFiles(q.Description.Fields...)
	r.tidyEdits()
	r.asked = r.asked || !reflect.DeepEqual(unedited.Edits, r.basis.Edits) || !slices.Equal(unedited.Statement.Files, r.basis.Statement.Files)
}

// takeDeposit makes what comes with a list of files the statement too, if no document describes the work. Dropping the edits then leaves it as it was deposited.
func (r *revision) takeDeposit(q *model.Request) {
	if r.submission.Content == nil {
		r.takeIdentifier(r.submission.Claim.Given)
	}
	r.stateDeposited(q.Sets...)
	if d := r.basis.Description(); !r.basis.Statement.Documented {
		for _, field := range q.Description.Fields {
			field.Copy(&r.basis.Statement.Description, &d)
		}
	}
}

func (r *revision) editFields(patch metadata.Patch) {
	if len(patch.Fields) == 0 {
		return
	}
	wanted := patch.Apply(r.basis.Description())
	for _, field := range patch.Fields {
		r.editField(field, &wanted)
	}
}

// editField sets a field to what it is in wanted. An edit that says so already keeps its stamp.
func (r *revision) editField(field metadata.Field, wanted *metadata.Description) {
	edits := &r.basis.Edits.Fields
	edit := model.FieldEdit{Field: field, Stamp: r.stamp()}
	field.Copy(&edit.Value, wanted)
	switch i := slices.IndexFunc(*edits, func(e model.FieldEdit) bool { return e.Field == field }); {
	case i < 0:
		*edits = append(*edits, edit)
	case !field.Same(&(*edits)[i].Value, wanted) || (*edits)[i].Imported:
		(*edits)[i] = edit
	}
}

// overrideField is editField, but needs no edit where the statement has the value.
func (r *revision) overrideField(field metadata.Field, wanted *metadata.Description) {
	if field.Same(&r.basis.Statement.Description, wanted) {
		r.dropFieldEdit(field)
	} else {
		r.editField(field, wanted)
	}
}

func (r *revision) dropFieldEdit(field metadata.Field) {
	r.basis.Edits.Fields = slices.DeleteFunc(r.basis.Edits.Fields, func(e model.FieldEdit) bool { return e.Field == field })
}

func (r *revision) editText(edit **model.TextEdit, value *string) {
	if value != nil && (*edit == nil || (*edit).Value != *value) {
		*edit = &model.TextEdit{Value: *value, Stamp: r.stamp()}
	}
}

func (r *revision) chooseSets(in, out []model.Set) {
	for _, set := range in {
		r.chooseSet(set.Spec, false)
	}
	for _, set := range out {
		r.chooseSet(set.Spec, true)
	}
}

func (r *revision) chooseSet(spec string, out bool) {
	edits := &r.basis.Edits.Sets
	edit := model.SetEdit{Spec: spec, Out: out, Stamp: r.stamp()}
	switch i := slices.IndexFunc(*edits, func(e model.SetEdit) bool { return e.Spec == spec }); {
	case i < 0:
		*edits = append(*edits, edit)
	case (*edits)[i].Out != out:
		(*edits)[i] = edit
	}
}

// reset drops the edits of one field, or of one fact of some files.
func (r *revision) reset(name string, only []string) {
	e, all := &r.basis.Edits, name == model.FieldAll
	if len(only) > 0 || name == model.FieldAccess || name == model.FieldEmbargo || all {
		r.resetFileEdits(name, only)
	}
	if len(only) > 0 {
		return
	}
	e.Fields = slices.DeleteFunc(e.Fields, func(edit model.FieldEdit) bool { return all || string(edit.Field) == name })
	if all || name == model.FieldPersistentID {
		e.Identifier = nil
	}
	if all || name == model.FieldStartPage {
		e.StartPage = nil
	}
	if all || name == model.FieldMetadata {
		e.Metadata = nil
	}
	if all || name == model.FieldSets {
		e.Sets = nil
	}
	if all || name == model.FieldFiles {
		e.Added, e.Removed, e.Order, e.Assets = nil, nil, nil, nil
	}
}

// revert edits the work until it is served as an earlier version was. It opens no file that has been closed since.
func (r *revision) revert(version *model.Work) {
	target := &version.Basis
	wanted, current := target.Description(), r.basis.Description()
	reverted := metadata.Differing(&current, &wanted)
	for _, field := range reverted {
		r.overrideField(field, &wanted)
	}
	r.coverOpenFiles(rightsOf(&wanted), reverted)
	r.revertRecords(target, &wanted)
	r.revertText(&r.basis.Edits.Identifier, r.basis.Statement.Identifier, version.Served.Identifier)
	r.revertText(&r.basis.Edits.StartPage, r.basis.Statement.StartPage, version.Served.StartPage)
	sets, wantedSets := SetsOf(r.basis), SetsOf(target)
	for _, spec := range slices.Concat(sets, wantedSets) {
		if in := slices.Contains(wantedSets, spec); in != slices.Contains(sets, spec) {
			r.chooseSet(spec, !in)
		}
	}
	r.revertFiles(target)
}

// revertRecords keeps an earlier version's records, if the source has sent others since.
func (r *revision) revertRecords(target *model.Basis, d *metadata.Description) {
	kept := &r.basis.Edits.Metadata
	if target.Edits.Metadata == nil && sameRecords(target.Statement.Records, r.basis.Statement.Records) {
		*kept = nil
		return
	}
	records, _ := r.withoutWithheld(recordsOf(target, d))
	for i := range records {
		records[i].Modified = time.Time{} // A date never goes back.
	}
	if *kept == nil || !slices.Equal((*kept).Records, records) {
		*kept = &model.MetadataEdit{Records: records, Description: d.Public(), Stamp: r.stamp()}
	}
}

func (r *revision) revertText(edit **model.TextEdit, stated, wanted string) {
	switch wanted {
	case (*edit).Or(stated):
	case stated:
		*edit = nil
	default:
		r.editText(edit, &wanted)
	}
}

// tidyEdits makes edits that say the same also equal as values.
func (r *revision) tidyEdits() {
	e := &r.basis.Edits
	e.Files = slices.DeleteFunc(e.Files, func(edit model.FileEdit) bool {
		return decisionOf(&edit) == didl.Terms{} && edit.Licence == nil && edit.Version == nil && edit.Description == nil
	})
	if len(e.Added) == 0 {
		e.Assets = nil
	}
	if e.Access.Terms == (didl.Terms{}) {
		e.Access = model.AccessEdit{}
	}
	e.Fields, e.Sets, e.Files, e.Added, e.Removed = orNil(e.Fields), orNil(e.Sets), orNil(e.Files), orNil(e.Added), orNil(e.Removed)
	r.basis.Statement.Files, r.basis.Statement.Sets = orNil(r.basis.Statement.Files), orNil(r.basis.Statement.Sets)
}

func orNil[T any](items []T) []T {
	if len(items) == 0 {
		return nil
	}
	return items
}
