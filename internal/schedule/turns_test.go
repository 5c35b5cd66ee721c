package schedule_test

import (
	"context"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/internal/schedule"
)

// The clock of a synctest bubble is made up, so the times are exact. No request is made.
func TestSourcesRunSideBySideAndOneAtATimeForAHost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		turns, start := schedule.NewTurns(&config.Config{HarvestsAtOnce: 2}), time.Now()
		sources := []struct {
			harvest.Source
			takes, begins time.Duration
		}{
			{harvest.Source{URL: "http://slow.example.org/a", Name: "slow"}, 10, 0},
			{harvest.Source{URL: "http://SLOW.example.org:81/b"}, 1, 10},
			{harvest.Source{URL: "http://one.example.org"}, 1, 0},
			{harvest.Source{URL: "http://two.example.org"}, 1, 1},
			{harvest.Source{URL: "http://moved.example.org", Name: "slow"}, 1, 10},
		}
		began := make([]time.Duration, len(sources))
		var all sync.WaitGroup
		for i, source := range sources {
			inTurn := turns.Queue(source.Source)
			all.Go(func() {
				inTurn(t.Context(), func() {
					began[i] = time.Since(start)
					time.Sleep(source.takes)
				})
			})
		}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		turns.Queue(sources[0].Source)(ended, func() { t.Error("a source ran after its context had ended") })
		all.Wait()
		for i, source := range sources {
			require.Equal(t, source.begins, began[i], source.URL)
		}
	})
}
