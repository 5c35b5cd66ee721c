package harvest_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

func TestAnEditedOrResortedSheetMakesNoDuplicates(t *testing.T) {
	repo := testrepo.New(t)
	ingest := func(rows ...string) []harvest.Result {
		return repo.Ingest(plain, testenv.Files(t, "works.csv", "title,file,identifier,set\n"+strings.Join(rows, "\n"), "a.pdf", "a", "b.pdf", "b", "c.pdf", "c"))
	}
	first := ingest("One,a.pdf,,old", "Two,,,kept", "Three,b.pdf,urn:x:3")
	require.Equal(t, "added added added", statuses(first))
	require.Equal(t, "unchanged unchanged unchanged", statuses(ingest("Three,b.pdf,urn:x:3", "Two,,,kept", "One,a.pdf,,old")))
	require.Equal(t, "updated updated updated", statuses(ingest("One,a.pdf,,new", "Two,,urn:x:2,kept", "Three edited,,urn:x:3")))
	require.Equal(t, "updated", statuses(ingest("Two edited,c.pdf,urn:x:2,kept")))
	require.Equal(t, []string{"new"}, repo.Record(first[0].ID).Sets)
	require.Equal(t, first[1].OAIIdentifier, "oai:sheaf.example.org:"+repo.Record("urn:x:2").UUID)
	require.Contains(t, repo.Record("urn:x:2").Sets, "kept")
	require.Empty(t, repo.Record("urn:x:3").Sets, "a work whose last file has gone leaves driver")

	results := ingest("Four", "Five,a.pdf", "Six,gone.pdf", "Five,a.pdf", "Seven,a.pdf")
	require.Equal(t, "added added refused refused refused", statuses(results))
	require.Contains(t, codes(results[1]), "possible-duplicate")
	require.Contains(t, results[2].Findings[0].Message, "rows 3 and 5")
	require.Contains(t, results[3].Findings[0].Message, `row 4, column B: the file "gone.pdf"`)
}

func TestARowKeepsItsIdentifierWhenItGainsAnother(t *testing.T) {
	repo := testrepo.New(t, "nbn-prefix", "urn:nbn:nl:ui:99")
	ingest := func(rows ...string) (results []harvest.Result, ids []string) {
		results = repo.Ingest(plain, testenv.Files(t, "works.csv", "title,identifier,doi\n"+strings.Join(rows, "\n")))
		for _, r := range results {
			ids = append(ids, r.ID)
		}
		return results, ids
	}
	_, first := ingest("Minted", "Handle,hdl:1/2", "Article,,10.1234/c")
	require.Regexp(t, `^urn:nbn:\S+ hdl:1/2 urn:nbn:\S+$`, strings.Join(first, " "))
	for _, rows := range [][]string{
		{"Minted,,10.1234/a", "Handle,hdl:1/2,10.1234/b", "Article edited,,10.1234/c"},
		{"Minted again,,10.1234/a", "Handle edited,hdl:1/2,10.1234/b", "Article again,,10.1234/c"},
		{"Minted edited,,10.1234/a", "Handle,hdl:1/2", "Article,,10.1234/c"},
	} {
		results, ids := ingest(rows...)
		require.Equal(t, "updated updated updated", statuses(results))
		require.Equal(t, first, ids)
	}
	require.Equal(t, first[0], repo.Record("doi:10.1234/a").Work.Identifier)

	results, _ := ingest("A chapter,urn:nbn:nl:ui:99-7,10.1234/c", "Minted edited,urn:nbn:nl:ui:99-8,10.1234/a")
	require.Equal(t, "added updated", statuses(results))
	require.Equal(t, "urn:nbn:nl:ui:99-8", repo.Record(first[0]).Work.Identifier, "what was minted goes on resolving")
}

func TestAChapterThatCitesItsBookIsAnotherWork(t *testing.T) {
	repo := testrepo.New(t)
	for _, row := range []string{"Book,doi:10.1234/book,a.pdf||licence.pdf", "Chapter,doi:10.1234/chapter||doi:10.1234/book,b.pdf||licence.pdf"} {
		require.Equal(t, "added", statuses(repo.Ingest(plain, testenv.Files(t, "works.csv", "title,identifier,file\n"+row, "a.pdf", "a", "b.pdf", "b", "licence.pdf", "l"))))
	}
}

func TestASheetYieldsRecordsThatTheNationalHarvesterTakes(t *testing.T) {
	repo := testrepo.New(t, "nbn-prefix", "urn:nbn:nl:ui:99", "base-url", "https://repository.example.org")
	for _, result := range repo.Ingest(plain, testenv.Sample("sheet")) {
		doc, err := didl.Parse(strings.NewReader(repo.GetRecord(result.OAIIdentifier, "nl_didl")))
		require.NoError(t, err)
		for _, f := range doc.Validate(didl.ProfileNL) {
			require.Equal(t, "nl-dropped", f.Code, f.Message)
		}
		require.Regexp(t, `^urn:nbn:nl:ui:99-[0-9a-f-]{36}$`, result.ID)
	}
}

func TestAddLeavesTheRestOfARichRecord(t *testing.T) {
	repo := testrepo.New(t)
	added := repo.Ingest(plain, testenv.Sample("article"))[0]
	require.NoError(t, harvest.Add(t.Context(), repo.Store, harvest.Deposit{Language: "nl", Date: "2026", Type: "book"}, harvest.Options{ID: added.ID}))
	mods := repo.GetRecord(added.OAIIdentifier, "mods")
	for _, want := range []string{"<subTitle>carillon", "<start>45<", ">nl</languageTerm>", ">2026</dateIssued>", "semantics/book<"} {
		require.Equal(t, 1, strings.Count(mods, want), want)
	}
	require.NotRegexp(t, `2025-01|>en</|semantics/article|(?s)<originInfo.*<originInfo`, mods)
}

func TestAddUpdatesOnlyWhatItIsGiven(t *testing.T) {
	repo, dir := testrepo.New(t), testenv.Files(t, "a.pdf", "%PDF-1.4", "b.txt", "text")
	add := func(deposit harvest.Deposit, opts harvest.Options) (result harvest.Result) {
		opts.Report = func(r harvest.Result) { result = r }
		require.NoError(t, harvest.Add(t.Context(), repo.Store, deposit, opts))
		return result
	}
	first := harvest.Deposit{Files: []string{filepath.Join(dir, "a.pdf")}, Date: "2024", Type: "PhD thesis"}
	added := add(first, harvest.Options{Title: "One", Creators: []string{"Sample, A."}})
	require.Equal(t, harvest.Unchanged, add(first, harvest.Options{Title: "One", Creators: []string{"Sample, A."}}).Status)
	require.Equal(t, harvest.Updated, add(harvest.Deposit{}, harvest.Options{ID: added.OAIIdentifier, Access: didl.Closed}).Status)
	require.Equal(t, harvest.Updated, add(harvest.Deposit{Files: []string{filepath.Join(dir, "b.txt")}, Date: "2025"}, harvest.Options{ID: added.ID, Title: "Two"}).Status)

	w := repo.Record(added.ID).Work
	require.Equal(t, []any{"b.txt", "text/plain", didl.Closed}, []any{w.Files[0].Path, w.Files[0].MediaType, w.Files[0].Access})
	for _, want := range []string{">Two<", ">Sample, A.<", ">2025<", "doctoralThesis"} {
		require.Contains(t, w.Metadata[0].XML, want)
	}
	require.Equal(t, harvest.Refused, add(harvest.Deposit{Files: []string{"nowhere.pdf"}}, harvest.Options{Title: "T"}).Status)
}

func TestADryRunSeesWhatCameEarlierInIt(t *testing.T) {
	repo := testrepo.New(t)
	dir := testenv.Files(t, "a.xml", work("urn:x:1", "One", file("a.pdf")), "a.pdf", "%PDF", "closings.csv", "identifier,access\nurn:x:1,closed")
	require.Equal(t, "added updated", statuses(repo.Ingest(harvest.Options{DryRun: true}, dir)))
	require.Equal(t, "added updated", statuses(repo.Ingest(plain, dir)))
}

func TestASheetWithSomeOfDSpacesColumnsLeavesTheOthers(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "all.csv", "identifier,dc.title[en],dc.title[nl],dc.description.abstract,dc.description.sponsorship,dc.description.provenance\n"+
		"urn:x:1,Reeds,Ried,Of reads,Paid for by a lottery,Submitted by ada@example.org")
	result := repo.Put(plain, "some.csv", "identifier,dc.title[nl],dc.description.abstract\nurn:x:1,Riet,Of reeds")
	dc := repo.GetRecord(result.OAIIdentifier, "oai_dc")
	require.Regexp(t, "(?s)>Reeds<.*>Riet<.*>Of reeds<.*lottery", dc)
	require.NotRegexp(t, "Ried|reads|ada@", dc)
}

func TestReviveTakesADeletedDepositBeforeItsMirroredTwin(t *testing.T) {
	repo := testrepo.New(t)
	deposit := repo.Put(plain, "a.xml", work("urn:x:1", "Deposited"))
	_, err := harvest.Delete(t.Context(), repo.Store, "urn:x:1")
	require.NoError(t, err)
	repo.Put(plain, "a.xml", testrepo.Response("https://example.org/oai", testrepo.OAIRecord("oai:x:1", "2020-01-01", work("urn:x:1", "Mirrored"))))
	require.NoError(t, harvest.Add(t.Context(), repo.Store, harvest.Deposit{}, harvest.Options{ID: "urn:x:1", Revive: true}))
	require.Contains(t, repo.GetRecord(deposit.OAIIdentifier, "oai_dc"), "Deposited")
}

func TestAWorkWithAMintedNBNKeepsTheHandleThatItsDocumentGains(t *testing.T) {
	repo := testrepo.New(t, "nbn-prefix", "urn:nbn:nl:ui:99")
	minted := repo.Put(plain, "works.csv", "title,file\nOne,a.pdf", "a.pdf", "first").ID
	repo.Put(plain, "a.xml", work("hdl:99/1", "One", file("a.pdf")), "a.pdf", "first")
	result := repo.Put(plain, "a.xml", work("hdl:99/1", "One, revised", file("a.pdf")), "a.pdf", "second")
	require.Equal(t, []any{harvest.Updated, minted}, []any{result.Status, result.ID})
	require.Equal(t, minted, repo.Record("hdl:99/1").Work.Identifier)
}

func TestEachColumnOfAFieldIsAWordOfItsOwn(t *testing.T) {
	repo := testrepo.New(t)
	const header = "identifier,dc.title[en],dc.title[nl],dc.contributor.editor,dc.contributor.advisor\n"
	first := repo.Put(plain, "all.csv", header+"urn:x:1||10.5555/1,Reeds,Riet,Edditor,Advizor")
	repo.Put(plain, "advisors.csv", "identifier,dc.contributor.advisor\nurn:x:1,Advisor")
	repo.Put(plain, "all.csv", header+"urn:x:1||10.5555/1,Reeds,Riet,Editor,Advizor")
	repo.Put(plain, "all.csv", "identifier,title\n"+first.OAIIdentifier+",Tides")
	require.Regexp(t, "(?s)>Tides<.*>Riet<.*>Advisor<.*>Editor<.*10.5555/1", repo.GetRecord(first.OAIIdentifier, "oai_dc"))
}
