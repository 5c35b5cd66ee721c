package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
)

// Schema locations, as ListMetadataFormats gives them.
const (
	DCSchema   = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
	MODSSchema = "http://www.loc.gov/standards/mods/v3/mods-3-8.xsd"
)

// Element is one of the fifteen elements of Dublin Core.
type Element string

// The elements.
const (
	DCTitle       Element = "title"
	DCCreator     Element = "creator"
	DCSubject     Element = "subject"
	DCDescription Element = "description"
	DCPublisher   Element = "publisher"
	DCContributor Element = "contributor"
	DCDate        Element = "date"
	DCType        Element = "type"
	DCFormat      Element = "format"
	DCIdentifier  Element = "identifier"
	DCSource      Element = "source"
	DCLanguage    Element = "language"
	DCRelation    Element = "relation"
	DCCoverage    Element = "coverage"
	DCRights      Element = "rights"
)

// Elements lists them in their customary order.
var Elements = []Element{
	DCTitle, DCCreator, DCSubject, DCDescription, DCPublisher, DCContributor, DCDate, DCType, DCFormat, DCIdentifier, DCSource, DCLanguage, DCRelation, DCCoverage, DCRights,
}

// refinements maps each qualified term, in lower case, to the element it refines.
var refinements = map[string]Element{
	"alternative": DCTitle, "abstract": DCDescription, "tableofcontents": DCDescription,
	"created": DCDate, "issued": DCDate, "available": DCDate, "valid": DCDate, "modified": DCDate,
	"dateaccepted": DCDate, "datecopyrighted": DCDate, "datesubmitted": DCDate,
	"extent": DCFormat, "medium": DCFormat, "bibliographiccitation": DCIdentifier,
	"conformsto": DCRelation, "hasformat": DCRelation, "haspart": DCRelation, "hasversion": DCRelation, "isformatof": DCRelation,
	"ispartof": DCRelation, "isreferencedby": DCRelation, "isreplacedby": DCRelation, "isrequiredby": DCRelation,
	"isversionof": DCRelation, "references": DCRelation, "replaces": DCRelation, "requires": DCRelation,
	"spatial": DCCoverage, "temporal": DCCoverage, "accessrights": DCRights, "license": DCRights, "rightsholder": DCRights,
}

// TermOf returns the element and the qualifier that a simple or qualified term stands for, in any case.
func TermOf(term string) (Value, bool) {
	term = strings.ToLower(term)
	if slices.Contains(Elements, Element(term)) {
		return Value{Element: Element(term)}, true
	}
	element, ok := refinements[term]
	return Value{Element: element, Qualifier: term}, ok
}

// Value is one statement in Dublin Core.
type Value struct {
	Element   Element
	Qualifier string // in lower case; simple Dublin Core leaves it out
	Text      string
	Lang      string
}

// DC is a record in Dublin Core.
type DC []Value

// All returns the texts of an element.
func (dc DC) All(element Element) (texts []string) {
	for _, v := range dc {
		if v.Element == element {
			texts = append(texts, v.Text)
		}
	}
	return texts
}

// First returns the first text of an element, or "".
func (dc DC) First(element Element) string { return cmp.Or(dc.All(element)...) }

var languageSyntax = regexp.MustCompile(`^[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*$`)

// languageTag returns lang as xml:lang wants it, or "" if it is no language tag.
func languageTag(lang string) string {
	if lang = strings.ReplaceAll(lang, "_", "-"); lang != "" && languageSyntax.MatchString(lang) {
		return lang
	}
	return ""
}

const (
	dcStart = `<oai_dc:dc xmlns:oai_dc="` + xmlio.OAIDC + `" xmlns:dc="` + xmlio.DC + `" xmlns:xsi="` + xmlio.XSI +
		`" xsi:schemaLocation="` + xmlio.OAIDC + ` ` + DCSchema + "\">\n"
	dcEnd = "</oai_dc:dc>"
)

// XML returns the record as oai_dc, which is always valid.
func (dc DC) XML() string {
	return string(append(dc.appendValues(append(make([]byte, 0, 2048), dcStart...)), dcEnd...))
}

func (dc DC) appendValues(dst []byte) []byte {
	for _, v := range dc {
		dst = append(append(dst, "<dc:"...), v.Element...)
		if v.Lang != "" {
			dst = xmlio.AppendAttr(dst, "xml:lang", v.Lang)
		}
		dst = xmlio.AppendText(append(dst, '>'), v.Text)
		dst = append(append(append(dst, "</dc:"...), v.Element...), ">\n"...)
	}
	return dst
}
