package harvest

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"path"
	"strings"
	"sync"

	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
)

// shelf is a folder or ZIP that is being read.
type shelf struct {
	*tree.Tree
	label    string
	claimed  sync.Map // paths of files that belong to a work
	packages sync.Map // folders that hold a package's manifest
	bags     sync.Map // folders that are a bag, with how much each claims
	expect   func(bytes int64)

	// Of what came from the web or an upload:
	temporary bool
	alone     bool // it is one file, which the label names
	origin    *url.URL
	guarded   *downloader
}

func (s *shelf) nameOf(path string) string {
	if s.alone {
		return s.label
	}
	return strings.TrimPrefix(strings.TrimSuffix(s.label, "/")+"/"+path, "./")
}

// holdsPackage reports whether a file lies in or below the folder of a package.
func (s *shelf) holdsPackage(name string) bool {
	for name != "." {
		if name = path.Dir(name); has(&s.packages, name) {
			return true
		}
	}
	return false
}

func has(set *sync.Map, key string) bool {
	_, found := set.Load(key)
	return found
}

// A bag claims its tag files, or its payload too.
const (
	claimsTags = iota + 1
	claimsAll
)

func (s *shelf) isClaimed(name string) bool {
	for dir := name; dir != "."; {
		inner := dir
		dir = path.Dir(dir)
		if claims, isBag := s.bags.Load(dir); isBag && (claims == claimsAll || path.Base(inner) != "data") {
			return true
		}
	}
	return has(&s.claimed, name)
}

// input is one file on a shelf, with what it was recognised as.
type input struct {
	shelf      *shelf
	path, name string // on the shelf, and for people
	size       int64
	gzipped    bool
	mediaType  string
	root       string // the local name of its root element, if it is XML
	textSheet  bool
	slideShow  bool
	cites      []string // the files that it refers to, if it is DIDL
	format     *format
	heldBack   *[]*arrival
}

func (in *input) dir() string { return path.Dir(in.path) }

// claim finds a file that this one names, and marks it as belonging to a work. A nil input has no neighbours.
func (in *input) claim(name string) (string, error) {
	if in == nil {
		return "", tree.ErrMissing
	}
	found, _, err := in.locate(in.dir(), name)
	return found, err
}

func (in *input) locate(dir, name string) (string, int64, error) {
	found, size, err := in.shelf.Locate(dir, name)
	if err == nil && found != in.path {
		if _, known := in.shelf.claimed.LoadOrStore(found, true); !known {
			in.shelf.expect(size)
		}
	}
	return found, size, err
}

func (in *input) openBeside(name string) (fs.File, error) {
	found, err := in.claim(name)
	if err != nil {
		return nil, err
	}
	return in.shelf.Open(found)
}

// claimingFS is an input's shelf, on which every file that is opened is claimed.
type claimingFS struct{ in *input }

func (c claimingFS) Open(name string) (fs.File, error) {
	return c.in.openBeside(strings.Repeat("../", strings.Count(c.in.path, "/")) + name)
}

// weight estimates the memory that reading it whole will take.
func (in *input) weight() int64 {
	if in.gzipped {
		return 20 * in.size
	}
	return in.size
}

func (in *input) refusal(err error) *arrival {
	a := refusal(in.name, in.format.name, describePathError(err))
	a.from = in
	return a
}

// open returns the file's content, without its compression.
func (p *pipeline) open(in *input) (io.ReadCloser, error) {
	file, err := in.shelf.Open(in.path)
	if err != nil {
		return nil, err
	}
	content := p.watch(file)
	if in.gzipped {
		if content, err = gzip.NewReader(bufio.NewReader(content)); err != nil {
			return nil, errors.Join(err, file.Close())
		}
	}
	return struct {
		io.Reader
		io.Closer
	}{content, file}, nil
}

func (p *pipeline) readAll(in *input) ([]byte, error) {
	content, err := p.open(in)
	if err != nil {
		return nil, err
	}
	defer content.Close()
	return xmlio.ReadAll(content)
}

// watch makes a long read show its progress and stop when the run does.
func (p *pipeline) watch(r io.Reader) io.Reader { return watched{r, p} }

type watched struct {
	io.Reader
	p *pipeline
}

func (w watched) Read(buf []byte) (int, error) {
	if err := w.p.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := w.Reader.Read(buf)
	w.p.opts.Progress(int64(n), 0)
	return n, err
}
