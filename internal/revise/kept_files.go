package revise

import (
	"time"

	"sheaf/didl"
	"sheaf/internal/model"
)

// Going back to a version can keep a file that its source has dropped. The source no longer
// speaks of that file, so whatever else it has closed since is taken to cover it.

// closedSince returns the strictest of the terms that are new in a later basis, for the whole work or for any stated file.
func closedSince(earlier, later *model.Basis, now time.Time) (terms didl.Terms) {
	if later.Access.Rights != earlier.Access.Rights {
		terms = later.Access.Rights
	}
	stated := indexFiles(model.Pointers(earlier.Statement.Files))
	for _, f := range model.Pointers(later.Statement.Files) {
		if old := stated.before(f); old == nil || old.Stated != f.Stated {
			terms = stricter(terms, f.Stated)
		}
	}
	return closingPart(terms, now)
}

// termsOnReturn returns a function for the terms that a file of an earlier basis would have now, had it not left the work.
func (r *revision) termsOnReturn(target *model.Basis) func(*model.File) didl.Terms {
	current := &r.before.Basis
	stated, closed := indexFiles(model.Pointers(current.Statement.Files)), closedSince(target, current, r.Now)
	leftWith := map[model.FileRef]didl.Terms{}
	for _, dropped := range current.Access.Dropped {
		leftWith[dropped.FileRef] = dropped.Terms
	}
	return func(f *model.File) didl.Terms {
		if hidden := stated.byRef[f.Ref()]; hidden != nil {
			return hidden.Terms
		}
		return stricter(didl.Terms{Level: didl.Open}, stricter(closed, leftWith[f.Ref()]))
	}
}

// closeKeptFiles lets what a source has just closed cover the files that it once gave.
func (a *accessRules) closeKeptFiles() {
	if len(a.basis.Edits.Added) == 0 || a.isNew() || a.dated != nil || a.submission.Content == nil {
		return
	}
	closing, listed := closedSince(&a.before.Basis, a.basis, a.Now), indexFiles(model.Pointers(a.basis.Statement.Files))
	for i := range a.basis.Edits.Added {
		f := &a.basis.Edits.Added[i].File
		if cameFromSource := f.Stated != silence || f.URL != "" && f.Path != ""; cameFromSource && listed.byKey[f.Key()] == nil {
			f.Stated = stricter(f.Stated, closing)
		}
	}
}
