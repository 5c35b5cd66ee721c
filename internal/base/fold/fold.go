// Package fold removes the differences in text that a reader does not mean.
package fold

import (
	"cmp"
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
	if !strings.ContainsFunc(s, func(r rune) bool { return r >= unicode.MaxASCII }) {
		return s
	}
	var out strings.Builder
	out.Grow(len(s))
	for _, r := range s {
		switch {
		case r < unicode.MaxASCII:
			out.WriteByte(byte(r))
		case int(r) < len(latin):
			out.WriteString(latin[r])
		default:
			out.WriteString(letter(r))
		}
	}
	return out.String()
}

// latin spares the commonest letters their decomposition, which would be a tenth of an ingest.
var latin = func() (table [0x180]string) {
	for r := range table {
		table[r] = cmp.Or(plain[rune(r)], letter(rune(r)))
	}
	return table
}()

func letter(r rune) string {
	return strings.Map(func(part rune) rune {
		if part >= 0x300 && part <= 0x36F { // other scripts' marks are part of their letters
			return -1
		}
		return part
	}, norm.NFKD.String(string(r)))
}

// Name returns the form in which file names are equal on Windows and macOS.
func Name(s string) string { return strings.ToLower(norm.NFC.String(s)) }
