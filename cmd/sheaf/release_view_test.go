package main

import (
	"encoding/xml"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/feed"
)

// releasedPrefixes are the metadata formats that every release has served.
var releasedPrefixes = []string{"didl", "nl_didl", "oai_dc", "mods"}

// listPage is a page of ListRecords, with each record's bytes as they were sent.
type listPage struct {
	ResponseDate string `xml:"responseDate"`
	Records      []struct {
		Identifier string `xml:"header>identifier"`
		Datestamp  string `xml:"header>datestamp"`
		XML        string `xml:",innerxml"`
	} `xml:"ListRecords>record"`
	Token string `xml:"ListRecords>resumptionToken"`
}

func (s site) page(t *testing.T, query string) (page listPage) {
	t.Helper()
	require.NoError(t, xml.Unmarshal([]byte(s.get(t, "/oai?verb=ListRecords&"+query, "").Body), &page))
	return page
}

// servedRecord is what a harvester gets of a work in one format.
type servedRecord struct{ datestamp, withoutDatestamp string }

// list reads a list to its end, and returns the records by OAI identifier.
func (s site) list(t *testing.T, query string) map[string]servedRecord {
	t.Helper()
	records := map[string]servedRecord{}
	for {
		page := s.page(t, query)
		for _, r := range page.Records {
			records[r.Identifier] = servedRecord{r.Datestamp, strings.Replace(r.XML, "<datestamp>"+r.Datestamp, "<datestamp>", 1)}
		}
		if page.Token == "" {
			return records
		}
		query = "resumptionToken=" + url.QueryEscape(page.Token)
	}
}

// repositoryView is all that a repository shows of itself, to its operator and over HTTP.
type repositoryView struct {
	works     []feed.Summary
	records   map[string]map[string]servedRecord // by format and OAI identifier
	firstPage listPage
	reports   map[string][]any    // JSON, by the command or route that gave it
	originals map[string]string   // by work and version
	responses map[string]response // by client and address
}

func viewOf(t *testing.T, in installation, tokens apiTokens) *repositoryView {
	v := &repositoryView{records: map[string]map[string]servedRecord{}, reports: map[string][]any{}, originals: map[string]string{}, responses: map[string]response{}}
	in.serving(t, func(s site) {
		v.works = listedWorks(t, in)
		v.firstPage = s.page(t, "metadataPrefix=didl")
		for _, prefix := range releasedPrefixes {
			v.records[prefix] = s.list(t, "metadataPrefix="+prefix)
			require.Len(t, v.records[prefix], len(v.works))
		}
		for _, work := range v.works {
			v.addHistory(t, in, work)
			v.addResponses(t, s, work, tokens)
		}
	})
	for _, command := range []string{"sets", "sources", "token list"} {
		v.reports[command] = jsonLines[any](t, in.run(t, strings.Fields(command+" --json")...))
	}
	return v
}

func listedWorks(t *testing.T, in installation) []feed.Summary {
	return jsonLines[feed.Summary](t, in.run(t, "list", "--json", "--deleted"))
}

func (v *repositoryView) addHistory(t *testing.T, in installation, work feed.Summary) {
	name := work.UUID + " " + work.ID
	v.reports["history "+name] = jsonLines[any](t, in.run(t, "history", "--json", work.UUID))
	for version := 1; version <= work.Version; version++ {
		// A purged work has no earlier versions, and a deposit no original. Both then print nothing.
		show := func(flag string) string {
			out, _ := in.command(t, "show", work.UUID, "--version", fmt.Sprint(version), flag).Output()
			return string(out)
		}
		v.reports[fmt.Sprint("show ", name, " version ", version)] = jsonLines[any](t, show("--json"))
		v.originals[fmt.Sprint(name, " version ", version)] = show("--original")
	}
}

func (v *repositoryView) addResponses(t *testing.T, s site, work feed.Summary, tokens apiTokens) {
	v.reports["GET /api/works/"+work.UUID] = jsonLines[any](t, s.get(t, "/api/works/"+work.UUID, tokens.read).Body)
	v.responses["anyone resolves "+work.ID] = s.get(t, "/resolve/"+url.PathEscape(work.ID), "")
	v.responses["anyone opens "+work.UUID] = response{Status: s.get(t, "/works/"+work.UUID, "").Status}
	for _, address := range hostedAddresses(work) {
		for client, token := range map[string]string{"anyone": "", "a reader": tokens.read, "a former reader": tokens.revoked} {
			v.responses[client+" gets "+address] = s.get(t, address, token)
		}
		require.Equal(t, http.StatusOK, v.responses["a reader gets "+address].Status, address)
	}
}

// hostedAddresses returns those of a work's files, and of the sample presentation's segments.
func hostedAddresses(work feed.Summary) (addresses []string) {
	for _, file := range work.ObjectFiles {
		if file.Hosted {
			addresses = append(addresses, file.URL)
		}
	}
	if work.Format == "mpd" {
		segments, _ := filepath.Glob(testenv.Sample("presentation/*.m4s"))
		for _, segment := range segments {
			addresses = append(addresses, publicURL+path.Join("/works", work.UUID, "files", filepath.Base(segment)))
		}
	}
	return addresses
}

// assertKeptIn checks that a later view has all that v has. The records have a check of their own.
func (v *repositoryView) assertKeptIn(t *testing.T, later *repositoryView) {
	t.Helper()
	assert.Len(t, later.works, len(v.works))
	assert.Equal(t, v.originals, later.originals)
	for request, reply := range v.responses {
		assert.Equal(t, reply, later.responses[request], request)
	}
	for name, report := range v.reports {
		assertSameKeys(t, report, later.reports[name], name)
	}
}

// assertSameKeys lets JSON gain keys. The two dates may move, because a record may be written differently,
// and a work may leave a set whose guidelines it does not meet.
func assertSameKeys(t *testing.T, released, present any, where string) {
	t.Helper()
	switch released := released.(type) {
	case map[string]any:
		present, _ := present.(map[string]any)
		for key, value := range released {
			switch {
			case key == "datestamp" || key == "modified":
				assert.GreaterOrEqual(t, present[key], value, "%s: %s", where, key)
			case key == "works" && (released["spec"] == "driver" || released["spec"] == "openaire"):
				assert.Positive(t, present[key], "%s: %s", where, released["spec"])
			case key == "sets":
				assert.Equal(t, chosenSets(value), chosenSets(present[key]), "%s: %s", where, key)
			default:
				assertSameKeys(t, value, present[key], where+": "+key)
			}
		}
	case []any:
		if present, _ := present.([]any); assert.Len(t, present, len(released), where) {
			for i := range released {
				assertSameKeys(t, released[i], present[i], where)
			}
		}
	default:
		assert.Equal(t, released, present, where)
	}
}

func chosenSets(specs any) []any {
	all, _ := specs.([]any)
	return slices.DeleteFunc(append([]any{}, all...), func(spec any) bool { return spec == "driver" || spec == "openaire" })
}

// assertRestampedIn checks that just the works that are now served differently have a newer datestamp, and returns them.
func (v *repositoryView) assertRestampedIn(t *testing.T, later *repositoryView) (rewritten []string) {
	t.Helper()
	for _, work := range v.works {
		id, differs := work.OAIIdentifier, false
		for _, prefix := range releasedPrefixes {
			require.Contains(t, later.records[prefix], id)
			differs = differs || v.records[prefix][id].withoutDatestamp != later.records[prefix][id].withoutDatestamp
		}
		for _, prefix := range releasedPrefixes {
			if before, after := v.records[prefix][id].datestamp, later.records[prefix][id].datestamp; differs {
				assert.Greater(t, after, before, "%s is served differently", work.ID)
			} else {
				assert.Equal(t, before, after, "%s is served as it was", work.ID)
			}
		}
		if differs {
			rewritten = append(rewritten, id)
		}
	}
	return rewritten
}
