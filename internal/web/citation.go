package web

import (
	"cmp"
	"net/url"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// citation is a reference in author-date style, in the parts that are set differently.
type citation struct {
	Before, Title, After, URL string
}

func (s *Server) cite(r *store.Record, d *metadata.Description) citation {
	c := citation{Title: strings.TrimRight(titleOf(d), "."), URL: s.persistentURL(r)}
	date := "(" + cmp.Or(yearOf(d), "n.d.") + ")."
	if kind := typeOf(d); strings.Contains(kind, "thesis") {
		c.After = " [" + kind + "]"
	}
	if !strings.HasSuffix(c.Title, "?") || c.After != "" {
		c.After += "."
	}
	if names := authors(metadata.Names(d.Creators), 8); names != "" {
		c.Before = names + " " + date + " "
	} else {
		c.After += " " + date
	}
	for _, where := range []string{cmp.Or(d.Host.Citation(), cmp.Or(d.Sources...).Text), cmp.Or(d.Publishers...).Name} {
		if where != "" && linkIfWeb(where).URL == "" {
			c.After += " " + strings.TrimRight(where, ".") + "."
		}
	}
	return c
}

// persistentURL returns the address to cite: a DOI's or Handle's own, and otherwise this repository's resolver.
// An identifier that would not reach the resolver intact leaves the start page to cite.
func (s *Server) persistentURL(r *store.Record) string {
	id := r.Work.Identifier
	escaped := func(text string) string { return strings.ReplaceAll(url.PathEscape(text), "%2F", "/") }
	switch parsed := identifier.Parse(id); {
	case parsed.Scheme == identifier.DOI:
		return "https://doi.org/" + escaped(parsed.Value)
	case parsed.Scheme == identifier.Handle:
		return "https://hdl.handle.net/" + escaped(parsed.Value)
	case parsed.Key() == "":
		return ""
	}
	if address := s.site.URL + "/resolve/" + escaped(id); arrivesIntact(address) {
		return address
	}
	return s.feed.PageURL(r)
}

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
	add("publication_date", strings.ReplaceAll(d.Issued(), "-", "/"))
	add("language", cmp.Or(d.Languages...).Text)
	add("keywords", strings.Join(metadata.Texts(d.Subjects), "; "))
	add("abstract_html_url", s.feed.PageURL(r))
	switch kind, journal := d.Type, d.PublishedIn(); {
	case strings.HasSuffix(kind, "Thesis"):
		add("dissertation_institution", cmp.Or(d.Publishers...).Name)
	case strings.HasSuffix(kind, "/report"):
		add("technical_report_institution", cmp.Or(d.Publishers...).Name)
	case strings.HasSuffix(kind, "/article") && journal.Title != "":
		firstPage, lastPage := journal.PageRange()
		add("journal_title", journal.Title)
		add("issn", journal.ISSN)
		add("volume", journal.Volume)
		add("issue", journal.Issue)
		add("firstpage", firstPage)
		add("lastpage", lastPage)
	default:
		add("publisher", cmp.Or(d.Publishers...).Name)
	}
	for _, id := range append([]string{r.Work.Identifier}, metadata.Values(d.Identifiers)...) {
		if parsed := identifier.Parse(id); parsed.Scheme == identifier.DOI {
			add("doi", parsed.Value)
			break
		}
	}
	for _, f := range r.Work.Files {
		if f.MediaType == "application/pdf" && f.AccessAt(s.store.Clock()) == didl.Open {
			add("pdf_url", linkIfWeb(f.Location(s.feed.FileBase(r))).URL)
			break
		}
	}
	return tags
}
