package harvest_test

import (
	"compress/gzip"
	"crypto/md5"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// source is a repository with no deletions and pages of two, whose faults a test sets.
type source struct {
	*httptest.Server
	sync.Mutex
	records map[string]string // by identifier
	files   http.HandlerFunc
	tamper  func(query, body string) string
	asked   []string
}

func newSource(t *testing.T, ids ...string) *source {
	s := &source{records: map[string]string{}, tamper: func(_, body string) string { return body }}
	for _, id := range ids {
		s.records[id] = record(id, "2020", dc(id), id[:1])
	}
	s.Server = httptest.NewServer(s)
	t.Cleanup(s.Close)
	return s
}

func (s *source) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if strings.HasPrefix(r.URL.Path, "/files/") {
		s.files(w, r)
		return
	}
	s.Lock()
	defer s.Unlock()
	var body string
	args := r.URL.Query()
	switch args.Get("verb") {
	case "Identify":
		body = "<OAI-PMH><Identify><granularity>YYYY-MM-DD</granularity></Identify></OAI-PMH>"
	case "ListMetadataFormats":
		body = "<OAI-PMH><ListMetadataFormats>"
		for _, prefix := range []string{"oai_dc", "didl", "nl_didl", "mods"} {
			body += "<metadataFormat><metadataPrefix>" + prefix + "</metadataPrefix></metadataFormat>"
		}
		body += "</ListMetadataFormats></OAI-PMH>"
	case "ListSets":
		body = "<OAI-PMH><ListSets><set><setSpec>a</setSpec><setName>Set A</setName></set><set><setSpec>z</setSpec></set></ListSets></OAI-PMH>"
	default:
		s.asked = append(s.asked, r.URL.RawQuery)
		offset, set, _ := strings.Cut(args.Get("resumptionToken"), "/")
		start, _ := strconv.Atoi(offset)
		set += args.Get("set")
		ids := slices.DeleteFunc(slices.Sorted(maps.Keys(s.records)), func(id string) bool { return !strings.HasPrefix(id, set) })
		var page []string
		for _, id := range ids[start:min(start+2, len(ids))] {
			page = append(page, s.records[id])
		}
		if start+2 < len(ids) {
			page = append(page, fmt.Sprintf("<resumptionToken>%d/%s</resumptionToken>", start+2, set))
		}
		body = response("", page...)
	}
	_, _ = io.WriteString(w, s.tamper(r.URL.RawQuery, body))
}

func (s *source) set(change func()) {
	s.Lock()
	defer s.Unlock()
	s.asked = nil
	change()
}

func mirror(repo *testrepo.Repo, from harvest.Source, opts harvest.Options) (results []harvest.Result, err error) {
	opts.Report, opts.Backoff = func(r harvest.Result) { results = append(results, r) }, time.Millisecond
	err = harvest.Mirror(repo.T.Context(), repo.Store, from, repo.Config.Harvest(opts))
	return results, err
}

func mustMirror(t *testing.T, repo *testrepo.Repo, from harvest.Source, opts harvest.Options) []harvest.Result {
	t.Helper()
	results, err := mirror(repo, from, opts)
	require.NoError(t, err)
	return results
}

func TestAHarvestResumesAndMovesItsDateOnlyAtTheEnd(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1", "a2", "b1", "b2", "b3")
	s.tamper = func(query, body string) string {
		if strings.Contains(query, "resumptionToken=4") {
			return body[:200]
		}
		return body
	}
	results, err := mirror(repo, harvest.Source{URL: s.URL}, plain)
	require.ErrorContains(t, err, "cut off")
	require.Len(t, results, 4)
	state, err := repo.Store.Harvests(t.Context())
	require.NoError(t, err)
	require.Equal(t, []any{4, true, "nl_didl"}, []any{state[0].Added, state[0].LastSuccess.IsZero(), state[0].Prefix})
	require.Contains(t, state[0].LastError, "cut off")

	s.set(func() {
		s.tamper = func(_, body string) string { return strings.Replace(body, "2025-01-01", "2025-06-06", 1) }
	})
	require.Equal(t, "added", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)))
	mustMirror(t, repo, harvest.Source{URL: s.URL + "?verb=Identify"}, plain)
	require.Equal(t, []string{"resumptionToken=4%2F&verb=ListRecords", "from=2024-12-31&metadataPrefix=nl_didl&verb=ListRecords"}, s.asked[:2],
		"the date is the first page's, less a day")
	sets, err := repo.Store.Sets(t.Context())
	require.NoError(t, err)
	require.Equal(t, []store.Set{{Spec: "a", Name: "Set A"}, {Spec: "b", Name: "b"}}, sets)

	s.set(func() {})
	mustMirror(t, repo, harvest.Source{URL: s.URL, Set: "a"}, plain)
	require.Equal(t, []string{"metadataPrefix=nl_didl&set=a&verb=ListRecords"}, s.asked, "each set has its own position")
	require.Empty(t, mustMirror(t, repo, harvest.Source{URL: s.URL, Interval: time.Hour}, plain), "it is not due")
}

func TestASourceChangesOnlyTheSetNamesThatItGave(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1")
	nameAfterHarvest := func() string {
		mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		sets, err := repo.Store.Sets(t.Context())
		require.NoError(t, err)
		return sets[0].Name
	}
	require.Equal(t, "Set A", nameAfterHarvest())
	s.set(func() { s.tamper = func(_, body string) string { return strings.Replace(body, "Set A", "Renamed", 1) } })
	require.Equal(t, "Renamed", nameAfterHarvest())
	require.NoError(t, repo.Store.Update(t.Context(), func(tx *store.Tx) error { return tx.NameSet(store.Set{Spec: "a", Name: "Ours"}, "") }))
	require.Equal(t, "Ours", nameAfterHarvest())
}

func TestAMistypedSetIsToldFromAnEmptyOne(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1")
	var notices []string
	for _, set := range []string{"a", "z", "x"} {
		mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s", Set: set}, harvest.Options{Notice: func(text string) { notices = append(notices, text) }})
	}
	require.Equal(t, []string{`s: it has no record in the set "x", and lists no such set; it lists: a, z`}, notices)
}

func TestAnUnreadableRecordIsKeptAsideUntilItIsMended(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1", "a2", "a3")
	full := harvest.Source{URL: s.URL, Full: true}
	mustMirror(t, repo, full, plain)
	s.set(func() { s.records["a2"] = record("a2", "2021", dc("<b>")) })
	require.Equal(t, "unchanged refused unchanged", statuses(mustMirror(t, repo, full, plain)), "and it is not taken for gone")
	asides, err := repo.Store.Asides(t.Context())
	require.NoError(t, err)
	require.Equal(t, "a2", asides[0].Record)
	require.Contains(t, asides[0].Reason, "not well-formed")
	require.Contains(t, asides[0].Document, "<b>")

	s.set(func() { s.records["a2"] = record("a2", "2022", dc("Mended")) })
	mustMirror(t, repo, full, plain)
	asides, err = repo.Store.Asides(t.Context())
	require.NoError(t, err)
	require.Empty(t, asides)
}

func TestSilentDeletionsAreFoundWithCare(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1", "a2", "b1", "b2", "b3", "b4")
	all, setA := harvest.Source{URL: s.URL, Full: true}, harvest.Source{URL: s.URL, Set: "a", Full: true}
	var notices []string
	deleted := func(from harvest.Source) (ids []string, err error) {
		results, err := mirror(repo, from, harvest.Options{Notice: func(text string) { notices = append(notices, text) }})
		for _, r := range results {
			if r.Status == harvest.Deleted {
				ids = append(ids, r.Record)
			}
		}
		return ids, err
	}
	mustMirror(t, repo, all, plain)
	mustMirror(t, repo, setA, plain)
	s.set(func() { delete(s.records, "a1"); delete(s.records, "b1") })
	for _, c := range []struct {
		from harvest.Source
		want []string
	}{{harvest.Source{URL: s.URL}, nil}, {all, []string{"b1"}}, {setA, []string{"a1"}}} { // the set's list held a1 until then
		ids, err := deleted(c.from)
		require.NoError(t, err)
		require.Equal(t, c.want, ids)
	}
	require.Len(t, notices, 1)
	require.Contains(t, notices[0], "check that one with --full --prefix nl_didl --from-set a")

	s.set(func() {
		s.tamper = func(query, body string) string {
			if strings.Contains(query, "resumptionToken") {
				return `<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>`
			}
			return body
		}
	})
	_, err := deleted(all)
	require.ErrorContains(t, err, "did not end properly")

	s.set(func() {
		s.tamper, s.records = func(_, body string) string { return body }, map[string]string{"a2": s.records["a2"]}
	})
	_, err = deleted(all)
	require.ErrorContains(t, err, "3 of its 4 works")
	all.Confirmed = true
	ids, err := deleted(all)
	require.NoError(t, err)
	require.Equal(t, []string{"b2", "b3", "b4"}, ids)
}

var withFiles = harvest.Options{Files: true}

func TestDownloadsAreCheckedAndTriedAgain(t *testing.T) {
	const content = "%PDF-1.4 the real thing"
	for name, c := range map[string]struct{ stated, sent, want string }{
		"a login page":   {"", "\n<!DOCTYPE html><title>Log in</title>", "probably to log in"},
		"a notice":       {"", "Service temporarily unavailable", "the message"},
		"a PHP warning":  {"", "<br />\n<b>Warning</b>: readfile() failed", "the message"},
		"JSON":           {"", `{"status": 401}`, "the message"},
		"too short":      {"<dcterms:extent>23</dcterms:extent>", content[:20], "20 bytes, not the 23"},
		"too long":       {"<dcterms:extent>23</dcterms:extent>", content + "!", "larger than the 23 bytes"},
		"another sum":    {fmt.Sprintf(`<s:part xmlns:s="urn:uuid:6f1c8f0e-52a7-4d0b-9b0e-5d3a7c41e9b2" md5="%x"/>`, md5.Sum([]byte(content))), "%PDF", "checksum"},
		"past the limit": {"", strings.Repeat("x", 101), "max_download"},
	} {
		t.Run(name, func(t *testing.T) {
			repo, s := testrepo.New(t, "max-download", "100"), newSource(t)
			sent, requests := c.sent, 0
			s.files = func(w http.ResponseWriter, _ *http.Request) {
				s.set(func() { requests++; _, _ = io.WriteString(w, sent) })
			}
			s.records["a"] = record("a", "2020", work("urn:x:1", "T", file(s.URL+"/files/a%20b.pdf", c.stated, "<dcterms:accessRights>restricted</dcterms:accessRights>")))
			results := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
			require.Equal(t, "added", statuses(results))
			require.Contains(t, fmt.Sprint(results[0].Findings), c.want)
			require.Empty(t, repo.Record("urn:x:1").Work.Files[0].Path)

			s.set(func() { sent, requests, s.records = content, 0, nil }) // the record itself does not come again
			results = mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
			require.Equal(t, []string{"updated", "T"}, []string{statuses(results), results[0].Title})
			require.Empty(t, mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles))
			f := repo.Record("urn:x:1").Work.Files[0]
			require.Equal(t, []any{"a b.pdf", int64(23), didl.Restricted, 1}, []any{f.Path, f.Size, f.Access, requests})
		})
	}
}

func TestACopyThatMayBeOutOfDateIsCheckedUntilThatSucceeds(t *testing.T) {
	for format, recordOf := range map[string]func(link, date string) string{
		"DIDL": func(link, date string) string {
			return strings.Replace(work("urn:x:1", "T", file(link)), "<Item>", "<Item>"+testrepo.Statement(`<modified xmlns="http://purl.org/dc/terms/">`+date+`</modified>`), 1)
		},
		"MODS": func(link, _ string) string {
			return `<mods><identifier>urn:nbn:nl:ui:99-1</identifier><location><url access="raw object">` + link + `</url></location></mods>`
		},
	} {
		for between, opts := range map[string]harvest.Options{"a failure": withFiles, "a run without files": plain} {
			t.Run(format+" after "+between, func(t *testing.T) {
				repo, s := testrepo.New(t), newSource(t)
				serve := func(content, date string) {
					s.set(func() {
						s.files = func(w http.ResponseWriter, _ *http.Request) {
							w.WriteHeader(map[bool]int{true: 404, false: 200}[content == ""])
							_, _ = io.WriteString(w, content)
						}
						if s.records = nil; date != "" {
							s.records = map[string]string{"a": record("a", date, recordOf(s.URL+"/files/a.pdf", date))}
						}
					})
				}
				serve("%PDF first", "2020-01-01")
				id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID
				address := "/works/" + repo.Record(id).UUID + "/files/a.pdf"
				serve("", "2021-01-01")
				mustMirror(t, repo, harvest.Source{URL: s.URL}, opts)
				require.Equal(t, "%PDF first", repo.Get(address))
				modified := repo.Record(id).Work.Modified

				serve("%PDF second", "")
				require.Equal(t, "updated", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)))
				require.Equal(t, "%PDF second", repo.Get(address))
				require.True(t, repo.Record(id).Work.Modified.After(modified))
				require.Empty(t, mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles))
			})
		}
	}
}

func TestCompressionOnTheWayIsUndoneAndAFilesOwnIsNot(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	var zipped strings.Builder
	w := gzip.NewWriter(&zipped)
	_, _ = io.WriteString(w, "%PDF")
	require.NoError(t, w.Close())
	s.files = func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		_, _ = io.WriteString(w, zipped.String())
	}
	s.records["a"] = record("a", "2020", work("urn:x:1", "T", file(s.URL+"/files/a.pdf", "<dcterms:extent>4</dcterms:extent>"), file(s.URL+"/files/b.tar.gz")))
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	files := "/works/" + repo.Record("urn:x:1").UUID + "/files/"
	require.Equal(t, []string{"%PDF", zipped.String()}, []string{repo.Get(files + "a.pdf"), repo.Get(files + "b.tar.gz")})
}

func TestABrokenDownloadGoesOnWhereItWasAlsoInTheNextRun(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	content, broken := strings.Repeat("0123456789", 1000), true
	var ranges []string
	s.files = func(w http.ResponseWriter, r *http.Request) {
		s.Lock()
		defer s.Unlock()
		w.Header().Set("ETag", `"1"`)
		switch ranges = append(ranges, r.Header.Get("Range")); {
		case !broken:
			http.ServeContent(w, r, "", time.Time{}, strings.NewReader(content))
		case len(ranges) == 1:
			w.Header().Set("Content-Length", "10000")
			_, _ = io.WriteString(w, content[:4000])
		default:
			w.WriteHeader(http.StatusBadGateway)
		}
	}
	s.records["a"] = record("a", "2020", work("urn:x:1", "T", file(s.URL+"/files/a.pdf")))
	require.Contains(t, codes(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0]), "download-failed")
	s.set(func() { broken = false })
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	require.Equal(t, "bytes=4000-", ranges[len(ranges)-1])
	require.Equal(t, content, repo.Get("/works/"+repo.Record("urn:x:1").UUID+"/files/a.pdf"))
}

func TestOtherHostsGetNoCredentialsAndMustBePublic(t *testing.T) {
	repo, s, other := testrepo.New(t), newSource(t), newSource(t)
	var seen []string
	// Both are this test's own servers; "localhost" makes the second another host than the source's.
	elsewhere := strings.Replace(other.URL, "127.0.0.1", "localhost", 1) + "/files/a.pdf"
	other.files = func(w http.ResponseWriter, r *http.Request) {
		other.set(func() { seen = append(seen, r.Header.Get("Authorization")) })
		_, _ = io.WriteString(w, "%PDF")
	}
	s.files = func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") == "Bearer secret" {
			http.Redirect(w, r, elsewhere, http.StatusFound)
		}
	}
	s.records["a"] = record("a", "2020", work("urn:x:1", "T", file(elsewhere), file(s.URL+"/files/b.pdf")))
	from := harvest.Source{URL: s.URL, Token: "secret"}
	require.Equal(t, 2, strings.Count(fmt.Sprint(mustMirror(t, repo, from, withFiles)[0].Findings), "not a public address"))
	require.Empty(t, seen)
	require.NotContains(t, codes(mustMirror(t, repo, from, harvest.Options{Files: true, AllowPrivate: true})[0]), "download-failed")
	require.Equal(t, []string{"", ""}, seen)
}

func TestARemoteRecordCannotNameALocalFile(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	s.records["a"] = record("a", "2020", work("urn:x:1", "T", file("remote_test.go"), file(testenv.Sample("article/article.pdf"))))
	require.Zero(t, mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].Files)
}

// holdings is all that a mirror must have of a repository's live works.
func holdings(t *testing.T, repo *testrepo.Repo) map[string]didl.Work {
	works := map[string]didl.Work{}
	for r, err := range repo.Store.All(t.Context(), store.Query{}) {
		require.NoError(t, err)
		for i := range r.Work.Files {
			r.Work.Files[i].URL = ""
		}
		if r.Work.StartPage = strings.Join(r.Sets, " "); r.State == store.Live {
			works[r.Work.Identifier] = r.Work
		}
	}
	return works
}

func TestSheafMirrorsSheaf(t *testing.T) {
	origin, copied := testrepo.New(t, "page-size", "2"), testrepo.New(t)
	sync := func() string {
		origin.Advance(time.Hour)
		results := mustMirror(t, copied, harvest.Source{URL: origin.URL + "/oai"}, withFiles)
		require.Equal(t, holdings(t, origin), holdings(t, copied))
		return statuses(results)
	}
	origin.Ingest(plain, testenv.Sample(""))
	origin.Put(plain, "a.xml", work("urn:x:1", "One", file("dir/a.pdf"), file("b.pdf")), "dir/a.pdf", "first", "b.pdf", "")
	sync()
	require.Empty(t, sync())

	origin.Put(plain, "a.xml", work("urn:x:1", "One, edited", file("dir/a.pdf"), file("b.pdf")), "dir/a.pdf", "second", "b.pdf", "")
	_, err := harvest.Delete(t.Context(), origin.Store, "urn:nbn:nl:ui:99-sample-article")
	require.NoError(t, err)
	require.Equal(t, "updated deleted", sync())
	require.Equal(t, "second", copied.Get("/works/"+copied.Record("urn:x:1").UUID+"/files/dir/a.pdf"))

	origin.Put(harvest.Options{Access: didl.Restricted, Embargo: origin.Now().AddDate(1, 0, 0)}, "a.xml", work("urn:x:1", "One, edited", file("dir/a.pdf"), file("b.pdf")))
	require.Equal(t, "updated", sync())
	require.NotContains(t, statuses(mustMirror(t, copied, harvest.Source{URL: origin.URL + "/oai", Full: true}, withFiles)), "updated")
}

func TestTwoSheafsThatMirrorEachOtherComeToRest(t *testing.T) {
	a, b := testrepo.New(t, "repository-identifier", "a.example.org"), testrepo.New(t, "repository-identifier", "b.example.org")
	exchange := func() (records int) {
		for range 3 {
			a.Advance(time.Hour)
			b.Advance(time.Hour)
			mustMirror(t, b, harvest.Source{URL: a.URL + "/oai"}, withFiles)
			mustMirror(t, a, harvest.Source{URL: b.URL + "/oai"}, withFiles)
		}
		return len(a.List("metadataPrefix=didl")) + len(b.List("metadataPrefix=didl"))
	}
	a.Put(plain, "a.xml", work("urn:x:1", "One", file("a.pdf")), "a.pdf", "%PDF")
	require.Equal(t, 2, exchange())

	_, err := harvest.Delete(t.Context(), b.Store, "urn:x:1")
	require.NoError(t, err)
	require.Equal(t, 3, exchange(), "a deleted record has no provenance, so it is taken once")
	require.NoError(t, harvest.Edit(t.Context(), b.Store, "urn:x:1", harvest.Correction{}, harvest.Options{Revive: true}))
	require.Equal(t, 3, exchange())
	require.Equal(t, 1, a.Record("urn:x:1").Version)
	require.Equal(t, 1, strings.Count(a.Get("/oai?verb=ListRecords&metadataPrefix=oai_dc"), "<metadata>"))
}
