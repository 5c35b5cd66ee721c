package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/internal/base/identifier"
)

func dataCiteOf(properties string) string {
	return `<resource xmlns="http://datacite.org/schema/kernel-4">` + properties + `</resource>`
}

func repoOpenAIRE(properties string) string {
	return `<resource xmlns="http://namespace.openaire.eu/schema/oaire/">` + properties + `</resource>`
}

func TestDataCiteKeepsRelatedThingsApartFromTheWork(t *testing.T) {
	r := readKnown(t, dataCiteOf(`<alternateIdentifiers>
		<alternateIdentifier alternateIdentifierType="ISSN">0000-0019</alternateIdentifier>
		<alternateIdentifier alternateIdentifierType="ISBN">978-0-306-40615-7</alternateIdentifier>
		<alternateIdentifier alternateIdentifierType="Handle">99999/1</alternateIdentifier></alternateIdentifiers>
		<identifier identifierType="DOI">10.5555/dunes</identifier><resourceType resourceTypeGeneral="BookChapter"/>
		<relatedIdentifiers><relatedIdentifier relatedIdentifierType="URN" relationType="IsPartOf">urn:nbn:de:99-series</relatedIdentifier></relatedIdentifiers>
		<relatedItems><relatedItem relationType="IsPublishedIn" relatedItemType="Book">
		<relatedItemIdentifier relatedItemIdentifierType="DOI">10.5555/coasts</relatedItemIdentifier><titles><title>Coasts</title></titles>
		<creators><creator><creatorName>Brill, Tove</creatorName></creator></creators><volume>2</volume><firstPage>5</firstPage><lastPage>9</lastPage></relatedItem></relatedItems>`))
	d := r.Description
	assert.Equal(t, []string{"https://doi.org/10.5555/dunes", "https://hdl.handle.net/99999/1"}, Values(d.Identifiers))
	assert.Equal(t, []Identifier{{"urn:nbn:de:99-series", identifier.NBN, "ispartof"}}, d.Related)
	assert.Equal(t, Host{Title: "Coasts", ISSN: "0000-0019", ISBN: "978-0-306-40615-7", Volume: "2", Pages: "5-9", Identifiers: []string{"https://doi.org/10.5555/coasts"}}, d.Host)
	assert.Equal(t, Semantics+"bookPart", d.Type)
	assert.Empty(t, d.Titles)
	assert.Empty(t, d.Creators)
	assert.Equal(t, "https://hdl.handle.net/99999/1", r.StartPage)
}

func TestDataCiteGivesPeopleTheirDetails(t *testing.T) {
	d := readKnown(t, dataCiteOf(`<creators><creator><creatorName>Nuria Arvelo</creatorName><givenName>Nuria</givenName><familyName>Arvelo</familyName>
		<nameIdentifier nameIdentifierScheme="ORCID">https://orcid.org/0000-0002-1825-0097/</nameIdentifier>
		<nameIdentifier nameIdentifierScheme="ISNI">0000 0001 2345 6789</nameIdentifier>
		<affiliation affiliationIdentifier="00example" affiliationIdentifierScheme="ROR">Coast Lab</affiliation></creator>
		<creator><creatorName nameType="Organizational">Sand, Inc.</creatorName></creator></creators>
		<contributors><contributor contributorType="Supervisor"><contributorName>Brill, Tove</contributorName></contributor></contributors>`)).Description
	assert.Equal(t, []Agent{
		{Name: "Arvelo, Nuria", Kind: kindPerson, Family: "Arvelo", Given: "Nuria", ORCID: "0000-0002-1825-0097", ISNI: "0000000123456789", Affiliation: "Coast Lab", ROR: "https://ror.org/00example"},
		{Name: "Sand, Inc.", Kind: kindOrganisation},
	}, d.Creators)
	assert.Equal(t, []Agent{{Name: "Brill, Tove", Kind: kindPerson, Family: "Brill", Given: "Tove", Role: "ths"}}, d.Contributors)
}

func TestDataCiteMarkupNeitherLosesNorJoinsWords(t *testing.T) {
	d := readKnown(t, dataCiteOf(`<titles><title titleType="TranslatedTitle" xml:lang="nl">Duinen</title><title xml:lang="en">CO<sub>2</sub> in <i>old</i> dunes</title></titles>
		<descriptions><description descriptionType="Methods">Dug.</description><description descriptionType="Abstract">Sand<br/>moves.</description></descriptions>`)).Description
	assert.Equal(t, []Text{{"CO2 in old dunes", "en", ""}, {"Duinen", "nl", "translated"}}, d.Titles)
	assert.Equal(t, []string{"Sand\nmoves.", "Dug."}, Texts(d.Abstracts))
}

func TestDataCiteFundingIsReadFromBothKernels(t *testing.T) {
	d := readKnown(t, `<oai_datacite><payload><resource xmlns="http://datacite.org/schema/kernel-3"><contributors><contributor contributorType="Funder">
		<contributorName>Sand Fund</contributorName><nameIdentifier nameIdentifierScheme="info">info:eu-repo/grantAgreement/SF/P1/7</nameIdentifier></contributor></contributors>
		<fundingReferences><fundingReference><funderName>Sea Fund</funderName><awardNumber>1/2</awardNumber><awardTitle>Tides</awardTitle></fundingReference></fundingReferences>
		</resource></payload></oai_datacite>`).Description
	assert.Equal(t, []Grant{
		{Code: grantPrefix + "SF/P1/7", Funder: "Sand Fund", Programme: "P1", Number: "7"},
		{Code: grantPrefix + "Sea%20Fund//1%2F2", Funder: "Sea Fund", Number: "1/2", Title: "Tides"},
	}, d.Funding)
	assert.Empty(t, d.Contributors)
}

func TestDataCiteAvailableEndsOnlyAStatedEmbargo(t *testing.T) {
	read := func(access, available string) Description {
		return readKnown(t, dataCiteOf(`<publicationYear>2019</publicationYear><dates><date dateType="Accepted">2020-01-05</date><date dateType="Available">`+available+`</date></dates>
			<rightsList><rights rightsURI="`+access+`"/><rights rightsURI="`+ccBy+`">CC BY</rights></rightsList>`)).Description
	}
	d := read("https://purl.org/coar/access_right/c_f1cf", "2040-01-05")
	assert.Equal(t, []string{termEmbargoed}, Texts(d.Rights))
	assert.Equal(t, "2040-01-05", d.EmbargoEnd)
	assert.Equal(t, "2019", d.Issued())
	assert.Equal(t, Licence{ccBy, "CC BY"}, d.Licence)
	assert.Empty(t, read(termOpen, "2040-01-05").EmbargoEnd)
	assert.Empty(t, read(termEmbargoed, "2020-01-05T10:00:00Z").EmbargoEnd, "the instant of deposit ends no embargo")
}

func TestOpenAIREGivesFilesTheirOwnAccess(t *testing.T) {
	const coar = "http://purl.org/coar/"
	r := readKnown(t, repoOpenAIRE(`<dates><date dateType="Available">2040-01-05</date></dates><rights rightsURI="`+coar+`access_right/c_abf2">open access</rights>
		<file objectType="fulltext" mimeType="application/pdf" accessRightsURI="`+coar+`access_right/c_f1cf">`+site+`a.pdf</file>
		<file objectType="dataset" accessRightsURI="campus">`+site+`b.csv</file><file objectType="thumbnail">`+site+`a.jpg</file><file>`+site+`c</file>
		<version uri="`+coar+`version/c_ab4af688f83e57aa"/><resourceType uri="`+coar+`resource_type/c_2df8fbb1" resourceTypeGeneral="literature">artículo</resourceType>
		<licenseCondition uri="`+ccBy+`">CC BY</licenseCondition>
		<citationTitle>Coasts</citationTitle><citationVolume>2</citationVolume><citationIssue>3</citationIssue><citationStartPage>5</citationStartPage><citationEndPage>9</citationEndPage>`))
	assert.Equal(t, []Link{
		{URL: site + "a.pdf", MediaType: "application/pdf", Version: "acceptedVersion", Access: "embargoed", EmbargoEnd: "2040-01-05"},
		{URL: site + "b.csv", Access: "campus"}, {URL: site + "c"},
	}, r.Files)
	d := r.Description
	assert.Equal(t, []string{termOpen}, Texts(d.Rights))
	assert.Empty(t, d.EmbargoEnd)
	assert.Equal(t, Semantics+"article", d.Type)
	assert.Equal(t, Licence{ccBy, "CC BY"}, d.Licence)
	assert.Equal(t, "Coasts, 2(3), 5-9", d.Host.Citation())
}

func TestOpenAIREAccessThatIsNotUnderstoodIsMarked(t *testing.T) {
	assert.Equal(t, []Text{{Text: "Ask the library", Kind: KindAccess}}, readKnown(t, repoOpenAIRE(`<rights>Ask the library</rights>`)).Description.Rights)
	assert.Empty(t, readKnown(t, repoOpenAIRE(`<rights rightsURI="`+ccBy+`">CC BY</rights>`)).Description.Rights)
}

func TestDataCiteTakesAPartOrALocationThatIsAFile(t *testing.T) {
	related := func(relation, address string) string {
		return `<relatedIdentifier relatedIdentifierType="URL" relationType="` + relation + `">` + address + `</relatedIdentifier>`
	}
	r := readKnown(t, dataCiteOf(related("HasPart", site+"a.csv")+related("HasPart", site+"page")+related("HasPart", "https://doi.org/10.5555/b.pdf")+related("Cites", site+"c.pdf")+
		`<alternateIdentifier alternateIdentifierType="DistributionLocation">`+site+`d.zip</alternateIdentifier><date dateType="Available">2040-01-05</date>`))
	assert.Equal(t, []string{"a.csv", "d.zip"}, fileNames(r))
	assert.Equal(t, "2040-01-05", r.Description.EmbargoEnd)
}

func TestAFunderWithoutAGrantNumberIsAContributor(t *testing.T) {
	d := readKnown(t, dataCiteOf(`<fundingReference><funderName>Sand Fund</funderName></fundingReference>`)).Description
	requireShown(t, d, map[Field]string{FieldContributor: "Sand Fund; role=fnd", FieldFunding: ""})
}
