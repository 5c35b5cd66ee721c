package harvest_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/export"
	"sheaf/store"
)

func TestWhatTheOperatorWithholdsStaysSoWhenAFileGetsANewAddress(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	at := func(datestamp, folder string) []didl.File {
		var files []string
		for _, name := range []string{"/closed.pdf", "/removed.pdf", "/other.pdf"} {
			files = append(files, file("https://example.org/"+folder+name, "<dcterms:accessRights>open</dcterms:accessRights>"))
		}
		s.offer(map[string][]string{"didl": {record("a", datestamp, work("urn:x:1", "Dunes", files...))}})
		mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		return repo.Record("urn:x:1").Work.Files
	}
	at("2020", "1")
	require.NoError(t, harvest.Edit(t.Context(), repo.Store, "urn:x:1", harvest.Correction{Files: []string{"closed.pdf"}}, harvest.Options{Access: didl.Closed}))
	require.NoError(t, harvest.Edit(t.Context(), repo.Store, "urn:x:1", harvest.Correction{RemoveFiles: []string{"removed.pdf"}}, plain))
	for _, folder := range []string{"2", "2", "3", "4"} {
		if folder == "4" { // A harvest may fall between the removal of the old files and the upload of the new.
			s.offer(map[string][]string{"didl": {record("a", "2023-06-01", work("urn:x:1", "Dunes"))}})
			mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		}
		files := at("202"+folder, folder)
		require.Len(t, files, 2)
		require.Equal(t, []didl.Access{didl.Closed, didl.Open}, []didl.Access{files[0].Access, files[1].Access})
	}
}

func TestWhatTheOperatorWithholdsStaysSoWhenARecordGetsANewIdentifier(t *testing.T) {
	inDIDL := work("urn:x:1", "Dunes", file("https://example.org/a.pdf", "<dcterms:accessRights>open</dcterms:accessRights>"))
	for name, c := range map[string]struct {
		correction harvest.Correction
		opts       harvest.Options
		source     string
		want       didl.Access
	}{
		"closed":           {harvest.Correction{Files: []string{"a.pdf"}}, harvest.Options{Access: didl.Closed}, "first", didl.Closed},
		"removed":          {harvest.Correction{RemoveFiles: []string{"a.pdf"}}, plain, "first", didl.Closed},
		"opened":           {harvest.Correction{}, harvest.Options{Access: didl.Open}, "first", didl.Open},
		"another source's": {harvest.Correction{}, harvest.Options{Access: didl.Closed}, "second", didl.Open},
	} {
		repo, s := testrepo.New(t), newSource(t)
		s.offer(map[string][]string{"didl": {record("old", "2020", inDIDL)}})
		mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "first"}, plain)
		require.NoError(t, harvest.Edit(t.Context(), repo.Store, "urn:x:1", c.correction, c.opts))
		s.offer(map[string][]string{"didl": {record("new", "2021", inDIDL)}})
		result := mustMirror(t, repo, harvest.Source{URL: s.URL, Name: c.source}, plain)[0]
		require.Equal(t, c.want, repo.Record(result.OAIIdentifier).Work.Files[0].Access, name)
		require.Equal(t, c.want == didl.Closed, slices.Contains(codes(result), "access-kept"), name)
	}
}

func TestAFileThatMayReplaceARemovedOneGetsAWarning(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	with := func(datestamp, name string) []string {
		s.offer(map[string][]string{"didl": {record("a", datestamp, work("urn:x:1", "Dunes", file("https://example.org/"+datestamp+"/"+name)))}})
		return codes(mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)[0])
	}
	with("2020", "a.pdf")
	require.NoError(t, harvest.Edit(t.Context(), repo.Store, "urn:x:1", harvest.Correction{RemoveFiles: []string{"a.pdf"}}, plain))
	require.NotContains(t, with("2021", "a.pdf"), "access-opened")
	require.Contains(t, with("2022", "b.pdf"), "access-opened")
	require.NotContains(t, with("2023", "c.pdf"), "access-opened")
}

func TestATwinIsKnownByAnyOfItsOwnIdentifiersWheneverThatComes(t *testing.T) {
	const handle, nbn = `<identifier type="hdl">hdl:1234/5</identifier>`, `<identifier type="urn">urn:nbn:de:1-234</identifier>`
	for _, versions := range [][]string{{nbn + handle}, {"", handle}} {
		repo, s := testrepo.New(t), newSource(t)
		run := func(name, datestamp, identifiers string) harvest.Result {
			s.offer(map[string][]string{"mods": {record(name, datestamp, mods(identifiers+`<location><url access="raw object">https://example.org/a.pdf</url></location>`))}})
			return mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)[0]
		}
		result := run("old", "2020", handle)
		_, err := harvest.Delete(t.Context(), repo.Store, result.ID)
		require.NoError(t, err)
		for _, identifiers := range versions {
			result = run("new", "2021", identifiers)
		}
		require.Equal(t, didl.Closed, repo.Record(result.OAIIdentifier).Work.Files[0].Access)

		require.NoError(t, harvest.Edit(t.Context(), repo.Store, result.OAIIdentifier, harvest.Correction{}, harvest.Options{Access: didl.Open}))
		require.Empty(t, codes(run("new", "2022", versions[len(versions)-1])))
		require.Equal(t, didl.Open, repo.Record(result.OAIIdentifier).Work.Files[0].Access)
	}
}

func TestADeletionThatCameInABagGivesWayToALaterBagAndNotToTheSource(t *testing.T) {
	first, rebuilt, s := testrepo.New(t), testrepo.New(t), newSource(t, "a")
	id := mustMirror(t, first, harvest.Source{URL: s.URL}, plain)[0].OAIIdentifier
	uuid := first.Record(id).UUID
	feedAndHarvest := func() store.State {
		bag, _, err := (&export.Exporter{Store: first.Store, Dir: t.TempDir()}).Bag(t.Context(), first.Record(id))
		require.NoError(t, err)
		rebuilt.Ingest(plain, bag)
		mustMirror(t, rebuilt, harvest.Source{URL: s.URL}, plain)
		return rebuilt.Record(uuid).State
	}
	_, err := harvest.Delete(t.Context(), first.Store, id)
	require.NoError(t, err)
	require.Equal(t, store.Deleted, feedAndHarvest())

	require.NoError(t, harvest.Edit(t.Context(), first.Store, id, harvest.Correction{}, harvest.Options{Revive: true}))
	require.Equal(t, store.Live, feedAndHarvest())
}
