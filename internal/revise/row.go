package revise

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"reflect"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// maxSheets is how many sheets a work remembers.
const maxSheets = 32

// rowReader takes one row. A cell counts only if it differs from what its sheet last said.
type rowReader struct {
	*revision
	row    *model.Row
	memory model.SheetMemory // of this sheet, as it will be after the row
}

func (r *revision) takeRow(row *model.Row) {
	reader := rowReader{revision: r, row: row, memory: model.SheetMemory{Name: fold.Name(row.Sheet)}}
	isThis := func(sheet model.SheetMemory) bool { return sheet.Name == reader.memory.Name }
	if i := slices.IndexFunc(r.basis.Sheets, isThis); i >= 0 {
		reader.memory.Cells = slices.Clone(r.basis.Sheets[i].Cells)
	}
	reader.takeFields()
	if row.Identifier != "" && uuidIn(row.Identifier) != r.before.UUID && (!r.basis.Statement.Documented || model.IsMinted(r.basis.Statement.Identifier, r.before.UUID)) {
		r.takeIdentifier(row.Identifier)
	}
	if row.Sets != nil {
		reader.takeSets(*row.Sets)
	}
	if row.Files != nil {
		reader.takeFiles(*row.Files)
	}
	reader.takeAccess()
	if i := slices.IndexFunc(r.basis.Sheets, isThis); i < 0 || !reflect.DeepEqual(r.basis.Sheets[i], reader.memory) {
		r.basis.Sheets = append([]model.SheetMemory{reader.memory}, withRoomForOne(slices.DeleteFunc(r.basis.Sheets, isThis))...)
	}
	r.restated = r.restated || !r.basis.Statement.Documented
}

// withRoomForOne forgets the oldest sheet if it has to. One that spoke of access goes last, because forgetting it could reopen a file.
func withRoomForOne(sheets []model.SheetMemory) []model.SheetMemory {
	if len(sheets) < maxSheets {
		return sheets
	}
	for i, sheet := range slices.Backward(sheets) {
		if !slices.ContainsFunc(sheet.Cells, func(c model.Cell) bool { return c.Column == model.FieldAccess || c.Column == model.FieldEmbargo }) {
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

// noteKept says that a cell was not taken, because something else was set after the sheet last said it.
// That is no news from the same sheet, but another sheet may have meant it as a correction.
func (r *rowReader) noteKept(own bool, what, cell, kept, remedy string) {
	report := r.findings.Warnf
	if own {
		report = r.findings.Infof
	}
	report("edit-outlasts", 0, "the sheet gives %s as %s, as it did before %s was set, and that stays; to change it: sheaf edit %s %s", what, quote(cell), quote(kept), r.before.UUID, remedy)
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

func (r *rowReader) takeFields() {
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
		if len(patch.Columns) > 0 && patch.Guesses(field, &current) {
			r.findings.Warnf("sheet-language", 0, "the %s %s states no language, and was taken to be in that of its column and replaced; to keep both, give the sheet a column for each", field, quote(field.Show(&current)))
		}
		r.takeWord(field, &wanted)
	}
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

// impliedEarlier reports whether this sheet, or one that it may be a copy of, gave a field in a column that it still has.
func (r *rowReader) impliedEarlier(field metadata.Field) bool {
	sheets := r.before.Basis.Sheets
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

func (r *rowReader) takeSets(sets []model.Set) {
	cell := model.Cell{Column: model.FieldSets}
	for _, set := range sets {
		cell.Values = append(cell.Values, set.Spec)
	}
	last, own, _ := r.recall(cell)
	for _, spec := range cell.Values {
		if !slices.Contains(last.Values, spec) {
			r.chooseSet(spec, false)
			r.stateDeposited(model.Set{Spec: spec})
		} else if !slices.Contains(SetsOf(r.basis), spec) && !model.IsAutomatic(spec) {
			r.noteKept(own, "the set", spec, "--unset "+spec, "--set "+spec)
		}
	}
	for _, spec := range last.Values {
		if !slices.Contains(cell.Values, spec) {
			r.basis.Edits.Sets = slices.DeleteFunc(r.basis.Edits.Sets, func(e model.SetEdit) bool { return e.Spec == spec && !e.Out })
			if r.before.Source == "" {
				r.basis.Statement.Sets = slices.DeleteFunc(r.basis.Statement.Sets, func(stated string) bool { return stated == spec })
			}
		}
	}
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

// takeFiles takes the first list that a sheet gives as the whole list. After that it goes file by file,
// so that replacing one PDF does not undo what the operator has added or removed since.
func (r *rowReader) takeFiles(files []model.File) {
	files = slices.Clone(files)
	distinguishPaths(files)
	cell := FilesCell(files)
	last, own, known := r.recall(cell)
	lastRefs, lastKeys := refsIn(last)
	_, keys := refsIn(cell)
	served := indexFiles(r.basis.Files())
	if known && slices.Equal(last.Values, cell.Values) {
		for _, f := range files {
			if shown := served.byKey[f.Key()]; shown == nil || f.URL == "" && shown.SHA256 != f.SHA256 {
				r.noteKept(own, "the file "+f.Key(), describeContent(&f), cmp.Or(describeContent(shown), "its removal"), "--add-file "+quote(f.Key()))
			}
		}
		return
	}
	if len(files) == 0 && len(last.Values) == 0 {
		return
	}
	var list []model.File
	for i, f := range r.withKnownFacts(files) {
		shown := served.byKey[f.Key()]
		switch isNews := !lastRefs[model.FileRef{Key: cell.Values[2*i], SHA256: cell.Values[2*i+1]}]; {
		case isNews:
			list = append(list, f)
		case shown != nil:
			list = append(list, *shown)
		}
	}
	for _, f := range r.basis.Files() {
		if !keys[f.Key()] && !keys[f.Path] && !lastKeys[f.Key()] && len(last.Values) > 0 {
			list = append(list, *f)
		}
	}
	r.asked = true
	r.replaceFiles(list)
}

// takeAccess takes the cells for access and embargo as decisions about all files. An empty one opens nothing.
func (r *rowReader) takeAccess() {
	var decision didl.Terms
	if access := r.row.Access; access != nil && r.isNewDecision(model.FieldAccess, *access) {
		decision = *access
	}
	if embargo := r.row.Embargo; embargo != nil && r.isNewDecision(model.FieldEmbargo, didl.Terms{Until: *embargo}) {
		decision.Until = *embargo
	}
	if decision != (didl.Terms{}) {
		r.asked = true
		r.followFiles()
		r.decideForAll(decision)
	}
}

func (r *rowReader) isNewDecision(column string, said didl.Terms) bool {
	cell := model.Cell{Column: column}
	if said != (didl.Terms{}) {
		cell.Values = []string{DescribeTerms(said)}
	}
	last, own, known := r.recall(cell)
	var opens, closes *model.File
	for _, f := range r.before.Basis.Files() {
		if isMoreOpen(overrule(f.Terms, said), f.Terms, r.Now) {
			opens = f
		} else if isMoreOpen(f.Terms, overrule(f.Terms, said), r.Now) {
			closes = f
		}
	}
	switch unchanged := known && (slices.Equal(last.Values, cell.Values) || last.Unknown); {
	case len(cell.Values) == 0:
		if len(last.Values) > 0 && slices.ContainsFunc(r.before.Basis.Files(), func(f *model.File) bool { return isMoreOpen(didl.Terms{Level: didl.Open}, f.Terms, r.Now) }) {
			r.findings.Warnf("access-kept", 0, "the %s cell is empty now, which opens nothing; to open the files, write open, or a date that has passed", column)
		}
		return false
	case !unchanged, !own && opens == nil && closes != nil: // Another sheet may be a copy, but one that closes is always heard.
		return true
	case opens != nil || closes != nil:
		f := cmp.Or(opens, closes)
		r.noteKept(own, "access to "+nameOf(f), cell.Values[0], DescribeTerms(f.Terms), "--file "+quote(f.Key())+" --"+column+" VALUE")
	}
	return false
}
