package metadata

import (
	"net/url"
	"path"
	"regexp"
	"strings"

	"sheaf/internal/base/identifier"
)

// Catalogues link to files, to pages and to pictures of covers in the same way. These functions tell them apart.

// typesByExtension is a table of its own, so that a record reads the same on every system.
var typesByExtension = map[string]string{
	"pdf": "application/pdf", "epub": "application/epub+zip", "ps": "application/postscript", "djvu": "image/vnd.djvu", "rtf": "application/rtf",
	"doc": "application/msword", "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document", "odt": "application/vnd.oasis.opendocument.text",
	"xls": "application/vnd.ms-excel", "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	"ppt": "application/vnd.ms-powerpoint", "pptx": "application/vnd.openxmlformats-officedocument.presentationml.presentation",
	"txt": "text/plain", "csv": "text/csv", "zip": "application/zip", "tar": "application/x-tar", "gz": "application/gzip", "tgz": "application/gzip",
	"jpg": "image/jpeg", "jpeg": "image/jpeg", "png": "image/png", "gif": "image/gif", "tif": "image/tiff", "tiff": "image/tiff", "jp2": "image/jp2",
	"mp3": "audio/mpeg", "wav": "audio/wav", "flac": "audio/flac", "ogg": "audio/ogg", "mp4": "video/mp4", "mov": "video/quicktime", "webm": "video/webm",
}

func pathOfAddress(address string) string {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil {
		return ""
	}
	return strings.ToLower(u.Path)
}

// typeByExtension returns the media type that the end of a name or address shows, or "".
func typeByExtension(name string) string {
	if identifier.IsWebAddress(name) {
		name = pathOfAddress(name)
	}
	return typesByExtension[strings.TrimPrefix(path.Ext(strings.ToLower(name)), ".")]
}

// statedMediaType reads a media type, or a format in a word such as "PDF". It returns "" for anything else.
func statedMediaType(words string) string {
	words, _, _ = strings.Cut(strings.ToLower(words), ";")
	switch words = strings.TrimSpace(words); {
	case words == "html":
		return "text/html"
	case words == "image/jpg":
		return "image/jpeg"
	case mediaType.MatchString(words):
		return words
	}
	return typesByExtension[words]
}

var downloadPath = regexp.MustCompile(`/(download|bitstreams?)(/|$)`)

// leadsToFile reports whether a link shows that it is to a file and not to a page.
// A DOI or a handle leads to a page, whatever the type of the work behind it.
func leadsToFile(link Link) bool {
	switch {
	case link.MediaType == "text/html" || link.MediaType == "application/xhtml+xml":
		return false
	case typeByExtension(link.URL) != "":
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
