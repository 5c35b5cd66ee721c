// Package testrepo starts a whole repository for a test: a real store and a
// real server on loopback, with a clock that the test moves.
package testrepo

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/feed"
	"sheaf/internal/web"
	"sheaf/oaipmh"
	"sheaf/store"
)

// Start is the time at which every test's clock starts.
var Start = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

// Repo is a running repository.
type Repo struct {
	T      testing.TB
	Store  *store.Store
	Config *config.Config
	URL    string
	// Token, if set, goes with every request.
	Token string

	offset atomic.Int64
}

// New starts an empty repository. Settings are flag names and values, which alternate.
func New(t testing.TB, settings ...string) *Repo {
	t.Helper()
	r := &Repo{T: t}
	var err error
	r.Config, err = config.Load(t.TempDir(), func(name string) (string, bool) {
		for i := 0; i < len(settings); i += 2 {
			if settings[i] == name {
				return settings[i+1], true
			}
		}
		return "", false
	})
	require.NoError(t, err)
	r.Config.Database = testenv.Database(t, r.Config.Data)
	r.Store = r.Open()
	r.URL = r.Serve(r.Store)
	return r
}

// Open opens the data folder again, as another process would.
func (r *Repo) Open() *store.Store { return r.OpenAhead(0) }

// OpenAhead is Open on a machine whose clock is ahead, or behind.
func (r *Repo) OpenAhead(by time.Duration) *store.Store {
	st, err := store.Open(r.T.Context(), r.Config.Data, store.Options{Database: r.Config.Database, Clock: func() time.Time { return r.Now().Add(by) }})
	require.NoError(r.T, err)
	r.T.Cleanup(func() { require.NoError(r.T, st.Close()) })
	return st
}

// Serve starts a server on st and returns its address.
func (r *Repo) Serve(st *store.Store) string {
	listening := httptest.NewUnstartedServer(nil)
	address := "http://" + listening.Listener.Addr().String()
	baseURL := r.Config.BaseURL
	if baseURL == "" {
		baseURL = address
	}
	server, err := web.New(st, r.Config, baseURL, slog.New(slog.NewTextHandler(r.T.Output(), &slog.HandlerOptions{Level: slog.LevelWarn})))
	require.NoError(r.T, err)
	listening.Config.Handler = server
	listening.Start()
	r.T.Cleanup(listening.Close)
	return address
}

// Now is the repository's clock.
func (r *Repo) Now() time.Time { return Start.Add(time.Duration(r.offset.Load())) }

// Advance moves the clock, also backwards.
func (r *Repo) Advance(d time.Duration) { r.offset.Add(int64(d)) }

// Ingest takes in paths and returns the results.
func (r *Repo) Ingest(opts harvest.Options, paths ...string) []harvest.Result {
	r.T.Helper()
	var results []harvest.Result
	opts.Report = func(result harvest.Result) { results = append(results, result) }
	require.NoError(r.T, harvest.Ingest(r.T.Context(), r.Store, paths, r.Config.Harvest(opts)))
	return results
}

// Put takes in a folder that holds one work, given as names and contents.
func (r *Repo) Put(opts harvest.Options, namesAndContents ...string) harvest.Result {
	r.T.Helper()
	results := r.Ingest(opts, testenv.Files(r.T, namesAndContents...))
	require.Len(r.T, results, 1)
	return results[0]
}

// Edit sets fields of a work, given as names and values. An empty value clears its field.
func (r *Repo) Edit(id string, fieldsAndValues ...string) harvest.Result {
	r.T.Helper()
	var correction harvest.Correction
	for pair := range slices.Chunk(fieldsAndValues, 2) {
		correction.Fields = append(correction.Fields, harvest.FieldValues{Field: pair[0], Values: strings.Split(pair[1], "||")})
	}
	return r.Correct(id, correction, harvest.Options{})
}

// Correct makes a correction to a work.
func (r *Repo) Correct(id string, correction harvest.Correction, opts harvest.Options) (result harvest.Result) {
	r.T.Helper()
	opts.Report = func(reported harvest.Result) { result = reported }
	require.NoError(r.T, harvest.Edit(r.T.Context(), r.Store, id, correction, r.Config.Harvest(opts)))
	return result
}

// Show returns a work's record in a format, without a response around it.
func (r *Repo) Show(id, prefix string) string {
	r.T.Helper()
	xml, err := (&feed.Feed{Store: r.Store, BaseURL: cmp.Or(r.Config.BaseURL, r.URL)}).Render(r.T.Context(), r.Record(id), prefix)
	require.NoError(r.T, err)
	return string(xml)
}

// Record returns a stored work.
func (r *Repo) Record(id string) *store.Record {
	r.T.Helper()
	record, err := r.Store.Find(r.T.Context(), id)
	require.NoError(r.T, err)
	return record
}

// Original returns the document that a work came from.
func (r *Repo) Original(id string) string {
	r.T.Helper()
	document, _, err := r.Store.OpenDocument(r.T.Context(), r.Record(id))
	require.NoError(r.T, err)
	defer document.Close()
	content, err := io.ReadAll(document)
	require.NoError(r.T, err)
	return string(content)
}

// Reply is a response that has been read.
type Reply struct {
	Status int
	Header http.Header
	Body   string
}

// Do sends a request to a path or a URL of the repository. Headers are names and values, which alternate.
func (r *Repo) Do(method, path, body string, headers ...string) Reply {
	r.T.Helper()
	request, err := http.NewRequestWithContext(r.T.Context(), method, r.URL+strings.TrimPrefix(path, r.URL), strings.NewReader(body))
	require.NoError(r.T, err)
	if r.Token != "" {
		request.Header.Set("Authorization", "Bearer "+r.Token)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	response, err := http.DefaultTransport.RoundTrip(request) // follows no redirect, which might lead off this machine
	require.NoError(r.T, err)
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	require.NoError(r.T, err)
	return Reply{response.StatusCode, response.Header, string(content)}
}

// Get returns the body of a request that has to succeed.
func (r *Repo) Get(path string) string {
	r.T.Helper()
	reply := r.Do(http.MethodGet, path, "")
	require.Equal(r.T, http.StatusOK, reply.Status, "%s: %s", path, reply.Body)
	return reply.Body
}

// GetRecord returns the response for one work.
func (r *Repo) GetRecord(oaiIdentifier, prefix string) string {
	return r.Get("/oai?verb=GetRecord&metadataPrefix=" + prefix + "&identifier=" + url.QueryEscape(oaiIdentifier))
}

// Page returns one page of a list, or an empty one if no record matches.
func (r *Repo) Page(query string) ([]oaipmh.Record, *oaipmh.Response) {
	r.T.Helper()
	response, err := oaipmh.ReadResponse(strings.NewReader(r.Get("/oai?verb=ListRecords&" + query)))
	if err != nil {
		require.ErrorIs(r.T, err, oaipmh.ErrNoRecordsMatch)
		return nil, response
	}
	var records []oaipmh.Record
	for entry, err := range response.Entries() {
		require.NoError(r.T, err)
		tree, err := entry.Parse()
		require.NoError(r.T, err)
		require.Empty(r.T, tree.Repairs)
		records = append(records, tree.Record())
	}
	return records, response
}

// List returns all pages of a list.
func (r *Repo) List(query string) []oaipmh.Record {
	r.T.Helper()
	all, response := r.Page(query)
	for response.Token != "" {
		var records []oaipmh.Record
		records, response = r.Page("resumptionToken=" + response.Token)
		all = append(all, records...)
	}
	return all
}

// Statement wraps XML in a descriptor.
func Statement(xml string) string {
	return `<Descriptor><Statement mimeType="application/xml">` + xml + `</Statement></Descriptor>`
}

// File returns an object file's Item, with a descriptor for each further piece of XML.
func File(ref string, statements ...string) string {
	item := "<Item>" + Statement("<dip:ObjectType>info:eu-repo/semantics/objectFile</dip:ObjectType>")
	for _, xml := range statements {
		item += Statement(xml)
	}
	return item + fmt.Sprintf(`<Component><Resource mimeType="application/pdf" ref="%s"/></Component></Item>`, ref)
}

// DIDL returns a made-up work in the DARE/DRIVER profile, with further Items.
func DIDL(id, title string, items ...string) string {
	return `<DIDL xmlns="urn:mpeg:mpeg21:2002:02-DIDL-NS" xmlns:dii="urn:mpeg:mpeg21:2002:01-DII-NS" xmlns:dip="urn:mpeg:mpeg21:2005:01-DIP-NS"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/"><Item>` +
		Statement("<dii:Identifier>"+id+"</dii:Identifier>") + Statement("<dcterms:modified>2020-01-01T00:00:00Z</dcterms:modified>") +
		"<Item>" + Statement("<dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>") +
		`<Component><Resource mimeType="application/xml">` + DC(title) + `</Resource></Component></Item>` + strings.Join(items, "") + "</Item></DIDL>"
}

// DC returns a made-up oai_dc record, with further elements.
func DC(title string, elements ...string) string {
	return `<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>` +
		title + `</dc:title>` + strings.Join(elements, "") + `</oai_dc:dc>`
}

// Citation is the Dublin Core that every harvester demands besides a title.
const Citation = "<dc:creator>Sample, Ada</dc:creator><dc:date>2024</dc:date><dc:type>article</dc:type>"

// Cited adds [Citation] to a document from [DIDL].
func Cited(document string) string {
	return strings.Replace(document, "</dc:title>", "</dc:title>"+Citation, 1)
}

// OAIRecord returns a record under a header. With no metadata it is a deleted one.
func OAIRecord(id, datestamp, metadata string, sets ...string) string {
	header := "<identifier>" + id + "</identifier><datestamp>" + datestamp + "</datestamp>"
	for _, set := range sets {
		header += "<setSpec>" + set + "</setSpec>"
	}
	if metadata == "" {
		return `<record><header status="deleted">` + header + "</header></record>\n"
	}
	return "<record><header>" + header + "</header><metadata>" + metadata + "</metadata></record>\n"
}

// Response returns a ListRecords response of an endpoint.
func Response(endpoint string, records ...string) string {
	return `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>2025-01-01T00:00:00Z</responseDate><request>` +
		endpoint + "</request><ListRecords>\n" + strings.Join(records, "") + "</ListRecords></OAI-PMH>"
}

// Codes returns the codes of a result's findings.
func Codes(result harvest.Result) []string {
	var codes []string
	for _, f := range result.Findings {
		codes = append(codes, f.Code)
	}
	return codes
}
