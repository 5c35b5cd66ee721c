package revise

import (
	"fmt"
	"slices"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// describeByRecord returns the description after an old site's record. The record speaks only
// of the fields that have changed in it, so what an export says more fully of the others stays.
func (r *revision) describeByRecord(doc *model.Document, former *model.Former, leads bool) metadata.Description {
	said, stored := withUnplaced(doc), r.basis.Statement.Description
	said.HideStaff()
	heard := &model.HeardRecord{ListsAllFiles: doc.Scope != model.DescriptionOnly}
	patch := metadata.Patch{Values: said, Brief: doc.Description.Brief || former.Export != nil}
	for _, field := range metadata.Fields() {
		if field == metadata.FieldNote {
			continue
		}
		var only metadata.Description
		field.Copy(&only, &said)
		now := model.HeardField{Field: field}
		if len(field.Entries(&said)) > 0 {
			now.Hash = exactHash(fmt.Sprint(only))
			heard.Fields = append(heard.Fields, now)
		}
		if now.Hash != former.Record.HashOf(field) {
			patch.Fields = append(patch.Fields, field)
		}
	}
	former.Record = heard
	d := stored
	switch {
	case r.before.Served.Identifier == "" && !r.basis.Statement.Documented, r.before.IsMirrored():
		d = said
	case leads:
		d = patch.Apply(stored)
	}
	d.Notes = said.Notes
	if former.Export != nil || len(said.Notes) == 0 {
		d.Notes = withNotes(stored.Notes, said.Notes)
	}
	return d
}

// describeByExport returns the description after an export. One that does not lead leaves the values that the record gave, and adds their details.
func (r *revision) describeByExport(doc *model.Document, former *model.Former, leads bool) metadata.Description {
	said, stored := withUnplaced(doc), r.basis.Statement.Description
	if former.Record == nil {
		return said
	}
	said.Notes = withNotes(stored.Notes, said.Notes)
	if leads {
		return said
	}
	harvested := metadata.Patch{Values: stored, Brief: true}
	for _, heard := range former.Record.Fields {
		harvested.Fields = append(harvested.Fields, heard.Field)
	}
	d := harvested.Apply(said)
	if doc.Modified.IsZero() && model.Hash(d.Title()) != model.Hash(said.Title()) {
		r.findings.Warnf("export-differs", 0, "the export has the title %s, and the old site gave %s, which stays; if the export is newer, harvest with --adopt again", quote(said.Title()), quote(d.Title()))
	}
	return d
}

// withUnplaced returns a document's description with a private note for each value that it has no other place for.
func withUnplaced(doc *model.Document) metadata.Description {
	d := doc.Description.Values
	d.Notes = slices.Clip(d.Notes)
	for _, value := range doc.Unplaced {
		d.Notes = append(d.Notes, metadata.Text{Text: value.Field + ": " + value.Text})
	}
	return d
}

// withNotes returns some notes with those of more that they lack.
func withNotes(notes, more []metadata.Text) []metadata.Text {
	known := map[string]bool{}
	for _, note := range notes {
		known[note.Text] = true
	}
	notes = slices.Clip(notes)
	for _, note := range more {
		if !known[note.Text] {
			notes = append(notes, note)
		}
	}
	return notes
}
