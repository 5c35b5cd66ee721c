package oaipmh_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheaf/oaipmh"
)

// shelf is a repository over a slice that never changes.
type shelf []oaipmh.Record

func (shelf) Now(context.Context) (time.Time, error) { return time.Now(), nil }

func (shelf) Identify(context.Context) (oaipmh.Identity, error) {
	return oaipmh.Identity{Name: "A shelf", AdminEmails: []string{"admin@example.org"}, EarliestDatestamp: time.Unix(0, 0)}, nil
}

func (shelf) Formats(context.Context, string) ([]oaipmh.Format, error) {
	return []oaipmh.Format{{Prefix: "note", Schema: "https://example.org/note.xsd", Namespace: "urn:example"}}, nil
}

func (shelf) Sets(context.Context) ([]oaipmh.Set, error) { return nil, nil }

func (s shelf) Record(_ context.Context, identifier, _ string) (oaipmh.Record, error) {
	if i := slices.IndexFunc(s, func(r oaipmh.Record) bool { return r.Identifier == identifier }); i >= 0 {
		return s[i], nil
	}
	return oaipmh.Record{}, oaipmh.ErrIDDoesNotExist
}

func (s shelf) List(_ context.Context, q oaipmh.Query) (page oaipmh.Page, _ error) {
	start, _ := strconv.Atoi(q.After)
	for i := max(start, 0); i < len(s) && page.Next == ""; i++ {
		switch date := s[i].Datestamp; {
		case q.Set != "" || date.Before(q.From) || !q.Until.IsZero() && date.After(q.Until):
		case len(page.Records) == q.Limit:
			page.Next = strconv.Itoa(i)
		default:
			page.Records = append(page.Records, s[i])
		}
	}
	return page, nil
}

func notes(texts ...string) (s shelf) {
	for _, text := range texts {
		s = append(s, oaipmh.Record{
			Header:   oaipmh.Header{Identifier: "oai:example.org:" + text, Datestamp: time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)},
			Metadata: oaipmh.XML(`<note xmlns="urn:example">` + text + `</note>`),
		})
	}
	return s
}

func ExampleProvider() {
	provider := &oaipmh.Provider{Repository: notes("one", "two")} // or: http.Handle("/oai", provider)

	response := httptest.NewRecorder()
	provider.ServeHTTP(response, httptest.NewRequest(http.MethodGet, "/oai?verb=ListIdentifiers&metadataPrefix=note", nil))
	for line := range strings.Lines(response.Body.String()) {
		if strings.HasPrefix(line, "<header>") {
			fmt.Print(line)
		}
	}
	// Output:
	// <header><identifier>oai:example.org:one</identifier><datestamp>2025-01-01T00:00:00Z</datestamp></header>
	// <header><identifier>oai:example.org:two</identifier><datestamp>2025-01-01T00:00:00Z</datestamp></header>
}

func ExampleClient() {
	server := httptest.NewServer(&oaipmh.Provider{Repository: notes("one", "two", "three"), PageSize: 2})
	defer server.Close()

	client := &oaipmh.Client{BaseURL: server.URL, From: "you@example.org"}
	for record, err := range client.Records(context.Background(), oaipmh.ListRequest{Prefix: "note"}) {
		if err != nil {
			fmt.Println(err)
			continue
		}
		fmt.Println(record.Identifier, record.Metadata)
	}
	// Output:
	// oai:example.org:one <note xmlns="urn:example">one</note>
	// oai:example.org:two <note xmlns="urn:example">two</note>
	// oai:example.org:three <note xmlns="urn:example">three</note>
}
