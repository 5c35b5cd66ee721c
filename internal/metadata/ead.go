package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isEAD matches a finding aid in EAD 2002, with or without its namespace, or in EAD3.
func isEAD(root *etree.Element) bool {
	return root.Tag == "ead" && xmlio.Child(root, "archdesc", "did") != nil
}

// trimEAD removes what an archive has marked as only for its staff.
func trimEAD(root *etree.Element) {
	removeChildren(root, "archdesc", isUnpublished)
	removeEvery(root, isInternal)
}

// isUnpublished reports whether the whole description is only for staff. It inherits that from the finding aid.
func isUnpublished(archdesc *etree.Element) bool {
	return isInternal(archdesc) || xmlio.Attr(archdesc, "audience") == "" && isInternal(archdesc.Parent())
}

// readEAD reads the description of the whole. The components in <dsc> have titles, dates and files of their own, and are left out.
func readEAD(root *etree.Element) (r Reading) {
	d, whole := &r.Description, xmlio.Child(root, "archdesc")
	r.offerStartPage(xmlio.Attr(xmlio.Child(root, "eadheader", "eadid"), "url"))
	r.offerStartPage(xmlio.Attr(xmlio.Child(root, "control", "recordid"), "instanceurl"))
	if !isUnpublished(whole) {
		r.addEADElements(whole)
	}
	if isUnpublished(whole) || slices.ContainsFunc(slices.Collect(xmlio.Children(whole, "accessrestrict")), isInternal) {
		d.addAccessStatement("The terms of access are known to the archive's staff") // They are not shown, but still hold.
	}
	if len(d.Titles) == 0 {
		header := cmp.Or(xmlio.Child(root, "eadheader"), xmlio.Child(root, "control"))
		d.Add(DCTitle, plainLine(header, "filedesc", "titlestmt", "titleproper"))
	}
	d.Add(DCType, xmlio.Attr(whole, "level"))
	return r
}

func (r *Reading) addEADElements(parent *etree.Element) {
	d := &r.Description
	for _, e := range where(parent.ChildElements(), func(e *etree.Element) bool { return !isInternal(e) }) {
		switch e.Tag {
		case "did", "descgrp", "daogrp", "daoset":
			r.addEADElements(e)
		case "unittitle":
			d.AddIn(xmlio.Attr(e, "lang"), DCTitle, strings.TrimRight(plainLine(e), " ,"))
			for date := range xmlio.Children(e, "unitdate") {
				d.addEADDate(date)
			}
		case "unitdate", "unitdatestructured":
			d.addEADDate(e)
		case "unitid":
			d.Add(DCIdentifier, plainLine(e))
		case "origination":
			d.addEADOrigination(e)
		case "repository":
			name := cmp.Or(plainLine(e, "corpname"), xmlio.OneLine(plainTextWithout(e, func(child *etree.Element) bool { return child.Tag == "address" })))
			d.addInRole(newOrganisation(name), "pbl")
		case "abstract", "scopecontent":
			d.AddIn(xmlio.Attr(e, "lang"), DCDescription, eadNote(e))
		case "physdesc":
			d.Add(DCFormat, eadExtent(e))
		case "physdescstructured":
			d.Add(DCFormat, join(" ", plainLine(e, "quantity"), plainLine(e, "unittype")))
		case "langmaterial":
			for language := range xmlio.Walk(e) {
				if language.Tag == "language" {
					d.Add(DCLanguage, cmp.Or(xmlio.Attr(language, "langcode"), plainLine(language)))
				}
			}
		case "controlaccess":
			d.addEADTerms(e)
		case "accessrestrict":
			d.addAccessStatement(eadNote(e))
		case "userestrict":
			d.Add(DCRights, eadNote(e))
		case "dao", "daoloc":
			r.addEADObject(e)
		}
	}
}

func eadNote(e *etree.Element) string {
	return plainTextWithout(e, func(child *etree.Element) bool { return child.Tag == "head" })
}

func eadExtent(physdesc *etree.Element) string {
	if holdsText(physdesc) || xmlio.Child(physdesc, "") == nil {
		return plainLine(physdesc)
	}
	return join(", ", each(physdesc.ChildElements(), func(e *etree.Element) string { return plainLine(e) })...)
}

// addEADDate keeps the archivist's words, and takes their value from the standard form where there is one.
func (d *Description) addEADDate(e *etree.Element) {
	text, standard := plainLine(e), xmlio.Attr(e, "normal")
	if e.Tag == "unitdatestructured" {
		set := cmp.Or(xmlio.Child(e, "dateset"), e)
		first, last := cmp.Or(xmlio.Child(set, "datesingle"), xmlio.Child(set, "daterange", "fromdate")), xmlio.Child(set, "daterange", "todate")
		standard = xmlio.Attr(first, "standarddate")
		text = join("-", cmp.Or(plainLine(first), standard), cmp.Or(plainLine(last), xmlio.Attr(last, "standarddate")))
	}
	kind := "created"
	if cmp.Or(xmlio.Attr(e, "type"), xmlio.Attr(e, "unitdatetype")) == "bulk" {
		kind = "bulk"
	}
	if date := newDate(kind, cmp.Or(text, standard)); date.Text != "" {
		date.Value = cmp.Or(newDate(kind, standard).Value, date.Value)
		addNew(&d.Dates, date)
	}
}

var eadNames = setOfWords("persname corpname famname name")

func (d *Description) addEADOrigination(origination *etree.Element) {
	names := where(origination.ChildElements(), func(e *etree.Element) bool { return eadNames[e.Tag] })
	if len(names) == 0 {
		names = append(names, origination)
	}
	for _, name := range where(names, func(e *etree.Element) bool { return !isInternal(e) }) {
		agent := newAgent(Text{Text: eadTerm(name, ", ")})
		if name.Tag == "corpname" {
			agent = newOrganisation(eadTerm(name, ". "))
		}
		agent.addIdentifier(xmlio.Attr(name, "source"), cmp.Or(xmlio.Attr(name, "identifier"), xmlio.Attr(name, "authfilenumber")))
		role := cmp.Or(relatorCode(cmp.Or(xmlio.Attr(name, "relator"), xmlio.Attr(name, "role"))), "cre")
		if strings.EqualFold(xmlio.Attr(origination, "label"), "source") { // The archive got the materials from them.
			role = "dnr"
		}
		d.addInRole(agent, role)
	}
}

// eadTerm joins the parts that EAD3 divides a name or subject into.
func eadTerm(e *etree.Element, separator string) string {
	var parts []string
	for part := range xmlio.Children(e, "part") {
		parts = append(parts, strings.TrimRight(plainLine(part), ","))
	}
	return cmp.Or(join(separator, parts...), plainLine(e))
}

func (d *Description) addEADTerms(group *etree.Element) {
	for e := range xmlio.Children(group, "") {
		switch {
		case isInternal(e):
		case e.Tag == "controlaccess":
			d.addEADTerms(e)
		case e.Tag == "geogname":
			d.AddValue(Value{Element: DCCoverage, Qualifier: "spatial", Text: eadTerm(e, " -- ")})
		case e.Tag == "genreform":
			d.Add(DCType, eadTerm(e, " -- "))
		case eadNames[e.Tag]:
			d.Add(DCSubject, eadTerm(e, ", "))
		case e.Tag == "subject" || e.Tag == "occupation" || e.Tag == "function":
			d.AddValue(Value{Element: DCSubject, Qualifier: xmlio.Attr(e, "source"), Text: eadTerm(e, " -- ")})
		}
	}
}

func (r *Reading) addEADObject(dao *etree.Element) {
	role := cmp.Or(xmlio.Attr(dao, "role"), xmlio.Attr(dao, "linkrole"))
	link := Link{
		URL:         xmlio.Attr(dao, "href"),
		Description: cmp.Or(xmlio.Attr(dao, "title"), xmlio.Attr(dao, "linktitle"), plainLine(dao, "daodesc"), plainLine(dao, "descriptivenote")),
		MediaType:   mediatype.Stated(role),
	}
	if !isAccessory(link.URL, role, xmlio.Attr(dao, "label"), xmlio.Attr(dao, "localtype"), link.Description) {
		r.addFileOrPage(link)
	}
}
