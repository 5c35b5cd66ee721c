package web_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/feed"
	"sheaf/internal/readiness"
)

func workIn(t *testing.T, repo *testrepo.Repo, xml string) didl.Work {
	doc, err := didl.Parse(strings.NewReader(xml))
	require.NoError(t, err)
	return doc.Works(repo.Now())[0].Work
}

func mirrorOf(t *testing.T, source *testrepo.Repo, prefix string) *testrepo.Repo {
	mirror := publicRepo(t)
	require.NoError(t, harvest.Mirror(t.Context(), mirror.Store, harvest.Source{URL: source.URL + "/oai", Prefix: prefix}, mirror.Config.Harvest(plain)))
	return mirror
}

func part(role, content string, statements ...string) string {
	item := "<Item>" + testrepo.Statement("<dip:ObjectType>info:eu-repo/semantics/"+role+"</dip:ObjectType>")
	for _, xml := range statements {
		item += testrepo.Statement(xml)
	}
	return item + "<Component>" + content + "</Component></Item>"
}

func metadataPart(xml string) string {
	return part("descriptiveMetadata", `<Resource mimeType="application/xml">`+xml+"</Resource>")
}

func TestServedDIDLKeepsWhatItsSourceSaid(t *testing.T) {
	source := publicRepo(t)
	document := testrepo.DIDL("hdl:1/2", "T", `<Component><Resource mimeType="application/xml" ref="https://example.org/top"/></Component>`,
		testrepo.File("https://example.org/a.pdf", "<dcterms:license>https://example.org/licence</dcterms:license>", "<dcterms:issued>2010-12-01</dcterms:issued>", "<dc:rights>© A &amp; B</dc:rights>",
			"<dcterms:license>Also this</dcterms:license>", "<dcterms:extent>212 pages</dcterms:extent>"),
		part("humanStartPage", `<Resource mimeType="text/html" ref="https://example.org/page"/>`,
			"<dii:Identifier>urn:x:page</dii:Identifier>", "<dcterms:modified>2019-01-01</dcterms:modified>", "<dc:description>The page</dc:description>"))
	source.Put(plain, "w.xml", document)
	nbn := source.Record("hdl:1/2").Work.NBN
	for _, repo := range []*testrepo.Repo{source, mirrorOf(t, source, "didl"), mirrorOf(t, source, "nl_didl")} {
		for _, prefix := range []string{"didl", "nl_didl"} {
			w := workIn(t, repo, repo.Show(nbn, prefix))
			assert.Equal(t, []string{"hdl:1/2", nbn, "https://example.org/page"}, []string{w.Identifier, w.NBN, w.StartPage})
			assert.Equal(t, didl.Landing{
				Target: "https://example.org/top", TargetType: "application/xml", PageIdentifier: "urn:x:page",
				PageModified: time.Date(2019, 1, 1, 0, 0, 0, 0, time.UTC), PageRemarks: "dc:description The page\n",
			}, w.Landing)
			assert.Equal(t, "https://example.org/licence", w.Files[0].Licence)
			assert.EqualValues(t, "dcterms:issued 2010-12-01\ndc:rights © A & B\ndcterms:license Also this\ndcterms:extent 212 pages\n", w.Files[0].Remarks)
		}
		assert.Equal(t, "https://example.org/top", regexp.MustCompile(`ref="([^"]*)`).FindStringSubmatch(repo.Show(nbn, "nl_didl"))[1])
	}

	moved := source.Put(plain, "w.xml", strings.Replace(document, "/top", "/moved", 1))
	require.Len(t, moved.Changes, 1)
	assert.Equal(t, "resolves to", moved.Changes[0].Field)
	source.Edit(nbn, "start-page", "https://example.org/own")
	assert.NotContains(t, source.Show(nbn, "nl_didl"), "/moved")
}

func TestARemarkCannotSpeakOfAccess(t *testing.T) {
	w := didl.Work{Files: []didl.File{{URL: "https://example.org/a", Access: didl.Closed,
		Remarks: "dcterms:available 2000-01-01\ndc:rights info:eu-repo/semantics/openAccess\ndc:a><b x\nx:y z\ndc:subject Salt\n"}}}
	assert.EqualValues(t, "dc:subject Salt\n", workIn(t, testrepo.New(t), string(w.AppendXML(nil, didl.WriteOptions{}))).Files[0].Remarks)
	assert.NotRegexp(t, "2000|openAccess", string(w.AppendXML(nil, didl.WriteOptions{})))
}

func TestAPartThatWouldFailItsPageIsServedByReference(t *testing.T) {
	const typed = `<x xmlns="urn:example" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="Special">Kept &amp; whole</x>`
	mods := metadataPart(`<mods xmlns="http://www.loc.gov/mods/v3"><name ID="n1"><namePart>Sample</namePart></name></mods>`)
	source := testrepo.New(t)
	source.Ingest(plain, testenv.Sample("slide-show.mp4"))
	source.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "T", mods, metadataPart(typed), metadataPart(`<y xmlns="urn:example"/>`), mods))
	saved := testrepo.New(t)
	saved.Ingest(plain, testenv.Files(t, "saved.xml", source.Get("/oai?verb=ListRecords&metadataPrefix=didl")))
	for _, repo := range []*testrepo.Repo{source, mirrorOf(t, source, ""), saved} {
		page := repo.Get("/oai?verb=ListRecords&metadataPrefix=didl")
		assert.NotContains(t, page, "xsi:type")
		assert.Contains(t, page, `<y xmlns="urn:example"`)
		paths := regexp.MustCompile(`/works/[^/]+/metadata/[^"]+`).FindAllString(repo.Show("urn:x:1", "didl"), -1)
		require.Len(t, paths, 2)
		reply := repo.Do(http.MethodGet, paths[0], "")
		assert.Equal(t, typed, reply.Body)
		assert.Contains(t, reply.Header.Get("Content-Security-Policy"), "sandbox")
		assert.Equal(t, http.StatusNotFound, repo.Do(http.MethodGet, strings.Replace(paths[0], "3.xml", "1.xml", 1), "").Status)
	}
	assert.Empty(t, testenv.SchemaErrors(t, source.Get("/oai?verb=ListRecords&metadataPrefix=didl")))
}

func TestANewPublicURLMovesTheDatesOfWhatMoved(t *testing.T) {
	repo, page := testrepo.New(t), part("humanStartPage", `<Resource mimeType="text/html" ref="https://example.org/page"/>`)
	hosted := []string{"w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf"), testrepo.File("https://example.org/b.pdf"), page), "a.pdf", "%PDF"}
	repo.Put(plain, hosted...)
	repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:2", "T", testrepo.File("https://example.org/b.pdf"), page))
	stated := repo.Record("urn:x:1").Work.Modified
	require.NoError(t, repo.Store.SetBaseURL(t.Context(), publicURL))
	require.Equal(t, stated, repo.Record("urn:x:1").Work.Modified, "the first address moves nothing")

	repo.Advance(time.Hour)
	require.NoError(t, repo.Store.SetBaseURL(t.Context(), "https://new.example.org"))
	w := repo.Record("urn:x:1").Work
	assert.Equal(t, []time.Time{repo.Now(), repo.Now(), {}}, []time.Time{w.Modified, w.Files[0].Modified, w.Files[1].Modified})
	assert.Equal(t, stated, repo.Record("urn:x:2").Work.Modified)
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, hosted...).Status)
}

func TestANewDepositGetsOneURNNBNForGood(t *testing.T) {
	repo := publicRepo(t)
	document := testrepo.Cited(testrepo.DIDL("doi:10.1234/a", "T"))
	repo.Put(plain, "w.xml", document)
	r := repo.Record("doi:10.1234/a")
	nbn := "urn:nbn:nl:ui:99-" + r.UUID
	require.Equal(t, nbn, r.Work.NBN)
	assert.Contains(t, repo.Show(strings.ToUpper(nbn), "nl_didl"), "<didl:Item>\n<didl:Descriptor><didl:Statement mimeType=\"application/xml\"><dii:Identifier>"+nbn)
	assert.Contains(t, repo.Show(nbn, "mods"), `<identifier type="doi">doi:10.1234/a<`)
	assert.Contains(t, repo.Do(http.MethodGet, "/resolve/"+url.PathEscape(nbn), "").Header.Get("Location"), r.UUID)
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, "w.xml", document).Status)
	repo.Correct(nbn, harvest.Correction{Reset: []string{"all"}, Revert: 1, MintNBN: true}, plain)
	assert.Equal(t, nbn, repo.Record("doi:10.1234/a").Work.NBN)

	film := repo.Ingest(plain, testenv.Sample("cinema"))[0]
	assert.Regexp(t, "^urn:uuid:.* urn:nbn:nl:ui:99-", film.ID+" "+repo.Record(film.ID).Work.NBN)

	listed := strings.Replace(testrepo.DIDL("hdl:1/2", "T"), "</dc:title>", "</dc:title><dc:identifier>URN:NBN:NL:UI:13-7</dc:identifier>", 1)
	repo.Put(plain, "w.xml", listed)
	assert.Equal(t, "urn:nbn:NL:UI:13-7", repo.Record("hdl:1/2").Work.NBN)
	repo.Put(plain, "w.xml", testrepo.DIDL("urn:nbn:de:1-2", "T"))
	assert.Empty(t, repo.Record("urn:nbn:de:1-2").Work.NBN)
	repo.Put(plain, "saved.xml", testrepo.Response("https://example.org/oai", testrepo.OAIRecord("oai:example.org:1", "2020-01-01", testrepo.DIDL("hdl:1/3", "T"))))
	assert.Empty(t, repo.Record("hdl:1/3").Work.NBN, "a mirrored work is its source's to name")
	assert.Equal(t, "nbn", repo.Correct("hdl:1/3", harvest.Correction{MintNBN: true}, plain).Changes[0].Field)
}

func TestTheNationalHarvesterKeepsTheFactsOfDerivedMODS(t *testing.T) {
	repo := publicRepo(t)
	putRichArticle(repo)
	repo.Edit("doi:10.1234/salt", "host", "Polder Letters; issn=1234-5679; volume=12; pages=S45-S67", "type", "info:eu-repo/semantics/article", "licence", "", "relation", "")
	mods := repo.Show("doi:10.1234/salt", "mods")
	assert.Subset(t, leaves(rootOf(t, mods)), []string{
		"identifier type=local typeURI=http://id.loc.gov/vocabulary/identifiers/local shelf 7", "identifier type=doi doi:10.1234/salt",
		"roleTerm authority=marcrelator type=code ths", "nameIdentifier type=dai-nl typeURI=info:eu-repo/dai/nl 123456789",
		"identifier type=issn 1234-5679", "list S45-S67", "title Dikes",
	})
	assert.Contains(t, mods, `<extension><gal:grantAgreementList xmlns:gal="info:eu-repo/grantAgreement"><gal:grantAgreement code="info:eu-repo/grantAgreement/EC/H2020/123">`)

	repo.Edit("doi:10.1234/salt", "host", "", "source", "Polder Letters, 12(3), 45-67")
	assert.Contains(t, repo.Show("doi:10.1234/salt", "mods"), `<relatedItem type="host"><titleInfo><title>Polder Letters<`)
	doc, err := didl.Parse(strings.NewReader(repo.Show("doi:10.1234/salt", "nl_didl")))
	require.NoError(t, err)
	for _, found := range doc.Validate(didl.ProfileNL) {
		assert.EqualValues(t, "info", found.Severity, found.Message)
		assert.Regexp(t, "of a file|start page", found.Message)
	}
}

// The remedies are those that readiness prints. Each sets a field to the value that it has.
func TestSettingAFieldMendsWhatTheNationalHarvesterRejectsInOwnMODS(t *testing.T) {
	repo := publicRepo(t)
	repo.Put(plain, "w.xml", `<mods xmlns="http://www.loc.gov/mods/v3"><identifier type="hdl">1/2</identifier>
		<titleInfo><title>T</title></titleInfo><titleInfo type="alternative"><title/></titleInfo>
		<name><displayForm>Sample, Ada</displayForm></name>
		<name><namePart>Voorbeeld, Zoë</namePart><role><roleTerm type="code" authority="marcrelator">xyz</roleTerm></role></name>
		<genre>Dissertation</genre><originInfo><dateIssued>2020</dateIssued></originInfo><originInfo><publisher>P</publisher></originInfo></mods>`)
	causes := func() (codes []string) {
		reports, err := readiness.Assess(t.Context(), &feed.Feed{Store: repo.Store, BaseURL: publicURL}, []string{"nl"})
		require.NoError(t, err)
		for _, cause := range reports[0].Causes {
			codes = append(codes, cause.Code)
		}
		return codes
	}
	require.Subset(t, causes(), []string{"nl-title-in-own-mods", "nl-role", "nl-genre-in-own-mods", "nl-date-issued-in-own-mods"})
	repo.Edit("hdl:1/2", "title", "T", "creator", "Sample, Ada", "contributor", "Voorbeeld, Zoë", "type", "Dissertation", "date", "2020")
	assert.Empty(t, causes())
	assert.Contains(t, repo.Show("hdl:1/2", "mods"), "<publisher>P</publisher>")
}

func TestAMintedURNNBNStaysWithItsWork(t *testing.T) {
	repo := publicRepo(t)
	minted := repo.Put(plain, "w.xml", testrepo.DC("T")).ID
	repo.Edit(minted, "persistent-id", "doi:10.1234/a")
	assert.Equal(t, minted, repo.Record("doi:10.1234/a").Work.NBN)

	repo.Put(plain, "w.xml", testrepo.DIDL("https://resolver.example.org/urn:nbn:nl:ui:13-7", "Other"))
	assert.Equal(t, "urn:nbn:nl:ui:13-7", repo.Record("urn:nbn:nl:ui:13-7").Work.NBN)
	assert.Equal(t, harvest.Refused, repo.Edit("urn:nbn:nl:ui:13-7", "persistent-id", minted).Status)
	assert.Contains(t, testrepo.Codes(repo.Edit("urn:nbn:nl:ui:13-7", "identifier", minted)), "shared-identifier")
}

func TestMODSAloneNamesItsWorkAndSaysThatALinkedFileIsClosed(t *testing.T) {
	source := publicRepo(t)
	derived := source.Put(plain, "w.xml", testrepo.DC("Derived")).ID
	source.Put(plain, "w.xml", `<m:mods xmlns:m="http://www.loc.gov/mods/v3"><m:titleInfo><m:title>T</m:title></m:titleInfo><m:identifier type="hdl">1/2</m:identifier>
		<m:location><m:url access="raw object">https://example.org/a.pdf?x=1&amp;y=2</m:url></m:location></m:mods>`)
	source.Correct("hdl:1/2", harvest.Correction{}, harvest.Options{Access: didl.Restricted})
	mirror := mirrorOf(t, source, "mods")
	assert.Equal(t, derived, mirror.Record(derived).Work.Identifier)
	assert.Equal(t, didl.Restricted, mirror.Record("hdl:1/2").Work.Files[0].Access)
	assert.Equal(t, harvest.Unchanged, source.Put(plain, "own.xml", source.Show("hdl:1/2", "mods")).Status)
}

func TestAChangeInOwnDIDLIsTaken(t *testing.T) {
	for _, word := range []string{"/top", "/page", "urn:x:page", "urn:x:file", "Salt"} {
		repo := publicRepo(t)
		repo.Put(plain, "a.pdf", "%PDF", "w.xml", testrepo.DIDL("urn:x:1", "T", `<Component><Resource mimeType="text/html" ref="https://example.org/top"/></Component>`,
			testrepo.File("a.pdf", "<dii:Identifier>urn:x:file</dii:Identifier>", "<dc:subject>Salt</dc:subject>"),
			part("humanStartPage", `<Resource mimeType="text/html" ref="https://example.org/page"/>`, "<dii:Identifier>urn:x:page</dii:Identifier>")))
		assert.Equal(t, harvest.Updated, repo.Put(plain, "own.xml", strings.Replace(repo.Show("urn:x:1", "didl"), word, word+"2", 1)).Status, word)
	}
}

func TestASourceThatClosesAgainIsHeard(t *testing.T) {
	repo := publicRepo(t)
	for _, level := range []didl.Access{didl.Open, didl.Closed, didl.Open, didl.Closed} {
		repo.Put(plain, "w.xml", `<mods xmlns="http://www.loc.gov/mods/v3" version="3.6"><titleInfo><title>T</title></titleInfo><identifier type="uri">urn:nbn:nl:ui:13-7</identifier>`+
			`<location><url access="raw object">https://example.org/a.pdf</url></location>`+
			`<accessCondition type="restriction on access">info:eu-repo/semantics/`+string(level)+`Access</accessCondition></mods>`)
		assert.Equal(t, level, repo.Record("urn:nbn:nl:ui:13-7").Work.Files[0].Access)
		repo.Edit("urn:nbn:nl:ui:13-7", "note", "An edit that shows in no record")
	}
}

func TestAnEditOfTheRightsHidesNoRestrictionOfTheSource(t *testing.T) {
	const id, link = "urn:nbn:nl:ui:13-7", "https://example.org/a.pdf"
	closing := testrepo.DC("T", "<dc:identifier>"+id+"</dc:identifier>", rights("closedAccess"))

	same := publicRepo(t)
	same.Put(plain, "w.xml", testrepo.DIDL(id, "T", testrepo.File(link, strings.Replace(closedFile, "Closed", "Open", 1))))
	same.Edit(id, "rights", "info:eu-repo/semantics/closedAccess")
	same.Put(plain, "w.xml", closing)
	assert.Equal(t, didl.Closed, same.Record(id).Work.Files[0].Access)

	earlier := publicRepo(t)
	earlier.Put(plain, "w.xml", closing)
	earlier.Edit(id, "rights", "info:eu-repo/semantics/openAccess")
	for _, title := range []string{"With a file", "Corrected"} {
		earlier.Put(plain, "w.xml", strings.Replace(testrepo.DIDL(id, title, testrepo.File(link)), "</dc:title>", "</dc:title>"+rights("closedAccess"), 1))
		assert.Equal(t, didl.Closed, earlier.Record(id).Work.Files[0].Access, title)
	}
	version := earlier.Record(id).Version
	earlier.Correct(id, harvest.Correction{Reset: []string{"all"}}, plain)
	earlier.Correct(id, harvest.Correction{Revert: version}, plain)
	assert.Equal(t, didl.Closed, earlier.Record(id).Work.Files[0].Access, "going back opens nothing")
	earlier.Put(plain, "w.xml", testrepo.DIDL(id, "Silent", testrepo.File(link)))
	assert.Equal(t, didl.Closed, earlier.Record(id).Work.Files[0].Access, "silence never opens")
	earlier.Correct(id, harvest.Correction{}, harvest.Options{Access: didl.Open})
	assert.Equal(t, didl.Open, earlier.Record(id).Work.Files[0].Access)

	ended := publicRepo(t)
	ended.Put(plain, "w.xml", testrepo.DIDL(id, "T"))
	ended.Edit(id, "rights-embargo", "2001-01-01")
	embargo := rights("embargoedAccess") + "<dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date>"
	ended.Put(harvest.Options{Title: "Another"}, "w.xml", strings.Replace(testrepo.DIDL(id, "T", testrepo.File(link)), "</dc:title>", "</dc:title>"+embargo, 1))
	assert.Equal(t, didl.Closed, ended.Record(id).Work.Files[0].AccessAt(ended.Now()))
}

func TestOwnMODSLeavesTheEndOfAnEmbargo(t *testing.T) {
	const id = "urn:nbn:nl:ui:13-7"
	repo := publicRepo(t)
	repo.Put(plain, "w.xml", testrepo.DIDL(id, "T", metadataPart(`<mods xmlns="http://www.loc.gov/mods/v3"><identifier type="uri">`+id+`</identifier></mods>`), testrepo.File("a.pdf")), "a.pdf", "%PDF")
	repo.Put(plain, "w.xml", testrepo.DC("T", "<dc:identifier>"+id+"</dc:identifier>", rights("embargoedAccess"), "<dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date>"))
	repo.Put(plain, "own.xml", repo.Show(id, "mods"))
	assert.Equal(t, 2099, repo.Record(id).Work.Files[0].Available.Year())
	repo.Edit(id, "title", "Edited")
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, "own.xml", repo.Show(id, "mods")).Status)
}

func TestASourceThatTakesOverAMintedURNNBNIsHeard(t *testing.T) {
	repo := publicRepo(t)
	for _, level := range []string{"closedAccess", "openAccess"} {
		document := testrepo.DIDL("hdl:1/2", "T", testrepo.File("a.pdf"))
		repo.Put(plain, "a.pdf", "%PDF", "w.xml", strings.Replace(document, "</dc:title>", "</dc:title>"+rights(level), 1))
	}
	nbn := repo.Record("hdl:1/2").Work.NBN
	repo.Put(plain, "w.xml", testrepo.DC("T", rights("closedAccess"), "<dc:identifier>hdl:1/2</dc:identifier><dc:identifier>"+nbn+"</dc:identifier>"))
	assert.Equal(t, didl.Closed, repo.Record(nbn).Work.Files[0].Access)
}
