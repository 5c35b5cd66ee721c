package xmlio

import (
	"bytes"
	"strings"
)

// markupKind says what a < in a [Stream] begins.
type markupKind int

const (
	noMarkup     markupKind = iota // there is no further <
	strayBracket                   // a < that begins nothing
	startTag
	emptyTag
	endTag
	sectionStart // of a comment, CDATA section or processing instruction
	unfinished   // the input ends before it does
)

// markup is a tag, or the opening of a section, by its offsets in the window.
type markup struct {
	kind     markupKind
	from, to int
	name     string // of a tag
	section  int    // the index in sections
}

func (m markup) opens() bool { return m.kind == startTag || m.kind == emptyTag }

// endsInput reports whether nothing can be read after m.
func (m markup) endsInput() bool { return m.kind == noMarkup || m.kind == unfinished }

func (m markup) local() string {
	_, local := splitName(m.name)
	return local
}

// sections are the kinds of markup inside which tags are only text.
var sections = [...]struct{ opener, closer string }{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}}

const (
	commentSection = iota
	cdataSection
	instructionSection
)

// nextMarkup returns the first markup from an offset on. No tag can hold a <,
// so one that lacks a quote or its > ends there and takes nothing with it.
func (s *Stream) nextMarkup(at int) markup {
	if at = s.nextBracket(at); at < 0 {
		return markup{kind: noMarkup, from: len(s.rest), to: len(s.rest)}
	}
	for i, section := range sections {
		if s.hasPrefix(at, section.opener) {
			return markup{kind: sectionStart, from: at, to: at + len(section.opener), section: i}
		}
	}
	m, nameStart := markup{kind: startTag, from: at}, at+1
	if s.hasPrefix(at, "</") {
		m.kind, nameStart = endTag, at+2
	}
	if first := s.peek(nameStart, 1); len(first) > 0 && first[0] < 0x80 && nameLength(string(first)) == 0 {
		return markup{kind: strayBracket, from: at, to: at + 1}
	}
	if m.to = s.tagEnd(nameStart); m.to < 0 {
		return markup{kind: unfinished, from: at, to: len(s.rest)}
	}
	nameEnd := nameStart
	for nameEnd < m.to && !endsName(s.rest[nameEnd]) {
		nameEnd++
	}
	m.name = string(s.rest[nameStart:nameEnd])
	if m.kind == startTag && bytes.HasSuffix(s.rest[:m.to], []byte("/>")) {
		m.kind = emptyTag
	}
	return m
}

func (s *Stream) tagEnd(at int) int {
	for quote := byte(0); at < len(s.rest) || s.grow(); at++ {
		switch c := s.rest[at]; {
		case c == '<':
			return at
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '>':
			return at + 1
		}
	}
	return -1
}

func endsName(c byte) bool { return c <= ' ' || c == '>' || c == '/' }

// stretch is a part of the input, by positions that stay the same when the window moves.
type stretch struct{ from, to int64 }

// sectionEnd returns the offset after the section that m opens, or -1 if the window holds no end for it.
// It remembers where it has searched, so that many sections that are left open do not take quadratic time.
func (s *Stream) sectionEnd(m markup) int {
	closer, searched := sections[m.section].closer, &s.withoutCloser[m.section]
	if start := s.passed + int64(m.to); start < searched.from || start > searched.to {
		*searched = stretch{start, start}
	}
	at := s.index(int(searched.to-s.passed), closer)
	if at < 0 {
		searched.to = max(searched.to, s.passed+int64(len(s.rest)-len(closer)))
		return -1
	}
	searched.to = s.passed + int64(at)
	return at + len(closer)
}

// reopens reports whether the opener of m's section comes again between two offsets.
func (s *Stream) reopens(m markup, from, to int) bool {
	return bytes.Contains(s.rest[from:to], []byte(sections[m.section].opener))
}

// nextTag returns the next tag that is no HTML, if it is near.
func (s *Stream) nextTag(at int) markup {
	for range 256 {
		m := s.nextMarkup(at)
		switch at = m.to; {
		case m.kind == sectionStart:
			at = max(at, s.sectionEnd(m))
		case m.kind != strayBracket && !IsHTML(m.name):
			return m
		}
	}
	return markup{kind: strayBracket}
}

// IsHTML reports whether name is that of an element in which servers print their warnings.
func IsHTML(name string) bool { return len(name) <= len("script") && htmlNames[strings.ToLower(name)] }

var htmlNames = func() map[string]bool {
	names := map[string]bool{}
	for name := range strings.FieldsSeq("a b body br center code div em font h1 h2 h3 h4 head hr html i li p pre script small span strong style table td th tr ul") {
		names[name] = true
	}
	return names
}()
