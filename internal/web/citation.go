package web

import (
	"cmp"
	"net/url"
	"strings"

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
