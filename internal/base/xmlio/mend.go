package xmlio

import (
	"strings"

	"github.com/beevik/etree"
)

const missingEndTag = "the end tag </%s> is missing and was supplied; write it"

// maxPartSearches bounds how often the rest of one entry is searched for an end tag.
const maxPartSearches = 8

// mending lets the parser of a [Fragment] supply end tags. It does so only where
// a tag has one possible place, and never so as to complete an entry that broke off.
type mending struct {
	outline    Outline
	entryDepth int
	entryEnded bool
	searches   int
	// lostText is set by a comment that holds another, which may have swallowed any number of tags.
	lostText bool
}

// mendBeforeStartTag closes the part of an entry that is open, if name is that of a later part.
func (p *parser) mendBeforeStartTag(name string) error {
	m := p.mending
	// Kept elements stand beside an entry that is a child of the root, so only a deeper one is known to be alone.
	if m.entryEnded && m.entryDepth > 2 {
		return p.malformed("<%s> follows the end of its record, so a start tag is missing or an end tag is surplus", name)
	}
	if p.depth != m.entryDepth+1 || m.lostText {
		return nil
	}
	prefix, local := splitName(name)
	if prefix != p.open.Space || !m.outline.isWrapper(local) || !m.outline.isPart(p.open.Tag) || Child(p.open, "") == nil {
		return nil
	}
	// The part's own end tag would show that this is well-formed, however odd.
	if m.searches++; m.searches > maxPartSearches {
		return nil
	}
	rest, part := p.text[p.pos-len(name)-1:], p.open.FullTag()
	if strings.Count(rest, "</"+part) <= strings.Count(rest, "<"+part) {
		p.supplyEndTag()
	}
	return nil
}

// mendBeforeEndTag closes what has to be closed before the end tag with the given name, if that is safe.
func (p *parser) mendBeforeEndTag(name string) {
	m := p.mending
	if m.lostText || p.depth < m.entryDepth {
		return
	}
	parent := p.open.Parent()
	switch inEntry := p.depth - m.entryDepth; {
	case parent.FullTag() == name && p.endsHere(inEntry):
		p.supplyEndTag()
	case inEntry == 1 && parent.Parent().FullTag() == name && m.outline.isWrapper(p.open.Tag) && Child(p.open, "") != nil:
		p.supplyEndTag()
		p.supplyEndTag()
	}
}

// endsHere reports whether the open element, some levels into the entry, cannot have ended before any of its children.
func (p *parser) endsHere(inEntry int) bool {
	e, outline := p.open, &p.mending.outline
	first := Child(e, "")
	switch {
	case inEntry > 1 && hasOwnText(e.Parent()): // The start tag may be text whose < was not escaped, as in List<T>.
		return false
	case first == nil && inEntry > 0:
		return hasOwnText(e)
	case first == nil: // An entry that should have children has broken off.
		return outline.Entries[e.Tag] == ""
	case hasOwnText(e) && inEntry > 0:
		return false
	case inEntry == 0, inEntry == 1 && outline.isPart(e.Tag):
		return true
	}
	for inner := range Walk(e) {
		if inner != e && inner.FullTag() == e.FullTag() { // It may have taken the end tag of e, and lack its own.
			return false
		}
	}
	if inEntry == 2 && outline.isWrapper(e.Parent().Tag) {
		return true
	}
	for child := range Children(e, "") {
		if child.Tag != first.Tag { // It may be a sibling of e.
			return false
		}
	}
	return true
}

func hasOwnText(e *etree.Element) bool {
	for _, token := range e.Child {
		if text, ok := token.(*etree.CharData); ok && strings.TrimSpace(text.Data) != "" {
			return true
		}
	}
	return false
}

func (p *parser) supplyEndTag() {
	p.repaired("xml-malformed", p.currentLine(), missingEndTag, p.open.FullTag())
	p.close()
}
