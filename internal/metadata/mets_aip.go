package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// ReadAIP reads the mets.xml of one of DSpace's archival packages.
func ReadAIP(root *etree.Element) DSpaceObject {
	m := newMETSDocument(root)
	// A collection also describes the template of its items, so only the sections of the top div are the object's.
	m.work = xmlio.Child(m.structMap("LOGICAL"), "div")
	sections := m.named(m.work, "DMDID")
	if len(sections) == 0 {
		sections = slices.Collect(xmlio.Children(root, "dmdSec"))
	}
	fields, technical := each(metsElementsIn(sections, "field"), dimField), m.technicalFields()
	handles := append([]string{xmlio.Attr(root, "OBJID")}, textsOfField(technical, "dc.identifier.uri")...)
	o := newDSpaceObject(fields, cmp.Or(each(handles, ParseHandle)...))
	if len(fields) == 0 { // A site can leave DIM out of its packages.
		o.Description = repaired(readMETSSections(sections).Description)
		o.Description.leadWithHandle(o.Handle)
	}
	for _, submitter := range textsOfField(technical, "dc.creator") {
		addNew(&o.Description.Notes, Text{Text: "Submitter: " + submitter})
	}
	o.Modified = xmlio.Attr(xmlio.Child(root, "metsHdr"), "LASTMODDATE")
	o.Withdrawn = slices.ContainsFunc(textsOfField(technical, "dc.rights.accessrights"), func(text string) bool { return strings.EqualFold(text, "WITHDRAWN") })
	o.Unreviewed = !o.wasArchived()
	o.Access, o.EmbargoEnd = m.rightsOf(m.work)
	o.Parents = m.parentHandles(technical)
	m.addBitstreams(&o)
	return o
}

// technicalFields returns the record in which DSpace says where the object lies and who submitted it.
func (m *metsDocument) technicalFields() []dspaceField {
	sections := m.named(m.work, "ADMID")
	if len(sections) == 0 {
		sections = m.unnamed("ADMID", metsElementsIn(slices.Collect(xmlio.Children(m.root, "amdSec")), "sourceMD"))
	}
	return each(metsElementsIn(sections, "field"), dimField)
}

// parentHandles leaves out the site, which is the parent of each top community.
func (m *metsDocument) parentHandles(technical []dspaceField) (parents []string) {
	stated := slices.Concat(textsOfField(technical, "dc.relation.ispartof"), textsOfField(technical, "dc.relation.isreferencedby"))
	for structMap := range xmlio.Children(m.root, "structMap") {
		if div := xmlio.Child(structMap, "div"); xmlio.Attr(div, "TYPE") == "AIP Parent Link" {
			stated = append(stated, xmlio.Attr(xmlio.Child(div, "mptr"), "href"))
		}
	}
	for _, handle := range each(stated, ParseHandle) {
		if handle != "" && !strings.HasSuffix(handle, "/0") {
			addNew(&parents, handle)
		}
	}
	return parents
}

func (m *metsDocument) addBitstreams(o *DSpaceObject) {
	primary := cmp.Or(m.named(xmlio.Child(m.work, "fptr"), "FILEID")...)
	for _, file := range m.orderedFiles() {
		b := Bitstream{Link: m.link(file), Bundle: file.use, Primary: file.element == primary}
		if file.address == "" {
			b.Path = xmlio.Attr(xmlio.Child(file.element, "FLocat"), "href")
		}
		o.Bitstreams = append(o.Bitstreams, b)
		// PREMIS names a file by its address on the site itself.
		stated := metsElementsIn(m.named(file.element, "ADMID"), "objectIdentifierValue")
		o.Site = cmp.Or(siteOf(xmlio.Text(cmp.Or(stated...))), siteOf(file.address), o.Site)
	}
}
