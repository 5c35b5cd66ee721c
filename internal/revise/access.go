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
	rightsEdits  rightsEdits
	strictest    didl.Terms // among the files that the work had
}

// settleAccess says who may read each file. The first that speaks decides: the operator, the file's own
// statement, the work's rights, the level that it had, the strictest among the files that the work had, the default.
func (r *revision) settleAccess() {
	if r.next.State != model.Live && !r.asked && r.submission.Claim.Header == nil && !r.isMove() {
		return
	}
	d, memory := r.basis.Description(), &r.basis.Access
	a := accessRules{revision: r, edits: indexEdits(r.basis.Edits.Files)}
	var readEarlier didl.Terms
	if earlier := r.before.Basis.Description(); r.dated != nil || statedRights(&r.before.Basis, &earlier, r.Now).Doubt == didl.ClosedOrEmbargoed {
		readEarlier = memory.Rights
	}
	a.rights = r.readEmbargo(r.currentRights(&d), readEarlier, r.basis.Statement.Modified)
	// A sheet's new word on the rights is new also if it only takes the place of an edit that said the same.
	isNewInSheet := !r.basis.Statement.Documented && rightsOf(&r.basis.Statement.Description) != rightsOf(&r.before.Basis.Statement.Description)
	a.rightsAreNew, a.rightsEdits = a.rights != memory.Rights || isNewInSheet, r.readRightsEdits(readEarlier)
	// A source that falls silent, as it does in another format, has not ended its restriction for the work's first files.
	if a.rights == silence && r.submission.Claim.Header != nil && len(r.before.Basis.Files()) == 0 {
		memory.Strictest = stricter(memory.Strictest, withheldBy(memory.Rights, r.Now))
	}
	memory.Rights = a.rights
	had := r.before.Basis.AllFiles()
	if r.dated != nil { // A bag brings the terms that its files had where it was made.
		had = clones(r.basis.AllFiles())
	}
	for _, dropped := range memory.Dropped {
		had = append(had, &model.File{Path: dropped.Key, SHA256: dropped.SHA256, Terms: dropped.Terms})
	}
	a.earlier, a.strictest = indexFiles(had), withoutEnded(stricter(memory.Strictest, strictestOf(r.before.Basis.Files())), r.Now)
	a.takeNewerRights()
	stated := r.basis.Statement.Files
	for i := range stated {
		stated[i].Terms = a.decided(&stated[i], a.inherited(&stated[i], r.basis.Statement.Documented))
	}
	a.closeKeptFiles()
	a.settleAdded()
	a.closeArchives()
	a.rememberDropped()
	a.warnOfDoubt()
	a.warnOfPublicXML()
	if !r.isNew() {
		a.warnOfOpened()
		a.warnOfKept()
	}
	if r.isMove() {
		a.warnOfOverruled()
	}
}

// withheldBy returns terms if they keep a file from some readers, and else silence.
func withheldBy(terms didl.Terms, now time.Time) didl.Terms {
	if !withholds(stricter(terms, didl.Terms{Level: didl.Open}), now) {
		return silence
	}
	return terms
}

func clones(files []*model.File) []*model.File {
	for i, f := range files {
		files[i] = new(*f)
	}
	return files
}

// takeNewerRights lets a plain record that closes the whole work outrank what its source said earlier of each file.
func (a *accessRules) takeNewerRights() {
	doc, isDocument := a.submission.Content.(*model.Document)
	if !isDocument || doc.Scope == model.WholeWork || a.isMove() {
		return
	}
	// A richer format may have opened the files since oai_dc last gave the same rights.
	h := a.submission.Claim.Header
	saysSoAgain := a.isHarvestedDublinCore(doc) && !h.Saved && h.Source == a.before.Source && HasChanged(a.before, a.submission)
	// An edit that says the same would hide that the source's word is new.
	isNewAtSource := rightsOf(&a.basis.Statement.Description) != rightsOf(&a.before.Basis.Statement.Description)
	if !a.rightsAreNew && !isNewAtSource && !saysSoAgain {
		return
	}
	listed := indexFiles(model.Pointers(doc.Files)).byKey
	for _, f := range a.basis.AllFiles() {
		isRestated := listed[f.Key()] != nil && listed[f.Key()].Stated != didl.Terms{}
		if f.Stated != (didl.Terms{}) && !isRestated {
			f.Stated = stricter(f.Stated, withoutEnded(a.rights, a.Now))
		}
	}
}

// settleAdded gives terms to the operator's files. What the source says of the file that one replaces holds for it too: all
// of it for the same content, and what closes for other content.
func (a *accessRules) settleAdded() {
	if len(a.basis.Edits.Added) == 0 {
		return
	}
	stated := indexFiles(model.Pointers(a.basis.Statement.Files))
	replacedContent := map[string]string{}
	for _, removed := range a.basis.Edits.Removed {
		replacedContent[removed.Key] = removed.SHA256
	}
	for i := range a.basis.Edits.Added {
		f := &a.basis.Edits.Added[i].File
		terms := a.inherited(f, false)
		namesake := cmp.Or(stated.byKey[f.Key()], stated.byPath[f.Path])
		if namesake != nil && a.basis.Statement.Documented && (namesake.SHA256 == f.SHA256 || f.URL != "" && namesake.URL == f.URL) {
			twin := *f
			twin.Stated = namesake.Stated
			terms, namesake = a.inherited(&twin, true), nil
		}
		// The source may have the same content, or the file that this one replaced, under another name.
		for _, related := range []*model.File{namesake, stated.byContent[f.SHA256], stated.byContent[replacedContent[f.Key()]]} {
			if related != nil && (related == namesake || related.Key() != f.Key()) {
				terms = stricter(terms, withoutEnded(related.Stated, a.Now))
			}
		}
		f.Terms = a.decided(f, terms)
	}
}

// inherited returns a file's terms as they are if the operator says nothing.
func (a *accessRules) inherited(f *model.File, listedByDocument bool) didl.Terms {
	had, known := a.earlier.termsItHad(f)
	fallback := had
	if !known {
		fallback = a.strictest
	}
	rights := a.rights
	if rights.Until != had.Until {
		rights = withoutEnded(rights, a.Now)
	}
	// A level that the operator put in the rights says nothing of an embargo on which the source is silent.
	if edits := &a.rightsEdits; edits.givesLevel && edits.ofEmbargo == nil && rights.Until.IsZero() && isSilent(edits.withNeither, a.Now) {
		rights.Until = withoutEnded(fallback, a.Now).Until
	}
	// Rights that open speak for the files that they came with, and not for one that the operator brings later.
	if !listedByDocument && !a.rightsAreNew && rights != silence && !a.rightsEdits.giveLevelTo(f) {
		kept := fallback
		if a.rightsEdits.giveEndTo(f) {
			kept.Until = time.Time{}
		}
		rights = stricter(rights, kept)
	}
	if limit, isLater := a.rightsEdits.limitOf(f); isLater && rights != silence {
		if isSilent(limit, a.Now) {
			limit = fallback
		}
		rights = stricter(rights, withoutEnded(limit, a.Now))
	}
	return firstToSpeak(f.Stated, rights, fallback, didl.Terms{Level: cmp.Or(a.DefaultAccess, didl.Open)})
}

// decided returns a file's terms with the operator's decisions.
func (a *accessRules) decided(f *model.File, terms didl.Terms) didl.Terms {
	had, _ := a.earlier.termsItHad(f)
	// A decision about all files covers a later one only as far as it closes.
	later := a.basis.Edits.Access.Terms
	if later.Until != had.Until {
		later = withoutEnded(later, a.Now)
	}
	edit := cmp.Or(a.edits[f.Ref()], &model.FileEdit{})
	decided := overrule(stricter(terms, stricter(later, edit.Inherited)), edit.Terms)
	if terms.Doubt == didl.UnknownEnd && decided.Doubt == didl.UnknownEnd {
		decided.Until = terms.Until // An earlier decision cannot give the date that this file's own embargo lacks.
	}
	return decided
}

// firstToSpeak returns the first level that is stated, with the first embargo that is stated no later.
// Whoever states a level and no embargo says that there is none.
func firstToSpeak(speakers ...didl.Terms) (terms didl.Terms) {
	for _, speaker := range speakers {
		if terms.Doubt == didl.Unstated && speaker.Doubt != "" { // The other doubt says better what has to be given.
			terms.Doubt = speaker.Doubt
		}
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
		if served.byRef[f.Ref()] != nil || !withholds(f.Terms, a.Now) {
			continue
		}
		if f.URL == "" || served.byKey[f.URL] == nil {
			memory.Dropped = append(memory.Dropped, model.DroppedFile{FileRef: f.Ref(), Terms: f.Terms})
		}
		if served.before(f) == nil {
			memory.Strictest = stricter(memory.Strictest, overrule(f.Terms, a.decidedForAll))
		}
	}
	memory.Dropped = memory.Dropped[max(0, len(memory.Dropped)-maxDropped):]
	if len(memory.Dropped) == 0 {
		memory.Dropped = nil
	}
}
