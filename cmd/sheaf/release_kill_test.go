package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/workload"
)

// killUpgrades kills an upgrade later and later, until one is committed. Until then the release must find all as it left it.
func killUpgrades(t *testing.T, program string) {
	const theses = 1200 // The upgrade takes a thousand at a time.
	released, input := install(t, program), t.TempDir()
	require.NoError(t, workload.Write(input, 0, theses, 500))
	released.run(t, "ingest", input, testenv.Sample("thesis"))
	listing, present := released.run(t, "list", "--json"), released.upgraded()

	undone := 0
	for delay := time.Duration(0); ; delay = 3*delay + 100*time.Millisecond {
		upgrade := present.command(t, "sets")
		startUntil(t, upgrade, "Upgrading the repository's format")
		time.Sleep(delay)
		_ = upgrade.Process.Kill()
		if upgrade.Wait() != nil {
			require.False(t, upgrade.ProcessState.Exited(), "it failed by itself")
		}
		found, err := released.command(t, "list", "--json").CombinedOutput()
		if err != nil {
			require.Contains(t, string(found), "written by a newer Sheaf")
			break
		}
		require.True(t, listing == string(found), "a kill after %v changed the works", delay)
		undone++
	}
	require.Positive(t, undone)

	require.ElementsMatch(t, identifiers(listing), identifiers(present.run(t, "list", "--json")))
	require.Contains(t, present.run(t, "audit"), " 0 problems")
	assertChangesNothing(t, present, "ingest", input)
}
