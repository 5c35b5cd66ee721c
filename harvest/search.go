package harvest

import (
	"errors"
	"slices"

	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// search finds and downloads the files of a work whose record names none: the
// addresses in it that look like files, or else what its start page names.
func (c *copier) search() {
	description, startPage := &c.stored.Basis.Statement.Description, c.stored.Basis.Statement.StartPage
	if doc, isDocument := c.item.Submission.Content.(*model.Document); isDocument {
		description, startPage = &doc.Description.Values, doc.StartPage
	}
	web := c.feed.downloader(true).Politely()
	leads := web.LeadsOf(description, startPage)
	failures := c.takeFound(web, leads.Files)
	if c.item.Submission.Copies == nil && leads.Page != "" {
		files, err := web.FilesOnPage(leads.Page)
		if err != nil {
			failures = append(failures, failedDownload{leads.Page, err})
		} else if onPage := c.takeFound(web, slices.DeleteFunc(files, func(f model.File) bool { return hasFailed(failures, f) })); c.item.Submission.Copies != nil {
			failures = onPage // The record's own addresses were only pages that looked like files.
		} else {
			failures = append(failures, onPage...)
		}
	}
	c.item.search = model.SearchDone
	for _, failure := range failures {
		c.item.search = model.SearchFailed
		if errors.Is(failure.err, mirror.ErrForbidden) {
			c.item.Findings.Warnf("no-file-found", 0, "%s is not requested, because %v", failure.url, mirror.ErrForbidden)
		} else {
			c.item.Findings.Warnf("no-file-found", 0, "%s: %v; it is tried again in later runs", failure.url, failure.err)
		}
	}
}

// takeFound downloads files that were found. One that fails is left out, because nothing says that it is a file of the work, or who may read it.
func (c *copier) takeFound(web *mirror.Downloader, found []model.File) []failedDownload {
	if len(found) == 0 {
		return nil
	}
	s := c.item.Submission
	s.Copies = &model.Copies{Found: found, Checked: true}
	failures := c.download(web, revise.LinksToCopy(c.stored, s, c.damaged))
	if s.Copies.Found = slices.DeleteFunc(slices.Clone(found), func(f model.File) bool { return hasFailed(failures, f) }); len(s.Copies.Found) == 0 {
		s.Copies = nil
	}
	return failures
}

func hasFailed(failures []failedDownload, f model.File) bool {
	return slices.ContainsFunc(failures, func(failure failedDownload) bool { return failure.url == f.URL })
}
