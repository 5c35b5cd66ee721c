package grammar

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

type checker struct {
	*Grammar
	namespace string
	ids       idSet
	problems  []Problem
}

func (c *checker) reportf(kind Kind, in, at *etree.Element, format string, args ...any) {
	c.problems = append(c.problems, Problem{kind, in, at, fmt.Sprintf(format, args...)})
}

func (c *checker) element(e *etree.Element, r *rule) {
	c.attributes(e, r)
	c.children(e, r)
	switch {
	case r.text == anyText:
	case r.text == nil:
		if hasText(e) {
			c.reportf(Content, e, e, "<%s> cannot hold the text %.30q; remove it, or put it in the element it belongs in", e.Tag, trim(ownText(e)))
		}
	case !r.text.holds(ownText(e)):
		c.reportf(Content, e, e, "<%s> holds %.60q; it must be %s", e.Tag, ownText(e), r.text.description)
	}
}

func hasText(e *etree.Element) bool {
	for _, token := range e.Child {
		if data, ok := token.(*etree.CharData); ok && trim(data.Data) != "" {
			return true
		}
	}
	return false
}

// ownText returns the text of e without that of its children.
func ownText(e *etree.Element) string {
	if len(e.Child) == 1 {
		if data, ok := e.Child[0].(*etree.CharData); ok {
			return data.Data
		}
	}
	var text strings.Builder
	for _, token := range e.Child {
		if data, ok := token.(*etree.CharData); ok {
			text.WriteString(data.Data)
		}
	}
	return text.String()
}

func (c *checker) children(e *etree.Element, r *rule) {
	m, at, lost := r.model, r.model.start, false
	for _, token := range e.Child {
		child, ok := token.(*etree.Element)
		if !ok {
			continue
		}
		isOurs, place := sharesNamespace(e, child) || xmlio.Namespace(child) == c.namespace, -1
		if isOurs {
			place = slices.Index(m.names, child.Tag)
		}
		switch {
		case place >= 0 && place != m.any && at.next[place] != nil:
			at = at.next[place]
		case m.any >= 0 && at.next[m.any] != nil:
			at = at.next[m.any]
			c.laxly(child)
			continue
		case !lost: // What follows a misplaced child would only repeat the news.
			lost = true
			name := child.Tag
			if !isOurs {
				name = "{" + xmlio.Namespace(child) + "}" + name
			}
			c.reportf(Content, e, child, "<%s> is out of place in <%s>; %s", name, e.Tag, m.expectation(at))
		}
		if place >= 0 && r.children[place] != nil {
			c.element(child, r.children[place])
		} else if isOurs && c.rules[child.Tag] != nil {
			c.element(child, c.rules[child.Tag])
		}
	}
	if !lost && !at.complete {
		c.reportf(Content, e, e, "<%s> is incomplete; %s", e.Tag, m.expectation(at))
	}
}

// sharesNamespace recognises the usual child, whose namespace need not be looked up.
func sharesNamespace(parent, child *etree.Element) bool {
	for i := range child.Attr {
		if a := &child.Attr[i]; a.Space == "xmlns" || a.Key == "xmlns" {
			return false
		}
	}
	return child.Space == parent.Space
}

// laxly checks whatever belongs to the vocabulary inside foreign content, as XML Schema does.
func (c *checker) laxly(e *etree.Element) {
	if r := c.rules[e.Tag]; r != nil && xmlio.Namespace(e) == c.namespace {
		c.element(e, r)
		return
	}
	for i := range e.Attr {
		if a := &e.Attr[i]; c.foreign != nil && a.Space != "" && a.Space != "xmlns" {
			if kind := c.foreign.typeOf(xmlio.Resolve(e, a.Space), a.Key); kind != nil {
				c.value(e, a, kind)
			}
		}
	}
	for _, token := range e.Child {
		if child, ok := token.(*etree.Element); ok {
			c.laxly(child)
		}
	}
}

func (c *checker) attributes(e *etree.Element, r *rule) {
	for i := range e.Attr {
		a := &e.Attr[i]
		if _, declares := xmlio.Declares(*a); declares {
			continue
		}
		namespace := xmlio.AttrNamespace(e, *a)
		switch kind := r.typeOf(namespace, a.Key); {
		case kind != nil:
			c.value(e, a, kind)
		case namespace == xmlio.XSI && (a.Key == "type" || a.Key == "schemaLocation" || a.Key == "noNamespaceSchemaLocation"):
		case r.allowsOthers && namespace != "" && namespace != c.namespace:
		default:
			c.reportf(Attribute, e, e, "<%s> cannot have the attribute %s; remove it or correct its name", e.Tag, a.FullKey())
		}
	}
	for _, name := range r.required {
		if !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return a.FullKey() == name }) {
			c.reportf(Attribute, e, e, "<%s> lacks the attribute %s; add it", e.Tag, name)
		}
	}
}

func (c *checker) value(e *etree.Element, a *etree.Attr, kind *valueType) {
	switch {
	case !kind.holds(a.Value):
		c.reportf(Attribute, e, e, "%s=%.60q on <%s> must be %s", a.FullKey(), a.Value, e.Tag, kind.description)
	case kind == idType && !c.ids.add(trim(a.Value)):
		c.reportf(DuplicateID, e, e, "the ID %q is used twice; give this <%s> another", trim(a.Value), e.Tag)
	}
}

// idSet needs no allocation for the few IDs that most documents have.
type idSet struct {
	first [16]string
	count int
	rest  map[string]bool
}

// add reports whether the ID is new.
func (s *idSet) add(id string) bool {
	switch {
	case slices.Contains(s.first[:s.count], id) || s.rest[id]:
		return false
	case s.count < len(s.first):
		s.first[s.count] = id
		s.count++
	case s.rest == nil:
		s.rest = map[string]bool{id: true}
	default:
		s.rest[id] = true
	}
	return true
}
