package store

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/dev/testenv"
)

var start = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

func open(t *testing.T, dir string, opts Options) *Store {
	opts.Database = testenv.Database(t, dir)
	s, err := Open(t.Context(), dir, opts)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

func save(t *testing.T, s *Store, r *Record, c Change) *Record {
	require.NoError(t, s.Update(t.Context(), func(tx *Tx) error { return tx.Save(r, c) }))
	return r
}

func TestANewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir, Options{})
	require.NoError(t, s.transact(t.Context(), func(q session) error { return s.dialect.setFormat(t.Context(), q, 999) }))
	_, err := Open(t.Context(), dir, s.opts)
	require.ErrorContains(t, err, "format 999, written by a newer Sheaf")
}

func TestSeveralProcessesCanCreateOneFolderAtOnce(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd ?#% name")
	failures, database := make([]error, 6), testenv.Database(t, dir)
	var all sync.WaitGroup
	for i := range failures {
		all.Go(func() {
			s, err := Open(t.Context(), dir, Options{Database: database})
			if failures[i] = err; err == nil {
				failures[i] = s.Close()
			}
		})
	}
	all.Wait()
	require.NoError(t, errors.Join(failures...))
	require.True(t, Exists(dir))
}

func TestTheFirstWorkFixesTheRepositoryIdentifier(t *testing.T) {
	dir := t.TempDir()
	open(t, dir, Options{Identifier: "tried.example.org"})
	s := open(t, dir, Options{Identifier: "one.example.org"})
	r := save(t, s, &Record{Key: "a"}, Change{})
	_, err := Open(t.Context(), dir, Options{Identifier: "two.example.org", Database: s.opts.Database})
	require.ErrorContains(t, err, "sheaf reidentify two.example.org")

	require.NoError(t, s.Reidentify(t.Context(), "two.example.org"))
	found, err := s.Find(t.Context(), "oai:two.example.org:"+r.UUID)
	require.NoError(t, err)
	require.Greater(t, found.change, r.change)
}

func TestEveryVersionAndItsDocumentStay(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	r := save(t, s, &Record{Key: "a", Work: didl.Work{StartPage: "first"}}, Change{Document: NewDocument([]byte("\xff one"))})
	r.Work.StartPage = "second"
	save(t, s, r, Change{Document: NewDocument([]byte("two"))})
	require.NoError(t, s.Update(t.Context(), func(tx *Tx) error { return tx.Delete(r) }))

	for version, want := range map[int][2]string{1: {"first", "\xff one"}, 2: {"second", "two"}, 3: {"second", "two"}} {
		old, err := s.Version(t.Context(), r, version)
		require.NoError(t, err)
		content, _, err := s.OpenDocument(t.Context(), old)
		require.NoError(t, err)
		document, err := io.ReadAll(content)
		require.NoError(t, err)
		require.Equal(t, want, [2]string{old.Work.StartPage, string(document)})
	}
}

func TestAFailedWriteLeavesNothing(t *testing.T) {
	s := open(t, t.TempDir(), Options{})
	stage := s.NewStage()
	_, err := stage.Add(strings.NewReader("content"))
	require.NoError(t, err)
	require.ErrorIs(t, s.Update(t.Context(), func(tx *Tx) error {
		return errors.Join(tx.Save(&Record{Key: "a", Sets: []string{"s"}}, Change{}), os.ErrClosed)
	}), os.ErrClosed)
	require.NoError(t, stage.Close())

	page, err := s.List(t.Context(), Query{}, Cursor{}, 10)
	require.NoError(t, err)
	require.Empty(t, page.Records)
	left, err := os.ReadDir(filepath.Join(s.Dir(), incomingDir))
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestNoDatestampFallsBelowATimeGivenOut(t *testing.T) {
	dir, wall := t.TempDir(), start
	opts := Options{Clock: func() time.Time { return wall }}
	server, writer := open(t, dir, opts), open(t, dir, opts)
	wall = start.Add(time.Hour)
	given, err := server.Now(t.Context())
	require.NoError(t, err)
	require.Equal(t, wall, given)
	wall = start
	require.Equal(t, given, save(t, writer, &Record{Key: "a"}, Change{}).Datestamp)
}

func TestOnlyRecordsWithOwnLinksFollowThePublicURL(t *testing.T) {
	wall := start
	s := open(t, t.TempDir(), Options{Clock: func() time.Time { return wall }})
	own := save(t, s, &Record{Key: "a"}, Change{})
	save(t, s, &Record{Key: "b", Work: didl.Work{StartPage: "https://example.org/b"}}, Change{})
	for _, want := range []int{1, 0} { // the same URL again changes nothing
		wall = wall.Add(time.Hour)
		require.NoError(t, s.SetBaseURL(t.Context(), "https://repository.example.org"))
		page, err := s.List(t.Context(), Query{From: wall}, Cursor{}, 10)
		require.NoError(t, err)
		require.Len(t, page.Records, want)
		for _, r := range page.Records {
			require.Equal(t, []any{own.UUID, 1}, []any{r.UUID, r.Version})
		}
	}
}
