// Package mediatype tells what a file is from its content and its name, and names a file by what it is.
package mediatype

import (
	"cmp"
	"fmt"
	"mime"
	"path"
	"strings"
	"unicode"

	"github.com/gabriel-vasile/mimetype"
)

// Unknown is the media type of a file that nothing is known of.
const Unknown = "application/octet-stream"

// Of returns the media type of a file by its first bytes and its name.
func Of(head []byte, name string) string {
	detected, _, _ := strings.Cut(mimetype.Detect(head).String(), ";")
	// Many formats are a ZIP or plain text inside, and only their name tells which.
	if named := ByName(name); named != Unknown && (detected == Unknown || detected == "text/plain" || detected == "application/zip") {
		return named
	}
	return detected
}

// ByName returns the media type that a name suggests.
func ByName(name string) string {
	named, _, _ := strings.Cut(mime.TypeByExtension(path.Ext(name)), ";")
	return cmp.Or(named, Unknown)
}

// IsText reports whether some first bytes are those of text, also of markup or JSON.
func IsText(head []byte) bool { return isKindOfText(mimetype.Detect(head)) }

// IsBinary reports whether a media type is known never to be text.
func IsBinary(mediaType string) bool {
	essence, _, _ := strings.Cut(mediaType, ";")
	known := mimetype.Lookup(essence)
	return known != nil && essence != Unknown && !isKindOfText(known)
}

func isKindOfText(kind *mimetype.MIME) bool {
	return kind != nil && (kind.Is("text/plain") || isKindOfText(kind.Parent()))
}

// FileName makes a harmless path segment of a name that a document or a URL suggests for file i.
func FileName(suggested, mediaType string, i int) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return -1
		}
		return r
	}, suggested[strings.LastIndexAny(suggested, `/\`)+1:])
	if name = strings.Trim(name, ". "); name == "" || len(name) > 200 {
		name = fmt.Sprintf("file-%d", i+1)
	}
	essence, _, _ := strings.Cut(mediaType, ";")
	if known := mimetype.Lookup(essence); known != nil && path.Ext(name) == "" {
		name += known.Extension()
	}
	return name
}
