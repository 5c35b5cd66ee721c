package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// FromMPEG7 reads the creation information of an MPEG-7 description.
func FromMPEG7(root *etree.Element) Description {
	var d Description
	for e := range xmlio.Walk(root) {
		switch e.Tag {
		case "Creation":
			d.mpeg7Creation(e)
		case "Classification":
			for genre := range xmlio.Children(e, "Genre") {
				d.Add(DCSubject, xmlio.Text(genre, "Name"))
			}
			d.Add(DCSubject, xmlio.Text(e, "Subject", "FreeTextAnnotation"))
			d.addEach(DCLanguage, e, "Language")
			d.Add(DCDate, xmlio.Attr(xmlio.Child(e, "Release"), "date"))
		}
	}
	return d
}

func (d *Description) mpeg7Creation(creation *etree.Element) {
	for title := range xmlio.Children(creation, "Title") {
		element := DCTitle
		if kind := xmlio.Attr(title, "type"); kind == "albumTitle" || kind == "seriesTitle" {
			element = DCRelation
		}
		d.AddIn(xmlio.Attr(title, "lang"), element, xmlio.OneLine(xmlio.Text(title)))
	}
	for abstract := range xmlio.Children(creation, "Abstract") {
		d.addEach(DCDescription, abstract, "FreeTextAnnotation")
	}
	for creator := range xmlio.Children(creation, "Creator") {
		name := xmlio.Child(creator, "Agent", "Name")
		text := cmp.Or(join(", ", xmlio.Text(name, "FamilyName"), xmlio.Text(name, "GivenName")), xmlio.Text(name))
		element := DCCreator
		if strings.HasSuffix(strings.ToUpper(xmlio.Attr(xmlio.Child(creator, "Role"), "href")), "PUBLISHER") {
			element = DCPublisher
		}
		if !slices.Contains(Names(slices.Concat(d.Creators, d.Publishers)), text) {
			d.Add(element, text)
		}
	}
	for coordinates := range xmlio.Children(creation, "CreationCoordinates") {
		day, _, _ := strings.Cut(xmlio.Text(coordinates, "Date", "TimePoint"), "T")
		d.Add(DCDate, day)
		d.Add(DCCoverage, xmlio.Text(coordinates, "Location", "Name"))
	}
	d.addEach(DCRights, creation, "CopyrightString")
}
