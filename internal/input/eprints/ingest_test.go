package eprints_test

import (
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime/metrics"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/feed"
	"sheaf/internal/input/eprints"
	"sheaf/internal/metadata"
)

// filesOf gives each file of a work as its name, its access, and whether it is hosted.
func filesOf(repo *testrepo.Repo, id string) (files []string) {
	for _, f := range repo.Record(id).Work.Files {
		place := "hosted"
		if f.Path == "" {
			place = "linked"
		}
		files = append(files, fmt.Sprint(f.Name, " ", f.AccessAt(repo.Now()), " ", place))
	}
	return files
}

// everythingPublic returns all that a reader or a harvester can get of a work, apart from its files.
func everythingPublic(repo *testrepo.Repo, id string) string {
	record := repo.Record(id)
	all := repo.Get("/works/" + record.UUID)
	for _, prefix := range feed.PrefixesOf(record) {
		all += repo.Show(id, prefix)
	}
	return all
}

func notesOf(t *testing.T, repo *testrepo.Repo, id string) string {
	basis, err := repo.Store.Basis(t.Context(), repo.Record(id))
	require.NoError(t, err)
	return strings.Join(metadata.Texts(basis.Statement.Description.Notes), "\n")
}

func TestEveryExportOfTheCorpusMovesIn(t *testing.T) {
	exports := map[string]struct {
		works          int
		title, creator string // of the first
		files          []string
		private        []string
	}{
		"caltech-1.xml": {
			1, "Safety-Critical Kinematic Control", "Singletary, Andrew",
			[]string{"09319250.pdf closed linked", "09319250.pdf open linked", "2009.09100.pdf open linked"}, []string{"updated..td", "J. Q. Public"},
		},
		"caltech-2.xml": {1, "UV/Fe^(II)NTA as a novel", "Sun, Zhuyu", []string{
			"1-s2.0-S1385894721025079-main_pub.pdf closed linked", "1-s2.0-S1385894721025079-main.pdf open linked", "1-s2.0-S1385894721025079-mmc1.docx open linked",
		}, []string{"J. Q. Public"}},
		"caltech-4.xml":            {1, "Human neuronal stargazin-like", "Moss, Fraser J.", []string{"MOSbmcn03.pdf open linked"}, []string{"J.Q. Librarian"}},
		"eprints-demo-data.xml.gz": {100, "African Elephants in Τάρταρος", "Léricolais, Y.", []string{"paper.pdf open hosted"}, nil},
		"lemurprints-260.xml":      {1, "Interview with Hans W. Liepmann", "Liepmann, Hans W.", []string{"Liepmann OHO final.pdf open linked"}, []string{"archives@example.edu"}},
		"lemurprints-8599.xml":     {1, "A. An Investigation of the", "Call, Raymond Fuller", []string{"Call 1915.zip closed linked", "Call 1915.pdf open linked"}, []string{"Kathy Johnson"}},
	}
	paths, err := filepath.Glob(testenv.Corpus(t, "corpus/exports/eprints/*"))
	require.NoError(t, err)
	require.Len(t, paths, len(exports))
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			want, repo := exports[filepath.Base(path)], testrepo.New(t)
			results := repo.Ingest(harvest.Options{}, path)
			require.Len(t, results, want.works)
			require.Contains(t, results[0].Title, want.title)
			require.Contains(t, repo.Show(results[0].ID, "oai_dc"), want.creator)
			addresses := regexp.MustCompile(`[\w.-]+@[\w.-]+`).FindAllString(unzipped(t, path), -1)
			for _, result := range results {
				require.Equal(t, harvest.Added, result.Status)
				require.Equal(t, want.files, filesOf(repo, result.ID))
				public, notes := everythingPublic(repo, result.ID), notesOf(t, repo, result.ID)
				for _, private := range append(addresses, want.private...) {
					require.NotContains(t, public, private)
					require.Contains(t, notes, private)
					require.NotContains(t, repo.Get("/search?q="+url.QueryEscape(private)), repo.Record(result.ID).UUID)
				}
			}
			for _, again := range repo.Ingest(harvest.Options{}, path) {
				require.Equal(t, harvest.Unchanged, again.Status, again.Changes)
			}
			require.Empty(t, testenv.SchemaErrors(t, repo.Get("/oai?verb=ListRecords&metadataPrefix=nl_didl")))
		})
	}
}

func unzipped(t *testing.T, path string) string {
	content := testenv.Read(t, path)
	zipped, err := gzip.NewReader(strings.NewReader(content))
	if err != nil {
		return content
	}
	plain, err := io.ReadAll(zipped)
	require.NoError(t, err)
	return string(plain)
}

// large is more than a reader holds in memory.
var large = strings.Repeat("made-up text ", 400_000)

func withFile(number int, security, content string, fields ...string) string {
	return eprints.EPrint(number, eprints.Field("documents",
		eprints.Document(number, security, eprints.Embedded("text.txt", content)),
		eprints.Document(number+100, eprints.Thumbnail, eprints.Embedded("large.jpg", "thumbnail of "+content)),
	), strings.Join(fields, ""))
}

func TestEmbeddedFilesAreServedAsTheOldSiteServedThem(t *testing.T) {
	repo := testrepo.New(t)
	dir := testenv.Files(t, "export.xml", eprints.Export(
		withFile(1, eprints.Public, large, eprints.Field("subjects", eprints.Field("item", "QA75"))),
		withFile(2, "<security>staffonly</security><date_embargo>2026-03</date_embargo>", "embargoed"),
		withFile(3, "<security>validuser</security>", "restricted"),
	))
	require.Len(t, repo.Ingest(harvest.Options{DryRun: true}, dir), 3)
	results := repo.Ingest(harvest.Options{}, dir)
	require.Len(t, results, 3)
	download := func(i int) testrepo.Reply {
		return repo.Do(http.MethodGet, "/works/"+repo.Record(results[i].ID).UUID+"/files/text.txt", "")
	}
	require.Equal(t, len(large), strings.Count(download(0).Body, "made-up text ")*len("made-up text "))
	require.NotEqual(t, http.StatusOK, download(1).Status)
	repo.Advance(31 * 24 * time.Hour)
	require.Equal(t, "embargoed", download(1).Body)
	require.NotEqual(t, http.StatusOK, download(2).Status)

	require.NotContains(t, repo.Original(results[0].ID), "bWFkZS11cCB0ZXh0")
	stored, err := filepath.Glob(filepath.Join(repo.Config.Data, "files", "*", "*"))
	require.NoError(t, err)
	require.Len(t, stored, 3, "no thumbnail is stored")
	require.Len(t, repo.List("metadataPrefix=oai_dc&set=7375626A656374733D51"), 1)
	require.Contains(t, repo.Get("/oai?verb=ListSets"), "<setName>Subject: QA</setName>")
}

func TestOldAddressesAndIdentifiersKeepWorking(t *testing.T) {
	repo := testrepo.New(t)
	page := strings.Replace(eprints.Embedded("my page.html", "the page"), "<file>", "<file><fileid>9</fileid>", 1)
	result := repo.Put(harvest.Options{}, "export.xml", eprints.Export(eprints.EPrint(12, eprints.Field("documents",
		eprints.Document(1, eprints.Public, page, eprints.Embedded("img/a.txt", "the first")),
		eprints.Document(2, eprints.Public, eprints.Embedded("img/a.txt", "the second")),
	))))
	for old, want := range map[string]string{
		"/12/": "Made-up work 12", "/id/eprint/12": "Made-up work 12", "/12/1/my%20page.html": "the page", "/id/file/9": "the page", "/id/document/71": "the page",
		"/12/01/img/a.txt": "the first", "/id/eprint/12/2/img/a.txt": "the second", "/id/document/72": "the second",
	} {
		reply := repo.Do(http.MethodGet, old, "")
		require.Equal(t, http.StatusMovedPermanently, reply.Status, old)
		require.Contains(t, repo.Get(reply.Header.Get("Location")), want, old)
	}
	require.Equal(t, "oai:eprints.example.org:12", result.OAIIdentifier)
}

func TestWhatTheOldSiteDidNotShowIsNotServed(t *testing.T) {
	repo, secret := testrepo.New(t), eprints.Field("title", "A secret")
	repo.Ingest(harvest.Options{}, testenv.Files(t, "export.xml", eprints.Export(
		withFile(1, eprints.Public, "secret", secret, eprints.Field("eprint_status", "deletion")),
		withFile(2, eprints.Public, "secret", secret, eprints.Field("metadata_visibility", "hide")),
		withFile(3, eprints.Public, large, secret, eprints.Field("eprint_status", "buffer")),
	)))
	records := repo.List("metadataPrefix=oai_dc")
	require.Len(t, records, 2)
	for _, record := range records {
		require.True(t, record.Deleted)
	}
	for _, path := range []string{"/", "/search", "/1/", "/2/", "/3/", "/1/1/text.txt", "/2/2/text.txt", "/3/3/text.txt"} {
		reply := repo.Do(http.MethodGet, path, "")
		if next := reply.Header.Get("Location"); next != "" {
			reply = repo.Do(http.MethodGet, next, "")
		}
		require.NotContains(t, reply.Body, "secret", path)
		require.NotContains(t, reply.Body, "made-up text", path)
	}
}

func TestVersionsThatShareADOIStayTwoWorks(t *testing.T) {
	repo, same := testrepo.New(t), eprints.Field("title", "Tides")+eprints.Field("id_number", "10.5555/tides")
	dir := testenv.Files(t, "export.xml", eprints.Export(
		withFile(1, eprints.Public, "text", same, eprints.Field("metadata_visibility", "no_search")),
		withFile(2, eprints.Public, "text", same, eprints.Field("succeeds", "1")),
	))
	for _, want := range []harvest.Status{harvest.Added, harvest.Unchanged} {
		for _, result := range repo.Ingest(harvest.Options{}, dir) {
			require.Equal(t, want, result.Status, result.Findings)
		}
	}
	require.Len(t, repo.List("metadataPrefix=oai_dc"), 2)
}

func TestAPlainExportKeepsTheFilesThatAnEarlierOneEmbedded(t *testing.T) {
	repo := testrepo.New(t)
	embedded := strings.Replace(withFile(1, eprints.Public, "text"), "<file>", "<file><url>https://eprints.example.org/1/1/text.txt</url>", 1)
	first := repo.Put(harvest.Options{}, "export.xml", eprints.Export(embedded))
	plain := regexp.MustCompile(`<data [^<]*</data>`).ReplaceAllString(embedded, "")
	require.Equal(t, harvest.Unchanged, repo.Put(harvest.Options{}, "export.xml", eprints.Export(plain)).Status)
	require.Equal(t, []string{"text.txt open hosted"}, filesOf(repo, first.ID))

	absent := repo.Put(harvest.Options{}, "export.xml", eprints.Export(eprints.EPrint(2, eprints.Field("documents", eprints.Document(2, eprints.Public+"<main>lost.pdf</main>")))))
	require.Equal(t, []string{"file-missing"}, testrepo.Codes(absent))
	require.Empty(t, filesOf(repo, absent.ID))
}

func TestLinkedFilesAreCopiedFromTheOldSite(t *testing.T) {
	old := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "the text") }))
	defer old.Close()
	repo := testrepo.New(t)
	file := regexp.MustCompile(`<data [^<]*</data>`).ReplaceAllString(eprints.Embedded("text.txt", "the text"), eprints.Field("url", old.URL+"/1/1/text.txt"))
	result := repo.Put(harvest.Options{Files: true}, "export.xml", eprints.Export(eprints.EPrint(1, eprints.Field("documents", eprints.Document(1, eprints.Public, file)))))
	require.Equal(t, []string{"text.txt open hosted"}, filesOf(repo, result.ID), result.Findings)
}

func TestARunThatIsStoppedInsideALargeFileEnds(t *testing.T) {
	repo := testrepo.New(t)
	dir := testenv.Files(t, "export.xml", eprints.Export(withFile(1, eprints.Public, large+large)))
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var read atomic.Int64
	progress := func(bytes, _ int64) {
		if read.Add(bytes) > 2*int64(len(large)) {
			stop()
		}
	}
	require.ErrorIs(t, harvest.Ingest(ctx, repo.Store, []string{dir}, harvest.Options{Progress: progress}), context.Canceled)
	require.Empty(t, repo.List("metadataPrefix=oai_dc"))
}

// BenchmarkIngest also reports the most memory that Go held. SQLite's cache comes on top of that.
func BenchmarkIngest(b *testing.B) {
	const count = 50_000
	file, err := os.Create(filepath.Join(b.TempDir(), "export.xml"))
	require.NoError(b, err)
	write := func(text string) {
		_, err := file.WriteString(text)
		require.NoError(b, err)
	}
	start, end, _ := strings.Cut(eprints.Export("|"), "|")
	write(start)
	for i := 1; i <= count; i++ {
		linked := fmt.Sprintf("<file><filename>%d.pdf</filename><url>https://eprints.example.org/%[1]d/1/%[1]d.pdf</url></file>", i)
		write(eprints.EPrint(i,
			eprints.Field("documents", eprints.Document(i, eprints.Public, linked), eprints.Document(count+i, eprints.Thumbnail, eprints.Embedded("small.jpg", large[:2000]))),
			eprints.Field("creators", eprints.Field("item", fmt.Sprintf("<name><family>Sample %d</family><given>Ada</given></name><id>ada@example.org</id>", i))),
			eprints.Field("type", "article"), eprints.Field("date", "2020"), eprints.Field("abstract", large[:1500])))
	}
	write(end)
	require.NoError(b, file.Close())
	var peak uint64
	memory := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	for b.Loop() {
		added := 0
		require.NoError(b, harvest.Ingest(b.Context(), testrepo.New(b).Store, []string{file.Name()}, harvest.Options{Report: func(result harvest.Result) {
			if result.Status == harvest.Added {
				added++
			}
			metrics.Read(memory)
			peak = max(peak, memory[0].Value.Uint64())
		}}))
		require.Equal(b, count, added)
	}
	b.ReportMetric(float64(b.N*count)/b.Elapsed().Seconds(), "eprints/s")
	b.ReportMetric(float64(peak)/1e6, "peak-MB")
}
