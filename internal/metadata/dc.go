// Package metadata holds Sheaf's crosswalks. Every format is read into simple
// Dublin Core ([DC]), and DC is written as oai_dc or as MODS. docs/formats.md
// has the mappings as tables.
package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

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
	Title       Element = "title"
	Creator     Element = "creator"
	Subject     Element = "subject"
	Description Element = "description"
	Publisher   Element = "publisher"
	Contributor Element = "contributor"
	Date        Element = "date"
	Type        Element = "type"
	Format      Element = "format"
	Identifier  Element = "identifier"
	Source      Element = "source"
	Language    Element = "language"
	Relation    Element = "relation"
	Coverage    Element = "coverage"
	Rights      Element = "rights"
)

// Elements lists them in their customary order.
var Elements = []Element{
	Title, Creator, Subject, Description, Publisher, Contributor, Date, Type, Format, Identifier, Source, Language, Relation, Coverage, Rights,
}

// refinements maps each qualified term, in lower case, to the element it refines.
var refinements = map[string]Element{
	"alternative": Title, "abstract": Description, "tableofcontents": Description,
	"created": Date, "issued": Date, "available": Date, "valid": Date, "modified": Date,
	"dateaccepted": Date, "datecopyrighted": Date, "datesubmitted": Date,
	"extent": Format, "medium": Format, "bibliographiccitation": Identifier,
	"conformsto": Relation, "hasformat": Relation, "haspart": Relation, "hasversion": Relation, "isformatof": Relation,
	"ispartof": Relation, "isreferencedby": Relation, "isreplacedby": Relation, "isrequiredby": Relation,
	"isversionof": Relation, "references": Relation, "replaces": Relation, "requires": Relation,
	"spatial": Coverage, "temporal": Coverage, "accessrights": Rights, "license": Rights, "rightsholder": Rights,
}

// ElementOf returns the element that a simple or qualified term stands for, in any case.
func ElementOf(term string) (Element, bool) {
	element := Element(strings.ToLower(term))
	if slices.Contains(Elements, element) {
		return element, true
	}
	element, ok := refinements[string(element)]
	return element, ok
}

// Value is one statement of a description.
type Value struct {
	Element Element
	Text    string
	Lang    string
}

// DC is a description in simple Dublin Core, in the order it was made.
type DC []Value

// Add appends each text that is not empty and not there already.
func (dc *DC) Add(element Element, texts ...string) {
	for _, text := range texts {
		dc.AddIn("", element, text)
	}
}

// AddIn is Add for one text in a given language.
func (dc *DC) AddIn(lang string, element Element, text string) {
	value := Value{element, strings.TrimSpace(text), languageTag(lang)}
	person := element == Creator || element == Contributor // two authors can share a name
	// Looking back only so far keeps a record with thousands of values linear.
	if value.Text != "" && (person || !slices.Contains((*dc)[max(0, len(*dc)-200):], value)) {
		*dc = append(*dc, value)
	}
}

// All returns the texts of an element.
func (dc DC) All(element Element) []string {
	var texts []string
	for _, v := range dc {
		if v.Element == element {
			texts = append(texts, v.Text)
		}
	}
	return texts
}

// First returns the first text of an element, or "".
func (dc DC) First(element Element) string {
	if i := slices.IndexFunc(dc, func(v Value) bool { return v.Element == element }); i >= 0 {
		return dc[i].Text
	}
	return ""
}

// Replace returns dc with texts in place of what it had for element.
func (dc DC) Replace(element Element, texts ...string) DC {
	var out DC
	out.Add(element, texts...)
	return append(out, slices.DeleteFunc(slices.Clone(dc), func(v Value) bool { return v.Element == element })...).sorted()
}

func (dc DC) sorted() DC {
	slices.SortStableFunc(dc, func(a, b Value) int { return slices.Index(Elements, a.Element) - slices.Index(Elements, b.Element) })
	return dc
}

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

// XML returns the description as oai_dc, which is always valid.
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

// ParseDC reads oai_dc that Sheaf wrote.
func ParseDC(xml string) DC {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return nil
	}
	dc, _ := readDC(doc.Root)
	return dc
}

// IsDC reports whether root is someone's own container for a Dublin Core description, or RDF that holds one.
func IsDC(root *etree.Element) bool {
	if root.Tag == "RDF" {
		root = xmlio.Child(root, "")
	}
	title := xmlio.Child(root, "title")
	return title != nil && strings.Contains(xmlio.Namespace(title), "purl.org/dc/")
}

// readDC collects simple and qualified elements at any depth, which also covers
// RDF. It reports whether the simple elements said all there was.
func readDC(root *etree.Element) (dc DC, simple bool) {
	var created, refined DC // these follow, so that the first title is the title and the first date the date of issue
	simple = true
	var read func(parent *etree.Element)
	read = func(parent *etree.Element) {
		for e := range xmlio.Children(parent, "") {
			element, known := ElementOf(e.Tag)
			// In an oai_dc record, a missing or mistyped namespace is forgiven.
			known = known && (strings.Contains(xmlio.Namespace(e), "purl.org/dc/") || parent.Tag == "dc")
			if !known {
				simple = simple && xmlio.Text(e) == ""
				read(e)
				continue
			}
			list := &dc
			if !strings.EqualFold(e.Tag, string(element)) {
				if simple = false; e.Tag == "created" {
					list = &created
				} else if e.Tag != "issued" && e.Tag != "abstract" {
					list = &refined
				}
			}
			for _, text := range valuesOf(e) {
				if (e.Tag == "issued" || e.Tag == "created") && len(text) > len(time.DateOnly) { // an instant would yield to any plain date
					text = cmp.Or(DC{{Element: Date, Text: text}}.Issued(), text)
				}
				*list = append(*list, Value{element, text, languageTag(xmlio.Attr(e, "lang"))})
			}
		}
	}
	read(root)
	return slices.Concat(dc, created, refined), simple
}

// valuesOf returns the text of e, or each member of the RDF list that it holds.
func valuesOf(e *etree.Element) (texts []string) {
	members := []*etree.Element{e}
	if list := xmlio.Child(e, ""); list != nil && xmlio.Namespace(list) == xmlio.RDF && xmlio.Child(list, "li") != nil {
		members = slices.Collect(xmlio.Children(list, "li"))
	}
	for _, member := range members {
		if text := cmp.Or(xmlio.Text(member), xmlio.Attr(member, "resource")); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}
