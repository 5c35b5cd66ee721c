package xmlio

import (
	"cmp"
	"maps"
	"slices"

	"github.com/beevik/etree"
)

// Canonical returns e in Canonical XML 1.0 without comments, leaving out omit,
// which may be nil. Processing instructions around a root element belong to it.
func Canonical(e, omit *etree.Element) []byte {
	c := canonical{omit: omit}
	apex := slices.Clone(e.Attr)
	// The top of a subset shows the namespaces and xml: attributes that it inherits.
	for outer := e.Parent(); outer != nil; outer = outer.Parent() {
		for _, a := range outer.Attr {
			_, declares := Declares(a)
			if (declares || a.Space == "xml") && !slices.ContainsFunc(apex, func(b etree.Attr) bool { return b.FullKey() == a.FullKey() }) {
				apex = append(apex, a)
			}
		}
	}
	before := true
	for _, token := range AroundRoot(e) {
		switch _, instruction := token.(*etree.ProcInst); {
		case token == etree.Token(e):
			c.element(e, apex, map[string]string{"xml": XML})
			before = false
		case instruction && before:
			c.out = append(Append(c.out, token), '\n')
		case instruction:
			c.out = Append(append(c.out, '\n'), token)
		}
	}
	return c.out
}

// AroundRoot returns e, with the comments and instructions beside it if it is its document's root.
func AroundRoot(e *etree.Element) []etree.Token {
	if outer := e.Parent(); outer != nil && outer.Tag == "" {
		return outer.Child
	}
	return []etree.Token{e}
}

type canonical struct {
	out  []byte
	omit *etree.Element
}

func (c *canonical) element(e *etree.Element, attrs []etree.Attr, scope map[string]string) {
	var shown []etree.Attr
	shared := true
	for _, a := range attrs {
		if prefix, declares := Declares(a); declares {
			if scope[prefix] == a.Value {
				continue
			}
			if shared {
				scope, shared = maps.Clone(scope), false
			}
			scope[prefix] = a.Value
		}
		shown = append(shown, a)
	}
	// Declarations come first, by prefix; then attributes, by namespace and name.
	order := func(a etree.Attr) (group int, namespace, name string) {
		if prefix, declares := Declares(a); declares {
			return 0, "", prefix
		} else if a.Space == "" {
			return 1, "", a.Key
		}
		return 1, scope[a.Space], a.Key
	}
	slices.SortFunc(shown, func(a, b etree.Attr) int {
		groupA, namespaceA, nameA := order(a)
		groupB, namespaceB, nameB := order(b)
		return cmp.Or(groupA-groupB, cmp.Compare(namespaceA, namespaceB), cmp.Compare(nameA, nameB))
	})
	c.out = appendName(append(c.out, '<'), e)
	for _, a := range shown {
		c.out = AppendAttr(c.out, a.FullKey(), a.Value)
	}
	c.out = append(c.out, '>')
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.Element:
			if token != c.omit {
				c.element(token, token.Attr, scope)
			}
		case *etree.CharData, *etree.ProcInst:
			c.out = Append(c.out, token)
		}
	}
	c.out = append(appendName(append(c.out, "</"...), e), '>')
}
