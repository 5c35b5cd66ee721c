package store

import (
	"context"
	"time"
)

// How long Now waits for a writer: briefly if the stored clock is about right anyway.
const (
	freshClock    = 2 * time.Second
	shortPatience = 10 * time.Millisecond
	longPatience  = time.Second
)

// tick is Now's answer during one second of the wall clock.
type tick struct {
	second int64
	now    time.Time
}

// Now returns a time that no change will be stamped before unless it is
// already visible: the responseDate of a harvest.
//
// The stored clock is always such a time, because every write stamps at or
// above it. Now moves it up to the present first, and lifts the embargoes that
// have ended. If a slow writer or a full disk prevents that, the stored clock
// is returned as it is: a little early, and so still safe.
func (s *Store) Now(ctx context.Context) (time.Time, error) {
	wall := s.opts.Clock()
	if last := s.ticked.Load(); last != nil && last.second == wall.Unix() {
		return last.now, nil
	}
	var clock int64
	if err := s.read().row(ctx, `SELECT clock FROM repository`).Scan(&clock); err != nil {
		return time.Time{}, err
	}
	patience := longPatience
	if wall.Sub(instant(clock)) <= freshClock {
		patience = shortPatience
	}
	waiting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	var now time.Time
	err := s.Update(waiting, func(tx *Tx) error {
		now = tx.now
		return tx.liftEmbargoes()
	})
	if err != nil {
		return instant(clock), ctx.Err()
	}
	s.ticked.Store(&tick{wall.Unix(), now})
	return now, nil
}
