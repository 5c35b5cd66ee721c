package revise

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/model"
)

// DSpace gives a replaced file a new address. What the operator has withheld therefore follows a link's name,
// also if the old link has left before the new one comes.

// followLinks makes each link that has just come inherit what closes or removes an earlier one of its name.
func (r *revision) followLinks() {
	e := &r.basis.Edits
	had, has := indexFiles(model.Pointers(r.before.Basis.Statement.Files)).byKey, indexFiles(model.Pointers(r.basis.Statement.Files)).byKey
	// nameOf also notes the name of a link that leaves now.
	nameOf := func(key string, left *string) string {
		f := cmp.Or(had[key], has[key])
		if f == nil || f.URL == "" {
			return *left
		}
		if has[key] == nil {
			*left = linkName(f)
		}
		return linkName(f)
	}
	closed, removed, removedContent := map[string]model.FileEdit{}, map[string]model.Stamp{}, map[string]model.Stamp{}
	for i := range e.Files {
		edit := &e.Files[i]
		// Of two files of one name, the later decision holds.
		if name := nameOf(edit.Key, &edit.LeftAs); name != "" && !edit.At.Before(closed[name].At) {
			closed[name] = model.FileEdit{Inherited: closingPart(decisionOf(edit), r.Now), Stamp: edit.Stamp}
		}
	}
	var unfollowed []string // the names of the removed links that leave now and have no known successor
	for i := range e.Removed {
		removal := &e.Removed[i]
		if f := had[removal.Key]; f != nil && f.URL != "" && has[removal.Key] == nil {
			unfollowed = append(unfollowed, linkName(f))
		}
		switch name := nameOf(removal.Key, &removal.LeftAs); {
		case path.Ext(name) != "":
			removed[name] = removal.Stamp
		case name != "": // A name such as "download" may be that of every file, so hiding them all would lose some.
			closed[name] = model.FileEdit{Inherited: didl.Terms{Level: didl.Closed}, Stamp: removal.Stamp}
		}
		if removal.SHA256 != "" && has[removal.Key] == nil {
			removedContent[removal.SHA256] = removal.Stamp
		}
	}
	edited := indexEdits(e.Files)
	var unknown []string // the names of the new links that inherit nothing
	for _, f := range model.Pointers(r.basis.Statement.Files) {
		if f.URL == "" || had[f.URL] != nil || edited[f.Ref()] != nil || slices.ContainsFunc(e.Removed, func(old model.RemovedFile) bool { return old.Key == f.URL }) {
			continue
		}
		name := linkName(f)
		byName, isRemoved := removed[name]
		byContent, hasRemovedContent := removedContent[f.SHA256]
		unfollowed = slices.DeleteFunc(unfollowed, func(left string) bool { return left == name || hasRemovedContent })
		if isRemoved || hasRemovedContent {
			e.Removed = append(e.Removed, model.RemovedFile{FileRef: f.Ref(), Stamp: cmp.Or(byName, byContent)})
		} else if edit := closed[name]; edit.Inherited != silence {
			edit.FileRef = f.Ref()
			e.Files = append(e.Files, edit)
		} else {
			unknown = append(unknown, name)
		}
		for i := range e.Files { // The new link carries the decision from here on.
			if e.Files[i].LeftAs == name && path.Ext(name) != "" {
				e.Files[i].LeftAs = ""
			}
		}
	}
	if len(unfollowed) > 0 && len(unknown) > 0 {
		r.findings.Warnf("access-opened", 0, "%s was removed here and has left the source, which now has %s; if that replaces it, remove it too",
			unfollowed[0], strings.Join(unknown[:min(len(unknown), maxNamed)], ", "))
	}
}

func linkName(f *model.File) string {
	address, _, _ := strings.Cut(f.URL, "?")
	name, _ := url.PathUnescape(path.Base(address)) // An address that cannot be decoded has no name.
	return cmp.Or(f.Name, name)
}
