package harvest

import (
	"cmp"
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
	further := c.stored.Basis.Statement.Supplement.Leads
	if len(leads.Files) == 0 {
		leads.Files = further.Files
	}
	failures := c.takeFound(web, mirror.Links(leads.Files))
	if page := cmp.Or(leads.Page, further.Page); !c.hasFound() && page != "" {
		failures = c.searchPage(web, page, failures)
	}
	c.item.search = model.SearchDone
	// The page may show more files when an embargo ends, and the record need not change then.
	if revise.IsUnderEmbargo(c.stored, description, c.feed.reading.Now) {
		c.item.search = model.SearchFailed
	}
	switch {
	case c.hasFound() && !c.item.Submission.Copies.Checked:
		c.item.search = model.SearchFailed
	case !c.hasFound() && len(failures) == 0 && c.stored.Basis.Statement.FilesFound:
		c.item.Findings.Warnf("file-unlisted", 0, "no file is found for the work any more, and it keeps those that it had; if the source has withdrawn them, close or remove them with sheaf edit")
	}
	for _, failure := range failures {
		c.item.search = model.SearchFailed
		if errors.Is(failure.err, mirror.ErrForbidden) {
			c.item.Findings.Warnf("no-file-found", 0, "%s is not requested, because %v", failure.url, mirror.ErrForbidden)
		} else {
			c.item.Findings.Warnf("no-file-found", 0, "%s: %v; it is tried again in later runs", failure.url, failure.err)
		}
	}
}

func (c *copier) hasFound() bool { return c.item.Submission.Copies != nil }

// searchPage tries each kind of link on a start page until one gives a file. It returns what has failed so far.
func (c *copier) searchPage(web *mirror.Downloader, page string, failures []failedDownload) []failedDownload {
	kinds, err := web.FilesOnPage(page)
	if err != nil {
		return append(failures, failedDownload{page, err})
	}
	earlier := len(failures)
	for _, files := range kinds {
		untried := slices.DeleteFunc(files, func(f model.File) bool { return hasFailed(failures, f) })
		if failures = append(failures, c.takeFound(web, untried)...); c.hasFound() {
			return failures[earlier:] // The record's own addresses were only pages that looked like files.
		}
	}
	return failures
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
