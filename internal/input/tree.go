package input

import (
	"io"
	"net/url"
	"path"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	"sheaf/internal/base/tree"
)

// Tree is a folder or ZIP that is being read. It knows which of its files belong to a work, and so are no documents.
type Tree struct {
	*tree.Tree
	Label string // its name for people
	// Alone is set if it only holds one file that was downloaded or uploaded, which Label names.
	Alone bool
	// URL is where that file was downloaded from, if it was.
	URL *url.URL
	// IsDocument reports whether a file is surely one that some reader takes.
	IsDocument func(path string) bool
	// Expect is told the size of each file that a work turns out to name.
	Expect func(bytes int64)
	// Sets is shared by the trees of one run.
	Sets *SetIndex

	depth    int           // how many ZIPs deep it lies
	unpacked *atomic.Int64 // the bytes of the outermost ZIP and of those that were opened inside it

	claimed  sync.Map // paths
	packages sync.Map // folders that hold a package's manifest
	bags     sync.Map // folders that are a bag, with the BagClaim of each
}

// IsLitter reports whether a name is one that a desktop leaves in folders.
func IsLitter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX" || name == "Thumbs.db"
}

// NameOf returns a path of the tree as people know it.
func (t *Tree) NameOf(path string) string {
	if t.Alone {
		return t.Label
	}
	return strings.TrimPrefix(strings.TrimSuffix(t.Label, "/")+"/"+path, "./")
}

// NotePackage records that a folder holds the manifest of a package.
func (t *Tree) NotePackage(dir string) { t.packages.Store(dir, true) }

// InPackage reports whether a file lies in or below the folder of a package.
func (t *Tree) InPackage(name string) bool {
	for name != "." {
		name = path.Dir(name)
		if _, found := t.packages.Load(name); found {
			return true
		}
	}
	return false
}

// BagClaim says how much of a bag is no document of its own.
type BagClaim int

// A bag claims its tag files, or its payload too.
const (
	TagFiles BagClaim = iota
	WholeBag
)

// ClaimBag marks files of the bag in a folder as belonging to it.
func (t *Tree) ClaimBag(dir string, claim BagClaim) { t.bags.Store(dir, claim) }

// IsClaimed reports whether a file belongs to a work or a bag.
func (t *Tree) IsClaimed(name string) bool {
	for dir := name; dir != "."; {
		inner := dir
		dir = path.Dir(dir)
		if claim, isBag := t.bags.Load(dir); isBag && (claim == WholeBag || path.Base(inner) != "data") {
			return true
		}
	}
	_, claimed := t.claimed.Load(name)
	return claimed
}

// Keep gives a keeper the content of the file at a path. With InPlace, a file in a folder that stays is not copied.
func (t *Tree) Keep(run *Run, keeper Keeper, path string, content io.Reader, also ...io.Writer) (Content, error) {
	if !run.InPlace || t.Dir == "" || t.Alone {
		return keeper.Add(content, also...)
	}
	place, err := filepath.Abs(filepath.Join(t.Dir, filepath.FromSlash(path)))
	if err != nil {
		return Content{}, err
	}
	return keeper.AddInPlace(place, content, also...)
}
