// Package identifier knows which identifiers name one work for good, and when two are the same.
package identifier

import (
	"net/url"
	"regexp"
	"strings"

	"sheaf/internal/base/xmlio"
)

// Scheme is a kind of identifier.
type Scheme string

// The schemes. Local is any text that is none of the others, such as a shelf mark.
const (
	NBN    Scheme = "nbn"
	DOI    Scheme = "doi"
	Handle Scheme = "hdl"
	ARK    Scheme = "ark"
	UUID   Scheme = "uuid"
	ISBN   Scheme = "isbn"
	ISSN   Scheme = "issn"
	URI    Scheme = "uri"
	Local  Scheme = ""
)

// NamesOneWork reports whether no two works can share an identifier of the scheme.
// A chapter may have the DOI or ISBN of its book.
func (s Scheme) NamesOneWork() bool { return s == NBN || s == Handle || s == ARK || s == UUID }

// ID is an identifier without the resolver or label that it was written with.
type ID struct {
	Scheme Scheme
	Value  string // in its own case, and percent-decoded if it was written as an address
}

// persistent lists the persistent schemes, best first, with the ways each is written.
var persistent = []struct {
	scheme Scheme
	prefix string
	syntax *regexp.Regexp
}{
	{NBN, "urn:nbn:", regexp.MustCompile(`(?i)^(?:https?://\S*?[/=])?urn(?::|%3A)nbn(?::|%3A)(\S+)$`)},
	{DOI, "doi:", regexp.MustCompile(`(?i)^(?:doi:\s*|info:doi/|(?:https?://)?(?:dx\.|www\.)?doi\.org/)?(10\.\d{4,}[\d.]*(?:/|%2F)\S+)$`)},
	{Handle, "hdl:", regexp.MustCompile(`(?i)^(?:(?:urn:)?hdl:|info:hdl/|(?:https?://)?hdl\.handle\.net/)(\S+(?:/|%2F)\S+)$`)},
	{ARK, "ark:", regexp.MustCompile(`(?i)^(?:https?://[^/]+/)?ark:/?(\S+)$`)},
	{UUID, "urn:uuid:", regexp.MustCompile(`(?i)^(?:urn:uuid:|uuid:)?([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})$`)},
}

var issnSyntax = regexp.MustCompile(`(?i)^(?:urn:)?(?:[ep]?issn[: ]*)?(\d{4}-\d{3}[\dx])$|^(?:urn:)?issn:\s*(.*)`)

// Parse tells what kind of identifier a text is, however it is written.
func Parse(text string) ID {
	text = strings.TrimSpace(text)
	if hasPrefixFold(text, "urn:nbn:") { // This is the usual case, and needs no pattern.
		return ID{NBN, text[len("urn:nbn:"):]}
	}
	isAddress := hasPrefixFold(text, "http")
	if isAddress && !mayBeResolved(text) {
		return ID{URI, text}
	}
	for _, p := range persistent {
		match := p.syntax.FindStringSubmatch(text)
		if match == nil {
			continue
		}
		if decoded, err := url.PathUnescape(match[1]); err == nil && (isAddress || hasPrefixFold(text, "info:")) {
			return ID{p.scheme, strings.ToValidUTF8(decoded, "\uFFFD")}
		}
		return ID{p.scheme, match[1]}
	}
	if number := parseISBN(text); number != "" {
		return ID{ISBN, number}
	}
	if match := issnSyntax.FindStringSubmatch(text); match != nil {
		return ID{ISSN, match[1] + match[2]}
	}
	if xmlio.Scheme(text) != "" {
		return ID{URI, text}
	}
	return ID{Local, text}
}

// mayBeResolved spares an ordinary web address the patterns, which every record of a harvest would pay for.
func mayBeResolved(address string) bool {
	lower := strings.ToLower(address)
	return strings.Contains(lower, "nbn") || strings.Contains(lower, "doi.org") || strings.Contains(lower, "handle.net") || strings.Contains(lower, "ark:")
}

func hasPrefixFold(text, prefix string) bool {
	return len(text) >= len(prefix) && strings.EqualFold(text[:len(prefix)], prefix)
}

// String returns the identifier as a URI, if it can be one.
func (id ID) String() string {
	for _, p := range persistent {
		if p.scheme == id.Scheme {
			return p.prefix + id.Value
		}
	}
	if id.Scheme == ISBN || id.Scheme == ISSN {
		return "urn:" + string(id.Scheme) + ":" + id.Value
	}
	return id.Value
}

// Key returns the form in which all spellings of one identifier are equal. It
// is empty for what cannot tell one work from another: an ISSN, or a local number.
func (id ID) Key() string {
	switch id.Scheme {
	case ISSN, Local:
		return ""
	case DOI, UUID:
		id.Value = strings.ToLower(id.Value)
	case NBN:
		// RFC 8458 ignores case only before the first hyphen. The Dutch resolver ignores it throughout.
		caseless := max(0, strings.IndexByte(id.Value, '-'))
		if hasPrefixFold(id.Value, "nl:") || hasPrefixFold(id.Value, "nl-") {
			caseless = len(id.Value)
		}
		id.Value = strings.ToLower(id.Value[:caseless]) + id.Value[caseless:]
	}
	return id.String()
}

// Key is short for Parse(text).Key().
func Key(text string) string { return Parse(text).Key() }

// Choose returns the best persistent identifier among a description's identifiers, as a URI, or "".
func Choose(texts []string) string {
	for _, p := range persistent {
		for _, text := range texts {
			id := Parse(text)
			if id.Scheme != p.scheme {
				continue
			}
			if written := xmlio.Scheme(text); written == "" || strings.Contains(text, " ") || id.Scheme == NBN && written != "urn" {
				return id.String()
			}
			return text
		}
	}
	return ""
}
