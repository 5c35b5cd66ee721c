package revise

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/cells"
	"sheaf/internal/model"
)

func (r *exportedReader) takeFileColumns() {
	r.keepClosed()
	r.edit(model.ColumnFile, r.editFileList)
	names, known := r.namesIn(model.ColumnFile)
	if !known {
		names = nil
	}
	files := r.filesNamed(names)
	for _, column := range []string{model.ColumnFileVersion, model.ColumnFileLicence, model.ColumnFileDescription} {
		r.edit(column, func(values []string) error {
			values, fits := forEach(values, len(files))
			if !fits || len(files) == 0 {
				return errors.New("it needs one value, or one for each file")
			}
			if i := slices.Index(files, nil); i >= 0 {
				return fmt.Errorf("the work no longer has the file %s; export a new sheet", quote(names[i]))
			}
			shown := r.shownFiles()
			r.setFacts(column, files, values, func(i int) bool { return cells.Key(shown[files[i]].In(column)) != cells.Key(values[i]) })
			return nil
		})
	}
	r.takeTerms(files)
}

// forEach returns a value for each of some files, from a cell that has that, or one for all, or none.
func forEach[T comparable](values []T, count int) (each []T, fits bool) {
	if len(values) <= 1 {
		return slices.Repeat([]T{cmp.Or(values...)}, count), true
	}
	return values, len(values) == count
}

// shownFiles returns each served file with what the operator has set for it.
func (r *exportedReader) shownFiles() map[*model.File]*model.File {
	shown, edited := map[*model.File]*model.File{}, EditedFiles(r.basis)
	for i, f := range r.basis.Files() {
		shown[f] = &edited[i]
	}
	return shown
}

// filesNamed returns the served file that each name means, or nil.
func (r *exportedReader) filesNamed(names []string) []*model.File {
	byName, shown := map[string][]*model.File{}, r.shownFiles()
	for _, f := range r.basis.Files() {
		// A sheet from before a moved file was stored has its link.
		for _, name := range slices.Compact([]string{cells.Key(shown[f].In(model.ColumnFile)), cells.Key(shown[f].Key())}) {
			byName[name] = append(byName[name], f)
		}
	}
	files := make([]*model.File, len(names))
	for i, name := range names {
		if brought, isBrought := r.row.Files[name]; isBrought && byName[cells.Key(name)] == nil {
			name = brought.Key()
		}
		if same := byName[cells.Key(name)]; len(same) > 0 {
			files[i], byName[cells.Key(name)] = same[0], same[1:]
		}
	}
	return files
}

// editFileList removes, orders and adds files. A name that the work has stands for the stored file, whatever lies beside the sheet.
func (r *exportedReader) editFileList(names []string) error {
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" })
	var list []model.File
	for i, f := range r.filesNamed(names) {
		switch brought, isBrought := r.row.Files[names[i]]; {
		case f != nil:
			list = append(list, *f)
		case slices.ContainsFunc(names[:i], func(name string) bool { return cells.Key(name) == cells.Key(names[i]) }):
			return fmt.Errorf("it has %s twice", quote(names[i]))
		case isBrought:
			list = append(list, r.withKnownFacts([]model.File{brought})...)
		default:
			return fmt.Errorf("the work has no file %s, and none lies beside the sheet", quote(names[i]))
		}
	}
	r.asked = true
	r.arrangeFiles(list)
	return nil
}

// keepClosed keeps an edit of the rights from opening a file, because the row has its own cells for that.
func (r *exportedReader) keepClosed() {
	was, now := rightsOf(&r.present.Description), rightsOf(new(r.basis.Description()))
	if was == now {
		return
	}
	files := slices.DeleteFunc(r.basis.Files(), func(f *model.File) bool { return !withholds(f.Terms, r.Now) })
	isAccessEdited := slices.ContainsFunc(r.row.Cells, func(c model.ExportedCell) bool { return c.Terms != nil && !r.row.Seal.Showed(c.Column, c.Text) })
	for i, edit := range r.editsOf(files) {
		r.changeEdit(edit, func() { edit.Inherited = stricter(edit.Inherited, closingPart(files[i].Terms, r.Now)) })
		if i < maxNamed && !isAccessEdited && isMoreOpen(now, files[i].Terms, r.Now) {
			r.findings.Warnf("access-kept", 0, "%s stays %s, because only the access and embargo cells open a file", nameOf(files[i]), DescribeTerms(files[i].Terms))
		}
	}
}

// takeTerms takes the cells for access and embargo. One that is not plainly a new word is heard only as far as it closes.
func (r *exportedReader) takeTerms(named []*model.File) {
	files := r.basis.Files()
	if len(files) == 0 { // The decision is kept for the files that the work may get.
		named = []*model.File{{}}
		files = named
	}
	levels, ends := r.termsIn(model.ColumnAccess, named, files), r.termsIn(model.ColumnEmbargo, named, files)
	decisions := make([]didl.Terms, len(files))
	for i, f := range files {
		level, end := levels[f], ends[f]
		decisions[i] = didl.Terms{Level: level.Level, Until: end.Until, Doubt: cmp.Or(level.Doubt, end.Doubt)}
		if until := cmp.Or(end.Until, f.Terms.Until); level.Doubt == didl.UnknownEnd && (until.After(r.Now) || !end.Until.IsZero()) {
			decisions[i].Until, decisions[i].Doubt = until, ""
		} else if level.Doubt == didl.UnknownEnd && i < maxNamed {
			r.findings.Warnf("embargo-without-date", 0, "the embargo has no end, so %s is closed; give it in the embargo column", cmp.Or(f.Key(), "each file"))
		}
	}
	if len(slices.Compact(slices.Clone(decisions))) > 1 {
		r.decideForEach(files, decisions)
	} else if decisions[0] != (didl.Terms{}) {
		r.asked = true
		r.decideForAll(decisions[0])
	}
}

// termsIn returns what is new in the cell for access or embargo, for those files that it changes.
func (r *exportedReader) termsIn(column string, named, all []*model.File) map[*model.File]didl.Terms {
	cell, standing := r.judge(column)
	if standing == noNews {
		return nil
	}
	given, fits := forEach(cell.Terms, len(named))
	if !fits || len(named) == 0 {
		var strictest didl.Terms
		for _, terms := range cell.Terms {
			strictest = stricter(strictest, terms)
		}
		r.findings.Warnf("sheet-conflict", 0, "the %s cell needs one value, or one for each file, so it can only close them all", column)
		named, given = all, slices.Repeat([]didl.Terms{strictest}, len(all))
	}
	// One value that closes is a decision about the whole work, and so also about later files.
	inSheet, closesWork := len(named), len(cell.Terms) == 1 && cell.Terms[0].Doubt == "" && closingPart(cell.Terms[0], r.Now) != silence
	named, given = r.withUnnamed(column, named, given, all)
	news, isKept := map[*model.File]didl.Terms{}, false
	for i, f := range named {
		if f == nil {
			continue
		}
		isAsItIs := (&model.File{Terms: given[i]}).In(column) == f.In(column) && (given[i].Doubt == "" || column == model.ColumnAccess)
		if isAsItIs && !closesWork {
			continue
		}
		had := cmp.Or(f.Terms, strictestOf(r.before.Basis.Files())) // A file that the row adds has no terms yet.
		opens := isMoreOpen(overrule(had, given[i]), had, r.Now) || column == model.ColumnEmbargo && given[i].Doubt == "" && given[i].Until.Before(had.Until)
		switch {
		case given[i] == didl.Terms{}:
			isKept = isKept || withholds(had, r.Now)
		case opens && i >= inSheet:
		case opens && (standing != edited || !fits):
			isKept = true
		default:
			news[f] = given[i]
		}
	}
	switch {
	case isKept && standing == stale:
		r.warnOfStale(cell)
	case isKept && fits:
		r.findings.Warnf("access-kept", 0, "an empty place in the %s cell opens nothing; to open a file, write open, or a date that has passed", column)
	case standing == stale && len(news) > 0:
		r.findings.Warnf("edit-outlasts", 0, "since the sheet was exported the %s has become %s here; the sheet's %s is stricter, and is taken", column, quote(r.present.Cell(column)), quote(cell.Text))
	}
	if standing != stale && fits {
		r.memory.note(column, model.CellHash(cell.Text))
	}
	return news
}

// withUnnamed adds the files that have come since the sheet was exported. Such a file may have replaced one that
// the sheet names, so it gets the strictest value of those that have gone, or the cell's only value.
func (r *exportedReader) withUnnamed(column string, named []*model.File, given []didl.Terms, all []*model.File) ([]*model.File, []didl.Terms) {
	var strictest didl.Terms
	isNamed, isOneValue := map[*model.File]bool{}, len(slices.Compact(slices.Clone(given))) == 1
	for i, f := range named {
		isNamed[f] = true
		if f == nil || isOneValue {
			strictest = stricter(strictest, given[i])
		}
	}
	if isNamed[nil] {
		r.findings.Warnf("sheet-conflict", 0, "the work no longer has every file that the row names, so the %s cell can only close those that have come since; to open one, export a new sheet", column)
	}
	named, given = slices.Clip(named), slices.Clip(given)
	for _, f := range all {
		if !isNamed[f] && closingPart(strictest, r.Now) != silence {
			named, given = append(named, f), append(given, strictest)
		}
	}
	return named, given
}
