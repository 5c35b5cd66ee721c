package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isRIOXX goes by the name, which nothing else has, because the examples of version 3 give the root no namespace.
func isRIOXX(root *etree.Element) bool {
	namespace := looseNamespace(root)
	return root.Tag == "rioxx" && (namespace == "" || strings.Contains(namespace, "rioxx.net/"))
}

// readRIOXX reads versions 2 and 3 of the profile for research outputs in the United Kingdom.
func readRIOXX(root *etree.Element) (r Reading) {
	d := &r.Description
	d.Version = versionNamedBy(xmlio.Text(root, "version"))
	for e := range xmlio.Children(root, "") {
		switch e.Tag {
		case "identifier":
			r.addRIOXXIdentifier(xmlio.Text(e), root)
		case "relation":
			r.addRIOXXRelation(e)
		default:
			d.addRIOXXProperty(e)
		}
	}
	d.addRIOXXAccess(root)
	d.moveHostNumbers()
	r.offerIdentifiersAsStartPage()
	return r
}

func (d *Description) addRIOXXProperty(e *etree.Element) {
	text, lang := plainLine(e), xmlio.Attr(e, "lang")
	switch e.Tag {
	case "title", "subject", "coverage", "language", "format", "rights":
		d.AddIn(lang, Element(e.Tag), text)
	case "description":
		d.AddIn(lang, DCDescription, plainText(e))
	case "author", "creator", "contributor", "publisher":
		d.addRIOXXAgent(e)
	case "publication_date":
		d.addDate(kindIssued, text)
	case "dateAccepted", "date_accepted":
		d.addDate("accepted", text)
	case "type":
		d.addResourceType(xmlio.Attr(e, "uri"), Text{Text: text, Lang: lang})
	case "source":
		d.addRIOXXSource(text)
	case "project", "grant":
		grant := Grant{Funder: xmlio.Attr(e, "funder_name"), FunderID: xmlio.Attr(e, "funder_id"), Number: text}
		if e.Tag == "grant" || grant.Funder+grant.FunderID != "" {
			d.addFunding(grant)
		} else { // Version 3 names a project apart from its funding.
			d.addRelated("", text)
		}
	case "version_of_record":
		if d.Version == "publishedVersion" { // Only then is the publisher's DOI that of this very text.
			d.addStatedIdentifier("doi", text)
		} else {
			d.addRelated("isversionof", spellIdentifier("doi", text))
		}
	case "ext_relation":
		d.addRelated("", text)
	}
}

// addRIOXXAgent reads a name, which version 2 gives as text and version 3 in child elements.
func (d *Description) addRIOXXAgent(e *etree.Element) {
	agent := Agent{Name: plainLine(cmp.Or(xmlio.Child(e, "name"), e))}
	if e.Tag != "publisher" {
		agent = newAgent(Text{Text: agent.Name})
	}
	agent.addIdentifier("", cmp.Or(xmlio.Attr(e, "id"), xmlio.Attr(e, "uri")))
	for id := range xmlio.Children(e, "id") {
		agent.addIdentifier("", xmlio.Text(id))
	}
	switch {
	case agent.Name == "":
	case e.Tag == "publisher":
		addNew(&d.Publishers, agent)
	case e.Tag == "contributor":
		d.Contributors = append(d.Contributors, agent)
	case xmlio.Attr(e, "first-named-author") == "true" && e == firstNamedAuthor(e.Parent()):
		d.Creators = slices.Insert(d.Creators, 0, agent)
	default:
		d.Creators = append(d.Creators, agent)
	}
}

// firstNamedAuthor returns the first author with that mark, which some sources give to all.
func firstNamedAuthor(root *etree.Element) *etree.Element {
	for e := range xmlio.Children(root, "") {
		if xmlio.Attr(e, "first-named-author") == "true" {
			return e
		}
	}
	return nil
}

// addRIOXXSource takes the journal or book, which is given by its number or by its title.
func (d *Description) addRIOXXSource(text string) {
	switch scheme := identifier.Parse(text).Scheme; {
	case scheme == identifier.ISSN || scheme == identifier.ISBN || isURI(text):
		d.Host.addIdentifier(text)
	case d.Host.Title == "":
		d.Host.Title = text
	default:
		d.Add(DCSource, text)
	}
}

// addRIOXXIdentifier reads dc:identifier. In version 3 that is the start page. In version 2 it
// should be the file, but a repository that has no file gives its page there.
func (r *Reading) addRIOXXIdentifier(address string, root *etree.Element) {
	file := Link{URL: address, MediaType: mediatype.Stated(xmlio.Text(root, "format")), Version: r.Description.Version}
	mayBePage := !strings.Contains(looseNamespace(root), "/v2") || strings.HasSuffix(address, "/") || strings.Contains(address, "/handle/")
	if identifier.IsWebAddress(address) && !isPersistentAddress(address) && (LooksLikeFile(address) || !mayBePage && leadsToFile(file)) {
		r.addFile(file)
	} else {
		r.Description.Add(DCIdentifier, address)
	}
}

// addRIOXXRelation reads dc:relation, which in version 3 also gives the files and the work's own persistent identifiers.
func (r *Reading) addRIOXXRelation(e *etree.Element) {
	switch address := xmlio.Text(e); xmlio.Attr(e, "rel") {
	case "cite-as":
		r.Description.Add(DCIdentifier, address)
	case "item":
		access := xmlio.Attr(e, "access_rights")
		file := Link{
			URL: address, MediaType: xmlio.Attr(e, "type"), Version: versionNamedBy(xmlio.Attr(e, "coar_version")),
			Licence: xmlio.Attr(e, "license_ref"), Access: cmp.Or(levelNamedBy(access), access),
		}
		if file.Access != LevelRestricted && file.Access != LevelClosed {
			file.EmbargoEnd = xmlio.Attr(e, "resource_exposed_date")
		}
		r.addFile(file)
	default:
		r.Description.addRelated("", address)
	}
}

// addRIOXXAccess reads the NISO indicators. Without free_to_read, an embargo lasts until the last licence starts.
func (d *Description) addRIOXXAccess(root *etree.Element) {
	var licence, start, embargoStart string
	isEmbargoed := false
	for e := range xmlio.Children(root, "license_ref") {
		switch from := xmlio.Attr(e, "start_date"); {
		case strings.Contains(xmlio.Text(e), "under-embargo"):
			isEmbargoed, embargoStart = true, laterEmbargoEnd(embargoStart, from)
		case licence == "" || laterEmbargoEnd(start, from) != start:
			licence, start = xmlio.Text(e), from
		}
	}
	d.addRights(Text{Text: licence}, true)
	var periods []publicPeriod
	for e := range xmlio.Children(root, "free_to_read") {
		periods = append(periods, publicPeriod{xmlio.Attr(e, "start_date"), xmlio.Attr(e, "end_date")})
	}
	access := ""
	// Some sources write a bare free_to_read into every record, so that does not lift an embargo.
	if len(periods) > 0 && (!isEmbargoed || periods[0] != publicPeriod{}) {
		access, start = accessDuring(periods)
	} else if isEmbargoed {
		access = LevelEmbargoed
		if laterEmbargoEnd(embargoStart, start) == embargoStart { // No licence follows the embargo.
			start = ""
		}
	}
	d.addAccessStatement(access)
	d.EmbargoEnd = start
}
