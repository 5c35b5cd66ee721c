package xmlio

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
)

// maxRepairReports keeps a file in the wrong encoding from giving one warning per letter.
const maxRepairReports = 3

type parser struct {
	doc *Document
	cursor
	mending *mending // nil unless end tags may be supplied

	open        *etree.Element
	depth       int
	bound       map[string]int // how many open elements declare each prefix
	doctype     doctype
	entityDepth int
	entityText  int
	reported    map[string]int
}

// cursor is a place in the text of the document, or in that of an entity.
type cursor struct {
	text          string
	pos           int
	line, counted int  // line is the line of text[counted]
	included      bool // the text is an entity's, all of which stands on the line of its reference
}

func (d *Document) parse(text string, firstLine int, mending *mending) error {
	p := parser{doc: d, cursor: cursor{line: firstLine}, mending: mending, open: &etree.NewDocument().Element, bound: map[string]int{"xml": 1}}
	p.text = p.mendCharacters(text)
	d.starts = make([]start, 0, min(len(text)/48, 4096))
	for p.pos < len(p.text) {
		if err := p.next(); err != nil {
			return err
		}
	}
	if p.depth > 0 {
		return p.cutOff()
	}
	if d.Root == nil {
		return p.malformed("there is no XML element in it")
	}
	return nil
}

func (p *parser) next() error {
	rest := p.text[p.pos:]
	switch {
	case rest[0] != '<':
		return p.characters()
	case strings.HasPrefix(rest, "</"):
		return p.endTag()
	case strings.HasPrefix(rest, "<!--"):
		comment, err := p.between("<!--", "-->")
		if !strings.Contains(comment, "--") && !strings.HasSuffix(comment, "-") {
			p.open.CreateComment(comment)
		} else if p.mending != nil && strings.Contains(comment, "<!--") {
			p.mending.lostText = true
		}
		return err
	case strings.HasPrefix(rest, "<![CDATA[") && p.depth > 0:
		text, err := p.between("<![CDATA[", "]]>")
		p.open.CreateText(text)
		return err
	case strings.HasPrefix(rest, "<?"):
		return p.instruction()
	case strings.HasPrefix(rest, "<!") && p.doc.Root == nil:
		return p.readDoctype()
	case strings.HasPrefix(rest, "<!") && p.startsPastedFile(rest):
		p.repaired("xml-malformed", p.currentLine(), "a document type declaration stands inside <%s>, where XML allows none; it is applied and left out", p.open.FullTag())
		return p.readDoctype()
	}
	return p.startTag()
}

func (p *parser) characters() error {
	raw := p.text[p.pos:]
	if end := strings.IndexByte(raw, '<'); end >= 0 {
		raw = raw[:end]
	}
	if p.depth == 0 {
		if stray := strings.Trim(raw, " \t\n"+byteOrderMark); stray != "" {
			p.pos += strings.Index(raw, stray)
			return p.malformed("the text %.30q stands outside the root element", stray)
		}
	} else {
		text, err := p.expand(raw, inContent)
		if err != nil {
			return err
		}
		p.open.CreateText(text)
	}
	p.pos += len(raw)
	return nil
}

func (p *parser) instruction() error {
	body, err := p.between("<?", "?>")
	target := body[:nameLength(body)]
	if target != "" && !strings.EqualFold(target, "xml") {
		p.open.CreateProcInst(target, strings.TrimLeft(body[len(target):], " \t\n"))
	}
	return err
}

func (p *parser) startTag() error {
	line := p.currentLine()
	p.pos++
	name, err := p.name()
	if err == nil && p.mending != nil {
		err = p.mendBeforeStartTag(name)
	}
	switch {
	case err != nil:
		return err
	case p.depth == 0 && p.doc.Root != nil:
		return p.malformed("<%s> follows the end of the root element, and a file holds only one", name)
	case p.depth == MaxDepth:
		return finding.Errorf("limit-depth", line, "elements nest deeper than the limit of %d", MaxDepth)
	case len(p.doc.starts) == MaxElements:
		return finding.Errorf("limit-elements", line, "more elements than the limit of one million; split the document")
	}
	e := p.open.CreateElement(name)
	if p.depth == 0 {
		p.doc.Root = e
	}
	p.doc.starts = append(p.doc.starts, start{e, line})
	p.open = e
	p.depth++
	for {
		p.skipSpace()
		if empty := p.accept("/>"); empty || p.accept(">") {
			if list := p.doctype.attributes[name]; list != nil {
				if err := p.applyAttributeList(e, list); err != nil {
					return err
				}
			}
			err := p.bindPrefixes(e)
			if empty {
				p.close()
			}
			return err
		}
		if err := p.attribute(e); err != nil {
			return err
		}
	}
}

func (p *parser) attribute(e *etree.Element) error {
	name, err := p.name()
	if err != nil {
		return err
	}
	p.skipSpace()
	assigned := p.accept("=")
	p.skipSpace()
	if p.pos == len(p.text) {
		return p.cutOff()
	}
	quote := p.text[p.pos : p.pos+1]
	if !assigned || quote != `"` && quote != "'" {
		return p.malformed("attribute %s of <%s> needs a value in quotes", name, e.FullTag())
	}
	raw, _, closed := strings.Cut(p.text[p.pos+1:], quote)
	if strings.Contains(raw, "<") {
		return p.malformed("attribute %s of <%s> lacks its closing quote or holds a <, which is written &lt;", name, e.FullTag())
	}
	if !closed {
		return p.cutOff()
	}
	value, err := p.expand(raw, inAttribute)
	if err != nil {
		return err
	}
	before := len(e.Attr)
	if before == maxAttributes {
		return finding.Errorf("limit-elements", p.currentLine(), "<%s> has more attributes than the limit of %d", e.FullTag(), maxAttributes)
	}
	if e.CreateAttr(name, value); len(e.Attr) == before {
		return p.malformed("<%s> has the attribute %s twice", e.FullTag(), name)
	}
	p.pos += len(raw) + 2
	return nil
}

func (p *parser) endTag() error {
	p.pos += 2
	name, err := p.name()
	if err != nil {
		return err
	}
	p.skipSpace()
	prefix, local := splitName(name)
	if p.mending != nil && (prefix != p.open.Space || local != p.open.Tag) {
		p.mendBeforeEndTag(name)
	}
	switch {
	case p.pos == len(p.text):
		return p.cutOff()
	case p.depth == 0:
		return p.malformed("</%s> closes nothing", name)
	case prefix != p.open.Space || local != p.open.Tag:
		return p.malformed("found </%s> where <%s> of line %d has to be closed", name, p.open.FullTag(), p.doc.Line(p.open))
	case !p.accept(">"):
		return p.malformed("</%s lacks its >", name)
	}
	p.close()
	return nil
}

func (p *parser) close() {
	for _, a := range p.open.Attr {
		if a.Space == "xmlns" {
			p.bound[a.Key]--
		}
	}
	if p.mending != nil && p.depth == p.mending.entryDepth {
		p.mending.entryEnded = true
	}
	p.open = p.open.Parent()
	p.depth--
}

func (p *parser) name() (string, error) {
	rest := p.text[p.pos:]
	n := nameLength(rest)
	if n > 0 && strings.HasPrefix(rest[n:], ":") {
		if local := nameLength(rest[n+1:]); local > 0 {
			n += 1 + local
		}
	}
	if n == len(rest) {
		return "", p.cutOff()
	}
	if n == 0 {
		return "", p.malformed("expected a name but found %.20q; a < in text is written &lt;", rest)
	}
	p.pos += n
	return rest[:n], nil
}

// nameLength returns the length of the name without a colon that s starts with.
func nameLength(s string) int {
	for i, r := range s {
		letter := r|0x20 >= 'a' && r|0x20 <= 'z' || r == '_' || r >= 0xC0 && unicode.IsLetter(r)
		if !letter && (i == 0 || !continuesName(r)) {
			return i
		}
	}
	return len(s)
}

func continuesName(r rune) bool {
	return r >= '0' && r <= '9' || r == '-' || r == '.' || r == '·' || r >= 0x300 && (unicode.IsMark(r) || unicode.IsDigit(r))
}

// IsName reports whether s can be an ID: an XML name without a colon.
func IsName(s string) bool { return s != "" && nameLength(s) == len(s) }

func splitName(name string) (prefix, local string) {
	if prefix, local, ok := strings.Cut(name, ":"); ok {
		return prefix, local
	}
	return "", name
}

func (p *parser) between(open, end string) (string, error) {
	body, _, ok := strings.Cut(p.text[p.pos+len(open):], end)
	if !ok {
		return "", p.malformed("%s is never closed by %s", open, end)
	}
	p.pos += len(open) + len(body) + len(end)
	return body, nil
}

func (p *parser) accept(s string) bool {
	if !strings.HasPrefix(p.text[p.pos:], s) {
		return false
	}
	p.pos += len(s)
	return true
}

func (p *parser) skipSpace() {
	for p.pos < len(p.text) && p.text[p.pos] <= ' ' {
		p.pos++
	}
}

func (p *parser) currentLine() int {
	if p.included {
		return p.line
	}
	p.line += strings.Count(p.text[p.counted:p.pos], "\n")
	p.counted = p.pos
	return p.line
}

func (p *parser) malformed(format string, args ...any) error {
	return finding.Errorf("xml-malformed", p.currentLine(), "not well-formed XML: %s", fmt.Sprintf(format, args...))
}

func (p *parser) cutOff() error {
	p.pos = len(p.text)
	return errCutOff(p.currentLine(), p.open.FullTag())
}

func errCutOff(line int, inside string) error {
	return finding.Errorf("xml-cut-off", line, "the document ends inside <%s>; it was cut off, so copy or download it again", inside)
}

func (p *parser) repaired(code string, line int, format string, args ...any) {
	if p.reported == nil {
		p.reported = map[string]int{}
	}
	if p.reported[code]++; p.reported[code] <= maxRepairReports {
		p.doc.Repairs.Warnf(code, line, format, args...)
	}
}
