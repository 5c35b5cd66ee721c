package xmlio

import (
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
)

// A default attribute counts as at least defaultWeight bytes, of maxDefaultText for all.
const (
	defaultWeight  = 64
	maxDefaultText = 16 << 20
)

// doctype is what the internal subset of a document type declares. An external subset is never read.
type doctype struct {
	entities, parameters map[string]entity
	attributes           map[string]*attributeList // by the name of the element
	defaultText          int
}

type attributeList struct {
	tokenized map[string]bool // for each declared attribute, whether its type is other than CDATA
	defaults  []attributeDefault
}

type attributeDefault struct{ name, value string }

const literalSyntax = `("[^"]*"|'[^']*')`

var (
	entitySyntax    = regexp.MustCompile(`^<!ENTITY\s+(%\s+)?([^\s%]+)\s+(?:` + literalSyntax + `|SYSTEM|PUBLIC)`)
	attlistSyntax   = regexp.MustCompile(`^<!ATTLIST\s+([^\s>]+)`)
	attributeSyntax = regexp.MustCompile(`^\s+(\S+)\s+((?:NOTATION\s*)?\([^)]*\)|[A-Z]+)\s*(?:#REQUIRED|#IMPLIED|(?:#FIXED\s*)?` + literalSyntax + `)`)
)

func startsDoctype(text string) bool {
	const keyword = "<!DOCTYPE"
	return len(text) >= len(keyword) && strings.EqualFold(text[:len(keyword)], keyword)
}

// startsPastedFile reports whether text has the document type declaration of a whole file that a server has put
// inside an element, as it may with JATS or EAD. That of a web page is left to fail, because the page is an error message.
func (p *parser) startsPastedFile(text string) bool {
	isFirstChild := p.doc.starts[len(p.doc.starts)-1].element == p.open
	return isFirstChild && startsDoctype(text) && !htmlDoctype.MatchString(text)
}

var htmlDoctype = regexp.MustCompile(`^(?i)<!DOCTYPE\s+html\b`)

// splitDoctype returns the internal subset of the document type declaration that
// text starts with, and the length of that declaration, which is 0 if it has no end.
func splitDoctype(text string) (subset string, length int) {
	at := indexOutsideQuotes(text, 1, "[<>")
	if at >= 0 && text[at] == '[' {
		start := at + 1
		for at = start; at < len(text) && text[at] != ']'; {
			n := declarationLength(text[at:])
			if n == 0 {
				return "", 0
			}
			at += n
		}
		subset = text[start:at]
		at = len(text) - len(strings.TrimLeft(text[min(at+1, len(text)):], " \t\r\n"))
	}
	if at < 0 || !strings.HasPrefix(text[at:], ">") {
		return "", 0
	}
	return subset, at + 1
}

// declarationLength returns the length of the first item of an internal subset, or 0 if that has no end.
func declarationLength(subset string) int {
	for _, section := range sections {
		if body, ok := strings.CutPrefix(subset, section.opener); ok {
			if end := strings.Index(body, section.closer); end >= 0 {
				return len(section.opener) + end + len(section.closer)
			}
			return 0
		}
	}
	switch subset[0] {
	case '<':
		return indexOutsideQuotes(subset, 1, ">") + 1
	case '%':
		if n := 1 + nameLength(subset[1:]); strings.HasPrefix(subset[n:], ";") {
			return n + 1
		}
	}
	return 1
}

func indexOutsideQuotes(text string, from int, wanted string) int {
	var quote byte
	for i := from; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case strings.IndexByte(wanted, c) >= 0:
			return i
		}
	}
	return -1
}

func (p *parser) readDoctype() error {
	text := p.text[p.pos:min(len(p.text), p.pos+maxEntityText)]
	subset, length := splitDoctype(text)
	if !startsDoctype(text) || length == 0 {
		return p.malformed("the document type declaration cannot be read")
	}
	if p.doctype.entities == nil {
		p.doctype = doctype{entities: map[string]entity{}, parameters: map[string]entity{}, attributes: map[string]*attributeList{}}
	}
	if err := p.declareAll(subset); err != nil {
		return err
	}
	p.pos += length
	return nil
}

func (p *parser) declareAll(subset string) (err error) {
	for subset != "" && err == nil {
		n := declarationLength(subset)
		switch item := subset[:n]; {
		case n == 0:
			err = p.malformed("the document type declaration cannot be read")
		case strings.HasPrefix(item, "<!ENTITY"):
			p.declareEntity(item)
		case strings.HasPrefix(item, "<!ATTLIST"):
			err = p.declareAttributes(item)
		case item[0] == '%' && n > 1:
			text := p.doctype.parameters[item[1:n-1]].text // An external one has none.
			err = p.withinEntity(text, p.currentLine(), func() error { return p.declareAll(text) })
		}
		subset = subset[n:]
	}
	return err
}

func (p *parser) declareEntity(declaration string) {
	match := entitySyntax.FindStringSubmatch(declaration)
	if match == nil {
		return
	}
	table, name, literal := p.doctype.entities, match[2], match[3]
	if match[1] != "" {
		table = p.doctype.parameters
	}
	switch _, known := table[name]; {
	case known: // XML 4.2: the first declaration binds.
	case literal == "":
		table[name] = entity{external: true}
	default:
		table[name] = entity{text: replacementText(literal[1 : len(literal)-1])}
	}
}

func (p *parser) declareAttributes(declaration string) error {
	element := attlistSyntax.FindStringSubmatch(declaration)
	if element == nil {
		return nil
	}
	list := p.doctype.attributes[element[1]]
	if list == nil {
		list = &attributeList{tokenized: map[string]bool{}}
		p.doctype.attributes[element[1]] = list
	}
	for rest := declaration[len(element[0]):]; ; {
		match := attributeSyntax.FindStringSubmatch(rest)
		if match == nil {
			return nil
		}
		rest = rest[len(match[0]):]
		name, literal := match[1], match[3]
		if _, known := list.tokenized[name]; known || !isQualifiedName(name) {
			continue
		}
		if list.tokenized[name] = match[2] != "CDATA"; literal == "" {
			continue
		}
		value, err := p.expand(literal[1:len(literal)-1], inAttribute)
		if err != nil {
			return err
		}
		list.defaults = append(list.defaults, attributeDefault{name, value})
	}
}

func isQualifiedName(name string) bool {
	prefix, local, prefixed := strings.Cut(name, ":")
	return IsName(prefix) && (!prefixed || IsName(local))
}

// applyAttributeList gives e its default attributes (XML 3.3.2) and folds the spaces in its tokens (3.3.3).
func (p *parser) applyAttributeList(e *etree.Element, list *attributeList) error {
	given := make(map[string]bool, len(e.Attr))
	for _, a := range e.Attr {
		given[a.FullKey()] = true
	}
	for _, a := range list.defaults {
		if given[a.name] {
			continue
		}
		p.doctype.defaultText += max(defaultWeight, len(a.name)+len(a.value))
		if p.doctype.defaultText > maxDefaultText || len(e.Attr) == maxAttributes {
			return finding.Errorf("limit-entities", p.currentLine(), "default attributes pass the limit of 16 MiB, or of %d for one element; write them in place", maxAttributes)
		}
		e.CreateAttr(a.name, a.value)
	}
	for i, a := range e.Attr {
		if list.tokenized[a.FullKey()] {
			e.Attr[i].Value = strings.Join(strings.FieldsFunc(a.Value, func(r rune) bool { return r == ' ' }), " ")
		}
	}
	return nil
}
