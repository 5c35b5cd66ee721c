package harvest

import (
	"cmp"
	"errors"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"sheaf/didl"
	"sheaf/internal/base/tree"
	"sheaf/store"
)

// hostLinks downloads a work's linked files, unless the store has a current copy. One that fails stays as it was.
func (d *downloader) hostLinks(a *arrival) {
	if a.refused() || a.deleted || a.step != nil {
		return
	}
	previous, err := d.p.store.ByKey(d.p.ctx, a.source, a.key)
	if previous = cmp.Or(previous, &store.Record{}); err != nil {
		a.fatal = err
		return
	}
	if previous.State == store.Purged || previous.State == store.Deleted && !d.p.opts.Revive {
		return
	}
	fixity, err := d.p.store.Fixity(d.p.ctx, previous)
	if err != nil {
		a.fatal = err
		return
	}
	earlier := indexFiles(previous.Work.Files)
	blobs, failures, since := make([]store.Blob, len(a.work.Files)), make([]error, len(a.work.Files)), make([]time.Time, len(a.work.Files))
	var all errgroup.Group
	all.SetLimit(downloadsPerHost)
	for i := range a.work.Files {
		f := &a.work.Files[i]
		if f.Path != "" || !isWebAddress(f.URL) {
			continue
		}
		if old := earlier.before(f); old.Path != "" && stillCurrent(old, f) && !slices.Contains(fixity.Damaged, old.SHA256) {
			if since[i] = doubtedSince(a, f, previous); since[i].IsZero() {
				continue
			}
		}
		all.Go(func() error {
			if blobs[i], failures[i] = d.download(f, since[i]); failures[i] == nil {
				f.Path, f.SHA256, f.Size = hostedPath(f, i), blobs[i].SHA256, blobs[i].Size
			}
			return nil
		})
	}
	_ = all.Wait() // each failure is in its place
	a.copiesChecked = true
	for i, err := range failures {
		switch _, ours := errors.AsType[*store.WriteError](err); {
		case ours:
			a.fatal = err
		case blobs[i].SHA256 != "":
			a.blobs = append(a.blobs, blobs[i])
		case err == nil || errors.Is(err, errNotModified):
		case since[i].IsZero():
			a.findings.Warnf("download-failed", 0, "%s: %v; it stays a link, and is tried again next time", a.work.Files[i].URL, err)
		default:
			a.copiesChecked = false
			a.findings.Warnf("download-failed", 0, "%s: %v; the earlier copy stays, and it is tried again next time", a.work.Files[i].URL, err)
		}
	}
}

// stillCurrent reports whether a hosted copy is of the file that a link now describes.
func stillCurrent(hosted, link *didl.File) bool {
	if link.SHA256 != "" {
		return link.SHA256 == hosted.SHA256
	}
	return link.MD5 == hosted.MD5 && (link.Size == 0 || link.Size == hosted.Size) && (link.MD5 != "" || !link.Modified.After(hosted.Modified))
}

// doubtedSince returns when the copy of a link was last current, or zero if it still is.
// A file with no date or checksum of its own may have changed whenever its record did.
func doubtedSince(a *arrival, link *didl.File, stored *store.Record) time.Time {
	// The stored date may be later than any that the source gave, so a new datestamp counts unless the dates agree.
	changed := a.work.Modified.After(stored.Work.Modified) || a.origin.Latest.After(stored.Origin.Latest) && !a.work.Modified.Equal(stored.Work.Modified)
	switch {
	case link.SHA256+link.MD5 != "" || !link.Modified.IsZero():
		return time.Time{}
	case changed:
		return cmp.Or(stored.CopiesAsOf, stored.Origin.Datestamp, stored.Work.Modified)
	}
	return stored.CopiesAsOf
}

var sheafFile = regexp.MustCompile(`/works/[0-9a-f-]{36}/files/(.+)$`)

// hostedPath keeps the layout of another Sheaf's work, on which a package depends.
func hostedPath(f *didl.File, i int) string {
	u, _ := url.Parse(f.URL) // it was just fetched
	if match := sheafFile.FindStringSubmatch(u.Path); match != nil && tree.Inside(match[1]) && !strings.Contains(match[1], "..") {
		return match[1]
	}
	return fileName(cmp.Or(f.Name, u.Path), f.MediaType, i)
}

// fetchLeftovers tries the files that earlier runs did not ask for or could not get.
func (m *mirror) fetchLeftovers(web *downloader) error {
	var last *store.Record
	for {
		batch, err := m.store.StillLinked(m.ctx, m.position, last)
		if err != nil || len(batch) == 0 {
			return err
		}
		for _, r := range batch {
			last = r
			err := m.submit(r.Key, 64<<10, func() []*arrival {
				a := m.again(r)
				a.work, a.onlyFiles, a.basedOn, a.Title = r.Work, true, r.Version, storedTitle(r)
				for i := range a.work.Files {
					if f := &a.work.Files[i]; !r.CopiesAsOf.IsZero() && f.Path != "" && isWebAddress(f.URL) && f.MD5 == "" {
						f.Path, f.SHA256, f.Size, f.Modified = "", "", 0, time.Time{} // as the source named it
					}
				}
				web.hostLinks(a)
				return []*arrival{a}
			})
			if err != nil {
				return err
			}
		}
	}
}

// keepCopies gives a stored work the copies that were downloaded for its links, and changes nothing else.
func keepCopies(tx *store.Tx, a *arrival) error {
	r, err := tx.ByKey(a.source, a.key)
	if err != nil {
		return err
	}
	a.Status, a.ID, a.OAIIdentifier, a.Files = Unchanged, r.Work.Identifier, tx.Info().OAIIdentifier(r.UUID), len(r.Work.Files)
	if r.Version != a.basedOn { // it changed meanwhile; the next run tries again
		a.blobs = nil
		return nil
	}
	before := r.Work
	r.Work.Files = slices.Clone(before.Files)
	for i, fetched := range a.work.Files {
		if f := &r.Work.Files[i]; fetched.Path != "" && (f.Path == "" || f.SHA256 != fetched.SHA256) {
			a.Status, f.Path, f.SHA256, f.Size = Updated, cmp.Or(f.Path, fetched.Path), fetched.SHA256, fetched.Size
		}
	}
	if a.copiesChecked {
		r.CopiesAsOf = time.Time{}
	}
	if a.Status == Unchanged {
		return tx.Amend(r)
	}
	distinguishPaths(r.Work.Files)
	r.Work.Revise(&before, tx.Now())
	return tx.Save(r, store.Change{Event: "update", Origin: a.Source, Detail: "files"})
}
