package store_test

import (
	"errors"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

var plain harvest.Options

func audit(t *testing.T, st *store.Store, oldest int) (problems []store.Problem, tally store.Tally) {
	tally, err := st.Audit(t.Context(), store.AuditOptions{Oldest: oldest, Report: func(p store.Problem) { problems = append(problems, p) }})
	require.NoError(t, err)
	return problems, tally
}

func eventsOf(repo *testrepo.Repo, id string) (names []string) {
	events, err := repo.Store.History(repo.T.Context(), repo.Record(id))
	require.NoError(repo.T, err)
	for _, e := range events {
		names = append(names, e.Event+map[bool]string{true: " failed"}[e.Failed])
	}
	return names
}

func contentPath(dir, sha256 string) string { return filepath.Join(dir, "files", sha256[:2], sha256) }

func withFile(id, title, content string) []string {
	return []string{"w.xml", testrepo.DIDL(id, title, testrepo.File("a.pdf")), "a.pdf", content}
}

func TestAnAuditNamesDamageAndAGoodCopyRepairsIt(t *testing.T) {
	for kind, harm := range map[string]func(string) error{
		"missing": os.Remove,
		"damaged": func(path string) error { return os.WriteFile(path, []byte("%PDF b"), 0o600) },
	} {
		repo := testrepo.New(t)
		repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
		repo.Put(plain, withFile("urn:x:2", "T", "%PDF other")...)
		r := repo.Record("urn:x:1")
		page := "/works/" + r.UUID
		require.NoError(t, harm(contentPath(repo.Store.Dir(), r.Work.Files[0].SHA256)))

		problems, _ := audit(t, repo.Store, 0)
		require.Len(t, problems, 1)
		require.Equal(t, []string{kind, "urn:x:1", "a.pdf"}, []string{problems[0].Kind, problems[0].ID, problems[0].Path})
		require.Contains(t, repo.Get(page), "awaits repair")
		require.Contains(t, repo.Get("/metrics"), "sheaf_damaged_files 1\n")
		require.GreaterOrEqual(t, repo.Do(http.MethodGet, page+"/files/a.pdf", "").Status, 500)

		result := repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
		require.Equal(t, harvest.Unchanged, result.Status)
		require.Contains(t, testrepo.Codes(result), "file-repaired")
		require.Equal(t, "%PDF a", repo.Get(page+"/files/a.pdf"))
		for range 3 {
			repo.Advance(24 * time.Hour)
			problems, _ = audit(t, repo.Store, 0)
			require.Empty(t, problems)
		}
		require.Contains(t, repo.Get(page), "Audited on 4 March 2026")
		require.Equal(t, []string{"ingest", "audit failed", "repair", "audit", "audit"}, eventsOf(repo, "urn:x:1"))
	}
}

func TestARepairDuringAnAuditIsNotUndone(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
	r := repo.Record("urn:x:1")
	require.NoError(t, os.WriteFile(contentPath(repo.Store.Dir(), r.Work.Files[0].SHA256), []byte("%PDF b"), 0o600))
	tally, err := repo.Store.Audit(t.Context(), store.AuditOptions{Report: func(store.Problem) { repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...) }})
	require.NoError(t, err)
	require.EqualValues(t, 1, tally.Problems)
	require.Equal(t, "%PDF a", repo.Get("/works/"+r.UUID+"/files/a.pdf"))
}

func TestAHarvestWithFilesRepairsADamagedCopy(t *testing.T) {
	source, mirror := testrepo.New(t), testrepo.New(t)
	source.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
	run := func() {
		require.NoError(t, harvest.Mirror(t.Context(), mirror.Store, harvest.Source{URL: source.URL + "/oai", Full: true}, harvest.Options{Files: true}))
	}
	run()
	require.NoError(t, os.Remove(contentPath(mirror.Store.Dir(), mirror.Record("urn:x:1").Work.Files[0].SHA256)))
	problems, _ := audit(t, mirror.Store, 0)
	require.Len(t, problems, 1)
	run()
	problems, _ = audit(t, mirror.Store, 0)
	require.Empty(t, problems)
}

func TestAnAuditFindsAChangedFileThatIsServedInPlace(t *testing.T) {
	repo, dir := testrepo.New(t), testenv.Files(t, withFile("urn:x:1", "T", "%PDF a")...)
	repo.Ingest(harvest.Options{InPlace: true}, dir)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.pdf"), []byte("%PDF b"), 0o600))
	problems, _ := audit(t, repo.Store, 0)
	require.Len(t, problems, 1)
}

func TestAnAuditFindsDamageInTheDatabase(t *testing.T) {
	for statement, kind := range map[string]string{
		`UPDATE works SET record = substr(record, 2) WHERE id = 1`: "record",
		`UPDATE versions SET document = substr(document, 2)`:       "record",
		`DELETE FROM members`:                             "record",
		`DELETE FROM files`:                               "record",
		`UPDATE works SET stamp = stamp - 5 WHERE id = 2`: "database",
		`UPDATE repository SET last_change = 1`:           "database",
		`DELETE FROM works WHERE id = 2`:                  "database",
	} {
		repo := testrepo.New(t)
		repo.Put(harvest.Options{Sets: []string{"maps"}}, withFile("urn:x:1", "T", "%PDF a")...)
		repo.Put(plain, withFile("urn:x:2", "T", "%PDF b")...)
		require.NoError(t, repo.Store.Exec(t.Context(), statement))
		problems, _ := audit(t, repo.Store, 0)
		require.NotEmpty(t, problems, statement)
		require.Equal(t, kind, problems[0].Kind, statement)
	}
}

func TestAPartialAuditTakesWhatWaitedLongest(t *testing.T) {
	repo, ids := testrepo.New(t), []string{"urn:x:1", "urn:x:2", "urn:x:3"}
	for _, id := range ids {
		repo.Put(plain, withFile(id, "T", id)...)
	}
	for _, id := range append(ids, ids[0]) {
		repo.Advance(time.Hour)
		_, tally := audit(t, repo.Store, 1)
		require.EqualValues(t, 1, tally.Works)
		fixity, err := repo.Store.Fixity(t.Context(), repo.Record(id))
		require.NoError(t, err)
		require.Equal(t, repo.Now(), fixity.Audited)
	}
}

func TestASweepSparesWhatARunningIngestHasStaged(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
	keep := func(blob store.Blob) {
		require.NoError(t, repo.Store.Update(t.Context(), func(tx *store.Tx) error {
			_, err := tx.Keep(blob)
			return err
		}))
	}
	running := repo.Store.NewStage()
	staged, err := running.Add(strings.NewReader("on its way"))
	require.NoError(t, err)
	orphan, err := running.Add(strings.NewReader("orphan"))
	require.NoError(t, err)
	keep(orphan)
	require.NoError(t, os.CopyFS(filepath.Join(repo.Store.Dir(), "incoming"), os.DirFS(testenv.Files(t, "dead.lock", "", "dead/1", "left"))))

	removed, err := repo.Open().Sweep(t.Context())
	require.NoError(t, err)
	require.Equal(t, store.Tally{Files: 2, Bytes: int64(len("orphan" + "left"))}, removed)
	keep(staged)
	require.NoError(t, running.Close())
	problems, _ := audit(t, repo.Store, 0)
	require.Empty(t, problems)
}

func filesThatSay(t *testing.T, dir, word string) (paths []string) {
	require.NoError(t, filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		// Opening SQLite's shared memory here would drop this process's locks on it.
		if err == nil && !entry.IsDir() && !strings.HasSuffix(path, "-shm") && strings.Contains(strings.ToLower(testenv.Read(t, path)), word) {
			paths = append(paths, path)
		}
		return err
	}))
	return paths
}

func TestAPurgeLeavesNoTraceAndSparesWhatOthersUse(t *testing.T) {
	repo, backup := testrepo.New(t), t.TempDir()
	repo.Put(plain, withFile("urn:x:1", "Libellous first", "%PDF libellous")...)
	repo.Put(harvest.Options{Sets: []string{"s"}}, withFile("urn:x:1", "Libellous second", "%PDF shared")...)
	repo.Put(plain, withFile("urn:x:2", "Harmless", "%PDF shared")...)
	_, err := repo.Store.Backup(t.Context(), backup, store.BackupOptions{})
	require.NoError(t, err)
	require.Len(t, filesThatSay(t, backup, "libellous"), 2) // the database and the file

	result, err := harvest.Purge(t.Context(), repo.Store, "urn:x:1")
	require.NoError(t, err)
	require.Equal(t, []string{"purge-shared"}, testrepo.Codes(result))
	require.NoError(t, repo.Store.Scrub(t.Context()))
	_, err = repo.Store.Backup(t.Context(), backup, store.BackupOptions{})
	require.NoError(t, err)
	require.Empty(t, filesThatSay(t, repo.Store.Dir(), "libellous"))
	require.Empty(t, filesThatSay(t, backup, "libellous"))

	require.Equal(t, harvest.Unchanged, repo.Put(harvest.Options{Revive: true}, withFile("urn:x:1", "Libellous again", "%PDF again")...).Status)
	require.True(t, repo.List("metadataPrefix=didl&set=s")[0].Deleted)
	require.Equal(t, http.StatusGone, repo.Do(http.MethodGet, "/works/"+repo.Record("urn:x:1").UUID+"/files/a.pdf", "").Status)
	require.Equal(t, "%PDF shared", repo.Get("/works/"+repo.Record("urn:x:2").UUID+"/files/a.pdf"))
	problems, _ := audit(t, repo.Store, 0)
	require.Empty(t, problems)
}

func TestARestoredRepositoryIsTheSameToEveryone(t *testing.T) {
	const site = "https://repository.example.org"
	source, repo, restored, backup := testrepo.New(t), testrepo.New(t, "base-url", site), testrepo.New(t, "base-url", site), t.TempDir()
	source.Put(plain, withFile("urn:x:1", "Mirrored", "%PDF a")...)
	require.NoError(t, harvest.Mirror(t.Context(), repo.Store, harvest.Source{URL: source.URL + "/oai"}, plain))
	repo.Ingest(plain, testenv.Sample(""))
	_, secret, err := repo.Store.CreateToken(t.Context(), store.ScopeRead, "")
	require.NoError(t, err)
	_, err = repo.Store.Backup(t.Context(), backup, store.BackupOptions{})
	require.NoError(t, err)
	_, _, err = restored.Store.Restore(t.Context(), backup, store.BackupOptions{})
	require.NoError(t, err)

	for _, path := range []string{"/oai?verb=ListRecords&metadataPrefix=didl", "/oai?verb=Identify", "/oai?verb=ListSets", "/search?q=marsh"} {
		require.Equal(t, repo.Get(path), restored.Get(path))
	}
	_, err = restored.Store.Authenticate(t.Context(), secret)
	require.NoError(t, err)
	before, _ := repo.Store.Harvests(t.Context())
	after, _ := restored.Store.Harvests(t.Context())
	require.Len(t, after, 1)
	require.Equal(t, before, after)
	problems, tally := audit(t, restored.Store, 0)
	require.Empty(t, problems)
	require.Greater(t, tally.Files, int64(20))

	_, err = source.Store.Backup(t.Context(), backup, store.BackupOptions{})
	require.ErrorContains(t, err, "another repository")
}

func TestADamagedBackupIsRestoredOnlyOnRequest(t *testing.T) {
	repo, restored, backup := testrepo.New(t), testrepo.New(t), t.TempDir()
	repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
	_, err := repo.Store.Backup(t.Context(), backup, store.BackupOptions{})
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(contentPath(backup, repo.Record("urn:x:1").Work.Files[0].SHA256), []byte("%PDF b"), 0o600))

	var named store.Problem
	opts := store.BackupOptions{Report: func(p store.Problem) { named = p }}
	_, _, err = restored.Store.Restore(t.Context(), backup, opts)
	require.ErrorContains(t, err, "nothing was restored")
	require.Equal(t, []string{"urn:x:1", "a.pdf"}, []string{named.ID, named.Path})
	require.Empty(t, restored.List("metadataPrefix=didl"))
	opts.AllowIncomplete = true
	_, _, err = restored.Store.Restore(t.Context(), backup, opts)
	require.NoError(t, err)
	require.Len(t, restored.List("metadataPrefix=didl"), 1)
}

func TestTheSameFileInTwoPlacesOutlivesEither(t *testing.T) {
	repo, first, second := testrepo.New(t), testenv.Files(t, withFile("urn:x:1", "T", "%PDF")...), testenv.Files(t, withFile("urn:x:2", "T", "%PDF")...)
	for _, dir := range []string{first, second} {
		repo.Ingest(harvest.Options{InPlace: true}, dir)
	}
	require.NoError(t, os.RemoveAll(second))
	require.Equal(t, "%PDF", repo.Get("/works/"+repo.Record("urn:x:1").UUID+"/files/a.pdf"))
}

func TestASweepSparesTheFilesOfALostDatabase(t *testing.T) {
	repo := testrepo.New(t)
	path := contentPath(repo.Store.Dir(), strings.Repeat("a", 64))
	require.NoError(t, errors.Join(os.MkdirAll(filepath.Dir(path), 0o750), os.WriteFile(path, nil, 0o600), os.Chtimes(path, time.Time{}, testrepo.Start.Add(-time.Hour))))
	_, err := repo.Store.Sweep(t.Context())
	require.ErrorContains(t, err, "older than the database")
	require.FileExists(t, path)
}

func TestARestoreMendsFilesThatSurvivedAndLeavesTheLiveDatabaseAlone(t *testing.T) {
	repo, restored, backup := testrepo.New(t), testrepo.New(t), t.TempDir()
	repo.Put(plain, withFile("urn:x:1", "T", "%PDF a")...)
	r := repo.Record("urn:x:1")
	opts := store.BackupOptions{Settings: filepath.Join(testenv.Files(t, "s", "database = 'postgres://live'\n"), "s")}
	for range 2 { // the second time the file is damaged, and the backup keeps its good copy
		_, err := repo.Store.Backup(t.Context(), backup, opts)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(contentPath(repo.Store.Dir(), r.Work.Files[0].SHA256), []byte("%PDF b"), 0o600))
		audit(t, repo.Store, 0)
	}
	require.NoError(t, os.CopyFS(filepath.Join(restored.Store.Dir(), "files"), os.DirFS(filepath.Join(repo.Store.Dir(), "files"))))
	opts.Settings = filepath.Join(t.TempDir(), "s")
	_, _, err := restored.Store.Restore(t.Context(), backup, opts)
	require.NoError(t, err)
	require.Equal(t, "%PDF a", restored.Get("/works/"+r.UUID+"/files/a.pdf"))
	require.Equal(t, "#database = 'postgres://live'\n", testenv.Read(t, opts.Settings))
}
