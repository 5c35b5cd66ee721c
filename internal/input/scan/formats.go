package scan

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/gabriel-vasile/mimetype"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/inflate"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/input/bag"
	"sheaf/internal/input/document"
	"sheaf/internal/input/dspace"
	"sheaf/internal/input/eprints"
	"sheaf/internal/input/mpd"
	"sheaf/internal/input/mss"
	"sheaf/internal/input/pkl"
	"sheaf/internal/input/sheet"
)

// format is a kind of input with its place in the order of reading. A format
// of lower rank is read first, and may claim files that a later one would take for documents.
type format struct {
	input.Format
	rank int
	// guessed is set if a file that matches may as well be one of a work's files.
	guessed bool
	// isFolder is set if the file stands for many, whose refusals are then not its own.
	isFolder bool
}

// formats is tried in order. It is a function because reading a ZIP comes back to it.
func formats() []format {
	return []format{
		{Format: bag.Format, rank: -3, isFolder: true},
		{Format: dspace.SimpleArchive, rank: -1, isFolder: true},
		{Format: dspace.Item, rank: -1, isFolder: true},
		{Format: dspace.ZippedItem, rank: 5, guessed: true, isFolder: true},
		{Format: dspace.Container, rank: -2, guessed: true, isFolder: true},
		{Format: pkl.Format, rank: packageRank},
		{Format: mpd.Format, rank: packageRank},
		{Format: mss.Format, rank: 5},
		{Format: document.DIDLWithReferences, rank: 1},
		{Format: document.DIDL, rank: 2},
		{Format: document.Response, rank: 2},
		{Format: eprints.Format, rank: 3},
		{Format: noisyResponse, rank: 4, guessed: true},
		{Format: sheet.Workbook, rank: 3, guessed: true},
		{Format: sheet.Text, rank: 3, guessed: true},
		{Format: sheet.OtherWorkbook, rank: 7, guessed: true},
		{Format: document.Record, rank: 5, guessed: true},
		{Format: document.OtherXML, rank: 4, guessed: true},
		{Format: input.Format{Name: "zip", Matches: isZIP, Read: readZIP}, rank: 6, guessed: true, isFolder: true},
	}
}

const (
	packageRank    = 0
	unreadableRank = 8
	strayRank      = 9
)

// recognised is a file with its format. A stray file, which no reader takes, has no Read.
type recognised struct {
	*input.File
	format format
}

func recognise(t *input.Tree, path string) recognised {
	f := &input.File{Tree: t, Path: path, Name: t.NameOf(path), MediaType: "not a plain file"}
	if err := sniff(f); err != nil {
		refuse := func(run *input.Run, f *input.File) error { return run.Deliver(f.Refusal(err)) }
		return recognised{f, format{Format: input.Format{Read: refuse}, rank: unreadableRank}}
	}
	defer func() { f.Head = nil }()
	for _, candidate := range formats() {
		if candidate.Matches(f) {
			f.Format = candidate.Name
			return recognised{f, candidate}
		}
	}
	return recognised{f, format{rank: strayRank}}
}

func sniff(f *input.File) (err error) {
	_, f.Size, err = f.Tree.Locate(".", f.Path)
	switch {
	case errors.Is(err, tree.ErrOutside):
		return finding.Errorf("outside-package", 0, "it is a link that leads out of the folder; ingest the file that it points to")
	case errors.Is(err, tree.ErrMissing):
		return nil
	}
	file, err := f.Tree.Open(f.Path)
	if err != nil {
		return err
	}
	defer file.Close()
	content := bufio.NewReader(file)
	if f.Gzipped = inflate.IsGzip(content); f.Gzipped {
		var unzipped io.ReadCloser = inflate.NewReader(content)
		defer unzipped.Close()
		content = bufio.NewReader(unzipped)
	}
	peeked, _ := content.Peek(content.Size()) // What is wrong with the file shows when it is read.
	head := append([]byte{}, peeked...)
	var seen bytes.Buffer
	if xmlio.LooksLikeXML(head) {
		f.MediaType = "XML"
		f.Root, _ = xmlio.NewStream(io.TeeReader(io.LimitReader(content, 1<<20), &seen)).Next()
	} else {
		f.Head = head
		f.MediaType, _, _ = strings.Cut(mimetype.Detect(head).String(), ";")
	}
	switch {
	case f.Root == "DIDL":
		_, _ = seen.ReadFrom(io.LimitReader(content, xmlio.MaxBytes))
		f.Cites = document.Citations(f, seen.Bytes())
	case mayStartWithNoise(f, head):
		f.NoisyResponse = holdsResponse(io.MultiReader(&seen, content))
	}
	return nil
}

// deferCited has a document that another refers to wait for that one, which may claim it.
func deferCited(files []recognised) {
	cited := map[string]bool{}
	for _, f := range files {
		for _, name := range f.Cites {
			cited[name] = true
		}
	}
	for i, f := range files {
		if len(f.Cites) > 0 && cited[f.Path] {
			files[i].format.rank++
		}
	}
}
