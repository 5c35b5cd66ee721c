package web_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
)

const (
	closedFile = "<dcterms:accessRights>http://purl.org/eprint/accessRights/ClosedAccess</dcterms:accessRights>"
	grant      = "<dc:relation>info:eu-repo/grantAgreement/EC/H2020/1</dc:relation>"
)

func linked(mediaType string, statements ...string) string {
	return strings.Replace(testrepo.File("https://example.org/"+mediaType, statements...), "application/pdf", mediaType, 1)
}

func rights(term string) string { return "<dc:rights>info:eu-repo/semantics/" + term + "</dc:rights>" }

func TestTheSetsHoldJustTheWorksThatMeetTheirGuidelines(t *testing.T) {
	const full = testrepo.Citation
	pdf, without := linked("application/pdf"), func(part string) string { return strings.Replace(full, part, "", 1) }
	for name, c := range map[string]struct{ dc, files, listedIn, sets, access string }{
		"an open article":                {full, pdf, "", "driver openaire", "openAccess"},
		"scanned pages":                  {full, linked("image/jpeg"), "", "driver openaire", "openAccess"},
		"no creator":                     {without("<dc:creator>Sample, Ada</dc:creator>"), pdf, "", "", "openAccess"},
		"no type":                        {without("<dc:type>article</dc:type>"), pdf, "", "", "openAccess"},
		"a date with no year":            {strings.Replace(full, "2024", "n.d.", 1), pdf, "", "", "openAccess"},
		"a dataset with a manual":        {strings.Replace(full, "article", "Dataset", 1), pdf, "", "openaire", "openAccess"},
		"a lecture on film":              {strings.Replace(full, "article", "lecture", 1), linked("video/mp4"), "", "openaire", "openAccess"},
		"closed":                         {full, linked("application/pdf", closedFile), "driver", "", "closedAccess"},
		"closed and funded":              {full + grant, linked("application/pdf", closedFile), "", "openaire", "closedAccess"},
		"closed, with an open table":     {full, linked("application/pdf", closedFile) + linked("text/csv"), "", "", "closedAccess"},
		"closed, with an open cover":     {full, linked("application/pdf", closedFile) + testrepo.File("https://example.org/Cover.pdf"), "", "", "closedAccess"},
		"closed, and once open by COAR":  {full + "<dc:rights>http://purl.org/coar/access_right/c_abf2</dc:rights>", linked("application/pdf", closedFile), "", "", "closedAccess"},
		"closed, with an open preprint":  {full, linked("application/pdf", closedFile) + linked("application/msword"), "", "driver openaire", "openAccess"},
		"no file":                        {full, "", "openaire", "", ""},
		"no file, and funded":            {full + grant, "", "", "openaire", "closedAccess"},
		"no file, and said to be open":   {full + rights("openAccess"), "", "", "openaire", "openAccess"},
		"no file, and put in driver":     {full, "", "driver", "driver", ""},
		"put in driver, but restricted":  {full + rights("restrictedAccess"), "", "driver", "", "restrictedAccess"},
		"two terms":                      {full + grant + rights("openAccess") + rights("closedAccess"), "", "", "openaire", "closedAccess"},
		"an embargo with no end, funded": {full + grant + rights("embargoedAccess"), "", "", "", "embargoedAccess"},
	} {
		repo := testrepo.New(t)
		repo.Put(harvest.Options{Sets: strings.Fields(c.listedIn)}, "w.xml", strings.Replace(testrepo.DIDL("urn:x:1", "T", c.files), "</dc:title>", "</dc:title>"+c.dc, 1))
		assert.Equal(t, c.sets, strings.Join(repo.Record("urn:x:1").Sets, " "), name)
		terms := strings.Join(metadata.ParseDC(repo.Show("urn:x:1", "oai_dc")).All(metadata.DCRights), " ")
		assert.Equal(t, c.access, strings.TrimPrefix(terms, metadata.Semantics), name)
	}
}

func TestAWorkWithNoFilesEntersOpenAIREWhenItsEmbargoEnds(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Put(harvest.Options{Sets: []string{"maps"}}, "w.xml", testrepo.DC("T", testrepo.Citation, rights("embargoedAccess"), "<dc:date>info:eu-repo/date/embargoEnd/2026-04-01</dc:date>")).ID
	require.Empty(t, repo.List("metadataPrefix=oai_dc&set=openaire"))
	repo.Advance(60 * 24 * time.Hour)
	require.Len(t, repo.List("metadataPrefix=oai_dc&set=openaire&from=2026-04-01"), 1)
	assert.NotContains(t, repo.Show(id, "oai_dc"), "mbargo")
}

func TestDublinCoreLeadsWithWhatOpenAIREReads(t *testing.T) {
	repo := testrepo.New(t)
	own := "<dc:date>2020-01-02T03:04:05Z</dc:date><dc:date>1999</dc:date><dc:type>Doctoral thesis</dc:type><dc:identifier>shelf 7</dc:identifier>"
	repo.Put(plain, "w.xml", strings.Replace(testrepo.DIDL("urn:x:1", "T", linked("application/pdf")), "</dc:title>", "</dc:title>"+own, 1))
	assert.Equal(t, []string{
		"title T", "date 1999", "date 2020-01-02T03:04:05Z", "type info:eu-repo/semantics/doctoralThesis", "type Doctoral thesis",
		"identifier " + repo.URL + "/works/" + repo.Record("urn:x:1").UUID, "identifier shelf 7", "identifier urn:x:1",
		"rights info:eu-repo/semantics/openAccess", "format application/pdf",
	}, leaves(rootOf(t, repo.Show("urn:x:1", "oai_dc"))))
	assert.Contains(t, repo.Show("urn:x:1", "didl"), "<dc:date>2020-01-02T03:04:05Z</dc:date>\n<dc:date>1999</dc:date>\n<dc:type>Doctoral", "the part stays as it came")
}

func TestClosingAWorkWithNoFilesTakesItOutOfOpenAIRE(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Put(plain, "w.xml", testrepo.DC("T", testrepo.Citation, rights("openAccess"))).ID
	require.Equal(t, []string{"openaire"}, repo.Record(id).Sets)
	require.Equal(t, harvest.Updated, repo.Correct(id, harvest.Correction{}, harvest.Options{Access: didl.Closed}).Status)
	assert.Empty(t, repo.Record(id).Sets)
	assert.Contains(t, repo.Show(id, "oai_openaire"), "metadata only access")
	repo.Correct(id, harvest.Correction{Reset: []string{"access"}}, harvest.Options{Embargo: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)})
	assert.Equal(t, harvest.Unchanged, repo.Put(plain, "own.xml", repo.Show(id, "oai_dc")).Status)
}
