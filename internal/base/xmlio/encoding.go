package xmlio

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
)

const byteOrderMark = "\uFEFF"

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*?encoding\s*=\s*["']\s*([^"'\s]+)`)

func declaredName(head []byte) string {
	if match := declaredEncoding.FindSubmatch(head[:min(len(head), 1024)]); match != nil {
		return strings.ToLower(string(match[1]))
	}
	return ""
}

// decode returns data as UTF-8. The bytes outrank the declaration, because an
// editor that saves in another encoding leaves the declaration as it was.
func decode(data []byte, repairs *finding.List) (string, error) {
	enc := charset.Wide(data)
	// A script that was saved with a byte-order mark prints it before an answer in any encoding.
	if unmarked := bytes.TrimLeft(data, byteOrderMark); enc == nil && bytes.HasPrefix(data, []byte(byteOrderMark)) && !utf8.Valid(data) && !charset.MostlyUTF8(unmarked) {
		data = unmarked
	}
	if name := declaredName(data); enc == nil && name != "" && !isUnicode(name) {
		if enc = charset.Named(name); enc == nil {
			return "", finding.Errorf("xml-encoding", 1, "the encoding %q is unknown; save the file as UTF-8", name)
		}
		if _, oneByte := enc.(*charmap.Charmap); oneByte && utf8.Valid(data) {
			if utf8.RuneCount(data) < len(data) {
				repairs.Warnf("xml-encoding", 1, "the declaration says %s but the bytes are UTF-8, and were read as that; correct the declaration", name)
			}
			enc = nil
		}
	}
	if enc != nil {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", finding.Errorf("xml-encoding", 1, "the text cannot be decoded: %v; save the file as UTF-8", err)
		}
	}
	return string(bytes.TrimLeft(data, byteOrderMark)), nil
}

func isUnicode(name string) bool {
	return strings.HasPrefix(name, "utf") && name != "utf-7" || strings.HasPrefix(name, "ucs") || name == "unicode"
}

// legal reports whether XML 1.0 allows r in a document.
func legal(r rune) bool {
	if r < 0x20 {
		return r == '\t' || r == '\n' || r == '\r'
	}
	return r <= 0xD7FF || r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

// printable reports whether eight bytes all lie from 0x20 to 0x7F, in one step.
func printable(eight string) bool {
	word := binary.LittleEndian.Uint64([]byte(eight))
	return (word|(word-0x2020202020202020))&0x8080808080808080 == 0
}

// mendCharacters normalises line ends (XML 2.11), drops forbidden characters,
// and reads bytes that are not UTF-8 as Windows-1252, which is what they nearly always are.
func (p *parser) mendCharacters(text string) string {
	var out []byte
	copied, line := 0, p.line
	for i := 0; i < len(text); {
		if i+8 <= len(text) && printable(text[i:i+8]) {
			i += 8
			continue
		}
		c := text[i]
		if c-0x20 < 0x60 || c == '\t' {
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		with := ""
		switch {
		case r == '\r':
			if !strings.HasPrefix(text[i+1:], "\n") {
				with = "\n"
				line++
			}
		case r == utf8.RuneError && size == 1:
			with = string(charmap.Windows1252.DecodeByte(c))
			p.repaired("xml-encoding", line, "byte 0x%02X is not UTF-8 and was read as Windows-1252 %q; declare the file's encoding or save it as UTF-8", c, with)
		case !legal(r):
			p.forbidden(line, r)
		default:
			if r == '\n' {
				line++
			}
			i += size
			continue
		}
		out = append(append(out, text[copied:i]...), with...)
		i += size
		copied = i
	}
	if copied == 0 {
		return text
	}
	return string(append(out, text[copied:]...))
}

func (p *parser) forbidden(line int, r rune) {
	p.repaired("xml-forbidden-character", line, "removed the character U+%04X, which XML forbids", r)
}

// LooksLikeXML reports whether a file that starts with head has markup before any text.
func LooksLikeXML(head []byte) bool {
	for _, c := range head {
		if strings.IndexByte("\x00\xff\xfe \t\r\n"+byteOrderMark, c) < 0 {
			return c == '<'
		}
	}
	return false
}
