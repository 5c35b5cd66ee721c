package web_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/dev/workload"
	"sheaf/oaipmh"
)

var plain harvest.Options

// filled returns a repository with works urn:x:0 and up, one an hour, two to a page.
func filled(t *testing.T, sets ...string) *testrepo.Repo {
	repo := testrepo.New(t, "page-size", "2")
	for i, set := range sets {
		repo.Put(harvest.Options{Sets: strings.Fields(set)}, "a.xml", testrepo.DIDL(fmt.Sprint("urn:x:", i), "T"))
		repo.Advance(time.Hour)
	}
	return repo
}

func find(pattern, text string) string {
	if match := regexp.MustCompile(pattern).FindStringSubmatch(text); match != nil {
		return match[1]
	}
	return ""
}

func errorCode(body string) string { return find(`<error code="(\w+)">[^<]+</error>`, body) }

const list = "verb=ListRecords&metadataPrefix=oai_dc"

var badRequests = map[string][]string{
	"badVerb": {"", "verb=", "verb=identify", "verb=Identify&verb=Identify", "junk"},
	"badArgument": {
		"verb=Identify&x=1", "verb=ListRecords", "verb=GetRecord&metadataPrefix=didl", list + "&metadataPrefix=oai_dc", list + "&set=",
		list + "&set=a;b", list + "&set=%zz", list + "&set=a+b", list + "&set=a::b", "verb=ListRecords&metadataPrefix=a%22b", list + "&resumptionToken=x",
		"verb=ListSets&resumptionToken=", list + "&from=2026-03-02&until=2026-03-01", list + "&from=2026-03-01&until=2026-03-02T00:00:00Z",
		list + "&from=2026-03-01T00:00:00.5Z", list + "&from=2026-03-01T00:00:00%2B01:00", list + "&from=2026-03-01T00:00:00", list + "&from=2026-02-30",
		list + "&from=0000-01-01", list + "&until=2026", "verb=GetRecord&metadataPrefix=didl&identifier=invalid%22id", "verb=ListMetadataFormats&identifier=%0B",
	},
	"badResumptionToken":      {"verb=ListRecords&resumptionToken=junk", "verb=ListSets&resumptionToken=%3C%0B%FF"},
	"cannotDisseminateFormat": {"verb=ListRecords&metadataPrefix=marc", "verb=GetRecord&metadataPrefix=marc&identifier=oai:a.b:c"},
	"idDoesNotExist":          {"verb=GetRecord&metadataPrefix=didl&identifier=oai:sheaf.example.org:1", "verb=ListMetadataFormats&identifier=urn:x:0"},
	"noRecordsMatch":          {list + "&set=unknown", list + "&until=2025-03-01", list + "&until=0001-01-01T00:00:00Z", list + "&from=2027-01-01"},
}

func TestEachMistakeGetsItsErrorByGetAndByPost(t *testing.T) {
	repo := filled(t, "a")
	for code, queries := range badRequests {
		for _, query := range queries {
			reply := repo.Do(http.MethodGet, "/oai?"+query, "")
			require.Equal(t, http.StatusOK, reply.Status, query)
			require.Equal(t, "text/xml; charset=utf-8", reply.Header.Get("Content-Type"))
			require.True(t, strings.HasPrefix(reply.Body, `<?xml version="1.0" encoding="UTF-8"?>`))
			require.Equal(t, code, errorCode(reply.Body), query)
			require.Equal(t, code == "badVerb" || code == "badArgument", strings.Contains(reply.Body, "<request>"), "attributes for %s", query)
			require.Equal(t, reply.Body, repo.Do(http.MethodPost, "/oai", query, "Content-Type", "application/x-www-form-urlencoded").Body)
		}
	}
}

func TestEveryKindOfResponseIsSchemaValid(t *testing.T) {
	repo := testrepo.New(t, "page-size", "3")
	repo.Ingest(plain, testenv.Sample(""))
	queries := []string{"verb=Identify", "verb=ListSets", "verb=ListMetadataFormats", "verb=ListIdentifiers&metadataPrefix=didl"}
	for _, prefix := range []string{"didl", "nl_didl", "oai_dc", "mods"} {
		queries = append(queries, "verb=ListRecords&metadataPrefix="+prefix)
	}
	for _, bad := range badRequests {
		queries = append(queries, bad...)
	}
	for i := 0; i < len(queries); i++ {
		body := repo.Get("/oai?" + queries[i])
		require.Empty(t, testenv.SchemaErrors(t, body), queries[i])
		if token := find(`>([\w-]+)</resumptionToken>`, body); token != "" {
			queries = append(queries, "verb="+find(`verb="(\w+)"`, body)+"&resumptionToken="+token)
		}
	}
}

func TestAnEmptyRepositoryIdentifiesItselfAsValidatorsWant(t *testing.T) {
	repo := testrepo.New(t)
	body := repo.Get("/oai?verb=Identify")
	for _, want := range []string{
		"<baseURL>" + repo.URL + "/oai</baseURL>", "<earliestDatestamp>2026-03-01T12:00:00Z<", "<deletedRecord>persistent<", "<compression>gzip<",
		"<repositoryIdentifier>sheaf.example.org<", "<adminEmail>admin@sheaf.example.org<", `xsi:schemaLocation="http://www.openarchives.org/OAI/2.0/ `,
	} {
		require.Contains(t, body, want)
	}
	require.Equal(t, "noRecordsMatch", errorCode(repo.Get("/oai?"+list)))
	require.Equal(t, "noSetHierarchy", errorCode(repo.Get("/oai?verb=ListSets")))
	require.Equal(t, "noSetHierarchy", errorCode(repo.Get("/oai?"+list+"&set=a")))
}

func TestBoundsAreInclusiveAndDayUntilCoversTheWholeDay(t *testing.T) {
	repo := filled(t, "", "", "")
	for bounds, want := range map[string]int{
		"from=2026-03-01T13:00:00Z&until=2026-03-01T13:00:00Z": 1, "from=2026-03-01T13:00:01Z": 1, "until=2026-03-01T12:59:59Z": 1,
		"from=2026-03-01&until=2026-03-01": 3, "from=2026-03-01T12:30:00Z&until=2026-03-01T12:40:00Z": 0,
	} {
		require.Len(t, repo.List("metadataPrefix=mods&"+bounds), want, bounds)
	}
}

func tokenTag(body string) string { return find(`<resumptionToken ([^>]*>)`, body) }

func TestListsPageAsTheProtocolSays(t *testing.T) {
	repo := filled(t, "a b", "c", "d", "")
	require.Empty(t, tokenTag(repo.Get("/oai?"+list+"&set=a")), "a list of one page has no token")
	for _, first := range []string{list, "verb=ListIdentifiers&metadataPrefix=didl", "verb=ListSets"} {
		body := repo.Get("/oai?" + first)
		require.Equal(t, `expirationDate="2026-03-03T16:00:00Z" completeListSize="4" cursor="0">`, tokenTag(body))
		next := "/oai?verb=" + find(`verb=(\w+)`, first) + "&resumptionToken=" + find(`>([\w-]+)</resumptionToken>`, body)
		last := repo.Get(next)
		require.Contains(t, last, `<resumptionToken completeListSize="4" cursor="2"></resumptionToken>`, "a full last page is known to be the last")
		require.Equal(t, last, repo.Get(next), "a token can be sent again")
		require.Equal(t, "badResumptionToken", errorCode(repo.Get(next[:len(next)-1])))
	}
}

func TestATokenOutlivesItsServerAndItsDate(t *testing.T) {
	repo := filled(t, "", "", "")
	_, response := repo.Page("metadataPrefix=didl")
	repo.Advance(1000 * time.Hour)
	repo.URL = repo.Serve(repo.Open())
	records, _ := repo.Page("resumptionToken=" + response.Token)
	require.Len(t, records, 1)
}

func TestAWorkThatChangesDuringAListComesAtItsEndAndIsCounted(t *testing.T) {
	repo := filled(t, "", "", "", "", "")
	first, response := repo.Page("metadataPrefix=didl")
	repo.Put(plain, "a.xml", testrepo.DIDL("urn:x:0", "Edited"))
	repo.Put(plain, "a.xml", testrepo.DIDL("urn:x:new", "New"))
	_, second := repo.Page("resumptionToken=" + response.Token)
	require.Equal(t, 7, second.Size)
	rest := repo.List("resumptionToken=" + response.Token)
	require.Len(t, rest, 5)
	require.Equal(t, first[0].Identifier, rest[3].Identifier)
}

func TestASetHoldsItsSubsetsAndItsAncestorsAreListed(t *testing.T) {
	repo := filled(t, "a:b:c", "ab", "a a:b")
	for set, want := range map[string]int{"a": 2, "a:b": 2, "a:b:c": 1, "ab": 1} {
		require.Len(t, repo.List("metadataPrefix=didl&set="+set), want, set)
	}
	require.Contains(t, repo.Get("/oai?verb=ListSets"), "<setSpec>a</setSpec>\n<setName>a</setName>\n</set>\n<set>\n<setSpec>a:b</setSpec>")
}

func TestADeletedRecordKeepsItsSetsAndHasNoMetadata(t *testing.T) {
	repo := filled(t, "a:b")
	result, err := harvest.Delete(t.Context(), repo.Store, "urn:x:0")
	require.NoError(t, err)
	want := oaipmh.Record{Header: oaipmh.Header{Identifier: result.OAIIdentifier, Datestamp: repo.Now(), Sets: []string{"a:b"}, Deleted: true}}
	require.Equal(t, []oaipmh.Record{want}, repo.List("metadataPrefix=didl&set=a"))
	body := repo.GetRecord(result.OAIIdentifier, "oai_dc")
	require.Contains(t, body, `<header status="deleted">`)
	require.NotContains(t, body, "<metadata>")
}

func TestEachPayloadStandsAloneAndNamesTheListedSchema(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "a.xml", `<w xmlns:xsi="`+xmlio.XSI+`" xmlns:t="urn:types" xmlns:m="`+xmlio.MODS+`"><?xml version="1.0"?>
		<m:mods><m:note>a`+"\v\uFFFE"+`b</m:note><m:extension><e xsi:type="t:Kind"/></m:extension></m:mods></w>`)
	formats := repo.Get("/oai?verb=ListMetadataFormats")
	for _, prefix := range []string{"didl", "nl_didl", "oai_dc", "mods"} {
		payload := find(`(?s)<metadata>(.*)</metadata>`, repo.Get("/oai?verb=ListRecords&metadataPrefix="+prefix))
		doc, err := xmlio.ParseString(payload)
		require.NoError(t, err)
		require.Empty(t, doc.Repairs, "no undeclared prefix, no forbidden character")
		require.NotContains(t, payload, "<?xml")
		require.Equal(t, prefix != "oai_dc", strings.Contains(payload, `xmlns:t="urn:types"`))
		location := strings.Fields(xmlio.Attr(doc.Root, "schemaLocation"))
		require.Contains(t, formats, fmt.Sprintf("%s</metadataPrefix>\n<schema>%s</schema>\n<metadataNamespace>%s<", prefix, location[1], location[0]))
	}
}

func TestProvenanceNestsOverHops(t *testing.T) {
	first, second := testrepo.New(t), testrepo.New(t)
	first.Put(plain, "a.xml", testrepo.Response("https://example.org/oai", testrepo.OAIRecord("item [1]", "2001-02-03", testrepo.DC("T"))))
	second.Advance(time.Hour)
	second.Put(plain, "a.xml", first.Get("/oai?"+list))
	record := second.List("metadataPrefix=oai_dc")[0]
	require.Equal(t, second.Now(), record.Datestamp)
	doc, err := xmlio.ParseString(string(record.About[0]))
	require.NoError(t, err)
	hop := xmlio.Child(doc.Root, "originDescription")
	require.Equal(t, first.URL+"/oai", xmlio.Text(hop, "baseURL"))
	require.Equal(t, "2026-03-01T12:00:00Z", xmlio.Text(hop, "datestamp"))
	require.Equal(t, "2001-02-03T00:00:00Z", xmlio.Text(hop, "originDescription", "datestamp"))
	require.Empty(t, testenv.SchemaErrors(t, second.Get("/oai?"+list)))
}

func TestResponsesAreCompressedOnlyWhenAsked(t *testing.T) {
	repo := filled(t, "")
	for offer, want := range map[string]string{"identity": "", "gzip;q=0, br": "", "br, GZIP; q=0.5": "gzip"} {
		reply := repo.Do(http.MethodGet, "/oai?"+list, "", "Accept-Encoding", offer)
		require.Equal(t, want, reply.Header.Get("Content-Encoding"))
		if want != "" {
			unzipped, err := gzip.NewReader(strings.NewReader(reply.Body))
			require.NoError(t, err)
			body, err := io.ReadAll(unzipped)
			require.NoError(t, err)
			reply.Body = string(body)
		}
		require.Equal(t, repo.Get("/oai?"+list), reply.Body)
	}
}

func TestAnEmbargosEndRestampsTheRecord(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Put(harvest.Options{Embargo: repo.Now().AddDate(0, 0, 1)}, "a.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf")), "a.pdf", "%PDF").OAIIdentifier
	link := find(`ref="([^"]+a\.pdf)"`, repo.GetRecord(id, "didl"))
	require.Contains(t, repo.GetRecord(id, "nl_didl"), "ClosedAccess")
	require.Contains(t, repo.GetRecord(id, "oai_dc"), "embargoedAccess</dc:rights>\n<dc:date>info:eu-repo/date/embargoEnd/2026-03-02<")
	require.NotEqual(t, http.StatusOK, repo.Do(http.MethodGet, link, "").Status)

	repo.Advance(72 * time.Hour)
	require.Len(t, repo.List("metadataPrefix=didl&from=2026-03-04"), 1)
	require.Contains(t, repo.GetRecord(id, "nl_didl"), "OpenAccess")
	require.Contains(t, repo.GetRecord(id, "didl"), "<dcterms:modified>2020-01-01T00:00:00Z<", "the work itself did not change")
	require.Equal(t, "%PDF", repo.Get(link))
}

func TestEveryMintedLinkResolves(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Sample(""))
	repo.Put(plain, "a.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("files/é%20100%25%23+;.pdf")), "files/é 100%#+;.pdf", "%PDF")
	links := regexp.MustCompile(`ref="(`+repo.URL+`[^"]+)"`).FindAllStringSubmatch(repo.Get("/oai?verb=ListRecords&metadataPrefix=didl"), -1)
	require.Greater(t, len(links), 9)
	for _, link := range links {
		require.NotEmpty(t, repo.Get(link[1]))
	}
}

func TestOtherPeoplesHarvestersGetTheWholeList(t *testing.T) {
	repo := filled(t, "a", "a", "b", "", "", "", "")
	_, err := harvest.Delete(t.Context(), repo.Store, "urn:x:3")
	require.NoError(t, err)
	for _, command := range [][]string{
		{"oai_pmh", "--metadataPrefix", "didl", repo.URL + "/oai"},
		{"catmandu", "convert", "OAI", "--url", repo.URL + "/oai", "--metadataPrefix", "oai_dc"},
	} {
		out := testenv.Run(t, "", command[0], command[1:]...)
		for _, record := range repo.List("metadataPrefix=didl") {
			require.Contains(t, out, record.Identifier, command[0])
		}
	}
}

func TestAStalledHarvesterHoldsNothingInTheStore(t *testing.T) {
	repo, input := testrepo.New(t, "page-size", "1000"), t.TempDir()
	require.NoError(t, workload.Write(input, 0, 1000, 1000))
	repo.Ingest(harvest.Options{}, input)
	for range 20 { // more than the store has connections
		conn, err := net.Dial("tcp", strings.TrimPrefix(repo.URL, "http://"))
		require.NoError(t, err)
		defer func() { _ = conn.Close() }()
		_, err = io.WriteString(conn, "GET /oai?verb=ListRecords&metadataPrefix=didl HTTP/1.1\r\nHost: x\r\n\r\n")
		require.NoError(t, err)
		_, err = conn.Read(make([]byte, 1))
		require.NoError(t, err)
	}
	repo.Put(harvest.Options{}, "w.xml", testrepo.DIDL("urn:x:1", "Written meanwhile"))
	require.Contains(t, repo.Get("/search?q=meanwhile"), "Written meanwhile")
	require.NoError(t, repo.Store.Scrub(t.Context())) // which waits for every reader, and empties the log
}

func TestAPageThatWasReadAheadIsNotServedAfterAChange(t *testing.T) {
	repo := testrepo.New(t, "page-size", "1")
	for _, id := range []string{"urn:x:1", "urn:x:2"} {
		repo.Put(harvest.Options{}, "w.xml", testrepo.DIDL(id, "T"))
	}
	_, first := repo.Page("metadataPrefix=didl")
	repo.Get("/") // by when the second page has been read
	_, err := harvest.Delete(t.Context(), repo.Open(), "urn:x:2")
	require.NoError(t, err)
	second, _ := repo.Page("resumptionToken=" + first.Token)
	require.True(t, second[0].Deleted)
}

func TestAnOverloadedServerSaysWhenToComeBack(t *testing.T) {
	repo := testrepo.New(t)
	for range 64 { // each holds a place, waiting for its body
		conn, err := net.Dial("tcp", strings.TrimPrefix(repo.URL, "http://"))
		require.NoError(t, err)
		defer func() { _ = conn.Close() }()
		_, err = io.WriteString(conn, "POST /oai HTTP/1.1\r\nHost: x\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 9\r\nExpect: 100-continue\r\n\r\n")
		require.NoError(t, err)
		_, err = conn.Read(make([]byte, 1))
		require.NoError(t, err)
	}
	reply := repo.Do(http.MethodGet, "/oai?verb=Identify", "")
	require.Equal(t, []any{http.StatusServiceUnavailable, "5"}, []any{reply.Status, reply.Header.Get("Retry-After")})
	require.Equal(t, "ok\n", repo.Get("/healthz"))
}
