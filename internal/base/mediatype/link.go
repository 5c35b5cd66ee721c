package mediatype

import (
	"cmp"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"
)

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

// OfContent returns the media type that the end of a name or address shows, if that is one that works come in. For a web page it is "".
func OfContent(name string) string {
	if u, err := url.Parse(strings.TrimSpace(name)); err == nil && u.Host != "" {
		name = u.Path
	}
	return typesByExtension[strings.TrimPrefix(path.Ext(strings.ToLower(name)), ".")]
}

var typeSyntax = regexp.MustCompile(`^[a-z]+/[a-z0-9][\w.+-]*$`)

// Stated reads a media type, or a format in a word such as "PDF". It returns "" for anything else.
func Stated(words string) string {
	words, _, _ = strings.Cut(strings.ToLower(words), ";")
	switch words = strings.TrimSpace(words); {
	case words == "html":
		return "text/html"
	case words == "image/jpg":
		return "image/jpeg"
	case typeSyntax.MatchString(words):
		return words
	}
	return typesByExtension[words]
}

// OfLink returns the media type of a file on the web: the one that is stated, or else what its name or address suggests.
func OfLink(stated, name, address string) string {
	if stated = Stated(stated); stated != "" && stated != Unknown {
		return stated
	}
	if u, err := url.Parse(address); err == nil && OfContent(name) == "" && ByName(name) == Unknown {
		name = u.Path
	}
	if slices.Contains([]string{".php", ".cgi", ".pl", ".asp", ".aspx", ".jsp", ".do"}, strings.ToLower(path.Ext(name))) {
		return Unknown // That names the program that sends the file.
	}
	return cmp.Or(OfContent(name), ByName(name))
}
