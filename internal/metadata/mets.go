package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

func isMETS(root *etree.Element) bool {
	if root.Tag != "mets" {
		return false
	}
	namespace := looseNamespace(root)
	return namespace == "www.loc.gov/mets" || namespace == "" && cmp.Or(xmlio.Child(root, "dmdSec"), xmlio.Child(root, "structMap")) != nil
}

// METS holds records of any format. It reaches them through these variables,
// because Go does not let the table of formats refer to itself while it is being built.
var (
	formatOfWrapped func(*etree.Element) *Format
	readWrapped     func(*etree.Element) Reading
)

func init() { formatOfWrapped, readWrapped = FormatOf, ReadRecord }

// metsDocument is a METS document, with the part of its structure that is the work.
type metsDocument struct {
	root    *etree.Element
	byID    map[string]*etree.Element
	work    *etree.Element   // the work's div; nil without a structMap
	parents []*etree.Element // the divs of what the work is part of, outermost first
}

func newMETSDocument(root *etree.Element) *metsDocument {
	m := &metsDocument{root: root, byID: map[string]*etree.Element{}}
	for e := range xmlio.Walk(root) {
		if id := xmlio.Attr(e, "ID"); id != "" && e.Space == root.Space && m.byID[id] == nil {
			m.byID[id] = e
		}
	}
	return m
}

func readMETS(root *etree.Element) Reading {
	m := newMETSDocument(root)
	sections := m.findWork()
	r := readMETSSections(sections)
	d := &r.Description
	m.addHost(d, sections)
	m.addIdentifiers(d)
	m.addAdministrative(&r)
	m.addFiles(&r)
	d.moveHostNumbers()
	for _, id := range d.Identifiers {
		if m.isFromDSpace() && id.Scheme != identifier.DOI || id.Scheme.NamesOneWork() {
			r.offerStartPage(id.Value)
		}
	}
	if address := xmlio.Attr(root, "OBJID"); strings.Contains(address, "/id/eprint/") {
		r.offerStartPage(address)
	}
	return r
}

func (m *metsDocument) isFromDSpace() bool {
	return strings.Contains(xmlio.Attr(m.root, "PROFILE")+xmlio.Attr(m.root, "TYPE"), "DSpace") || strings.Contains(xmlio.Attr(m.root, "PROFILE"), "dspace.org")
}

// named returns the elements that an attribute such as DMDID refers to.
func (m *metsDocument) named(e *etree.Element, attribute string) []*etree.Element {
	found := each(strings.Fields(xmlio.Attr(e, attribute)), func(id string) *etree.Element { return m.byID[id] })
	return where(found, func(e *etree.Element) bool { return e != nil })
}

// unnamed returns the candidates that nothing refers to by the attribute. They can only be about the whole document.
func (m *metsDocument) unnamed(attribute string, candidates []*etree.Element) []*etree.Element {
	taken := map[*etree.Element]bool{}
	for e := range xmlio.Walk(m.root) {
		for _, section := range m.named(e, attribute) {
			taken[section] = true
		}
	}
	return where(candidates, func(e *etree.Element) bool { return !taken[e] && !taken[e.Parent()] })
}

// structMap returns the first map of a type, or failing that the first of all.
func (m *metsDocument) structMap(kind string) *etree.Element {
	for e := range xmlio.Children(m.root, "structMap") {
		if strings.EqualFold(xmlio.Attr(e, "TYPE"), kind) {
			return e
		}
	}
	return xmlio.Child(m.root, "structMap")
}

// findWork sets the work's div and its parents, and returns the work's descriptive sections.
// A div with an mptr stands for another document, such as the newspaper that an issue belongs to.
func (m *metsDocument) findWork() []*etree.Element {
	divs := elementsNamed(m.structMap("LOGICAL"), "div")
	isHere := func(div *etree.Element) bool { return xmlio.Child(div, "mptr") == nil }
	m.work = cmp.Or(cmp.Or(where(divs, isHere)...), cmp.Or(divs...))
	sections := m.named(m.work, "DMDID")
	if len(sections) == 0 {
		described := where(elementsNamed(m.work, "div"), func(div *etree.Element) bool { return isHere(div) && len(m.named(div, "DMDID")) > 0 })
		sections = m.unnamed("DMDID", slices.Collect(xmlio.Children(m.root, "dmdSec")))
		// Divs such as a month and a day only lead to the work. Several described divs are its chapters.
		if len(described) == 1 && (len(sections) == 0 || m.work.Parent().Tag == "div") {
			m.work, sections = described[0], m.named(described[0], "DMDID")
		} else if len(described) > 1 && len(sections) == 0 && xmlio.Attr(m.work, "LABEL")+xmlio.Attr(m.root, "LABEL") == "" {
			sections = m.named(described[0], "DMDID")
		}
	}
	for div := m.work; div != nil && div.Parent().Tag == "div"; div = div.Parent() {
		if !isHere(div.Parent()) {
			m.parents = append(m.parents, div.Parent())
		}
	}
	slices.Reverse(m.parents)
	return sections
}

// wrappedRecord returns the record in a section, or the xmlData itself where elements lie in it without a root.
func wrappedRecord(section *etree.Element) *etree.Element {
	data := xmlio.Child(section, "mdWrap", "xmlData")
	first := xmlio.Child(data, "")
	if first != nil && strings.HasSuffix(strings.ToLower(first.Tag), "collection") {
		first = xmlio.Child(first, "")
	}
	if first != nil && formatOfWrapped(first) != nil {
		return first
	}
	return data
}

func readMETSSection(section *etree.Element) Reading {
	record := wrappedRecord(section)
	switch {
	case record == nil:
		return Reading{}
	case record.Tag == "mods" || xmlio.Child(record, "titleInfo") != nil:
		r := readMODS(record)
		r.Description.addDSpaceMODS(record)
		return r
	}
	return readWrapped(record)
}

// readMETSSections reads the best of several descriptions of one thing: DSpace's own, from which it makes
// the others, or else the first with a title. What any of them says of access holds.
func readMETSSections(sections []*etree.Element) (best Reading) {
	readings := each(sections, readMETSSection)
	for i, r := range readings {
		if i == 0 || len(r.Description.Titles) > 0 && (len(best.Description.Titles) == 0 || isDIM(wrappedRecord(sections[i]))) {
			best = r
		}
	}
	for _, r := range readings {
		for _, rights := range r.Description.Rights {
			if rights.Text != best.Description.Licence.Text && !slices.Contains(Texts(best.Description.Rights), rights.Text) {
				addNew(&best.Description.Rights, rights)
			}
		}
		best.Description.EmbargoEnd = laterEmbargoEnd(best.Description.EmbargoEnd, r.Description.EmbargoEnd)
	}
	return best
}

// addDSpaceMODS takes what DSpace writes into MODS in ways of its own.
func (d *Description) addDSpaceMODS(mods *etree.Element) {
	for e := range xmlio.Children(mods, "") {
		switch kind := xmlio.Attr(e, "type"); {
		case e.Tag == "identifier" && kind == "citation":
			d.Identifiers = where(d.Identifiers, func(id Identifier) bool { return id.Value != modsIdentifier(e) })
			d.Add(DCSource, plainLine(e))
		case e.Tag != "relatedItem" || xmlio.Child(e, "") != nil:
		case kind == "host":
			d.Host.Title = cmp.Or(d.Host.Title, plainLine(e))
		default:
			d.addRelated(kind, plainLine(e))
		}
	}
}

// addHost makes the outermost parent the host, and gives a title to a volume or an issue that has only a number.
func (m *metsDocument) addHost(d *Description, sections []*etree.Element) {
	for _, div := range m.parents {
		parent := readMETSSections(m.named(div, "DMDID")).Description
		d.Host.Title = cmp.Or(d.Host.Title, parent.Title(), xmlio.Attr(div, "LABEL"))
		for _, id := range parent.Identifiers {
			d.Host.addIdentifier(id.Value)
		}
		// Some sources repeat a parent's identifier in each of its parts.
		d.Identifiers = where(d.Identifiers, func(id Identifier) bool { return !slices.Contains(parent.Identifiers, id) })
	}
	if len(d.Titles) > 0 {
		return
	}
	title := cmp.Or(xmlio.Attr(m.work, "LABEL"), xmlio.Attr(m.root, "LABEL"))
	if title == "" && len(m.parents) > 0 {
		number := plainLine(wrappedRecord(cmp.Or(sections...)), "part", "detail", "number")
		title = join(", ", d.Host.Title, cmp.Or(number, xmlio.Attr(m.work, "ORDERLABEL")))
	}
	if !m.isFromDSpace() {
		d.Add(DCTitle, title)
	}
}

// addIdentifiers takes the persistent identifiers that METS itself gives the work.
func (m *metsDocument) addIdentifiers(d *Description) {
	stated := strings.Fields(xmlio.Attr(m.work, "CONTENTIDS"))
	for _, text := range append(stated, xmlio.Attr(m.root, "OBJID")) {
		id := identifier.Parse(text)
		isOfHost := slices.ContainsFunc(d.Host.Identifiers, func(other string) bool { return identifier.Key(other) == id.Key() })
		switch {
		case isOfHost || slices.ContainsFunc(d.Identifiers, func(own Identifier) bool { return own.Scheme == id.Scheme }):
		case id.Scheme == identifier.Handle:
			d.addRegisteredHandle(id.Value)
		case id.Scheme == identifier.NBN || id.Scheme == identifier.DOI || id.Scheme == identifier.ARK:
			d.Add(DCIdentifier, text)
		}
	}
}
