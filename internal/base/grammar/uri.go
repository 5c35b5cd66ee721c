package grammar

import (
	"strconv"
	"strings"

	"sheaf/internal/base/xmlio"
)

// isURI follows xs:anyURI: a reference of RFC 3986, in which spaces and their like count as if
// they were encoded. Like xmllint, it allows brackets in a fragment and wants digits after a port's colon.
func isURI(s string) bool {
	s, fragment, _ := strings.Cut(s, "#")
	s, query, _ := strings.Cut(s, "?")
	if scheme := xmlio.Scheme(s); scheme != "" {
		s = s[len(scheme)+1:]
	} else if first, _, _ := strings.Cut(s, "/"); strings.Contains(first, ":") {
		return false
	}
	if rest, ok := strings.CutPrefix(s, "//"); ok {
		var authority string
		if authority, s, _ = strings.Cut(rest, "/"); !isAuthority(authority) {
			return false
		}
	}
	return isURIPart(s, "[]") && isURIPart(query, "[]") && isURIPart(fragment, "#")
}

func isAuthority(s string) bool {
	if user, rest, ok := strings.Cut(s, "@"); ok && isURIPart(user, "[]") {
		s = rest
	}
	host, port, hasPort := strings.Cut(s, ":")
	if strings.HasPrefix(s, "[") {
		_, rest, isClosed := strings.Cut(s, "]")
		if port, hasPort = strings.CutPrefix(rest, ":"); !isClosed || !hasPort && rest != "" {
			return false
		}
	} else if !isURIPart(host, "[]@") {
		return false
	}
	if !hasPort {
		return true
	}
	_, err := strconv.ParseUint(port, 10, 31)
	return err == nil
}

// isURIPart reports whether s has none of the forbidden characters, and no stray percent sign.
func isURIPart(s, forbidden string) bool {
	for _, c := range []byte(forbidden) {
		if strings.IndexByte(s, c) >= 0 {
			return false
		}
	}
	for {
		_, rest, found := strings.Cut(s, "%")
		if !found {
			return true
		}
		if len(rest) < 2 || !isHex(rest[0]) || !isHex(rest[1]) {
			return false
		}
		s = rest
	}
}

func isHex(c byte) bool { return isDigit(c) || c|0x20 >= 'a' && c|0x20 <= 'f' }
