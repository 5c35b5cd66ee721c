package harvest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
)

// offerOnRequest is offer for records whose datestamps are old, so that only GetRecord gives them.
func (s *source) offerOnRequest(records map[string][]string) {
	s.offer(records)
	s.set(func() {
		offered := s.tamper
		s.tamper = func(query, body string) string {
			if strings.Contains(query, "ListRecords") {
				return `<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>`
			}
			return offered(query, body)
		}
	})
}

func dcWith(elements string) string { return "<dc><title>Dunes</title>" + elements + "</dc>" }

const closedInDC = "<rights>info:eu-repo/semantics/closedAccess</rights>"

func TestARecordIsAskedForAgainInEachFormatThatRefusedIt(t *testing.T) {
	for _, broken := range []string{"marcxml", "oai_dc", "marcxml oai_dc"} {
		for _, payload := range []string{" ", "<error>Transform failed</error>", `<dc a="`} {
			repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
			good := map[string][]string{"marcxml": {record("a", "2020", marc("Dunes", site.URL+"/a.pdf"))}, "oai_dc": {record("a", "2020", dcWith(closedInDC))}}
			bad := map[string][]string{"marcxml": good["marcxml"], "oai_dc": good["oai_dc"]}
			for prefix := range strings.FieldsSeq(broken) {
				bad[prefix] = []string{record("a", "2020", payload)}
			}
			runAndCountAsides := func() int {
				mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
				asides, err := repo.Store.Asides(t.Context())
				require.NoError(t, err)
				return len(asides)
			}
			name := broken + " " + payload
			s.offer(bad)
			require.Equal(t, 1, runAndCountAsides(), name)
			s.offerOnRequest(bad)
			require.Equal(t, 1, runAndCountAsides(), name)
			s.offerOnRequest(good)
			require.Zero(t, runAndCountAsides(), name)

			s.offer(good)
			result := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0]
			require.Equal(t, harvest.Unchanged, result.Status, name)
			f := repo.Record(result.ID).Work.Files[0]
			require.Equal(t, "a.pdf closed", fmt.Sprint(f.Path, " ", f.Access), name)
		}
	}
}

func TestAFormatThatIsGivenUpLeavesNoRefusalBehind(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	s.offer(map[string][]string{"marcxml": {record("a", "2020", " ")}, "oai_dc": {record("a", "2020", dc("A"))}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	mustMirror(t, repo, harvest.Source{URL: s.URL, Prefix: "oai_dc"}, withFiles)
	asides, err := repo.Store.Asides(t.Context())
	require.NoError(t, err)
	require.Empty(t, asides)
}

func TestAChangeThatTheRicherFormatGarblesComesFromOAIDC(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	s.offer(map[string][]string{"marcxml": {record("a", "2020", marc("Old"))}, "oai_dc": {record("a", "2020", dc("Old"))}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	s.offer(map[string][]string{"marcxml": {record("a", "2021", " ")}, "oai_dc": {record("a", "2021", dc("New"))}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	require.Equal(t, map[string]string{"a": "New"}, mirrored(t, repo))
}

func TestAFileThatOnlyOAIDCNamesIsFetchedWithItsAccess(t *testing.T) {
	const inMODS = `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Dunes</title></titleInfo></mods>`
	for prefix, richer := range map[string]string{"marcxml": marc("Dunes"), "mods": inMODS} {
		repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf, "/b.pdf": pdf + " too"})
		run := func(datestamp, path, rights string) (string, []harvest.Result) {
			s.offer(map[string][]string{
				prefix:   {record("a", datestamp, richer)},
				"oai_dc": {record("a", datestamp, dcWith("<identifier>"+site.URL+path+"</identifier>"+rights))},
			})
			results := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
			files := repo.Record(results[0].ID).Work.Files
			require.Len(t, files, 1, prefix)
			return fmt.Sprint(files[0].Path, " ", files[0].Access), results
		}
		got, _ := run("2020", "/a.pdf", closedInDC)
		require.Equal(t, "a.pdf closed", got, prefix)

		site.requests()
		_, results := run("2020", "/a.pdf", closedInDC)
		require.Equal(t, []string{"unchanged", ""}, []string{statuses(results), site.requests()}, prefix)

		got, _ = run("2021", "/b.pdf", "")
		require.Equal(t, "b.pdf closed", got, prefix)

		got, results = run("2022", "/b.pdf", "<rights>info:eu-repo/semantics/openAccess</rights>")
		require.Equal(t, "b.pdf open", got, prefix)
		require.True(t, slices.ContainsFunc(results, func(r harvest.Result) bool { return slices.Contains(codes(r), "access-opened") }), prefix)
	}
}

func TestOAIDCAddsNoFileToAFormatThatListsThemAll(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	inXOAI := `<metadata xmlns="http://www.lyncode.com/xoai"><element name="dc"><element name="title"><element name="none"><field name="value">Dunes</field></element></element></element></metadata>`
	s.offer(map[string][]string{"xoai": {record("a", "2020", inXOAI)}, "oai_dc": {site.linkingTo("2020", "/a.pdf")}})
	require.Equal(t, "added", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)))
	require.Empty(t, site.requests())
}

func TestAFileIsFoundOnceItsEmbargoLetsThePageShowIt(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/page": "<html>", "/a.pdf": pdf})
	embargoed := "<identifier>" + site.URL + "/page</identifier><date>info:eu-repo/date/embargoEnd/2999-01-01</date>"
	s.offer(map[string][]string{"oai_dc": {record("a", "2020", dcWith(embargoed))}})
	result := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0]
	require.Empty(t, codes(result))
	site.put("/page", citationPDF)
	s.offer(nil)
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	require.Equal(t, "a.pdf", pathsOf(repo, result))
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
