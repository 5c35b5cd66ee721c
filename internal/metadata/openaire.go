package metadata

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func isOpenAIRE(root *etree.Element) bool {
	return root.Tag == "resource" && looseNamespace(root) == "namespace.openaire.eu/schema/oaire"
}

// readOpenAIRE reads version 4 of the guidelines for literature, which takes most of its properties from DataCite.
func readOpenAIRE(resource *etree.Element) (r Reading) {
	d := &r.Description
	for e := range dataCiteProperties(resource) {
		words := Text{Text: plainLine(e), Lang: languageTag(xmlio.Attr(e, "lang"))}
		switch e.Tag {
		case "resourceType":
			d.addResourceType(xmlio.Attr(e, "uri"), words)
		case "version":
			d.Version = cmp.Or(d.Version, versionNamedBy(xmlio.Attr(e, "uri")), versionNamedBy(words.Text))
		case "licenseCondition":
			d.addOpenAIRELicence(xmlio.Attr(e, "uri"), words)
		case "source", "coverage", "relation":
			d.AddIn(words.Lang, Element(e.Tag), words.Text)
		default:
			d.addDataCiteProperty(e)
		}
	}
	d.doubtUnknownAccess(resource)
	d.Host.Title = cmp.Or(plainLine(resource, "citationTitle"), d.Host.Title)
	d.Host.Volume = cmp.Or(plainLine(resource, "citationVolume"), d.Host.Volume)
	d.Host.Issue = cmp.Or(plainLine(resource, "citationIssue"), d.Host.Issue)
	d.Host.Pages = cmp.Or(join("-", plainLine(resource, "citationStartPage"), plainLine(resource, "citationEndPage")), d.Host.Pages)
	for file := range xmlio.Children(resource, "file") {
		r.addOpenAIREFile(file)
	}
	r.finishDataCite(resource)
	return r
}

func (d *Description) addOpenAIRELicence(uri string, words Text) {
	if uri == "" {
		d.addRights(words, true)
	} else {
		d.addTermsOfUse(uri, words)
	}
}

// doubtUnknownAccess marks rights that name no level, because OpenAIRE has that property for access alone.
// A well-known licence in its place says nothing of access.
func (d *Description) doubtUnknownAccess(resource *etree.Element) {
	if d.statesLevel() {
		return
	}
	for e := range dataCiteProperties(resource) {
		uri := xmlio.Attr(e, "rightsURI")
		if stated := cmp.Or(plainLine(e), uri); e.Tag == "rights" && !licenceAddress.MatchString(cmp.Or(uri, stated)) {
			d.Rights = where(d.Rights, func(rights Text) bool { return rights.Text != stated })
			d.addAccessStatement(stated)
		}
	}
}

func (r *Reading) addOpenAIREFile(e *etree.Element) {
	objectType := xmlio.Attr(e, "objectType")
	if mentionsAny(strings.ToLower(objectType), "thumbnail preview licen") {
		return
	}
	access := xmlio.Attr(e, "accessRightsURI")
	file := Link{URL: xmlio.Text(e), MediaType: xmlio.Attr(e, "mimeType"), Access: cmp.Or(levelNamedBy(access), access), Version: versionNamedBy(xmlio.Attr(e, "version"))}
	if objectType == "fulltext" {
		file.Version = cmp.Or(file.Version, r.Description.Version)
	}
	if file.Access == LevelEmbargoed {
		file.EmbargoEnd = laterEmbargoEnd(r.Description.EmbargoEnd, r.Description.availableAfterDeposit())
	}
	r.addFile(file)
}
