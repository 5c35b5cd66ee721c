// Package fold removes the differences in text that a reader does not mean.
package fold

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// plain has the letters whose stroke or ligature Unicode does not decompose.
var plain = map[rune]string{
	'ø': "o", 'Ø': "O", 'ł': "l", 'Ł': "L", 'đ': "d", 'Đ': "D", 'ð': "d", 'Ð': "D", 'ı': "i",
	'ß': "ss", 'æ': "ae", 'Æ': "AE", 'œ': "oe", 'Œ': "OE", 'þ': "th", 'Þ': "TH",
}

// Accents returns s without its diacritics: "Ångström" becomes "Angstrom".
func Accents(s string) string {
	var out strings.Builder
	out.Grow(len(s))
	for _, r := range s {
		switch {
		case r < unicode.MaxASCII:
			out.WriteByte(byte(r))
		case plain[r] != "":
			out.WriteString(plain[r])
		default:
			for _, part := range norm.NFKD.String(string(r)) {
				if part < 0x300 || part > 0x36F { // other scripts' marks are part of their letters
					out.WriteRune(part)
				}
			}
		}
	}
	return out.String()
}

// Name returns the form in which file names are equal on Windows and macOS.
func Name(s string) string { return strings.ToLower(norm.NFC.String(s)) }
