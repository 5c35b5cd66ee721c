// Package xmlio is the one place where Sheaf reads and writes XML.
//
// [Parse] turns bytes in any encoding into an etree tree that knows its lines.
// It mends what can be mended without guessing at meaning (forbidden
// characters, HTML entities, undeclared prefixes) and reports each repair. It
// never opens anything that a document names. A [Stream] cuts a document of any
// size into fragments that parse on their own, so that one broken record costs
// no other, and passes over the noise that servers print around them.
// [Extract] writes an element back as self-contained text.
//
// The scanner is Sheaf's own because encoding/xml, which etree reads with,
// stops at the first forbidden character, accepts duplicate attributes, does
// not normalise attribute values, and is several times slower.
package xmlio

import (
	"io"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
)

// Limits on one document, or one record of a stream.
const (
	MaxBytes      = 64 << 20
	MaxDepth      = 256
	MaxElements   = 1_000_000
	maxAttributes = 1000
	maxEntityText = 1 << 20
)

// Document is a parsed tree, with the repairs that reading it took.
type Document struct {
	Root    *etree.Element
	Repairs finding.List

	starts []start
	gaps   gaps
	lines  map[*etree.Element]int // built from starts on first use: most documents never need it
}

type start struct {
	element *etree.Element
	line    int
}

// Line returns the line on which e starts, or that of its nearest ancestor that was read.
func (d *Document) Line(e *etree.Element) int {
	if len(d.starts) <= 256 { // searching a record is cheaper than indexing it
		if i := slices.IndexFunc(d.starts, func(s start) bool { return s.element == e }); i >= 0 {
			return d.gaps.inStream(d.starts[i].line)
		}
	}
	if d.lines == nil {
		d.lines = make(map[*etree.Element]int, len(d.starts))
		for _, s := range d.starts {
			d.lines[s.element] = s.line
		}
	}
	for ; e != nil; e = e.Parent() {
		if line, ok := d.lines[e]; ok {
			return d.gaps.inStream(line)
		}
	}
	return 0
}

// Parse reads one whole document. Its errors are findings, with a line.
func Parse(data []byte) (*Document, error) {
	if len(data) > MaxBytes {
		return nil, errTooLarge(0)
	}
	return parseBytes(data, 1, nil)
}

// ParseString reads a document that is known to be UTF-8, such as one that Sheaf wrote.
func ParseString(text string) (*Document, error) {
	doc := &Document{}
	return doc, doc.parse(text, 1, nil)
}

func parseBytes(data []byte, firstLine int, mending *mending) (*Document, error) {
	doc := &Document{}
	text, err := decode(data, &doc.Repairs)
	if err != nil {
		return nil, err
	}
	if err := doc.parse(text, firstLine, mending); err != nil {
		return nil, err
	}
	return doc, nil
}

// ReadAll returns the bytes of one document, or an error once they pass MaxBytes.
func ReadAll(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if err == nil && len(data) > MaxBytes {
		return nil, errTooLarge(0)
	}
	return data, err
}

// Read is ReadAll followed by Parse.
func Read(r io.Reader) (*Document, error) {
	data, err := ReadAll(r)
	if err != nil {
		return nil, err
	}
	return Parse(data)
}

func errTooLarge(line int) error {
	return finding.Errorf("limit-size", line,
		"larger than the limit of 64 MiB for one record or manifest; split it, or put inline files beside it")
}
