// Package identifier knows which identifiers name one work for good, and when two are the same.
package identifier

import (
	"net/url"
	"regexp"
	"strings"

	"sheaf/internal/base/xmlio"
)

// schemes lists the persistent schemes, best first, with the ways each is written.
var schemes = []struct {
	prefix   string
	syntax   *regexp.Regexp
	caseless bool
}{
	{"urn:nbn:", regexp.MustCompile(`(?i)^(?:https?://\S*?[/=])?urn:nbn:(\S+)$`), true},
	{"doi:", regexp.MustCompile(`(?i)^(?:doi:\s*|info:doi/|https?://(?:dx\.)?doi\.org/)?(10\.\d{4,}[\d.]*/\S+)$`), true},
	{"hdl:", regexp.MustCompile(`(?i)^(?:(?:urn:)?hdl:|info:hdl/|https?://hdl\.handle\.net/)(\S+/\S+)$`), false},
	{"ark:", regexp.MustCompile(`(?i)^(?:https?://[^/]+/)?ark:/?(\S+)$`), false},
	{"urn:uuid:", regexp.MustCompile(`(?i)^(?:urn:uuid:|uuid:)?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$`), true},
}

var issn = regexp.MustCompile(`(?i)^(?:urn:)?(?:[ep]?issn[: ]*)?\d{4}-\d{3}[\dx]$|^(?:urn:)?issn:`)

// IsISSN reports whether id names a journal, which many works share.
func IsISSN(id string) bool { return issn.MatchString(id) }

// Key returns the form in which all spellings of one identifier are equal. It
// is empty for text that cannot tell one work from another: an ISSN, or a
// local number that is no URI.
func Key(id string) string {
	id = strings.TrimSpace(id)
	if lower := strings.ToLower(id); strings.HasPrefix(lower, "urn:nbn:") { // the usual case, without a pattern
		return lower
	}
	if key, _ := recognise(id); key != "" {
		return key
	}
	if xmlio.Scheme(id) == "" || IsISSN(id) {
		return ""
	}
	return id
}

// IsNBN reports whether id is a URN:NBN.
func IsNBN(id string) bool { return strings.HasPrefix(Key(id), "urn:nbn:") }

// Scheme returns what stands before the last colon of a key's first segment, such as doi or urn:uuid.
func Scheme(key string) string {
	head, _, _ := strings.Cut(key, "/")
	return head[:strings.LastIndexByte(head, ':')+1]
}

func recognise(id string) (key string, rank int) {
	for rank, scheme := range schemes {
		if match := scheme.syntax.FindStringSubmatch(id); match != nil {
			if scheme.caseless {
				return scheme.prefix + strings.ToLower(match[1]), rank
			}
			return scheme.prefix + match[1], rank
		}
	}
	return "", len(schemes)
}

// Endpoint names the source at an OAI-PMH address by its host and path, so
// that a move from http to https makes no duplicates. It is empty if there is no host.
func Endpoint(address string) string {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Host == "" {
		return ""
	}
	host := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(u.Host), ":80"), ":443")
	return host + strings.TrimRight(u.EscapedPath(), "/")
}

// SheafSample is the UUID in the sampleIdentifier of every Sheaf, by which another recognises it.
// A description of its own would fail validators, which know only the customary ones.
const SheafSample = "6f1c8f0e-52a7-4d0b-9b0e-5d3a7c41e9b2"
