package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/model"
)

// takeFileCells takes the cells that have a value for each of the row's files. Each value counts on its own, like a cell.
func (r *rowReader) takeFileCells() {
	if len(r.row.EachFile) == 0 {
		return
	}
	named := slices.Clone(*r.row.Files)
	distinguishPaths(named)
	served := indexFiles(r.basis.Files())
	files := make([]*model.File, len(named))
	for i := range named {
		files[i] = served.byKey[named[i].Key()]
	}
	r.followFiles()
	for _, given := range r.row.EachFile {
		cell := model.Cell{Column: given.Column}
		for i := range named {
			if given.Terms != nil {
				cell.Values = append(cell.Values, named[i].Key(), DescribeTerms(given.Terms[i]))
			} else {
				cell.Values = append(cell.Values, named[i].Key(), given.Values[i])
			}
		}
		if given.Terms != nil {
			r.takeTermsOfEach(cell, files, given.Terms)
			continue
		}
		last, _, _ := r.recall(cell)
		said := pairsIn(last)
		r.setFacts(given.Column, files, given.Values, func(i int) bool { return said[named[i].Key()] != given.Values[i] })
	}
}

// takeTermsOfEach takes a cell for access or embargo. files has nil for one that the work no longer has.
func (r *rowReader) takeTermsOfEach(cell model.Cell, files []*model.File, terms []didl.Terms) {
	last, own, known := r.recall(cell)
	said, before := pairsIn(last), indexFiles(r.before.Basis.Files())
	// If only the list of files was changed, a value may now stand at a file that it was never meant for.
	isUnedited := known && len(last.Values) == len(cell.Values)
	for i := 1; i < len(cell.Values) && isUnedited; i += 2 {
		isUnedited = last.Values[i] == cell.Values[i]
	}
	decisions := make([]didl.Terms, len(files))
	for i, f := range files {
		if f == nil {
			continue
		}
		was, now := said[f.Key()], cell.Values[2*i+1]
		if len(last.Values) == 1 && before.byKey[f.Key()] != nil { // The cell had one value for all files.
			was = last.Values[0]
		}
		had := strictestOf(r.before.Basis.Files())
		if old := before.byKey[f.Key()]; old != nil {
			had = old.Terms
		}
		opens, closes := isMoreOpen(overrule(had, terms[i]), had, r.Now), isMoreOpen(had, overrule(had, terms[i]), r.Now)
		switch {
		case now == "" && was != "" && withholds(had, r.Now):
			r.findings.Warnf("access-kept", 0, "the %s of %s is empty now, which opens nothing; to open it, write open, or a date that has passed", cell.Column, nameOf(f))
		case was != now && isUnedited && opens:
			r.findings.Warnf("access-kept", 0, "%s stays %s, because the list of files has changed and the %s cell has not; to open it: sheaf edit %s --file %s --%s VALUE",
				nameOf(f), DescribeTerms(had), cell.Column, r.before.UUID, quote(f.Key()), cell.Column)
		case was != now && !last.Unknown, !own && closes && !opens:
			decisions[i] = terms[i]
		case opens || closes:
			r.noteKept(own, "access to "+nameOf(f), now, DescribeTerms(had), "--file "+quote(f.Key())+" --"+cell.Column+" VALUE")
		}
	}
	r.decideForEach(files, decisions)
}

// decideForEach applies a decision to each of some files. An empty one says nothing.
func (r *revision) decideForEach(files []*model.File, decisions []didl.Terms) {
	var decided []*model.File
	byKey := map[string]didl.Terms{}
	for i, f := range files {
		if f != nil && decisions[i] != (didl.Terms{}) {
			decided, byKey[f.Key()], r.asked = append(decided, f), decisions[i], true
		}
	}
	covered := map[*model.FileEdit]bool{}
	for _, edit := range r.editsOf(decided) {
		covered[edit] = true
		r.changeEdit(edit, func() {
			if byKey[edit.Key].Doubt == didl.UnknownEnd { // An earlier date is not that of this embargo.
				edit.Terms.Until = time.Time{}
			}
			edit.Terms = overrule(edit.Terms, byKey[edit.Key])
		})
	}
	for i := range r.basis.Edits.Files { // The source's file of that name may be served again one day.
		if edit := &r.basis.Edits.Files[i]; !covered[edit] {
			r.closeEdit(edit, byKey[edit.Key])
		}
	}
}

var factInColumn = map[string]string{model.ColumnFileVersion: "version", model.ColumnFileLicence: "licence", model.ColumnFileDescription: "description"}

// setFacts gives each file for which isNew holds its value in the column for a version, a licence or a description.
func (r *revision) setFacts(column string, files []*model.File, values []string, isNew func(i int) bool) {
	var changed []*model.File
	var texts []string
	for i, f := range files {
		if f != nil && isNew(i) {
			changed, texts, r.asked = append(changed, f), append(texts, values[i]), true
		}
	}
	for i, edit := range r.editsOf(changed) {
		facts := factsOf(edit)
		fact := facts[slices.IndexFunc(facts, func(fact fileFact) bool { return fact.name == factInColumn[column] })]
		r.changeEdit(edit, func() {
			if *fact.edited = &texts[i]; *fact.of(changed[i]) == texts[i] {
				*fact.edited = nil
			}
		})
	}
}

// takeNotBefore keeps the files closed until the day on which the row's source would show them. It ends no embargo early.
func (r *rowReader) takeNotBefore() {
	day := r.row.NotBefore
	if !day.After(r.Now) {
		return
	}
	cell := model.Cell{Column: "not before", Values: []string{dates.Short(day)}}
	if last, own, _ := r.recall(cell); own && slices.Equal(last.Values, cell.Values) {
		return
	}
	r.findings.Infof("available-later", 0, "the work is available from %s, so its files are closed until then", dates.Short(day))
	r.followFiles()
	files, all := r.basis.Files(), &r.basis.Edits.Access
	if all.Terms.Until.Before(day) {
		all.Terms.Until, all.Stamp, r.asked = day, r.stamp(), true
	}
	for i, edit := range r.editsOf(files) {
		if !edit.Terms.Until.IsZero() && edit.Terms.Until.Before(day) && files[i].Terms.Until.Before(day) {
			r.changeEdit(edit, func() { edit.Terms.Until = day })
		}
	}
}
