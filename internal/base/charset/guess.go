package charset

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// codePages are those that spreadsheets are saved in, the likeliest first.
var codePages = []*charmap.Charmap{charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Macintosh, charmap.CodePage850}

// guess returns the code page in which the fewest letters look out of place.
// That is evidence and no proof, so whoever uses it has to say so.
func guess(data []byte) *charmap.Charmap {
	best, fewest := codePages[0], len(data)*3
	for _, page := range codePages {
		odd := 0
		for i, b := range data[:min(len(data), 1<<20)] {
			if b >= 0x80 {
				odd += oddness(page.DecodeByte(data[max(i-1, 0)]), page.DecodeByte(b), page.DecodeByte(data[min(i+1, len(data)-1)]))
			}
		}
		if odd < fewest {
			best, fewest = page, odd
		}
	}
	return best
}

func oddness(before, r, after rune) int {
	accented := func(r rune) bool { return r > unicode.MaxASCII && unicode.Is(unicode.Latin, r) }
	switch {
	case r == unicode.ReplacementChar || unicode.IsControl(r):
		return 3
	case unicode.Is(unicode.Cyrillic, r):
		if unicode.Is(unicode.Latin, before) || unicode.Is(unicode.Latin, after) {
			return 2
		}
	case unicode.IsLetter(r):
		if unicode.IsUpper(r) && unicode.IsLower(before) || accented(before) && accented(after) {
			return 2
		}
	case r != '’' && r != '–' && r != '—' && !unicode.IsSpace(r) && unicode.IsLetter(before) && unicode.IsLetter(after):
		return 2
	case unicode.IsSymbol(r) || unicode.IsNumber(r):
		if unicode.IsLetter(before) || unicode.IsLetter(after) {
			return 1
		}
	}
	return 0
}

// ReadsBetter reports whether fewer letters of data look out of place in one encoding than in another.
func ReadsBetter(data []byte, one, another encoding.Encoding) bool {
	return oddnessIn(one, data) < oddnessIn(another, data)
}

func oddnessIn(enc encoding.Encoding, data []byte) (odd int) {
	decoded, _ := enc.NewDecoder().Bytes(data[:min(len(data), 1<<20)]) // these decoders replace what they cannot read
	text := []rune(string(decoded))
	for i, r := range text {
		if r > unicode.MaxASCII {
			odd += oddness(text[max(i-1, 0)], r, text[min(i+1, len(text)-1)])
		}
	}
	return odd
}

// MostlyUTF8 reports whether data has more letters in UTF-8 than bytes that are not UTF-8.
func MostlyUTF8(data []byte) bool {
	_, mostly := mendStrays(data)
	return mostly
}

// mendStrays reads text as UTF-8, and each byte that is none as Windows 1252.
// That suits a file into which a few rows were pasted from another.
func mendStrays(data []byte) (text string, mostlyUTF8 bool) {
	var mended []byte
	lead := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r, lead = charmap.Windows1252.DecodeByte(data[0]), lead-1
		} else if size > 1 {
			lead++
		}
		mended, data = utf8.AppendRune(mended, r), data[size:]
	}
	return string(mended), lead > 0
}
