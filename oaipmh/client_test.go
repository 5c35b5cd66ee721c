package oaipmh_test

import (
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/oaipmh"
)

func page(tail string, ids ...string) string {
	records := ""
	for _, id := range ids {
		records += `<record><header><identifier>` + id + `</identifier><datestamp>2020-01-01</datestamp></header><metadata><n/></metadata></record>`
	}
	return `<OAI-PMH><responseDate>2020-01-02T00:00:00Z</responseDate><ListRecords>` + records + tail + `</ListRecords></OAI-PMH>`
}

func token(text string) string { return "<resumptionToken>" + text + "</resumptionToken>" }

func condition(code string) string {
	return `<OAI-PMH><error code="` + code + `">No.</error></OAI-PMH>`
}

type reply = http.HandlerFunc

func sends(status int, body string, header ...string) reply {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func ok(body string) reply { return sends(http.StatusOK, body) }

// script starts a source that gives the replies in turn, and the last one from then on.
func script(t *testing.T, replies ...reply) (*oaipmh.Client, func() []*http.Request) {
	var (
		mu       sync.Mutex
		requests []*http.Request
	)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		requests = append(requests, r)
		next := replies[min(len(requests), len(replies))-1]
		mu.Unlock()
		next(w, r)
	}))
	t.Cleanup(server.Close)
	return &oaipmh.Client{BaseURL: server.URL, Backoff: time.Millisecond}, func() []*http.Request {
		mu.Lock()
		defer mu.Unlock()
		return requests
	}
}

func harvest(t *testing.T, client *oaipmh.Client) string {
	var got []string
	for record, err := range client.Records(t.Context(), oaipmh.ListRequest{Prefix: "n", From: time.Unix(1e9, 0)}) {
		if err != nil {
			record.Identifier = "(" + err.Error() + ")"
		}
		got = append(got, record.Identifier)
	}
	return strings.Join(got, " ")
}

func TestEachQuirkOfRealSources(t *testing.T) {
	first, last := ok(page(token("t"), "a")), ok(page(token(""), "b"))
	gzipped := func(content string) string {
		var body strings.Builder
		w := gzip.NewWriter(&body)
		_, _ = io.WriteString(w, content)
		require.NoError(t, w.Close())
		return body.String()
	}
	zipped := func(header ...string) reply { return sends(200, gzipped(page("", "a", "b")), header...) }
	hangUp := func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }
	for name, c := range map[string]struct {
		replies  []reply
		want     string
		requests int
	}{
		"XML sent as HTML":              {[]reply{sends(200, page("", "a"), "Content-Type", "text/html")}, `^a$`, 1},
		"an error with status 422":      {[]reply{sends(422, condition("noRecordsMatch"))}, `^$`, 1},
		"gzip":                          {[]reply{zipped("Content-Encoding", "gzip")}, `^a b$`, 1},
		"gzip that is not declared":     {[]reply{zipped()}, `^a b$`, 1},
		"gzip twice":                    {[]reply{sends(200, gzipped(gzipped(page("", "a"))), "Content-Encoding", "gzip")}, `^a$`, 1},
		"a warning before the XML":      {[]reply{ok("Deprecated: old PHP\n" + page("", "a"))}, `^a$`, 1},
		"a request that is not escaped": {[]reply{ok(strings.Replace(page("", "a"), "<ListRecords>", `<request set="a<b">x</request><ListRecords>`, 1))}, `^a$`, 1},
		"a warning before gzip":         {[]reply{sends(200, "<b>Notice</b>\n"+gzipped(page("", "a")), "Content-Encoding", "gzip")}, `^a$`, 1},
		"gzip that is always cut off": {[]reply{func(w http.ResponseWriter, r *http.Request) {
			if r.Header.Get("Accept-Encoding") == "gzip" {
				sends(200, gzipped(page("", "a"))[:40], "Content-Encoding", "gzip")(w, r)
			} else {
				ok("\n"+page("", "a"))(w, r)
			}
		}}, `^a$`, 2},
		"a forbidden character":       {[]reply{ok(page("", "a\v", "b"))}, `^a b$`, 1},
		"a broken record":             {[]reply{ok(page("", "a<x>", "b"))}, `^\(line 1: not well-formed.*\) b$`, 1},
		"no empty token at the end":   {[]reply{first, ok(page("", "b"))}, `^a b$`, 2},
		"an empty page in the middle": {[]reply{first, ok(page(token("u"))), last}, `^a b$`, 3},
		"a token for ever":            {[]reply{first}, `^a a \(.*repeats the resumption token`, 2},
		"a page that is cut off":      {[]reply{ok(page("", "a", "b")[:260]), ok(page("", "a", "b"))}, `^a b$`, 2},
		"one that always is":          {[]reply{ok(strings.TrimSuffix(page("", "a"), "</ListRecords></OAI-PMH>"))}, `^a \(.*gave up.*cut off`, 5},
		"an expired token":            {[]reply{first, ok(condition("badResumptionToken")), first, last}, `^a a b$`, 4},
		"a token that never works":    {[]reply{first, ok(condition("badResumptionToken")), first, ok(condition("badResumptionToken")), first, ok(condition("badResumptionToken"))}, `badResumptionToken`, 6},
		"an error after the verb":     {[]reply{first, ok(`<OAI-PMH><ListRecords/><error code="badResumptionToken"/></OAI-PMH>`), first, last}, `^a a b$`, 4},
		"an error inside the verb":    {[]reply{ok(page(`<error code="cannotDisseminateFormat"/>`, "a"))}, `^a \(.*cannotDisseminateFormat`, 1},
		"no match inside the verb":    {[]reply{ok(page(`<error code="noRecordsMatch"/>`))}, `^$`, 1},
		"seconds declared, not taken": {[]reply{ok(condition("badArgument")), last}, `^b$`, 2},
		"a passing server error":      {[]reply{first, sends(500, "oops"), sends(502, ""), hangUp, last}, `^a b$`, 5},
		"an error behind status 500":  {[]reply{sends(500, condition("noRecordsMatch")), last}, `^b$`, 2},
		"a lasting server error":      {[]reply{sends(500, "oops")}, `gave up after 5 tries: the server answered 500`, 5},
		"forbidden":                   {[]reply{sends(403, "")}, `403 Forbidden; ask its manager`, 1},
		"come back tomorrow":          {[]reply{sends(429, "", "Retry-After", "86400")}, `asks to come back in 24h`, 1},
	} {
		t.Run(name, func(t *testing.T) {
			client, requests := script(t, c.replies...)
			require.Regexp(t, c.want, harvest(t, client))
			require.Len(t, requests(), c.requests)
		})
	}
}

func TestASavedTokenThatIsTurnedDownStartsTheListAgain(t *testing.T) {
	for name, c := range map[string]struct {
		answer   reply
		restarts bool
	}{
		"badArgument": {ok(condition("badArgument")), true}, "a crash": {sends(500, "oops"), true}, "a web page": {ok("<html/>"), true},
		"busy": {sends(503, ""), false}, "forbidden": {sends(403, ""), false},
	} {
		client, _ := script(t, c.answer, ok(page("", "a")))
		client.Attempts = 1
		for record, err := range client.Records(t.Context(), oaipmh.ListRequest{Prefix: "n", Token: "saved"}) {
			require.Equal(t, []bool{c.restarts, c.restarts}, []bool{err == nil, record.Identifier == "a"}, name)
		}
	}
}

func TestRetryAfterIsObeyed(t *testing.T) {
	client, _ := script(t, sends(503, "", "Retry-After", "1"), ok(page("", "a")))
	var waits []time.Duration
	client.OnRetry = func(_ error, wait time.Duration) { waits = append(waits, wait) }
	require.Equal(t, "a", harvest(t, client))
	require.Equal(t, []time.Duration{time.Second}, waits)
}

func TestASilentServerIsGivenUpOn(t *testing.T) {
	client, _ := script(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, "<OAI-PMH>")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	client.Timeout, client.Attempts = 20*time.Millisecond, 1
	require.Contains(t, harvest(t, client), "no answer for 20ms")
}

func TestTokensAreEncodedAndTheHarvesterNamesItself(t *testing.T) {
	client, requests := script(t, ok(page(token("a%3Ab +&amp;"), "a")), ok(page("", "b")))
	client.BaseURL, client.From = client.BaseURL+"?site=1", "me@example.org"
	harvest(t, client)
	second := requests()[1]
	require.Equal(t, "site=1&resumptionToken=a%253Ab%20%2B%26&verb=ListRecords", second.URL.RawQuery)
	require.Equal(t, []string{"Sheaf", "me@example.org"}, []string{second.UserAgent(), second.Header.Get("From")})
}

func TestCredentialsDoNotFollowARedirect(t *testing.T) {
	elsewhere, arrived := script(t, ok(page("", "a")))
	client, sent := script(t, sends(302, "", "Location", elsewhere.BaseURL))
	client.Authorization = "Bearer secret"
	require.Equal(t, "a", harvest(t, client))
	require.Equal(t, "Bearer secret", sent()[0].Header.Get("Authorization"))
	require.Empty(t, arrived()[0].Header.Get("Authorization"))
}

func TestAnUntrustedCertificateIsRefused(t *testing.T) {
	server := httptest.NewTLSServer(ok(page("", "a")))
	defer server.Close()
	require.Contains(t, harvest(t, &oaipmh.Client{BaseURL: server.URL}), "certificate")
	require.Equal(t, "a", harvest(t, &oaipmh.Client{BaseURL: server.URL, HTTP: server.Client()}))
}

func TestOddDatestampsAreRead(t *testing.T) {
	for stamp, want := range map[string]int64{"2020-01-01T00:00:01": 1, "2020-01-01T01:00:01.5+01:00": 1, "2020-01-01": 0} {
		client, _ := script(t, ok(strings.ReplaceAll(strings.Replace(page("", "not a URI"), "2020-01-01", stamp, 1), "ListRecords", "GetRecord")))
		record, err := client.Record(t.Context(), "not a URI", "n")
		require.NoError(t, err)
		require.Equal(t, time.Date(2020, 1, 1, 0, 0, int(want), 0, time.UTC), record.Datestamp)
	}
}

func TestRealAnswersToTheOtherVerbs(t *testing.T) {
	serving := func(name string) *oaipmh.Client {
		client, _ := script(t, ok(testenv.Read(t, testenv.Corpus(t, "corpus/oai/"+name+".xml"))), ok(condition("noRecordsMatch")))
		return client
	}
	for name, days := range map[string]bool{"arxiv": true, "erasmus-2003": false, "pmc-no-namespace": true, "zenodo": false} {
		identity, err := serving("identify-" + name).Identify(t.Context())
		require.NoError(t, err)
		require.NotEmpty(t, identity.Name)
		require.Equal(t, days, identity.DayGranularity, name)
	}
	formats, err := serving("formats-erasmus").Formats(t.Context())
	require.NoError(t, err)
	require.Equal(t, "oai_dc", formats[0].Prefix)
	count := 0
	for set, err := range serving("sets-zenodo-token").Sets(t.Context()) {
		require.NoError(t, err)
		require.NotEmpty(t, set.Spec)
		count++
	}
	for header, err := range serving("identifiers-alma-page1").Headers(t.Context(), oaipmh.ListRequest{}) {
		require.NoError(t, err, fmt.Sprint(header))
		count++
	}
	require.Greater(t, count, 50)
	_, err = serving("error-iddoesnotexist-wustl").Record(t.Context(), "x", "y")
	require.ErrorIs(t, err, oaipmh.ErrIDDoesNotExist)
}
