package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
)

const handleResolver = "https://hdl.handle.net/"

// spellIdentifier writes an identifier whose scheme was stated beside it so that the text alone shows the scheme.
func spellIdentifier(scheme, text string) string {
	switch kind := strings.ToLower(scheme); {
	case text == "":
		return ""
	case kind == "doi" && !identifier.IsWebAddress(text):
		return doiAddress(text)
	case isURI(text):
		return text
	case kind == "handle" || kind == "hdl":
		return handleResolver + strings.TrimPrefix(text, "hdl.handle.net/")
	case kind == "isbn":
		return "urn:isbn:" + strings.TrimLeft(text, "ISBNisbn: ")
	case strings.HasSuffix(kind, "issn"):
		return "urn:issn:" + strings.TrimLeft(text, "ISNisn: ")
	case slices.Contains([]string{"", "uri", "url", "urn", "purl", "ark"}, kind):
		return text
	}
	return scheme + ": " + text
}

// doiAddress takes a DOI with whatever people write before it.
func doiAddress(text string) string {
	if start := strings.Index(text, "10."); start >= 0 {
		return "https://doi.org/" + text[start:]
	}
	return text
}

// addStatedIdentifier takes what a record gives as an identifier of the work. Sources also put the citation there.
func (d *Description) addStatedIdentifier(scheme, text string) {
	switch kind := strings.ToLower(scheme); {
	case strings.HasSuffix(kind, "citation"):
		d.Add(DCSource, text)
	case kind == "other" || kind == "local":
		d.Add(DCIdentifier, text)
	default:
		d.Add(DCIdentifier, spellIdentifier(scheme, text))
	}
}

// addRegisteredHandle adds an item's handle if the work has none. A DSpace that
// has registered no prefix uses 123456789 or a word, which many others use too.
func (d *Description) addRegisteredHandle(handle string) {
	prefix, _, isHandle := strings.Cut(handle, "/")
	isRegistered := isHandle && prefix != "" && prefix != "123456789" && prefix[0] >= '0' && prefix[0] <= '9'
	if isRegistered && !slices.ContainsFunc(d.Identifiers, func(id Identifier) bool { return id.Scheme == identifier.Handle }) {
		d.Add(DCIdentifier, handleResolver+handle)
	}
}

// typesWithinAHost are those of works that have no ISBN of their own.
var typesWithinAHost = setOfWords("article bookPart conferenceObject contributionToPeriodical review")

// moveHostNumbers gives the host the numbers that cannot be the work's own: any ISSN, and the ISBN of a chapter or a paper.
func (d *Description) moveHostNumbers() {
	isOfHost := func(id Identifier) bool {
		return id.Scheme == identifier.ISSN || id.Scheme == identifier.ISBN && typesWithinAHost[strings.TrimPrefix(d.Type, Semantics)]
	}
	for _, id := range where(d.Identifiers, isOfHost) {
		d.Host.addIdentifier(id.Value)
	}
	d.Identifiers = where(d.Identifiers, func(id Identifier) bool { return !isOfHost(id) })
}

var numberLabel = regexp.MustCompile(`(?i)^(urn:)?[ep]?is[bs]n(-1[03])?[: ]*`)

// addIdentifier puts the first ISSN and the first ISBN in their fields, and all else in the list.
func (h *Host) addIdentifier(text string) {
	number := numberLabel.ReplaceAllString(text, "")
	switch scheme := identifier.Parse(text).Scheme; {
	case number == "" || number == h.ISSN || number == h.ISBN:
	case scheme == identifier.ISSN && h.ISSN == "":
		h.ISSN = number
	case h.ISBN == "" && (scheme == identifier.ISBN || strings.HasPrefix(text, "urn:isbn:")):
		h.ISBN = number
	default:
		addNew(&h.Identifiers, text)
	}
}

// HasIdentifier reports whether the description has an identifier, in any spelling.
func (d *Description) HasIdentifier(text string) bool {
	spelling := func(text string) string {
		id := identifier.Parse(text)
		return cmp.Or(id.Key(), id.String())
	}
	wanted := spelling(text)
	// Looking only so far keeps a record with thousands of them linear.
	return slices.ContainsFunc(d.Identifiers[:min(len(d.Identifiers), 200)], func(id Identifier) bool { return id.Value == text || spelling(id.Value) == wanted })
}
