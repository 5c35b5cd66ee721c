package harvest_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
)

// offer has a source give other records in each of some formats, whatever the date that is asked from.
func (s *source) offer(records map[string][]string) {
	s.set(func() {
		s.tamper = func(query, body string) string {
			args, _ := url.ParseQuery(query)
			switch listed := records[args.Get("metadataPrefix")]; {
			case args.Get("verb") == "ListMetadataFormats":
				body = ""
				for prefix := range records {
					body += "<metadataFormat><metadataPrefix>" + prefix + "</metadataPrefix></metadataFormat>"
				}
				return "<OAI-PMH><ListMetadataFormats>" + body + "</ListMetadataFormats></OAI-PMH>"
			case args.Get("verb") != "ListRecords" && args.Get("verb") != "GetRecord":
				return body
			case len(listed) > 0:
				return response("", listed...)
			}
			return `<OAI-PMH><error code="noRecordsMatch"/></OAI-PMH>`
		}
	})
}

func marc(title string, links ...string) string {
	fields := `<datafield tag="245"><subfield code="a">` + title + `</subfield></datafield>`
	for _, link := range links {
		fields += `<datafield tag="856" ind1="4" ind2="0"><subfield code="u">` + link + `</subfield></datafield>`
	}
	return `<record xmlns="http://www.loc.gov/MARC21/slim">` + fields + `</record>`
}

func TestRecordsThatOnlyAPoorerFormatHasStayUpToDate(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	from := harvest.Source{URL: s.URL}
	s.offer(map[string][]string{"didl": nil, "oai_dc": {record("a", "2020", dc("A")), record("b", "2020", dc("B"))}})
	mustMirror(t, repo, from, plain)
	s.offer(map[string][]string{"didl": {record("a", "2020", work("urn:x:1", "In DIDL"))}, "oai_dc": {record("a", "2020", dc("A")), record("b", "2021", dc("Changed"))}})
	mustMirror(t, repo, from, plain)
	require.Equal(t, map[string]string{"a": "In DIDL", "b": "Changed"}, mirrored(t, repo))
	require.Equal(t, "unchanged unchanged", statuses(mustMirror(t, repo, from, plain)))
}

func TestAskingForFilesCostsNoRecordThatTheirFormatLacks(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	all := []string{record("a", "2020", dc("A")), record("b", "2020", dc("B")), record("c", "2020", dc("C"))}
	s.offer(map[string][]string{"marcxml": {record("a", "2020", marc("A in MARC")), record("b", "2020", marc("B in MARC"))}, "oai_dc": all})
	require.Equal(t, "added added added", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)))
	require.Equal(t, map[string]string{"a": "A in MARC", "b": "B in MARC", "c": "C"}, mirrored(t, repo))

	full := harvest.Source{URL: s.URL, Full: true}
	s.offer(map[string][]string{"marcxml": {record("a", "2020", marc("A in MARC"))}, "oai_dc": all})
	mustMirror(t, repo, full, withFiles)
	require.Equal(t, map[string]string{"a": "A in MARC", "b": "B", "c": "C"}, mirrored(t, repo))

	s.offer(map[string][]string{"marcxml": nil, "oai_dc": all[:2]})
	mustMirror(t, repo, full, withFiles)
	require.Equal(t, map[string]string{"a": "A", "b": "B"}, mirrored(t, repo), "a format that has become empty deletes nothing")
}

func TestAFormatThatSaysLessEndsNoRestrictionAndClearsNoField(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	closed := record("a", "2020", "<dc><title>Dunes</title><creator>Sample, Ada</creator><rights>info:eu-repo/semantics/closedAccess</rights></dc>")
	inMARC := func(datestamp, xml string) harvest.Result {
		s.offer(map[string][]string{"marcxml": {record("a", datestamp, xml)}, "oai_dc": {closed}})
		return mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0]
	}
	s.offer(map[string][]string{"oai_dc": {closed}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
	withMore := strings.Replace(marc("Dunes", site.URL+"/a.pdf"), "</record>", `<datafield tag="540"><subfield code="a">Ask first</subfield></datafield></record>`, 1)
	result := inMARC("2020", withMore)
	stored := repo.Record(result.ID).Work
	require.Equal(t, didl.Closed, stored.Files[0].Access)
	require.Contains(t, stored.Metadata[0].XML, "Sample, Ada")
	require.Contains(t, stored.Metadata[0].XML, "Ask first")
	require.Equal(t, harvest.Unchanged, inMARC("2020", withMore).Status)

	require.Contains(t, codes(inMARC("2021", marc("Dunes"))), "file-unlisted")
	stored = repo.Record(result.ID).Work
	require.Equal(t, didl.Closed, stored.Files[0].Access)
	require.NotContains(t, stored.Metadata[0].XML, "Ask first", "what a format gave, it can take away")
}

func TestAFileIsCheckedWhenItsRecordChangesInAnyWay(t *testing.T) {
	for name, change := range map[string]func(link string) map[string][]string{
		"twice on one day": func(link string) map[string][]string {
			return map[string][]string{"marcxml": {record("a", "2020-01-01", marc("Other", link))}}
		},
		"under an earlier datestamp": func(link string) map[string][]string {
			return map[string][]string{"marcxml": {record("a", "2019-01-01T10:00:00Z", marc("Dunes", link))}}
		},
		"first in a format without files": func(string) map[string][]string {
			return map[string][]string{"oai_dc": {record("a", "2021-01-01", dc("Dunes"))}}
		},
	} {
		repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
		s.offer(map[string][]string{"marcxml": {record("a", "2020-01-01", marc("Dunes", site.URL+"/a.pdf"))}})
		id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID
		site.put("/a.pdf", pdf+" again")
		s.offer(change(site.URL + "/a.pdf"))
		mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
		s.offer(nil)
		mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
		require.Equal(t, pdf+" again", repo.Get(fmt.Sprintf("/works/%s/files/a.pdf", repo.Record(id).UUID)), name)
	}
}

func TestOAIDCSpeaksWhereTheFormatWithFilesIsSilent(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	// The work first came as MODS, which then stays with it and grows out of date.
	s.offer(map[string][]string{"mods": {record("a", "2019", "<mods><titleInfo><title>Dunes</title></titleInfo><accessCondition>info:eu-repo/semantics/openAccess</accessCondition></mods>")}})
	id := mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)[0].ID
	with := func(rights string) string {
		s.offer(map[string][]string{
			"marcxml": {record("a", "2020", marc("Dunes", site.URL+"/a.pdf"))},
			"oai_dc":  {record("a", "2020", "<dc><title>Other</title><date>1987</date><rights>info:eu-repo/semantics/"+rights+"</rights></dc>")},
		})
		results := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
		return fmt.Sprint(statuses(results), " ", repo.Record(id).Work.Files[0].Access, " ", codes(results[len(results)-1]))
	}
	require.Equal(t, "updated updated closed []", with("closedAccess"))
	require.Equal(t, "unchanged closed []", with("closedAccess"))
	require.Equal(t, "unchanged updated open [access-opened]", with("openAccess"))
	require.Equal(t, "unchanged open []", with("openAccess"))
	require.Regexp(t, "(?s)Dunes.*1987", repo.Record(id).Work.Metadata[0].XML)
}

func TestAFirstDIDLThatIsSilentEndsNoRestriction(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	s.offer(map[string][]string{"oai_dc": {record("a", "2020", "<dc><title>Dunes</title><rights>info:eu-repo/semantics/closedAccess</rights></dc>")}})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
	s.offer(map[string][]string{"didl": {record("a", "2020", work("urn:x:1", "Dunes", file("https://example.org/a.pdf")))}})
	for range 2 {
		mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)
		require.Equal(t, didl.Closed, repo.Record("urn:x:1").Work.Files[0].Access)
	}
}

func TestAWorkThatOnlyOAIDCCallsLiveStays(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	s.offer(map[string][]string{
		"marcxml": {record("a", "2020", marc("A")), `<record><header status="deleted"><identifier>b</identifier><datestamp>2020</datestamp></header></record>`},
		"oai_dc":  {record("a", "2020", dc("A")), record("b", "2020", dc("B"))},
	})
	mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)
	require.Equal(t, map[string]string{"a": "A", "b": "B"}, mirrored(t, repo))
	require.Equal(t, "unchanged unchanged", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)))
}

func TestFormatsThatDisagreeOnAccessComeToRestClosed(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	open := strings.Replace(marc("Dunes", "https://example.org/a.pdf"), "</record>", `<datafield tag="506" ind1="0"><subfield code="a">Open access</subfield></datafield></record>`, 1)
	s.offer(map[string][]string{
		"marcxml": {record("a", "2020-01-01T00:00:01Z", open)},
		"oai_dc":  {record("a", "2020-01-01T00:00:06Z", "<dc><title>Dunes</title><rights>info:eu-repo/semantics/closedAccess</rights></dc>")},
	})
	// Once a format is in use, Sheaf keeps to it without downloading anything.
	id := mustMirror(t, repo, harvest.Source{URL: s.URL, Prefix: "marcxml"}, plain)[0].ID
	require.Equal(t, "unchanged updated", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)))
	require.Equal(t, "unchanged", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL}, plain)))
	require.Equal(t, didl.Closed, repo.Record(id).Work.Files[0].Access)
}

func TestACopyTakesTheTypeOfWhatItsAddressNowGives(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{})
	for datestamp, c := range [][2]string{{pdf, "download.pdf application/pdf"}, {zipped(t, "a.pdf", pdf), "download.zip application/zip"}} {
		site.put("/download", c[0])
		s.offer(map[string][]string{"marcxml": {record("a", fmt.Sprint(2020+datestamp), marc("Dunes", site.URL+"/download"))}})
		f := repo.Record(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID).Work.Files[0]
		require.Equal(t, c[1], f.Path+" "+f.MediaType)
	}
}

func TestWithFilesDSpaceIsHarvestedInTheFormatThatStatesAccess(t *testing.T) {
	for want, opts := range map[string]harvest.Options{"xoai": withFiles, "didl": plain} {
		repo, s := testrepo.New(t), newSource(t)
		records := []string{record("a", "2020", dc("Dunes"))}
		s.offer(map[string][]string{"oai_dc": records, "didl": records, "xoai": records, "ore": records})
		mustMirror(t, repo, harvest.Source{URL: s.URL}, opts)
		require.Contains(t, s.asked[0], "metadataPrefix="+want)
		if want == "xoai" { // While that is away, DIDL does not stand in for it.
			s.offer(map[string][]string{"oai_dc": records, "didl": records})
			mustMirror(t, repo, harvest.Source{URL: s.URL, Full: true}, opts)
			require.NotContains(t, fmt.Sprint(s.asked), "didl")
		}
	}
}

func TestAFilesNumberGoesBeforeTheEndOfAnAddress(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "a.xml", work("urn:x:1", "Dunes", file("https://example.org/download/2"), file("https://example.org/download/7")))
	require.NoError(t, harvest.Edit(t.Context(), repo.Store, "urn:x:1", harvest.Correction{Files: []string{"2"}}, harvest.Options{Access: didl.Closed}))
	files := repo.Record("urn:x:1").Work.Files
	require.Equal(t, []didl.Access{didl.Open, didl.Closed}, []didl.Access{files[0].Access, files[1].Access})
}

func TestWithinOneSecondOnlyAnotherDescriptionHasAFileChecked(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	served := func(title, written string) string {
		xml := strings.Replace(marc(title, site.URL+"/a.pdf"), "</record>", `<controlfield tag="009">`+written+"</controlfield></record>", 1)
		s.offer(map[string][]string{"marcxml": {record("a", "2020-01-01T10:00:00Z", xml)}})
		id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID
		return repo.Get("/works/" + repo.Record(id).UUID + "/files/a.pdf")
	}
	served("Dunes", "1")
	site.put("/a.pdf", pdf+" again")
	require.Equal(t, pdf, served("Dunes", "2"))
	require.Equal(t, pdf+" again", served("Other", "3"))
}

func TestOAIDCIsStillHarvestedWhileTheFormatWithFilesFails(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	inMARC := []string{record("a", "2020", marc("Dunes", site.URL+"/a.pdf"))}
	s.offer(map[string][]string{"marcxml": inMARC, "oai_dc": {record("a", "2020", dc("Dunes"))}})
	id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID

	s.offer(map[string][]string{"marcxml": inMARC, "oai_dc": {record("a", "2021", dcWith(closedInDC)), record("b", "2021", dc("B"))}})
	s.set(func() {
		offered := s.tamper
		s.tamper = func(query, body string) string {
			return map[bool]string{true: "<html>", false: offered(query, body)}[strings.Contains(query, "marcxml")]
		}
	})
	for _, full := range []bool{true, false} {
		_, err := mirror(repo, harvest.Source{URL: s.URL, Full: full}, withFiles)
		require.ErrorContains(t, err, "not OAI-PMH")
		require.Equal(t, map[string]string{"a": "Dunes", "b": "B"}, mirrored(t, repo))
		require.Equal(t, didl.Closed, repo.Record(id).Work.Files[0].Access)
	}
}

func TestACopyFollowsASourceBackToItsBackupAndOutlastsANotice(t *testing.T) {
	repo, s := testrepo.New(t), newSource(t)
	served := func(year int, content string) string {
		at := time.Date(year, 1, 1, 10, 0, 0, 0, time.UTC)
		s.set(func() {
			s.files = func(w http.ResponseWriter, r *http.Request) {
				http.ServeContent(w, r, "", at, strings.NewReader(content))
			}
		})
		s.offer(map[string][]string{"marcxml": {record("a", at.Format(time.RFC3339), marc("Dunes", s.URL+"/files/a.pdf"))}})
		id := mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].ID
		return repo.Get("/works/" + repo.Record(id).UUID + "/files/a.pdf")
	}
	served(2021, pdf)
	require.Equal(t, pdf+" older", served(2020, pdf+" older"))
	require.Equal(t, pdf+" older", served(2022, "Even geduld a.u.b."))
	require.Equal(t, pdf+" newer", served(2022, pdf+" newer"))
}
