package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"

	"sheaf/internal/metadata"
	"sheaf/store"
)

// signpost is a typed link of the Signposting conventions.
type signpost struct{ Rel, URL, Type string }

func (s *Server) signposts(r *store.Record, d *metadata.Description, v *workPage) []signpost {
	kind := "CreativeWork"
	if term := d.Type; strings.HasSuffix(term, "Thesis") {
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
	for _, f := range r.Work.Files[:min(len(r.Work.Files), shownFiles)] {
		if address := linkIfWeb(fileAddress(s.feed.FileBase(r), &f)).URL; address != "" {
			post := signpost{Rel: "item", URL: address}
			if f.MediaType != "" {
				post.Type, _ = servedType(f.MediaType)
			}
			posts = append(posts, post)
		}
	}
	return posts
}

const (
	// maxHeaderBytes is what nginx takes by default. It answers 502 to a response with more.
	maxHeaderBytes = 4096
	// laterHeaderBytes is room for the status line and the headers that are set as the body is sent, such as Date and Content-Range.
	laterHeaderBytes = 768
)

// setLinks sets the Link header to the links that fit beside the other headers, so call it after those are set.
func setLinks(header http.Header, posts []signpost) {
	room := maxHeaderBytes - laterHeaderBytes
	for name, values := range header {
		for _, value := range values {
			room -= len(name) + len(": ") + len(value) + len("\r\n")
		}
	}
	var links []string
	// A relation ends at its first link that does not fit, so that a harvester that reads on in the HTML keeps the files' order.
	ended := map[string]bool{}
	for _, post := range byImportance(posts) {
		if ended[post.Rel] {
			continue
		}
		text := post.inHeader()
		if len(text) > room {
			ended[post.Rel] = true
			continue
		}
		links = append(links, text)
		room -= len(text) + len(", ")
	}
	if len(links) > 0 {
		header.Set("Link", strings.Join(links, ", "))
	}
}

// byImportance moves the first link of each relation to the front, so that many links of one cannot crowd out another.
func byImportance(posts []signpost) []signpost {
	var firsts, others []signpost
	seen := map[string]bool{}
	for _, post := range posts {
		if seen[post.Rel] {
			others = append(others, post)
		} else {
			firsts = append(firsts, post)
		}
		seen[post.Rel] = true
	}
	return append(firsts, others...)
}

func (post signpost) inHeader() string {
	var address strings.Builder
	for _, c := range []byte(post.URL) {
		if c <= ' ' || c >= 0x7F || strings.IndexByte(`<>"`, c) >= 0 { // A header is ASCII, and these would end the link.
			fmt.Fprintf(&address, "%%%02X", c)
		} else {
			address.WriteByte(c)
		}
	}
	text := fmt.Sprintf("<%s>; rel=%q", address.String(), post.Rel)
	if post.Type != "" {
		text += fmt.Sprintf("; type=%q", post.Type)
	}
	return text
}
