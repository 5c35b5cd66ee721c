package tree

import (
	"archive/zip"
	"cmp"
	"io"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strings"
	"time"
)

// archiveFS is a ZIP whose damaged entries say so by name. It takes a third of the memory
// of a [zip.Reader], which counts in an export with half a million files.
type archiveFS struct {
	content io.ReaderAt
	entries []entry // by folder, and then by name
}

// entry is a file or a folder of a ZIP, and its own [fs.FileInfo].
type entry struct {
	path                 string
	offset, packed, size int64 // the offset is negative if the entry's header is damaged
	checksum             uint32
	method               uint16
	isDir                bool
}

func (e *entry) Name() string       { return path.Base(e.path) }
func (e *entry) Size() int64        { return e.size }
func (e *entry) ModTime() time.Time { return time.Time{} }
func (e *entry) IsDir() bool        { return e.isDir }
func (e *entry) Sys() any           { return nil }

func (e *entry) Mode() fs.FileMode {
	if e.isDir {
		return fs.ModeDir | 0o555
	}
	return 0o444
}

// manyEntries is the number from which the directory that package zip has read is worth collecting at once.
const manyEntries = 100_000

func newArchiveFS(content io.ReaderAt, files []*zip.File) archiveFS {
	entries, folders := make([]entry, 0, len(files)), map[string]bool{".": true}
	for _, file := range files {
		name := path.Clean(file.Name)
		dir := name
		if !strings.HasSuffix(file.Name, "/") && name != "." {
			offset, err := file.DataOffset()
			if err != nil {
				offset = -1
			}
			entries = append(entries, entry{
				path: name, offset: offset, packed: int64(file.CompressedSize64), size: int64(file.UncompressedSize64), checksum: file.CRC32, method: file.Method,
			})
			dir = path.Dir(name)
		}
		for ; !folders[dir]; dir = path.Dir(dir) { // A ZIP need not list its folders.
			folders[dir] = true
			entries = append(entries, entry{path: dir, isDir: true})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int { return comparePath(a, b.path) })
	if len(entries) > manyEntries {
		runtime.GC() // The heap would otherwise grow to twice what both forms take together.
	}
	return archiveFS{content, entries}
}

func comparePath(e entry, name string) int {
	dir, base := path.Split(e.path)
	otherDir, otherBase := path.Split(name)
	return cmp.Or(strings.Compare(dir, otherDir), strings.Compare(base, otherBase))
}

func (a archiveFS) find(name string) (*entry, error) {
	if name == "." {
		return &entry{path: name, isDir: true}, nil
	}
	i, found := slices.BinarySearchFunc(a.entries, name, comparePath)
	if !found {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return &a.entries[i], nil
}

func (a archiveFS) Stat(name string) (fs.FileInfo, error) {
	e, err := a.find(name)
	if err != nil {
		return nil, err
	}
	return e, nil
}

func (a archiveFS) ReadDir(name string) (listed []fs.DirEntry, err error) {
	if _, err := a.find(name); err != nil {
		return nil, err
	}
	prefix := strings.TrimPrefix(name+"/", "./")
	first, _ := slices.BinarySearchFunc(a.entries, prefix, comparePath)
	for i := first; i < len(a.entries); i++ {
		e := &a.entries[i]
		if dir, _ := path.Split(e.path); dir != prefix {
			break
		}
		if i > first && e.path == a.entries[i-1].path {
			return nil, errTwice(e.path)
		}
		listed = append(listed, fs.FileInfoToDirEntry(e))
	}
	return listed, nil
}

func (a archiveFS) Open(name string) (fs.File, error) {
	e, err := a.find(name)
	if err != nil {
		return nil, err
	}
	return openEntry(a.content, e)
}
