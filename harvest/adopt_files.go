package harvest

import (
	"slices"

	"golang.org/x/sync/errgroup"

	"sheaf/internal/base/identifier"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// moveFiles asks the old site for each file of a work that moves in, as an anonymous reader, and downloads what the work lacks.
func (c *copier) moveFiles() {
	it, s := c.item, c.item.Submission
	if move := s.Claim.Move; move != nil && move.Standing != model.Published {
		return
	}
	web := c.feed.downloader(s.Claim.Header != nil)
	doc, isDocument := s.Content.(*model.Document)
	if isDocument && s.Claim.Header != nil && doc.Scope == model.DescriptionOnly && len(doc.Files) == 0 {
		doc.Files = c.findMovedFiles(web.Anonymously(), doc)
	}
	it.search = model.SearchDone
	files := c.stored.Basis.Statement.Files
	if isDocument {
		files = revise.MovedFiles(c.stored, s, c.feed.reading.Now)
	}
	asked := c.questions(files, doc)
	var all errgroup.Group
	all.SetLimit(mirror.DownloadsPerHost)
	for _, q := range asked {
		all.Go(func() error {
			q.ask(web)
			return nil
		})
	}
	_ = all.Wait() // Each failure is with its question.
	s.Copies = &model.Copies{Checked: true, Answers: map[string]model.Answer{}}
	if it.blobs == nil {
		it.blobs = map[string]store.Blob{}
	}
	for _, q := range asked {
		c.takeAnswer(q)
	}
}

// findMovedFiles returns the files at a record's addresses. Unlike for a mirror, one that the site then withholds is still a file of the work.
func (c *copier) findMovedFiles(web *mirror.Downloader, doc *model.Document) []model.File {
	leads := web.LeadsOf(&doc.Description.Values, doc.StartPage)
	if len(leads.Files) > 0 || leads.Page == "" {
		return mirror.Links(leads.Files)
	}
	kinds, err := web.FilesOnPage(leads.Page) // The site is the operator's own, so its robots.txt does not count.
	if err != nil {
		c.item.Findings.Warnf("no-file-found", 0, "%s: %v; it is tried again in later runs", leads.Page, err)
	}
	if i := slices.IndexFunc(kinds, func(files []model.File) bool { return len(files) > 0 }); i >= 0 {
		return kinds[i]
	}
	return nil
}

// question is one file that the old site is asked for, and then the outcome.
type question struct {
	revise.Link
	// current is the content that the work has, unless that may be out of date or is damaged.
	current store.Blob

	answer  model.Answer
	fetched mirror.Copy
	err     error
}

// questions returns one for each file with an address. An export says itself who may read a file, so there only what it lacks is asked for.
func (c *copier) questions(files []model.File, doc *model.Document) (asked []*question) {
	s, stated := c.item.Submission, map[string]model.File{}
	if doc != nil {
		for _, f := range doc.Files {
			stated[f.URL] = f
		}
	}
	isExport, hasChanged := doc != nil && s.Claim.Header == nil, revise.HasChanged(c.stored, s)
	for i, f := range files {
		hasCopy := f.Path != "" && !slices.Contains(c.damaged, f.SHA256)
		if !identifier.IsWebAddress(f.URL) || isExport && hasCopy {
			continue
		}
		q := &question{Link: revise.Link{File: f, Index: i, Replaces: f.SHA256}}
		if link, isStated := stated[f.URL]; isStated && f.Path != "" { // A download is held to what the site states now, and not to the copy.
			q.File = link
		}
		if hasCopy && (q.HasChecksum() || !hasChanged) {
			q.current = store.Blob{SHA256: f.SHA256, Size: f.Size}
		}
		asked = append(asked, q)
	}
	return asked
}

func (q *question) ask(web *mirror.Downloader) {
	anonymous := web.Anonymously()
	isSame := false
	if q.current.SHA256 != "" {
		isSame, q.err = anonymous.Gives(q.URL, q.current)
	}
	if !isSame && q.err == nil {
		q.fetched, q.err = downloadLink(anonymous, &q.Link)
	}
	switch {
	case q.err == nil:
		q.answer = model.Given
	case mirror.IsDenial(q.err):
		q.answer = model.Denied
		if web.HasCredentials() && q.current.SHA256 == "" {
			q.fetched, q.err = downloadLink(web, &q.Link)
		}
	}
}

func (c *copier) takeAnswer(q *question) {
	it, copies := c.item, c.item.Submission.Copies
	copies.Answers[q.URL] = q.answer
	switch {
	case isWriteError(q.err):
		it.fatal = q.err
	case q.err == nil && q.fetched.SHA256 != "":
		it.blobs[q.fetched.SHA256] = q.fetched.Blob
		copies.Files = append(copies.Files, q.fetched.Of(&q.File, q.Index))
	case q.err == nil, q.answer == model.Denied && q.Replaces != "":
	case q.answer == model.Denied:
		it.Findings.Warnf("file-withheld", it.Line, "%s: %v; it is closed, and only a link until an export brings it", q.URL, mirror.DescribeDenial(q.err))
	default:
		it.Findings.Warnf("download-failed", it.Line, "%s: %v; it is tried again next time", q.URL, q.err)
	}
}
