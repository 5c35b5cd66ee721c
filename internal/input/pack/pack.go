// Package pack is what the readers of packages share: the [Source] that they
// read from and the [Package] that they describe. They know no store.
package pack

import (
	"io"
	"io/fs"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
)

// MaxFiles is the most files that one work can have.
const MaxFiles = 100_000

// Source is the tree that a manifest lies in, and a place to keep its files.
type Source interface {
	// Locate returns the real path and the size of what a document in dir calls
	// name, and marks it as part of the package. Its errors are those of tree.Locate.
	Locate(dir, name string) (path string, size int64, err error)
	// Open and ReadDir take paths from the tree's root.
	fs.ReadDirFS
	// Take keeps a file of the tree, writing it to each of also in the same pass.
	Take(path string, also ...io.Writer) (Content, error)
	// Add keeps content that was derived.
	Add(r io.Reader, also ...io.Writer) (Content, error)
	// Zip makes an archive of kept files, which takes no room of its own and always has the same bytes.
	Zip(entries []ZipEntry) (Content, error)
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

// ZipEntry is one file of an archive.
type ZipEntry struct {
	Path  string
	CRC32 uint32
	Content
}

// Package describes a work.
type Package struct {
	Identifier string
	Modified   string // a date, if the package states one
	// Key, if set, says which package this is when it has no identifier.
	Key     string
	DC      metadata.DC
	Records []string // further metadata, as XML
	Facts   inventory.Facts
	Files   []didl.File
	Assets  []didl.File // served under the work, and no object files
	Partial bool        // another copy with the same manifest may have more
	SetSpec string
	SetName string

	Findings finding.List
}

// Missing reports something that a complete package would have: an error, unless that is allowed.
func (p *Package) Missing(allowed bool, code string, line int, what string) {
	if p.Partial, p.Facts.Missing = true, append(p.Facts.Missing, what); allowed {
		p.Findings.Warnf(code, line, "missing, and recorded as such: %s", what)
	} else {
		p.Findings.Errorf(code, line, "missing: %s; complete the package, or take it as it is with --allow-incomplete", what)
	}
}
