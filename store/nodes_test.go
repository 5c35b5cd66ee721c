package store_test

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// onEachNode runs work at once on four nodes whose clocks differ.
func onEachNode(repo *testrepo.Repo, work func(*store.Store) error) {
	var nodes sync.WaitGroup
	failures := make([]error, 4)
	for i := range failures {
		node := repo.OpenAhead(time.Duration(i) * time.Second)
		nodes.Go(func() { failures[i] = work(node) })
	}
	nodes.Wait()
	require.NoError(repo.T, errors.Join(failures...))
}

func TestAnEmbargoEndsOnce(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{Embargo: testrepo.Start.Add(time.Hour)}, withFile("urn:x:1", "T", "%PDF")...)
	repo.Advance(2 * time.Hour)
	onEachNode(repo, func(node *store.Store) error {
		_, err := node.Now(t.Context())
		return err
	})
	info, err := repo.Store.Info(t.Context())
	require.NoError(t, err)
	require.EqualValues(t, 2, info.LastChange)
}

func TestAHarvestThatIsDueRunsOnce(t *testing.T) {
	source, repo := testrepo.New(t), testrepo.New(t)
	source.Put(plain, withFile("urn:x:1", "T", "%PDF")...)
	var reported atomic.Int64
	onEachNode(repo, func(node *store.Store) error {
		due := harvest.Source{URL: source.URL + "/oai", Interval: time.Hour, Full: true}
		if err := harvest.Mirror(t.Context(), node, due, harvest.Options{Report: func(harvest.Result) { reported.Add(1) }}); !errors.Is(err, store.ErrLocked) {
			return err
		}
		return nil
	})
	require.EqualValues(t, 1, reported.Load())
}
