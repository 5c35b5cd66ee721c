package xmlio

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
)

// MaxNoise is how much a server may print before the root element of its answer.
const MaxNoise = 1 << 20

// ErrNoRoot says that [Stream.SeekRoot] did not find its element.
var ErrNoRoot = errors.New("the root element is not there")

// prolog is what stands before the root element and says how to read it.
type prolog struct {
	marked      bool // by a UTF-8 byte-order mark
	declaration []byte
	encoding    string // that the declaration names
	doctype     []byte
}

// SeekRoot moves to the root element with the given local name, past whatever a server printed first.
// It searches the first limit bytes of the input, or all if limit is 0. It returns io.EOF if there is no element at all.
func (s *Stream) SeekRoot(name string, limit int64) error {
	s.horizon = limit
	defer func() { s.horizon = 0 }()
	for afterTags := false; ; afterTags = true {
		found, err := s.Next()
		switch {
		case err != nil && (s.err == nil && s.atHorizon() || afterTags && errors.Is(s.err, io.EOF)):
			return ErrNoRoot
		case err != nil:
			return err
		case found == name && (len(s.repairs) == 0 || s.looksLikeRoot()):
			return nil
		case found == "html": // The declaration was that of a web page.
			s.prolog = prolog{}
		}
		s.PassOver()
	}
}

// looksLikeRoot tells a root element from a warning that names it.
func (s *Stream) looksLikeRoot() bool {
	if bytes.Contains(s.rest[:s.tag.to], []byte("xmlns")) {
		return true
	}
	next := s.nextTag(s.tag.to)
	return next.endsInput() || s.mayStartEntry(next)
}

// FirstTag returns the local name of the first element that was met, or "".
func (s *Stream) FirstTag() string { return s.firstTag }

// PassOver treats the start tag that Next stopped at as noise. Noise is not
// well nested, so what follows the tag is read as part of the present level.
func (s *Stream) PassOver() { s.skipNoise(s.tag.to) }

// TakeRepairs returns a warning for what was passed over or supplied since it was last called.
func (s *Stream) TakeRepairs() finding.List {
	repairs := s.repairs
	s.repairs = nil
	return repairs
}

// MetUnopened reports whether this document had an end tag without a start tag for an element of the outline.
func (s *Stream) MetUnopened(name string) bool { return s.unopened[name] }

// skipText moves to the next <, and reports whether there is one.
func (s *Stream) skipText() bool {
	for len(s.peek(0, len(byteOrderMark))) > 0 {
		switch c := s.rest[0]; {
		case c == '<':
			return true
		case c <= ' ':
			s.skip(1)
		case s.hasPrefix(0, byteOrderMark):
			s.prolog.marked = s.prolog.marked || len(s.open) == 0
			s.skip(len(byteOrderMark))
		default:
			text, _, _ := bytes.Cut(s.rest, []byte("<"))
			s.skipNoise(len(text))
		}
	}
	return false
}

// skipMarkup passes over markup that is no element, and keeps what belongs to the prolog.
func (s *Stream) skipMarkup(m markup) {
	switch {
	case m.kind == sectionStart:
		s.skipSection(m)
	case m.kind == strayBracket && len(s.open) == 0 && s.hasPrefix(0, "<!"):
		s.skipDoctype()
	default:
		if _, expected := s.Outline.Entries[m.local()]; expected {
			if s.unopened == nil {
				s.unopened = map[string]bool{}
			}
			s.unopened[m.local()] = true
		}
		s.skipNoise(m.to)
	}
}

func (s *Stream) skipSection(m markup) {
	end := s.sectionEnd(m)
	switch {
	case end < 0 || s.reopens(m, m.to, end): // The end that was found is that of a later section.
		s.skipNoise(m.to)
	case len(s.open) == 0 && s.isDeclaration(m) && !s.transcoded:
		s.prolog.declaration, s.prolog.encoding = bytes.Clone(s.rest[:end]), declaredName(s.rest[:end])
		s.skip(end)
		if s.label == "" || s.label == "utf-8" {
			s.transcodeIfStateful(s.prolog.encoding)
		}
		if s.transcoded {
			s.prolog = prolog{}
		}
	default:
		s.skip(end)
	}
}

func (s *Stream) isDeclaration(m markup) bool {
	return m.kind == sectionStart && s.hasPrefix(m.from, "<?xml") && !s.hasPrefix(m.from, "<?xml-")
}

func (s *Stream) skipDoctype() {
	for size := 256; size <= 2*maxEntityText; size *= 4 {
		text := string(s.peek(0, size))
		if !startsDoctype(text) {
			break
		}
		if _, length := splitDoctype(text); length > 0 {
			s.prolog.doctype = []byte(text[:length])
			s.skip(length)
			return
		}
	}
	s.skipNoise(1)
}

// skipNoise passes over n bytes. One warning stands for all the noise between two calls of TakeRepairs.
func (s *Stream) skipNoise(n int) {
	if len(s.repairs) == 0 {
		s.repairs.Warnf("xml-malformed", s.line, "passed over text that is no part of the XML, from %.40q on; a server's warnings belong in its log", s.rest[:min(n, 160)])
	}
	s.skip(n)
}

// noiseTags are those that servers print their warnings in.
var noiseTags = []string{"br", "b", "font", "table", "pre", "p", "div", "span", "h4"}

// IsNoise reports whether an element is a server's warning in HTML, which has no namespace of its own.
func IsNoise(e *etree.Element) bool {
	return slices.Contains(noiseTags, strings.ToLower(e.Tag)) && e.Space == "" && e.SelectAttr("xmlns") == nil
}

// Payload returns the first child of e that is no noise, or nil.
func Payload(e *etree.Element) *etree.Element {
	for child := range Children(e, "") {
		if !IsNoise(child) {
			return child
		}
	}
	return nil
}

// Value returns the text of an element that should hold nothing else. A server prints a warning before the value that it concerns.
func Value(e *etree.Element) string {
	if Child(e, "") != nil {
		children := e.ChildElements()
		if text := cmp.Or(strings.TrimSpace(children[len(children)-1].Tail()), strings.TrimSpace(e.Text())); text != "" || IsNoise(children[0]) {
			return text
		}
	}
	return Text(e)
}
