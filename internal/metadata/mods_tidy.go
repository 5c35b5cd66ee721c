package metadata

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// adoptMODS puts a record whose namespace is missing or an older one into that of MODS 3.
func adoptMODS(mods *etree.Element) {
	wrong := xmlio.Namespace(mods)
	if wrong == xmlio.MODS {
		return
	}
	xmlio.CarryNamespaces(mods, mods.Parent())
	for e := range xmlio.Walk(mods) {
		for i, a := range e.Attr {
			if _, declares := xmlio.Declares(a); declares && a.Value == wrong {
				e.Attr[i].Value = xmlio.MODS
			}
		}
	}
}

// tidyMODS returns a record with the schema location that ListMetadataFormats gives.
func tidyMODS(mods *etree.Element) string {
	// The Dutch national harvester takes nothing later, and most records use nothing that came later.
	if version := mods.SelectAttr("version"); version != nil && version.Value > "3.6" {
		stated := version.Value
		if version.Value = "3.6"; len(grammar.MODS36().Check(mods)) > 0 {
			version.Value = stated
		}
	}
	locations := []string{xmlio.MODS, MODSSchema}
	for pair := range slices.Chunk(strings.Fields(xmlio.Attr(mods, "schemaLocation")), 2) {
		if len(pair) == 2 && !strings.HasPrefix(pair[0], "http://www.loc.gov/mods") {
			locations = append(locations, pair...)
		}
	}
	mods.Attr = slices.DeleteFunc(mods.Attr, func(a etree.Attr) bool { return a.Key == "schemaLocation" })
	mods.CreateAttr("xmlns:xsi", xmlio.XSI)
	mods.CreateAttr("xsi:schemaLocation", strings.Join(locations, " "))
	return xmlio.Extract(mods)
}
