package metadata

import (
	"cmp"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

func isDataCite(root *etree.Element) bool {
	resource := dataCiteResource(root)
	if resource == nil {
		return false
	}
	namespace := looseNamespace(resource)
	if namespace == "" || resource != root {
		return xmlio.Child(resource, "titles", "title") != nil && xmlio.Attr(xmlio.Child(resource, "identifier"), "identifierType") != "" ||
			strings.Contains(namespace, "datacite.org/")
	}
	return strings.HasPrefix(namespace, "datacite.org/schema/kernel") || strings.HasPrefix(namespace, "schema.datacite.org/meta/kernel")
}

// dataCiteResource looks inside the oai_datacite wrapper, from which some sources leave out the payload element.
func dataCiteResource(root *etree.Element) *etree.Element {
	switch root.Tag {
	case "resource":
		return root
	case "oai_datacite":
		return cmp.Or(xmlio.Child(root, "payload", "resource"), xmlio.Child(root, "resource"))
	}
	return nil
}

// readDataCite reads kernels 2 to 4.
func readDataCite(root *etree.Element) (r Reading) {
	resource := dataCiteResource(root)
	for property := range dataCiteProperties(resource) {
		if file := (Link{URL: plainLine(property)}); isDataCiteFile(property, file.URL) {
			r.addFile(file)
		} else {
			r.Description.addDataCiteProperty(property)
		}
	}
	r.finishDataCite(resource)
	return r
}

// isDataCiteFile matches the two ways to name a file, for which the schema has no property: as a part, or as where to get the work.
func isDataCiteFile(e *etree.Element, address string) bool {
	isPart := e.Tag == "relatedIdentifier" && strings.EqualFold(xmlio.Attr(e, "relationType"), "HasPart")
	isLocation := strings.EqualFold(xmlio.Attr(e, "alternateIdentifierType"), "DistributionLocation")
	return (isPart || isLocation) && identifier.IsWebAddress(address) && !isPersistentAddress(address) && LooksLikeFile(address) && !isAccessory(address)
}

var dataCiteLists = strings.Fields(`titles creators contributors subjects dates alternateIdentifiers relatedIdentifiers
	relatedItems sizes formats rightsList descriptions geoLocations fundingReferences`)

// dataCiteProperties yields each property, whether or not it is in the list that the schema wants around it.
// The identifier comes first, so that it goes before the alternate ones.
func dataCiteProperties(resource *etree.Element) iter.Seq[*etree.Element] {
	properties := slices.Collect(xmlio.Children(resource, "identifier"))
	for e := range xmlio.Children(resource, "") {
		if slices.Contains(dataCiteLists, e.Tag) {
			properties = append(properties, e.ChildElements()...)
		} else if e.Tag != "identifier" {
			properties = append(properties, e)
		}
	}
	return slices.Values(slices.DeleteFunc(properties, isUnknownValue))
}

var unknownValue = regexp.MustCompile(`^\(?:(unac|unal|unap|unas|unav|unkn|none|null|tba|etal)\)?$`)

// isUnknownValue matches a property that holds one of DataCite's codes for a value that cannot be given. A type still has its general one.
func isUnknownValue(e *etree.Element) bool {
	text := xmlio.Text(e)
	return unknownValue.MatchString(text) && (e.Tag != "resourceType" || xmlio.Attr(e, "resourceTypeGeneral") == "Other")
}

var dataCiteTitleKinds = map[string]string{"alternativetitle": kindAlternative, "other": kindAlternative, "translatedtitle": "translated", "subtitle": "subtitle"}

func (d *Description) addDataCiteProperty(e *etree.Element) {
	lang := languageTag(xmlio.Attr(e, "lang"))
	switch e.Tag {
	case "identifier", "alternateIdentifier":
		d.addStatedIdentifier(xmlio.Attr(e, e.Tag+"Type"), plainLine(e))
	case "title":
		d.AddValue(Value{Element: DCTitle, Qualifier: dataCiteTitleKinds[strings.ToLower(xmlio.Attr(e, "titleType"))], Text: plainLine(e), Lang: lang})
	case "creator":
		d.addInRole(dataCiteAgent(e), "aut")
	case "contributor":
		d.addDataCiteContributor(e)
	case "publisher":
		if name := plainLine(e); name != "" { // A comma here is no sign of a person.
			addNew(&d.Publishers, Agent{Name: name, Lang: lang})
		}
	case "subject":
		d.AddValue(Value{Element: DCSubject, Qualifier: xmlio.Attr(e, "subjectScheme"), Text: plainLine(e), Lang: lang})
	case "date":
		d.addDate(strings.ToLower(xmlio.Attr(e, "dateType")), plainLine(e))
	case "language":
		d.Add(DCLanguage, plainLine(e))
	case "resourceType":
		d.addResourceType("", Text{Text: unknownValue.ReplaceAllString(plainLine(e), ""), Lang: lang})
		d.Add(DCType, xmlio.Attr(e, "resourceTypeGeneral"))
	case "size":
		d.AddValue(Value{Element: DCFormat, Qualifier: "extent", Text: plainLine(e)})
	case "format":
		d.Add(DCFormat, plainLine(e))
	case "version":
		d.Version = cmp.Or(d.Version, VersionTerm(plainLine(e)))
	case "rights":
		d.addTermsOfUse(cmp.Or(xmlio.Attr(e, "rightsURI"), xmlio.Attr(e, "uri")), Text{Text: cmp.Or(plainLine(e), bareRightsIdentifier(e)), Lang: lang})
	case "description":
		d.addDataCiteDescription(e, lang)
	case "geoLocation":
		for place := range xmlio.Children(e, "geoLocationPlace") {
			d.AddValue(Value{Element: DCCoverage, Qualifier: "spatial", Text: plainLine(place)})
		}
	case "fundingReference":
		d.addFunding(Grant{
			Funder: plainLine(e, "funderName"), FunderID: plainLine(e, "funderIdentifier"), Programme: plainLine(e, "fundingStream"),
			Number: plainLine(e, "awardNumber"), Title: plainLine(e, "awardTitle"),
		})
	case "relatedIdentifier":
		d.addDataCiteRelation(xmlio.Attr(e, "relationType"), spellIdentifier(xmlio.Attr(e, "relatedIdentifierType"), plainLine(e)))
	case "relatedItem":
		d.addDataCiteItem(e)
	}
}

// bareRightsIdentifier returns a licence's short name, such as CC-BY-4.0, where no address says the same.
func bareRightsIdentifier(rights *etree.Element) string {
	if xmlio.Attr(rights, "rightsURI") != "" {
		return ""
	}
	return xmlio.Attr(rights, "rightsIdentifier")
}

// finishDataCite settles what depends on more than one property.
func (r *Reading) finishDataCite(resource *etree.Element) {
	d := &r.Description
	if !slices.ContainsFunc(d.Dates, func(date Date) bool { return date.Kind == kindIssued && date.Value != "" }) {
		d.addDate(kindIssued, plainLine(resource, "publicationYear"))
	}
	if d.saysEmbargoed() || len(r.Files) > 0 && !d.statesLevel() {
		d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, d.availableAfterDeposit())
	}
	// An abstract has no kind, and so goes before the other descriptions.
	slices.SortStableFunc(d.Abstracts, func(a, b Text) int { return cmp.Compare(min(len(a.Kind), 1), min(len(b.Kind), 1)) })
	d.moveHostNumbers()
	r.offerIdentifiersAsStartPage()
}

func (d *Description) addDataCiteDescription(e *etree.Element, lang string) {
	if kind := strings.ToLower(xmlio.Attr(e, "descriptionType")); kind == "seriesinformation" {
		d.AddIn(lang, DCSource, plainLine(e))
	} else {
		d.AddValue(Value{Element: DCDescription, Qualifier: kind, Text: plainText(e), Lang: lang})
	}
}

// dataCiteRoles gives the MARC relator code for each type of contributor that has one.
var dataCiteRoles = map[string]string{
	"datacollector": "col", "datacurator": "cur", "distributor": "dst", "editor": "edt", "funder": "fnd", "hostinginstitution": "his",
	"producer": "pro", "projectleader": "rth", "projectmanager": "pdr", "projectmember": "rtm", "researcher": "res",
	"rightsholder": "cph", "sponsor": "spn", "supervisor": "ths", "translator": "trl",
}

func (d *Description) addDataCiteContributor(e *etree.Element) {
	agent := dataCiteAgent(e)
	agent.Role = dataCiteRoles[strings.ToLower(xmlio.Attr(e, "contributorType"))]
	switch id := plainLine(e, "nameIdentifier"); {
	case agent.Role == roleFunder && strings.HasPrefix(id, grantPrefix): // Kernel 3 has no other place for funding.
		d.addFunding(Grant{Funder: plainLine(e, "contributorName"), Number: id})
	case agent.Role == roleFunder:
		d.addFunding(Grant{Funder: plainLine(e, "contributorName"), FunderID: id})
	case agent.Name != "":
		d.Contributors = append(d.Contributors, agent)
	}
}

// dataCiteAgent reads a creator or a contributor.
func dataCiteAgent(e *etree.Element) Agent {
	agent := dataCiteName(e)
	for id := range xmlio.Children(e, "nameIdentifier") {
		agent.addIdentifier(cmp.Or(xmlio.Attr(id, "nameIdentifierScheme"), xmlio.Attr(id, "schemeURI")), plainLine(id))
	}
	// An agent has room for one affiliation, and the ROR has to be of that one.
	affiliation := xmlio.Child(e, "affiliation")
	agent.Affiliation = plainLine(affiliation)
	var institution Agent
	institution.addIdentifier(cmp.Or(xmlio.Attr(affiliation, "affiliationIdentifierScheme"), xmlio.Attr(affiliation, "schemeURI")), xmlio.Attr(affiliation, "affiliationIdentifier"))
	if affiliation != nil {
		agent.ROR = institution.ROR
	}
	return agent
}

func dataCiteName(e *etree.Element) Agent {
	element := xmlio.Child(e, e.Tag+"Name")
	name := Text{Text: plainLine(element), Lang: languageTag(xmlio.Attr(element, "lang"))}
	if xmlio.Child(e, "") == nil {
		name.Text = plainLine(e)
	}
	nameType := strings.ToLower(xmlio.Attr(element, "nameType"))
	if strings.HasPrefix(nameType, "organi") {
		return Agent{Name: name.Text, Lang: name.Lang, Kind: kindOrganisation}
	}
	agent := newAgent(name)
	family, given := plainLine(e, "familyName"), plainLine(e, "givenName")
	inverted := join(", ", family, given)
	// Parts that leave out a word of the name would lose it.
	if agent.Family == "" && family != "" && len(strings.Fields(inverted)) >= len(strings.Fields(name.Text)) {
		agent.Name, agent.Family, agent.Given, agent.Kind = inverted, family, given, kindPerson
	}
	if nameType == "personal" {
		agent.Kind = kindPerson
	}
	return agent
}

// addDataCiteRelation takes the identifier of something else. Before kernel 4.4 a journal or a book could only be IsPartOf.
func (d *Description) addDataCiteRelation(relation, id string) {
	relation = strings.ToLower(relation)
	scheme := identifier.Parse(id).Scheme
	if relation == "ispublishedin" || relation == "ispartof" && (scheme == identifier.ISSN || scheme == identifier.ISBN) {
		d.Host.addIdentifier(id)
	} else {
		d.addRelated(relation, id)
	}
}

var dataCiteHostTypes = []string{"Journal", "Book", "ConferenceProceeding"}

func (d *Description) addDataCiteItem(item *etree.Element) {
	relation, title := strings.ToLower(xmlio.Attr(item, "relationType")), plainLine(item, "titles", "title")
	number := xmlio.Child(item, "relatedItemIdentifier")
	id := spellIdentifier(xmlio.Attr(number, "relatedItemIdentifierType"), plainLine(number))
	isHost := relation == "ispublishedin" || relation == "ispartof" && slices.Contains(dataCiteHostTypes, xmlio.Attr(item, "relatedItemType"))
	if !isHost || d.Host.Title != "" {
		d.addRelated(relation, cmp.Or(id, title))
		return
	}
	d.Host.Title, d.Host.Volume, d.Host.Issue = title, plainLine(item, "volume"), plainLine(item, "issue")
	d.Host.Pages = join("-", plainLine(item, "firstPage"), plainLine(item, "lastPage"))
	d.Host.addIdentifier(id)
}
