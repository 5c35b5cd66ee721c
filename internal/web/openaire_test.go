package web_test

import (
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/feed"
	"sheaf/internal/metadata"
	"sheaf/store"
)

const publicURL = "https://repository.example.org"

func publicRepo(t *testing.T, settings ...string) *testrepo.Repo {
	return testrepo.New(t, append(settings, "base-url", publicURL, "nbn-prefix", "urn:nbn:nl:ui:99-")...)
}

func rootOf(t *testing.T, xml string) *etree.Element {
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	return doc.Root
}

// leaves returns each element that has only text, as "name attribute=value text".
func leaves(root *etree.Element) (lines []string) {
	for e := range xmlio.Walk(root) {
		if xmlio.Child(e, "") == nil {
			line := e.Tag
			for _, a := range e.Attr {
				line += " " + a.Key + "=" + a.Value
			}
			lines = append(lines, strings.TrimSpace(line+" "+xmlio.Text(e)))
		}
	}
	return lines
}

func putRichArticle(repo *testrepo.Repo) (page string) {
	repo.Put(harvest.Options{Embargo: time.Date(2030, 6, 30, 0, 0, 0, 0, time.UTC)},
		"w.xml", testrepo.Cited(testrepo.DIDL("doi:10.1234/salt", "Salt &amp; tide", testrepo.File("a%20b.pdf", "<dcterms:type>acceptedVersion</dcterms:type>"))), "a b.pdf", "%PDF")
	repo.Edit("doi:10.1234/salt",
		"creator", "Sample, Ada; orcid=0000-0002-1825-0097; dai=123456789; affiliation=Polder College; ror=https://ror.org/000000000",
		"contributor", "Voorbeeld, Zoë; role=ths", "type", "research article", "publisher", "Polder Press", "language", "en",
		"host", "Polder Letters; issn=1234-5679; volume=12; issue=3; pages=45–67", "funding", "EC/H2020/123; title=Dikes",
		"licence", "https://creativecommons.org/licenses/by/4.0/", "relation", "doi:10.1234/data; relation=isSupplementedBy||Something else",
		"identifier", "shelf 7", "description", "On salt.", "note", "Private")
	return publicURL + "/works/" + repo.Record("doi:10.1234/salt").UUID
}

func TestOpenAIREGetsAllThatIsKnownOfAWork(t *testing.T) {
	repo := publicRepo(t)
	page := putRichArticle(repo)
	record := repo.Show("doi:10.1234/salt", "oai_openaire")
	assert.Equal(t, []string{
		"title Salt & tide",
		"creatorName nameType=Personal Sample, Ada", "givenName Ada", "familyName Sample",
		"nameIdentifier nameIdentifierScheme=ORCID schemeURI=https://orcid.org https://orcid.org/0000-0002-1825-0097",
		"nameIdentifier nameIdentifierScheme=DAI schemeURI=info:eu-repo/dai/nl 123456789",
		"affiliation affiliationIdentifier=https://ror.org/000000000 affiliationIdentifierScheme=ROR Polder College",
		"contributorName nameType=Personal Voorbeeld, Zoë", "givenName Zoë", "familyName Voorbeeld",
		"date dateType=Issued 2024", "date dateType=Accepted 2024", "date dateType=Available 2030-06-30",
		"identifier identifierType=DOI https://doi.org/10.1234/salt",
		"alternateIdentifier alternateIdentifierType=URN " + repo.Record("doi:10.1234/salt").Work.NBN,
		"alternateIdentifier alternateIdentifierType=Local shelf 7", "alternateIdentifier alternateIdentifierType=URL " + page,
		"relatedIdentifier relatedIdentifierType=ISSN relationType=IsPartOf 1234-5679",
		"relatedIdentifier relatedIdentifierType=DOI relationType=IsSupplementedBy 10.1234/data",
		"rights rightsURI=http://purl.org/coar/access_right/c_f1cf embargoed access",
		"language en", "publisher Polder Press", "description On salt.", "format application/pdf",
		"resourceType resourceTypeGeneral=literature uri=http://purl.org/coar/resource_type/c_2df8fbb1 research article",
		"version uri=http://purl.org/coar/version/c_ab4af688f83e57aa AM",
		"licenseCondition uri=https://creativecommons.org/licenses/by/4.0/ https://creativecommons.org/licenses/by/4.0/",
		"funderName EC", "fundingStream H2020", "awardNumber 123", "awardTitle Dikes",
		"citationTitle Polder Letters", "citationVolume 12", "citationIssue 3", "citationStartPage 45", "citationEndPage 67",
		"file mimeType=application/pdf accessRightsURI=http://purl.org/coar/access_right/c_f1cf objectType=fulltext " + page + "/files/a%20b.pdf",
	}, leaves(rootOf(t, record)))
	assert.Contains(t, record, `contributorType="Supervisor"`)
	assert.Empty(t, testenv.SchemaErrors(t, record, "--openaire"))
}

func TestDataCiteGetsAllThatIsKnownOfAWork(t *testing.T) {
	repo := publicRepo(t)
	putRichArticle(repo)
	record := repo.Show("doi:10.1234/salt", "oai_datacite")
	assert.Subset(t, leaves(rootOf(t, record)), []string{
		"datacentreSymbol sheaf.example.org", "identifier identifierType=DOI 10.1234/salt", "publisher Polder Press", "publicationYear 2024",
		"resourceType resourceTypeGeneral=JournalArticle research article", "rights rightsURI=info:eu-repo/semantics/embargoedAccess embargoed access",
		"description descriptionType=Abstract On salt.", "awardNumber 123", "title Polder Letters", "firstPage 45", "version acceptedVersion",
	})
	assert.NotContains(t, record, "Private")
	assert.Empty(t, testenv.SchemaErrors(t, record, "--datacite"))
}

func TestWhatIsNotKnownIsNotInventedAndNotReadBack(t *testing.T) {
	repo := publicRepo(t)
	id := repo.Put(plain, "w.xml", testrepo.DC("", "<dc:date>ca. 1900</dc:date>")).OAIIdentifier
	record := repo.Show(id, "oai_datacite")
	assert.Subset(t, leaves(rootOf(t, record)), []string{
		"creatorName (:unav)", "title (:unav)", "publisher (:unav)", "publicationYear 1900", "resourceType resourceTypeGeneral=Other (:unav)",
	})
	d := metadata.ReadRecord(rootOf(t, record)).Description
	assert.Equal(t, []metadata.Field{metadata.FieldDate, metadata.FieldIdentifier}, metadata.Differing(&d, &metadata.Description{}))

	repo.Edit(id, "title", "Map")
	assert.Subset(t, leaves(rootOf(t, repo.Show(id, "oai_openaire"))), []string{
		"resourceType resourceTypeGeneral=other research product uri=http://purl.org/coar/resource_type/c_1843 other",
		"rights rightsURI=http://purl.org/coar/access_right/c_14cb metadata only access",
	})
	assert.Empty(t, testenv.SchemaErrors(t, record, "--datacite"))
}

func TestControlCharactersLeaveNoEmptyElement(t *testing.T) {
	repo := publicRepo(t)
	putRichArticle(repo)
	for _, field := range []string{"creator", "contributor", "publisher", "alternative-title", "subject", "identifier", "host", "licence", "type", "language", "format"} {
		require.Equal(t, harvest.Updated, repo.Edit("doi:10.1234/salt", field, "\x01").Status, field)
	}
	assert.Empty(t, testenv.SchemaErrors(t, repo.Show("doi:10.1234/salt", "oai_openaire"), "--openaire"))
	assert.Empty(t, testenv.SchemaErrors(t, repo.Show("doi:10.1234/salt", "oai_datacite"), "--datacite"))
}

func TestHarvestersHearOfAWorkEnteringAndLeavingAFormat(t *testing.T) {
	repo := publicRepo(t, "page-size", "1")
	inMaps := harvest.Options{Sets: []string{"maps:old"}}
	repo.Put(inMaps, "w.xml", testrepo.DC("Never dated"))
	repo.Put(plain, "w.xml", testrepo.DC("Dated", testrepo.Citation))
	id := repo.Put(inMaps, "w.xml", testrepo.DC("Dated later")).OAIIdentifier
	since := func(change func()) (states []string) {
		repo.Advance(time.Minute)
		from := repo.Now().Format(time.RFC3339)
		change()
		for _, query := range []string{"oai_openaire", "oai_datacite&set=maps", "oai_dc"} {
			for _, r := range repo.List("metadataPrefix=" + query + "&from=" + from) {
				require.Equal(t, id, r.Identifier)
				states = append(states, map[bool]string{true: "deleted", false: "record"}[r.Deleted])
			}
		}
		return states
	}
	formats := func() string { return repo.Get("/oai?verb=ListMetadataFormats&identifier=" + url.QueryEscape(id)) }

	assert.Len(t, repo.List("metadataPrefix=oai_openaire"), 1)
	assert.Contains(t, repo.GetRecord(id, "oai_openaire"), "cannotDisseminateFormat")
	assert.NotContains(t, formats(), "oai_openaire")
	assert.NotContains(t, repo.Get("/works/"+repo.Record(id).UUID), "oai_openaire")

	assert.Equal(t, []string{"record", "record", "record"}, since(func() { repo.Edit(id, "date", "2020") }))
	assert.Contains(t, formats(), "oai_openaire")
	assert.Contains(t, repo.Get("/oai?verb=ListIdentifiers&metadataPrefix=oai_openaire"), `completeListSize="2"`)

	assert.Equal(t, []string{"deleted", "deleted", "record"}, since(func() { repo.Edit(id, "date", "") }))
	assert.Contains(t, repo.GetRecord(id, "oai_datacite"), `status="deleted"`)
	assert.NotContains(t, formats(), "oai_openaire")

	assert.Equal(t, []string{"record", "record", "record"}, since(func() { repo.Edit(id, "date", "2021") }))
	assert.Equal(t, []string{"deleted", "deleted", "deleted"}, since(func() {
		require.NoError(t, repo.Store.Update(t.Context(), func(tx *store.Tx) error {
			_, err := tx.Purge(repo.Record(id))
			return err
		}))
	}))
	assert.NotContains(t, repo.Get("/oai?verb=ListSets"), "oai_openaire")
}

func TestOtherSpacingChangesNoFormat(t *testing.T) {
	repo := publicRepo(t)
	record := func(abstract string) string {
		return strings.Replace(testrepo.DC("T", testrepo.Citation, "<dc:identifier>hdl:1/2</dc:identifier>"), "</oai_dc:dc>", "<dc:description>"+abstract+"</dc:description></oai_dc:dc>", 1)
	}
	repo.Put(plain, "w.xml", record("On salt."))
	before := repo.Show("hdl:1/2", "oai_datacite")
	repo.Advance(time.Minute)
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "w.xml", record("On\n   salt.")).Status)
	assert.Equal(t, before, repo.Show("hdl:1/2", "oai_datacite"))
}

func TestOwnOutputInEveryFormatChangesNothing(t *testing.T) {
	repo := publicRepo(t)
	require.NoError(t, repo.Store.SetBaseURL(t.Context(), publicURL))
	putRichArticle(repo)
	fileless := repo.Put(plain, "w.xml", testrepo.DC("No files", "<dc:date>March 2020</dc:date><dc:type>PhD thesis</dc:type><dc:identifier>hdl:1/2</dc:identifier>",
		"<dc:identifier>https://example.org/page</dc:identifier><dc:relation>info:eu-repo/grantAgreement/EC/FP7/1</dc:relation>")).ID
	for _, id := range []string{"doi:10.1234/salt", fileless} {
		var saved []string
		for _, prefix := range feed.Prefixes() {
			saved = append(saved, repo.Show(id, prefix))
			assert.Equal(t, harvest.Unchanged, repo.Put(plain, "own.xml", repo.Show(id, prefix)).Status, "%s as %s", id, prefix)
		}
		repo.Advance(time.Hour)
		require.NoError(t, repo.Store.SetBaseURL(t.Context(), "https://new.example.org/"+id[:3]))
		repo.Edit(id, "title", "A later title")
		repo.Advance(10 * 365 * 24 * time.Hour)
		for i, record := range saved {
			if id == fileless && feed.Prefixes()[i] == "oai_dc" {
				continue // It has no link of Sheaf's, so by now it could be a source that has gone back.
			}
			result := repo.Put(plain, "own.xml", record)
			assert.Equal(t, harvest.Unchanged, result.Status, "%s as %s: %v", id, feed.Prefixes()[i], result.Changes)
			assert.Equal(t, id, result.ID)
		}
		corrected := strings.Replace(saved[4], "</oaire:resource>", "<dc:coverage>Polders</dc:coverage></oaire:resource>", 1)
		assert.Equal(t, harvest.Updated, repo.Put(plain, "own.xml", corrected).Status, "a change in it is taken")
	}
}

var (
	w3cDate    = regexp.MustCompile(`^\d{4}(-\d\d){0,2}$`)
	accessTerm = regexp.MustCompile(`^info:eu-repo/semantics/(open|embargoed|restricted|closed)Access$`)
)

// TestEveryPageOfEverythingIsValid holds OpenAIRE's mandatory fields too, because its schema does not.
func TestEveryPageOfEverythingIsValid(t *testing.T) {
	repo := publicRepo(t)
	paths := []string{testenv.Sample("")}
	for _, folder := range []string{"didl", "oai", "records", "exports", "pkl", "mpd", "mss"} {
		paths = append(paths, testenv.Corpus(t, "corpus/"+folder))
	}
	invalidMODS := map[string]bool{}
	for _, result := range repo.Ingest(harvest.Options{AllowIncomplete: true}, paths...) {
		if slices.Contains(testrepo.Codes(result), "invalid-mods") {
			invalidMODS[result.OAIIdentifier] = true
		}
	}
	require.Len(t, invalidMODS, 2)
	for id := range invalidMODS {
		require.NoError(t, repo.Store.Update(t.Context(), func(tx *store.Tx) error { return tx.Delete(repo.Record(id)) }))
	}
	schemas := map[string][]string{"oai_openaire": {"--openaire"}, "oai_datacite": {"--datacite"}}
	for _, prefix := range feed.Prefixes() {
		for query := "metadataPrefix=" + prefix; query != "resumptionToken="; {
			assert.Empty(t, testenv.SchemaErrors(t, repo.Get("/oai?verb=ListRecords&"+query), schemas[prefix]...), prefix)
			_, response := repo.Page(query)
			query = "resumptionToken=" + response.Token
		}
	}
	live := func(query string) (ids []string) {
		for _, r := range repo.List(query) {
			if !r.Deleted {
				ids = append(ids, r.Identifier)
			}
		}
		require.Greater(t, len(ids), 30, query)
		return ids
	}
	for _, id := range live("metadataPrefix=oai_openaire") {
		requireOpenAIRE4(t, rootOf(t, repo.Show(id, "oai_openaire")))
	}
	for _, id := range live("metadataPrefix=oai_dc&set=openaire") {
		requireOpenAIRE3(t, metadata.ParseDC(repo.Show(id, "oai_dc")))
	}
	for _, id := range live("metadataPrefix=oai_dc&set=driver") {
		files := repo.Record(id).Work.Files
		assert.True(t, len(files) == 0 || slices.ContainsFunc(files, func(f didl.File) bool { return f.AccessAt(repo.Now()) == didl.Open }), id)
	}
}

func requireOpenAIRE4(t *testing.T, resource *etree.Element) {
	only := func(parent *etree.Element, name string) *etree.Element {
		found := slices.Collect(xmlio.Children(parent, name))
		require.Len(t, found, 1, "%s in %v", name, leaves(resource))
		return found[0]
	}
	require.NotEmpty(t, xmlio.Text(only(resource, "titles"), "title"))
	issued := xmlio.Child(only(resource, "dates"), "date")
	require.Equal(t, "Issued", xmlio.Attr(issued, "dateType"))
	require.Regexp(t, w3cDate, xmlio.Text(issued))
	require.NotEmpty(t, xmlio.Text(only(resource, "resourceType")))
	require.Regexp(t, `^https?://\S+$`, xmlio.Text(only(resource, "identifier")))
	if xmlio.Text(only(resource, "rights")) == "embargoed access" {
		require.Len(t, only(resource, "dates").ChildElements(), 3)
	}
}

func requireOpenAIRE3(t *testing.T, dc metadata.DC) {
	require.NotEmpty(t, dc.First(metadata.DCTitle), dc)
	require.NotEmpty(t, dc.First(metadata.DCCreator), dc)
	require.Regexp(t, w3cDate, dc.First(metadata.DCDate), dc)
	require.Equal(t, metadata.PublicationType(dc.First(metadata.DCType)), dc.First(metadata.DCType), dc)
	require.NotEmpty(t, dc.First(metadata.DCType), dc)
	require.Regexp(t, `^https?://`, dc.First(metadata.DCIdentifier), dc)
	require.Len(t, slices.DeleteFunc(dc.All(metadata.DCRights), func(text string) bool { return !accessTerm.MatchString(text) }), 1, dc)
}

func TestOneEmbargoDateOpensNoFileWhoseOwnIsLater(t *testing.T) {
	source := publicRepo(t)
	source.Put(plain, "w.xml", testrepo.Cited(testrepo.DIDL("hdl:1/2", "T",
		testrepo.File("https://example.org/a.pdf", "<dcterms:available>2030-01-01</dcterms:available>"),
		testrepo.File("https://example.org/b.pdf", "<dcterms:available>2099-01-01</dcterms:available>"))))
	files, in2031 := mirrorOf(t, source, "oai_openaire").Record("hdl:1/2").Work.Files, time.Date(2031, 1, 1, 0, 0, 0, 0, time.UTC)
	assert.Equal(t, []didl.Access{didl.Open, didl.Closed}, []didl.Access{files[0].AccessAt(in2031), files[1].AccessAt(in2031)})
}

func TestTheSameDataCiteRecordAgainChangesNothing(t *testing.T) {
	source, repo := publicRepo(t), publicRepo(t)
	record := source.Show(source.Ingest(plain, testenv.Sample("cinema"))[0].ID, "oai_datacite")
	repo.Put(plain, "w.xml", record)
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, "w.xml", record).Status)
}

func TestEarlierDerivedMODSOpensNothing(t *testing.T) {
	repo := publicRepo(t)
	row := func(rights string) []string {
		return []string{"a.pdf", "%PDF", "works.csv", "identifier,title,file,rights\nhdl:1/2,T,a.pdf,info:eu-repo/semantics/" + rights}
	}
	repo.Put(plain, row("openAccess")...)
	earlier := repo.Show("hdl:1/2", "mods")
	repo.Put(plain, row("closedAccess")...)
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, "own.xml", earlier).Status)
}

func TestASourceThatNamesTheStartPageMayGoBack(t *testing.T) {
	const id, page = "urn:nbn:nl:ui:13-7", "https://example.org/page"
	for format, record := range map[string]string{
		"oai_dc": testrepo.DC("T", "<dc:identifier>"+page+"</dc:identifier><dc:identifier>"+id+"</dc:identifier>", rights("LEVELAccess")),
		"mods": `<mods xmlns="http://www.loc.gov/mods/v3" version="3.6"><titleInfo><title>T</title></titleInfo><identifier type="uri">` + id + `</identifier>` +
			`<location><url usage="primary display">` + page + `</url></location><accessCondition>info:eu-repo/semantics/LEVELAccess</accessCondition></mods>`,
	} {
		repo := publicRepo(t)
		repo.Put(plain, "a.pdf", "%PDF", "w.xml", testrepo.DIDL(id, "T", testrepo.File("a.pdf"), part("humanStartPage", `<Resource mimeType="text/html" ref="`+page+`"/>`)))
		for _, level := range []didl.Access{didl.Open, didl.Closed, didl.Open, didl.Closed} {
			repo.Put(plain, "w.xml", strings.Replace(record, "LEVEL", string(level), 1))
			assert.Equal(t, level, repo.Record(id).Work.Files[0].Access, format)
		}
	}
}
