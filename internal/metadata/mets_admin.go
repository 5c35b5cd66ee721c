package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// metsElementsIn returns the elements of a name in some sections.
func metsElementsIn(sections []*etree.Element, name string) []*etree.Element {
	return slices.Concat(each(sections, func(section *etree.Element) []*etree.Element { return elementsNamed(section, name) })...)
}

// addAdministrative takes the work's access from METSRights, and its licence and start page from the DFG-Viewer's elements.
func (m *metsDocument) addAdministrative(r *Reading) {
	var all []*etree.Element
	for section := range xmlio.Children(m.root, "amdSec") {
		all = append(all, section.ChildElements()...)
	}
	sections := slices.Concat(m.named(m.work, "ADMID"), m.named(xmlio.Child(m.structMap("PHYSICAL"), "div"), "ADMID"), m.unnamed("ADMID", all))
	sections = where(sections, func(section *etree.Element) bool { return section.Tag != "dmdSec" })
	d := &r.Description
	// In DSpace, leave to see an item says nothing of its files.
	if access, end := metsRights(sections); access != LevelOpen || end != "" || !m.isFromDSpace() {
		d.addAccessStatement(access)
		d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, end)
	}
	for _, rights := range metsElementsIn(sections, "rights") {
		d.addRights(Text{Text: xmlio.Text(rights, "license")}, true)
	}
	for _, links := range metsElementsIn(sections, "links") {
		r.offerStartPage(xmlio.Text(links, "presentation"))
	}
}

// metsRights returns what METSRights in some sections allows the general public, or "" if it names no one.
func metsRights(sections []*etree.Element) (access, embargoEnd string) {
	contexts := metsElementsIn(metsElementsIn(sections, "RightsDeclarationMD"), "Context")
	if len(contexts) == 0 {
		return "", ""
	}
	var allowed []publicPeriod
	refusedUntil := ""
	for _, context := range contexts {
		period := publicPeriod{xmlio.Attr(context, "start-date"), xmlio.Attr(context, "end-date")}
		switch display := xmlio.Attr(xmlio.Child(context, "Permissions"), "DISPLAY"); {
		case !strings.EqualFold(xmlio.Attr(context, "CONTEXTCLASS"), "GENERAL PUBLIC"):
		case display == "true" || display == "1":
			if period.start != "" || xmlio.Attr(context, "in-effect") != "false" {
				allowed = append(allowed, period)
			}
		case display == "":
		case period.end == "":
			return LevelRestricted, ""
		default: // A refusal that ends is another way to write an embargo.
			refusedUntil = laterEmbargoEnd(refusedUntil, period.end)
		}
	}
	if len(allowed) == 0 && refusedUntil != "" {
		allowed = []publicPeriod{{}}
	}
	for i := range allowed {
		allowed[i].start = laterEmbargoEnd(allowed[i].start, refusedUntil)
	}
	return accessDuring(allowed)
}

// link returns what the file element and its administrative sections say of a file.
func (m *metsDocument) link(file metsFile) Link {
	e, sections := file.element, m.named(file.element, "ADMID")
	premis := func(name string) string { return xmlio.Text(cmp.Or(metsElementsIn(sections, name)...)) }
	link := Link{
		URL: file.address, Name: premis("originalName"), MediaType: xmlio.Attr(e, "MIMETYPE"),
		Size: byteCount(cmp.Or(xmlio.Attr(e, "SIZE"), xmlio.Text(cmp.Or(metsElementsIn(sections, "objectCharacteristics")...), "size"))),
		Checksum: cmp.Or(
			newChecksum(xmlio.Attr(e, "CHECKSUMTYPE"), xmlio.Attr(e, "CHECKSUM")),
			newChecksum(premis("messageDigestAlgorithm"), premis("messageDigest")),
		),
	}
	link.Name = link.Name[strings.LastIndexAny(link.Name, `/\`)+1:] // PREMIS may give the path that the file once had.
	for _, field := range each(metsElementsIn(sections, "field"), dimField) {
		switch field.name() {
		case "dc.title":
			link.Name = field.text
		case "dc.description":
			link.Description = field.text
		}
	}
	if m.isFromDSpace() {
		link.Number = sequenceBeside(link.URL, xmlio.Attr(e, "SEQ"))
	}
	// The nearest statement holds: the file's, its page's or its group's.
	for _, holder := range []*etree.Element{e, file.div, e.Parent()} {
		if link.Access == "" && holder != m.work {
			link.Access, link.EmbargoEnd = m.rightsOf(holder)
		}
	}
	return link
}

// rightsOf returns what the general public may do with a file, a group or a div. DSpace
// lists every policy, so where its list is empty only an administrator may read.
func (m *metsDocument) rightsOf(holder *etree.Element) (access, embargoEnd string) {
	sections := m.named(holder, "ADMID")
	access, embargoEnd = metsRights(sections)
	if access == "" && m.isFromDSpace() && len(metsElementsIn(sections, "RightsDeclarationMD")) > 0 {
		return LevelClosed, ""
	}
	return access, embargoEnd
}
