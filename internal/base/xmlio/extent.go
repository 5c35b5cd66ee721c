package xmlio

import (
	"bytes"
	"errors"
	"slices"
)

// Outline names what a list holds. It lets a [Stream] tell where a broken entry
// ends, and [Fragment.Parse] where an end tag is missing. All names are local.
type Outline struct {
	// Entries gives, for each element of the list, the name of the child that it
	// always begins with. That is "" for an element that has no such child.
	Entries map[string]string
	// Head is the first child of an entry, and Wrappers are the later ones, which hold one element each.
	Head     string
	Wrappers []string
}

func (o *Outline) isWrapper(name string) bool { return slices.Contains(o.Wrappers, name) }

func (o *Outline) isPart(name string) bool { return name == o.Head || o.isWrapper(name) }

var errWindowFull = errors.New("the element is larger than the window")

// nesting is the outcome of matching all the tags of an element.
type nesting int

const (
	wellNested nesting = iota
	illNested
	neverClosed // as far as the window reaches
)

// elementEnd returns the length of the element that begins the window. An element
// that is well nested ends at its end tag, whatever it holds. Any other ends before the next entry.
func (s *Stream) elementEnd() (int, error) {
	if s.tag.kind == emptyTag {
		return s.tag.to, nil
	}
	if end, ok := s.usualEnd(); ok {
		return end, nil
	}
	end, outcome := s.nestedEnd()
	if outcome == wellNested && !s.continuesAfter(end) {
		return end, nil
	}
	s.searchedTwice += int64(end)
	// In input that was cut off, what looks like an entry may be the content of this one.
	if outcome == neverClosed && s.err != nil && !s.holdsRootEnd() {
		return 0, s.failedIn(s.tag.name)
	}
	return s.brokenEnd()
}

func (s *Stream) holdsRootEnd() bool {
	return len(s.open) > 0 && bytes.LastIndex(s.rest, []byte("</"+s.open[0].name)) >= 0
}

// usualEnd is the fast way, which matches only the tags of the element's own name. It gives up at any doubt.
func (s *Stream) usualEnd() (end int, ok bool) {
	name := s.tag.name
	for at, depth := s.tag.to, 1; depth > 0; end = at {
		if at = s.nextBracket(at); at < 0 {
			return 0, false
		}
		ahead := s.peek(at+1, len(name)+1)
		if len(ahead) <= len(name) {
			return 0, false
		}
		if ahead[0] == '/' {
			ahead = ahead[1:]
		}
		if first := ahead[0]; first != '!' && first != '?' && (first != name[0] || string(ahead[:len(name)]) != name) {
			at++
			continue
		}
		m := s.nextMarkup(at)
		switch at = m.to; {
		case m.kind == sectionStart:
			if at = s.sectionEnd(m); at < 0 || s.holdsOwnTag(m.to, at) {
				return 0, false
			}
		case m.name != name:
		case m.kind == endTag:
			depth--
		case s.mayStartEntry(m):
			return 0, false
		case m.kind == startTag:
			depth++
		}
	}
	next := s.nextMarkup(end)
	return end, next.name == name && next.opens() || s.mayStartEntry(next) || s.mayEndList(next)
}

// holdsOwnTag reports whether a tag with the element's name stands between two offsets.
func (s *Stream) holdsOwnTag(from, to int) bool {
	return bytes.Contains(s.rest[from:to], []byte("</"+s.tag.name)) || bytes.Contains(s.rest[from:to], []byte("<"+s.tag.name))
}

// nestedEnd matches every tag, and returns how far it got.
func (s *Stream) nestedEnd() (int, nesting) {
	// Many broken entries must not each cause a search to the end of the list.
	reach := max(64<<10, MaxBytes+4*s.passed-s.searchedTwice)
	at, open, passedEntry := s.tag.to, []string{s.tag.name}, false
	for len(open) > 0 {
		m := s.nextMarkup(at)
		switch at = m.to; {
		case m.endsInput():
			return at, neverClosed
		case m.kind == sectionStart:
			if at = s.sectionEnd(m); at < 0 {
				return m.to, neverClosed
			}
			if s.endsInLaterEntry(m, at) {
				return m.to, illNested
			}
		case m.kind == endTag:
			if m.name != open[len(open)-1] {
				return at, illNested
			}
			open = open[:len(open)-1]
		case len(open) == 1 && s.mayStartEntry(m), len(open) > MaxDepth, passedEntry && int64(at) > reach:
			return at, illNested
		case m.kind == startTag:
			open, passedEntry = append(open, m.name), passedEntry || s.surelyStartsEntry(m)
		}
	}
	return at, wellNested
}

// endsInLaterEntry reports whether a section was left open, so that the end that was found for it is that of
// a section in a later entry. Where every entry has its title in CDATA, the result would even be well-formed.
func (s *Stream) endsInLaterEntry(section markup, end int) bool {
	if !s.holdsOwnTag(section.to, end) || !s.reopens(section, section.to, end) {
		return false
	}
	if section.section != cdataSection {
		return true
	}
	// A section that quotes another is split at the inner ]]>, and goes on at once.
	if s.hasPrefix(end, sections[cdataSection].opener) || s.hasPrefix(end, "]]") {
		return false
	}
	entry, sawEndTag := -1, false
	for m := s.nextMarkup(section.to); m.from < end && !m.endsInput(); m = s.nextMarkup(m.to) {
		switch {
		case m.kind == endTag:
			sawEndTag = sawEndTag || m.name == s.tag.name || m.local() == s.Outline.Head
		case entry < 0 && s.mayStartEntry(m):
			entry = m.from
		case m.kind == sectionStart && m.section == cdataSection && entry >= 0 && sawEndTag:
			return true
		}
	}
	return false
}

// holdsOwnEnd reports whether a section holds the last two end tags of the element, and then another entry.
func (s *Stream) holdsOwnEnd(section markup, end int) bool {
	var beforeLast, last markup
	for m := s.nextMarkup(section.to); m.from < end && !m.endsInput(); m = s.nextMarkup(m.to) {
		if m.kind == startTag && m.name == s.tag.name || s.mayStartEntry(m) {
			if last.kind == endTag && last.name == s.tag.name && beforeLast.kind == endTag && s.Outline.isPart(beforeLast.local()) {
				return true
			}
			if s.surelyStartsEntry(m) {
				return false
			}
		}
		beforeLast, last = last, m
	}
	return false
}

// continuesAfter reports whether parts of an entry follow its end tag, which was then a surplus one.
func (s *Stream) continuesAfter(end int) bool {
	for m := s.nextMarkup(end); !m.endsInput(); m = s.nextMarkup(m.to) {
		_, isEntry := s.Outline.Entries[m.local()]
		switch {
		case s.Outline.isWrapper(m.local()):
			return true
		case m.opens() && (isEntry || m.name == s.tag.name || m.local() == s.Outline.Head), s.mayEndList(m), m.from > end+MaxNoise:
			return false
		case m.kind == sectionStart:
			if closed := s.sectionEnd(m); closed >= 0 && !s.reopens(m, m.to, closed) {
				m.to = closed
			}
		}
	}
	return false
}

// brokenEnd returns the length of an element that is not well nested. It reaches to the
// next entry or the end of the list, less any noise after its own last end tag.
func (s *Stream) brokenEnd() (int, error) {
	var (
		ownEnd    = -1
		follower  = -1 // a tag that may be the first after the element, and is forgotten if more of the element comes
		inPayload bool
	)
	for m := s.nextMarkup(s.tag.to); ; m = s.nextMarkup(m.to) {
		atEnd := m.endsInput() || len(s.open) > 0 && s.startsDocument(m)
		switch {
		case atEnd && follower < 0 && m.endsInput() && s.err == nil:
			return 0, errWindowFull
		case atEnd && follower < 0:
			return 0, s.failedIn(s.tag.name)
		case atEnd, s.surelyStartsEntry(m):
			if ownEnd >= 0 {
				return ownEnd, nil
			}
			if follower >= 0 && (atEnd || !inPayload) {
				return follower, nil
			}
			return m.from, nil
		case m.kind == sectionStart:
			if end := s.sectionEnd(m); end >= 0 && !s.endsInLaterEntry(m, end) && !s.holdsOwnEnd(m, end) {
				m.to = end
			}
		case m.kind == endTag && m.name == s.tag.name:
			ownEnd, follower = m.to, -1
		case s.Outline.isWrapper(m.local()): // The last end tag was that of an inner element, such as MARC's record.
			ownEnd, follower, inPayload = -1, -1, m.kind == startTag
		case s.mayStartEntry(m) && (follower < 0 || inPayload), s.mayEndList(m) && follower < 0:
			follower = m.from // A payload can have elements of any name, so there the last one counts.
		}
	}
}

// skipElement passes over an element that is too large to keep.
func (s *Stream) skipElement() error {
	name := s.tag.name
	s.skip(s.tag.to)
	for depth := 1; depth > 0; {
		m := s.nextMarkup(0)
		switch {
		case m.endsInput() && s.err != nil:
			return s.failedIn(name)
		case m.kind == unfinished && m.from > 0: // The rest of the tag did not fit in the window.
			m.to = m.from
		case s.surelyStartsEntry(m), m.kind == endTag && m.name == s.innermost():
			s.skip(m.from)
			return nil
		case m.kind == sectionStart:
			m.to = max(m.to, s.sectionEnd(m))
		case m.kind == startTag && m.name == name:
			depth++
		case m.kind == endTag && m.name == name:
			depth--
		}
		s.skip(m.to)
	}
	return nil
}

// surelyStartsEntry reports whether m and its first child are those of an entry. MARC's record has another first child.
func (s *Stream) surelyStartsEntry(m markup) bool {
	firstChild := s.Outline.Entries[m.local()]
	if m.kind != startTag || firstChild == "" {
		return false
	}
	next := s.nextTag(m.to)
	return next.opens() && next.local() == firstChild
}

// mayStartEntry also takes an entry that has only its name to go by.
func (s *Stream) mayStartEntry(m markup) bool {
	firstChild, known := s.Outline.Entries[m.local()]
	return known && m.opens() && (firstChild == "" || s.surelyStartsEntry(m))
}

func (s *Stream) mayEndList(m markup) bool {
	return m.kind == endTag && slices.ContainsFunc(s.open, func(open level) bool { return open.name == m.name })
}
