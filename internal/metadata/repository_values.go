package metadata

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// lineBreakingTags part the words on either side. Other markup, such as sub or em, may stand inside a word.
var lineBreakingTags = strings.Fields("br p div li ul ol dt dd tr td th h1 h2 h3 h4 h5 h6 blockquote hr")

// proseIn returns the text in e without its markup, with a line break where the markup has one.
func proseIn(e *etree.Element) string {
	if xmlio.Child(e, "") == nil {
		return xmlio.Text(e)
	}
	var prose strings.Builder
	writeProse(&prose, e)
	return join("\n", each(strings.Split(prose.String(), "\n"), xmlio.OneLine)...)
}

func writeProse(prose *strings.Builder, e *etree.Element) {
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.CharData:
			prose.WriteString(strings.ReplaceAll(token.Data, "\n", " "))
		case *etree.Element:
			edge := ""
			if slices.Contains(lineBreakingTags, strings.ToLower(token.Tag)) {
				edge = "\n"
			}
			prose.WriteString(edge)
			writeProse(prose, token)
			prose.WriteString(edge)
		}
	}
}

// lineIn is proseIn on one line, for the element at path below e.
func lineIn(e *etree.Element, path ...string) string {
	return xmlio.OneLine(proseIn(xmlio.Child(e, path...)))
}

// lastSegment returns the end of a term's URI in lower case, or all of a plain word.
func lastSegment(term string) string {
	term = strings.TrimRight(strings.TrimSpace(term), "/")
	return strings.ToLower(term[strings.LastIndexAny(term, "/#")+1:])
}

// mentionsAny reports whether one of some space-separated words is part of a name.
func mentionsAny(name, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(name, word) })
}

// removeWhere takes the elements that are unwanted out of the tree below root.
func removeWhere(root *etree.Element, unwanted func(*etree.Element) bool) {
	for _, e := range where(slices.Collect(xmlio.Walk(root))[1:], unwanted) {
		e.Parent().RemoveChild(e)
	}
}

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
	case slices.Contains([]string{"", "uri", "url", "urn", "purl", "ark", "other"}, kind):
		return text
	}
	return scheme + ": " + text
}

// addStatedIdentifier takes what a record gives as an identifier of the work. Sources also put the citation there.
func (d *Description) addStatedIdentifier(scheme, text string) {
	if strings.HasSuffix(strings.ToLower(scheme), "citation") {
		d.Add(DCSource, text)
	} else {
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

// moveHostNumbers gives the host the numbers that cannot be the work's own: any ISSN, and the ISBN of a chapter or a paper.
func (d *Description) moveHostNumbers() {
	isPart := slices.Contains([]string{"bookPart", "article", "conferenceObject"}, strings.TrimPrefix(d.Type, Semantics))
	isOfHost := func(id Identifier) bool {
		return id.Scheme == identifier.ISSN || id.Scheme == identifier.ISBN && isPart
	}
	for _, id := range where(d.Identifiers, isOfHost) {
		d.Host.takeIdentifier(id.Value)
	}
	d.Identifiers = where(d.Identifiers, func(id Identifier) bool { return !isOfHost(id) })
}

// takeIdentifier puts the first ISSN and the first ISBN in their fields, and all else in the list.
func (h *Host) takeIdentifier(text string) {
	number := text[strings.LastIndexAny(text, ": ")+1:]
	switch scheme := identifier.Parse(text).Scheme; {
	case text == "" || number != "" && (number == h.ISSN || number == h.ISBN):
	case scheme == identifier.ISSN && h.ISSN == "":
		h.ISSN = number
	case h.ISBN == "" && (scheme == identifier.ISBN || strings.HasPrefix(text, "urn:isbn:")):
		h.ISBN = strings.TrimPrefix(text, "urn:isbn:")
	default:
		addNew(&h.Identifiers, text)
	}
}

// offerIdentifiersAsStartPage takes the first of the work's addresses that is not one of its files.
// A DOI comes last, because it may lead to a publisher and not to the source.
func (r *Reading) offerIdentifiersAsStartPage() {
	for _, wantDOI := range []bool{false, true} {
		for _, id := range r.Description.Identifiers {
			if r.StartPage == "" && (id.Scheme == identifier.DOI) == wantDOI && !slices.ContainsFunc(r.Files, func(f Link) bool { return f.URL == id.Value }) {
				r.offerStartPage(id.Value)
			}
		}
	}
}

// addAward takes a grant that is given in parts, and gives it the OpenAIRE term that Dublin Core and MODS carry.
func (d *Description) addAward(grant Grant) {
	if strings.HasPrefix(grant.Number, grantPrefix) {
		term := newGrant(grant.Number)
		grant.Code, grant.Number = term.Code, term.Number
		grant.Funder, grant.Programme, grant.Title = cmp.Or(grant.Funder, term.Funder), cmp.Or(grant.Programme, term.Programme), cmp.Or(grant.Title, term.Title)
		d.addGrant(grant)
		return
	}
	parts := []string{cmp.Or(grant.Funder, grant.FunderID), grant.Programme, grant.Number}
	if grant.Number == "" { // Only the title then tells two grants of one funder apart.
		parts = append(parts, "", grant.Title)
	}
	if path := strings.TrimRight(strings.Join(each(parts, url.PathEscape), "/"), "/"); path != "" {
		grant.Code = grantPrefix + path
		d.addGrant(grant)
	}
}

// takeNameIdentifier keeps an ORCID, ISNI, DAI or ROR, whether it is bare or an address.
func (a *Agent) takeNameIdentifier(scheme, text string) {
	scheme, text = strings.ToLower(scheme), strings.TrimRight(text, "/")
	switch {
	case text == "":
	case strings.HasPrefix(scheme, "ror") || strings.Contains(scheme+text, "ror.org"):
		a.addIdentifier("", rorPrefix+lastSegment(text))
	case strings.Contains(scheme, "isni"):
		a.addIdentifier(scheme, strings.ReplaceAll(text, " ", ""))
	default:
		a.addIdentifier(scheme, text)
	}
}
