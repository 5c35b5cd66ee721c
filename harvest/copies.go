package harvest

import (
	"errors"

	"golang.org/x/sync/errgroup"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// copyLinks downloads the linked files of an item's work, unless the store has a current copy. One that fails stays as it was.
func (f feed) copyLinks(it *item) {
	s := it.Submission
	if doc, isDocument := s.Content.(*model.Document); isDocument && doc.Package != nil {
		return // A package fetches its own media.
	}
	stored, damaged, err := f.storedForCopies(s)
	if err != nil {
		it.fatal = err
		return
	}
	if stored.State == model.Purged || stored.State == model.Deleted && !f.opts.Revive || s.Claim.Header != nil && stored.Version > 0 && stored.Source != s.Claim.Header.Source {
		return
	}
	links := revise.LinksToCopy(stored, s, damaged)
	if links == nil {
		return
	}
	// A record under a header was written by a stranger, wherever it is saved.
	web := f.downloader(s.Claim.Header != nil)
	blobs, failures := make([]mirror.Copy, len(links)), make([]error, len(links))
	var all errgroup.Group
	all.SetLimit(mirror.DownloadsPerHost)
	for i := range links {
		all.Go(func() error {
			blobs[i], failures[i] = web.Download(&links[i].File, links[i].Since)
			return nil
		})
	}
	_ = all.Wait() // Each failure is in its place.
	s.Copies = &model.Copies{Checked: true}
	if it.blobs == nil {
		it.blobs = map[string]store.Blob{}
	}
	for i, link := range links {
		switch err := failures[i]; {
		case isWriteError(err):
			it.fatal = err
		case err == nil:
			it.blobs[blobs[i].SHA256] = blobs[i].Blob
			if link.MediaType == mediatype.Unknown {
				link.MediaType = blobs[i].MediaType
			}
			s.Copies.Files = append(s.Copies.Files, model.File{URL: link.URL, MediaType: link.MediaType, Path: mirror.HostedPath(&link.File, link.Index), SHA256: blobs[i].SHA256, Size: blobs[i].Size})
		case errors.Is(err, mirror.ErrNotModified):
		case link.Since.IsZero():
			it.Findings.Warnf("download-failed", 0, "%s: %v; it stays a link, and is tried again next time", link.URL, err)
		default:
			s.Copies.Checked = false
			it.Findings.Warnf("download-failed", 0, "%s: %v; the earlier copy stays, and it is tried again next time", link.URL, err)
		}
	}
}

// storedForCopies returns the work that a submission is about as it is now, or an empty one, and its damaged content.
func (f feed) storedForCopies(s *model.Submission) (stored *model.Work, damaged []string, err error) {
	var found *lookup
	err = f.store.View(f.ctx, func(tx *store.Tx) (err error) {
		found, err = lookUp(tx, s, func(string) bool { return false })
		return err
	})
	if err != nil || found.work == nil {
		return &model.Work{}, nil, err
	}
	fixity, err := f.store.Fixity(f.ctx, found.record)
	return found.work, fixity.Damaged, err
}
