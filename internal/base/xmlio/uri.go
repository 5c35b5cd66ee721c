package xmlio

import (
	"fmt"
	"regexp"
	"strings"
)

// uriStart matches a scheme and, if there is one, an authority that xs:anyURI accepts.
var uriStart = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:(?://(?:[^/?#@\[\]]*@)?(?:\[[0-9A-Fa-f:.]+\]|[^/?#@:\[\]]*)(?::[0-9]{1,5})?(?:[/?#]|$))?`)

// Scheme returns the scheme of a URI in lower case, or "" for a relative reference.
func Scheme(uri string) string {
	for i, c := range []byte(uri) {
		switch {
		case c|0x20 >= 'a' && c|0x20 <= 'z':
		case i > 0 && (c >= '0' && c <= '9' || c == '+' || c == '-' || c == '.'):
		case c == ':':
			return strings.ToLower(uri[:i])
		default:
			return ""
		}
	}
	return ""
}

// CleanURI percent-encodes what would keep s from being an xs:anyURI: spaces,
// stray percent signs, a second #. One such value makes a whole page invalid.
func CleanURI(s string) string {
	if isPlainURI(s) {
		return s
	}
	start := uriStart.FindString(s)
	badAuthority := strings.HasPrefix(s[len(start):], "//") && !strings.Contains(start, "//")
	firstSegment, _, _ := strings.Cut(s, "/")
	var out strings.Builder
	inFragment := false
	for i, c := range []byte(s) {
		escape := c <= ' ' || c == 0x7f || strings.IndexByte("<>\"{}|\\^`", c) >= 0
		switch c {
		case '%':
			escape = len(s) < i+3 || strings.Trim(s[i+1:i+3], "0123456789abcdefABCDEF") != ""
		case '#':
			escape, inFragment = inFragment, true
		case '[', ']':
			escape = i >= len(start)
		case ':', '@':
			escape = badAuthority && i >= len(start) || start == "" && c == ':' && i < len(firstSegment)
		}
		if escape {
			fmt.Fprintf(&out, "%%%02X", c)
		} else {
			out.WriteByte(c)
		}
	}
	return out.String()
}

// isPlainURI recognises the usual case without a pattern: a scheme, and then nothing that needs a thought.
func isPlainURI(s string) bool {
	scheme := Scheme(s)
	rest := strings.TrimPrefix(s[len(scheme):], ":")
	colons := !strings.HasPrefix(rest, "//")
	return scheme != "" && !strings.ContainsFunc(rest, func(c rune) bool {
		return (c|0x20 < 'a' || c|0x20 > 'z') && (c < '-' || c > '9') && c != '_' && (c != ':' || !colons)
	})
}
