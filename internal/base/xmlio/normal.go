package xmlio

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"
)

// Normal writes e as one line of XML that can stand anywhere. Like its [Essence], that line is the
// same however e was written down.
func Normal(e *etree.Element) string { return string(appendNormal(nil, e, nil)) }

var xmlSpace = regexp.MustCompile(`[ \t\r\n]+`)

func appendNormal(dst []byte, e, parent *etree.Element) []byte {
	dst = append(dst, "<"+e.Tag...)
	if parent == nil || Namespace(parent) != Namespace(e) {
		dst = AppendAttr(dst, "xmlns", Namespace(e))
	}
	dst = append(appendNormalAttrs(dst, e), '>')

	var children []*etree.Element
	texts := []string{""} // One stands before each child, and one after the last.
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			texts[len(children)] += token.Data
		case *etree.Element:
			children, texts = append(children, token), append(texts, "")
		}
	}
	// A space beside a child is indentation, unless the child stands in running text.
	isRunningText := len(children) > 0 && OneLine(strings.Join(texts, "")) != ""
	for i, text := range texts {
		if !isRunningText {
			text = OneLine(text)
		}
		dst = AppendText(dst, norm.NFC.String(xmlSpace.ReplaceAllString(text, " ")))
		if i < len(children) {
			dst = appendNormal(dst, children[i], e)
		}
	}
	return append(dst, "</"+e.Tag+">"...)
}

// appendNormalAttrs writes the attributes in the order of their names, each with a numbered prefix of its own.
func appendNormalAttrs(dst []byte, e *etree.Element) []byte {
	attrs := slices.DeleteFunc(slices.Clone(e.Attr), func(a etree.Attr) bool {
		_, declares := Declares(a)
		return declares || a.Key == "schemaLocation" && AttrNamespace(e, a) == XSI
	})
	slices.SortFunc(attrs, func(a, b etree.Attr) int {
		return cmp.Or(strings.Compare(AttrNamespace(e, a), AttrNamespace(e, b)), strings.Compare(a.Key, b.Key))
	})
	for i, a := range attrs {
		name, value, namespace := a.FullKey(), norm.NFC.String(OneLine(a.Value)), AttrNamespace(e, a)
		if prefix, local := splitName(value); namespace == XSI && a.Key == "type" && Resolve(e, prefix) != "" {
			dst, value = AppendAttr(dst, "xmlns:t", Resolve(e, prefix)), "t:"+local
		}
		if namespace != "" && namespace != XML {
			prefix := "n" + strconv.Itoa(i)
			dst, name = AppendAttr(dst, "xmlns:"+prefix, namespace), prefix+":"+a.Key
		}
		dst = AppendAttr(dst, name, value)
	}
	return dst
}
