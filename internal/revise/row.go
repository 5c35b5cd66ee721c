package revise

import (
	"cmp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/fold"
	"sheaf/internal/model"
)

// rowReader takes one row. A cell counts only if it differs from what its sheet last said.
type rowReader struct {
	*revision
	row    *model.Row
	memory model.SheetMemory // of this sheet, as it will be after the row
}

func (r *revision) takeRow(row *model.Row) {
	r.warnOfOpeningFlags(row)
	if row.Exported != nil {
		r.takeExportedRow(row)
		return
	}
	reader := rowReader{revision: r, row: row, memory: model.SheetMemory{Name: fold.Name(row.Sheet)}}
	reader.memory.Cells = slices.Clone(r.memoryOf(reader.memory.Name))
	if row.Unsealed && !reader.mayTakeUnsealed() {
		return
	}
	r.basis.Statement.Fingerprint = cmp.Or(r.basis.Statement.Fingerprint, row.Key)
	words := reader.takeFields()
	reader.takeDetails(words)
	if row.Identifier != "" && uuidIn(row.Identifier) != r.before.UUID && (!r.basis.Statement.Documented || model.IsMinted(r.basis.Statement.Identifier, r.before.UUID)) {
		r.takeIdentifier(row.Identifier)
	}
	if row.Sets != nil {
		reader.takeSets(*row.Sets)
	}
	if row.Files != nil {
		reader.takeFiles(*row.Files)
	}
	r.basis.CoverFiles(words...)
	reader.takeAccess()
	reader.takeFileCells()
	reader.takeNotBefore()
	r.remember(reader.memory)
	r.restated = r.restated || !r.basis.Statement.Documented
}

// mayTakeUnsealed lets a row of an exported sheet without its seal make a new work, and speak again of a work that it
// has made. For any other work it cannot be told which cells were edited, and an old one could open a file.
func (r *rowReader) mayTakeUnsealed() bool {
	if _, _, known := r.recall(model.Cell{Column: model.ColumnSeal}); known || r.isNew() {
		return true
	}
	r.findings.Errorf("sheet-bad-id", 0, "the row is about the stored work %s and has no %s, so its edited cells cannot be told from old ones; export the work again, or make a sheet with only the identifier and the columns to set", r.before.Served.Identifier, model.ColumnSeal)
	return false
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
		if r.row.Access == nil { // The date ends the sheet's doubt, so the same doubt will be news if it returns.
			doubt := []string{DescribeTerms(didl.Terms{Doubt: didl.UnknownEnd})}
			r.memory.Cells = slices.DeleteFunc(r.memory.Cells, func(c model.Cell) bool { return c.Column == model.FieldAccess && slices.Equal(c.Values, doubt) })
		}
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
		inDoubt := r.row.Access != nil && r.row.Access.Doubt != "" // The cell may not be empty, and has its own warning.
		if len(last.Values) > 0 && !inDoubt && slices.ContainsFunc(r.before.Basis.Files(), func(f *model.File) bool { return withholds(f.Terms, r.Now) }) {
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
