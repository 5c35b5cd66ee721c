package didl

import (
	"io"

	"github.com/beevik/etree"

	"sheaf/internal/finding"
	"sheaf/internal/xmlio"
)

// Namespace2003 is that of the standard's first edition. [Namespace] is the 2005 edition's.
const Namespace2003 = "urn:mpeg:mpeg21:2002:01-DIDL-NS"

// Document is one DIDL element and all that it holds.
type Document struct {
	root      *etree.Element
	namespace string
	lineOf    func(*etree.Element) int
	repairs   finding.List
}

// Parse reads a document in any encoding. The DIDL element may be the root or
// lie inside a wrapper, such as an OAI-PMH response; the first one is taken.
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

// Find returns the DIDL documents at or below e, which go on sharing its tree.
// lineOf gives findings their lines, and may be nil.
func Find(e *etree.Element, lineOf func(*etree.Element) int) []*Document {
	if lineOf == nil {
		lineOf = func(*etree.Element) int { return 0 }
	}
	if e.Tag == "DIDL" {
		return []*Document{{root: e, namespace: xmlio.Namespace(e), lineOf: lineOf}}
	}
	var found []*Document
	for child := range xmlio.Children(e, "") {
		found = append(found, Find(child, lineOf)...)
	}
	return found
}
