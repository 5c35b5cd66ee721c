package didl

import (
	"net/url"
	"strings"
	"time"

	"sheaf/internal/base/finding"
)

// Finding is a remark about a document: a severity ("error", "warning" or
// "info"), a stable code, a message and a line.
type Finding = finding.Finding

// Work is the compound item of the DARE/DRIVER profile: metadata, object files
// in reading order, and a start page.
type Work struct {
	Identifier string // persistent, such as a URN:NBN
	Modified   time.Time
	Metadata   []Metadata
	Files      []File
	StartPage  string // a URL

	// NBN is a URN:NBN that the work has besides Identifier. DIDL:NL goes by it.
	NBN     string
	Landing Landing
}

// Metadata is one description of a work, held inline or by reference.
type Metadata struct {
	Identifier string
	Modified   time.Time
	Namespace  string // of the root element of XML
	XML        string // one element that declares every namespace it uses
	URL        string // where the description is, if XML is empty
	// Path is set if XML cannot stand in a valid response, and so is served at an address of its own.
	Path    string
	Remarks Remarks
}

// File is one object file. With a Path it lies with the work; with only a URL it is linked.
type File struct {
	Identifier  string
	Modified    time.Time
	MediaType   string
	Path        string // relative and slash-separated, not percent-encoded
	URL         string
	Data        []byte // the content, where a document holds it inline
	Name        string // the file name to show
	Description string
	Version     string // draft, submittedVersion, acceptedVersion, publishedVersion or updatedVersion
	Licence     string // a URI, or a name
	Size        int64  // in bytes; 0 if unknown
	SHA256      string // in lower-case hex
	MD5         string // in lower-case hex, where the source states one

	// Access is the level that holds from Available on. Until then the file is under embargo.
	Access    Access
	Available time.Time

	Remarks Remarks
}

// Access says who may have a file. It is empty where a document does not say.
type Access string

// The access levels.
const (
	Open       Access = "open"
	Restricted Access = "restricted"
	Closed     Access = "closed"
)

// AccessAt returns the level that holds at t: Closed during an embargo, else the file's own.
func (f *File) AccessAt(t time.Time) Access {
	if f.Available.After(t) {
		return Closed
	}
	return f.Access
}

// Location returns the file's address: base plus its encoded Path, or else its URL.
func (f *File) Location(base string) string {
	if f.Path == "" {
		return f.URL
	}
	segments := strings.Split(f.Path, "/")
	for i, segment := range segments {
		// An unescaped colon would make a relative reference look like a scheme.
		segments[i] = strings.ReplaceAll(url.PathEscape(segment), ":", "%3A")
	}
	return base + strings.Join(segments, "/")
}

// Part returns the first inline description in the given namespace, or nil.
func (w *Work) Part(namespace string) *Metadata {
	for i := range w.Metadata {
		if m := &w.Metadata[i]; m.Namespace == namespace && m.XML != "" {
			return m
		}
	}
	return nil
}
