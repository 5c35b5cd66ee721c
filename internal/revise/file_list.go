package revise

import (
	"cmp"
	"path"
	"slices"
	"strconv"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/fold"
	"sheaf/internal/model"
)

// editFiles changes the list of files, and then what holds for some of them.
func (r *revision) editFiles(q *model.Request) {
	if len(q.Files)+len(q.Add)+len(q.Remove) > 0 {
		removed := r.selectFiles(q.Remove)
		list := values(slices.DeleteFunc(r.basis.Files(), func(f *model.File) bool { return slices.Contains(removed, f) }))
		if len(q.Files) > 0 {
			deposited := r.withKnownFacts(q.Files)
			if !r.basis.Statement.Documented { // They are all the statement now, also one that was added before.
				r.basis.Edits.Added = nil
			}
			r.replaceFiles(deposited)
		} else {
			r.arrangeFiles(putFiles(list, r.withKnownFacts(q.Add)))
		}
	}
	only := slices.Clone(q.Only)
	for i := 0; len(q.Only) == 0 && i < len(q.Add); i++ {
		only = append(only, q.Add[i].Key())
	}
	decision := didl.Terms{Level: q.Access, Until: q.Embargo}
	if len(only) == 0 {
		r.decideForAll(decision)
		return
	}
	files := r.selectFiles(only)
	for i, edit := range r.editsOf(files) {
		r.changeEdit(edit, func() {
			edit.Terms = overrule(edit.Terms, r.decisionFor(files[i], decision))
			edit.Licence, edit.Version = cmp.Or(q.FileLicence, edit.Licence), cmp.Or(q.FileVersion, edit.Version)
			edit.Description = cmp.Or(q.FileDescription, edit.Description)
		})
		for j := range r.basis.Edits.Files { // The source's file of that name may be served again one day.
			if other := &r.basis.Edits.Files[j]; other.Key == edit.Key && other != edit {
				r.closeEdit(other, decision)
			}
		}
	}
}

func values(files []*model.File) (list []model.File) {
	for _, f := range files {
		list = append(list, *f)
	}
	return list
}

// selectFiles returns the served files that some names mean: a path, a link, a number in the reading order, or a file name.
func (r *revision) selectFiles(names []string) (selected []*model.File) {
	if len(names) == 0 {
		return nil
	}
	files, shown := r.basis.Files(), EditedFiles(r.basis)
	for _, name := range names {
		var found []*model.File
		for _, means := range []func(f *model.File, number int) bool{
			func(f *model.File, _ int) bool { return f.Path == name || f.URL == name },
			// The number goes before the end of an address, which may be a number too.
			func(_ *model.File, number int) bool { return strconv.Itoa(number) == name },
			func(f *model.File, _ int) bool {
				return fold.Name(f.Name) == fold.Name(name) || fold.Name(path.Base(f.Key())) == fold.Name(name)
			},
		} {
			for i := range files {
				if means(&shown[i], i+1) {
					found = append(found, files[i])
				}
			}
			if len(found) > 0 {
				break
			}
		}
		switch len(found) {
		case 0:
			r.findings.Errorf("no-such-file", 0, "the work has no file %q; it has %s", name, cmp.Or(listSome(namesOf(files)), "none"))
		case 1:
			selected = append(selected, found[0])
		default:
			r.findings.Errorf("no-such-file", 0, "%q could be %s; give its whole path, or its number in the order that sheaf show lists", name, listSome(namesOf(found)))
		}
	}
	return selected
}

func namesOf(files []*model.File) (names []string) {
	for _, f := range files {
		names = append(names, f.Key())
	}
	return names
}

// withKnownFacts returns files that the operator brings, each with what is known of the stored file that has its name.
func (r *revision) withKnownFacts(brought []model.File) []model.File {
	stored := indexFiles(append(r.basis.Files(), r.basis.AllFiles()...))
	files := slices.Clone(brought)
	distinguishPaths(files)
	for i := range files {
		f := &files[i]
		switch old := cmp.Or(stored.byRef[f.Ref()], stored.byKey[f.Key()], stored.byPath[f.Path]); {
		case old == nil:
		case old.SHA256 == f.SHA256 || f.URL != "":
			*f = *old
		default:
			f.Identifier, f.Description, f.Version, f.Licence = old.Identifier, old.Description, old.Version, old.Licence
			if strings.HasSuffix(old.MediaType, "+xml") && strings.HasSuffix(f.MediaType, "/xml") { // Its reader knew more than its first bytes show.
				f.MediaType = old.MediaType
			}
		}
	}
	return files
}

// putFiles returns a list with each file in place of the one that has its name, or else at the end.
func putFiles(list, files []model.File) []model.File {
	places := map[string]int{}
	for i := range list {
		places[list[i].Key()], places[cmp.Or(list[i].Path, list[i].URL)] = i, i
	}
	for _, f := range files {
		if i, taken := places[f.Key()]; taken {
			list[i] = f
		} else {
			list = append(list, f)
		}
	}
	return list
}

// replaceFiles makes list the work's files. If no document describes the work, the operator's list is its statement.
func (r *revision) replaceFiles(list []model.File) {
	s, e := &r.basis.Statement, &r.basis.Edits
	if !s.Documented {
		added := indexFiles(r.basis.AllFiles()[len(s.Files):])
		s.Files = slices.DeleteFunc(slices.Clone(list), func(f model.File) bool { return added.byRef[f.Ref()] != nil })
		e.Removed = nil
		r.restated = true
	}
	r.arrangeFiles(list)
}

// arrangeFiles makes list the work's files, by the fewest edits.
func (r *revision) arrangeFiles(list []model.File) {
	e := &r.basis.Edits
	stated, wanted := indexFiles(model.Pointers(r.basis.Statement.Files)), indexFiles(model.Pointers(list))
	addedAt, removedAt := map[model.FileRef]model.Stamp{}, map[string]model.Stamp{}
	for _, added := range e.Added {
		addedAt[added.File.Ref()] = added.Stamp
	}
	e.Added = nil
	for _, f := range list {
		if _, wasAdded := addedAt[f.Ref()]; wasAdded || stated.byRef[f.Ref()] == nil {
			e.Added = append(e.Added, model.AddedFile{File: f, Stamp: cmp.Or(addedAt[f.Ref()], r.stamp())})
		}
	}
	// A file that was removed and that its source has dropped since stays removed, in case it comes back.
	e.Removed = slices.DeleteFunc(e.Removed, func(removed model.RemovedFile) bool {
		removedAt[removed.Key] = removed.Stamp
		return stated.byKey[removed.Key] != nil || stated.byContent[removed.SHA256] != nil
	})
	for _, f := range r.basis.Statement.Files {
		if wanted.byRef[f.Ref()] == nil {
			e.Removed = append(e.Removed, model.RemovedFile{FileRef: f.Ref(), Stamp: cmp.Or(removedAt[f.Key()], r.stamp())})
		}
	}
	e.Order = nil
	if order := namesOf(model.Pointers(list)); !slices.Equal(order, namesOf(r.basis.Files())) {
		e.Order = order
	}
	r.followFiles()
}

// revertFiles goes back to the files of an earlier basis, with what was set for each.
func (r *revision) revertFiles(target *model.Basis) {
	current := indexFiles(clones(r.basis.Files()))
	r.arrangeFiles(values(target.Files()))
	r.basis.Edits.Assets = nil
	if assets := target.Assets(); !slices.Equal(assets, r.basis.Assets()) {
		r.basis.Edits.Assets = assets
	}
	files, wanted, returning := r.basis.Files(), EditedFiles(target), r.termsOnReturn(target)
	for i, edit := range r.editsOf(files) {
		r.changeEdit(edit, func() {
			for _, fact := range factsOf(edit) {
				if value := *fact.of(&wanted[i]); value == *fact.of(files[i]) {
					*fact.edited = nil
				} else {
					*fact.edited = &value
				}
			}
			then, now := wanted[i].Terms, returning(files[i])
			if old := current.before(files[i]); old != nil {
				now = old.Terms
			}
			if isMoreOpen(now, then, r.Now) {
				edit.Terms = stricter(withoutEnded(then, r.Now), withoutEnded(now, r.Now))
			}
			if isMoreOpen(then, now, r.Now) && r.submission.Request.Access == "" {
				edit.Terms = stricter(edit.Terms, withoutEnded(now, r.Now))
			}
		})
	}
}
