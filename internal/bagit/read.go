// Package bagit reads and writes BagIt bags (RFC 8493). [Work] describes what
// Sheaf puts into one.
package bagit

import (
	"cmp"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"hash"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

// Declaration is the file that makes a folder a bag.
const Declaration = "bagit.txt"

var algorithms = map[string]func() hash.Hash{"md5": md5.New, "sha1": sha1.New, "sha256": sha256.New, "sha384": sha512.New384, "sha512": sha512.New}

// Bag is a complete bag whose tag files are verified. Its payload is verified as it is read: see [Entry.Checker].
type Bag struct {
	Payload    []*Entry // by Name
	Algorithms []string

	tree *tree.Tree
	dir  string
	info [][2]string
}

// Entry is one file that manifests list.
type Entry struct {
	Name string // from the bag's top, as listed
	Path string // in the tree
	Size int64
	sums map[string]string // by algorithm
}

// Open reads the bag in a folder of t. Errors are findings.
func Open(t *tree.Tree, dir string) (*Bag, error) {
	b := &Bag{tree: t, dir: dir}
	payload, algorithms, err := b.manifests("manifest-")
	if err != nil {
		return nil, err
	}
	if b.Payload, b.Algorithms = payload, algorithms; len(algorithms) == 0 {
		return nil, finding.Errorf("bag-manifest", 0, "the bag has no manifest with MD5, SHA-1, SHA-256, SHA-384 or SHA-512; make it again")
	}
	tags, _, err := b.manifests("tagmanifest-")
	for i := 0; i < len(tags) && err == nil; i++ {
		err = b.Verify(tags[i], func(r io.Reader) io.Reader { return r })
	}
	if err == nil {
		err = b.checkAllListed()
	}
	if err == nil {
		err = b.readInfo()
	}
	return b, err
}

func (b *Bag) text(name string) (lines []string, err error) {
	file, err := b.tree.Open(path.Join(b.dir, name))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := xmlio.ReadAll(file)
	text, _ := charset.Decode(content)
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text), "\n"), err
}

var unescape = strings.NewReplacer("%25", "%", "%0A", "\n", "%0a", "\n", "%0D", "\r", "%0d", "\r")

func (b *Bag) manifests(prefix string) (entries []*Entry, used []string, err error) {
	byPath := map[string]*Entry{}
	for _, algorithm := range slices.Sorted(maps.Keys(algorithms)) {
		manifest := prefix + algorithm + ".txt"
		lines, err := b.text(manifest)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, nil, err
		}
		used = append(used, algorithm)
		for i, line := range lines {
			if line = strings.TrimLeft(line, " \t"); line == "" {
				continue
			}
			end := max(0, strings.IndexAny(line, " \t"))
			sum, name := strings.ToLower(line[:end]), strings.TrimPrefix(strings.TrimLeft(line[end:], " \t"), "*")
			if _, err := hex.DecodeString(sum); err != nil || sum == "" {
				return nil, nil, finding.Errorf("bag-manifest", 0, "line %d of %s is not a checksum and a path; make the bag again", i+1, manifest)
			}
			e, err := b.locate(name, prefix == "manifest-")
			if err != nil {
				return nil, nil, finding.Errorf("bag-incomplete", 0, "line %d of %s lists %q, and %v; get the whole bag", i+1, manifest, name, err)
			}
			if e = cmp.Or(byPath[e.Path], e); cmp.Or(e.sums[algorithm], sum) != sum {
				return nil, nil, finding.Errorf("bag-manifest", 0, "line %d of %s gives %q a second checksum; make the bag again", i+1, manifest, name)
			}
			byPath[e.Path], e.sums[algorithm] = e, sum
		}
	}
	return slices.SortedFunc(maps.Values(byPath), func(a, b *Entry) int { return cmp.Compare(a.Name, b.Name) }), used, nil
}

func (b *Bag) locate(listed string, payload bool) (e *Entry, err error) {
	// RFC 8493 2.1.3 escapes a percent sign, and many tools do not.
	for _, name := range []string{unescape.Replace(listed), listed, strings.ReplaceAll(strings.TrimSpace(listed), `\`, "/")} {
		e = &Entry{Name: path.Clean(name), sums: map[string]string{}}
		if !tree.Inside(name) || payload && !strings.HasPrefix(e.Name, "data/") {
			err = tree.ErrOutside
		} else if e.Path, e.Size, err = b.tree.Locate(b.dir, name); err == nil {
			break
		}
	}
	return e, err
}

func (b *Bag) checkAllListed() error {
	listed := map[string]bool{}
	for _, e := range b.Payload {
		listed[e.Path] = true
	}
	err := fs.WalkDir(b.tree, path.Join(b.dir, "data"), func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || listed[name] || slices.Contains([]string{".DS_Store", "Thumbs.db"}, entry.Name()) {
			return err
		}
		return finding.Errorf("bag-incomplete", 0, "no manifest lists %q; remove it, or make the bag again", strings.TrimPrefix(name, b.dir+"/"))
	})
	if errors.Is(err, fs.ErrNotExist) { // a ZIP drops an empty folder
		return nil
	}
	return err
}

func (b *Bag) readInfo() error {
	lines, err := b.text("bag-info.txt")
	for _, line := range lines {
		if label, value, ok := strings.Cut(line, ":"); strings.TrimLeft(line, " \t") != line && len(b.info) > 0 {
			b.info[len(b.info)-1][1] += " " + strings.TrimSpace(line)
		} else if ok {
			b.info = append(b.info, [2]string{strings.TrimSpace(label), strings.TrimSpace(value)})
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// Info returns the first value of a label in bag-info.txt, or "".
func (b *Bag) Info(label string) string {
	for _, field := range b.info {
		if strings.EqualFold(field[0], label) {
			return field[1]
		}
	}
	return ""
}

// Entry returns the payload file of that name, or nil.
func (b *Bag) Entry(name string) *Entry {
	if i, found := slices.BinarySearchFunc(b.Payload, name, func(e *Entry, name string) int { return cmp.Compare(e.Name, name) }); found {
		return b.Payload[i]
	}
	return nil
}

// Checker returns a writer for the file's content, and what then says whether it has every listed checksum.
func (e *Entry) Checker() (content io.Writer, check func() error) {
	hashes := map[string]hash.Hash{}
	var writers []io.Writer
	for algorithm := range e.sums {
		hashes[algorithm] = algorithms[algorithm]()
		writers = append(writers, hashes[algorithm])
	}
	return io.MultiWriter(writers...), func() error {
		for algorithm, sum := range e.sums {
			if hex.EncodeToString(hashes[algorithm].Sum(nil)) != sum {
				return finding.Errorf("checksum-mismatch", 0, "%q does not have the %s checksum that the bag lists; get a good copy", e.Name, algorithm)
			}
		}
		return nil
	}
}

// Verify reads a file, through a reader that may watch it, and checks it.
func (b *Bag) Verify(e *Entry, through func(io.Reader) io.Reader) error {
	file, err := b.tree.Open(e.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	content, check := e.Checker()
	if _, err := io.Copy(content, through(file)); err != nil {
		return err
	}
	return check()
}
