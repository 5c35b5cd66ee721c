// Package tree opens a folder or a ZIP as a file tree that nothing can lead out of.
package tree

import (
	"archive/zip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/fold"
)

// Errors of [Tree.Locate].
var (
	ErrOutside = errors.New("it leads out of the package")
	ErrMissing = errors.New("it is not there")
)

// Tree is a set of files with slash-separated paths. It is safe for concurrent use.
type Tree struct {
	fs.FS
	// Dir is the folder on disk, and is empty for a ZIP.
	Dir string
	// Unpacked is the size of all entries of a ZIP.
	Unpacked int64

	close    func() error
	mu       sync.Mutex
	listings map[string]map[string]string // folder, then folded name, to real name
}

// Folder opens dir. Symbolic links work only as far as they stay inside it.
func Folder(dir string) (*Tree, error) {
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, err
	}
	return &Tree{FS: root.FS(), Dir: dir, close: root.Close}, nil
}

// Zip opens an archive, and refuses it if an entry leaves it or it unpacks to more than limit bytes.
func Zip(r io.ReaderAt, size, limit int64) (*Tree, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, finding.Errorf("bad-zip", 0, "the ZIP cannot be read: %v; copy or pack it again", err)
	}
	room := uint64(limit)
	for _, entry := range archive.File {
		if !utf8.ValidString(entry.Name) { // Windows Explorer writes names in the DOS code page
			entry.Name, _ = charmap.CodePage437.NewDecoder().String(entry.Name)
		}
		entry.Name = strings.ReplaceAll(entry.Name, `\`, "/")
		if !Inside(entry.Name) || entry.Mode()&fs.ModeSymlink != 0 {
			return nil, finding.Errorf("outside-package", 0, "the entry %q is a link or leads out of the ZIP; pack plain files with relative names", entry.Name)
		}
		if entry.UncompressedSize64 > room {
			return nil, TooLarge(limit)
		}
		room -= entry.UncompressedSize64
	}
	return &Tree{FS: newArchiveFS(r, archive.File), Unpacked: limit - int64(room), close: func() error { return nil }}, nil
}

// TooLarge returns the error for a ZIP that unpacks to more than limit bytes.
func TooLarge(limit int64) error {
	return finding.Errorf("limit-unpacked", 0, "it unpacks to more than the limit of %d bytes; unpack it yourself or raise max_unpacked", limit)
}

// Stat implements [fs.StatFS], so that no file is opened to be asked about.
func (t *Tree) Stat(name string) (fs.FileInfo, error) { return fs.Stat(t.FS, name) }

// ReadDir implements [fs.ReadDirFS].
func (t *Tree) ReadDir(name string) ([]fs.DirEntry, error) { return fs.ReadDir(t.FS, name) }

// Close releases the tree.
func (t *Tree) Close() error { return t.close() }

// Inside reports whether a relative path stays below the place it starts from.
func Inside(name string) bool {
	drive := len(name) > 2 && name[1] == ':' && name[2] == '/'
	return !drive && !strings.ContainsRune(name, 0) && fs.ValidPath(path.Clean(name))
}

// Locate returns the real path and size of the file that a document in dir
// calls name. A name that differs only in case or Unicode form matches, as it
// did on the machine where the document was made.
func (t *Tree) Locate(dir, name string) (string, int64, error) {
	full := path.Join(dir, name)
	if !Inside(full) || path.IsAbs(name) || len(name) > 2 && name[1:3] == ":/" {
		return "", 0, ErrOutside
	}
	info, err := fs.Stat(t.FS, full)
	if errors.Is(err, fs.ErrNotExist) {
		full = t.respell(full)
		info, err = fs.Stat(t.FS, full)
	}
	switch {
	case err != nil && strings.Contains(err.Error(), "escapes"): // os.Root has no error value for this
		return "", 0, ErrOutside
	case errors.Is(err, fs.ErrPermission):
		return "", 0, err
	case err != nil || !info.Mode().IsRegular():
		return "", 0, ErrMissing
	}
	return full, info.Size(), nil
}

func (t *Tree) respell(name string) string {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.listings == nil {
		t.listings = map[string]map[string]string{}
	}
	found := "."
	for segment := range strings.SplitSeq(name, "/") {
		if t.listings[found] == nil {
			t.listings[found] = map[string]string{}
			entries, _ := fs.ReadDir(t.FS, found) // a folder that cannot be read has no match
			for _, entry := range entries {
				t.listings[found][fold.Name(entry.Name())] = entry.Name()
			}
		}
		if spelled, ok := t.listings[found][fold.Name(segment)]; ok {
			segment = spelled
		}
		found = path.Join(found, segment)
	}
	return found
}
