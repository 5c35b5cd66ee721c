package revise

import (
	"cmp"
	"slices"

	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeFields returns the fields on which the row has a new word.
func (r *rowReader) takeFields() (words []metadata.Field) {
	patch := r.row.Description.Beside(new(r.basis.Description()))
	for _, field := range patch.Fields {
		current, cell := r.basis.Description(), FieldCell(field, &patch.Values)
		cell.Implied = slices.Contains(r.row.Implied, field)
		if cell.Implied && len(cell.Values) == 0 && !r.impliedEarlier(field) {
			continue
		}
		if field == metadata.FieldIdentifier && len(cell.Values) > 0 && !slices.ContainsFunc(cell.Values, func(id string) bool { return uuidIn(id) != r.before.UUID }) {
			continue // It only says which work the row is about.
		}
		last, own, known := r.recall(cell)
		wanted := r.news(patch, field).Apply(current)
		isEdited := slices.ContainsFunc(r.basis.Edits.Fields, func(e model.FieldEdit) bool { return e.Field == field })
		switch {
		case field == metadata.FieldIdentifier:
			wanted = r.withIdentifiers(current, last.Values, own)
			if known && slices.Equal(last.Values, cell.Values) || field.Same(&current, &wanted) {
				continue
			}
		case known && slices.Equal(last.Values, cell.Values) && !last.Unknown, last.Unknown && isEdited:
			if len(cell.Values) > 0 && !field.Same(&current, &wanted) {
				r.noteKept(own, "the "+string(field), field.Show(&wanted), field.Show(&current), "--"+string(field)+" VALUE")
			}
			continue
		case len(cell.Values) == 0: // An empty cell clears only what a sheet gave.
			if !r.givenBySheet(field, &current) && !r.givenBySheet(field, new(patch.SpokenOf(field, &current))) {
				continue
			}
		}
		if field == metadata.FieldNote && !r.givenBySheet(field, &current) { // No sheet shows the notes, so its author cannot know what would be lost.
			wanted.Notes = withNotes(current.Notes, wanted.Notes)
		}
		if len(patch.Columns) > 0 && patch.Guesses(field, &current) {
			r.findings.Warnf("sheet-language", 0, "the %s %s states no language, and was taken to be in that of its column and replaced; to keep both, give the sheet a column for each", field, quote(field.Show(&current)))
		}
		r.takeWord(field, &wanted)
		words = append(words, field)
	}
	return words
}

// news returns what a patch says of a field. If the sheet has a column for each language or role, those that are as they were are left out.
func (r *rowReader) news(patch metadata.Patch, field metadata.Field) metadata.Patch {
	var changed []metadata.Column
	count := 0
	for _, column := range patch.Columns {
		if column.Field() != field {
			continue
		}
		count++
		if column.Name() == "" {
			return patch.Only(field)
		}
		cell := FieldCell(field, new(patch.Within(field, []metadata.Column{column}).Values))
		cell.Column = column.Name()
		if last, own, _ := r.recall(cell); !own || !slices.Equal(last.Values, cell.Values) {
			changed = append(changed, column)
		}
	}
	if len(changed) == 0 || len(changed) == count || field == metadata.FieldTitle {
		return patch.Only(field)
	}
	return patch.Within(field, changed)
}

// takeWord makes a cell the latest word on its field. Beside a document it is an edit, so that the document does not undo it.
func (r *rowReader) takeWord(field metadata.Field, wanted *metadata.Description) {
	r.asked = true
	if !r.basis.Statement.Documented {
		field.Copy(&r.basis.Statement.Description, wanted)
	}
	r.overrideField(field, wanted)
}

// withIdentifiers adds a row's identifiers, and takes away only those that its own sheet gave and has dropped.
// A cell that only says which work the row is about changes nothing.
func (r *rowReader) withIdentifiers(d metadata.Description, last []string, own bool) metadata.Description {
	row := &r.row.Description.Values
	name := func(text string) string { return cmp.Or(identifier.Key(text), text) }
	among := func(texts []string, id metadata.Identifier) bool {
		return slices.ContainsFunc(texts, func(text string) bool { return name(text) == name(id.Value) })
	}
	kept := slices.DeleteFunc(slices.Clone(d.Identifiers), func(id metadata.Identifier) bool {
		return own && among(last, id) && !among(metadata.Values(row.Identifiers), id)
	})
	for _, id := range row.Identifiers {
		isKnown := uuidIn(id.Value) == r.before.UUID || among(metadata.Values(kept), id) || among([]string{r.before.Basis.Identifier(), r.before.Basis.Statement.Identifier}, id)
		if !isKnown && (!own || !among(last, id)) {
			kept = append(kept, id)
		}
	}
	d.Identifiers = orNil(kept)
	return d
}
