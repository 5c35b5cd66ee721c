package metadata

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// properties writes those of DataCite that OpenAIRE borrows, with values that both schemas have.
type properties struct {
	appender
	*Publication
}

var dataCiteTitleTypes = map[string]string{"translated": "TranslatedTitle", "subtitle": "Subtitle"}

func (w *properties) titles() {
	main := w.MainTitle()
	w.leaf("title", main.Text, "xml:lang", languageTag(main.Lang))
	for _, title := range w.Titles {
		if title != main {
			w.leaf("title", title.Text, "titleType", cmp.Or(dataCiteTitleTypes[title.Kind], "AlternativeTitle"), "xml:lang", languageTag(title.Lang))
		}
	}
}

var (
	dataCiteNameTypes = map[string]string{kindPerson: "Personal", kindOrganisation: "Organizational"}
	// dataCiteContributorTypes leaves out Translator, which OpenAIRE's schema lacks.
	dataCiteContributorTypes = map[string]string{
		"col": "DataCollector", "cur": "DataCurator", "dst": "Distributor", "edt": "Editor", "his": "HostingInstitution", "pro": "Producer",
		"rth": "ProjectLeader", "pdr": "ProjectManager", "rtm": "ProjectMember", "res": "Researcher", "cph": "RightsHolder", "spn": "Sponsor",
		"ths": "Supervisor", "dgs": "Supervisor",
	}
)

func (w *properties) creators() {
	for i := range w.Creators {
		w.group("creator", func() { w.agent("creatorName", &w.Creators[i]) })
	}
}

func (w *properties) contributors() {
	for i, agent := range w.Contributors {
		if agent.Role != roleFunder {
			w.group("contributor", func() { w.agent("contributorName", &w.Contributors[i]) }, "contributorType", cmp.Or(dataCiteContributorTypes[agent.Role], "Other"))
		}
	}
}

func (w *properties) agent(element string, a *Agent) {
	if !IsLegible(a.Name) {
		return
	}
	w.leaf(element, a.Name, "nameType", dataCiteNameTypes[a.Kind])
	w.leaf("givenName", a.Given)
	w.leaf("familyName", a.Family)
	w.leaf("nameIdentifier", prefixed(orcidPrefix, a.ORCID), "nameIdentifierScheme", "ORCID", "schemeURI", "https://orcid.org")
	w.leaf("nameIdentifier", a.ISNI, "nameIdentifierScheme", "ISNI", "schemeURI", "https://isni.org")
	w.leaf("nameIdentifier", a.DAI, "nameIdentifierScheme", "DAI", "schemeURI", daiScheme)
	if a.ROR == "" {
		w.leaf("affiliation", a.Affiliation)
	} else {
		w.leaf("affiliation", cmp.Or(a.Affiliation, a.ROR), "affiliationIdentifier", a.ROR, "affiliationIdentifierScheme", "ROR")
	}
}

func (w *properties) subjects() {
	for _, subject := range w.Subjects {
		w.leaf("subject", subject.Text, "subjectScheme", subject.Kind, "xml:lang", languageTag(subject.Lang))
	}
}

// dates writes only the three kinds that OpenAIRE reads. To it, Accepted and Available are the start and the end of an embargo.
func (w *properties) dates() {
	issued := w.Issued()
	w.leaf("date", issued, "dateType", "Issued")
	if end := w.Access.Day(); w.Access.Level == LevelEmbargoed {
		accepted := where(w.Dates, func(date Date) bool { return date.Kind == "accepted" && date.Value != "" })
		if start := cmp.Or(cmp.Or(accepted...).Value, issued); start < end {
			w.leaf("date", start, "dateType", "Accepted")
		}
		w.leaf("date", end, "dateType", "Available")
	}
}

// dataCiteIdentifier returns DataCite's name for the type of an identifier, and the identifier as it is written there.
// The type is empty for a text that is of none.
func dataCiteIdentifier(id identifier.ID) (kind, text string) {
	switch id.Scheme {
	case identifier.DOI, identifier.ISBN, identifier.ISSN:
		return strings.ToUpper(string(id.Scheme)), id.Value
	case identifier.Handle:
		return "Handle", id.Value
	case identifier.ARK:
		return "ARK", "ark:/" + id.Value
	case identifier.NBN, identifier.UUID:
		return "URN", id.String()
	case identifier.URI, identifier.Local:
	}
	switch {
	case identifier.IsWebAddress(id.Value):
		return "URL", id.Value
	case xmlio.Scheme(id.Value) == "urn":
		return "URN", id.Value
	}
	return "", id.Value
}

func (w *properties) alternateIdentifiers(ids []identifier.ID, main identifier.ID) {
	w.group("alternateIdentifiers", func() {
		for _, id := range ids {
			if kind, text := dataCiteIdentifier(id); id != main {
				w.leaf("alternateIdentifier", text, "alternateIdentifierType", cmp.Or(kind, "Local"))
			}
		}
	})
}

// dataCiteRelations gives DataCite's word for each relation, by that or the word of MODS or Dublin Core in lower case.
var dataCiteRelations = func() map[string]string {
	relations := map[string]string{
		"preceding": "Continues", "succeeding": "IsContinuedBy", "series": "IsPartOf", "constituent": "HasPart", "reviewof": "Reviews",
		"otherformat": "IsVariantFormOf", "hasformat": "IsOriginalFormOf", "isformatof": "IsVariantFormOf",
		"replaces": "IsNewVersionOf", "isreplacedby": "IsPreviousVersionOf",
	}
	for relation := range strings.FieldsSeq(`IsCitedBy Cites IsSupplementTo IsSupplementedBy IsContinuedBy Continues IsDescribedBy Describes
		HasVersion IsVersionOf IsNewVersionOf IsPreviousVersionOf IsPartOf HasPart IsReferencedBy References IsDocumentedBy Documents
		IsCompiledBy Compiles IsVariantFormOf IsOriginalFormOf IsIdenticalTo HasMetadata IsMetadataFor Reviews IsReviewedBy
		IsDerivedFrom IsSourceOf IsRequiredBy Requires`) {
		relations[strings.ToLower(relation)] = relation
	}
	return relations
}()

// relatedIdentifiers leaves out a related thing whose relation is not known, because the schemas demand one.
func (w *properties) relatedIdentifiers(host Host) {
	relate := func(kind, text, relation string) {
		if kind != "" && relation != "" {
			w.leaf("relatedIdentifier", text, "relatedIdentifierType", kind, "relationType", relation)
		}
	}
	w.group("relatedIdentifiers", func() {
		relate("ISSN", host.ISSN, "IsPartOf")
		relate("ISBN", host.ISBN, "IsPartOf")
		for _, related := range slices.Concat(each(host.Identifiers, func(id string) Identifier { return Identifier{Value: id, Relation: "ispartof"} }), w.Related) {
			kind, text := dataCiteIdentifier(identifier.Parse(related.Value))
			relate(kind, text, dataCiteRelations[strings.ToLower(related.Relation)])
		}
	})
}

func (w *properties) geoLocations() {
	w.group("geoLocations", func() {
		for _, place := range w.Coverage {
			if place.Kind == "geographic" {
				w.list("geoLocation", "geoLocationPlace", []string{place.Text})
			}
		}
	})
}

// fundingReferences writes each grant, and each funder that has none. programme names the element for that, if the format has one.
func (w *properties) fundingReferences(programme string) {
	grants := slices.Clip(w.Funding)
	for _, agent := range w.Contributors {
		if agent.Role == roleFunder {
			grants = append(grants, Grant{Funder: agent.Name})
		}
	}
	w.group("fundingReferences", func() {
		for _, grant := range grants {
			if name := cmp.Or(grant.Funder, grant.FunderID); IsLegible(name) {
				w.group("fundingReference", func() { w.grant(name, grant, programme) })
			}
		}
	})
}

func (w *properties) grant(funder string, grant Grant, programme string) {
	w.leaf("funderName", funder)
	w.leaf("funderIdentifier", grant.FunderID, "funderIdentifierType", funderIdentifierType(grant.FunderID))
	if programme != "" {
		w.leaf(programme, grant.Programme)
	}
	w.leaf("awardNumber", grant.Number)
	w.leaf("awardTitle", grant.Title)
}

func funderIdentifierType(id string) string {
	switch {
	case strings.Contains(id, "10.13039/"):
		return "Crossref Funder ID"
	case strings.Contains(id, "ror.org/"):
		return "ROR"
	case strings.Contains(id, "isni.org/"):
		return "ISNI"
	}
	return "Other"
}

// coarLevels has COAR's code and label for each level.
var coarLevels = map[string][2]string{
	LevelOpen: {"c_abf2", "open access"}, LevelEmbargoed: {"c_f1cf", "embargoed access"},
	LevelRestricted: {"c_16ec", "restricted access"}, LevelClosed: {"c_14cb", "metadata only access"},
}

const coarAccess = "http://purl.org/coar/access_right/"
