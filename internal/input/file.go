package input

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/inflate"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

// File is one file in a tree, with what its first bytes show.
type File struct {
	Tree       *Tree
	Path, Name string // in the tree, and for people
	Size       int64
	Gzipped    bool
	MediaType  string // or "XML"
	Root       string // the local name of its root element, if it is XML
	// NoisyResponse is set if it is an OAI-PMH response with a server's messages in front.
	NoisyResponse bool
	// Head is the start of a file that is not XML. It is there only while the file is being recognised.
	Head []byte
	// Cites are the files that it refers to, if it is DIDL.
	Cites []string
	// Format is the name of what it was recognised as.
	Format string
}

// Dir returns the folder that the file lies in.
func (f *File) Dir() string { return path.Dir(f.Path) }

// Extension returns how the file's name ends, in lower case and without .gz.
func (f *File) Extension() string {
	return path.Ext(strings.TrimSuffix(strings.ToLower(f.Path), ".gz"))
}

// Claim finds a file that this one names, and marks it as belonging to a work. A nil File has no neighbours.
func (f *File) Claim(name string) (string, error) {
	if f == nil {
		return "", tree.ErrMissing
	}
	found, _, err := f.ClaimIn(f.Dir(), name)
	return found, err
}

// ClaimIn is Claim for a name that starts from another folder. It also returns the file's size.
func (f *File) ClaimIn(dir, name string) (string, int64, error) {
	found, size, err := f.Tree.Locate(dir, name)
	if err == nil && found != f.Path {
		if _, known := f.Tree.claimed.LoadOrStore(found, true); !known {
			f.Tree.Expect(size)
		}
	}
	return found, size, err
}

// OpenBeside claims and opens a file that this one names.
func (f *File) OpenBeside(name string) (fs.File, error) {
	found, err := f.Claim(name)
	if err != nil {
		return nil, err
	}
	return f.Tree.Open(found)
}

// ClaimingFS returns the file's tree, in which every file that is opened is claimed.
func (f *File) ClaimingFS() fs.FS { return claimingFS{f} }

type claimingFS struct{ file *File }

func (c claimingFS) Open(name string) (fs.File, error) {
	return c.file.OpenBeside(strings.Repeat("../", strings.Count(c.file.Path, "/")) + name)
}

// Weight estimates the memory that reading it whole will take.
func (f *File) Weight() int64 {
	if f.Gzipped {
		return 20 * f.Size
	}
	return f.Size
}

// Refusal returns the reading of a file that could not be read.
func (f *File) Refusal(err error) Reading { return Refusal(f.Name, f.Format, err) }

// Open returns the file's content, without its compression, for a reader that
// acts on it as it goes. A checksum comes last, so the file is first read to verify that.
func (f *File) Open(run *Run) (io.ReadCloser, error) {
	if err := f.Verify(run); err != nil {
		return nil, err
	}
	return f.open(run.Watch)
}

// Verify checks the checksums that gzip or a ZIP has for the file, if it has any.
func (f *File) Verify(run *Run) error {
	if !f.Gzipped && f.Tree.Dir != "" {
		return nil
	}
	content, err := f.open(func(file io.Reader) io.Reader { return file }) // Progress counts each file once.
	if err != nil {
		return err
	}
	defer content.Close()
	for err == nil {
		if _, err = io.CopyN(io.Discard, content, 1<<20); err == nil {
			err = run.Err()
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

func (f *File) open(watch func(io.Reader) io.Reader) (io.ReadCloser, error) {
	file, err := f.Tree.Open(f.Path)
	if err != nil {
		return nil, err
	}
	if !f.Gzipped {
		return openFile{io.NopCloser(watch(file)), file}, nil
	}
	return openFile{inflate.NewReader(bufio.NewReader(watch(file))), file}, nil
}

// openFile is content together with the file that it comes from.
type openFile struct {
	io.ReadCloser
	file fs.File
}

func (o openFile) Close() error { return errors.Join(o.ReadCloser.Close(), o.file.Close()) }

// Peek returns the start of the file's content, or as much of that as can be read.
func (f *File) Peek() []byte {
	content, err := f.open(func(file io.Reader) io.Reader { return file })
	if err != nil {
		return nil
	}
	defer content.Close()
	head := make([]byte, 4<<10)
	n, _ := io.ReadFull(content, head) // What is wrong with the file shows when it is read.
	return head[:n]
}

// ReadAll returns all of the file's content, which reading to the end has verified.
func (f *File) ReadAll(run *Run) ([]byte, error) {
	content, err := f.open(run.Watch)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return xmlio.ReadAll(content)
}

// RootIs returns a test for XML with one of some root elements.
func RootIs(names ...string) func(*File) bool {
	return func(f *File) bool { return slices.Contains(names, f.Root) }
}

// WhatIsRead tells someone whose file was not recognised what would have been.
const WhatIsRead = "ingest takes DIDL, OAI-PMH responses, Dublin Core, MODS, sheets, DSpace and EPrints exports, packing lists, MPDs, slide shows and bags"
