package metadata

import (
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

var pageRange = regexp.MustCompile(`^(?:pp?\.\s*)?(\w+)(?:\s*(?:--?|[‐‑‒–—])\s*(\w+))?$`)

// PageRange returns the first and the last page. Both are empty if the pages are no single range, as in "3-5, 9".
func (h Host) PageRange() (first, last string) {
	if match := pageRange.FindStringSubmatch(h.Pages); match != nil {
		return match[1], match[2]
	}
	return "", ""
}

// citations are the ways to cite a host in dc:source: that of DRIVER, and that of Open Journal Systems.
// Each gives the title, the volume, the issue and the pages.
var citations = []*regexp.Regexp{
	regexp.MustCompile(`^([^;]+); (?:Vol\.? (\w+),? ?)?(?:N[or]\.? ([\w/-]+) ?)?\(\d{4}\)[^;]*(?:; (\w+(?:[-–]\w+)?))?$`),
	regexp.MustCompile(`^(.+?)(?:, (\d\w*)(?:\((.+)\))?)?(?:, (\d+[-–]\d+))?$`),
}

// PublishedIn returns the work's host. If an article or a chapter names none, it is what its sources say of one.
func (d *Description) PublishedIn() Host {
	host := d.Host
	if host.Title != "" || !typesWithinAHost[strings.TrimPrefix(d.Type, Semantics)] {
		return host
	}
	for _, source := range Texts(d.Sources) {
		switch id := identifier.Parse(source); {
		case id.Scheme == identifier.ISSN && host.ISSN == "", id.Scheme == identifier.ISBN && host.ISBN == "":
			host.addIdentifier(source)
		case host.Title == "" && !isURI(source) && (id.Scheme == identifier.Local || id.Scheme == identifier.URI):
			host.readCitation(source)
		}
	}
	return host
}

func (h *Host) readCitation(text string) {
	for _, citation := range citations {
		if match := citation.FindStringSubmatch(text); match != nil {
			h.Title, h.Volume, h.Issue, h.Pages = match[1], match[2], match[3], match[4]
			return
		}
	}
}
