package revise

import (
	"slices"
	"strings"

	"sheaf/internal/base/cells"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Show returns a work as an exported sheet shows it.
func Show(b *model.Basis) *model.Shown {
	return &model.Shown{
		Identifier: b.Identifier(), Description: b.Description().Public(),
		Sets: slices.DeleteFunc(SetsOf(b), model.IsAutomatic), Files: EditedFiles(b),
	}
}

// exportedReader takes a row of a sheet that Sheaf wrote. Its edited cells are edits, as those of a form are.
type exportedReader struct {
	*revision
	row     *model.ExportedRow
	present *model.Shown // the work before the row
	memory  exportMemory
}

func (r *revision) takeExportedRow(row *model.Row) {
	if r.isNew() || r.before.UUID != row.Exported.Seal.UUID {
		r.findings.Errorf("no-such-work", 0, "the row was exported from the work %s, which this repository does not have; to take it in as a new work, empty its %s cell", row.Exported.Seal.UUID, model.ColumnSeal)
		return
	}
	reader := exportedReader{r, row.Exported, Show(&r.before.Basis), r.exportMemoryOf(row)}
	if reader.isOfAnotherWork() {
		r.findings.Errorf("sheet-bad-id", 0, "the row has the %s of %s, with another identifier and title; for a new work, empty that cell, and if only some columns were sorted, undo that", model.ColumnSeal, r.before.Served.Identifier)
		return
	}
	for _, column := range metadata.OwnColumns {
		reader.takeColumn(column)
	}
	reader.takeNotes()
	reader.takeSets()
	reader.takeFileColumns()
	reader.memory.save(r)
}

// isOfAnotherWork holds for a row that was copied to describe a new work, or that has been parted from its first cell.
func (r *exportedReader) isOfAnotherWork() bool {
	isEdited := func(column metadata.Field) bool {
		cell := r.row.Cell(string(column))
		return cell != nil && !r.row.Seal.Showed(cell.Column, cell.Text)
	}
	if !isEdited(metadata.FieldIdentifier) || !isEdited(metadata.FieldTitle) {
		return false
	}
	var given metadata.Description
	given.Add(metadata.DCIdentifier, cells.Split(r.row.Cell(string(metadata.FieldIdentifier)).Text)...)
	return !given.HasIdentifier(r.present.Identifier)
}

// standing says what a cell's text counts for.
type standing int

const (
	// noNews is a cell that says nothing which has not been heard.
	noNews standing = iota
	// stale is a cell that was edited while the work was changed in that same place.
	stale
	edited
)

// judge says what the cell in a column counts for, and warns if an edit in it cannot be taken.
func (r *exportedReader) judge(column string) (*model.ExportedCell, standing) {
	cell := r.row.Cell(column)
	if cell == nil {
		return nil, noNews
	}
	given, exported, last := model.CellHash(cell.Text), r.row.Seal.HashOf(column), r.memory.of(column)
	if given == exported {
		if last.said != exported {
			r.noteEarlierEdit(cell)
		}
		return cell, noNews
	}
	text := r.present.Cell(column)
	switch present := model.CellHash(text); {
	case given == last.said:
		if present != last.shown {
			r.findings.Infof("edit-outlasts", 0, "the sheet gives the %s as %s, as it did before %s was set, and that stays", column, quote(cell.Text), quote(text))
		}
	case given == present:
		r.memory.note(column, given)
	case cells.IsSpoiled(cell.Text, text):
		r.findings.Warnf("sheet-bad-value", 0, "the %s %s is what a spreadsheet program makes of %s, and is not taken; save the sheet as xlsx, or as CSV in UTF-8", column, quote(cell.Text), quote(text))
	case strings.Contains(cell.Text, cells.CutMark) || strings.HasSuffix(text, cells.CutMark):
		r.findings.Warnf("sheet-bad-value", 0, "the %s is too long for a cell, so an edit there is not taken; use sheaf edit %s", column, r.before.UUID)
	case present != last.shown, r.memory.isSaidByCopy(column, given, present):
		return cell, stale
	default:
		return cell, edited
	}
	return cell, noNews
}

// noteEarlierEdit is for a cell that is as it was exported, although it was edited when the sheet came before.
// It cannot be told whether it was put back or stands in a colleague's copy, so it undoes nothing.
func (r *exportedReader) noteEarlierEdit(cell *model.ExportedCell) {
	if text := r.present.Cell(cell.Column); model.CellHash(text) != model.CellHash(cell.Text) {
		r.findings.Warnf("edit-outlasts", 0, "the %s cell is as it was exported, so the earlier edit %s stays; to undo that, export a new sheet or use sheaf edit %s", cell.Column, quote(text), r.before.UUID)
	}
}

// edit calls take with the values of a cell that has news, and remembers the cell unless that fails.
func (r *exportedReader) edit(column string, take func(values []string) error) {
	switch cell, standing := r.judge(column); standing {
	case noNews:
	case stale:
		r.warnOfStale(cell)
	case edited:
		if err := take(cells.Split(cell.Text)); err != nil {
			r.findings.Warnf("sheet-bad-value", 0, "the %s %s is not taken: %v", column, quote(cell.Text), err)
			return
		}
		r.memory.note(column, model.CellHash(cell.Text))
	}
}

func (r *exportedReader) warnOfStale(cell *model.ExportedCell) {
	r.findings.Warnf("edit-outlasts", 0, "the sheet changes the %s to %s, but since it was exported that has become %s here, which stays; to change it, export a new sheet or use sheaf edit %s",
		cell.Column, quote(cell.Text), quote(r.present.Cell(cell.Column)), r.before.UUID)
}

func (r *exportedReader) takeSets() {
	r.edit(model.ColumnSet, func(values []string) error {
		var specs []string
		for _, name := range values {
			if spec := model.SetOf(name).Spec; name != "" {
				specs = append(specs, spec)
			}
		}
		for _, spec := range slices.Concat(specs, r.present.Sets) {
			if isIn := slices.Contains(specs, spec); isIn != slices.Contains(r.present.Sets, spec) {
				r.chooseSet(spec, !isIn)
				r.asked = true
			}
		}
		return nil
	})
}
