package harvest_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sheaf/harvest"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
	remote "sheaf/internal/mirror"
	"sheaf/store"
)

// mirrored returns the titles of a mirror's live works, by their identifier at the source.
func mirrored(t require.TestingT, repo *testrepo.Repo) map[string]string {
	titles := map[string]string{}
	for r, err := range repo.Store.All(repo.T.Context(), store.Query{}) {
		require.NoError(t, err)
		if r.State == store.Live {
			titles[r.Origin.Identifier] = metadata.ParseDC(r.Work.Part(xmlio.OAIDC).XML).First(metadata.DCTitle)
		}
	}
	return titles
}

// debtsOf returns what sheaf sources shows as owed by a mirror's only source.
func debtsOf(t require.TestingT, repo *testrepo.Repo) []store.Debt {
	harvests, err := repo.Store.Harvests(repo.T.Context())
	require.NoError(t, err)
	debts, err := remote.Debts(repo.T.Context(), repo.Store, harvests[0])
	require.NoError(t, err)
	return debts
}

func lastChange(t require.TestingT, repo *testrepo.Repo) int64 {
	info, err := repo.Store.Info(repo.T.Context())
	require.NoError(t, err)
	return info.LastChange
}

// noting returns options that collect a run's notices.
func noting(notices *[]string, opts harvest.Options) harvest.Options {
	opts.Notice = func(text string) { *notices = append(*notices, text) }
	return opts
}

// To search further: go test ./harvest -run WhateverASource -rapid.seed 0 -rapid.checks 2000
func TestWhateverASourceDidTheMirrorEqualsItOnceItBehaves(t *testing.T) {
	fewerChecks(t)
	rapid.Check(t, func(rt *rapid.T) {
		repo := testrepo.New(sequenceT{t, rt})
		s := newFaultySource(repo.T, repo, []string{"a", "b", "c", "d", "e", "f", "g"}[:rapid.IntRange(1, 7).Draw(rt, "records")]...)
		s.announces, s.days = rapid.Bool().Draw(rt, "announces"), rapid.Bool().Draw(rt, "days")
		if rapid.Bool().Draw(rt, "offers MODS") {
			s.formats = append(s.formats, "mods")
		}
		from, runs := harvest.Source{URL: s.URL, Name: "s"}, rapid.IntRange(1, 6).Draw(rt, "faulty runs")
		for run := range runs {
			s.have(rapid.SampledFrom(append(faults, behaves)).Draw(rt, "fault"), rapid.IntRange(0, 2).Draw(rt, "page"))
			_, err := mirror(repo, from, plain)
			rt.Logf("%v; it was asked %v", err, s.asked)
			repo.Advance(rapid.SampledFrom([]time.Duration{time.Hour, 30 * time.Hour, 100 * time.Hour}).Draw(rt, "pause"))
			s.change(func() {
				s.session++
				for _, id := range rapid.SliceOfN(rapid.SampledFrom(strings.Split("abcdefghijkl", "")), 0, 6).Draw(rt, "changed") {
					late := rapid.SampledFrom([]time.Duration{0, 2 * time.Hour, 23 * time.Hour}).Draw(rt, "indexed late by")
					s.records[id] = &sourceRecord{title: fmt.Sprint(id, run), datestamp: repo.Now().Add(-late), deleted: rapid.IntRange(0, 3).Draw(rt, "deleted") == 0}
				}
			})
		}
		s.have(behaves, 0)
		for range runs + 2 { // No pause is longer than the trouble has lasted.
			_, err := mirror(repo, from, plain)
			require.NoError(rt, err)
			rt.Logf("it was asked %v", s.asked)
			repo.Advance(time.Hour)
		}
		require.Equal(rt, s.titles(), mirrored(rt, repo))

		s.have(behaves, 0)
		before := lastChange(rt, repo)
		_, err := mirror(repo, from, plain)
		require.NoError(rt, err)
		require.Equal(rt, before, lastChange(rt, repo), "the overlap writes nothing")
		require.Zero(rt, s.wholeLists())
		if len(s.titles()) > 0 {
			require.Empty(rt, debtsOf(rt, repo))
		}
	})
}

func TestAListWhoseAnnouncedRecordsAllCameIsCompleteHoweverItEnds(t *testing.T) {
	for f, page := range map[fault]int{repeatsToken: 1, failsAfterwards: 0} {
		repo := testrepo.New(t)
		s := newFaultySource(t, repo, "a", "b", "c", "d")
		s.have(f, page)
		from := harvest.Source{URL: s.URL, Name: "s"}
		mustMirror(t, repo, from, plain)
		mustMirror(t, repo, from, plain)
		require.Equal(t, []any{s.titles(), 1, 0}, []any{mirrored(t, repo), s.wholeLists(), len(debtsOf(t, repo))}, f)
	}
}

func TestAListThatStaysShortIsAskedForWithGrowingPauses(t *testing.T) {
	for _, f := range []fault{endsEarly, matchesNothing, repeatsToken, goesRound, countsTooMany, crashes, garblesName} {
		repo := testrepo.New(t)
		s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
		from := harvest.Source{URL: s.URL, Name: "s"}
		var wholeIn []int
		for run := 1; run <= 14; run++ {
			s.have(f, 1)
			if _, _ = mirror(repo, from, plain); s.wholeLists() > 0 {
				wholeIn = append(wholeIn, run)
			}
		}
		require.Equal(t, []int{1, 2, 3, 5, 8, 13}, wholeIn, f)

		s.change(func() { s.records["new"] = &sourceRecord{title: "new", datestamp: repo.Now()} })
		mustMirror(t, repo, from, plain)
		require.Contains(t, mirrored(t, repo), "new", "%s: a debt keeps no new record waiting", f)
		debts := debtsOf(t, repo)
		require.Equal(t, []any{true, 6}, []any{debts[0].From.IsZero(), debts[0].Tries}, f)

		s.have(behaves, 0)
		repo.Advance(9 * 24 * time.Hour)
		mustMirror(t, repo, from, plain)
		require.Equal(t, []any{s.titles(), 0}, []any{mirrored(t, repo), len(debtsOf(t, repo))}, "%s: a pause also ends with time", f)
	}
}

func TestTheOperatorCanTakeAShortListAsComplete(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c")
	s.have(countsTooMany, 0)
	var notices []string
	mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s"}, noting(&notices, plain))
	require.Equal(t, []string{"s: warning: records up to 2026-03-01T12:00:00Z may be missing, because the list ended after 3 of the 6 records that it announced; " +
		"the next run asks again; --yes takes the list as complete"}, notices)
	mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s", Confirmed: true}, plain)
	require.Empty(t, debtsOf(t, repo))
}

func TestAnOutageDoesNotCostTheSavedPosition(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
	from := harvest.Source{URL: s.URL, Prefix: "oai_dc"}
	s.have(crashes, 2)
	_, err := mirror(repo, from, plain)
	require.Error(t, err)
	s.change(func() { s.formats = nil }) // Now every request for the list fails.
	_, err = mirror(repo, from, plain)
	require.Error(t, err)
	s.change(func() { s.formats, s.fault = []string{"oai_dc"}, behaves })
	require.Equal(t, "added", statuses(mustMirror(t, repo, from, plain)))
	require.Len(t, s.asked, 1)
}

func TestARunGoesBackByItsOverlap(t *testing.T) {
	for overlap, want := range map[time.Duration]time.Duration{0: 24 * time.Hour, 72 * time.Hour: 72 * time.Hour, harvest.NoOverlap: time.Second} {
		repo := testrepo.New(t)
		s := newFaultySource(t, repo, "a")
		from := harvest.Source{URL: s.URL, Overlap: overlap}
		for range 3 { // An empty answer does not move the date, so a source may be blind for longer than the overlap.
			mustMirror(t, repo, from, plain)
			repo.Advance(100 * time.Hour)
		}
		require.Equal(t, dates.Format(testrepo.Start.Add(-want)), s.asked[2].Get("from"))
	}
}

func TestAFormatThatGivesNothingGivesWayToTheNext(t *testing.T) {
	for name, c := range map[string]struct {
		fault        fault
		prefix, want string
	}{
		"empty":               {emptiesFormat, "", "the format mods is empty, so oai_dc"},
		"listed, not served":  {dropsFormat, "", "the format mods is not offered, so oai_dc"},
		"chosen, not offered": {behaves, "didl", "the format didl is not offered, so mods"},
		"no list of formats":  {listsNoFormats, "", "its formats cannot be listed"},
	} {
		repo := testrepo.New(t)
		s := newFaultySource(t, repo, "a", "b", "c")
		s.change(func() { s.fault, s.formats = c.fault, []string{"oai_dc", "mods"} })
		var notices []string
		mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s", Prefix: c.prefix}, noting(&notices, plain))
		require.Equal(t, s.titles(), mirrored(t, repo), name)
		require.Contains(t, notices[len(notices)-1], "s: warning: "+c.want, name)
	}
}

func TestATombstoneInOneSetSparesWhatAnotherHolds(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	inSet := func(set, said string) (string, []string) {
		s.set(func() {
			s.tamper = func(query, body string) string {
				return map[bool]string{true: response("", said), false: body}[strings.Contains(query, "ListRecords")]
			}
		})
		result := mustMirror(t, repo, harvest.Source{URL: s.URL, Prefix: "oai_dc", Set: set}, plain)[0]
		return string(result.Status), repo.Record(result.OAIIdentifier).Sets
	}
	live := func(set string) string { return record("x", "2020", dc("X"), set) }
	gone := func(set string) string {
		return `<record><header status="deleted"><identifier>x</identifier><datestamp>2021-01-01</datestamp><setSpec>` + set + `</setSpec></header></record>`
	}
	for i, step := range []struct{ set, said, want string }{
		{"wide", live("wide"), "added [wide]"},
		{"narrow", live("narrow"), "updated [narrow wide]"},
		{"wide", live("wide"), "unchanged [narrow wide]"},
		{"narrow", gone("narrow"), "updated [wide]"},
		{"narrow", gone("narrow"), "unchanged [wide]"},
		{"wide", gone("wide"), "deleted [wide]"},
		{"narrow", live("narrow"), "added [narrow]"},
		{"", gone("narrow"), "deleted [narrow]"},
	} {
		status, sets := inSet(step.set, step.said)
		require.Equal(t, step.want, fmt.Sprint(status, " ", sets), "step %d", i)
	}
}

func TestARecordThatIsMendedWithoutANewDatestampIsFetchedAgain(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c")
	from := harvest.Source{URL: s.URL}
	s.have(garblesRecord, 1)
	require.Equal(t, "added added refused", statuses(mustMirror(t, repo, from, plain)))
	require.Empty(t, mustMirror(t, repo, from, plain), "a retry that fails is not reported again")
	s.have(behaves, 0)
	require.Equal(t, "added", statuses(mustMirror(t, repo, from, plain)))
	asides, err := repo.Store.Asides(t.Context())
	require.NoError(t, err)
	require.Equal(t, []int{0, 0}, []int{len(asides), s.wholeLists()})
}

func TestASourcesQueryIsNotPassedOn(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t, "a1")
	result := mustMirror(t, repo, harvest.Source{URL: s.URL + "/oai?apikey=MADEUP"}, plain)[0]
	served := []string{repo.Get("/oai?verb=ListRecords&metadataPrefix=oai_dc"), repo.Get("/works/" + repo.Record(result.ID).UUID)}
	require.Contains(t, served[0], s.URL+"/oai</baseURL>")
	require.False(t, slices.ContainsFunc(served, func(page string) bool { return strings.Contains(page, "MADEUP") }))
}

func TestARecordThatAListSkipsIsNotTakenForGone(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
	full := harvest.Source{URL: s.URL, Full: true}
	mustMirror(t, repo, full, plain)
	s.change(func() { s.announces, s.skips = false, "c" })
	require.NotContains(t, statuses(mustMirror(t, repo, full, plain)), "deleted")
	require.Equal(t, s.titles(), mirrored(t, repo))
}

func TestAMaintenancePageConfirmsNoDeletion(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
	full := harvest.Source{URL: s.URL, Full: true}
	mustMirror(t, repo, full, plain)
	s.change(func() { s.skips, s.fault, s.faultyAt = "c", sendsWebPage, 99 })
	_, err := mirror(repo, full, plain)
	require.ErrorContains(t, err, "until the source can be asked")
	require.Equal(t, s.titles(), mirrored(t, repo))
}

func TestAFailedRequestForARecordConfirmsItsDeletionOnlyIfTheSourceStillAnswers(t *testing.T) {
	for _, goesDown := range []bool{true, false} {
		repo := testrepo.New(t)
		s := newFaultySource(t, repo, "a", "b", "c")
		var asked atomic.Bool
		front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Query().Get("verb") == "GetRecord" || goesDown && asked.Load() {
				asked.Store(true)
				w.WriteHeader(http.StatusInternalServerError)
				return
			}
			s.ServeHTTP(w, r)
		}))
		t.Cleanup(front.Close)
		full := harvest.Source{URL: front.URL, Full: true}
		mustMirror(t, repo, full, plain)
		s.change(func() { s.skips = "c" })
		_, err := mirror(repo, full, plain)
		require.Equal(t, []bool{goesDown, goesDown}, []bool{err != nil, mirrored(t, repo)["c"] != ""})
	}
}

func TestARecordThatSilentlyChangesSetStaysOnlyIfThatSetIsHarvested(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
	place := func(set string, ids ...string) {
		s.change(func() {
			for _, id := range ids {
				s.records[id].sets = []string{set}
			}
		})
	}
	inFull := func(set string) string {
		return statuses(mustMirror(t, repo, harvest.Source{URL: s.URL, Set: set, Prefix: map[string]string{"two": "mods"}[set], Full: true}, plain))
	}
	place("one", "a", "b", "c", "d")
	place("two", "e")
	inFull("one")
	s.change(func() { s.formats = []string{"oai_dc", "mods"} })
	inFull("two")
	s.change(func() { s.formats = []string{"oai_dc"} })
	place("two", "a")
	place("three", "b")
	require.Equal(t, "unchanged unchanged updated deleted", inFull("one"))
	require.Equal(t, map[string]string{"a": "a", "c": "c", "d": "d", "e": "e"}, mirrored(t, repo))
	place("three", "a")
	s.change(func() { s.formats = []string{"oai_dc", "mods"} })
	require.Equal(t, "unchanged deleted", inFull("two"))
	place("one", "e")
	s.change(func() { s.lacksMODS = "e" })
	place("two", "c")
	inFull("two")
	require.Contains(t, mirrored(t, repo), "e")
}

func TestASheafsTombstoneReachesEachCopyOfItsWork(t *testing.T) {
	origin, copied := testrepo.New(t, "repository-identifier", "a.example.org"), testrepo.New(t)
	harvestTwice := func() string {
		origin.Advance(time.Hour)
		return statuses(append(mustMirror(t, copied, harvest.Source{URL: origin.URL + "/oai", Name: "one"}, plain), mustMirror(t, copied, harvest.Source{URL: origin.URL + "/oai", Name: "two"}, plain)...))
	}
	deposit := origin.Put(plain, "a.xml", dc("Dunes"))
	require.Equal(t, "added added", harvestTwice())
	_, err := harvest.Delete(t.Context(), origin.Store, deposit.ID)
	require.NoError(t, err)
	require.Equal(t, "deleted deleted", harvestTwice())
}

func TestNoRecordsMatchEndsNoListAndPaysNoDebt(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c")
	s.announces = false
	for try, page := range []int{1, 0} {
		s.have(matchesNothing, page)
		mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		require.Equal(t, try+1, debtsOf(t, repo)[0].Tries)
	}
	s.have(behaves, 0)
	mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
	require.Equal(t, s.titles(), mirrored(t, repo))
}

func TestDeletionsGoOnAfterASourcesKeyHasChanged(t *testing.T) {
	repo := testrepo.New(t)
	s := newFaultySource(t, repo, "a", "b", "c", "d", "e")
	mustMirror(t, repo, harvest.Source{URL: s.URL + "?key=old"}, plain)
	mustMirror(t, repo, harvest.Source{URL: s.URL + "?key=new"}, plain)
	s.change(func() { s.records["a"].deleted = true; delete(s.records, "b") })
	mustMirror(t, repo, harvest.Source{URL: s.URL + "?key=new", Full: true}, plain)
	require.Equal(t, s.titles(), mirrored(t, repo))
}

func TestAServersWarningInsideARecordIsNotItsContent(t *testing.T) {
	const warning = "<br />\n<b>Warning</b>: no such key on line <b>7</b><br />\n"
	for _, after := range []string{"<metadata>", "<identifier>", "<datestamp>", "<resumptionToken>"} {
		repo, s := testrepo.New(t), newSource(t, "a1", "a2", "a3")
		s.tamper = func(_, body string) string { return strings.ReplaceAll(body, after, after+warning) }
		mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		require.Equal(t, map[string]string{"a1": "a1", "a2": "a2", "a3": "a3"}, mirrored(t, repo), after)
	}
}
