package revise

import (
	"maps"
	"reflect"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/model"
)

// followFiles moves each edit to the file that has taken the place of its own. A renamed file
// keeps all of it. Other content under the same name was not there when the operator decided,
// and keeps only what closes.
func (r *revision) followFiles() {
	edits := r.basis.Edits.Files
	if len(edits)+len(r.basis.Edits.Removed) == 0 {
		return
	}
	served, all, taken := indexFiles(r.basis.Files()), indexFiles(r.basis.AllFiles()), indexEdits(edits)
	for _, edit := range edits {
		if served.byRef[edit.FileRef] != nil {
			continue
		}
		for _, f := range []*model.File{served.byContent[edit.SHA256], served.byKey[edit.Key]} {
			if f == nil || taken[f.Ref()] != nil || f.Key() != edit.Key && r.wasServed(f) {
				continue
			}
			moved := edit
			moved.FileRef, moved.LeftAs = f.Ref(), ""
			// A link is the same file before and after it is copied.
			if isSame := f.SHA256 == edit.SHA256 || f.URL != "" && (f.SHA256 == "" || edit.SHA256 == ""); !isSame {
				moved.Terms, moved.Inherited = didl.Terms{}, closingPart(decisionOf(&edit), r.Now)
			}
			taken[f.Ref()] = &moved
			r.basis.Edits.Files = append(r.basis.Edits.Files, moved)
		}
	}
	r.followLinks()
	// An edit whose file has gone for good is dropped. The memory of dropped files keeps what it closed.
	r.basis.Edits.Files = slices.DeleteFunc(r.basis.Edits.Files, func(edit model.FileEdit) bool {
		return all.byRef[edit.FileRef] == nil && (served.byKey[edit.Key] != nil || closingPart(decisionOf(&edit), r.Now) == didl.Terms{})
	})
}

func (r *revision) wasServed(f *model.File) bool {
	return slices.ContainsFunc(r.before.Basis.AllFiles(), func(old *model.File) bool { return old.Ref() == f.Ref() })
}

// decisionOf returns all that was decided for a file, and for earlier content under its name.
func decisionOf(edit *model.FileEdit) didl.Terms { return overrule(edit.Inherited, edit.Terms) }

// closingPart returns a decision as it holds for a later file.
func closingPart(decision didl.Terms, now time.Time) didl.Terms {
	if levelOf(decision) == didl.Open {
		decision.Level = ""
	}
	return withoutEnded(decision, now)
}

// closeEdit makes an earlier edit give way to a decision that did not cover its file, as far as that closes.
func (r *revision) closeEdit(edit *model.FileEdit, decision didl.Terms) {
	closing, earlier := closingPart(decision, r.Now), closingPart(decisionOf(edit), r.Now)
	both := stricter(earlier, closing)
	if levelOf(closing) != "" {
		edit.Terms.Level, edit.Terms.Doubt, edit.Inherited.Level, edit.Inherited.Doubt = "", "", both.Level, both.Doubt
	}
	if !closing.Until.IsZero() {
		edit.Terms.Until, edit.Inherited.Until = time.Time{}, both.Until
	}
}

// editsOf returns the edit of each file, making an empty one where there is none.
func (r *revision) editsOf(files []*model.File) []*model.FileEdit {
	all := &r.basis.Edits.Files
	places := map[model.FileRef]int{}
	for i := range *all {
		places[(*all)[i].FileRef] = i
	}
	for _, f := range files {
		if _, known := places[f.Ref()]; !known {
			places[f.Ref()] = len(*all)
			*all = append(*all, model.FileEdit{FileRef: f.Ref()})
		}
	}
	edits := make([]*model.FileEdit, len(files))
	for i, f := range files {
		edits[i] = &(*all)[places[f.Ref()]]
	}
	return edits
}

// changeEdit stamps an edit if change makes it say something else.
func (r *revision) changeEdit(edit *model.FileEdit, change func()) {
	before := *edit
	change()
	if !reflect.DeepEqual(before, *edit) {
		edit.Stamp = r.stamp()
	}
}

// decideForAll applies a decision about the whole work to the files that are there, and keeps it for later ones.
func (r *revision) decideForAll(decision didl.Terms) {
	if decision == (didl.Terms{}) {
		return
	}
	decide := func(terms, decision didl.Terms) didl.Terms {
		if decision.Doubt == didl.UnknownEnd { // An earlier date is not that of this embargo.
			terms.Until = time.Time{}
		}
		return overrule(terms, decision)
	}
	r.decidedForAll = overrule(r.decidedForAll, decision)
	all := &r.basis.Edits.Access
	if decided := decide(all.Terms, r.decisionFor(&model.File{Terms: stricter(didl.Terms{Level: didl.Open}, all.Terms)}, decision)); decided != all.Terms {
		*all = model.AccessEdit{Terms: decided, Stamp: r.stamp()}
	}
	r.basis.Access.Strictest = overrule(r.basis.Access.Strictest, decision)
	covered, files := map[*model.FileEdit]bool{}, r.basis.Files()
	for i, edit := range r.editsOf(files) {
		covered[edit] = true
		r.changeEdit(edit, func() { edit.Terms = decide(edit.Terms, r.decisionFor(files[i], decision)) })
	}
	// An earlier decision must not open a file that is not served now, if that comes back.
	for i := range r.basis.Edits.Files {
		if edit := &r.basis.Edits.Files[i]; !covered[edit] {
			r.closeEdit(edit, decision)
		}
	}
}

// decisionFor leaves out the ending of an embargo for a stored file that is under none.
func (r *revision) decisionFor(f *model.File, decision didl.Terms) didl.Terms {
	endsToday := !decision.Until.After(r.Now) && r.Now.Sub(decision.Until) < 24*time.Hour
	if endsToday && r.submission.Content == nil && f.Terms.Level != "" && f.Terms.Doubt == "" && !f.Terms.Until.After(r.Now) {
		decision.Until = time.Time{}
	}
	return decision
}

// resetFileEdits drops one thing that was set for some files, or for all.
func (r *revision) resetFileEdits(name string, only []string) {
	all := name == model.FieldAll
	drop := func(terms *didl.Terms) {
		if all || name == model.FieldAccess {
			terms.Level, terms.Doubt = "", ""
		}
		if all || name == model.FieldEmbargo {
			terms.Until = time.Time{}
		}
	}
	edits := r.editsOf(r.selectFiles(only))
	if len(only) == 0 {
		drop(&r.basis.Edits.Access.Terms)
		edits = slices.Collect(maps.Values(indexEdits(r.basis.Edits.Files)))
	}
	for _, edit := range edits {
		drop(&edit.Terms)
		drop(&edit.Inherited)
		for _, fact := range factsOf(edit) {
			if all || name == fact.name {
				*fact.edited = nil
			}
		}
	}
}
