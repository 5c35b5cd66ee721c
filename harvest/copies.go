package harvest

import (
	"errors"

	"golang.org/x/sync/errgroup"

	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// copier downloads the files of one item's work.
type copier struct {
	feed    feed
	item    *item
	stored  *model.Work // as it is now, or empty
	damaged []string    // its content that an audit has found damaged
}

// newCopier returns nil if the item's work is to have no downloads.
func (f feed) newCopier(it *item) *copier {
	s := it.Submission
	switch content := s.Content.(type) {
	case *model.Deletion, *model.Supplement:
		return nil
	case *model.Document:
		if content.Package != nil {
			return nil // A package fetches its own media.
		}
	}
	c := &copier{feed: f, item: it}
	if c.stored, c.damaged, it.fatal = f.storedForCopies(s); it.fatal != nil {
		return nil
	}
	isAnothersWork := s.Claim.Header != nil && s.Claim.Move == nil && c.stored.Version > 0 && c.stored.Source != s.Claim.Header.Source
	if c.stored.State == model.Purged || c.stored.State == model.Deleted && !f.opts.Revive || isAnothersWork {
		return nil
	}
	return c
}

// copyFiles downloads the files of an item's work, after a search if its record is new and names none.
func (f feed) copyFiles(it *item) {
	c := f.newCopier(it)
	if c == nil {
		return
	}
	h := it.Submission.Claim.Header
	isNews := h == nil || h.Saved || c.stored.Version == 0 || c.stored.State != model.Live || revise.HasChanged(c.stored, it.Submission)
	switch {
	case revise.IsMove(c.stored, it.Submission):
		c.moveFiles()
	case it.Submission.Content == nil || !revise.IsSilentOnFiles(c.stored, it.Submission):
		c.copyLinks()
	case isNews && h != nil && !h.Saved && len(c.stored.Basis.Statement.Supplement.Leads.Files) > 0:
		it.search = model.SearchWanted // The search waits for the supplement, whose addresses may have changed too.
	case isNews || len(c.damaged) > 0:
		c.search()
	}
}

// copyLinks downloads the linked files that the store has no current copy of. One that fails stays as it was.
func (c *copier) copyLinks() {
	s := c.item.Submission
	links := revise.LinksToCopy(c.stored, s, c.damaged)
	if links == nil {
		return
	}
	s.Copies = &model.Copies{Checked: true}
	web := c.feed.downloader(s.Claim.Header != nil) // A record under a header was written by a stranger, wherever it is saved.
	if c.stored.Basis.Statement.FilesFound && s.Content == nil {
		web = web.Politely()
	}
	for _, failure := range c.download(web, links) {
		c.item.Findings.Warnf("download-failed", 0, "%s: %v; it stays a link, and is tried again next time", failure.url, failure.err)
	}
}

// failedDownload is a file that there is no copy of.
type failedDownload struct {
	url string
	err error
}

// download adds what it gets to the submission's copies. A file whose earlier copy stays is no failure, and gets a warning here.
func (c *copier) download(web *mirror.Downloader, links []revise.Link) (failures []failedDownload) {
	it, copies := c.item, c.item.Submission.Copies
	fetched, errs := make([]mirror.Copy, len(links)), make([]error, len(links))
	var all errgroup.Group
	all.SetLimit(mirror.DownloadsPerHost)
	for i := range links {
		all.Go(func() error {
			fetched[i], errs[i] = downloadLink(web, &links[i])
			return nil
		})
	}
	_ = all.Wait() // Each failure is in its place.
	if it.blobs == nil {
		it.blobs = map[string]store.Blob{}
	}
	for i, link := range links {
		switch err := errs[i]; {
		case isWriteError(err):
			it.fatal = err
		case err == nil:
			it.blobs[fetched[i].SHA256] = fetched[i].Blob
			copies.Files = append(copies.Files, fetched[i].Of(&link.File, link.Index))
		case errors.Is(err, mirror.ErrNotModified):
		case link.Since.IsZero():
			failures = append(failures, failedDownload{link.URL, err})
		default:
			copies.Checked = false
			it.Findings.Warnf("download-failed", 0, "%s: %v; the earlier copy is still served, and it is tried again next time", link.URL, err)
		}
	}
	return failures
}

// downloadLink fetches one file, and refuses a server's message in place of the copy that the work has.
func downloadLink(web *mirror.Downloader, link *revise.Link) (mirror.Copy, error) {
	fetched, err := web.Download(&link.File, link.Since)
	if err == nil {
		err = web.CheckReplacement(fetched, &link.File, link.Replaces)
	}
	return fetched, err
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
