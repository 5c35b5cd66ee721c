package metadata

import (
	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func readMODS(mods *etree.Element) Reading {
	r := Reading{Description: fromMODS(mods)}
	r.addMODSLinks(mods)
	return r
}

// addMODSLinks takes the start page and the object files that a MODS record names.
func (r *Reading) addMODSLinks(mods *etree.Element) {
	for location := range xmlio.Children(mods, "location") {
		for url := range xmlio.Children(location, "url") {
			switch xmlio.Attr(url, "access") {
			case "raw object":
				r.addFile(Link{URL: xmlio.Text(url)})
			case "object in context":
				r.offerStartPage(xmlio.Text(url))
			}
		}
	}
}
