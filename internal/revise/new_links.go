package revise

import (
	"cmp"
	"net/url"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
)

// followRemovals keeps a removed link's successor from being served.
func (r *revision) followRemovals() {
	for _, removed := range r.basis.Edits.Removed {
		// A name with no extension, such as "download", may be that of every file.
		f := r.newLinkFor(removed.FileRef)
		if f != nil && path.Ext(linkName(f)) != "" && slices.Contains(r.basis.Files(), f) {
			r.basis.Edits.Removed = append(r.basis.Edits.Removed, model.RemovedFile{FileRef: f.Ref(), Stamp: removed.Stamp})
		}
	}
}

// newLinkFor returns the link that has just come in place of another, under the same name. DSpace gives a replaced file a new address.
func (r *revision) newLinkFor(ref model.FileRef) *model.File {
	had, has := r.before.Basis.Statement.Files, r.basis.Statement.Files
	lists := func(files []model.File, address string) bool {
		return slices.ContainsFunc(files, func(f model.File) bool { return f.URL == address })
	}
	if !identifier.IsWebAddress(ref.Key) || lists(has, ref.Key) {
		return nil
	}
	for _, old := range model.Pointers(had) {
		if old.URL != ref.Key {
			continue
		}
		for _, f := range model.Pointers(has) {
			if f.URL != "" && linkName(f) == linkName(old) && !lists(had, f.URL) {
				return f
			}
		}
	}
	return nil
}

func linkName(f *model.File) string {
	address, _, _ := strings.Cut(f.URL, "?")
	name, _ := url.PathUnescape(path.Base(address)) // An address that cannot be decoded has no name.
	return cmp.Or(f.Name, name)
}
