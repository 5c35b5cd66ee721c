// Package input is what the readers of Sheaf's inputs share.
//
// A reader gets a [File] in a [Tree], and makes [Reading]s of it: each a
// submission about one work, or the findings that refuse it. It gives the content
// of hosted files to a [Keeper]. Readers know nothing of the store or of each other.
//
// Each kind of input has a package below this one, and a line in package scan's table.
package input

import (
	"fmt"
	"io"
	"time"

	"sheaf/didl"
)

// Format is a kind of file that can be ingested.
type Format struct {
	Name    string
	Matches func(*File) bool
	Read    func(*Run, *File) error
}

// Run is one ingest, as a reader sees it.
type Run struct {
	Pipeline
	Options
}

// Pipeline takes what readers make, and stores it in the order that it was submitted.
type Pipeline interface {
	// Submit has read called in parallel with others. weight estimates the memory that it takes.
	Submit(name string, weight int64, read func(Keeper) []Reading) error
	// Flush waits until all that was submitted is stored and reported.
	Flush() error
	// Notice passes on a remark that concerns no work.
	Notice(text string)
	// Expect adds to the bytes that the run is going to read.
	Expect(bytes int64)
	// Watch makes a long read show its progress, and stop when the run does.
	Watch(io.Reader) io.Reader
	// Err is not nil once the run has been stopped.
	Err() error
}

// Options says how to read.
type Options struct {
	Now time.Time
	// Validating is set if documents are only to be checked, against Profile if that is given.
	Validating bool
	Profile    didl.Profile
	// Storing is unset if content is only measured, as in a dry run.
	Storing         bool
	Downloading     bool
	AllowIncomplete bool
	InPlace         bool
	MintsNBNs       bool
	Base            string // what a presentation's segments are resolved against
	Encoding        string // of a text sheet that is not Unicode
	MaxUnpacked     int64
	// Scratch makes a folder for a temporary copy, which the caller removes.
	Scratch func() (string, error)
}

// Deliver submits readings that need no more work.
func (r *Run) Deliver(readings ...Reading) error {
	return r.Submit("", 0, func(Keeper) []Reading { return readings })
}

// Noticef is Notice with a format.
func (r *Run) Noticef(format string, args ...any) { r.Notice(fmt.Sprintf(format, args...)) }

// Keeper holds the content of files until the works that name it are stored. Each method also writes the content to each of also.
type Keeper interface {
	Add(content io.Reader, also ...io.Writer) (Content, error)
	// AddInPlace notes that content lies at a path on disk, and makes no copy.
	AddInPlace(place string, content io.Reader, also ...io.Writer) (Content, error)
	// AddJoined keeps content as the pieces that it consists of. It asks for them once it has read it.
	AddJoined(content io.Reader, pieces func() []Piece) (Content, error)
	// Reopen reads again what was added or downloaded, if the run is storing.
	Reopen(Content) (io.ReadCloser, error)
	// Download keeps what an address gives, and Fetch returns it. remote says that a document from the web named it.
	Download(address string, remote bool, also ...io.Writer) (Content, error)
	Fetch(address string, remote bool) ([]byte, error)
}

// Content is a file that has been kept.
type Content struct {
	SHA256 string
	Size   int64
}

// File returns the content as a file of a work.
func (c Content) File(path, mediaType, description string) didl.File {
	return didl.File{Path: path, Name: path, MediaType: mediaType, Description: description, SHA256: c.SHA256, Size: c.Size}
}

// Piece is a stretch of joined content: literal bytes, or other content that has been kept.
type Piece struct {
	Literal []byte
	Content
}

// DownloadError is a download that failed because of its server or its content.
type DownloadError struct{ Err error }

func (e *DownloadError) Error() string { return e.Err.Error() }
func (e *DownloadError) Unwrap() error { return e.Err }
