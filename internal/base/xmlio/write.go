package xmlio

import (
	"sync"
	"unicode/utf8"

	"github.com/beevik/etree"
)

// The escapes are those of Canonical XML, which survive any parser's normalisation.
var (
	textEscapes = [utf8.RuneSelf]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#xD;"}
	attrEscapes = [utf8.RuneSelf]string{'&': "&amp;", '<': "&lt;", '"': "&quot;", '\t': "&#x9;", '\n': "&#xA;", '\r': "&#xD;"}
)

// AppendText appends s as character data. Characters that XML forbids are left out.
func AppendText(dst []byte, s string) []byte { return appendEscaped(dst, s, &textEscapes) }

// AppendAttr appends a space and name="value".
func AppendAttr(dst []byte, name, value string) []byte {
	dst = append(append(append(dst, ' '), name...), `="`...)
	return append(appendEscaped(dst, value, &attrEscapes), '"')
}

// AppendElement appends <name>text</name>.
func AppendElement(dst []byte, name, text string) []byte {
	dst = append(append(append(dst, '<'), name...), '>')
	return append(append(append(AppendText(dst, text), "</"...), name...), '>')
}

func appendEscaped(dst []byte, s string, escapes *[utf8.RuneSelf]string) []byte {
	copied := 0
	for i := 0; i < len(s); {
		c := s[i]
		if c-0x20 < 0x60 && escapes[c] == "" {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(s[i:])
		with := ""
		if r < utf8.RuneSelf {
			with = escapes[r]
		} else if size == 1 {
			with = string(utf8.RuneError)
		}
		if with != "" || !legal(r) {
			dst = append(append(dst, s[copied:i]...), with...)
			copied = i + size
		}
		i += size
	}
	return append(dst, s[copied:]...)
}

// Extract returns e as text that declares every namespace it uses, and so can
// stand inside any other document. It adds those declarations to e.
func Extract(e *etree.Element) string {
	CarryNamespaces(e, e.Parent())
	buffer, _ := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	*buffer = Append((*buffer)[:0], e)
	return string(*buffer)
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Append appends a token and all that it holds, as it stands.
func Append(dst []byte, token etree.Token) []byte {
	switch t := token.(type) {
	case *etree.CharData:
		return AppendText(dst, t.Data)
	case *etree.Comment:
		return append(append(append(dst, "<!--"...), t.Data...), "-->"...)
	case *etree.ProcInst:
		if t.Inst == "" {
			return append(dst, "<?"+t.Target+"?>"...)
		}
		return append(dst, "<?"+t.Target+" "+t.Inst+"?>"...)
	case *etree.Element:
		dst = appendName(append(dst, '<'), t)
		for i := range t.Attr {
			dst = AppendAttr(dst, t.Attr[i].FullKey(), t.Attr[i].Value)
		}
		if len(t.Child) == 0 {
			return append(dst, "/>"...)
		}
		dst = append(dst, '>')
		for _, child := range t.Child {
			dst = Append(dst, child)
		}
		return append(appendName(append(dst, "</"...), t), '>')
	}
	return dst
}

func appendName(dst []byte, e *etree.Element) []byte {
	if e.Space != "" {
		dst = append(append(dst, e.Space...), ':')
	}
	return append(dst, e.Tag...)
}
