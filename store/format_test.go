package store_test

import (
	"database/sql"
	"fmt"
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

// Each folder testdata/format-N is a store as a release wrote it.
func TestEveryReleasedFormatOpensAndServes(t *testing.T) {
	fixtures, _ := filepath.Glob(testenv.Project("testdata/format-*"))
	require.NotEmpty(t, fixtures)
	for _, fixture := range fixtures {
		repo := testrepo.New(t)
		repo.Config.Data, repo.Config.Database = t.TempDir(), ""
		require.NoError(t, os.CopyFS(repo.Config.Data, os.DirFS(fixture)))
		db, err := sql.Open("sqlite3", filepath.Join(repo.Config.Data, "sheaf.db"))
		require.NoError(t, err)
		_, err = db.ExecContext(t.Context(), testenv.Read(t, filepath.Join(fixture, "dump.sql")))
		require.NoError(t, err)
		require.NoError(t, db.Close())
		repo.Advance(365 * 24 * time.Hour)
		upgraded := repo.Now()
		repo.Store = repo.Open()
		repo.URL, repo.Token = repo.Serve(repo.Store), strings.TrimSpace(testenv.Read(t, filepath.Join(fixture, "token.txt")))

		// A work with files is served differently, because its oai_dc now gives their media types.
		var want, headers []string
		for line := range strings.Lines(testenv.Read(t, filepath.Join(fixture, "headers.txt"))) {
			header := strings.Fields(line)
			if header[2] == "false" && len(repo.Record(header[0]).Work.Files) > 0 {
				header[1] = upgraded.Format(time.RFC3339)
			}
			want = append(want, strings.Join(header, " "))
		}
		for _, r := range repo.List("metadataPrefix=didl") {
			headers = append(headers, fmt.Sprint(r.Identifier, " ", r.Datestamp.Format(time.RFC3339), " ", r.Deleted))
		}
		require.ElementsMatch(t, want, headers)
		problems, _ := audit(t, repo.Store, 0)
		require.Empty(t, problems)

		r := repo.Record("urn:x:1")
		require.Equal(t, store.Decisions{
			Access: "restricted", Embargo: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC), Sets: []string{"drafts"}, Title: "Made-up report", Creators: []string{"Voorbeeld, Zoë"},
		}, r.Decided)
		require.Contains(t, repo.Get("/works/"+r.UUID+"/files/windmills.pdf"), "%PDF")
		require.Contains(t, repo.Get("/search?q=marsh"), "Reeds and the tide")
		require.Equal(t, []string{"ingest", "update", "audit"}, eventsOf(repo, "urn:x:1")[:3])
		require.Equal(t, store.Purged, repo.Record("urn:x:2").State)
		require.Equal(t, harvest.Unchanged, repo.Ingest(plain, testenv.Sample("thesis"))[0].Status)
	}
}
