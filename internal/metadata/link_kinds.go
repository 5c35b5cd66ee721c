package metadata

import (
	"net/url"
	"regexp"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
)

// Catalogues link to files, to pages and to pictures of covers in the same way. These functions tell them apart.

func pathOfAddress(address string) string {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil {
		return ""
	}
	return strings.ToLower(u.Path)
}

var downloadPath = regexp.MustCompile(`/(download|bitstreams?)(/|$)`)

// leadsToFile reports whether a link shows that it is to a file and not to a page.
// A DOI or a handle leads to a page, whatever the type of the work behind it.
func leadsToFile(link Link) bool {
	switch {
	case link.MediaType == "text/html" || link.MediaType == "application/xhtml+xml":
		return false
	case mediatype.OfContent(link.URL) != "":
		return true
	case isPersistentAddress(link.URL):
		return false
	}
	return link.MediaType != "" || link.Size > 0 || downloadPath.MatchString(pathOfAddress(link.URL))
}

func isPersistentAddress(address string) bool { return identifier.Choose([]string{address}) != "" }

var (
	// The common words count only as a whole label, because "Cover letter" and "Icon of Saint George" are content.
	accessoryLabel = regexp.MustCompile(`(?i)thumbnail|vorschaubild|(^|[_:-])thumbs?$|` +
		`^\W*(table of contents|inhaltsverzeichnis|inhaltstext|inhoudsopgave|table des mati|(publisher|contributor)('s)? (description|biograph)|` +
		`klappentext|sample (text|chapter)|leseprobe|(extracted|ocr) text|deposit licen)|` +
		`^\W*((book |front |back )?cover|coverbild|umschlag(bild)?|omslag|icon(-\d+)?|preview|vorschau|vignette|contents|toc|abstract|summary|review|rezension|licen[cs]e)` +
		`( (image|art|picture|only))?\W*$`)
	fullTextLabel = regexp.MustCompile(`(?i)full[ -]?text|volltext|texte int`)
	accessoryPath = regexp.MustCompile(`(^|[/_.-])thumb(nail)?s?[/_.-].*(jpe?g|png|gif)$|/(cover|preview|lightbox)\.(jpe?g|png|gif)$|thumbnailversion|` +
		`\.(pdf|docx?|pptx?|jpe?g|png|tiff?)\.(txt|jpe?g|png)$|/(licen[cs]e(\.txt|_rdf|_text|_url)|indexcodes\.txt)$`)
)

// isAccessory reports whether an address or its labels show a thumbnail, a cover, a table of contents or the like.
func isAccessory(address string, labels ...string) bool {
	for _, label := range labels {
		if accessoryLabel.MatchString(label) && !fullTextLabel.MatchString(label) {
			return true
		}
	}
	return accessoryPath.MatchString(pathOfAddress(address))
}

// LooksLikeFile reports whether an address alone shows that it is that of a file and not of a page.
func LooksLikeFile(address string) bool { return leadsToFile(Link{URL: address}) }

// LooksLikeAccessory reports whether an address alone shows a thumbnail, extracted text, a deposit licence or the like.
func LooksLikeAccessory(address string) bool { return isAccessory(address) }

// addFileOrPage takes a link for a file if it shows that it is one, and otherwise for the start page.
func (r *Reading) addFileOrPage(link Link) {
	if leadsToFile(link) {
		r.addFile(link)
	} else {
		r.offerStartPage(link.URL)
	}
}
