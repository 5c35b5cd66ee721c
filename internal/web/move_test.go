package web_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httputil"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/base/dates"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/export"
	"sheaf/oaipmh"
	"sheaf/store"
)

// oldHarvester has harvested an address before the move, and goes on there.
type oldHarvester struct {
	client oaipmh.Client
	from   time.Time
	titles map[string]string // by OAI identifier
}

func (h *oldHarvester) update(t *testing.T, set string) {
	t.Helper()
	var began time.Time
	for request := (oaipmh.ListRequest{Prefix: "oai_dc", Set: set, From: h.from}); ; {
		at, err := h.client.Page(t.Context(), request, func(entry oaipmh.Entry) error {
			tree, err := entry.Parse()
			require.NoError(t, err)
			record := tree.Record()
			if delete(h.titles, record.Identifier); !record.Deleted {
				h.titles[record.Identifier] = find(`<dc:title[^>]*>([^<]*)`, string(entry.Source))
			}
			return nil
		})
		require.NoError(t, err)
		if began.IsZero() {
			began = at.Date
		}
		if request.Token = at.Token; at.Token == "" {
			h.from = began
			return
		}
	}
}

// filesOf describes each file of a work by its name and by what an anonymous reader gets.
func filesOf(repo *testrepo.Repo, id string) (files []string) {
	r := repo.Record(id)
	for _, f := range r.Work.Files {
		state := "link, " + string(f.AccessAt(repo.Now()))
		if f.Path != "" {
			state = fmt.Sprint(repo.Do(http.MethodGet, f.Location(pageOf(repo, id)+"/files/"), "").Status)
		}
		files = append(files, filepath.Base(f.Name+map[bool]string{true: f.Path}[f.Name == ""])+" "+state)
	}
	return files
}

func requireUnchanged[S ~[]harvest.Result](t *testing.T, results S) {
	t.Helper()
	require.NotEmpty(t, results)
	for _, result := range results {
		require.Equal(t, harvest.Unchanged, result.Status, "%s: %v", result.ID, result.Changes)
	}
}

func TestADSpaceMovesInAndItsHarvesterGoesOnWithEachWorkOnce(t *testing.T) {
	repo := testrepo.New(t, "page-size", "2")
	old := newOldDSpace(t, repo)
	embargoed := &oldFile{name: "chapter.pdf", content: "%PDF-1.4 secret chapter", withheld: true, opens: "2027-01-01"}
	old.put(1, "Tides", pdf("tides.pdf"))
	old.put(2, "Thesis", pdf("summary.pdf"), embargoed)
	old.put(3, "Mistake", pdf("mistake.pdf"))
	old.put(4, "Untouched")
	harvester := &oldHarvester{client: oaipmh.Client{BaseURL: old.URL + "/server/oai/request"}, titles: map[string]string{}}
	harvester.update(t, "col_99999_100")
	require.Len(t, harvester.titles, 4)

	first := old.adopt(t)
	require.Contains(t, testrepo.Codes(first[old.oai(2)]), "file-withheld")
	require.Equal(t, []string{"summary.pdf 200", "chapter.pdf link, closed"}, filesOf(repo, old.oai(2)))
	old.put(1, "Tides and currents", pdf("tides.pdf"))
	old.put(5, "Late", pdf("late.pdf"))
	old.change(func() { old.items[3].withdrawn, old.items[3].changed = true, repo.Now() })
	old.adopt(t)
	archive := old.export(t)
	for _, result := range repo.Ingest(harvest.Options{}, archive) {
		require.NotEqual(t, harvest.Added, result.Status, result.Title)
	}
	require.Equal(t, []string{"summary.pdf 200", "chapter.pdf 401"}, filesOf(repo, old.oai(2)))
	require.Contains(t, repo.GetRecord(old.oai(1), "oai_dc"), "Only in the export")
	requireUnchanged(t, slices.Collect(maps.Values(old.adopt(t))))
	requireUnchanged(t, repo.Ingest(harvest.Options{}, archive))

	sheaf, _ := url.Parse(repo.URL)
	old.change(func() { old.switched = httputil.NewSingleHostReverseProxy(sheaf) })
	harvester.update(t, "col_99999_100")
	require.Equal(t, map[string]string{old.oai(1): "Tides and currents", old.oai(2): "Thesis", old.oai(4): "Untouched", old.oai(5): "Late"}, harvester.titles)
	require.Contains(t, repo.Get("/oai?verb=ListSets"), "<setName>Theses</setName>")
	for _, prefix := range []string{"didl", "oai_dc", "mods"} {
		for _, record := range []string{repo.GetRecord(old.oai(2), prefix), repo.Get(pageOf(repo, old.oai(2)))} {
			require.NotRegexp(t, `(?i)`+staffAddress+`|provenance|harvested from|/bitstreams/`, record)
		}
	}
	require.ErrorContains(t, harvest.Mirror(t.Context(), repo.Store, harvest.Source{URL: old.URL + "/server/oai/request"}, harvest.Options{}), "nothing to adopt")

	repo.Advance(time.Date(2027, 1, 2, 0, 0, 0, 0, time.UTC).Sub(repo.Now()))
	requireUnchanged(t, repo.Ingest(harvest.Options{}, archive))
	require.Equal(t, []string{"summary.pdf 200", "chapter.pdf 200"}, filesOf(repo, old.oai(2)))
}

func TestOldAddressesLeadToTheWorkItsFileOrItsSet(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a b+é.pdf"), pdf("second.pdf"), &oldFile{name: "closed.pdf", content: "%PDF- closed", withheld: true})
	old.adopt(t)
	repo.Put(harvest.Options{}, "export.xml", `<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint id="https://eprints.example.org/id/eprint/7">
		<eprintid>7</eprintid><eprint_status>archive</eprint_status><title>Dunes</title><documents><document><docid>70</docid><pos>2</pos>
		<security>public</security><main>dunes.txt</main><files><file><fileid>700</fileid><filename>dunes.txt</filename><data encoding="base64">c2FuZA==</data></file></files>
		</document></documents></eprint></eprints>`)
	page, eprint := repo.URL+pageOf(repo, old.oai(1)), repo.URL+pageOf(repo, "oai:eprints.example.org:7")
	for address, want := range map[string]string{
		"/handle/99999/1": page, "/xmlui/handle/99999/1?show=full": page, "/items/" + itemUUID(1): page, "/entities/publication/" + itemUUID(1): page,
		"/handle/99999/100":                                          repo.URL + "/search?set=col_99999_100",
		"/bitstream/99999/1/2/renamed.pdf":                           page + "/files/second.pdf",
		"/jspui/bitstream/99999/1/1/a%20b%2B%C3%A9.pdf":              page + "/files/a%20b+%C3%A9.pdf",
		"/bitstream/handle/99999/1/second.pdf?sequence=2":            page + "/files/second.pdf",
		"/bitstream/handle/99999/1/second.pdf":                       page + "/files/second.pdf",
		"/bitstreams/" + fileUUID(1, 2) + "/download":                page + "/files/second.pdf",
		"/server/api/core/bitstreams/" + fileUUID(1, 2) + "/content": page + "/files/second.pdf",
		"/bitstream/99999/1/3/closed.pdf":                            page,
		"/bitstream/99999/1/9/license.txt":                           page,
		"/7":                                                         eprint, "/7/": eprint, "/id/eprint/7": eprint, "/archive/00000007/": eprint,
		"/7/2/dunes.txt": eprint + "/files/dunes.txt", "/id/eprint/7/02/dunes.txt": eprint + "/files/dunes.txt",
		"/id/document/70": eprint + "/files/dunes.txt", "/id/file/700": eprint + "/files/dunes.txt",
	} {
		reply := repo.Do(http.MethodGet, address, "")
		require.Equal(t, http.StatusMovedPermanently, reply.Status, address)
		require.Equal(t, want, reply.Header.Get("Location"), address)
		repo.Get(want)
	}
	for _, address := range []string{"/handle/99999/2", "/8", "/id/file/1", "/nothing", "/api/7"} {
		require.Equal(t, http.StatusNotFound, repo.Do(http.MethodGet, address, "").Status, address)
	}
	for _, endpoint := range []string{"/oai/request", "/server/oai/request", "/dspace-oai/request", "/cgi/oai2"} {
		require.Contains(t, repo.Get(endpoint+"?verb=Identify"), "<baseURL>"+repo.URL+endpoint+"</baseURL>")
		require.Contains(t, repo.Get(endpoint+"?verb=ListIdentifiers&metadataPrefix=oai_dc"), old.oai(1))
		require.Contains(t, repo.Do(http.MethodPost, endpoint, "verb=ListIdentifiers&metadataPrefix=oai_dc", "Content-Type", "application/x-www-form-urlencoded").Body, old.oai(1))
	}
	require.Contains(t, repo.Get("/oai/driver?verb=ListIdentifiers&metadataPrefix=oai_dc"), "noRecordsMatch")
}

func TestAMovedFileIsOpenOnlyWhileTheOldSiteGivesItToAnyone(t *testing.T) {
	for _, format := range []string{"xoai", "oai_dc"} {
		t.Run(format, func(t *testing.T) {
			repo := testrepo.New(t)
			old, file := newOldDSpace(t, repo), &oldFile{name: "a.pdf", content: "%PDF- a", withheld: true}
			old.formats = []string{"oai_dc", format}
			old.put(1, "Tides", file, &oldFile{name: "b.pdf", content: "%PDF- b", withheld: true})
			old.harvest(t, harvest.Source{Adopt: true, Token: "staff"})
			require.Equal(t, []string{"a.pdf 401", "b.pdf 401"}, filesOf(repo, old.oai(1)), "credentials fetch a file, and do not open it")
			require.NotContains(t, repo.GetRecord(old.oai(1), "didl"), staffAddress)

			old.change(func() { file.withheld = false })
			require.Contains(t, testrepo.Codes(old.harvest(t, harvest.Source{})[old.oai(1)]), "access-opened")
			old.change(func() { old.failing = true })
			require.Contains(t, testrepo.Codes(old.adopt(t)[old.oai(1)]), "download-failed")
			require.Equal(t, []string{"a.pdf 200", "b.pdf 401"}, filesOf(repo, old.oai(1)))

			old.change(func() { old.failing, file.withheld = false, true })
			old.adopt(t)
			require.Equal(t, []string{"a.pdf 401", "b.pdf 401"}, filesOf(repo, old.oai(1)))
		})
	}
}

func TestAnExportThatCannotStateAccessClosesItsFilesWithOneRemark(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a.pdf"))
	old.put(2, "Dunes", pdf("b.pdf"))
	var remarks []string
	opts := harvest.Options{OAIHost: "old.example.org", Notice: func(text string) { remarks = append(remarks, text) }}
	for _, result := range repo.Ingest(opts, old.export(t)) {
		require.Empty(t, result.Findings)
	}
	require.Len(t, remarks, 1)
	require.Contains(t, remarks[0], "closed (files: 2); give --access open")
	require.Equal(t, []string{"a.pdf 401"}, filesOf(repo, old.oai(1)))
	repo.Correct(old.oai(2), harvest.Correction{}, harvest.Options{Embargo: repo.Now().Add(time.Hour)})
	require.Equal(t, []string{"b.pdf 401"}, filesOf(repo, old.oai(2)))
	repo.Advance(2 * time.Hour)
	require.Equal(t, []string{"b.pdf 200"}, filesOf(repo, old.oai(2)), "a date ends the doubt too")
	opts.Access = didl.Open
	repo.Ingest(opts, old.export(t))
	require.Len(t, remarks, 1)
	require.Equal(t, []string{"a.pdf 200"}, filesOf(repo, old.oai(1)))
}

func TestAWorkThatGetsItsOldOAIIdentifierLateIsHeldOnce(t *testing.T) {
	for name, start := range map[string]func(*testing.T, *oldDSpace){
		"mirrored": func(t *testing.T, old *oldDSpace) { old.harvest(t, harvest.Source{}) },
		"exported": func(t *testing.T, old *oldDSpace) { old.repo.Ingest(harvest.Options{}, old.export(t)) },
		"both": func(t *testing.T, old *oldDSpace) {
			old.harvest(t, harvest.Source{})
			old.repo.Ingest(harvest.Options{}, old.export(t))
		},
		"from a sheet": func(_ *testing.T, old *oldDSpace) {
			old.repo.Put(harvest.Options{}, "works.csv", "identifier,title\nhdl:99999/1,Tides\n")
		},
		"with the wrong host twice": func(t *testing.T, old *oldDSpace) {
			for _, host := range []string{"old.example.org", "wrong.example.org"} {
				old.repo.Ingest(harvest.Options{OAIHost: host}, old.export(t))
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			repo := testrepo.New(t)
			old := newOldDSpace(t, repo)
			old.put(1, "Tides", pdf("a.pdf"))
			require.NoError(t, repo.Store.SetBaseURL(t.Context(), repo.URL))
			start(t, old)
			harvester := &oldHarvester{client: oaipmh.Client{BaseURL: repo.URL + "/oai"}, titles: map[string]string{}}
			harvester.update(t, "")
			repo.Advance(time.Hour)
			old.adopt(t)
			harvester.update(t, "")
			require.Equal(t, map[string]string{old.oai(1): "Tides"}, harvester.titles)
			require.Equal(t, 1, strings.Count(repo.Get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc"), old.oai(1)))
			require.Equal(t, []string{"a.pdf 200"}, filesOf(repo, old.oai(1)))
			require.NotContains(t, repo.GetRecord(old.oai(1), "didl"), "provenance")
		})
	}
}

func TestTwoSitesWithTheSameUnregisteredHandleKeepBothWorks(t *testing.T) {
	repo := testrepo.New(t)
	var last map[string]harvest.Result
	for _, title := range []string{"Tides", "Dunes"} {
		old := newOldDSpace(t, repo)
		old.prefix, old.formats = "123456789", []string{"oai_dc"}
		old.put(1, title, pdf(title+".pdf"))
		last = old.adopt(t)
	}
	require.Contains(t, testrepo.Codes(last["oai:old.example.org:123456789/1"]), "oai-identifier-taken")
	records := repo.List("metadataPrefix=oai_dc")
	require.Len(t, records, 2)
	require.NotEqual(t, records[0].Identifier, records[1].Identifier)
}

func TestAMovedWorkKeepsItsOAIIdentifierThroughBagsAndAPurge(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	for number := range 3 {
		old.put(number, fmt.Sprint("Work ", number), pdf("a.pdf"))
	}
	old.adopt(t)
	_, err := harvest.Delete(t.Context(), repo.Store, old.oai(1))
	require.NoError(t, err)
	_, err = harvest.Purge(t.Context(), repo.Store, old.oai(2))
	require.NoError(t, err)
	old.adopt(t)
	repo.Ingest(harvest.Options{}, old.export(t))

	bags, other := t.TempDir(), testrepo.New(t)
	for number := range 3 {
		_, _, err := (&export.Exporter{Store: repo.Store, Dir: bags}).Bag(t.Context(), repo.Record(old.oai(number)))
		require.NoError(t, err)
	}
	other.Ingest(harvest.Options{}, bags)
	for _, holder := range []*testrepo.Repo{repo, other} {
		deleted := map[string]bool{}
		for _, record := range holder.List("metadataPrefix=oai_dc") {
			deleted[record.Identifier] = record.Deleted
		}
		require.Equal(t, map[string]bool{old.oai(0): false, old.oai(1): true, old.oai(2): true}, deleted)
		require.Equal(t, http.StatusMovedPermanently, holder.Do(http.MethodGet, "/bitstreams/"+fileUUID(0, 1)+"/download", "").Status)
	}
}

func TestAnEPrintsExportServesOnlyWhatWasPublished(t *testing.T) {
	repo := testrepo.New(t)
	put := func(status string, day int, opts harvest.Options) harvest.Result {
		return repo.Ingest(opts, testenv.Files(t, "export.xml", fmt.Sprintf(`<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint id="https://eprints.example.org/id/eprint/7">
			<eprintid>7</eprintid><eprint_status>%s</eprint_status><lastmod>2025-01-%02d 10:00:00</lastmod><title>Dunes</title></eprint></eprints>`, status, day)))[0]
	}
	require.Equal(t, harvest.Skipped, put("buffer", 1, harvest.Options{}).Status)
	require.Empty(t, repo.List("metadataPrefix=oai_dc"))
	require.Equal(t, harvest.Deleted, put("deletion", 2, harvest.Options{Revive: true}).Status)
	require.Equal(t, harvest.Added, put("archive", 4, harvest.Options{}).Status)
	require.Contains(t, testrepo.Codes(put("deletion", 3, harvest.Options{})), "older-record")
	require.Equal(t, harvest.Deleted, put("inbox", 5, harvest.Options{}).Status)
	require.Equal(t, http.StatusGone, repo.Do(http.MethodGet, repo.Do(http.MethodGet, "/7/", "").Header.Get("Location"), "").Status)
	require.Equal(t, harvest.Added, repo.Correct("oai:eprints.example.org:7", harvest.Correction{}, harvest.Options{Revive: true}).Status)
}

func TestAnyOrderOfHarvestsAndExportsEndsWithWhatTheOldSiteHas(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			random, repo := rand.New(rand.NewPCG(seed, 15)), testrepo.New(t)
			old := newOldDSpace(t, repo)
			old.put(0, "Title", pdf("first.pdf"))
			old.put(1, "Other", pdf("first.pdf"))
			exports := []string{old.export(t)}
			for step := range 25 {
				item := old.items[random.IntN(2)]
				file := item.files[random.IntN(len(item.files))]
				switch action := random.IntN(9); action {
				case 0, 1:
					old.adopt(t)
					requireNoneIsOpened(t, old)
				case 2:
					repo.Ingest(harvest.Options{}, exports[random.IntN(len(exports))])
				case 3:
					exports = append(exports, old.export(t))
				case 4:
					old.change(func() { file.withheld = !file.withheld }) // DSpace gives the record no new datestamp for that.
				default:
					old.change(func() {
						item.changed = repo.Now()
						switch action {
						case 5:
							item.title = fmt.Sprint("Title ", step)
						case 6:
							file.content = "%PDF- " + strings.Repeat("x", step)
						case 7:
							item.files = append(item.files, &oldFile{name: fmt.Sprint(step, ".pdf"), content: fmt.Sprint("%PDF- ", step), withheld: step%2 == 0})
						case 8:
							item.withdrawn = !item.withdrawn
						}
					})
				}
			}
			old.adopt(t)
			repo.Ingest(harvest.Options{}, old.export(t))
			requireNoneIsOpened(t, old)
			repo.Token = token(t, repo, store.ScopeRead)
			for number, item := range old.items {
				r := repo.Record(old.oai(number))
				if require.Equal(t, item.withdrawn, r.State != store.Live); item.withdrawn {
					continue
				}
				require.Contains(t, repo.GetRecord(old.oai(number), "oai_dc"), ">"+item.title+"<")
				require.Len(t, r.Work.Files, len(item.files))
				for i, f := range r.Work.Files {
					require.Equal(t, item.files[i].content, repo.Get(f.Location(pageOf(repo, r.UUID)+"/files/")))
				}
			}
			requireUnchanged(t, slices.Collect(maps.Values(old.adopt(t))))
			require.Len(t, slices.DeleteFunc(repo.List("metadataPrefix=oai_dc&from="+dates.Format(testrepo.Start)), func(r oaipmh.Record) bool {
				return r.Deleted && !strings.HasPrefix(r.Identifier, "oai:old")
			}), 2)
		})
	}
}

// requireNoneIsOpened holds each served file to what the old site does for an anonymous reader.
func requireNoneIsOpened(t *testing.T, old *oldDSpace) {
	t.Helper()
	for number, item := range old.items {
		for i := 0; i < len(item.files) && !item.withdrawn; i++ {
			f := old.repo.Record(old.oai(number)).Work.Files[i]
			require.Equal(t, item.files[i].name, f.Name)
			require.Equal(t, !item.files[i].withheld, f.AccessAt(old.repo.Now()) == didl.Open, f.Name)
		}
	}
}

func TestAStaleExportDoesNotBringBackAWorkThatTheOldSiteNoLongerLists(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.prefix, old.formats = "", []string{"oai_dc"}
	for number := range 5 {
		old.put(number, "Dunes")
	}
	old.adopt(t)
	stale := fmt.Sprintf(`<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint><eprintid>1</eprintid><eprint_status>archive</eprint_status>
		<lastmod>%s</lastmod><title>Dunes</title></eprint></eprints>`, old.items[1].changed.Format(time.DateTime))
	old.change(func() { delete(old.items, 1) })
	require.Equal(t, harvest.Deleted, old.adopt(t)[old.oai(1)].Status)
	require.Contains(t, testrepo.Codes(repo.Put(harvest.Options{}, "export.xml", stale)), "deleted-here")
	require.Equal(t, store.DeletedAtSource, repo.Record(old.oai(1)).State)
}

func TestAnEPrintsExportAndItsRecordLeaveEachOtherAlone(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.prefix, old.formats = "", []string{"oai_dc"}
	old.put(1, "Dunes")
	old.put(2, "Hidden")
	old.adopt(t)
	for number, visibility := range map[int]string{1: "show", 2: "hide"} {
		repo.Put(harvest.Options{}, "export.xml", fmt.Sprintf(`<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint><eprintid>%d</eprintid>
			<eprint_status>archive</eprint_status><metadata_visibility>%s</metadata_visibility><lastmod>%s</lastmod><title>%s</title><type>article</type>
			<publication>Coasts</publication></eprint></eprints>`, number, visibility, old.items[number].changed.Format(time.DateTime), old.items[number].title))
	}
	requireUnchanged(t, slices.Collect(maps.Values(old.adopt(t))))
	require.Equal(t, []string{"col__100"}, repo.Record(old.oai(1)).Sets)
	require.Equal(t, store.DeletedAtSource, repo.Record(old.oai(2)).State)

	old.put(1, "Dunes, corrected")
	old.adopt(t)
	require.Regexp(t, `(?s)Dunes, corrected.*Coasts`, repo.GetRecord(old.oai(1), "mods"))
}

func TestDeclaringAnExportOpenOpensNothingThatTheOldSystemWithholds(t *testing.T) {
	for _, order := range []string{"export first", "harvest first"} {
		t.Run(order, func(t *testing.T) {
			repo := testrepo.New(t)
			old := newOldDSpace(t, repo)
			old.put(1, "Tides", pdf("a.pdf"), &oldFile{name: "staff.pdf", content: "%PDF- staff", withheld: true})
			old.put(2, "Thesis", &oldFile{name: "thesis.pdf", content: "%PDF- thesis", withheld: true})
			old.put(3, "Private", pdf("b.pdf"))
			old.items[2].embargo, old.items[3].isPrivate = "2099-01-01", true
			if order == "harvest first" {
				old.adopt(t)
			}
			ingested := repo.Ingest(harvest.Options{Access: didl.Open, OAIHost: map[string]string{"export first": "old.example.org"}[order]}, old.export(t))
			require.Equal(t, order == "harvest first", slices.ContainsFunc(ingested, func(r harvest.Result) bool { return slices.Contains(testrepo.Codes(r), "not-listed") }))
			require.Equal(t, []string{"thesis.pdf 401"}, filesOf(repo, "hdl:99999/2"))
			unlisted := old.adopt(t)[old.oai(3)]
			require.Equal(t, "Private", unlisted.Title)
			require.Equal(t, []string{"not-listed"}, testrepo.Codes(unlisted))
			require.Equal(t, []string{"a.pdf 200", "staff.pdf 401"}, filesOf(repo, old.oai(1)))
			require.Equal(t, didl.Open, repo.Record(old.oai(2)).Work.Files[0].AccessAt(time.Date(2099, 1, 2, 0, 0, 0, 0, time.UTC)))

			repo.Correct(old.oai(2), harvest.Correction{}, harvest.Options{Access: didl.Open})
			old.adopt(t)
			require.Equal(t, []string{"thesis.pdf 401"}, filesOf(repo, old.oai(2)), "the embargo's date outlasts the refusal")
		})
	}
}

func TestRevivingAMovedWorkOutlastsTheSameWithdrawalAgain(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.prefix, old.formats = "", []string{"oai_dc"}
	old.put(1, "Dunes")
	old.put(2, "Tides")
	old.items[1].withdrawn = true
	withdrawn := `<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint><eprintid>1</eprintid><eprint_status>deletion</eprint_status><title>Dunes</title></eprint></eprints>`
	old.adopt(t)
	repo.Put(harvest.Options{}, "export.xml", withdrawn)
	repo.Correct(old.oai(1), harvest.Correction{}, harvest.Options{Revive: true})
	requireUnchanged(t, slices.Collect(maps.Values(old.adopt(t))))
	require.Equal(t, harvest.Unchanged, repo.Put(harvest.Options{}, "export.xml", withdrawn).Status)
	require.Equal(t, store.Live, repo.Record(old.oai(1)).State)
}

func TestTheHostDecidesBetweenTwoOldSitesWithTheSameAddress(t *testing.T) {
	repo, hosts := testrepo.New(t), []string{"one.example.org", "two.example.org"}
	for i, host := range hosts {
		result := repo.Put(harvest.Options{}, "export.xml", `<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint id="https://`+host+`/id/eprint/1">
			<eprintid>1</eprintid><eprint_status>archive</eprint_status><datestamp>2020-01-01 10:00:00</datestamp><title>At `+host+`</title></eprint></eprints>`)
		require.Equal(t, i == 1, slices.Contains(testrepo.Codes(result), "old-address-shared"))
	}
	for _, host := range hosts {
		require.Equal(t, repo.URL+pageOf(repo, "oai:"+host+":1"), repo.Do(http.MethodGet, "/1/", "", "X-Forwarded-Host", host).Header.Get("Location"))
	}
}

func TestTheOldSitesSheetPublishesNothingInSilence(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides")
	old.put(2, "Mistake")
	old.items[2].withdrawn = true
	old.adopt(t)
	results := repo.Ingest(harvest.Options{}, testenv.Files(t, "works.csv", "identifier,title\nhdl:99999/2,Mistake\nhdl:99999/3,Private\n"))
	require.Equal(t, []string{"deleted-here"}, testrepo.Codes(results[0]))
	require.Equal(t, []string{"not-listed"}, testrepo.Codes(results[1]))
	require.Equal(t, []string{"not-listed"}, testrepo.Codes(old.adopt(t)[results[1].OAIIdentifier]))
	require.Equal(t, store.DeletedAtSource, repo.Record("hdl:99999/2").State)
}

func TestAMirrorBesideAnAdoptedSetIsRefused(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides")
	old.harvest(t, harvest.Source{Adopt: true, Set: "col_99999_100"})
	require.ErrorContains(t, harvest.Mirror(t.Context(), repo.Store, harvest.Source{URL: old.URL + "/server/oai/request"}, harvest.Options{}), "give --from-set col_99999_100")
	requireUnchanged(t, slices.Collect(maps.Values(old.harvest(t, harvest.Source{Set: "col_99999_100"}))))
}

func TestAHandMadeArchiveLosesNoFileInSilence(t *testing.T) {
	repo, record := testrepo.New(t), `<dublin_core><dcvalue element="title">Minutes</dcvalue><dcvalue element="date" qualifier="issued">2019</dcvalue></dublin_core>`
	first := repo.Put(harvest.Options{Access: didl.Open}, "dublin_core.xml", record, "contents.txt", "scan.pdf\nLicense.txt", "scan.pdf", "%PDF- one", "License.txt", "Agreed")
	require.Equal(t, []string{"scan.pdf 200"}, filesOf(repo, first.ID))
	second := repo.Put(harvest.Options{}, "dublin_core.xml", record, "contents", "scan.pdf", "scan.pdf", "%PDF- two")
	require.Contains(t, testrepo.Codes(second), "slight-proof")
	require.Equal(t, []string{"scan.pdf 401"}, filesOf(repo, first.ID))
	require.Contains(t, testrepo.Codes(testrepo.New(t).Put(harvest.Options{}, "dublin_core.xml", record, "scan.pdf", "%PDF- three")), "lost-part")
}

func TestASheetOfMovedWorksNamesTheirFilesAndOpensJustOne(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", &oldFile{name: "a.pdf", content: "%PDF- a", withheld: true}, &oldFile{name: "b.pdf", content: "%PDF- b", withheld: true})
	old.harvest(t, harvest.Source{Adopt: true, Token: "staff"})
	path := filepath.Join(t.TempDir(), "works.csv")
	_, err := export.Sheet(t.Context(), repo.Store, func(yield func(*store.Record, error) bool) { yield(repo.Record(old.oai(1)), nil) }, path)
	require.NoError(t, err)
	sheet := testenv.Read(t, path)
	require.Contains(t, sheet, "a.pdf||b.pdf,closed")
	requireUnchanged(t, repo.Ingest(harvest.Options{}, path))
	repo.Put(harvest.Options{}, "works.csv", strings.Replace(sheet, "b.pdf,closed", "b.pdf,closed||open", 1))
	old.adopt(t)
	require.Equal(t, []string{"a.pdf 401", "b.pdf 200"}, filesOf(repo, old.oai(1)))
}

func TestASheetClosesAFileThatHasReplacedTheOneThatItNames(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a.pdf"))
	old.adopt(t)
	path := filepath.Join(t.TempDir(), "works.csv")
	_, err := export.Sheet(t.Context(), repo.Store, func(yield func(*store.Record, error) bool) { yield(repo.Record(old.oai(1)), nil) }, path)
	require.NoError(t, err)
	old.put(1, "Tides", pdf("corrected.pdf"), pdf("new.pdf"))
	old.adopt(t)
	result := repo.Put(harvest.Options{}, "works.csv", strings.Replace(testenv.Read(t, path), "a.pdf,open", "a.pdf,closed", 1))
	require.Contains(t, testrepo.Codes(result), "sheet-conflict")
	require.Equal(t, []string{"corrected.pdf 401", "new.pdf 401"}, filesOf(repo, old.oai(1)))
}

func TestTwoExportsOfOneItemInARunDoNotTakeTurns(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a.pdf"))
	old.adopt(t)
	first := old.export(t)
	old.put(1, "Tides", pdf("a.pdf"), pdf("b.pdf"))
	second := old.export(t)
	repo.Ingest(harvest.Options{}, first, second)
	again := repo.Ingest(harvest.Options{}, first, second)
	require.Equal(t, harvest.Unchanged, again[0].Status)
	require.Equal(t, []string{"same-identifier"}, testrepo.Codes(again[1]))
}

func TestTheAddressOfARemovedFileDoesNotLeadToItsNamesake(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a.pdf"), &oldFile{name: "a.pdf", content: "%PDF- other"})
	old.adopt(t)
	repo.Correct(old.oai(1), harvest.Correction{RemoveFiles: []string{"1"}}, harvest.Options{})
	require.Equal(t, repo.URL+pageOf(repo, old.oai(1)), repo.Do(http.MethodGet, "/bitstream/99999/1/1/a.pdf", "").Header.Get("Location"))
	require.Equal(t, "%PDF- other", repo.Get(repo.Do(http.MethodGet, "/bitstream/99999/1/2/a.pdf", "").Header.Get("Location")))
}

func TestAFileThatANewerExportOpensIsOpenOnceTheSiteGivesIt(t *testing.T) {
	repo := testrepo.New(t)
	old, file := newOldDSpace(t, repo), &oldFile{name: "a.pdf", content: "sand", withheld: true}
	old.put(1, "Tides", file)
	old.adopt(t)
	for _, group := range []string{"Staff", "Anonymous"} {
		repo.Put(harvest.Options{}, "dublin_core.xml", `<dublin_core><dcvalue element="title">Tides</dcvalue></dublin_core>`,
			"handle", "99999/1", "contents", "a.pdf\tpermissions:-r '"+group+"'", "a.pdf", "sand")
		require.Equal(t, []string{"a.pdf 401"}, filesOf(repo, old.oai(1)), group)
	}
	old.change(func() { file.withheld = false })
	old.adopt(t)
	require.Equal(t, []string{"a.pdf 200"}, filesOf(repo, old.oai(1)))
}

func TestTheOldSiteWithdrawsAWorkThatCameInItsSheet(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Mistake")
	old.put(2, "Tides")
	old.items[1].withdrawn = true
	fromSheet := repo.Put(harvest.Options{}, "items.csv", "id,dc.title,dc.identifier.uri\n"+itemUUID(1)+",Mistake,"+old.URL+"/handle/99999/1\n")
	old.adopt(t)
	require.Equal(t, store.DeletedAtSource, repo.Record(fromSheet.ID).State)
}

func TestOneClosingValueInASheetCoversLaterFiles(t *testing.T) {
	repo := testrepo.New(t)
	old := newOldDSpace(t, repo)
	old.put(1, "Tides", pdf("a.pdf"), &oldFile{name: "b.pdf", content: "%PDF- b", withheld: true})
	old.adopt(t)
	path := filepath.Join(t.TempDir(), "works.csv")
	_, err := export.Sheet(t.Context(), repo.Store, func(yield func(*store.Record, error) bool) { yield(repo.Record(old.oai(1)), nil) }, path)
	require.NoError(t, err)
	repo.Put(harvest.Options{}, "works.csv", strings.Replace(testenv.Read(t, path), "open||closed", "closed", 1))
	old.put(1, "Tides", pdf("a.pdf"), pdf("b.pdf"), pdf("c.pdf"))
	old.adopt(t)
	require.Equal(t, []string{"a.pdf 401", "b.pdf 401", "c.pdf 401"}, filesOf(repo, old.oai(1)))
}
