package revise

import (
	"cmp"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/model"
)

// maxDropped bounds how many files that have left a work are remembered one by one.
const maxDropped = 1000

// accessRules gives the files of one revision their terms.
type accessRules struct {
	*revision
	edits   map[model.FileRef]*model.FileEdit
	earlier fileIndex  // the files that the work had, also those that it has dropped
	rights  didl.Terms // of the whole work
	// rightsAreNew is set if the rights have changed with this submission.
	rightsAreNew bool
	strictest    didl.Terms // among the files that the work had
}

// settleAccess says who may read each file. The first that speaks decides: the operator, the file's own
// statement, the work's rights, the level that it had, the strictest among the files that the work had, the default.
func (r *revision) settleAccess() {
	if r.next.State != model.Live && !r.asked && r.submission.Claim.Header == nil {
		return
	}
	d, memory := r.basis.Description(), &r.basis.Access
	a := accessRules{revision: r, edits: indexEdits(r.basis.Edits.Files), strictest: memory.Strictest}
	var readEarlier didl.Terms
	if earlier := r.before.Basis.Description(); r.dated != nil || rightsOf(&earlier).Doubt == didl.ClosedOrEmbargoed {
		readEarlier = memory.Rights
	}
	a.rights = r.readEmbargo(rightsOf(&d), readEarlier, r.basis.Statement.Modified)
	a.rightsAreNew = a.rights != memory.Rights
	memory.Rights = a.rights
	had := r.before.Basis.AllFiles()
	if r.dated != nil { // A bag brings the terms that its files had where it was made.
		had = clones(r.basis.AllFiles())
	}
	for _, f := range r.before.Basis.Files() {
		a.strictest = stricter(a.strictest, f.Terms)
	}
	for _, dropped := range memory.Dropped {
		had = append(had, &model.File{Path: dropped.Key, SHA256: dropped.SHA256, Terms: dropped.Terms})
	}
	a.earlier, a.strictest = indexFiles(had), withoutEnded(a.strictest, r.Now)
	a.takeNewerRights()
	for i, f := range r.basis.AllFiles() {
		f.Terms = a.termsOf(f, i < len(r.basis.Statement.Files) && r.basis.Statement.Documented)
	}
	a.closeArchives()
	a.rememberDropped()
	a.warn()
}

func clones(files []*model.File) []*model.File {
	for i, f := range files {
		files[i] = new(*f)
	}
	return files
}

// takeNewerRights lets a record that closes the whole work, and does not list its files, outrank what their source said earlier.
func (a *accessRules) takeNewerRights() {
	doc, isDocument := a.submission.Content.(*model.Document)
	if !a.rightsAreNew || !isDocument || doc.Scope != model.DescriptionOnly {
		return
	}
	for _, f := range a.basis.AllFiles() {
		if f.Stated != (didl.Terms{}) {
			f.Stated = stricter(f.Stated, withoutEnded(a.rights, a.Now))
		}
	}
}

func (a *accessRules) termsOf(f *model.File, listedByDocument bool) didl.Terms {
	had, known := a.termsItHad(f)
	fallback := had
	if !known {
		fallback = a.strictest
	}
	rights := a.rights
	if rights.Until != had.Until {
		rights = withoutEnded(rights, a.Now)
	}
	// Rights that open speak for the files that they came with, and not for one that the operator brings later.
	if !listedByDocument && !a.rightsAreNew && rights != (didl.Terms{}) {
		rights = stricter(rights, fallback)
	}
	terms := firstToSpeak(f.Stated, rights, fallback, didl.Terms{Level: cmp.Or(a.DefaultAccess, didl.Open)})

	// A decision about all files covers a later one only as far as it closes.
	later := a.basis.Edits.Access.Terms
	if later.Until != had.Until {
		later = withoutEnded(later, a.Now)
	}
	if terms.Doubt == didl.UnknownEnd && !later.Until.IsZero() {
		later.Until = time.Time{} // It cannot be the date that this file's own embargo lacks.
	}
	terms = stricter(terms, later)
	if edit := a.edits[f.Ref()]; edit != nil {
		terms = overrule(terms, edit.Terms)
	}
	return terms
}

// firstToSpeak returns the first level that is stated, with the first embargo that is stated no later.
// Whoever states a level and no embargo says that there is none.
func firstToSpeak(speakers ...didl.Terms) (terms didl.Terms) {
	for _, speaker := range speakers {
		if terms.Until.IsZero() {
			terms.Until, terms.Doubt = speaker.Until, cmp.Or(terms.Doubt, speaker.Doubt)
		} else if speaker.Doubt == didl.UnknownLevel {
			terms.Doubt = speaker.Doubt
		}
		if speaker.Level != "" {
			terms.Level = speaker.Level
			break
		}
	}
	return terms
}

// termsItHad returns the terms of the file that f succeeds. If it has one file's name and another's content, the stricter hold.
func (a *accessRules) termsItHad(f *model.File) (terms didl.Terms, known bool) {
	if same := a.earlier.byRef[f.Ref()]; same != nil {
		return same.Terms, true
	}
	for _, old := range []*model.File{a.earlier.byKey[f.Key()], a.earlier.byPath[f.Path], a.earlier.byContent[f.SHA256]} {
		if old != nil {
			terms, known = stricter(terms, old.Terms), true
		}
	}
	return terms, known
}

// closeArchives keeps a ZIP from being more open than anything in it.
func (a *accessRules) closeArchives() {
	files := a.basis.Statement.Files
	for i := range files {
		if !files[i].Archive {
			continue
		}
		for _, inner := range files {
			if !inner.Archive && isMoreOpen(files[i].Terms, inner.Terms, a.Now) {
				files[i].Terms = stricter(files[i].Terms, inner.Terms)
			}
		}
	}
}

// rememberDropped keeps the terms of each file that leaves the work, so that neither it nor its successor comes back open.
func (a *accessRules) rememberDropped() {
	if a.isNew() {
		return
	}
	memory, served := &a.basis.Access, indexFiles(a.basis.Files())
	memory.Dropped = slices.DeleteFunc(memory.Dropped, func(dropped model.DroppedFile) bool { return served.byRef[dropped.FileRef] != nil })
	for _, f := range a.before.Basis.Files() {
		if served.byRef[f.Ref()] != nil || !isMoreOpen(didl.Terms{Level: didl.Open}, f.Terms, a.Now) {
			continue
		}
		if f.URL == "" || served.byKey[f.URL] == nil {
			memory.Dropped = append(memory.Dropped, model.DroppedFile{FileRef: f.Ref(), Terms: f.Terms})
		}
		if served.before(f) == nil && !a.decidedForAll() {
			memory.Strictest = stricter(memory.Strictest, f.Terms)
		}
	}
	memory.Dropped = memory.Dropped[max(0, len(memory.Dropped)-maxDropped):]
	if len(memory.Dropped) == 0 {
		memory.Dropped = nil
	}
}

func (a *accessRules) decidedForAll() bool {
	return a.basis.Edits.Access != a.before.Basis.Edits.Access
}

// warn names each file that is more open than it was, and each that is closed because the rights are in doubt.
func (a *accessRules) warn() {
	files := a.basis.Files()
	if a.rights.Doubt != "" && slices.ContainsFunc(files, func(f *model.File) bool { return f.Terms.Doubt != "" && f.Stated.Doubt == "" }) {
		if a.rights.Doubt == didl.UnknownLevel {
			a.findings.Warnf("unknown-access", 0, "the rights have an access term that is not understood, so the files are closed; correct it, or give --access")
		} else {
			a.findings.Warnf("embargo-without-date", 0, "the rights speak of an embargo and give no date that Sheaf can act on, so the files are closed; give --embargo DATE, or --access")
		}
	}
	if a.isNew() {
		return
	}
	before, served := indexFiles(a.before.Basis.Files()), indexFiles(files)
	var dropped, strictestBefore, strictestNow didl.Terms
	for _, f := range a.before.Basis.Files() {
		strictestBefore = stricter(strictestBefore, f.Terms)
		if served.before(f) == nil {
			dropped = stricter(dropped, f.Terms)
		}
	}
	opened := 0
	for _, f := range files {
		strictestNow = stricter(strictestNow, f.Terms)
		was, what := dropped, "takes the place of a file that was"
		if old := before.byRef[f.Ref()]; old != nil {
			was, what = old.Terms, "was"
		} else if had, known := (&accessRules{earlier: before}).termsItHad(f); known {
			was, what = had, "was"
		} else if had, known := a.termsItHad(f); known && a.dated == nil {
			was, what = stricter(had, dropped), "was once"
		}
		if isMoreOpen(f.Terms, was, a.Now) {
			if opened++; opened <= maxNamed {
				a.findings.Warnf("access-opened", 0, "%s %s %s, and is now %s", nameOf(f), what, DescribeTerms(was), DescribeTerms(withoutEnded(f.Terms, a.Now)))
			}
		}
	}
	if opened > maxNamed {
		a.findings.Warnf("access-opened", 0, "%d more files are more open than they were", opened-maxNamed)
	}
	// Segments have no terms of their own, and are as open as the strictest file.
	if opened == 0 && len(a.basis.Assets()) > 0 && len(a.before.Basis.Assets()) > 0 && isMoreOpen(strictestNow, strictestBefore, a.Now) {
		a.findings.Warnf("access-opened", 0, "the segments were %s, and are now %s like the files that are left", DescribeTerms(strictestBefore), DescribeTerms(strictestNow))
	}
}
