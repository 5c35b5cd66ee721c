package metadata

import (
	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func isDIM(root *etree.Element) bool {
	if root.Tag != "dim" {
		return false
	}
	namespace := looseNamespace(root)
	return namespace == "www.dspace.org/xmlns/dspace/dim" || namespace == "" && xmlio.Attr(xmlio.Child(root, "field"), "mdschema") != ""
}

// readDIM reads DSpace's list of an item's fields, which names no files.
func readDIM(root *etree.Element) Reading {
	var fields []dspaceField
	for e := range xmlio.Children(root, "field") {
		fields = append(fields, dimField(e))
	}
	r := readDSpaceFields(fields)
	r.offerIdentifiersAsStartPage()
	return r
}

func dimField(e *etree.Element) dspaceField {
	field := newDSpaceField(xmlio.Attr(e, "mdschema"), xmlio.Attr(e, "element"), xmlio.Attr(e, "qualifier"))
	field.text, field.lang, field.authority = plainText(e), xmlio.Attr(e, "lang"), xmlio.Attr(e, "authority")
	return field
}

func trimDIM(root *etree.Element) {
	removeEvery(root, func(e *etree.Element) bool { return e.Tag == "field" && dimField(e).isPrivate() })
}
