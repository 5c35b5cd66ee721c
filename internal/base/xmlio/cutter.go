package xmlio

import (
	"bytes"
	"io"
	"strconv"
	"strings"

	"github.com/beevik/etree"
)

// Cutter cuts an element out of a [Stream] as Take does, but hands out the text of its bulky
// elements while it passes, so that this can be of any size. Such an element has encoding="base64".
type Cutter struct {
	stream   *Stream
	name     string // of the element that is being cut
	bulkName string
	line     int
	kept     []byte
	tooLarge bool
	gaps     gaps
	bulk     *bulkText
	err      error // io.EOF once the element has ended
}

// Cut starts on the element that Next stopped at, which holds no other of its kind. bulkName is the local name of its bulky elements.
func (s *Stream) Cut(bulkName string) *Cutter {
	c := &Cutter{stream: s, name: s.tag.name, bulkName: bulkName, line: s.line}
	if c.keep(s.tag.to); s.tag.kind == emptyTag {
		c.err = io.EOF
	}
	return c
}

// IsBulky reports whether a [Cutter] has handed out the text of an element.
func IsBulky(e *etree.Element, bulkName string) bool {
	return e.Tag == bulkName && strings.EqualFold(Attr(e, "encoding"), "base64")
}

// NextBulk returns the text of the next bulky element, which can be read until the next call. It
// returns io.EOF at the end of the element that is being cut, and any other error if the input ends or fails inside it.
func (c *Cutter) NextBulk() (io.Reader, error) {
	s := c.stream
	if c.bulk != nil {
		_, _ = io.Copy(io.Discard, c.bulk) // The stream remembers a failure.
		c.gaps, c.bulk = append(c.gaps, gap{c.bulk.line, s.line - c.bulk.line}), nil
	}
	for c.err == nil {
		c.keepText()
		switch m := s.nextMarkup(0); {
		case m.endsInput(), len(s.open) > 0 && s.startsDocument(m):
			c.err = s.failedIn(c.name)
		case m.kind == sectionStart:
			c.keep(c.sectionEnd(m))
		case m.kind == endTag && m.name == c.name:
			c.keep(m.to)
			c.err = io.EOF
		case m.kind == startTag && m.name == c.name:
			c.keepNamesake(m)
		case s.mayEndList(m):
			c.err = io.EOF
		case m.opens() && m.local() == c.bulkName && c.isBulky(m):
			c.keep(m.to)
			c.bulk = &bulkText{stream: s, line: s.line, ended: m.kind == emptyTag}
			return c.bulk, nil
		default:
			c.keep(m.to)
		}
	}
	return nil, c.err
}

// Fragment returns the element without the text that was handed out, once NextBulk has returned io.EOF.
func (c *Cutter) Fragment() Fragment {
	if c.tooLarge {
		return Fragment{Line: c.line}
	}
	f := c.stream.fragment(c.kept)
	f.Line, f.gaps = c.line, c.gaps
	return f
}

func (c *Cutter) keep(n int) {
	if c.tooLarge = c.tooLarge || len(c.kept)+n > MaxBytes; c.tooLarge {
		c.kept = nil
	} else {
		c.kept = append(c.kept, c.stream.rest[:n]...)
	}
	c.stream.skip(n)
}

// keepText moves to the next <, without widening the window.
func (c *Cutter) keepText() {
	for s := c.stream; len(s.rest) > 0 || s.grow(); {
		if at := bytes.IndexByte(s.rest, '<'); at >= 0 {
			c.keep(at)
			return
		}
		c.keep(len(s.rest))
	}
}

// sectionEnd ends a section that was left open at its opener, so that it swallows no later element.
func (c *Cutter) sectionEnd(m markup) int {
	s := c.stream
	end := s.sectionEnd(m)
	if end < 0 || s.holdsOwnTag(m.to, end) && s.reopens(m, m.to, end) {
		return m.to
	}
	return end
}

// keepNamesake takes a field that has the element's own name. With children it is the next element, and this one lacks its end tag.
func (c *Cutter) keepNamesake(m markup) {
	if next := c.stream.nextMarkup(m.to); next.kind == endTag && next.name == c.name {
		c.keep(next.to)
	} else {
		c.err = io.EOF
	}
}

func (c *Cutter) isBulky(m markup) bool {
	return bytes.Contains(bytes.ToLower(c.stream.rest[:m.to]), []byte("base64"))
}

// bulkText reads ASCII text up to the next tag. It resolves character references and unwraps CDATA.
type bulkText struct {
	stream  *Stream
	line    int // where it starts
	inCDATA bool
	ended   bool
}

func (b *bulkText) Read(p []byte) (int, error) {
	s, cdata := b.stream, sections[cdataSection]
	for len(p) > 0 {
		switch {
		case b.ended:
			return 0, io.EOF
		case len(s.peek(0, 1)) == 0:
			b.ended = true
			return 0, s.failedIn(s.tag.name)
		case !b.inCDATA && s.hasPrefix(0, cdata.opener):
			s.skip(len(cdata.opener))
			b.inCDATA = true
		case b.inCDATA && s.hasPrefix(0, cdata.closer):
			s.skip(len(cdata.closer))
			b.inCDATA = false
		case s.rest[0] == '<':
			b.ended = true
		case s.rest[0] == '&':
			p[0] = b.reference()
			return 1, nil
		default:
			plain := s.rest[:min(len(s.rest), len(p))]
			for _, stop := range []byte("<&]") {
				if at := bytes.IndexByte(plain[1:], stop); at >= 0 {
					plain = plain[:at+1]
				}
			}
			s.skip(copy(p, plain))
			return len(plain), nil
		}
	}
	return 0, nil
}

// reference reads one such as &#13;. Of any other it gives the &, which no base64 has.
func (b *bulkText) reference() byte {
	text, _, closed := strings.Cut(string(b.stream.peek(0, len("&#x0000000D;"))), ";")
	digits, base := strings.TrimPrefix(text, "&#"), 10
	if hexadecimal, isHex := strings.CutPrefix(digits, "x"); isHex {
		digits, base = hexadecimal, 16
	}
	character, err := strconv.ParseUint(digits, base, 7)
	if err != nil || !closed {
		b.stream.skip(1)
		return '&'
	}
	b.stream.skip(len(text) + 1)
	return byte(character)
}

// gap is a number of lines that were left out of a fragment, after a line of the stream.
type gap struct{ after, lines int }

type gaps []gap

// inStream returns the line of the stream for one that was counted without the gaps.
func (g gaps) inStream(line int) int {
	for _, gap := range g {
		if line <= gap.after {
			break
		}
		line += gap.lines
	}
	return line
}
