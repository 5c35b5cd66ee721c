package store

import (
	"context"
	"database/sql"
	"time"
)

// dialect is all that differs between SQLite and PostgreSQL. The rest of the
// package is written once, in SQL that both take, with ? for a parameter.
type dialect interface {
	connect() (readers, writer *sql.DB, err error)
	// claimFolder marks the data folder as this database's, and returns the name of the mark.
	claimFolder(ctx context.Context, q session, dir string) (string, error)
	translate(query string, args []any) string
	// asString selects a column of bytes in the way that reaches a Go string with the fewest copies.
	asString(column string) string

	// begin starts a transaction that holds the repository's one write lock, waiting for it until ctx ends.
	begin(ctx context.Context, writer *sql.DB) (*sql.Tx, error)
	// committed follows each write.
	committed(ctx context.Context, writer session)
	lock(ctx context.Context, s *Store, name string) (unlock func() error, err error)

	migration(name string) (script string, err error)
	format(ctx context.Context, q session) (int, error)
	setFormat(ctx context.Context, q session, format int) error

	index(ctx context.Context, q session, work int64, change wordChange) error
	emptyIndex(ctx context.Context, q session) error
	// match scores the newest searchDepth works that have every phrase.
	match(ctx context.Context, q session, phrases []phrase, inTitle bool, found func(work int64, score float64)) error

	checkIntegrity(ctx context.Context, q session) (faults []string, err error)
	// rewrite leaves no deleted byte in the database's tables or search index.
	rewrite(ctx context.Context, writer session) error
}

// retry calls try until it succeeds, fails for good, or ctx ends.
func retry(ctx context.Context, pause time.Duration, passing func(error) bool, try func() error) error {
	for {
		if err := try(); err == nil || !passing(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}
