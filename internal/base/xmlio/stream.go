package xmlio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
)

// maxContext bounds the prolog and open tags, which every fragment repeats.
const maxContext = 64 << 10

// Stream walks a document of any size. Next moves to a start tag; Enter then
// goes into that element, or Take cuts it out.
type Stream struct {
	r          *bufio.Reader
	transcoded bool
	line       int

	context []byte // the prolog and the tags that are open
	open    []level
	tag     []byte // the start tag that Next stopped at
	tagLine int
	buf     []byte
	dropped bool // buf passed MaxBytes and lost its beginning
}

type level struct {
	name    string
	context int // the length of the context outside this element
	empty   bool
}

// NewStream starts before the root element of r.
func NewStream(r io.Reader) *Stream {
	s := &Stream{r: bufio.NewReaderSize(r, 32<<10), line: 1}
	head, _ := s.r.Peek(1024)
	enc := charset.Wide(head)
	if name := declaredName(head); strings.HasPrefix(name, "iso-2022") {
		enc = charset.Named(name)
	}
	// Other encodings keep ASCII's markup bytes, so their fragments are cut out untouched.
	if s.transcoded = enc != nil; s.transcoded {
		s.r = bufio.NewReader(enc.NewDecoder().Reader(s.r))
	}
	return s
}

// Next returns the local name of the next element on this level. At the end of
// the level it returns io.EOF and steps out of it.
func (s *Stream) Next() (string, error) {
	if len(s.open) > 0 && s.open[len(s.open)-1].empty {
		return "", s.leave()
	}
	for {
		s.buf = s.buf[:0]
		err := s.readUntil("<")
		if len(s.open) == 0 && errors.Is(err, io.EOF) {
			return "", io.EOF
		}
		if err != nil {
			return "", s.failed(err)
		}
		if len(s.context) == 0 && bytes.HasPrefix(s.buf, []byte(byteOrderMark)) {
			s.context = append(s.context, byteOrderMark...)
		}
		s.buf, s.tagLine = append(s.buf[:0], '<'), s.line
		if err := s.readMarkup(); err != nil {
			return "", s.failed(err)
		}
		switch name := tagName(s.buf); {
		case s.buf[1] == '/':
			if len(s.open) == 0 || name != s.open[len(s.open)-1].name {
				return "", finding.Errorf("xml-malformed", s.line, "not well-formed XML: </%s> closes nothing", name)
			}
			return "", s.leave()
		case s.buf[1] != '!' && s.buf[1] != '?':
			s.tag = append(s.tag[:0], s.buf...)
			_, local := splitName(name)
			return local, nil
		case len(s.open) == 0 && (name == "!DOCTYPE" || name == "?xml" && !s.transcoded):
			if err := s.remember(s.buf); err != nil {
				return "", err
			}
		}
	}
}

// Enter goes into the element that Next stopped at.
func (s *Stream) Enter() error {
	s.open = append(s.open, level{tagName(s.tag), len(s.context), isEmptyTag(s.tag)})
	return s.remember(s.tag)
}

func (s *Stream) leave() error {
	last := len(s.open) - 1
	if s.context, s.open = s.context[:s.open[last].context], s.open[:last]; last == 0 {
		s.context = nil // a document that follows has its own prolog
	}
	return io.EOF
}

// Finish passes over what is left of the root element.
func (s *Stream) Finish() error {
	for len(s.open) > 0 {
		_, err := s.Next()
		if err == nil {
			_, err = s.Take()
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	return nil
}

// Keep repeats f, which was taken on this level, in every later fragment.
func (s *Stream) Keep(f Fragment) error { return s.remember(f.Source[f.from:f.to]) }

func (s *Stream) remember(markup []byte) error {
	if s.context = append(s.context, markup...); len(s.context) > maxContext {
		return finding.Errorf("limit-size", s.line, "the tags around the records pass the limit of 64 KiB")
	}
	return nil
}

// Take cuts out the element that Next stopped at. Only tags of its own name
// are matched, so that whatever is wrong inside it is left to Fragment.Parse.
func (s *Stream) Take() (Fragment, error) {
	name := tagName(s.tag)
	s.buf, s.dropped = append(s.buf[:0], s.tag...), false
	for depth := 1; depth > 0 && !isEmptyTag(s.tag); {
		if err := s.readUntil("<"); err != nil {
			return Fragment{}, s.failedIn(name, err)
		}
		ahead, _ := s.r.Peek(len(name) + 2)
		ahead, closing := bytes.CutPrefix(ahead, []byte("/"))
		named := len(ahead) > len(name) && string(ahead[:len(name)]) == name && endsName(ahead[len(name)])
		if !named && !s.atOpaqueMarkup() {
			continue
		}
		if err := s.readMarkup(); err != nil {
			return Fragment{}, s.failedIn(name, err)
		}
		if named && closing {
			depth--
		} else if named && !isEmptyTag(s.buf) {
			depth++
		}
	}
	if s.dropped {
		s.buf = nil
		return Fragment{Line: s.tagLine}, nil
	}
	return s.fragment(s.buf), nil
}

func (s *Stream) atOpaqueMarkup() bool {
	ahead, _ := s.r.Peek(3)
	return string(ahead) == "!--" || string(ahead) == "![C"
}

// readMarkup reads the rest of the tag, comment or section whose < ends the buffer.
func (s *Stream) readMarkup() error {
	ahead, _ := s.r.Peek(3)
	switch {
	case string(ahead) == "!--":
		return s.readUntil("-->")
	case string(ahead) == "![C":
		return s.readUntil("]]>")
	case bytes.HasPrefix(ahead, []byte("?")):
		return s.readUntil("?>")
	}
	var quote byte
	for brackets := 0; ; {
		c, err := s.r.ReadByte()
		if err != nil {
			return err
		}
		s.add([]byte{c})
		switch {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case c == '[':
			brackets++
		case c == ']':
			brackets--
		case c == '>' && brackets <= 0:
			return nil
		}
	}
}

func (s *Stream) readUntil(end string) error {
	for {
		chunk, err := s.r.ReadSlice(end[len(end)-1])
		s.add(chunk)
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return err
		}
		if err == nil && bytes.HasSuffix(s.buf, []byte(end)) {
			return nil
		}
	}
}

func (s *Stream) add(chunk []byte) {
	if len(s.buf) > MaxBytes {
		s.buf, s.dropped = append(s.buf[:0], s.buf[len(s.buf)-8:]...), true
	}
	s.buf = append(s.buf, chunk...)
	s.line += bytes.Count(chunk, []byte("\n"))
}

func (s *Stream) failed(err error) error {
	if len(s.open) == 0 {
		return s.failedIn("?xml", err)
	}
	return s.failedIn(s.open[len(s.open)-1].name, err)
}

func (s *Stream) failedIn(name string, err error) error {
	if errors.Is(err, io.EOF) {
		return errCutOff(s.line, name)
	}
	return err
}

func endsName(c byte) bool { return c <= ' ' || c == '>' || c == '/' }

func isEmptyTag(tag []byte) bool { return bytes.HasSuffix(tag, []byte("/>")) }

func tagName(tag []byte) string {
	name := bytes.TrimPrefix(tag[1:], []byte("/"))
	return string(name[:max(0, slices.IndexFunc(name, endsName))])
}
