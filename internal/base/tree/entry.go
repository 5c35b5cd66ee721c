package tree

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
	"sync"

	"sheaf/internal/base/finding"
)

// entryFile reads an entry of a ZIP, and holds it to its size and its checksum.
type entryFile struct {
	entry    *entry
	content  io.Reader // nil once it is closed
	inflater *inflater
	read     int64
	checksum uint32
}

// inflater is pooled, because making one costs more than reading a small entry.
type inflater struct {
	packed  *bufio.Reader
	content resettableReader
}

type resettableReader interface {
	io.Reader
	flate.Resetter
}

var inflaters sync.Pool

func openEntry(archive io.ReaderAt, e *entry) (fs.File, error) {
	f := &entryFile{entry: e, content: io.NewSectionReader(archive, e.offset, e.packed)}
	switch {
	case e.isDir:
		return nil, &fs.PathError{Op: "open", Path: e.path, Err: errors.New("it is a folder")}
	case e.offset < 0 || e.packed < 0:
		return nil, explainDamage(e.path, zip.ErrFormat)
	case e.method == zip.Store:
		return f, nil
	case e.method != zip.Deflate:
		return nil, finding.Errorf("bad-zip", 0, "the ZIP's entry %q is encrypted or compressed in an unusual way; unpack the ZIP yourself", e.path)
	}
	if f.inflater, _ = inflaters.Get().(*inflater); f.inflater == nil {
		f.inflater = &inflater{packed: bufio.NewReader(nil)}
		f.inflater.content = flate.NewReader(f.inflater.packed).(resettableReader)
	}
	f.inflater.packed.Reset(f.content)
	f.content = f.inflater.content
	return f, f.inflater.content.Reset(f.inflater.packed, nil)
}

func (f *entryFile) Stat() (fs.FileInfo, error) { return f.entry, nil }

func (f *entryFile) Read(p []byte) (int, error) {
	if f.content == nil {
		return 0, fs.ErrClosed
	}
	n, err := f.content.Read(p)
	f.read, f.checksum = f.read+int64(n), crc32.Update(f.checksum, crc32.IEEETable, p[:n])
	switch {
	case f.read > f.entry.size:
		n, err = 0, zip.ErrFormat
	case errors.Is(err, io.EOF) && (f.read < f.entry.size || f.entry.checksum != 0 && f.checksum != f.entry.checksum): // Some writers leave it 0.
		err = zip.ErrChecksum
	}
	if err != nil {
		err = explainDamage(f.entry.path, err)
	}
	return n, err
}

func (f *entryFile) Close() error {
	if f.inflater != nil {
		f.inflater.packed.Reset(nil)
		inflaters.Put(f.inflater)
	}
	f.content, f.inflater = nil, nil
	return nil
}

func errTwice(name string) error {
	return finding.Errorf("bad-zip", 0, "the ZIP has two entries named %q; pack it again", name)
}
