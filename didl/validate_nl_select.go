package didl

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// nlParts holds the Items that the harvester takes from a work.
type nlParts struct {
	metadata  *etree.Element // the first that holds MODS
	files     []*etree.Element
	startPage *etree.Element
}

func (v *nlValidator) findParts(top *etree.Element) (parts nlParts) {
	if top == nil {
		return parts
	}
	items := childrenIn(top, Namespace, "Item")
	for _, item := range v.itemsTyped(items, roleMetadata) {
		if firstMODS(item) != nil {
			parts.metadata = item
			break
		}
	}
	parts.files = v.itemsTyped(items, roleFile)
	if pages := v.itemsTyped(itemsBelow(top), roleStartPage); len(pages) > 0 {
		parts.startPage = pages[0]
	}
	return parts
}

// typing is one way to say what an Item is for.
type typing struct {
	outdated string // what to call it, if the harvester warns of it
	says     func(payload *etree.Element, term string) bool
}

// typings is in the order in which the harvester tries them.
var typings = []typing{
	{"", func(e *etree.Element, term string) bool { return isRDFType(e, xmlio.RDF, term) }},
	{"a resource attribute outside the RDF namespace", func(e *etree.Element, term string) bool { return isRDFType(e, "", term) }},
	{"dip:ObjectType", func(e *etree.Element, term string) bool {
		return isNamed(e, xmlio.DIP, "ObjectType") && leadingText(e) == term
	}},
}

func isRDFType(e *etree.Element, attrNamespace, term string) bool {
	resource, _ := exactAttr(e, attrNamespace, "resource")
	return isNamed(e, xmlio.RDF, "type") && resource == term
}

func (t typing) choose(items []*etree.Element, r role) []*etree.Element {
	return filter(items, func(item *etree.Element) bool {
		return slices.ContainsFunc(payloadsOf(item), func(e *etree.Element) bool { return t.says(e, semantics+string(r)) })
	})
}

// itemsTyped returns the Items of the first typing that finds any. Those that only a later one would find are lost.
func (v *nlValidator) itemsTyped(items []*etree.Element, r role) []*etree.Element {
	for _, t := range typings {
		found := t.choose(items, r)
		if len(found) == 0 {
			continue
		}
		if t.outdated != "" {
			v.warnf("", "nl-old-typing", found[0], "the %s Item is typed with %s; write <rdf:type rdf:resource=%q/>", r, t.outdated, semantics+r)
		}
		return found
	}
	return nil
}

// value is a text as it is written, with the element that has it. That element is nil if there is no such text.
type value struct {
	at   *etree.Element
	text string
}

func (v value) trimmed() string { return strings.TrimSpace(v.text) }

// firstText passes over empty elements, but not over one that holds only space.
func firstText(elements []*etree.Element) value {
	for _, e := range elements {
		if text := leadingText(e); text != "" {
			return value{e, text}
		}
	}
	return value{}
}

func firstAttr(elements []*etree.Element, name string) value {
	for _, e := range elements {
		if text, ok := exactAttr(e, "", name); ok {
			return value{e, text}
		}
	}
	return value{}
}

// leadingText stops at a comment, because the harvester removes a comment together with the text after it.
func leadingText(e *etree.Element) string {
	var text strings.Builder
	for _, token := range e.Child {
		data, ok := token.(*etree.CharData)
		if !ok {
			break
		}
		text.WriteString(data.Data)
	}
	return text.String()
}

func hasText(e *etree.Element) bool { return strings.TrimSpace(leadingText(e)) != "" }

// exactAttr returns an attribute with the space around its value.
func exactAttr(e *etree.Element, namespace, name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Key == name && a.Space != "xmlns" && xmlio.AttrNamespace(e, a) == namespace {
			return a.Value, true
		}
	}
	return "", false
}

func withAttr(elements []*etree.Element, name string) []*etree.Element {
	return filter(elements, func(e *etree.Element) bool { return hasAttr(e, etree.Attr{Key: name}) })
}

func filter(elements []*etree.Element, keep func(*etree.Element) bool) []*etree.Element {
	return slices.DeleteFunc(slices.Clone(elements), func(e *etree.Element) bool { return !keep(e) })
}

func isNamed(e *etree.Element, namespace, name string) bool {
	return e.Tag == name && xmlio.Namespace(e) == namespace
}

// childrenIn returns all the elements at the end of a path of names in one namespace.
func childrenIn(e *etree.Element, namespace string, path ...string) (found []*etree.Element) {
	if len(path) == 0 {
		return []*etree.Element{e}
	}
	for child := range xmlio.Children(e, path[0]) {
		if xmlio.Namespace(child) == namespace {
			found = append(found, childrenIn(child, namespace, path[1:]...)...)
		}
	}
	return found
}

// descendantsIn includes e itself.
func descendantsIn(e *etree.Element, namespace, name string) (found []*etree.Element) {
	for inner := range xmlio.Walk(e) {
		if isNamed(inner, namespace, name) {
			found = append(found, inner)
		}
	}
	return found
}

func itemsBelow(top *etree.Element) []*etree.Element {
	return filter(descendantsIn(top, Namespace, "Item"), func(item *etree.Element) bool { return isNamed(item.Parent(), Namespace, "Item") && item != top })
}

func firstMODS(e *etree.Element) *etree.Element {
	for inner := range xmlio.Walk(e) {
		if isNamed(inner, xmlio.MODS, "mods") {
			return inner
		}
	}
	return nil
}

func resourcesOf(item *etree.Element) []*etree.Element {
	return childrenIn(item, Namespace, "Component", "Resource")
}

// payloadsOf returns what the Statements of an Item's own Descriptors hold.
func payloadsOf(item *etree.Element) []*etree.Element {
	var found []*etree.Element
	for _, statement := range childrenIn(item, Namespace, "Descriptor", "Statement") {
		found = append(found, statement.ChildElements()...)
	}
	return found
}

func statedIn(item *etree.Element, namespace, name string) []*etree.Element {
	return filter(payloadsOf(item), func(e *etree.Element) bool { return isNamed(e, namespace, name) })
}
