package revise

import (
	"crypto/sha256"
	"encoding/base64"
	"reflect"
	"slices"
	"strings"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// maxSheets is how many sheets a work remembers.
const maxSheets = 32

func (r *revision) memoryOf(name string) []model.Cell {
	if i := slices.IndexFunc(r.basis.Sheets, func(sheet model.SheetMemory) bool { return sheet.Name == name }); i >= 0 {
		return r.basis.Sheets[i].Cells
	}
	return nil
}

// remember makes a sheet the latest, unless it has said nothing new.
func (r *revision) remember(memory model.SheetMemory) {
	isThis := func(sheet model.SheetMemory) bool { return sheet.Name == memory.Name }
	if i := slices.IndexFunc(r.basis.Sheets, isThis); i < 0 || !reflect.DeepEqual(r.basis.Sheets[i], memory) {
		r.basis.Sheets = append([]model.SheetMemory{memory}, withRoomForOne(slices.DeleteFunc(r.basis.Sheets, isThis))...)
	}
}

func isOfAccess(c model.Cell) bool {
	column := strings.TrimPrefix(c.Column, model.ExportedPrefix)
	return column == model.FieldAccess || column == model.FieldEmbargo
}

// withRoomForOne forgets the oldest sheet if it has to. One that spoke of access goes last, because forgetting it could reopen a file.
func withRoomForOne(sheets []model.SheetMemory) []model.SheetMemory {
	if len(sheets) < maxSheets {
		return sheets
	}
	for i, sheet := range slices.Backward(sheets) {
		if !slices.ContainsFunc(sheet.Cells, isOfAccess) {
			return slices.Delete(sheets, i, i+1)
		}
	}
	return sheets[:maxSheets-1]
}

// recall notes what the sheet says in a column, and returns what it said last. If it never had that column,
// it may be a copy of another sheet under a new name, so the last sheet that had it is asked instead.
func (r *rowReader) recall(cell model.Cell) (last model.Cell, own, known bool) {
	isColumn := func(c model.Cell) bool { return c.Column == cell.Column }
	if i := slices.IndexFunc(r.memory.Cells, isColumn); i >= 0 {
		last, r.memory.Cells[i] = r.memory.Cells[i], cell
		return last, true, true
	}
	r.memory.Cells = append(r.memory.Cells, cell)
	for _, sheet := range r.before.Basis.Sheets {
		if i := slices.IndexFunc(sheet.Cells, isColumn); i >= 0 {
			return sheet.Cells[i], false, true
		}
	}
	return model.Cell{}, false, false
}

// givenBySheet reports whether what d has in a field is what some sheet last said.
func (r *rowReader) givenBySheet(field metadata.Field, d *metadata.Description) bool {
	present := FieldCell(field, d)
	return len(present.Values) > 0 && slices.ContainsFunc(r.before.Basis.Sheets, func(sheet model.SheetMemory) bool {
		return slices.ContainsFunc(sheet.Cells, func(c model.Cell) bool {
			return c.Column == present.Column && len(c.Values) > 0 && c.Values[0] == present.Values[0]
		})
	})
}

// FieldCell returns what is remembered of a cell: a hash of its texts, and one that also covers their details.
func FieldCell(field metadata.Field, d *metadata.Description) model.Cell {
	cell := model.Cell{Column: string(field)}
	var texts []string
	for _, entry := range field.Entries(d) {
		texts = append(texts, entry.Text)
	}
	switch {
	case field == metadata.FieldIdentifier:
		cell.Values = texts
	case len(texts) > 0:
		cell.Values = []string{exactHash(strings.Join(texts, "\x00")), exactHash(field.Show(d))}
	}
	return cell
}

func exactHash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:6])
}

// impliedEarlier reports whether this sheet, or one that it may be a copy of, gave a field in a column that it still has.
func (r *rowReader) impliedEarlier(field metadata.Field) bool {
	sheets := slices.DeleteFunc(slices.Clone(r.before.Basis.Sheets), func(sheet model.SheetMemory) bool { return !sheet.IsPlain() })
	if len(sheets) == 0 {
		return false
	}
	i := slices.IndexFunc(sheets, func(sheet model.SheetMemory) bool { return sheet.Name == r.memory.Name })
	cells, patch := sheets[max(0, i)].Cells, &r.row.Description
	isGone := func(c model.Cell) bool {
		if _, isField := metadata.FieldNamed(c.Column); isField {
			return i < 0 && len(c.Values) > 0 && !slices.Contains(patch.Fields, metadata.Field(c.Column))
		}
		if c.Column == model.FieldFiles {
			return i < 0 && len(c.Values) > 0 && r.row.Files == nil
		}
		return strings.HasSuffix(c.Column, "]") && !slices.ContainsFunc(patch.Columns, func(column metadata.Column) bool { return column.Name() == c.Column })
	}
	return !slices.ContainsFunc(cells, isGone) && slices.ContainsFunc(cells, func(c model.Cell) bool { return c.Column == string(field) && c.Implied && len(c.Values) > 0 })
}

// FilesCell returns what is remembered of a cell that names files: the key and the content of each.
func FilesCell(files []model.File) model.Cell {
	cell := model.Cell{Column: model.FieldFiles}
	for _, f := range files {
		if f.URL != "" {
			f.SHA256 = "" // A copy is nothing that the sheet said.
		}
		cell.Values = append(cell.Values, f.Key(), f.SHA256)
	}
	return cell
}

func refsIn(cell model.Cell) (refs map[model.FileRef]bool, keys map[string]bool) {
	refs, keys = map[model.FileRef]bool{}, map[string]bool{}
	for pair := range slices.Chunk(cell.Values, 2) {
		refs[model.FileRef{Key: pair[0], SHA256: pair[len(pair)-1]}], keys[pair[0]] = true, true
	}
	return refs, keys
}
