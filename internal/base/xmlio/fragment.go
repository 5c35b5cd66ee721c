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
	Source []byte
	// Line is where the element starts in the stream.
	Line int

	from, to, depth int
}

func (s *Stream) fragment(element []byte) Fragment {
	source := append(append(make([]byte, 0, len(s.context)+len(element)+64), s.context...), element...)
	f := Fragment{Line: s.tagLine, from: len(s.context), to: len(source), depth: len(s.open)}
	for _, open := range slices.Backward(s.open) {
		source = append(append(append(source, "</"...), open.name...), '>')
	}
	f.Source = source
	return f
}

// Parse returns a document whose Root is the element, with the lines of the stream.
func (f Fragment) Parse() (*Document, error) {
	if f.Source == nil {
		return nil, errTooLarge(f.Line)
	}
	doc, err := parseBytes(f.Source, f.Line-bytes.Count(f.Source[:f.from], []byte("\n")))
	if err != nil {
		return nil, err
	}
	for range f.depth {
		children := doc.Root.ChildElements()
		if len(children) == 0 {
			return nil, finding.Errorf("xml-malformed", f.Line, "not well-formed XML: expected an element in <%s>", doc.Root.Tag)
		}
		doc.Root = children[len(children)-1]
	}
	return doc, nil
}
