package metadata

import (
	"cmp"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// The format of the OpenAIRE guidelines for literature repositories, version 4.
const (
	OpenAIRENamespace = "http://namespace.openaire.eu/schema/oaire/"
	OpenAIRESchema    = "https://www.openaire.eu/schema/repo-lit/4.0/openaire.xsd"
)

const openAIREStart = `<oaire:resource xmlns:oaire="` + OpenAIRENamespace + `" xmlns:datacite="` + dataCiteKernel + `" xmlns:dc="` + xmlio.DC +
	`" xmlns:xsi="` + xmlio.XSI + `" xsi:schemaLocation="` + OpenAIRENamespace + ` ` + OpenAIRESchema + "\">\n"

// AppendOpenAIRE appends the publication as oai_openaire. It has to have a title and a date of issue.
func (p *Publication) AppendOpenAIRE(dst []byte) []byte {
	w, host := properties{appender{buf: append(dst, openAIREStart...)}, p}, p.PublishedIn()
	types, sizes := p.formats()
	w.borrowedFromDataCite(host, sizes)
	w.borrowedFromDublinCore(host, types)
	w.ownToOpenAIRE(host)
	return append(w.buf, "</oaire:resource>"...)
}

func (w *properties) borrowedFromDataCite(host Host, sizes []string) {
	w.prefix = "datacite:"
	w.group("titles", w.titles)
	w.group("creators", w.creators)
	w.group("contributors", w.contributors)
	w.group("dates", w.dates)
	w.openAIREIdentifiers()
	w.relatedIdentifiers(host)
	// With no file and no statement of access, metadata is all that the repository has.
	level := coarLevels[cmp.Or(w.Access.Level, LevelClosed)]
	w.leaf("rights", level[1], "rightsURI", coarAccess+level[0])
	w.group("subjects", w.subjects)
	w.geoLocations()
	w.list("sizes", "size", sizes)
}

// openAIREIdentifiers gives the link that is surest to lead to the work. A URN:NBN resolves only once its national library has harvested it.
func (w *properties) openAIREIdentifiers() {
	main := identifier.Parse(w.Identifier)
	if resolverLink(main) == "" {
		main = w.page()
	}
	kind := map[identifier.Scheme]string{identifier.DOI: "DOI", identifier.Handle: "HANDLE"}[main.Scheme]
	switch {
	case kind != "":
		w.leaf("identifier", resolverLink(main), "identifierType", kind)
	case identifier.IsWebAddress(w.StartPage):
		w.leaf("identifier", w.StartPage, "identifierType", "URL")
	default:
		w.leaf("identifier", w.OwnPage, "identifierType", "URL")
	}
	w.alternateIdentifiers(w.ownIdentifiers(), main)
}

func (w *properties) borrowedFromDublinCore(host Host, mediaTypes []string) {
	w.prefix = "dc:"
	for _, language := range w.Languages {
		w.leaf("language", cmp.Or(languageTag(language.Text), language.Text))
	}
	for _, publisher := range w.Publishers {
		w.leaf("publisher", publisher.Name)
	}
	for _, abstract := range w.Abstracts {
		w.leaf("description", abstract.Text, "xml:lang", languageTag(abstract.Lang))
	}
	for _, text := range mediaTypes {
		w.leaf("format", text)
	}
	for _, source := range w.Sources {
		if source.Text != host.Citation() {
			w.leaf("source", source.Text)
		}
	}
	for _, coverage := range w.Coverage {
		if coverage.Kind != "geographic" {
			w.leaf("coverage", coverage.Text)
		}
	}
}

// coarVersions has COAR's code and NISO's label for each version.
var coarVersions = map[string][2]string{
	"draft": {"c_b1a7d7d4d402bcce", "AO"}, "submittedVersion": {"c_71e4c1898caa6e32", "SMUR"}, "acceptedVersion": {"c_ab4af688f83e57aa", "AM"},
	"publishedVersion": {"c_970fb48d4fbd8a85", "VoR"}, "updatedVersion": {"c_e19f295774971610", "CVoR"},
}

func (w *properties) ownToOpenAIRE(host Host) {
	w.prefix = "oaire:"
	code := w.coarCode()
	w.leaf("resourceType", coarTypes[code].label, "resourceTypeGeneral", openAIREGeneralType(code), "uri", "http://purl.org/coar/resource_type/"+code)
	version := coarVersions[cmp.Or(w.Main.Version, w.Version)]
	w.leaf("version", version[1], "uri", "http://purl.org/coar/version/"+version[0])
	licence := w.licence()
	w.leaf("licenseCondition", licence.Text, "uri", licence.URI)
	w.fundingReferences("fundingStream")
	first, last := host.PageRange()
	w.leaf("citationTitle", host.Title)
	w.leaf("citationVolume", host.Volume)
	w.leaf("citationIssue", host.Issue)
	w.leaf("citationStartPage", first)
	w.leaf("citationEndPage", last)
	for _, f := range w.Files {
		objectType := "" // Only a file that is a version of the work is known to be its full text.
		if f.Version != "" {
			objectType = "fulltext"
		}
		w.leaf("file", f.URL, "mimeType", f.MediaType, "accessRightsURI", coarAccess+coarLevels[f.Level][0], "objectType", objectType)
	}
}

func openAIREGeneralType(code string) string {
	switch general := nonTextTypes[code]; {
	case general == "Dataset":
		return "dataset"
	case general == "Software":
		return "software"
	case general != "" || code == coarOther:
		return "other research product"
	}
	return "literature"
}
