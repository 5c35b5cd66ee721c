// Package packtest has a pack.Source in memory, for the tests of the readers.
package packtest

import (
	"crypto/sha256"
	"fmt"
	"io"
	"path"
	"strings"
	"sync"
	"testing/fstest"

	"sheaf/internal/base/tree"
	"sheaf/internal/input/pack"
)

// Source holds files by path, and what was kept by its SHA-256.
type Source struct {
	fstest.MapFS
	kept sync.Map
}

// New returns a source with names and contents, which alternate.
func New(namesAndContents ...string) *Source {
	s := &Source{MapFS: fstest.MapFS{}}
	for i := 0; i < len(namesAndContents); i += 2 {
		s.MapFS[namesAndContents[i]] = &fstest.MapFile{Data: []byte(namesAndContents[i+1])}
	}
	return s
}

// Kept returns content that a reader kept.
func (s *Source) Kept(sha256 string) string {
	content, _ := s.kept.Load(sha256)
	return fmt.Sprint(content)
}

// Locate implements pack.Source.
func (s *Source) Locate(dir, name string) (string, int64, error) {
	return (&tree.Tree{FS: s.MapFS}).Locate(dir, name)
}

// Take implements pack.Source.
func (s *Source) Take(name string, also ...io.Writer) (pack.Content, error) {
	return s.Add(strings.NewReader(string(s.MapFS[path.Clean(name)].Data)), also...)
}

// Add implements pack.Source.
func (s *Source) Add(r io.Reader, also ...io.Writer) (pack.Content, error) {
	content, err := io.ReadAll(io.TeeReader(r, io.MultiWriter(also...)))
	sum := fmt.Sprintf("%x", sha256.Sum256(content))
	s.kept.Store(sum, string(content))
	return pack.Content{SHA256: sum, Size: int64(len(content))}, err
}

// Zip implements pack.Source. Its archive is only the list of paths.
func (s *Source) Zip(entries []pack.ZipEntry) (pack.Content, error) {
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Path)
	}
	return s.Add(strings.NewReader(strings.Join(names, " ")))
}
