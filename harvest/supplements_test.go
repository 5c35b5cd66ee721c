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

func mods(elements string) string {
	return `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Dunes</title></titleInfo>` + elements + "</mods>"
}

const closedInDC = "<rights>info:eu-repo/semantics/closedAccess</rights>"

func TestARecordIsAskedForAgainInEachFormatThatRefusedIt(t *testing.T) {
	for _, broken := range []string{"marcxml", "oai_dc", "marcxml oai_dc"} {
		for _, payload := range []string{" ", "<record/>", "<error>Transform failed</error>", `<dc a="`} {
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
	for prefix, richer := range map[string]string{"marcxml": marc("Dunes"), "mods": mods("")} {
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
	for _, prefix := range []string{"oai_dc", "mods"} {
		for _, atFirst := range []string{"<html>", `<link rel="item" href="/abstract.pdf">`} {
			repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/page": atFirst, "/a.pdf": pdf, "/abstract.pdf": pdf + " in short"})
			records := map[string][]string{prefix: {record("a", "2020", mods(`<location><url access="object in context">`+site.URL+"/page</url></location>"))}}
			records["oai_dc"] = []string{record("a", "2020", dcWith("<identifier>"+site.URL+"/page</identifier><date>info:eu-repo/date/embargoEnd/2999-01-01</date>"))}
			s.offer(records)
			result := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0]
			require.Empty(t, codes(result))
			site.put("/page", citationPDF)
			s.offer(nil)
			mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
			require.Equal(t, "a.pdf", pathsOf(repo, result), prefix)
		}
	}
}

func TestAClosingInOAIDCHoldsWhateverTheRicherRecordOnceSaid(t *testing.T) {
	rioxx := `<rioxx xmlns="http://www.rioxx.net/schema/v2.0/rioxx/"><title>Dunes</title><identifier>%s</identifier><license_ref start_date="2001-01-01">https://example.org/licence</license_ref></rioxx>`
	inMARC := marc("Dunes", "%s")
	inMODS := mods(`<location><url access="raw object">%s</url></location>`)
	for prefix, versions := range map[string][2]string{
		"rioxx":   {rioxx, rioxx},
		"marcxml": {strings.Replace(inMARC, "%s</subfield>", `%s</subfield><subfield code="7">0</subfield>`, 1), inMARC},
		"mods":    {inMODS, inMODS},
	} {
		repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
		run := func(datestamp, richer, rights string, opts harvest.Options) (didl.Access, string) {
			s.offer(map[string][]string{prefix: {record("a", datestamp, fmt.Sprintf(richer, site.URL+"/a.pdf"))}, "oai_dc": {record("a", datestamp, dcWith(rights))}})
			results := mustMirror(t, repo, harvest.Source{URL: s.URL}, opts)
			return repo.Record(results[0].ID).Work.Files[0].Access, statuses(results)
		}
		access, _ := run("2020", versions[0], "", withFiles)
		require.Equal(t, didl.Open, access, prefix)
		access, _ = run("2021", versions[1], closedInDC, plain)
		require.Equal(t, didl.Closed, access, prefix)
		access, again := run("2021", versions[1], closedInDC, plain)
		require.Equal(t, "closed unchanged", fmt.Sprint(access, " ", again), prefix)
	}
}

func TestMODSClearsNoFieldThatOnlyOAIDCGave(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	inDC := []string{record("a", "2020", dcWith("<creator>Sample, Ada</creator>"))}
	s.offer(map[string][]string{"oai_dc": inDC})
	id := mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)[0].ID
	s.offer(map[string][]string{"oai_dc": inDC, "mods": {record("a", "2020", mods("<abstract>Sand</abstract>"))}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
	require.Regexp(t, "(?s)Sample, Ada.*Sand", repo.Record(id).Work.Metadata[0].XML)
}

func TestOAIDCEndsARicherFormatsRestrictionOnlyBySayingSomethingNew(t *testing.T) {
	const openInDC = "<rights>info:eu-repo/semantics/openAccess</rights>"
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	silent := marc("Dunes", site.URL+"/a.pdf")
	restricted := strings.Replace(silent, "</record>", `<datafield tag="506" ind1="1"><subfield code="a">Restricted access</subfield></datafield></record>`, 1)
	fileIsOpen := strings.Replace(silent, `<subfield code="u">`, `<subfield code="7">0</subfield><subfield code="u">`, 1)
	for i, step := range []struct {
		inMARC, inDC string // A format that is empty here is away.
		want         didl.Access
	}{
		{silent, openInDC, didl.Open},
		{"", openInDC, didl.Open},
		{restricted, openInDC, didl.Restricted},
		{"", openInDC, didl.Restricted},
		{"", openInDC, didl.Restricted},
		{restricted, closedInDC, didl.Restricted},
		{"", openInDC, didl.Open},
		{"", closedInDC, didl.Closed},
		{fileIsOpen, "", didl.Open},
		{"", closedInDC, didl.Closed},
	} {
		offered, datestamp := map[string][]string{}, fmt.Sprint(2010+i)
		if step.inMARC != "" {
			offered["marcxml"] = []string{record("a", datestamp, step.inMARC)}
		}
		if step.inDC != "" {
			offered["oai_dc"] = []string{record("a", datestamp, dcWith(step.inDC))}
		}
		s.offer(offered)
		id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID
		require.Equal(t, step.want, repo.Record(id).Work.Files[0].Access, "step %d", i)
	}
}
