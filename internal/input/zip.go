package input

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
)

const (
	// maxZIPDepth lets a ZIP hold ZIPs, as an export of DSpace's packages does, and no more than that.
	maxZIPDepth = 2
	// maxZIPInMemory is the largest ZIP inside another that is not written to disk to be read.
	maxZIPInMemory = 4 << 20
)

// ZIP is an archive that is open for reading.
type ZIP struct {
	*Tree
	release func() error
}

// Close releases the archive, and any copy that was made of it.
func (z ZIP) Close() error { return z.release() }

// IsQuickToOpen reports whether the file can be opened as a ZIP with no copy on disk.
func (f *File) IsQuickToOpen() bool { return f.Tree.depth == 0 || f.Size <= maxZIPInMemory }

// OpenZIP opens the file as a tree of its own. A ZIP and the ZIPs in it together unpack to no more than the run's limit.
func (f *File) OpenZIP(run *Run) (ZIP, error) {
	archive, err := f.openZIP(run.MaxUnpacked, func() (io.ReaderAt, func() error, error) { return f.copyToDisk(run) })
	if err == nil && archive.unpacked.Add(archive.Unpacked) > run.MaxUnpacked {
		archive.unpacked.Add(-archive.Unpacked)
		return ZIP{}, errors.Join(tree.TooLarge(run.MaxUnpacked), archive.Close())
	}
	return archive, err
}

// PeekInZIP returns the start of an entry of the file, or nil unless the file is a ZIP that is quick to open and has that entry.
func (f *File) PeekInZIP(name string) []byte {
	if !f.IsQuickToOpen() {
		return nil
	}
	archive, err := f.openZIP(1<<62, nil)
	if err != nil {
		return nil
	}
	defer archive.Close()
	return (&File{Tree: archive.Tree, Path: name}).Peek()
}

func (f *File) openZIP(limit int64, copyToDisk func() (io.ReaderAt, func() error, error)) (ZIP, error) {
	if f.Tree.depth >= maxZIPDepth {
		return ZIP{}, finding.Errorf("unknown-format", 0, "a ZIP that lies two ZIPs deep is not unpacked; ingest it on its own")
	}
	open := f.openAtRandom
	if !f.IsQuickToOpen() {
		open = copyToDisk
	}
	content, release, err := open()
	if err != nil {
		return ZIP{}, err
	}
	entries, err := tree.Zip(content, f.Size, limit)
	if err != nil {
		return ZIP{}, errors.Join(err, release())
	}
	inner := &Tree{Tree: entries, Label: f.Name, Expect: f.Tree.Expect, Sets: f.Tree.Sets, depth: f.Tree.depth + 1, unpacked: f.Tree.unpacked}
	if inner.unpacked == nil {
		inner.unpacked = new(atomic.Int64)
	}
	return ZIP{inner, release}, nil
}

// openAtRandom opens a file on disk, or reads into memory one that can be read only from its start.
func (f *File) openAtRandom() (io.ReaderAt, func() error, error) {
	file, err := f.Tree.Open(f.Path)
	if err != nil {
		return nil, nil, err
	}
	if content, ok := file.(io.ReaderAt); ok {
		return content, file.Close, nil
	}
	defer file.Close()
	content := bytes.NewBuffer(make([]byte, 0, f.Size+bytes.MinRead))
	_, err = content.ReadFrom(file)
	return bytes.NewReader(content.Bytes()), func() error { return nil }, err
}

func (f *File) copyToDisk(run *Run) (io.ReaderAt, func() error, error) {
	content, err := f.open(run.Watch)
	if err != nil {
		return nil, nil, err
	}
	defer content.Close()
	dir, err := run.Scratch()
	if err != nil {
		return nil, nil, err
	}
	copied, err := os.Create(filepath.Join(dir, "inner.zip"))
	release := func() error { return errors.Join(copied.Close(), os.RemoveAll(dir)) }
	if err == nil {
		_, err = io.Copy(copied, content)
	}
	if err != nil {
		_ = release() // The first error says more.
		return nil, nil, finding.Errorf("unreadable", 0, "it could not be taken out of its ZIP: %v", err)
	}
	return copied, release, nil
}
