package check

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/base/fetch"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// fault changes the exchanges whose query matches when: in the body, the header or the status.
type fault struct {
	when, pattern, with string
	header              []string
	status              int
}

var faults = map[string]fault{
	"reachable":          {when: "ListSets", pattern: `(?s).*`, with: "<html/>"},
	"well-formed":        {pattern: "<dc:title>", with: "<dc:title>\v"},
	"envelope":           {pattern: `Z</responseDate>`, with: "</responseDate>"},
	"content-type":       {header: []string{"Content-Type", "text/html"}},
	"http-status":        {when: "NoSuchVerb", status: 422},
	"compression":        {header: []string{"Content-Encoding", "gzip"}},
	"identify":           {pattern: ">2.0<", with: ">1.1<"},
	"post":               {when: "POST", pattern: `(?s)<Identify>.*</Identify>`, with: `<error code="badVerb">No.</error>`},
	"bad-verb":           {pattern: `"badVerb"`, with: `"noRecordsMatch"`},
	"bad-argument":       {when: "02-30", pattern: `"badArgument"`, with: `"noRecordsMatch"`},
	"request-echo":       {pattern: "<request>", with: `<request verb="Identify">`},
	"bad-token":          {pattern: `"badResumptionToken"`, with: `"noRecordsMatch"`},
	"unknown-format":     {pattern: `"cannotDisseminateFormat"`, with: `"noRecordsMatch"`},
	"unknown-identifier": {pattern: `"idDoesNotExist"`, with: `"noRecordsMatch"`},
	"empty-list":         {pattern: `<error code="noRecordsMatch">.*</error>`, with: "<ListRecords/>"},
	"oai-dc":             {when: "ListMetadataFormats", pattern: ">oai_dc<", with: ">dc<"},
	"listed-formats":     {when: "=didl", pattern: `(?s)<ListRecords>.*</ListRecords>`, with: `<error code="cannotDisseminateFormat">No.</error>`},
	"set-specs":          {when: "ListSets", pattern: "<setSpec>a<", with: "<setSpec>other<"},
	"set-selection":      {when: "set=a", pattern: "<setSpec>a:b<", with: "<setSpec>ab<"},
	"datestamps":         {pattern: "<earliestDatestamp>2026", with: "<earliestDatestamp>2027"},
	"deleted-records":    {pattern: "<header>", with: `<header status="deleted">`},
	"payload":            {pattern: `(<oai_dc:dc [^>]*) xsi:schemaLocation="[^"]*"`, with: "$1"},
	"paging":             {pattern: `<resumptionToken [^>]*></resumptionToken>`},
	"list-size":          {pattern: `completeListSize="\d+"`, with: `completeListSize="100"`},
	"token-reuse":        {when: "ListRecords&resumptionToken", pattern: "<header><identifier>", with: "<header><identifier>COUNT"},
	"date-selection":     {when: "from=2026-03-01&until", pattern: `(?s)<ListIdentifiers>.*</ListIdentifiers>`, with: `<error code="noRecordsMatch">No.</error>`},
	"get-record":         {pattern: `(?s)<GetRecord>.*</GetRecord>`, with: `<error code="idDoesNotExist">No.</error>`},
	"base-url":           {pattern: "/oai</baseURL>", with: "/other</baseURL>"},
	"admin-email":        {pattern: "@sheaf.example.org", with: "@localhost"},
	"oai-identifier":     {pattern: "<repositoryIdentifier>[^<]*", with: "<repositoryIdentifier>sheaf"},
	"schema-location":    {pattern: `(<OAI-PMH [^>]*) xsi:schemaLocation="[^"]*"`, with: "$1"},
	"granularity":        {pattern: "Thh:mm:ssZ<", with: "<"},
	"deletion-policy":    {pattern: ">persistent<", with: ">no<"},
	"has-records":        {pattern: `(?s)<ListRecords>.*</ListRecords>`, with: `<error code="noRecordsMatch">No.</error>`},
	"page-size":          {when: "ListRecords", pattern: `(?s)<ListRecords>\n<record>.*?</record>`, with: "<ListRecords>"},
	"token-details":      {pattern: `expirationDate="[^"]*"`},
	"driver-set":         {when: "ListSets", pattern: ">driver<", with: ">other<"},
	"dc-fields":          {pattern: "dc:creator", with: "dc:contributor"},
	"dc-type":            {pattern: "<dc:type>info:eu-repo/semantics/", with: "<dc:type>"},
	"didl":               {when: "ListMetadataFormats", pattern: "didl<", with: "mets<"},
	"profile-driver":     {when: "=didl", pattern: "Z</dcterms:modified>", with: "</dcterms:modified>"},
	"profile-nl":         {when: "nl_didl", pattern: "urn:nbn:nl:", with: "urn:nbn:de:"},
}

func examine(t *testing.T, repo *testrepo.Repo, f fault) map[string]Result {
	count := 0
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		form, _ := io.ReadAll(r.Body)
		reply := repo.Do(r.Method, r.URL.String(), string(form))
		body := strings.ReplaceAll(reply.Body, repo.URL, "http://"+r.Host)
		w.Header().Set("Content-Type", reply.Header.Get("Content-Type"))
		if count++; strings.Contains(r.Method+r.URL.RawQuery, f.when) {
			if f.pattern != "" {
				body = regexp.MustCompile(f.pattern).ReplaceAllString(body, strings.ReplaceAll(f.with, "COUNT", fmt.Sprint(count)))
			}
			if f.header != nil {
				w.Header().Set(f.header[0], f.header[1])
			}
			w.WriteHeader(max(f.status, reply.Status))
		}
		if w.Header().Get("Content-Encoding") == "" {
			_, _ = io.WriteString(w, body)
			return
		}
		zipped := gzip.NewWriter(w)
		_, _ = io.WriteString(zipped, body)
		_ = zipped.Close()
	}))
	defer proxy.Close()
	origin, err := url.Parse(proxy.URL + "/oai")
	require.NoError(t, err)
	results := map[string]Result{}
	for _, result := range Run(t.Context(), &fetch.Session{Origin: origin}) {
		require.Contains(t, result.Request, proxy.URL)
		results[result.Check] = result
	}
	return results
}

func TestSheafPassesAndEachCheckFindsItsFault(t *testing.T) {
	repo := testrepo.New(t, "page-size", "100")
	var records []string
	for i := range 101 {
		title := "T</dc:title><dc:creator>Sample, A.</dc:creator><dc:date>2020</dc:date><dc:type>info:eu-repo/semantics/book</dc:type><dc:title>U"
		records = append(records, testrepo.OAIRecord(fmt.Sprint("oai:x:", i), "2020", testrepo.DIDL(fmt.Sprint("urn:nbn:nl:ui:99-", i), title, testrepo.File("https://example.org/a.pdf")), "a:b", "driver"))
	}
	repo.Ingest(harvest.Options{}, testenv.Files(t, "a.xml", testrepo.Response("https://example.org/oai", records...)))

	sound := examine(t, repo, fault{})
	require.Len(t, faults, len(rules))
	for _, r := range rules {
		require.Equal(t, Pass, sound[r.name].Status, "%s: %s", r.name, sound[r.name].Message)
		require.Equal(t, r.severity, examine(t, repo, faults[r.name])[r.name].Status, r.name)
	}
}
