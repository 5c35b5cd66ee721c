package metadata

import (
	"cmp"
	"net/url"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

const (
	oreVocabularies = "http://www.openarchives.org/ore/"
	oreAggregates   = oreVocabularies + "terms/aggregates"
	dspaceModel     = "http://www.dspace.org/objectModel/"
)

// isORE matches a resource map in Atom, and no other Atom entry.
func isORE(root *etree.Element) bool {
	if root.Tag != "entry" {
		return false
	}
	for e := range xmlio.Children(root, "") {
		if e.Tag == "triples" || strings.HasPrefix(cmp.Or(xmlio.Attr(e, "rel"), xmlio.Attr(e, "scheme")), oreVocabularies) {
			namespace := looseNamespace(root)
			return namespace == "www.w3.org/2005/atom" || namespace == ""
		}
	}
	return false
}

// readORE reads an OAI-ORE resource map. The entry's id, dates and rights are those of the map and not of the work.
func readORE(entry *etree.Element) (r Reading) {
	d, isDSpace := &r.Description, false
	for e := range xmlio.Children(entry, "") {
		lang, scheme := xmlio.Attr(e, "lang"), xmlio.Attr(e, "scheme")
		switch {
		case e.Tag == "title":
			d.AddIn(lang, DCTitle, plainLine(e))
		case e.Tag == "summary":
			d.AddIn(lang, DCDescription, plainText(e))
		case e.Tag == "author" || e.Tag == "contributor":
			d.addInRole(atomPerson(e), relatorCode(e.Tag))
		case e.Tag == "category" && scheme == dspaceModel:
			isDSpace = true
		case e.Tag == "category" && !strings.HasPrefix(scheme, oreVocabularies):
			d.AddIn(lang, DCSubject, cmp.Or(xmlio.Attr(e, "label"), xmlio.Attr(e, "term")))
		case e.Tag == "link":
			r.addORELink(e)
		}
	}
	r.addOREFiles(entry, isDSpace)
	return r
}

func atomPerson(e *etree.Element) Agent {
	person := newAgent(Text{Text: plainLine(e, "name")})
	person.addIdentifier("", xmlio.Text(e, "uri"))
	return person
}

func (r *Reading) addORELink(link *etree.Element) {
	switch address := xmlio.Attr(link, "href"); xmlio.Attr(link, "rel") {
	case "", "alternate":
		r.offerStartPage(address)
		r.Description.Add(DCIdentifier, address)
	case "related":
		r.Description.addRelated("", address)
	}
}

func (r *Reading) addOREFiles(entry *etree.Element, isDSpace bool) {
	described := map[string]*etree.Element{}
	for resource := range xmlio.Children(xmlio.Child(entry, "triples"), "Description") {
		described[unescapedAddress(xmlio.Attr(resource, "about"))] = resource
	}
	for link := range xmlio.Children(entry, "link") {
		file := Link{URL: xmlio.Attr(link, "href"), MediaType: xmlio.Attr(link, "type")}
		if xmlio.Attr(link, "rel") != oreAggregates || file.URL == r.StartPage {
			continue
		}
		resource := described[unescapedAddress(file.URL)]
		bundle, kind := xmlio.Text(resource, "description"), lastSegment(xmlio.Attr(xmlio.Child(resource, "type"), "resource"))
		switch {
		case isDSpace || kind == "dspacebitstream":
			// Atom's length is only a hint, but DSpace gives it to the byte.
			file.Name, file.Size = xmlio.Attr(link, "title"), byteCount(xmlio.Attr(link, "length"))
			if isContentBundle(bundle) && (bundle != "" || !isAccessory("/"+url.PathEscape(file.Name))) {
				r.addFile(file)
			}
		case kind == "humanstartpage":
			r.offerStartPage(file.URL)
		case kind != "descriptivemetadata" && (bundle != strings.ToUpper(bundle) || !isByProduct(bundle)):
			file.Description = xmlio.Attr(link, "title")
			r.addFile(file)
		}
	}
}

// unescapedAddress lets two spellings of one address compare equal.
func unescapedAddress(address string) string {
	if plain, err := url.PathUnescape(address); err == nil {
		return plain
	}
	return address
}

func trimORE(entry *etree.Element) {
	removeEvery(entry, func(e *etree.Element) bool { return e.Tag == "email" })
}
