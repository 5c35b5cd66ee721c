package xmlio

import (
	"slices"
	"strings"

	"github.com/beevik/etree"
	"golang.org/x/text/unicode/norm"
)

// Essence returns what a document says, without how it was written down:
// prefixes, attribute order, indentation, line wrapping, comments, schema
// locations and Unicode normal form do not show in it. Text that is not XML is
// its own essence.
func Essence(text string) string {
	doc, err := ParseString(text)
	if err != nil {
		return text
	}
	return norm.NFC.String(string(appendEssence(nil, doc.Root)))
}

func appendEssence(dst []byte, e *etree.Element) []byte {
	var attrs []string
	for _, a := range e.Attr {
		namespace, value := AttrNamespace(e, a), OneLine(a.Value)
		if _, declares := Declares(a); declares || namespace == XSI && a.Key == "schemaLocation" {
			continue
		}
		if namespace == XSI && a.Key == "type" {
			prefix, local := splitName(value)
			value = Resolve(e, prefix) + " " + local
		}
		attrs = append(attrs, string(AppendAttr(nil, namespace+" "+a.Key, value)))
	}
	slices.Sort(attrs)
	dst = append(dst, "<"+Namespace(e)+" "+e.Tag+strings.Join(attrs, "")+">"...)
	var text strings.Builder
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			text.WriteString(token.Data)
		case *etree.Element:
			dst = appendEssence(AppendText(dst, OneLine(text.String())), token)
			text.Reset()
		}
	}
	return append(AppendText(dst, OneLine(text.String())), "</>"...)
}
