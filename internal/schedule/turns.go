package schedule

import (
	"context"
	"slices"
	"strings"
	"sync"

	"sheaf/harvest"
	"sheaf/internal/config"
)

// Turns lets sources be harvested side by side: a limited number at once, and one at a time from a host.
type Turns struct {
	mu      sync.Mutex
	free    int
	busy    map[string]bool // by the claims of the sources that are running
	waiting []*turn         // in the order of asking
}

type turn struct {
	claims [2]string
	begun  chan struct{}
}

// NewTurns returns turns for as many sources at once as the settings allow.
func NewTurns(cfg *config.Config) *Turns {
	return &Turns{free: cfg.HarvestsAtOnce, busy: map[string]bool{}}
}

// Queue puts a source in line. The function that it returns waits for the source's turn and then runs work, unless ctx ends first.
// A source that waits for its host holds no place, so it delays no other.
func (t *Turns) Queue(source harvest.Source) func(ctx context.Context, work func()) {
	// Sources of one name share their state, so they wait for each other too.
	mine := &turn{claims: [2]string{"name " + source.ID(), "host "}, begun: make(chan struct{})}
	if endpoint, err := source.Endpoint(); err == nil {
		mine.claims[1] += strings.ToLower(endpoint.Hostname())
	}
	t.change(func() { t.waiting = append(t.waiting, mine) })
	return func(ctx context.Context, work func()) {
		defer t.change(func() { t.leave(mine) })
		select {
		case <-mine.begun:
			work()
		case <-ctx.Done():
		}
	}
}

func (t *Turns) leave(mine *turn) {
	if i := slices.Index(t.waiting, mine); i >= 0 {
		t.waiting = slices.Delete(t.waiting, i, i+1)
		return
	}
	t.free++
	for _, claim := range mine.claims {
		delete(t.busy, claim)
	}
}

// change makes a change to the line, and then begins every turn that can.
func (t *Turns) change(apply func()) {
	t.mu.Lock()
	defer t.mu.Unlock()
	apply()
	t.waiting = slices.DeleteFunc(t.waiting, func(next *turn) bool {
		if t.free == 0 || t.busy[next.claims[0]] || t.busy[next.claims[1]] {
			return false
		}
		t.free--
		t.busy[next.claims[0]], t.busy[next.claims[1]] = true, true
		close(next.begun)
		return true
	})
}
