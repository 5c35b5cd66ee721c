package metadata

import (
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// trimMETS removes the dates of the response, the deposit licence, embedded files, and what names those who handled the work.
func trimMETS(root *etree.Element) {
	for header := range xmlio.Children(root, "metsHdr") {
		header.RemoveAttr("CREATEDATE")
		header.RemoveAttr("CREATEDATA") // Older EPrints spells it so.
		header.RemoveAttr("LASTMODDATE")
	}
	removeEvery(root, func(e *etree.Element) bool {
		switch e.Tag {
		case "mdWrap", "mdRef": // The section stays, because other elements refer to its ID.
			kind := strings.ToLower(strings.ReplaceAll(xmlio.Attr(e, "OTHERMDTYPE"), " ", ""))
			return strings.Contains(kind, "depositlicense") || kind == "dspace-roles"
		case "agent":
			return e.Parent().Tag == "metsHdr" && xmlio.Attr(e, "TYPE") == "INDIVIDUAL"
		case "UserName":
			return strings.Contains(xmlio.Text(e), "@")
		case "field": // A DSpace package gives the submitter's address as the creator of its technical record.
			return xmlio.Attr(e, "element") == "creator" && strings.Contains(xmlio.Text(e), "@") || dimField(e).isPrivate()
		}
		return e.Tag == "FContent" || isProvenanceNote(e)
	})
	for _, data := range elementsNamed(root, "xmlData") {
		for record := range xmlio.Children(data, "") {
			if format := formatOfWrapped(record); format != nil && format.trim != nil && !isMETS(record) {
				format.trim(record)
			}
		}
	}
	numberMETSParts(root)
}

// numberMETSParts names each part by its place, because some sources make up new IDs for every response.
func numberMETSParts(root *etree.Element) {
	var ids []*etree.Attr
	for e := range xmlio.Walk(root) {
		if id := e.SelectAttr("ID"); id != nil && xmlio.Namespace(e) == xmlio.Namespace(root) {
			ids = append(ids, id)
		}
	}
	renameIDs(root, ids, func(place int, _ string) string { return "part" + strconv.Itoa(place+1) })
}
