package xmlio

import (
	"bytes"
	"slices"

	"sheaf/internal/base/finding"
)

// Fragment is one element of a [Stream], not yet parsed.
type Fragment struct {
	// Source is a document of its own: the element's bytes as they came, inside
	// the tags that were open around it. It is nil if they passed MaxBytes.
	// Its declaration names the encoding, also where only the transport did.
	Source []byte
	// Line is where the element starts in the stream.
	Line int

	from, to, depth int
	outline         Outline
	gaps            gaps
}

func (s *Stream) fragment(element []byte) Fragment {
	declaration := s.declarationFor(element)
	source := make([]byte, 0, len(byteOrderMark)+len(declaration)+len(s.context)+len(element)+64)
	if s.prolog.marked {
		source = append(source, byteOrderMark...)
	}
	source = append(append(source, declaration...), s.context...)
	f := Fragment{Line: s.line, from: len(source), to: len(source) + len(element), depth: len(s.open), outline: s.Outline}
	source = append(source, element...)
	for _, open := range slices.Backward(s.open) {
		source = append(append(append(source, "</"...), open.name...), '>')
	}
	f.Source = source
	return f
}

// Parse returns a document whose Root is the element, with the lines of the
// stream. It supplies an end tag that can be missing in only one place.
func (f Fragment) Parse() (*Document, error) {
	if f.Source == nil {
		return nil, errTooLarge(f.Line)
	}
	doc, err := parseBytes(f.Source, f.Line-bytes.Count(f.Source[:f.from], []byte("\n")), &mending{outline: f.outline, entryDepth: f.depth + 1})
	if err != nil {
		failure := finding.From(err)
		failure.Line = f.gaps.inStream(failure.Line)
		return nil, failure
	}
	for i := range doc.Repairs {
		doc.Repairs[i].Line = f.gaps.inStream(doc.Repairs[i].Line)
	}
	doc.gaps = f.gaps
	for range f.depth {
		children := doc.Root.ChildElements()
		if len(children) == 0 {
			return nil, finding.Errorf("xml-malformed", f.Line, "not well-formed XML: expected an element in <%s>", doc.Root.Tag)
		}
		doc.Root = children[len(children)-1]
	}
	return doc, nil
}
