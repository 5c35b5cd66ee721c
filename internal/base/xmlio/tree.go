package xmlio

import (
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/beevik/etree"
)

// Walk yields e and then every element below it, in document order.
func Walk(e *etree.Element) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) { walk(e, yield) }
}

func walk(e *etree.Element, yield func(*etree.Element) bool) bool {
	if !yield(e) {
		return false
	}
	for _, token := range e.Child {
		if child, ok := token.(*etree.Element); ok && !walk(child, yield) {
			return false
		}
	}
	return true
}

// Children yields the children of e with the given local name, or all of them
// if it is empty. A nil e has none.
func Children(e *etree.Element, name string) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) {
		if e == nil {
			return
		}
		for _, token := range e.Child {
			if child, ok := token.(*etree.Element); ok && (name == "" || child.Tag == name) && !yield(child) {
				return
			}
		}
	}
}

// Child follows local names down from e, taking the first match at each step.
// It returns nil if there is none.
func Child(e *etree.Element, path ...string) *etree.Element {
	for _, name := range path {
		parent := e
		e = nil
		for child := range Children(parent, name) {
			e = child
			break
		}
	}
	return e
}

// Text returns all the text in the element at path below e, without the space around it.
func Text(e *etree.Element, path ...string) string {
	if e = Child(e, path...); e == nil {
		return ""
	}
	return strings.TrimSpace(RawText(e))
}

// RawText returns all the text in e, as it stands.
func RawText(e *etree.Element) string {
	if len(e.Child) == 1 {
		if text, ok := e.Child[0].(*etree.CharData); ok {
			return text.Data
		}
	}
	var all strings.Builder
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			all.WriteString(token.Data)
		case *etree.Element:
			all.WriteString(RawText(token))
		}
	}
	return all.String()
}

// Attr returns the trimmed value of the attribute with the given local name.
// One without a prefix goes before one with.
func Attr(e *etree.Element, name string) string {
	value := ""
	if e == nil {
		return value
	}
	for _, a := range e.Attr {
		if a.Key == name && a.Space != "xmlns" && (a.Space == "" || value == "") {
			if value = strings.TrimSpace(a.Value); a.Space == "" {
				break
			}
		}
	}
	return value
}

// OwnAttr returns the attribute of that name that has no prefix, and whether it is there.
func OwnAttr(e *etree.Element, name string) (string, bool) {
	for _, a := range e.Attr {
		if a.Key == name && a.Space == "" {
			return strings.TrimSpace(a.Value), true
		}
	}
	return "", false
}

// OneLine folds every run of white space in s into one space.
func OneLine(s string) string {
	for i := range len(s) { // Most texts are plain ASCII on one line already.
		if c := s[i]; c < ' ' || c >= utf8.RuneSelf || c == ' ' && (i == 0 || i == len(s)-1 || s[i-1] == ' ') {
			return strings.Join(strings.Fields(s), " ")
		}
	}
	return s
}
