package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

const (
	useAndReproduction  = "use and reproduction"
	restrictionOnAccess = "restriction on access"
	licenceLabel        = "Licence"
)

var (
	languageCode = regexp.MustCompile(`^[a-z]{2,3}([-_][A-Za-z0-9]{2,8})*$`)
	mediaType    = regexp.MustCompile(`^[a-z]+/[\w.+-]+$`)

	// These are the closed lists of the schema.
	modsTitleTypes    = []string{"abbreviated", "translated", "alternative", "uniform"}
	modsRelationTypes = []string{"preceding", "succeeding", "constituent", "series", "otherVersion", "otherFormat", "isReferencedBy", "references", "reviewOf"}
)

// MODS returns the description as MODS 3.6. It invents nothing and leaves out empty elements.
func (d *Description) MODS() string {
	mods := etree.NewElement("mods")
	mods.CreateAttr("xmlns", xmlio.MODS)
	mods.CreateAttr("version", "3.6")
	d.withHost().putValues(mods)
	d.putOtherGenre(mods)
	d.putOrigin(mods, d.Issued())
	keepValid(mods)
	return tidyMODS(mods)
}

// withHost makes a host of an article's citation, because the national harvester keeps no other related item.
func (d *Description) withHost() *Description {
	host := d.PublishedIn()
	if host.Title == d.Host.Title {
		return d
	}
	hosted, cited := *d, host.asSources()
	hosted.Host, hosted.Sources = host, where(d.Sources, func(source Text) bool { return !slices.Contains(cited, source.Text) })
	return &hosted
}

// keepValid gives an empty record the one element that the schema wants.
func keepValid(mods *etree.Element) {
	if xmlio.Child(mods, "") == nil {
		put(put(mods, "recordInfo", ""), "recordOrigin", "The source gave no description.")
	}
}

// put adds a child with text and attributes, which come as name, value, name, value. An empty attribute is left out.
func put(parent *etree.Element, name, text string, attrs ...string) *etree.Element {
	e := parent.CreateElement(name)
	e.Space = parent.Space
	if text != "" {
		e.CreateText(text)
	}
	for pair := range slices.Chunk(attrs, 2) {
		if pair[1] != "" {
			e.CreateAttr(pair[0], pair[1])
		}
	}
	return e
}

func putIfAny(parent *etree.Element, name, text string, attrs ...string) {
	if text != "" {
		put(parent, name, text, attrs...)
	}
}

func putText(parent *etree.Element, name string, text Text, attrs ...string) {
	put(parent, name, text.Text, append(attrs, "xml:lang", languageTag(text.Lang))...)
}

// putValues adds all but the publishers and dates.
func (d *Description) putValues(mods *etree.Element) {
	for _, title := range d.Titles {
		if title.Kind != "" && !slices.Contains(modsTitleTypes, title.Kind) {
			title.Kind = kindAlternative
		}
		put(put(mods, "titleInfo", "", "type", title.Kind, "xml:lang", languageTag(title.Lang)), "title", title.Text)
	}
	putNames(mods, d.Creators, DCCreator)
	for _, subject := range d.Subjects {
		putText(put(mods, "subject", "", "authority", subject.Kind), "topic", subject)
	}
	for _, abstract := range d.Abstracts {
		putText(mods, "abstract", abstract)
	}
	putNames(mods, d.Contributors, DCContributor)
	d.putTypes(mods)
	for _, format := range d.Formats {
		name := "extent"
		if mediaType.MatchString(format.Text) {
			name = "internetMediaType"
		}
		putText(put(mods, "physicalDescription", ""), name, format)
	}
	for _, id := range d.Identifiers {
		putIdentifier(mods, id.Value)
	}
	for _, host := range hostEntries(d) {
		putHost(put(mods, "relatedItem", "", "type", "host"), host)
	}
	for _, source := range d.Sources {
		putRelated(mods, "original", source.Text)
	}
	for _, language := range d.Languages {
		if languageCode.MatchString(language.Text) {
			put(put(mods, "language", ""), "languageTerm", languageTag(language.Text), "type", "code", "authority", "rfc3066")
		} else {
			put(put(mods, "language", ""), "languageTerm", language.Text, "type", "text")
		}
	}
	for _, related := range d.Related {
		kind := where(modsRelationTypes, func(kind string) bool { return strings.EqualFold(kind, related.Relation) })
		putRelated(mods, cmp.Or(kind...), related.Value)
	}
	putGrants(mods, d.Funding)
	for _, coverage := range d.Coverage {
		name := "geographic"
		if coverage.Kind == "temporal" || coverage.Kind == "" && strings.IndexAny(coverage.Text, "0123456789") == 0 {
			name = "temporal"
		}
		putText(put(mods, "subject", ""), name, coverage)
	}
	d.putRights(mods)
}

func (d *Description) putTypes(mods *etree.Element) {
	putIfAny(mods, "genre", d.Type)
	for _, genre := range d.Genres {
		if resource := resourceType(genre.Text); resource != "" {
			put(mods, "typeOfResource", resource)
		} else {
			putText(mods, "genre", genre)
		}
	}
	putIfAny(mods, "genre", prefixed(Semantics, d.Version))
	putIfAny(mods, "note", d.Degree, "type", "degree")
}

// putOtherGenre adds what the vocabulary calls a type that it lacks.
func (d *Description) putOtherGenre(mods *etree.Element) {
	if d.Type == "" {
		putIfAny(mods, "genre", d.TypeTerm())
	}
}

func (d *Description) putRights(mods *etree.Element) {
	for _, rights := range d.Rights {
		kind := useAndReproduction
		if strings.HasPrefix(rights.Text, Semantics) || rights.Kind == KindAccess {
			kind = restrictionOnAccess
		}
		putText(mods, "accessCondition", rights, "type", kind)
	}
	for _, licence := range licenceEntries(d) {
		label := licenceLabel
		if licenceAddress.MatchString(licence.Text) { // The address shows what it is.
			label = ""
		}
		putText(mods, "accessCondition", licence, "type", useAndReproduction, "displayLabel", label)
	}
}

// localIdentifier marks an identifier that is to be read back just as it stands.
const localIdentifier = "http://id.loc.gov/vocabulary/identifiers/local"

// putIdentifier always gives a type, because the national harvester drops an identifier without one.
func putIdentifier(parent *etree.Element, text string) {
	switch scheme := identifier.Parse(text).Scheme; {
	case slices.Contains([]identifier.Scheme{identifier.DOI, identifier.Handle, identifier.ISBN, identifier.ISSN, identifier.ARK}, scheme):
		put(parent, "identifier", text, "type", string(scheme))
	case isURI(text):
		put(parent, "identifier", text, "type", "uri")
	default:
		put(parent, "identifier", text, "type", "local", "typeURI", localIdentifier)
	}
}

// putGrants uses the Dutch extension, which is the one place where the national harvester keeps a grant.
func putGrants(mods *etree.Element, grants []Grant) {
	if len(grants) == 0 {
		return
	}
	list := put(mods, "extension", "").CreateElement("gal:grantAgreementList")
	list.CreateAttr("xmlns:gal", strings.TrimSuffix(grantPrefix, "/"))
	for _, grant := range grants {
		putIfAny(put(list, "grantAgreement", "", "code", grant.Code), "title", grant.Title)
	}
}

func putRelated(mods *etree.Element, kind, text string) {
	item := put(mods, "relatedItem", "", "type", kind)
	if isURI(text) {
		putIdentifier(item, text)
	} else {
		put(put(item, "titleInfo", ""), "title", text)
	}
}

func putHost(item *etree.Element, h Host) {
	if h.Title != "" {
		put(put(item, "titleInfo", ""), "title", h.Title)
	}
	putIfAny(item, "identifier", h.ISSN, "type", "issn")
	putIfAny(item, "identifier", h.ISBN, "type", "isbn")
	for _, id := range h.Identifiers {
		putIdentifier(item, id)
	}
	putPart(item, h)
}

// putPart says where in its host a work stands.
func putPart(item *etree.Element, h Host) {
	if h.Volume+h.Issue+h.Pages == "" {
		return
	}
	part := xmlio.Child(item, "part")
	if part == nil {
		part = put(item, "part", "")
	}
	for _, detail := range [][2]string{{"volume", h.Volume}, {"issue", h.Issue}} {
		if detail[1] != "" {
			put(put(part, "detail", "", "type", detail[0]), "number", detail[1])
		}
	}
	if h.Pages == "" {
		return
	}
	extent := put(part, "extent", "", "unit", "page")
	first, last := h.PageRange()
	putIfAny(extent, "start", first)
	putIfAny(extent, "end", last)
	if first == "" || strings.Trim(first+last, "0123456789") != "" { // The national harvester keeps only a start and an end that are numbers.
		put(extent, "list", h.Pages)
	}
}

// putOrigin writes publishers and dates. The national harvester rejects an
// originInfo with no W3CDTF date of issue, so without one they go elsewhere.
func (d *Description) putOrigin(mods *etree.Element, issued string) {
	if issued == "" {
		putNames(mods, d.Publishers, DCPublisher)
		for _, date := range d.Dates {
			put(mods, "note", date.Text, "type", "date")
		}
		return
	}
	origin := put(mods, "originInfo", "")
	d.putPublishers(origin)
	put(origin, "dateIssued", issued, "encoding", "w3cdtf")
	d.putOtherDates(origin, issued)
}

func (d *Description) putPublishers(origin *etree.Element) {
	for _, publisher := range d.Publishers {
		put(origin, "publisher", publisher.Name)
	}
}

func (d *Description) putOtherDates(origin *etree.Element, issued string) {
	for _, date := range d.Dates {
		if date.isMain() && date.Text != issued {
			put(origin, "dateOther", date.Text)
		} else if !date.isMain() {
			put(origin, "dateOther", date.Text, "type", date.Kind)
		}
	}
}
