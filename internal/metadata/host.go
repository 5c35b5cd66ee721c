package metadata

import (
	"cmp"
	"regexp"
	"strings"

	"sheaf/internal/base/identifier"
)

// Citation returns the host as "Journal, 12(3), 45-67", or "" if it has no title.
func (h Host) Citation() string {
	if h.Title == "" {
		return ""
	}
	if h.Issue != "" {
		h.Volume += "(" + h.Issue + ")"
	}
	return join(", ", h.Title, h.Volume, h.Pages)
}

var pageRange = regexp.MustCompile(`(?i)^(?:(?:pp?|pages?|s|blz)(?:\.\s*|\s+))?` + pageNumber + `(?:\s*(?:--?|[‐‑‒–—−])\s*` + pageNumber + `?|\s*ff?)?\.?$`)

// pageNumber matches such pages as 45, S45, e1002, 4.1 and xii.
const pageNumber = `([a-z]*\d+(?:[.:]\d+)?[a-z]?|[ivxlcdm]+)`

// PageRange returns the first and the last page. Both are empty if the pages are no single range, as in "3-5, 9".
func (h Host) PageRange() (first, last string) {
	if match := pageRange.FindStringSubmatch(strings.TrimSpace(h.Pages)); match != nil {
		return match[1], match[2]
	}
	return "", ""
}

// PublishedIn returns the work's host. If an article or a chapter names none, it is what its sources say of one.
// The source of a work with no type may as well be a shelf mark, so it counts only with an ISSN or a place in a journal.
func (d *Description) PublishedIn() Host {
	term, isTyped := strings.CutPrefix(d.Type, Semantics)
	if d.Host.Title != "" || isTyped && !typesWithinAHost[term] {
		return d.Host
	}
	host, cited := d.Host, Host{}
	for _, source := range Texts(d.Sources) {
		switch id := identifier.Parse(source); {
		case id.Scheme == identifier.ISSN && host.ISSN == "", id.Scheme == identifier.ISBN && host.ISBN == "":
			host.addIdentifier(source)
		case !isURI(source) && (id.Scheme == identifier.Local || id.Scheme == identifier.URI):
			// Open Journal Systems repeats the citation in each of the journal's languages.
			if next := readCitation(source, d.MainTitle().Text); cited.Title == "" || !cited.hasPlace() && next.hasPlace() {
				cited = next
			}
		}
	}
	if !isTyped && host.ISSN == "" && (cited.Volume == "" || cited.Issue+cited.Pages == "") {
		return d.Host
	}
	host.Title = cited.Title
	host.Volume, host.Issue, host.Pages = cmp.Or(host.Volume, cited.Volume), cmp.Or(host.Issue, cited.Issue), cmp.Or(host.Pages, cited.Pages)
	return host
}

func (h Host) hasPlace() bool { return h.Volume+h.Issue+h.Pages != "" }
