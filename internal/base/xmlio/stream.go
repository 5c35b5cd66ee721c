package xmlio

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
)

// maxContext bounds the prolog and open tags, which every fragment repeats.
const maxContext = 64 << 10

// Stream walks a document of any size. Next moves to a start tag; Enter then
// goes into that element, Take cuts it out, or PassOver treats the tag as noise.
type Stream struct {
	window
	// Outline says what to expect on the present level.
	Outline Outline

	transcoded bool
	label      string // the character set that the transport names, if that counts
	prolog     prolog
	context    []byte // the document type and the tags that are open
	open       []level
	tag        markup // the start tag that Next stopped at, which begins the window
	firstTag   string // the name of the first that Next stopped at

	repairs       finding.List
	unopened      map[string]bool
	withoutCloser [len(sections)]stretch
	searchedTwice int64 // the bytes that were looked at in vain for the end of an element
}

type level struct {
	name    string
	context int // the length of the context outside this element
	empty   bool
}

// NewStream starts before the root element of r.
func NewStream(r io.Reader) *Stream { return NewLabelledStream(r, "") }

// NewLabelledStream is NewStream for a document that came with the name of a
// character set, such as the charset parameter of HTTP.
func NewLabelledStream(r io.Reader, label string) *Stream {
	s := &Stream{window: window{source: r, line: 1}}
	label = strings.ToLower(label)
	switch enc := charset.Wide(s.peek(0, 4)); {
	case enc != nil:
		s.transcode(enc)
		s.transcoded = true
	case s.hasPrefix(0, byteOrderMark): // RFC 7303 3.2: the mark outranks the label.
	case isUnicode(label):
		s.label = "utf-8"
	case IsName(label) && charset.Named(label) != nil:
		s.label = label
		s.transcodeIfStateful(label)
	}
	return s
}

// transcodeIfStateful decodes an encoding in which a letter can hold the byte of a <.
// Other encodings keep ASCII's markup bytes, so their fragments are cut out untouched.
func (s *Stream) transcodeIfStateful(name string) {
	if s.transcoded || !strings.HasPrefix(name, "iso-2022") {
		return
	}
	if enc := charset.Named(name); enc != nil {
		s.transcode(enc)
		s.transcoded, s.label, s.withoutCloser = true, "", [len(sections)]stretch{}
	}
}

// Next returns the local name of the next element on this level. At the end of
// the level it returns io.EOF and steps out of it. What is no element is passed over.
func (s *Stream) Next() (string, error) {
	if len(s.open) > 0 && s.open[len(s.open)-1].empty {
		return "", s.leave()
	}
	for {
		if !s.skipText() {
			if len(s.open) == 0 && errors.Is(s.err, io.EOF) {
				return "", io.EOF
			}
			return "", s.failedIn(s.innermost())
		}
		switch m := s.nextMarkup(0); {
		case m.kind == unfinished, len(s.open) > 0 && s.startsDocument(m):
			return "", s.failedIn(s.innermost())
		case m.opens():
			if s.tag = m; s.firstTag == "" {
				s.firstTag = m.local()
			}
			return m.local(), nil
		case m.kind == endTag && s.endsLevel(m):
			s.skip(m.to)
			return "", s.leave()
		default:
			s.skipMarkup(m)
		}
	}
}

// endsLevel tells the end tag of the present level from a surplus one, after which the list goes on.
func (s *Stream) endsLevel(m markup) bool {
	if len(s.open) == 0 || m.name != s.innermost() {
		return false
	}
	return len(s.open) == 1 || !s.surelyStartsEntry(s.nextTag(m.to))
}

// startsDocument reports whether m begins another document like the one that is open.
func (s *Stream) startsDocument(m markup) bool {
	if s.isDeclaration(m) {
		m = s.nextTag(m.from)
	}
	return m.kind == startTag && m.name == s.open[0].name
}

func (s *Stream) innermost() string {
	if len(s.open) == 0 {
		return "?xml"
	}
	return s.open[len(s.open)-1].name
}

// FirstChild returns the local name of the tag after the one that Next stopped at.
func (s *Stream) FirstChild() string { return s.nextTag(s.tag.to).local() }

// Line returns the line of the start tag that Next stopped at.
func (s *Stream) Line() int { return s.line }

// Depth returns the number of elements that are open.
func (s *Stream) Depth() int { return len(s.open) }

// Enter goes into the element that Next stopped at.
func (s *Stream) Enter() error {
	if len(s.open) == 0 {
		s.context, s.unopened = append(s.context[:0], s.prolog.doctype...), nil
	}
	s.open = append(s.open, level{s.tag.name, len(s.context), s.tag.kind == emptyTag})
	defer s.skip(s.tag.to)
	return s.remember(s.rest[:s.tag.to])
}

func (s *Stream) leave() error {
	last := len(s.open) - 1
	if s.context, s.open = s.context[:s.open[last].context], s.open[:last]; last == 0 {
		s.prolog = prolog{} // a document that follows has its own
	}
	return io.EOF
}

// SupplyEndTags ends a document that Next found cut off, for a caller who knows
// that only end tags can be missing. It reports false if anything else had begun.
func (s *Stream) SupplyEndTags() bool {
	switch m := s.nextMarkup(0); {
	case s.startsDocument(m):
	case errors.Is(s.err, io.EOF) && (len(s.rest) == 0 || bytes.HasPrefix(s.rest, []byte("</"))):
		s.skip(len(s.rest))
	default:
		return false
	}
	s.repairs.Warnf("xml-malformed", s.line, missingEndTag, s.innermost())
	s.context, s.open, s.prolog = nil, nil, prolog{}
	return true
}

// Keep repeats f, which was taken on this level, in every later fragment.
func (s *Stream) Keep(f Fragment) error { return s.remember(f.Source[f.from:f.to]) }

func (s *Stream) remember(markup []byte) error {
	if s.context = append(s.context, markup...); len(s.prolog.declaration)+len(s.context) > maxContext {
		return finding.Errorf("limit-size", s.line, "the tags around the records pass the limit of 64 KiB")
	}
	return nil
}

// Take cuts out the element that Next stopped at. Whatever is wrong inside it
// is left to [Fragment.Parse]; the error is for input that ends or fails inside it.
func (s *Stream) Take() (Fragment, error) {
	end, err := s.elementEnd()
	if errors.Is(err, errWindowFull) {
		tooLarge := Fragment{Line: s.line}
		return tooLarge, s.skipElement()
	}
	if err != nil {
		return Fragment{}, err
	}
	defer s.skip(end)
	return s.fragment(s.rest[:end]), nil
}

// failedIn returns why the named element cannot be read to its end.
func (s *Stream) failedIn(name string) error {
	if s.err != nil && !errors.Is(s.err, io.EOF) {
		return s.err
	}
	if s.err == nil && len(s.rest) > MaxBytes {
		return errTooLarge(s.line)
	}
	return errCutOff(s.line+bytes.Count(s.rest, []byte("\n")), name)
}
