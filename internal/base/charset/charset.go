// Package charset recognises the encodings that text files are saved in.
package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns plain text as UTF-8 without a byte-order mark. For text that
// is not Unicode it has to guess the code page, and returns that one's name too.
func Decode(data []byte) (text, guessed string) {
	enc := Wide(data)
	if enc == nil && !utf8.Valid(data) {
		if mended, mostlyUTF8 := mendStrays(data); mostlyUTF8 {
			return strings.TrimLeft(mended, "\uFEFF"), "UTF-8 with some bytes of Windows 1252"
		}
		page := guess(data)
		enc, guessed = page, page.String()
	}
	if enc != nil {
		data, _ = enc.NewDecoder().Bytes(data) // these decoders replace what they cannot read
	}
	return strings.TrimLeft(string(data), "\uFEFF"), guessed
}

// Wide recognises UTF-16 and UTF-32 by a byte-order mark, or by the
// zero bytes around a first ASCII character. It returns nil for anything else.
func Wide(head []byte) encoding.Encoding {
	if len(head) < 4 {
		return nil
	}
	switch first := string(head[:2]); {
	case head[2] == 0 && head[3] == 0 && (first == "\xff\xfe" || head[0] != 0 && head[1] == 0):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case first == "\x00\x00" && (head[2] == 0xfe || head[2] == 0 && head[3] != 0):
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case first == "\xff\xfe" || head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case first == "\xfe\xff" || head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// Named looks up a character set by any of its usual labels.
func Named(name string) encoding.Encoding {
	for _, label := range []string{name, strings.ReplaceAll(name, "_", "-"), strings.ReplaceAll(name, "-", "")} {
		if enc, err := htmlindex.Get(label); err == nil && enc != encoding.Replacement {
			return enc
		}
		if enc, err := ianaindex.IANA.Encoding(label); err == nil && enc != nil {
			return enc
		}
	}
	return nil
}
