package xmlio

import (
	"encoding/xml"
	"strconv"
	"strings"
	"unicode/utf8"

	"sheaf/internal/base/finding"
)

const maxEntityDepth = 16

type entity struct {
	text     string // the replacement text
	external bool
}

// place is where a reference stands, which decides how its entity is read.
type place int

const (
	inContent place = iota
	inAttribute
)

var predefined = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

// replacementText reads the literal value of an entity. Character references are
// replaced at once, and references to entities when it is used (XML 4.5).
func replacementText(literal string) string {
	var out strings.Builder
	for {
		before, after, found := strings.Cut(literal, "&")
		if out.WriteString(before); !found {
			return out.String()
		}
		name, terminated := referenceName(after)
		if r, numeric := characterReference(name); terminated && numeric && legal(r) {
			out.WriteRune(r)
			literal = after[len(name)+1:]
		} else {
			out.WriteByte('&')
			literal = after
		}
	}
}

func referenceName(afterAmpersand string) (name string, terminated bool) {
	name, _, terminated = strings.Cut(afterAmpersand[:min(len(afterAmpersand), 64)], ";")
	return name, terminated
}

// expand replaces the references in raw, which starts at p.pos. If an entity
// holds markup, that is added to the open element, and only the text after it is returned.
func (p *parser) expand(raw string, where place) (string, error) {
	if !strings.Contains(raw, "&") {
		return normalized(raw, where), nil
	}
	var out strings.Builder
	err := p.expandInto(&out, raw, where, p.currentLine())
	return out.String(), err
}

// normalized makes a space of each literal tab or line end in an attribute's value (XML 3.3.3).
func normalized(text string, where place) string {
	if where == inContent {
		return text
	}
	return strings.ReplaceAll(strings.ReplaceAll(strings.ReplaceAll(text, "\n", " "), "\t", " "), "\r", " ")
}

func (p *parser) expandInto(out *strings.Builder, raw string, where place, line int) error {
	for {
		before, after, found := strings.Cut(raw, "&")
		if out.WriteString(normalized(before, where)); !found {
			return nil
		}
		if p.entityDepth == 0 {
			line += strings.Count(before, "\n")
		}
		name, terminated := referenceName(after)
		r, numeric := characterReference(name)
		switch {
		case !terminated || !numeric && !IsName(name):
			p.repaired("xml-entity", line, "read a bare & as text; write it as &amp;")
			out.WriteByte('&')
			raw = after
			continue
		case numeric && legal(r):
			out.WriteRune(r)
		case numeric:
			p.forbidden(line, r)
		default:
			if err := p.expandEntity(out, name, where, line); err != nil {
				return err
			}
		}
		raw = after[len(name)+1:]
	}
}

func characterReference(name string) (rune, bool) {
	digits, ok := strings.CutPrefix(name, "#")
	if !ok {
		return 0, false
	}
	base := 10
	if hex, ok := strings.CutPrefix(strings.ToLower(digits), "x"); ok {
		digits, base = hex, 16
	}
	n, err := strconv.ParseUint(digits, base, 32)
	return rune(min(n, utf8.MaxRune+1)), err == nil
}

func (p *parser) expandEntity(out *strings.Builder, name string, where place, line int) error {
	if text, ok := predefined[name]; ok {
		out.WriteString(text)
		return nil
	}
	declared, ok := p.doctype.entities[name]
	hasMarkup := strings.Contains(declared.text, "<")
	switch {
	case declared.external:
		return finding.Errorf("xml-external-entity", line, "&%s; names something outside the document, which is never read; write its text in place", name)
	case hasMarkup && where == inAttribute:
		return finding.Errorf("xml-entity", line, "&%s; holds markup, which an attribute cannot; write its text in place", name)
	case hasMarkup:
		if out.Len() > 0 {
			p.open.CreateText(out.String())
			out.Reset()
		}
		return p.withinEntity(declared.text, line, func() error { return p.includeMarkup(name, declared.text, line) })
	case ok:
		return p.withinEntity(declared.text, line, func() error { return p.expandInto(out, declared.text, where, line) })
	}
	if text, ok := xml.HTMLEntity[name]; ok {
		p.repaired("xml-entity", line, "read the HTML entity &%s; as %q; XML does not define it", name, text)
		out.WriteString(text)
		return nil
	}
	return finding.Errorf("xml-entity", line, "the entity &%s; is not defined; write the character itself, or &amp; for an ampersand", name)
}

// withinEntity calls read, which reads the text of an entity, unless that would pass a limit.
func (p *parser) withinEntity(text string, line int, read func() error) error {
	if p.entityText += len(text); p.entityDepth > maxEntityDepth || p.entityText > maxEntityText {
		return finding.Errorf("limit-entities", line, "entities expand past the limit of 1 MiB or 16 levels; write their text in place")
	}
	p.entityDepth++
	defer func() { p.entityDepth-- }()
	return read()
}

// includeMarkup reads the text of an entity as content. It has to close what it opens, and nothing else (XML 4.3.2).
func (p *parser) includeMarkup(name, text string, line int) (err error) {
	outer, outerMending, depth := p.cursor, p.mending, p.depth
	defer func() { p.cursor, p.mending = outer, outerMending }()
	p.cursor, p.mending = cursor{text: text, line: line, included: true}, nil
	for err == nil && p.pos < len(p.text) && p.depth >= depth {
		err = p.next()
	}
	if err == nil && p.depth == depth || err != nil && finding.From(err).Code != "xml-cut-off" {
		return err
	}
	return finding.Errorf("xml-entity", line, "the markup in &%s; is not complete in itself; write it in place", name)
}
