package harvest

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/gabriel-vasile/mimetype"
	"github.com/klauspost/compress/gzip"

	"sheaf/internal/bagit"
	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input/mss"
	"sheaf/internal/input/sheet"
)

const (
	workbookType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
	formatDIDL   = "didl"
	whatIsRead   = "ingest takes DIDL, OAI-PMH responses, Dublin Core, MODS, sheets, packing lists, MPDs, slide shows and bags"
)

// format is a kind of file that can be ingested. A format of lower rank is read
// first, and may claim files that a later one would take for documents.
type format struct {
	name    string
	rank    int
	matches func(*input) bool
	read    func(*pipeline, *input) error
	guessed bool // a file that matches may as well be one of a work's files
}

// formats is tried in order. It is a function because reading a ZIP comes back to it.
func formats() []format {
	return []format{
		{name: "bag", rank: -1, matches: func(in *input) bool { return path.Base(in.path) == bagit.Declaration }, read: (*pipeline).bag},
		{name: "pkl", rank: 0, matches: rootIs("PackingList"), read: (*pipeline).cinemaPackage},
		{name: "mpd", rank: 0, matches: rootIs("MPD", "mpd"), read: (*pipeline).presentation},
		{name: "mss", rank: 5, matches: func(in *input) bool { return in.slideShow }, read: (*pipeline).slideShow},
		{name: formatDIDL, rank: 1, matches: func(in *input) bool { return len(in.cites) > 0 }, read: (*pipeline).document},
		{name: formatDIDL, rank: 2, matches: rootIs("DIDL"), read: (*pipeline).document},
		{name: "oai-pmh", rank: 2, matches: rootIs("OAI-PMH"), read: (*pipeline).savedResponse},
		{name: "xlsx", rank: 3, matches: func(in *input) bool { return in.mediaType == workbookType }, read: (*pipeline).spreadsheet, guessed: true},
		{name: "csv", rank: 3, matches: func(in *input) bool { return in.textSheet }, read: (*pipeline).spreadsheet, guessed: true},
		{name: "xml", rank: 5, matches: rootIs("mods", "modsCollection", "dc", "qualifieddc"), read: (*pipeline).document, guessed: true},
		{name: "xml", rank: 4, matches: isXML, read: (*pipeline).document, guessed: true},
		{name: "zip", rank: 6, matches: func(in *input) bool { return in.mediaType == "application/zip" && !in.gzipped }, read: (*pipeline).zip, guessed: true},
	}
}

var stray = format{rank: 9}

func rootIs(names ...string) func(*input) bool {
	return func(in *input) bool { return slices.Contains(names, in.root) }
}

// isXML also takes a file that is only named so, which then gets an error that says what is wrong with it.
func isXML(in *input) bool {
	name := strings.TrimSuffix(strings.ToLower(in.path), ".gz")
	return (strings.HasSuffix(name, ".xml") || strings.HasSuffix(name, ".mpd")) && in.mediaType != "application/zip" ||
		in.root != "" && !slices.Contains([]string{"html", "svg", "schema", "stylesheet"}, strings.ToLower(in.root))
}

func (p *pipeline) detect(s *shelf, name string) *input {
	in := &input{shelf: s, path: name, name: s.nameOf(name), format: &stray, mediaType: "not a plain file"}
	if err := in.sniff(); err != nil {
		in.format = &format{rank: stray.rank - 1, read: func(p *pipeline, in *input) error { return p.deliver(in.refusal(err)) }}
		return in
	}
	for _, f := range formats() {
		if f.matches(in) {
			in.format = &f
			break
		}
	}
	return in
}

func (in *input) sniff() (err error) {
	switch _, in.size, err = in.shelf.Locate(".", in.path); {
	case errors.Is(err, tree.ErrOutside):
		return finding.Errorf("outside-package", 0, "it is a link that leads out of the folder; ingest the file that it points to")
	case errors.Is(err, tree.ErrMissing):
		return nil
	}
	file, err := in.shelf.Open(in.path)
	if err != nil {
		return err
	}
	defer file.Close()
	content := bufio.NewReader(file)
	head, _ := content.Peek(content.Size())
	if in.gzipped = bytes.HasPrefix(head, []byte{0x1f, 0x8b}); in.gzipped {
		unzipped, err := gzip.NewReader(content)
		if err != nil {
			return err
		}
		content = bufio.NewReader(unzipped)
		head, _ = content.Peek(content.Size())
	}
	if !xmlio.LooksLikeXML(head) {
		in.mediaType, _, _ = strings.Cut(mimetype.Detect(head).String(), ";")
		extension := strings.ToLower(path.Ext(strings.TrimSuffix(in.path, ".gz")))
		if in.mediaType == "application/zip" && extension == ".xlsx" { // its entries are in an unusual order
			in.mediaType = workbookType
		}
		isText := strings.HasPrefix(in.mediaType, "text/") || charset.Wide(head) != nil && in.mediaType == unknownMediaType
		in.textSheet = extension == ".csv" || extension == ".tsv" || isText && sheet.LooksLikeText(head)
		in.slideShow = mss.IsSlideShow(head) && !in.gzipped
		return nil
	}
	in.mediaType = "XML"
	var seen bytes.Buffer
	in.root, _ = xmlio.NewStream(io.TeeReader(io.LimitReader(content, 1<<20), &seen)).Next() // what is wrong with it shows when it is read
	if in.root == "DIDL" {
		_, _ = seen.ReadFrom(io.LimitReader(content, xmlio.MaxBytes))
		text := bytes.ReplaceAll(seen.Bytes(), []byte{0}, nil) // which is enough to search UTF-16
		in.noteCitations(text)
	}
	return nil
}

var citation = regexp.MustCompile(`(?:Reference|include)\s[^>]*\b(?:target|href)\s*=\s*["']\s*([^"'#]+)`)

// noteCitations finds the files that a DIDL document refers to, which decides only the order of reading.
func (in *input) noteCitations(text []byte) {
	if !bytes.Contains(text, []byte("Reference")) && !bytes.Contains(text, []byte("/XInclude")) { // nearly always, and far quicker to tell
		return
	}
	for _, match := range citation.FindAllSubmatch(text, -1) {
		name, _ := url.PathUnescape(string(match[1]))
		if found, _, err := in.shelf.Locate(in.dir(), cmp.Or(name, string(match[1]))); err == nil && found != in.path {
			in.cites = append(in.cites, found)
		}
	}
}

// deferCited has a document that another refers to wait for that one, which may claim it.
func deferCited(inputs []*input) {
	cited := map[string]bool{}
	for _, in := range inputs {
		for _, name := range in.cites {
			cited[name] = true
		}
	}
	for _, in := range inputs {
		if len(in.cites) > 0 && cited[in.path] {
			in.format.rank++
		}
	}
}
