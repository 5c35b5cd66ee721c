package revise

import (
	"errors"
	"slices"

	"sheaf/internal/base/cells"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

func (r *exportedReader) takeColumn(column metadata.OwnColumn) {
	r.edit(column.Name, func(values []string) (err error) {
		wanted := r.basis.Description()
		switch {
		case column.Field == metadata.FieldTitle && len(values) == 0:
			err = errors.New("a work needs a title")
		case column.Field == metadata.FieldIdentifier:
			err = column.Edit(&wanted, r.furtherIdentifiers(values))
		case column.Detail != "" && column.Field != metadata.FieldHost:
			err = r.editDetails(column, &wanted, values)
		case column.HasNames():
			names, doubtful := r.splitNewNames(column.Name, values)
			for _, name := range doubtful {
				r.findings.Warnf("sheet-names", 0, "the %s %s was taken for one name; if it is several, put || or a semicolon between them", column.Name, quote(name))
			}
			err = column.Edit(&wanted, names)
		default:
			err = column.Edit(&wanted, values)
		}
		if err == nil {
			r.takeField(column.Field, &wanted)
		}
		return err
	})
}

// splitNewNames leaves a name whole that the work has. It also returns those of the others that may still be several.
func (r *exportedReader) splitNewNames(column string, values []string) (names, doubtful []string) {
	stored := map[string]bool{}
	for _, name := range r.present.Values(column) {
		stored[cells.Key(name)] = true
	}
	for _, value := range values {
		if stored[cells.Key(value)] {
			names = append(names, value)
			continue
		}
		for _, name := range metadata.SplitNames(value) {
			if names = append(names, name); metadata.MayBeSeveralNames(name) {
				doubtful = append(doubtful, name)
			}
		}
	}
	return names, doubtful
}

// takeField makes an edit of a field, if that changes it.
func (r *exportedReader) takeField(field metadata.Field, wanted *metadata.Description) {
	if !field.Same(new(r.basis.Description()), wanted) {
		r.asked = true
		r.overrideField(field, wanted)
	}
}

// furtherIdentifiers returns the values in the cell without the persistent identifier, if that was shown only to name the work.
func (r *exportedReader) furtherIdentifiers(values []string) []string {
	var given metadata.Description
	if given.Add(metadata.DCIdentifier, values...); !given.HasIdentifier(r.present.Identifier) {
		r.findings.Warnf("sheet-bad-value", 0, "the work still goes by %s, which the identifier cell no longer has; to change that: sheaf edit %s --%s VALUE", r.present.Identifier, r.before.UUID, model.FieldPersistentID)
	}
	if r.present.Description.HasIdentifier(r.present.Identifier) {
		return values
	}
	return slices.DeleteFunc(values, func(value string) bool { return cells.Key(value) == cells.Key(r.present.Identifier) })
}

// editDetails gives the creators that the row names their details.
func (r *exportedReader) editDetails(column metadata.OwnColumn, d *metadata.Description, details []string) error {
	names, known := r.namesIn(string(column.Field))
	names, _ = r.splitNewNames(string(column.Field), names)
	switch {
	case !known:
		return errors.New("the creators have changed since the sheet was exported")
	case len(details) > 0 && len(details) != len(names) && !r.fitsNames(column, details, names):
		return nil
	}
	return column.EditDetails(d, names, details, func(int, string) bool { return true })
}

// namesIn returns the creators or files that the row's other cells have a value for.
// If it has no whole cell for them, they are known only as long as they are as they were exported.
func (r *exportedReader) namesIn(column string) (names []string, known bool) {
	cell, present := r.row.Cell(column), r.present.Cell(column)
	switch {
	case cell == nil:
		return r.present.Values(column), r.memory.of(column).shown == model.CellHash(present)
	case cells.Key(cell.Text) == cells.Key(present) || cells.IsSpoiled(cell.Text, present):
		return r.present.Values(column), true
	}
	return slices.DeleteFunc(cells.Split(cell.Text), func(name string) bool { return name == "" }), true
}

// takeNotes adds private notes. No sheet shows those, so none takes one away.
func (r *exportedReader) takeNotes() {
	column, _ := metadata.OwnColumnNamed(string(metadata.FieldNote))
	cell := r.row.Cell(column.Name)
	if cell == nil || r.memory.of(column.Name).said == model.CellHash(cell.Text) {
		return
	}
	wanted := r.basis.Description()
	for _, note := range cells.Split(cell.Text) {
		if note == "" {
			continue
		}
		if err := column.Add(&wanted, note); err != nil {
			r.findings.Warnf("sheet-bad-value", 0, "the note %s is not taken: %v", quote(note), err)
		}
	}
	r.takeField(column.Field, &wanted)
	r.memory.note(column.Name, model.CellHash(cell.Text))
}
