package didl

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Node is what every element of the model has. It is a view: changing it changes its document.
type Node struct {
	doc *Document
	e   *etree.Element
}

// Element returns the XML element, for whatever the model has no method for.
func (n Node) Element() *etree.Element { return n.e }

// Line returns the line that the element was read from, or 0.
func (n Node) Line() int { return n.doc.lineOf(n.e) }

// ID returns the id, choice_id or select_id, whichever the element can have.
func (n Node) ID() string { return idOf(n.e) }

// Attr returns the value of one of DIDL's own attributes, or "".
func (n Node) Attr(name string) string { return attr(n.e, name) }

// SetAttr sets an attribute.
func (n Node) SetAttr(name, value string) { n.e.CreateAttr(name, value) }

func (n Node) node() Node { return n }

// Parent is any element of the model, or a [*Document].
type Parent interface{ node() Node }

// Kind lists the model's element types.
type Kind interface {
	Declarations | Container | Item | Component | Resource | Descriptor | Statement | Anchor | Fragment |
		Choice | Selection | Condition | Annotation | Assertion | Reference
}

// Children returns the children of one type: didl.Children[didl.Component](item).
func Children[T Kind](parent Parent) []T {
	n := parent.node()
	var children []T
	for e := range xmlio.Children(n.e, reflect.TypeFor[T]().Name()) {
		if n.doc.owns(e) {
			children = append(children, T{Node{n.doc, e}})
		}
	}
	return children
}

// All returns every element of one type at or below parent, in document order.
func All[T Kind](parent Parent) []T {
	n, tag := parent.node(), reflect.TypeFor[T]().Name()
	var all []T
	for e := range n.doc.structure(n.e) {
		if e.Tag == tag {
			all = append(all, T{Node{n.doc, e}})
		}
	}
	return all
}

// Add creates a child where the content model wants it: didl.Add[didl.Item](doc).
func Add[T Kind](parent Parent) T {
	n := parent.node()
	e := etree.NewElement(reflect.TypeFor[T]().Name())
	e.Space = n.e.Space
	insert(n.e, e)
	return T{Node{n.doc, e}}
}

// places orders children as every content model does.
var places = map[string]int{
	"DIDLInfo": 1, "Declarations": 2, "Condition": 3, "Assertion": 3, "Descriptor": 4, "Choice": 5, "Container": 6,
	"Item": 7, "Component": 7, "Resource": 7, "Statement": 7, "Selection": 7, "Reference": 7, "Fragment": 7, "Anchor": 8, "Annotation": 9,
}

// insert puts child after the last sibling that may come before it.
func insert(parent, child *etree.Element) {
	at := len(parent.Child)
	for i, token := range slices.Backward(parent.Child) {
		if sibling, ok := token.(*etree.Element); ok && places[sibling.Tag] <= places[child.Tag] {
			break
		} else if ok {
			at = i
		}
	}
	parent.InsertChildAt(at, child)
}

func attr(e *etree.Element, name string) string {
	value, _ := xmlio.OwnAttr(e, name)
	return value
}

func words(e *etree.Element, name string) []string { return strings.Fields(attr(e, name)) }

func idOf(e *etree.Element) string {
	return cmp.Or(attr(e, "id"), attr(e, "choice_id"), attr(e, "select_id"))
}

// number returns an attribute as a number, or fallback if it is not one.
func number(e *etree.Element, name string, fallback int) int {
	if n, err := strconv.Atoi(attr(e, name)); err == nil || errors.Is(err, strconv.ErrRange) { // then n is the nearest
		return n
	}
	return fallback
}

// targets returns the IDs in a target attribute. The standard's examples write them with and without #.
func targets(e *etree.Element) []string {
	ids := words(e, "target")
	for i, id := range ids {
		ids[i] = strings.TrimPrefix(id, "#")
	}
	return ids
}
