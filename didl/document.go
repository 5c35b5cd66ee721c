package didl

import (
	"io"
	"io/fs"
	"iter"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Namespace2003 is that of the standard's first edition. [Namespace] is the 2005 edition's.
const Namespace2003 = "urn:mpeg:mpeg21:2002:01-DIDL-NS"

// Document is one DIDL element and all that it holds. It is not safe for concurrent use.
type Document struct {
	Node
	namespace string
	lineOf    func(*etree.Element) int
	repairs   finding.List

	files fs.FS // the package that it lies in, or nil
	path  string
}

func newDocument(root *etree.Element, lineOf func(*etree.Element) int) *Document {
	if lineOf == nil {
		lineOf = func(*etree.Element) int { return 0 }
	}
	d := &Document{namespace: xmlio.Namespace(root), lineOf: lineOf}
	d.Node = Node{d, root}
	return d
}

// New returns an empty document of the 2005 edition, to be filled with [Add].
func New() *Document {
	root := etree.NewElement("DIDL")
	root.CreateAttr("xmlns", Namespace)
	return newDocument(root, nil)
}

// Parse reads a document in any encoding. The DIDL element may be the root or
// lie inside a wrapper, such as an OAI-PMH response; the first one is taken.
// An error about the content is a [Finding].
func Parse(r io.Reader) (*Document, error) {
	parsed, err := xmlio.Read(r)
	if err != nil {
		return nil, err
	}
	found := Find(parsed.Root, parsed.Line)
	if len(found) == 0 {
		return nil, finding.Errorf("unknown-format", parsed.Line(parsed.Root), "there is no MPEG-21 DIDL element in <%s>", parsed.Root.Tag)
	}
	found[0].repairs = parsed.Repairs
	return found[0], nil
}

// Within says that the document is the file name in a package, and returns it.
// External references reach the files of that package and nothing else.
func (d *Document) Within(files fs.FS, name string) *Document {
	d.files, d.path = files, name
	return d
}

// Find returns the DIDL documents at or below e, which go on sharing its tree.
// lineOf gives findings their lines, and may be nil.
func Find(e *etree.Element, lineOf func(*etree.Element) int) []*Document {
	if e.Tag == "DIDL" {
		return []*Document{newDocument(e, lineOf)}
	}
	var found []*Document
	for child := range xmlio.Children(e, "") {
		found = append(found, Find(child, lineOf)...)
	}
	return found
}

// WriteTo writes the document as UTF-8 XML, with every namespace that it uses declared.
func (d *Document) WriteTo(w io.Writer) (int64, error) {
	out := []byte(`<?xml version="1.0" encoding="UTF-8"?>` + "\n")
	for _, token := range xmlio.AroundRoot(d.e) {
		if token == etree.Token(d.e) && d.e.Parent() != nil && d.e.Parent().Tag != "" {
			out = append(out, extract(d.e)...)
		} else {
			out = xmlio.Append(out, token)
		}
		out = append(out, '\n')
	}
	n, err := w.Write(out)
	return int64(n), err
}

// Canonical returns the form of clause 7.2.2: Canonical XML 1.0, without
// comments, of the document with its internal references resolved.
func (d *Document) Canonical() ([]byte, error) {
	resolved, findings := d.resolve(internalOnly)
	if findings.Failed() {
		return nil, findings[0]
	}
	return xmlio.Canonical(resolved.e, nil), nil
}

// owns reports whether e is part of DIDL's structure, as opposed to a payload.
func (d *Document) owns(e *etree.Element) bool {
	namespace := xmlio.Namespace(e)
	return namespace == d.namespace || strings.HasSuffix(namespace, "-DIDL-NS")
}

func holdsPayload(e *etree.Element) bool {
	return e.Tag == "Statement" || e.Tag == "Resource" || e.Tag == "Fragment" || e.Tag == "DIDLInfo"
}

// structure yields e and the DIDL elements below it, in document order, and no payload.
func (d *Document) structure(e *etree.Element) iter.Seq[*etree.Element] {
	var visit func(e *etree.Element, yield func(*etree.Element) bool) bool
	visit = func(e *etree.Element, yield func(*etree.Element) bool) bool {
		if !yield(e) {
			return false
		}
		for child := range xmlio.Children(e, "") {
			if !holdsPayload(e) && d.owns(child) && !visit(child, yield) {
				return false
			}
		}
		return true
	}
	return func(yield func(*etree.Element) bool) { visit(e, yield) }
}
