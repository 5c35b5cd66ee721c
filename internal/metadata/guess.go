package metadata

import (
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// commonNames maps element names that mean the same in DataCite, DIF, CMDI and their like.
var commonNames = map[string]Element{
	"title": DCTitle, "entry_title": DCTitle, "resourcename": DCTitle, "creatorname": DCCreator, "dataset_creator": DCCreator,
	"contributorname": DCContributor, "publisher": DCPublisher, "publicationyear": DCDate, "abstract": DCDescription,
	"description": DCDescription, "subject": DCSubject, "keyword": DCSubject, "rights": DCRights,
}

// addCommon finds enough in any other format to list and cite the work.
func (d *Description) addCommon(e *etree.Element) {
	name := strings.ToLower(e.Tag)
	element, common := commonNames[name]
	switch {
	case strings.HasPrefix(name, "related"):
	case xmlio.Child(e, "") != nil:
		for child := range xmlio.Children(e, "") {
			d.addCommon(child)
		}
	case common && (element != DCTitle || len(d.Titles) == 0): // later titles are of related things
		d.AddIn(xmlio.Attr(e, "lang"), element, xmlio.Text(e))
	case xmlio.Attr(e, "dateType") == "Issued":
		d.Add(DCDate, xmlio.Text(e))
	case xmlio.Attr(e, "identifierType") == "DOI":
		d.Add(DCIdentifier, doiAddress(xmlio.Text(e)))
	case name == "resourcetype":
		d.Add(DCType, xmlio.Text(e), xmlio.Attr(e, "resourceTypeGeneral"))
	}
}

// guess reads Dublin Core in any container, and else what it can of an unknown format.
func guess(root *etree.Element) Reading {
	for e := range xmlio.Walk(root) {
		if e.Tag == "mods" && xmlio.Child(e, "titleInfo") != nil {
			return readMODS(e)
		}
	}
	dc, _ := readDC(root)
	d := dc.Description()
	if len(d.Titles) == 0 {
		d.addCommon(root)
	}
	return Reading{Description: d}
}
