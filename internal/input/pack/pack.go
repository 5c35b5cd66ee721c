// Package pack is what the readers of packages share: the [Source] that they
// read from and the [Package] that they describe. They know no store.
package pack

import (
	"io"
	"io/fs"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
)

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

// Web gets what a manifest names on another host. remote says that a document from the web named it.
type Web interface {
	Keep(address string, remote bool, also ...io.Writer) (Content, error)
	Read(address string, remote bool) ([]byte, error)
}

// Content is a file that has been kept.
type Content = input.Content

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
	// Manifest is a hash that all copies of the package share, however complete they are.
	Manifest string
	// KnownByManifest is set if that says which package it is, and Fingerprint if a hash of its content does.
	KnownByManifest bool
	Fingerprint     string

	Description metadata.Description
	Records     []string // further metadata, as XML
	Facts       inventory.Facts
	Files       []didl.File
	Assets      []didl.File // served under the work, and no object files
	Archive     string      // the path of the file that holds all the others, if any
	SetSpec     string
	SetName     string

	Findings finding.List
}

// Missing reports something that a complete package would have: an error, unless that is allowed.
func (p *Package) Missing(allowed bool, code string, line int, what string) {
	p.Facts.Missing = append(p.Facts.Missing, what)
	if allowed {
		p.Findings.Warnf(code, line, "missing, and recorded as such: %s", what)
	} else {
		p.Findings.Errorf(code, line, "missing: %s; complete the package, or take it as it is with --allow-incomplete", what)
	}
}
