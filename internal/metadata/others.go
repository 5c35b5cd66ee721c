package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// FromMPEG7 reads the creation information of an MPEG-7 description.
func FromMPEG7(root *etree.Element) DC {
	var dc DC
	for e := range xmlio.Walk(root) {
		switch e.Tag {
		case "Creation":
			dc.mpeg7Creation(e)
		case "Classification":
			for genre := range xmlio.Children(e, "Genre") {
				dc.Add(Subject, xmlio.Text(genre, "Name"))
			}
			dc.Add(Subject, xmlio.Text(e, "Subject", "FreeTextAnnotation"))
			dc.addEach(Language, e, "Language")
			dc.Add(Date, xmlio.Attr(xmlio.Child(e, "Release"), "date"))
		}
	}
	return dc.sorted()
}

func (dc *DC) mpeg7Creation(creation *etree.Element) {
	for title := range xmlio.Children(creation, "Title") {
		element := Title
		if kind := xmlio.Attr(title, "type"); kind == "albumTitle" || kind == "seriesTitle" {
			element = Relation
		}
		dc.AddIn(xmlio.Attr(title, "lang"), element, xmlio.OneLine(xmlio.Text(title)))
	}
	for abstract := range xmlio.Children(creation, "Abstract") {
		dc.addEach(Description, abstract, "FreeTextAnnotation")
	}
	for creator := range xmlio.Children(creation, "Creator") {
		name := xmlio.Child(creator, "Agent", "Name")
		text := cmp.Or(join(", ", xmlio.Text(name, "FamilyName"), xmlio.Text(name, "GivenName")), xmlio.Text(name))
		element := Creator
		if strings.HasSuffix(strings.ToUpper(xmlio.Attr(xmlio.Child(creator, "Role"), "href")), "PUBLISHER") {
			element = Publisher
		}
		if !slices.Contains(dc.All(element), text) {
			dc.Add(element, text)
		}
	}
	for coordinates := range xmlio.Children(creation, "CreationCoordinates") {
		day, _, _ := strings.Cut(xmlio.Text(coordinates, "Date", "TimePoint"), "T")
		dc.Add(Date, day)
		dc.Add(Coverage, xmlio.Text(coordinates, "Location", "Name"))
	}
	dc.addEach(Rights, creation, "CopyrightString")
}

// marcFields gives the element and the subfields to take for each MARC 21 field.
var marcFields = map[string][]struct {
	element   Element
	subfields string
}{
	"245": {{Title, "abnp"}}, "100": {{Creator, "a"}}, "110": {{Creator, "ab"}}, "700": {{Creator, "a"}}, "710": {{Contributor, "ab"}},
	"260": {{Publisher, "b"}, {Date, "c"}}, "264": {{Publisher, "b"}, {Date, "c"}}, "520": {{Description, "a"}},
	"650": {{Subject, "a"}}, "653": {{Subject, "a"}}, "041": {{Language, "a"}}, "540": {{Rights, "a"}},
	"773": {{Source, "t"}}, "856": {{Identifier, "u"}},
}

func fromMARC(record *etree.Element) DC {
	var dc DC
	for field := range xmlio.Walk(record) {
		for _, rule := range marcFields[xmlio.Attr(field, "tag")] {
			var texts []string
			for subfield := range xmlio.Children(field, "subfield") {
				if code := xmlio.Attr(subfield, "code"); code != "" && strings.Contains(rule.subfields, code) {
					texts = append(texts, xmlio.Text(subfield))
				}
			}
			dc.Add(rule.element, strings.TrimRight(xmlio.OneLine(join(" ", texts...)), " /:;,"))
		}
	}
	return dc.sorted()
}

// commonNames maps element names that mean the same in DataCite, DIF, CMDI and their like.
var commonNames = map[string]Element{
	"title": Title, "entry_title": Title, "resourcename": Title, "creatorname": Creator, "dataset_creator": Creator,
	"contributorname": Contributor, "publisher": Publisher, "publicationyear": Date, "abstract": Description,
	"description": Description, "subject": Subject, "keyword": Subject, "rights": Rights,
}

// fromUnknown finds enough in any other format to list and cite the work.
func fromUnknown(root *etree.Element) DC {
	var dc DC
	dc.addCommon(root)
	return dc.sorted()
}

func (dc *DC) addCommon(e *etree.Element) {
	name := strings.ToLower(e.Tag)
	element, common := commonNames[name]
	switch {
	case strings.HasPrefix(name, "related"):
	case xmlio.Child(e, "") != nil:
		for child := range xmlio.Children(e, "") {
			dc.addCommon(child)
		}
	case common && (element != Title || dc.First(Title) == ""): // later titles are of related things
		dc.AddIn(xmlio.Attr(e, "lang"), element, xmlio.Text(e))
	case xmlio.Attr(e, "dateType") == "Issued":
		dc.Add(Date, xmlio.Text(e))
	case xmlio.Attr(e, "identifierType") == "DOI":
		dc.Add(Identifier, doiAddress(xmlio.Text(e)))
	case name == "resourcetype":
		dc.Add(Type, xmlio.Text(e), xmlio.Attr(e, "resourceTypeGeneral"))
	}
}
