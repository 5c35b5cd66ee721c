package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// addMODSLinks takes the start page and the object files that a MODS record names.
func (r *Reading) addMODSLinks(mods *etree.Element) {
	var otherPage string
	for url := range everyAt(mods, "location", "url") {
		link := Link{URL: xmlio.Text(url), Description: xmlio.Attr(url, "displayLabel")}
		access, isPrimary := xmlio.Attr(url, "access"), strings.HasPrefix(xmlio.Attr(url, "usage"), "primary")
		switch {
		case access == "raw object", access == "" && isPrimary && leadsToFile(link):
			if !isAccessory(link.URL, link.Description) {
				r.addFile(link)
			}
		case access == "preview":
		case isPrimary:
			r.offerStartPage(link.URL)
		case access == "object in context":
			otherPage = cmp.Or(otherPage, link.URL)
		}
	}
	r.offerStartPage(otherPage)
	r.takeMODSMediaType(mods)
}

// takeMODSMediaType gives the record's media type to the files whose address shows none. Of several types, which is whose cannot be told.
func (r *Reading) takeMODSMediaType(mods *etree.Element) {
	if len(r.Files) == 0 {
		return
	}
	types := slices.Compact(each(slices.Collect(everyAt(mods, "physicalDescription", "internetMediaType")), func(e *etree.Element) string { return mediatype.Stated(xmlio.Text(e)) }))
	for i, file := range r.Files {
		if shown := mediatype.OfContent(file.URL); len(types) == 1 && (shown == "" || shown == types[0]) {
			r.Files[i].MediaType = types[0]
		}
	}
}
