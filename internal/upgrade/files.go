package upgrade

import (
	"cmp"
	"crypto/sha256"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/metadata/inventory"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// adoptFiles gives each file the terms that it is served under. Format 5 does not say whether the source stated
// them. They count as stated wherever that keeps a file closed, or where the work's rights would have closed it.
func (h *History) adoptFiles(b *model.Basis, source *Version) {
	current, s := &h.Versions[len(h.Versions)-1], &b.Statement
	d := b.Description()
	b.Access.Rights = revise.RightsAsRead(&d, func(embargo didl.Terms) bool {
		return slices.ContainsFunc(current.Work.Files, func(f didl.File) bool { return f.Access == embargo.Level && f.Available.Equal(embargo.Until) })
	})
	rightsMayClose := b.Access.Rights != didl.Terms{} && b.Access.Rights != didl.Terms{Level: didl.Open}
	facts := inventory.Of(&current.Work)
	for i, served := range current.Work.Files {
		f := model.FileOf(served)
		f.Terms = didl.Terms{Level: served.Access, Until: served.Available}
		if s.Documented && (f.Terms != didl.Terms{Level: didl.Open} || rightsMayClose) {
			f.Stated = f.Terms
			f.ClosedUntil = f.Terms.Level == didl.Open && f.Terms.Until.After(h.Versions[0].Saved)
		}
		if facts != nil && isPackage(source.Format) && len(current.Work.Files) > 1 {
			f.Archive = facts.Kind == "mpd" && f.MediaType == "application/zip" || facts.Kind == "mss" && i == 0
		}
		s.Files = append(s.Files, f)
	}
	s.Assets = h.Assets
	if facts == nil || !isPackage(source.Format) {
		return
	}
	s.Package.Manifest = manifestKey(facts.Manifest)
	if facts.Kind == "mpd" {
		s.Package.Key = cmp.Or(s.Package.Manifest, manifestKey(h.Key))
	}
}

// manifestKey returns the hash of a manifest from what format 5 called it, which may go on with that of its media.
func manifestKey(name string) string {
	_, hashes, _ := strings.Cut(name, ":")
	return hashes[:min(len(hashes), 2*sha256.Size)]
}

// adoptDecisions makes edits of the decisions about access. Each covers the files that the work had when it was made.
func (h *History) adoptDecisions(b *model.Basis, stamp model.Stamp) {
	decided := h.Versions[len(h.Versions)-1].Decided
	if decided.Access == "" && decided.Embargo.IsZero() {
		return
	}
	b.Edits.Access = model.AccessEdit{Terms: didl.Terms{Level: decided.Access, Until: decided.Embargo}, Stamp: stamp}
	levelCovers := h.filesSince(func(d Decisions) bool { return d.Access == decided.Access })
	embargoCovers := h.filesSince(func(d Decisions) bool { return d.Embargo.Equal(decided.Embargo) })
	for i := range b.Statement.Files {
		f := &b.Statement.Files[i]
		edit := model.FileEdit{FileRef: f.Ref(), Stamp: stamp}
		if levelCovers(f) && f.Terms.Level == decided.Access {
			edit.Terms.Level = decided.Access
		}
		if embargoCovers(f) && f.Terms.Until.Equal(decided.Embargo) {
			edit.Terms.Until = decided.Embargo
		}
		if edit.Terms != (didl.Terms{}) {
			b.Edits.Files = append(b.Edits.Files, edit)
		}
	}
}

// filesSince returns whether a file was there in the first version of the last run of versions that had a decision.
func (h *History) filesSince(had func(Decisions) bool) func(*model.File) bool {
	first := len(h.Versions) - 1
	for first > 0 && had(h.Versions[first-1].Decided) {
		first--
	}
	there := map[string]bool{}
	for _, f := range h.Versions[first].Work.Files {
		there[cmp.Or(f.URL, f.SHA256)] = true
	}
	return func(f *model.File) bool { return there[cmp.Or(f.URL, f.SHA256)] }
}

// restoreOverruledTerms gives a file under a decision the terms that its document states, which format 5 wrote over.
// The same document again then says nothing new, and dropping the edit lets the source speak.
func restoreOverruledTerms(b *model.Basis, original *didl.Reading, source *Version) {
	if len(b.Edits.Files) == 0 {
		return
	}
	stated, overruled := map[string]didl.Terms{}, map[model.FileRef]bool{}
	for i, f := range original.Work.Files {
		stated[cmp.Or(f.URL, f.Path)] = original.Terms[i]
	}
	// A file that sheaf add brought later is not the one that the document speaks of, whatever its name.
	statedOf := map[model.FileRef]didl.Terms{}
	for _, served := range source.Work.Files {
		f := model.FileOf(served)
		statedOf[f.Ref()] = stated[f.Key()]
	}
	for _, edit := range b.Edits.Files {
		overruled[edit.FileRef] = true
	}
	for i := range b.Statement.Files {
		f := &b.Statement.Files[i]
		switch terms := statedOf[f.Ref()]; {
		case !overruled[f.Ref()]:
		case terms.Doubt == didl.ClosedOrEmbargoed && terms.Until.After(source.Saved):
			f.Stated, f.ClosedUntil = didl.Terms{Level: didl.Open, Until: terms.Until}, true
		case terms.Doubt != didl.ClosedOrEmbargoed && (terms.Level != "" || terms.Doubt != ""):
			f.Stated, f.ClosedUntil = terms, false
		}
	}
}

// adoptReplacedFiles makes edits of the files that sheaf add put in place of a document's, so that the document does not undo them.
func adoptReplacedFiles(b *model.Basis, source *Version, stamp model.Stamp) {
	served, e := b.Statement.Files, &b.Edits
	var stated []model.File
	for _, old := range source.Work.Files {
		f := model.FileOf(old)
		if i := slices.IndexFunc(served, func(other model.File) bool { return other.Ref() == f.Ref() }); i >= 0 {
			stated = append(stated, served[i])
			continue
		}
		f.Terms = didl.Terms{Level: old.Access, Until: old.Available}
		stated, e.Removed = append(stated, f), append(e.Removed, model.RemovedFile{FileRef: f.Ref(), Stamp: stamp})
	}
	for _, f := range served {
		if !slices.ContainsFunc(stated, func(other model.File) bool { return other.Ref() == f.Ref() }) {
			e.Added = append(e.Added, model.AddedFile{File: f, Stamp: stamp})
		}
	}
	b.Statement.Files = stated
	if !slices.EqualFunc(b.Files(), served, func(a *model.File, b model.File) bool { return a.Key() == b.Key() }) {
		for _, f := range served {
			e.Order = append(e.Order, f.Key())
		}
	}
}

// restoreRemarks takes from a document what format 5 did not keep of its start page and its files.
func restoreRemarks(b *model.Basis, original *didl.Work, source *Version) {
	s := &b.Statement
	if original.StartPage == s.StartPage {
		s.Landing = original.Landing
	}
	if len(original.Files) != len(source.Work.Files) { // One was missing, so they cannot be paired by their place.
		return
	}
	remarks := map[model.FileRef]didl.Remarks{}
	for i, served := range source.Work.Files {
		remarks[new(model.FileOf(served)).Ref()] = original.Files[i].Remarks
	}
	for i := range s.Files {
		s.Files[i].Remarks = remarks[s.Files[i].Ref()]
	}
}
