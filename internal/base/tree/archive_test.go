package tree

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// packed returns a ZIP in which each file holds its own name, many times over.
func packed(t testing.TB, method uint16, names ...string) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range names {
		file, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method})
		require.NoError(t, err)
		if !strings.HasSuffix(name, "/") {
			_, err = io.WriteString(file, strings.Repeat(name, 20))
			require.NoError(t, err)
		}
	}
	require.NoError(t, archive.Close())
	return out.Bytes()
}

// unpack returns the files that can be read, and the first error.
func unpack(archive []byte) (files map[string]string, first error) {
	tree, err := Zip(bytes.NewReader(archive), int64(len(archive)), 1<<20)
	if err != nil {
		return nil, err
	}
	files = map[string]string{}
	_ = fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			var content []byte
			if content, err = fs.ReadFile(tree, name); err == nil {
				files[name] = string(content)
			}
		}
		if first == nil {
			first = err
		}
		return nil
	})
	return files, first
}

func TestAZIPHasItsFilesInAnyOrderAndWithoutItsFolders(t *testing.T) {
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		files, err := unpack(packed(t, method, "a/b/c", "a.b", "./", "a-b/c", "./a/a", "empty/", "a/", `a\d`))
		require.NoError(t, err)
		times := func(name string) string { return strings.Repeat(name, 20) }
		assert.Equal(t, map[string]string{"a/b/c": times("a/b/c"), "a.b": times("a.b"), "a-b/c": times("a-b/c"), "a/a": times("./a/a"), "a/d": times(`a\d`)}, files)
	}
}

func TestTwoEntriesOfOneNameCostOnlyTheirFolder(t *testing.T) {
	files, err := unpack(packed(t, zip.Deflate, "a/b", "a/b", "c/d"))
	assert.ErrorContains(t, err, `two entries named "a/b"`)
	assert.Len(t, files, 1)
}

func TestNoDamageToAZIPGivesOtherContent(t *testing.T) {
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		whole := packed(t, method, "one")
		for i := range whole {
			damaged := bytes.Clone(whole)
			damaged[i] ^= 0x11
			files, _ := unpack(damaged)
			for _, content := range files {
				require.Equal(t, strings.Repeat("one", 20), content, "byte %d", i)
			}
		}
	}
}

// FuzzZip demands that whatever is read from a ZIP is what the standard library reads.
func FuzzZip(f *testing.F) {
	f.Add(packed(f, zip.Deflate, "a/b", "c"))
	f.Add(packed(f, zip.Store, "a/", "a/b"))
	f.Fuzz(func(t *testing.T, archive []byte) {
		files, _ := unpack(archive)
		for name, content := range files {
			standard, _ := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
			if want, err := fs.ReadFile(standard, name); err == nil {
				require.Equal(t, string(want), content)
			}
		}
	})
}
