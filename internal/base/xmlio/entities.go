package xmlio

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"sheaf/internal/base/finding"
)

type entity struct {
	text     string
	external bool
}

var (
	predefined = map[string]string{"lt": "<", "gt": ">", "amp": "&", "apos": "'", "quot": `"`}

	doctypeSyntax = regexp.MustCompile(`(?s)^<!(?i:DOCTYPE)(?:[^\["'>]|"[^"]*"|'[^']*')*` +
		`(?:\[((?:<!--.*?-->|"[^"]*"|'[^']*'|[^\]"'])*)\]\s*)?>`)
	entitySyntax = regexp.MustCompile(`(?s)<!--.*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|(SYSTEM|PUBLIC))`)
)

// doctype keeps the internal entities of a document type and ignores the rest.
func (p *parser) doctype() error {
	match := doctypeSyntax.FindStringSubmatch(p.text[p.pos:min(len(p.text), p.pos+maxEntityText)])
	if match == nil {
		return p.malformed("the document type declaration cannot be read")
	}
	p.entities = map[string]entity{}
	for _, declared := range entitySyntax.FindAllStringSubmatch(match[1], -1) {
		if _, known := p.entities[declared[1]]; !known {
			p.entities[declared[1]] = entity{text: declared[2] + declared[3], external: declared[4] != ""}
		}
	}
	p.pos += len(match[0])
	return nil
}

// expand replaces the references in raw, which starts at p.pos or is an entity's text.
func (p *parser) expand(raw string, nesting int) (string, error) {
	if !strings.Contains(raw, "&") {
		return raw, nil
	}
	var out strings.Builder
	for line := p.currentLine(); ; {
		before, after, found := strings.Cut(raw, "&")
		out.WriteString(before)
		if !found {
			return out.String(), nil
		}
		line += strings.Count(before, "\n")
		name, _, terminated := strings.Cut(after[:min(len(after), 64)], ";")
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
			text, err := p.entity(name, line, nesting)
			if err != nil {
				return "", err
			}
			out.WriteString(text)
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

func (p *parser) entity(name string, line, nesting int) (string, error) {
	if text, ok := predefined[name]; ok {
		return text, nil
	}
	declared, ok := p.entities[name]
	p.entityText += len(declared.text)
	switch {
	case declared.external:
		return "", finding.Errorf("xml-external-entity", line, "&%s; names something outside the document, which is never read; write its text in place", name)
	case nesting > 16 || p.entityText > maxEntityText:
		return "", finding.Errorf("limit-entities", line, "entities expand past the limit of 1 MiB or 16 levels; write their text in place")
	case strings.Contains(declared.text, "<"):
		return "", finding.Errorf("xml-entity", line, "&%s; holds markup; write it in place", name)
	case ok:
		return p.expand(declared.text, nesting+1)
	}
	if text, ok := xml.HTMLEntity[name]; ok {
		p.repaired("xml-entity", line, "read the HTML entity &%s; as %q; XML does not define it", name, text)
		return text, nil
	}
	return "", finding.Errorf("xml-entity", line, "the entity &%s; is not defined; write the character itself, or &amp; for an ampersand", name)
}
