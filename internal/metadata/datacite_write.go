package metadata

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// The format oai_datacite 1.1, which wraps a record of DataCite's kernel 4.
const (
	DataCiteNamespace = "http://schema.datacite.org/oai/oai-1.1/"
	DataCiteSchema    = DataCiteNamespace + "oai.xsd"

	dataCiteKernel = "http://datacite.org/schema/kernel-4"
)

const (
	dataCiteStart = `<oai_datacite xmlns="` + DataCiteNamespace + `" xmlns:xsi="` + xmlio.XSI + `" xsi:schemaLocation="` + DataCiteNamespace + ` ` + DataCiteSchema +
		"\">\n<schemaVersion>4</schemaVersion>\n"
	dataCitePayload = "\n<payload>" + `<resource xmlns="` + dataCiteKernel + `" xsi:schemaLocation="` + dataCiteKernel +
		" https://schema.datacite.org/meta/kernel-4/metadata.xsd\">\n"

	// unavailable is DataCite's value for a mandatory field that is not known.
	unavailable = "(:unav)"
)

// AppendDataCite appends the publication as oai_datacite of the named repository. It has to have a date of issue.
func (p *Publication) AppendDataCite(dst []byte, repository string) []byte {
	dst = xmlio.AppendElement(append(dst, dataCiteStart...), "datacentreSymbol", repository)
	w, host := properties{appender{buf: append(dst, dataCitePayload...)}, p}, p.PublishedIn()
	ids := p.ownIdentifiers()
	main := p.mainDataCiteIdentifier(ids)
	w.mandatoryInDataCite(main)
	w.group("subjects", w.subjects)
	w.group("contributors", w.contributors)
	w.group("dates", w.dates)
	codes := where(Texts(p.Languages), languageCode.MatchString)
	w.leaf("language", languageTag(cmp.Or(codes...)))
	w.alternateIdentifiers(ids, main)
	w.relatedIdentifiers(host)
	types, sizes := p.formats()
	w.list("sizes", "size", sizes)
	w.list("formats", "format", types)
	w.leaf("version", cmp.Or(p.Main.Version, p.Version))
	w.group("rightsList", w.rights)
	w.group("descriptions", w.descriptions)
	w.geoLocations()
	w.fundingReferences("")
	w.group("relatedItems", func() { w.hostItem(host) })
	return append(w.buf, "</resource></payload></oai_datacite>"...)
}

// mainDataCiteIdentifier prefers a DOI, which is what the kernel is made for.
func (p *Publication) mainDataCiteIdentifier(ids []identifier.ID) identifier.ID {
	for _, scheme := range []identifier.Scheme{identifier.DOI, identifier.Handle, identifier.ARK, identifier.NBN} {
		if i := slices.IndexFunc(ids, func(id identifier.ID) bool { return id.Scheme == scheme }); i >= 0 {
			return ids[i]
		}
	}
	return p.page()
}

func (w *properties) mandatoryInDataCite(id identifier.ID) {
	orUnavailable := func(content, standIn func()) func() {
		return func() {
			before := len(w.buf)
			if content(); len(w.buf) == before {
				standIn()
			}
		}
	}
	kind, text := dataCiteIdentifier(id)
	w.leaf("identifier", text, "identifierType", cmp.Or(kind, "URL"))
	w.group("creators", orUnavailable(w.creators, func() { w.list("creator", "creatorName", []string{unavailable}) }))
	w.group("titles", orUnavailable(w.titles, func() { w.leaf("title", unavailable) }))
	w.leaf("publisher", cmp.Or(cmp.Or(where(Names(w.Publishers), IsLegible)...), unavailable))
	year, _, _ := strings.Cut(w.Issued(), "-")
	w.leaf("publicationYear", year)
	code := w.coarCode()
	words := coarTypes[code].label
	if code == coarOther && w.Type == "" {
		words = cmp.Or(cmp.Or(where(Texts(w.Genres), IsLegible)...), unavailable)
	}
	w.leaf("resourceType", words, "resourceTypeGeneral", dataCiteGeneralType(code))
}

var dataCiteTextTypes = map[string]string{
	"article": "JournalArticle", "bachelorThesis": "Dissertation", "masterThesis": "Dissertation", "doctoralThesis": "Dissertation", "c_46ec": "Dissertation",
	"book": "Book", "bookPart": "BookChapter", "c_5794": "ConferencePaper", "c_18cp": "ConferencePaper", "c_f744": "ConferenceProceeding",
	"preprint": "Preprint", "report": "Report", "other": "Other",
}

func dataCiteGeneralType(code string) string {
	return cmp.Or(nonTextTypes[code], dataCiteTextTypes[code], dataCiteTextTypes[coarTypes[code].term], "Text")
}

func (w *properties) rights() {
	w.leaf("rights", coarLevels[w.Access.Level][1], "rightsURI", Semantics+w.Access.Term())
	licence := w.licence()
	w.leaf("rights", licence.Text, "rightsURI", licence.URI)
	for _, rights := range w.Rights {
		// What the source said of access may be out of date, or overruled.
		isOfAccess := rights.Kind == KindAccess || levelNamedBy(rights.Text) != "" || IsEmbargoTerm(rights.Text)
		if !isOfAccess || w.Access.Level == "" {
			w.leaf("rights", rights.Text, "xml:lang", languageTag(rights.Lang))
		}
	}
}

var dataCiteDescriptionTypes = map[string]string{"": "Abstract", "methods": "Methods", "tableofcontents": "TableOfContents", "technicalinfo": "TechnicalInfo"}

func (w *properties) descriptions() {
	for _, abstract := range w.Abstracts {
		w.leaf("description", abstract.Text, "descriptionType", cmp.Or(dataCiteDescriptionTypes[abstract.Kind], "Other"), "xml:lang", languageTag(abstract.Lang))
	}
}

// hostItem calls the host a text if neither its number nor the work's type shows what it is.
func (w *properties) hostItem(host Host) {
	if !IsLegible(host.Title) {
		return
	}
	kind := "Text"
	switch term := strings.TrimPrefix(w.Type, Semantics); {
	case term == "bookPart":
		kind = "Book"
	case term == "conferenceObject":
		kind = "ConferenceProceeding"
	case typesWithinAHost[term]:
		kind = "Journal"
	}
	first, last := host.PageRange()
	w.group("relatedItem", func() {
		if host.ISSN != "" {
			w.leaf("relatedItemIdentifier", host.ISSN, "relatedItemIdentifierType", "ISSN")
		} else {
			w.leaf("relatedItemIdentifier", host.ISBN, "relatedItemIdentifierType", "ISBN")
		}
		w.list("titles", "title", []string{host.Title})
		w.leaf("volume", host.Volume)
		w.leaf("issue", host.Issue)
		w.leaf("firstPage", first)
		w.leaf("lastPage", last)
	}, "relatedItemType", kind, "relationType", "IsPublishedIn")
}
