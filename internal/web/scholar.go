package web

import (
	"cmp"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// scholarTags returns the citation_* tags that Google Scholar reads.
func (s *Server) scholarTags(r *store.Record, d *metadata.Description) (tags []link) {
	add := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				tags = append(tags, link{"citation_" + name, value})
			}
		}
	}
	add("title", titleOf(d))
	add("author", metadata.Names(d.Creators)...)
	add("publication_date", scholarDate(d.Issued()))
	add("language", cmp.Or(d.Languages...).Text)
	add("keywords", strings.Join(metadata.Texts(d.Subjects), "; "))
	add("abstract_html_url", s.feed.PageURL(r))
	add(publisherTag(d.Type), cmp.Or(d.Publishers...).Name)
	identifiers := append([]string{r.Work.Identifier}, metadata.Values(d.Identifiers)...)
	add("doi", firstOfScheme(identifier.DOI, identifiers))
	host := d.PublishedIn()
	if tag := hostTag(d.Type, host); tag != "" {
		first, last := scholarPages(host.Pages)
		add(tag, host.Title)
		add("issn", host.ISSN)
		add("isbn", cmp.Or(host.ISBN, firstOfScheme(identifier.ISBN, identifiers)))
		add("volume", host.Volume)
		add("issue", host.Issue)
		add("firstpage", first)
		add("lastpage", last)
	} else {
		add("isbn", firstOfScheme(identifier.ISBN, identifiers))
	}
	for _, f := range r.Work.Files {
		if essence, _ := servedType(f.MediaType); essence == "application/pdf" && f.AccessAt(s.store.Clock()) == didl.Open {
			add("pdf_url", linkIfWeb(fileAddress(s.feed.FileBase(r), &f)).URL)
			break
		}
	}
	return tags
}

// scholarDate follows Scholar's inclusion guidelines: a full date with slashes, and otherwise the year alone.
func scholarDate(date string) string {
	if full, err := time.Parse(time.DateOnly, date); err == nil {
		return full.Format("2006/01/02")
	}
	year, _, _ := strings.Cut(date, "-")
	return year
}

// scholarPages also gives the first page of a list such as "3-5, 9", because Scholar matches references by that page.
func scholarPages(pages string) (first, last string) {
	firstRange, _, isList := strings.Cut(pages, ",")
	first, last = metadata.Host{Pages: firstRange}.PageRange()
	if isList {
		return first, ""
	}
	return first, last
}

func publisherTag(workType string) string {
	switch {
	case strings.HasSuffix(workType, "Thesis"):
		return "dissertation_institution"
	case workType == metadata.Semantics+"report":
		return "technical_report_institution"
	}
	return "publisher"
}

var hostTags = map[string]string{
	"article": "journal_title", "review": "journal_title", "contributionToPeriodical": "journal_title",
	"conferenceObject": "conference_title", "bookPart": "inbook_title",
}

// hostTag returns the tag for the host's title. It is "" for a book, a thesis and the like, whose series Scholar would take for a journal.
func hostTag(workType string, host metadata.Host) string {
	switch term, isTyped := strings.CutPrefix(workType, metadata.Semantics); {
	case isTyped:
		return hostTags[term]
	case host.ISBN != "" && host.ISSN == "":
		return "inbook_title"
	}
	return "journal_title"
}

func firstOfScheme(scheme identifier.Scheme, identifiers []string) string {
	for _, id := range identifiers {
		if parsed := identifier.Parse(id); parsed.Scheme == scheme {
			return parsed.Value
		}
	}
	return ""
}
