package web

import (
	"cmp"
	"fmt"
	"mime"
	"net/url"
	"regexp"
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

func (s *Server) cite(r *store.Record, dc metadata.DC) citation {
	c := citation{Title: strings.TrimRight(titleOf(dc), "."), URL: s.persistentURL(r.Work.Identifier)}
	date := "(" + cmp.Or(yearOf(dc), "n.d.") + ")."
	if kind := typeOf(dc); strings.Contains(kind, "thesis") {
		c.After = " [" + kind + "]"
	}
	if !strings.HasSuffix(c.Title, "?") || c.After != "" {
		c.After += "."
	}
	if names := authors(dc.All(metadata.Creator), 8); names != "" {
		c.Before = names + " " + date + " "
	} else {
		c.After += " " + date
	}
	for _, where := range []string{dc.First(metadata.Source), dc.First(metadata.Publisher)} {
		if where != "" && linkIfWeb(where).URL == "" {
			c.After += " " + strings.TrimRight(where, ".") + "."
		}
	}
	return c
}

// persistentURL returns the address to cite: a DOI's or Handle's own, and otherwise this repository's resolver.
func (s *Server) persistentURL(id string) string {
	escaped := func(text string) string { return strings.ReplaceAll(url.PathEscape(text), "%2F", "/") }
	key := identifier.Key(id)
	if doi, ok := strings.CutPrefix(key, "doi:"); ok {
		return "https://doi.org/" + escaped(doi)
	}
	if handle, ok := strings.CutPrefix(key, "hdl:"); ok {
		return "https://hdl.handle.net/" + escaped(handle)
	}
	if key == "" {
		return ""
	}
	return s.site.URL + "/resolve/" + escaped(id)
}

// journalCitation matches what the MODS crosswalk writes in dc:source.
var journalCitation = regexp.MustCompile(`^(.+?)(?:, (\d\w*)(?:\((.+)\))?)?(?:, (\d+)-(\d+))?$`)

// scholarTags returns the citation_* tags that Google Scholar reads.
func (s *Server) scholarTags(r *store.Record, dc metadata.DC) (tags []link) {
	add := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				tags = append(tags, link{"citation_" + name, value})
			}
		}
	}
	add("title", titleOf(dc))
	add("author", dc.All(metadata.Creator)...)
	add("publication_date", strings.ReplaceAll(dc.Issued(), "-", "/"))
	add("language", dc.First(metadata.Language))
	add("keywords", strings.Join(dc.All(metadata.Subject), "; "))
	add("abstract_html_url", s.feed.PageURL(r))
	switch kind, source := dc.First(metadata.Type), journalCitation.FindStringSubmatch(dc.First(metadata.Source)); {
	case strings.HasSuffix(kind, "Thesis"):
		add("dissertation_institution", dc.First(metadata.Publisher))
	case strings.HasSuffix(kind, "/report"):
		add("technical_report_institution", dc.First(metadata.Publisher))
	case strings.HasSuffix(kind, "/article") && source != nil:
		for i, name := range []string{"journal_title", "volume", "issue", "firstpage", "lastpage"} {
			add(name, source[i+1])
		}
	default:
		add("publisher", dc.First(metadata.Publisher))
	}
	for _, id := range append(dc.All(metadata.Identifier), r.Work.Identifier) {
		if doi, ok := strings.CutPrefix(identifier.Key(id), "doi:"); ok {
			add("doi", doi)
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

// signpost is a typed link of the Signposting conventions.
type signpost struct{ Rel, URL, Type string }

// signpostedFiles keeps the Link header within what proxies pass on.
const signpostedFiles = 10

func (s *Server) signposts(r *store.Record, dc metadata.DC, v *workPage) []signpost {
	kind := "CreativeWork"
	if term := dc.First(metadata.Type); strings.HasSuffix(term, "Thesis") {
		kind = "Thesis"
	} else if strings.HasSuffix(term, "/article") {
		kind = "ScholarlyArticle"
	}
	posts := []signpost{
		{"cite-as", cmp.Or(v.Citation.URL, s.feed.PageURL(r)), ""}, {"type", "https://schema.org/" + kind, ""}, {"type", "https://schema.org/AboutPage", ""},
	}
	for _, format := range v.Formats {
		posts = append(posts, signpost{"describedby", format.URL, "text/xml"})
	}
	for _, f := range r.Work.Files[:min(len(r.Work.Files), signpostedFiles)] {
		if address := linkIfWeb(f.Location(s.feed.FileBase(r))).URL; address != "" {
			essence, _, _ := mime.ParseMediaType(f.MediaType)
			posts = append(posts, signpost{"item", address, essence})
		}
	}
	return posts
}

func linkHeader(posts []signpost) string {
	var links []string
	for _, post := range posts {
		var address strings.Builder
		for _, c := range []byte(post.URL) { // a header is ASCII, and these would end the link
			if c <= ' ' || c >= 0x7F || strings.IndexByte(`<>"`, c) >= 0 {
				fmt.Fprintf(&address, "%%%02X", c)
			} else {
				address.WriteByte(c)
			}
		}
		if address.Len() < 500 {
			links = append(links, strings.TrimSuffix(fmt.Sprintf(`<%s>; rel=%q; type=%q`, address.String(), post.Rel, post.Type), `; type=""`))
		}
	}
	return strings.Join(links, ", ")
}
