package store_test

import (
	"context"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

func TestADownloadWaitsOnlyForAnotherOfItsName(t *testing.T) {
	repo := testrepo.New(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var running []*store.Partial
	for name := range 300 {
		partial, err := repo.Store.OpenPartial(ctx, strconv.Itoa(name))
		require.NoError(t, err)
		running = append(running, partial)
	}
	impatient, giveUp := context.WithTimeout(ctx, 50*time.Millisecond)
	defer giveUp()
	_, err := repo.Store.OpenPartial(impatient, "7")
	require.ErrorIs(t, err, context.DeadlineExceeded)

	for _, partial := range running {
		require.NoError(t, partial.Close())
	}
	left, err := filepath.Glob(filepath.Join(repo.Config.Data, "partial", "*"))
	require.NoError(t, err)
	require.Empty(t, left)
}
