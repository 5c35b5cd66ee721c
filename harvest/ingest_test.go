package harvest_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

var (
	plain    harvest.Options
	work     = testrepo.DIDL
	file     = testrepo.File
	record   = testrepo.OAIRecord
	response = testrepo.Response
	dc       = testrepo.DC
	codes    = testrepo.Codes
)

func statuses(results []harvest.Result) string {
	var all []string
	for _, r := range results {
		all = append(all, string(r.Status))
	}
	return strings.Join(all, " ")
}

func zipped(t *testing.T, namesAndContents ...string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		entry, err := archive.Create(namesAndContents[i])
		require.NoError(t, err)
		_, err = entry.Write([]byte(namesAndContents[i+1]))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return out.String()
}

func gzipped(t *testing.T, content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write([]byte(content))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.String()
}

func TestTheSameWorkInAnyWrappingChangesNothing(t *testing.T) {
	repo := testrepo.New(t)
	doc := work("urn:nbn:nl:ui:99-1", "Zoë", file("Scans/é 1.pdf"))
	require.Equal(t, harvest.Added, repo.Put(plain, "a.xml", doc, "Scans/é 1.pdf", "%PDF").Status)
	before := repo.Record("urn:nbn:nl:ui:99-1")
	repo.Advance(time.Hour)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(doc, "><", ">\r\n<"))
	require.NoError(t, err)
	for name, files := range map[string][]string{
		"Notepad's Unicode":     {"b.txt", wide, "Scans/é 1.pdf", "%PDF"},
		"gzip":                  {"b.dat", gzipped(t, doc), "Scans/é 1.pdf", "%PDF"},
		"a ZIP from Windows":    {"b.zip", zipped(t, `w\a.xml`, doc, "w\\Scans\\\x82 1.pdf", "%PDF")},
		"names from a Mac":      {"b.xml", doc, "scans/e\u0301 1.PDF", "%PDF", "._b.xml", "litter"},
		"someone's wrapper":     {"b.xml", "<export><item>" + doc + "</item></export>", "Scans/é 1.pdf", "%PDF"},
		"without its file, now": {"b.xml", doc},
	} {
		require.Equal(t, harvest.Unchanged, repo.Put(plain, files...).Status, name)
	}
	require.Equal(t, before, repo.Record("URN:NBN:NL:UI:99-1"))
}

func TestOneBadDocumentIsRefusedByNameAndTheRestGoIn(t *testing.T) {
	repo := testrepo.New(t)
	results := repo.Ingest(plain, testenv.Files(t,
		"a.xml", work("urn:x:a", "A"), "b.xml", work("urn:x:b", "B")[:300], "c.xml", `<DIDL-Lite/>`, "d.xml", "", "notes.txt", "hello",
		"e.xml", response("https://example.org/oai", record("oai:x:1", "2020", dc("<b>")), record("oai:x:2", "2020", dc("E"))),
	), "nowhere.xml")
	require.Equal(t, "added added refused refused refused refused refused", statuses(results))
	var refused []string
	for _, r := range results[2:] {
		refused = append(refused, filepath.Base(r.Source)+" "+r.Record+" "+r.Findings[0].Code)
	}
	require.Equal(t, []string{
		"b.xml  xml-cut-off", "e.xml oai:x:1 xml-malformed", "c.xml  unknown-format", "d.xml  xml-malformed", "nowhere.xml  unreadable",
	}, refused)
}

func TestAWorksFilesAreNotTakenForDocuments(t *testing.T) {
	repo := testrepo.New(t)
	result := repo.Put(plain, "z.xml", work("urn:x:1", "T", file("a.xml"), file("b.xml"), file("c.zip")),
		"a.xml", dc("Inner"), "b.xml", "<DIDL><broken", "c.zip", zipped(t, "d.xml", dc("Zipped")))
	require.Equal(t, 3, result.Files)
}

func TestNoPathLeadsOutOfWhatWasGiven(t *testing.T) {
	repo := testrepo.New(t)
	dir := testenv.Files(t, "secret.pdf", "secret", "in/a.xml", "")
	secret := filepath.Join(dir, "secret.pdf")
	require.NoError(t, os.Symlink(secret, filepath.Join(dir, "in/link.pdf")))
	doc := work("urn:x:1", "T", file("../secret.pdf"), file(secret), file("link.pdf"), file("file://"+secret))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "in/a.xml"), []byte(doc), 0o600))
	result := repo.Ingest(plain, filepath.Join(dir, "in/a.xml"))[0]
	require.Zero(t, result.Files)
	require.Equal(t, 4, strings.Count(strings.Join(codes(result), " "), "file-missing"))

	require.Equal(t, []string{"outside-package"}, codes(repo.Put(plain, "a.zip", zipped(t, "../a.xml", dc("T")))))
	repo.Config.MaxUnpacked = 10
	require.Equal(t, []string{"limit-unpacked"}, codes(repo.Put(plain, "a.zip", zipped(t, "a.xml", dc("T")))))
}

func TestAFileMustHaveItsStatedChecksum(t *testing.T) {
	stated := "<dcterms:identifier>ni:///sha-256;" + strings.Repeat("A", 43) + "</dcterms:identifier>"
	repo := testrepo.New(t)
	result := repo.Put(plain, "a.xml", work("urn:x:1", "T", file("a.pdf", stated)), "a.pdf", "%PDF")
	require.Equal(t, harvest.Refused, result.Status)
	require.Contains(t, codes(result), "checksum-mismatch")
	require.NoDirExists(t, filepath.Join(repo.Config.Data, "files"))
}

func TestSameness(t *testing.T) {
	repo := testrepo.New(t)
	status := func(opts harvest.Options, doc string) harvest.Status { return repo.Put(opts, "a.xml", doc).Status }

	require.Equal(t, harvest.Added, status(plain, dc("No identifier")))
	require.Equal(t, harvest.Unchanged, status(plain, dc(" No  identifier")))
	require.Equal(t, harvest.Added, status(plain, dc("Edited")), "a path is no identity")
	require.Equal(t, harvest.Added, status(plain, work("urn:issn:0000-0000", "One")))
	require.Equal(t, harvest.Added, status(plain, work("urn:issn:0000-0000", "Two")))
	require.Equal(t, harvest.Added, status(harvest.Options{ID: "urn:x:mine"}, dc("First")))
	require.Equal(t, harvest.Updated, status(harvest.Options{ID: "urn:x:mine"}, dc("Second")))

	require.Equal(t, harvest.Added, status(plain, work("urn:x:shared", "Deposit")))
	from := func(endpoint, title string) harvest.Result {
		return repo.Put(plain, "a.xml", response(endpoint, record("oai:x:1", "2020", work("urn:x:shared", title))))
	}
	harvested := from("http://one.example.org/oai", "One")
	require.Equal(t, harvest.Added, harvested.Status)
	require.Contains(t, codes(harvested), "shared-identifier")
	require.Equal(t, harvest.Updated, from("https://ONE.example.org/oai/", "One, edited").Status)
	require.Equal(t, harvest.Added, from("https://two.example.org/oai", "Two").Status)

	two := repo.Ingest(harvest.Options{ID: "urn:x:one-only"}, testenv.Files(t, "a.xml", dc("A"), "b.xml", dc("B")))
	require.Equal(t, "added refused", statuses(two))
}

func TestWhatTheOperatorDecidedStays(t *testing.T) {
	repo := testrepo.New(t)
	embargo := testrepo.Start.AddDate(1, 0, 0)
	open := file("https://example.org/a.pdf", "<dcterms:accessRights>open</dcterms:accessRights>")
	repo.Put(harvest.Options{Access: didl.Restricted, Embargo: embargo, Sets: []string{"Thèses: Law"}, Title: "Mine"}, "a.xml", work("urn:x:1", "Theirs", open))
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.xml", work("urn:x:1", "Theirs", open)).Status)
	require.Equal(t, harvest.Updated, repo.Put(plain, "a.xml", work("urn:x:1", "Theirs again", open, file("https://example.org/b.pdf"))).Status)

	r := repo.Record("urn:x:1")
	require.Equal(t, []string{"Theses:Law"}, r.Sets)
	for _, f := range r.Work.Files {
		require.Equal(t, []any{didl.Restricted, embargo}, []any{f.Access, f.Available})
	}
	for _, m := range r.Work.Metadata {
		require.Contains(t, m.XML, "title>Mine<")
	}
}

func TestAWorkDeletedHereComesBackOnlyWhenRevived(t *testing.T) {
	repo := testrepo.New(t)
	added := repo.Put(plain, "a.xml", work("urn:x:1", "T"))
	deleted, err := harvest.Delete(t.Context(), repo.Store, "urn:x:1")
	require.NoError(t, err)
	require.Equal(t, harvest.Deleted, deleted.Status)
	require.Contains(t, codes(repo.Put(plain, "a.xml", work("urn:x:1", "Edited"))), "deleted-here")
	require.Equal(t, store.Deleted, repo.Record("urn:x:1").State)

	revived := repo.Put(harvest.Options{Revive: true}, "a.xml", work("urn:x:1", "T"))
	require.Equal(t, []any{harvest.Added, added.OAIIdentifier}, []any{revived.Status, revived.OAIIdentifier})
}

func TestSavedResponsesApplyInAnyOrder(t *testing.T) {
	repo := testrepo.New(t)
	put := func(date, metadata string, sets ...string) harvest.Result {
		return repo.Put(plain, "a.xml", response("https://example.org/oai", record("oai:x:1", date, metadata, sets...)))
	}
	id := put("2020-01-02", dc("Second"), "a:b").OAIIdentifier
	require.Equal(t, []string{"older-record"}, codes(put("2020-01-01", dc("First"))))
	require.Equal(t, harvest.Deleted, put("2020-01-03", "").Status)
	require.Equal(t, []string{"a:b"}, repo.Record(id).Sets, "a tombstone keeps its sets")
	require.Equal(t, harvest.Unchanged, put("2020-01-02", dc("Second"), "a:b").Status)
	require.Equal(t, id, put("2020-01-04", dc("Back")).OAIIdentifier)
	require.Equal(t, store.Live, repo.Record(id).State)

	require.Contains(t, repo.Original(id), strings.TrimSpace(record("oai:x:1", "2020-01-04", dc("Back"))))
}

func TestTheWorksOfAContainerFollowTheirRecord(t *testing.T) {
	repo, uuids := testrepo.New(t), map[string]string{}
	for year, ids := range [][]string{
		{"urn:x:1"}, {"urn:x:2", "urn:x:3"}, {"urn:x:2"}, {"urn:x:1", "urn:x:2", "urn:x:3"}, {"urn:x:3"}, {"urn:x:2", "urn:x:3"}, {"urn:x:4"}, {"urn:x:2", "urn:x:3"}, {},
	} {
		items := ""
		for _, id := range ids {
			items += `<Item>` + testrepo.Statement(`<Identifier>`+id+`</Identifier>`) + `</Item>`
		}
		if items != "" {
			items = `<DIDL><Container>` + items + `</Container></DIDL>`
		}
		repo.Ingest(plain, testenv.Files(t, "a.xml", response("https://example.org/oai", record("oai:x:1", fmt.Sprint(2020+year), items))))
		require.ElementsMatch(t, ids, slices.Collect(maps.Keys(holdings(t, repo))))
		for _, id := range ids {
			uuids[id] = cmp.Or(uuids[id], repo.Record(id).UUID)
			require.Equal(t, uuids[id], repo.Record(id).UUID, "each keeps its OAI identifier")
		}
	}
}

func TestEveryResponseInAFileIsReadAsItsEndpoints(t *testing.T) {
	x, y := response("https://x.example/oai", record("oai:x:1", "2020", dc("X"))), response("https://y.example/oai", record("oai:x:1", "2020", dc("Y")))
	const prolog, none = "\uFEFF<?xml version='1.0'?>", `<OAI-PMH><error code="noRecordsMatch"/><error/></OAI-PMH>`
	for _, content := range []string{prolog + x + "\n<b>Notice</b>" + none + prolog + y + "Warning: 1 < 2", "<all>" + x + y + "</all>"} {
		require.Equal(t, "added added", statuses(testrepo.New(t).Ingest(plain, testenv.Files(t, "a.xml", content))))
	}
}

func TestOfTwoDocumentsOfOneWorkTheNewerHolds(t *testing.T) {
	dated := func(year string) string {
		return strings.Replace(work("urn:x:1", year), "<Item>", "<Item>"+testrepo.Statement(`<modified>`+year+`</modified>`), 1)
	}
	repo, dir := testrepo.New(t), testenv.Files(t, "a.xml", dated("2023"), "b.xml", dated("2020"))
	require.Equal(t, "added unchanged unchanged unchanged", statuses(slices.Concat(repo.Ingest(plain, dir), repo.Ingest(plain, dir))))
}

func TestAPlainRecordIsKnownByAllItsIdentifiers(t *testing.T) {
	repo := testrepo.New(t)
	put := func(title string, ids ...string) harvest.Status {
		return repo.Put(plain, "a.xml", dc(title, "<dc:identifier>"+strings.Join(ids, "</dc:identifier><dc:identifier>")+"</dc:identifier>")).Status
	}
	require.Equal(t, "[added added updated unchanged]", fmt.Sprint([]harvest.Status{
		put("One", "hdl:1/1", "doi:10.1234/book"), put("Two", "hdl:1/2", "doi:10.1234/book"), put("Two, edited", "hdl:1/2", "doi:10.1234/book"), put("One", "hdl:1/1", "doi:10.1234/book"),
	}))
	require.Equal(t, harvest.Added, put("One", "doi:10.1234/second-edition", "doi:10.1234/book"))
	require.Equal(t, "[added added]", fmt.Sprint([]harvest.Status{put("A book", "doi:10.1234/b"), put("Its chapter", "doi:10.1234/b", "hdl:1/3")}))
	_, err := harvest.Purge(t.Context(), repo.Store, "doi:10.1234/b")
	require.NoError(t, err)
	require.Equal(t, harvest.Updated, put("Its chapter, edited", "doi:10.1234/b", "hdl:1/3"))
	_, err = harvest.Delete(t.Context(), repo.Store, "hdl:1/2")
	require.NoError(t, err)
	require.Equal(t, harvest.Unchanged, put("Two, edited", "hdl:1/2", "doi:10.1234/own"), "it stays deleted")
	_, err = repo.Store.Find(t.Context(), "https://example.org/"+repo.Record("hdl:1/2").UUID)
	require.ErrorIs(t, err, store.ErrNotFound)
}

func TestWorksThatComeToShareAnIdentifierKeepTheirXMLIDsApart(t *testing.T) {
	repo := testrepo.New(t)
	put := func(header, id string) harvest.Result {
		return repo.Put(plain, "a.xml", response("https://example.org/oai", record(header, "2020", `<mods><name ID="n1"/><identifier>urn:nbn:nl:ui:99-`+id+`</identifier></mods>`)))
	}
	put("first", "a")
	put("second", "b")
	results := []harvest.Result{put("first", "b"), put("first", "b"), put("second", "b")}
	require.Equal(t, "updated unchanged unchanged", statuses(results))
	id := regexp.MustCompile(`ID="[^"]+`)
	require.NotEqual(t, id.FindString(repo.GetRecord(results[1].OAIIdentifier, "mods")), id.FindString(repo.GetRecord(results[2].OAIIdentifier, "mods")))
}

func TestADocumentThatIsReferredToIsNoWorkOfItsOwn(t *testing.T) {
	item := func(content string) string {
		return `<DIDL xmlns="` + didl.Namespace2003 + `"><Item id="i">` + content + `</Item></DIDL>`
	}
	results := testrepo.New(t).Ingest(plain, testenv.Files(t,
		"book.xml", item("<Item><Reference\n target='a part.xml#i'/></Item>"), "a part.xml", item(`<Item><Reference target="chapter.xml#i"/></Item>`),
		"chapter.xml", item(`<Component><Resource mimeType="application/pdf" ref="gone.pdf"/><Resource mimeType="application/pdf" ref="a.pdf"/></Component>`), "a.pdf", "%PDF"))
	require.Equal(t, []any{"added", 1}, []any{statuses(results), results[0].Files})
}

func TestAPlainRecordDoesNotCostAWorkItsFiles(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "a.xml", work("urn:nbn:nl:ui:99-1", "Old", file("a.pdf")), "a.pdf", "%PDF")
	result := repo.Put(plain, "a.xml", dc("New", "<dc:identifier>urn:nbn:nl:ui:99-1</dc:identifier>"))
	require.Equal(t, []any{harvest.Updated, 1}, []any{result.Status, result.Files})
	require.Contains(t, repo.Record(result.ID).Work.Metadata[0].XML, "New")
}

func TestRightsInTheMetadataCloseFilesThatStateNone(t *testing.T) {
	const end = "<dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date>"
	rights := func(term string) string { return "<dc:rights>" + term + "</dc:rights>" }
	mods := `<Item><Component><Resource mimeType="text/xml"><mods><accessCondition>info:eu-repo/semantics/closedAccess</accessCondition></mods></Resource></Component></Item>`
	link := file("https://example.org/a")
	for _, c := range []struct{ dc, items, want string }{
		{rights("info:eu-repo/semantics/restrictedAccess"), link, "restricted 1"},
		{rights("Open") + rights("Closed access"), link, "closed 1"},
		{rights("Not restricted"), link, "open 1"},
		{rights("http://purl.org/coar/access_right/c_f1cf") + end, link, "open 2099"},
		{rights("Embargoed access"), link, "closed 1"},
		{end, link, "open 2099"},
		{"", mods + link, "closed 1"},
		{rights("closed"), file("https://example.org/a", "<dcterms:available>2015</dcterms:available>"), "closed 2015"},
	} {
		repo := testrepo.New(t)
		repo.Put(plain, "a.xml", work("urn:x:1", "T</dc:title>"+c.dc+"<dc:title>U", c.items))
		f := repo.Record("urn:x:1").Work.Files[0]
		require.Equal(t, c.want, fmt.Sprint(f.Access, " ", f.Available.Year()), c)
	}
}

func TestRightsInTheMetadataMeanTheSameOnEveryDay(t *testing.T) {
	doc := func(rights string, statements ...string) string {
		return work("urn:x:1", "T</dc:title>"+rights+"<dc:title>U", file("https://example.org/a", statements...))
	}
	const closed, later = "<dc:rights>closed</dc:rights>", "<dcterms:available>2026-04-01</dcterms:available>"
	for name, c := range map[string]struct {
		first, doc string
		embargo    time.Time
		want       didl.Access
	}{
		"closed until a date":         {doc: doc(closed + "<dc:date>info:eu-repo/date/embargoEnd/2026-04-01</dc:date>"), want: didl.Open},
		"the operator gives the date": {doc: doc("<dc:rights>embargoed</dc:rights>"), embargo: testrepo.Start, want: didl.Open},
		"closed during its embargo":   {first: doc("", later), doc: doc(closed, later), want: didl.Closed},
	} {
		repo := testrepo.New(t)
		repo.Put(harvest.Options{Embargo: c.embargo}, "a.xml", cmp.Or(c.first, c.doc))
		repo.Put(plain, "a.xml", c.doc)
		repo.Advance(60 * 24 * time.Hour)
		require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.xml", c.doc).Status, name)
		require.Equal(t, c.want, repo.Record("urn:x:1").Work.Files[0].Access, name)
	}
}

func TestAnEmbargoThatTheOperatorMovedOutlastsTheDocumentsOwn(t *testing.T) {
	repo := testrepo.New(t)
	doc := work("urn:x:1", "T", file("https://example.org/a", "<dcterms:accessRights>closed</dcterms:accessRights>", "<dcterms:available>2026-04-01</dcterms:available>"))
	repo.Put(harvest.Options{Embargo: repo.Now().AddDate(1, 0, 0)}, "a.xml", doc)
	repo.Advance(60 * 24 * time.Hour)
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.xml", doc).Status)
}

func TestADocumentWrittenDuringAnEmbargoDoesNotCloseTheFileAfterIt(t *testing.T) {
	repo := testrepo.New(t)
	doc := work("urn:x:1", "T", file("https://example.org/a", "<dcterms:accessRights>closed</dcterms:accessRights>", "<dcterms:available>2026-04-01</dcterms:available>"))
	repo.Put(plain, "a.xml", doc)
	repo.Advance(60 * 24 * time.Hour)
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.xml", doc).Status)
}

func TestADryRunStoresNothing(t *testing.T) {
	repo := testrepo.New(t)
	require.Equal(t, harvest.Added, repo.Put(harvest.Options{DryRun: true}, "a.xml", work("urn:x:1", "T", file("a.pdf")), "a.pdf", "%PDF").Status)
	require.Empty(t, repo.List("metadataPrefix=didl"))
	require.NoDirExists(t, filepath.Join(repo.Config.Data, "files"))
}

func TestChoosingASetAgainChangesNothing(t *testing.T) {
	repo, opts := testrepo.New(t), harvest.Options{Sets: []string{"b", "a", "b"}}
	require.Equal(t, harvest.Added, repo.Put(opts, "a.xml", work("urn:x:1", "T")).Status)
	require.Equal(t, harvest.Unchanged, repo.Put(opts, "a.xml", work("urn:x:1", "T")).Status)
	require.Equal(t, []string{"a", "b"}, repo.Record("urn:x:1").Sets)
}

func TestASourceCanCloseAFileWhoseEmbargoEndedBeforeItCame(t *testing.T) {
	repo := testrepo.New(t)
	for _, level := range []didl.Access{didl.Open, didl.Closed} {
		repo.Put(plain, "a.xml", work("urn:x:1", "T", file("https://example.org/a", "<dcterms:accessRights>"+string(level)+"</dcterms:accessRights>", "<dcterms:available>2021-01-01</dcterms:available>")))
		require.Equal(t, level, repo.Record("urn:x:1").Work.Files[0].Access)
	}
}

func TestAddRevivesAPresentationWithItsSegments(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Ingest(plain, testenv.Sample("presentation"))[0].ID
	_, err := harvest.Delete(t.Context(), repo.Store, id)
	require.NoError(t, err)
	require.NoError(t, harvest.Add(t.Context(), repo.Store, harvest.Deposit{}, harvest.Options{ID: id, Revive: true}))
	require.NotEmpty(t, repo.Get("/works/"+repo.Record(id).UUID+"/files/part-0-1.m4s"))
}

func TestAddDecidesForAMirroredWorkAndMakesNoSecond(t *testing.T) {
	repo := testrepo.New(t)
	saved := testrepo.Response("https://example.org/oai", testrepo.OAIRecord("oai:x:1", "2020-01-01", work("urn:x:1", "T", file("https://example.org/a"))))
	repo.Put(plain, "a.xml", saved)
	require.NoError(t, harvest.Add(t.Context(), repo.Store, harvest.Deposit{}, harvest.Options{ID: "urn:x:1", Access: didl.Closed}))
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.xml", saved).Status)
	r := repo.Record("urn:x:1")
	require.Equal(t, []any{"example.org/oai", didl.Closed}, []any{r.Source, r.Work.Files[0].Access})
}

func TestAGivenUUIDNamesItsWork(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{Access: didl.Closed}, "w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf")), "a.pdf", "%PDF")
	id := repo.Record("urn:x:1").UUID
	result := repo.Put(harvest.Options{ID: repo.URL + "/works/" + id}, "w.xml", testrepo.DIDL("urn:x:other", "Corrected", testrepo.File("a.pdf")), "a.pdf", "%PDF")
	w := repo.Record(id).Work
	require.Equal(t, []any{harvest.Updated, "urn:x:1", didl.Closed}, []any{result.Status, w.Identifier, w.Files[0].Access})
}
