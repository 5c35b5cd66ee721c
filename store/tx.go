package store

import (
	"cmp"
	"context"
	"time"
)

// Tx is one write. It holds the repository's only write lock, so keep it short.
type Tx struct {
	store *Store
	q     session
	ctx   context.Context

	info      Info
	now       time.Time
	fixed     string // the identifier as stored: empty until there is a work
	words     map[int64]wordChange
	members   map[int64][]string // the specs that each new change is to be listed under
	hasAsides *bool              // nil until it is asked, which spares a statement for each harvested record
	knownSets map[string]bool    // those that this write has made sure of
}

// Update runs fn as one write, waiting for other writers until ctx ends. When
// it returns nil, all that fn saved is on disk; otherwise none of it is.
func (s *Store) Update(ctx context.Context, fn func(*Tx) error) error {
	return s.transact(ctx, func(q session) error { return s.write(ctx, q, fn) })
}

// View runs fn on one unchanging view of the repository. It waits for no writer, and fn can only read.
func (s *Store) View(ctx context.Context, fn func(*Tx) error) error {
	return s.snapshot(ctx, func(q session) error {
		tx, err := s.newTx(ctx, q)
		if err != nil {
			return err
		}
		return fn(tx)
	})
}

func (s *Store) newTx(ctx context.Context, q session) (*Tx, error) {
	// A write that has begun runs to its end: interrupting it would only lose work.
	tx := &Tx{store: s, q: q, ctx: context.WithoutCancel(ctx), knownSets: map[string]bool{}, words: map[int64]wordChange{}, members: map[int64][]string{}}
	var created, clock int64
	err := q.row(tx.ctx, `SELECT identifier, base_url, created, clock, last_change FROM repository`).
		Scan(&tx.fixed, &tx.info.BaseURL, &created, &clock, &tx.info.LastChange)
	tx.info.Identifier, tx.info.Created = cmp.Or(tx.fixed, s.opts.Identifier, DefaultIdentifier), instant(created)
	tx.now = instant(max(clock, s.opts.Clock().Unix()))
	return tx, err
}

// write runs fn in a transaction that holds the write lock, and then stores the clock and the last change.
func (s *Store) write(ctx context.Context, q session, fn func(*Tx) error) error {
	tx, err := s.newTx(ctx, q)
	if err != nil {
		return err
	}
	if err := fn(tx); err != nil {
		return err
	}
	if err := cmp.Or(tx.writeMembers(), tx.writeIndex()); err != nil {
		return err
	}
	return q.exec(tx.ctx, `UPDATE repository SET identifier = ?, base_url = ?, clock = ?, last_change = ?`,
		tx.fixed, tx.info.BaseURL, tx.now.Unix(), tx.info.LastChange)
}

func (s *Store) transact(ctx context.Context, fn func(session) error) error {
	select {
	case s.writing <- struct{}{}:
		defer func() { <-s.writing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	tx, err := s.dialect.begin(ctx, s.writer)
	if err != nil {
		return blameDisk(err)
	}
	defer func() { _ = tx.Rollback() }() // does nothing after a commit
	if err = fn(session{tx, s.dialect}); err == nil {
		err = tx.Commit()
	}
	if err == nil {
		s.dialect.committed(ctx, session{s.writer, s.dialect})
	}
	return blameDisk(err)
}

// Now returns the datestamp of everything that this write saves.
func (tx *Tx) Now() time.Time { return tx.now }

// Info returns the repository's facts.
func (tx *Tx) Info() Info { return tx.info }
