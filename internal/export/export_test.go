package export_test

import (
	"crypto/md5"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/export"
	"sheaf/store"
)

var plain harvest.Options

func bagOf(repo *testrepo.Repo, r *store.Record, dir string) string {
	bag, written, err := (&export.Exporter{Store: repo.Store, Dir: dir}).Bag(repo.T.Context(), r)
	require.NoError(repo.T, err)
	require.True(repo.T, written)
	return bag
}

func requireRoundTrip(t *testing.T, repo *testrepo.Repo) {
	other, dir := testrepo.New(t), t.TempDir()
	other.Advance(90 * 24 * time.Hour)
	var records []*store.Record
	for r, err := range repo.Store.All(t.Context(), store.Query{}) {
		require.NoError(t, err)
		records = append(records, r)
		bagOf(repo, r, dir)
	}
	require.Len(t, other.Ingest(plain, dir), len(records))
	for _, r := range records {
		back := other.Record(r.UUID)
		if require.Equal(t, r.State == store.Live, back.State == store.Live); r.State != store.Live {
			continue
		}
		r.SettleSets(other.Now())
		require.Equal(t, r.Work.Modified, back.Work.Modified)
		require.False(t, back.Work.Revise(&r.Work, time.Time{})) // which forgives only a namespace that is declared and not used
		require.Equal(t, r.Work, back.Work)
		require.Equal(t, []any{r.Source, r.Key, r.Format, r.Sets, r.Decided, r.Origin.Earlier}, []any{back.Source, back.Key, back.Format, back.Sets, back.Decided, back.Origin.Earlier})
		require.Equal(t, repo.Original(r.UUID), other.Original(r.UUID))
		before, _ := repo.Store.Assets(t.Context(), r)
		after, _ := other.Store.Assets(t.Context(), back)
		require.Equal(t, before, after)
	}
	for _, result := range repo.Ingest(plain, dir) {
		require.Equal(t, harvest.Unchanged, result.Status, result.Source)
	}
}

func TestExportAndIngestGiveBackTheSameWork(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Sample(""))
	repo.Put(harvest.Options{Title: "Chosen", Sets: []string{"mine"}, Access: didl.Restricted, Embargo: testrepo.Start.AddDate(0, 1, 0)},
		"w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("100%25%20sure.pdf"), testrepo.File("bagit.txt")), "100% sure.pdf", "%PDF", "bagit.txt", "no bag")
	repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:2", "T", testrepo.File("https://example.org/a.pdf", "<dcterms:available>2026-04-01</dcterms:available>")))
	requireRoundTrip(t, repo)
}

func TestRealRecordsSurviveABag(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Corpus(t, "corpus/didl"), testenv.Corpus(t, "corpus/oai"))
	requireRoundTrip(t, repo)
}

func TestSha256sumVerifiesABag(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("d%C3%A9j%C3%A0%20vu.pdf")), "déjà vu.pdf", "%PDF")
	bag := bagOf(repo, repo.Record("urn:x:1"), t.TempDir())
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sha256sum"), "--strict", "-c", "manifest-sha256.txt", "tagmanifest-sha256.txt")
	cmd.Dir = bag
	out, err := cmd.Output()
	require.NoError(t, err)
	require.Contains(t, string(out), "data/files/déjà vu.pdf: OK")

	premis, err := xmlio.ParseString(testenv.Read(t, filepath.Join(bag, "data/premis.xml")))
	require.NoError(t, err)
	require.Equal(t, "ingestion", xmlio.Text(premis.Root, "event", "eventType"))
	// The DIDL stands on its own.
	require.Equal(t, 1, testrepo.New(t).Ingest(plain, filepath.Join(bag, "data/didl.xml"))[0].Files)
}

func TestABagThatIsNotAsItsManifestsSayIsRefusedWhole(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Sample("thesis"))
	r := repo.Record(repo.List("metadataPrefix=didl")[0].Identifier)
	for name, code := range map[string]string{
		"data/files/appendix.pdf": "checksum-mismatch", "data/premis.xml": "checksum-mismatch", "data/didl.xml": "checksum-mismatch",
		"bag-info.txt": "checksum-mismatch", "data/extra.txt": "bag-incomplete", "-data/files/appendix.pdf": "bag-incomplete", "manifest-md5.txt": "bag-manifest",
	} {
		bag, other := bagOf(repo, r, t.TempDir()), testrepo.New(t)
		if gone, ok := strings.CutPrefix(name, "-"); ok {
			require.NoError(t, os.Remove(filepath.Join(bag, gone)))
		} else {
			require.NoError(t, os.WriteFile(filepath.Join(bag, name), []byte("changed"), 0o600))
		}
		results := other.Ingest(plain, bag)
		require.Len(t, results, 1)
		require.Equal(t, []string{code}, testrepo.Codes(results[0]), name)
		require.Empty(t, other.List("metadataPrefix=didl"))
	}
}

func foreignBag(info string, payload ...string) []string {
	files, manifest := []string{"b/bagit.txt", "BagIt-Version: 0.97\r\n", "b/bag-info.txt", info}, "\uFEFF"
	for i := 0; i < len(payload); i += 2 {
		files = append(files, "b/data/"+payload[i], payload[i+1])
		manifest += fmt.Sprintf("%X *./data/%s \r\n", md5.Sum([]byte(payload[i+1])), payload[i])
	}
	return append(files, "b/manifest-md5.txt", manifest)
}

func TestAnotherToolsBagIsItsDocumentsOrElseOneWork(t *testing.T) {
	repo := testrepo.New(t)
	result := repo.Put(plain, foreignBag("", "w.xml", testrepo.DIDL("urn:x:1", "From DIDL", testrepo.File("a.pdf")), "a.pdf", "%PDF")...)
	require.Equal(t, []any{"From DIDL", 1}, []any{result.Title, result.Files})
	result = repo.Put(plain, foreignBag("external-description: Letters of\r\n  a lock keeper\r\n", "50%25.tif", "II*", "sub/list.csv", "a,b")...)
	require.Equal(t, []any{"Letters of a lock keeper", 2}, []any{result.Title, result.Files})

	outside := append(foreignBag(""), "secret", "", "b/manifest-sha1.txt", "da39a3ee5e6b4b0d3255bfef95601890afd80709  data/../../secret\n")
	require.Equal(t, harvest.Refused, repo.Put(plain, outside...).Status)
}

func TestAFeedCanBeIngestedAgainAndItsOldBagsUndoNothing(t *testing.T) {
	repo, archive, dir := testrepo.New(t), testrepo.New(t), t.TempDir()
	var bags []string
	for _, title := range []string{"Secret", "Redacted"} {
		repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", title, testrepo.File("a.pdf")), "a.pdf", title)
		bags = append(bags, bagOf(repo, repo.Record("urn:x:1"), dir))
	}
	require.Equal(t, []string{"older-record"}, testrepo.Codes(repo.Ingest(plain, bags[0])[0]))
	_, err := harvest.Delete(t.Context(), repo.Store, "urn:x:1")
	require.NoError(t, err)
	bagOf(repo, repo.Record("urn:x:1"), dir)

	archive.Ingest(plain, dir)
	for _, result := range archive.Ingest(plain, dir, bags[0]) {
		require.Equal(t, harvest.Unchanged, result.Status)
	}
	require.Equal(t, []any{3, store.DeletedAtSource}, []any{archive.Record("urn:x:1").Version, archive.Record("urn:x:1").State})
	require.Equal(t, harvest.Added, archive.Ingest(harvest.Options{Revive: true}, bags[1])[0].Status)
}

func TestADamagedOriginalIsNotExported(t *testing.T) {
	repo := testrepo.New(t)
	r := repo.Record(repo.Ingest(plain, testenv.Sample("sheet"))[0].ID)
	sum := fmt.Sprintf("%x", sha256.Sum256([]byte(repo.Original(r.UUID))))
	require.NoError(t, os.WriteFile(filepath.Join(repo.Store.Dir(), "files", sum[:2], sum), []byte("changed"), 0o600))
	_, _, err := (&export.Exporter{Store: repo.Store, Dir: t.TempDir()}).Bag(t.Context(), r)
	require.ErrorContains(t, err, "document is damaged")
}

func TestABagThatOnlyNamesAWorkLeavesItsDescription(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "From DIDL"))
	result := repo.Put(plain, foreignBag("External-Identifier: urn:x:1\n", "scan.tif", "II*")...)
	require.Equal(t, []any{"From DIDL", 1, 1}, []any{result.Title, result.Files, len(result.Changes)})
}

func TestABagKeepsStatementsAndBringsNoOtherMarkup(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{Access: didl.Closed}, "w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf", `<seal xmlns="urn:example">Wax</seal>`)), "a.pdf", "%PDF")
	requireRoundTrip(t, repo)

	changed := didl.Remarks(strings.Join([]string{
		`</didl:Statement>`, `<open`, `<accessRights xmlns="urn:example">open</accessRights>`, `<x xmlns="urn:example">info:eu-repo/semantics/openAccess</x>`,
		`dc:rights@"><b Salt`, `dc:subject@en Salt`, `<y xmlns="urn:example">Kept</y>`,
	}, "\n"))
	require.EqualValues(t, "dc:subject@en Salt\n<y xmlns=\"urn:example\">Kept</y>\n", changed.Checked())
}

func TestABagsEditOfTheRightsUndoesNoneThatWasMadeHere(t *testing.T) {
	const id, open, closed = "urn:x:1", "info:eu-repo/semantics/openAccess", "info:eu-repo/semantics/closedAccess"
	for _, c := range []struct {
		source, here, there string
		want                didl.Access
	}{{open, closed, "Copyright", didl.Closed}, {closed, closed, open, didl.Closed}, {closed, open, open, didl.Open}, {open, open, closed, didl.Closed}} {
		there, here := testrepo.New(t), testrepo.New(t)
		document := strings.Replace(testrepo.DIDL(id, "T", testrepo.File("a.pdf")), "</dc:title>", "</dc:title><dc:rights>"+c.source+"</dc:rights>", 1)
		there.Put(plain, "w.xml", document, "a.pdf", "%PDF")
		here.Ingest(plain, bagOf(there, there.Record(id), t.TempDir()))
		here.Correct(id, harvest.Correction{AddFiles: []harvest.NewFile{{Name: "b.pdf", Content: strings.NewReader("%PDF mine")}}}, plain)
		here.Edit(id, "rights", c.here)
		there.Advance(time.Hour)
		there.Edit(id, "rights", c.there)
		here.Advance(2 * time.Hour)
		here.Ingest(plain, bagOf(there, there.Record(id), t.TempDir()))
		files := here.Record(id).Work.Files
		require.Equal(t, []didl.Access{c.want, c.want}, []didl.Access{files[0].Access, files[1].Access}, c)
	}
}

func TestABagsOpeningGivesWayToRightsThatWereClosedHere(t *testing.T) {
	there, here := testrepo.New(t), testrepo.New(t)
	there.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf")), "a.pdf", "%PDF")
	here.Ingest(plain, bagOf(there, there.Record("urn:x:1"), t.TempDir()))
	here.Edit("urn:x:1", "rights", "info:eu-repo/semantics/closedAccess")
	there.Advance(time.Hour)
	there.Correct("urn:x:1", harvest.Correction{Fields: []harvest.FieldValues{{Field: "rights-embargo", Values: []string{"2099-01-01"}}}}, harvest.Options{Title: "U", Access: didl.Open})
	require.Equal(t, "U", here.Ingest(plain, bagOf(there, there.Record("urn:x:1"), t.TempDir()))[0].Title)
	require.Equal(t, didl.Closed, here.Record("urn:x:1").Work.Files[0].Access)
}
