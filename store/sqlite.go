package store

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/mattn/go-sqlite3"
)

const databaseFile = "sheaf.db"

func init() {
	sql.Register("sheaf-sqlite-writer", &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// In this order: the page size is fixed once the log exists. A record is
		// about 4 KB, and would waste much of a page of that size.
		_, err := conn.Exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
			PRAGMA journal_size_limit = 67108864; PRAGMA cache_size = -32768`, nil)
		return err
	}})
}

func (s *Store) connect() error {
	path, err := filepath.Abs(filepath.Join(s.dir, databaseFile))
	if err != nil {
		return err
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String() + "?_stmt_cache_size=64&_mutex=no"
	// The writer waits in begin, where a context can stop it, and not inside SQLite.
	if s.writer, err = sql.Open("sheaf-sqlite-writer", address+"&_txlock=immediate&_busy_timeout=2"); err != nil {
		return err
	}
	s.writer.SetMaxOpenConns(1)
	if s.readers, err = sql.Open("sqlite3", address+"&_query_only=1&_busy_timeout=30000"); err != nil {
		return err
	}
	connections := min(2*runtime.GOMAXPROCS(0)+2, 16)
	s.readers.SetMaxOpenConns(connections)
	s.readers.SetMaxIdleConns(connections)
	return nil
}

// begin takes the write lock, waiting for other processes until ctx ends.
func (s *Store) begin(ctx context.Context) (tx *sql.Tx, err error) {
	err = whileBusy(ctx, func() error {
		tx, err = s.writer.BeginTx(context.WithoutCancel(ctx), nil)
		return err
	})
	return tx, err
}

func whileBusy(ctx context.Context, try func() error) error {
	for {
		err := try()
		if failure, ok := errors.AsType[sqlite3.Error](err); !ok || failure.Code != sqlite3.ErrBusy {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}

// checkIntegrity goes table by table, because the whole check takes an index that keeps no text for a broken one.
func (s *Store) checkIntegrity(ctx context.Context) (faults []string, err error) {
	for _, table := range append([]string{"search_segments", "search_segdir"}, tables...) {
		found, err := column[string](ctx, s.read(), `PRAGMA integrity_check('`+table+`')`)
		if faults = append(faults, slices.DeleteFunc(found, func(line string) bool { return line == "ok" })...); err != nil {
			return faults, err
		}
	}
	return faults, nil
}

// rewrite leaves no deleted byte in the database, its search index or its log.
func (s *Store) rewrite(ctx context.Context) error {
	for _, statement := range []string{`INSERT INTO search (search) VALUES ('optimize')`, `VACUUM`} {
		if err := whileBusy(ctx, func() error { return session{s.writer}.exec(ctx, statement) }); err != nil {
			return err
		}
	}
	return whileBusy(ctx, func() error {
		var busy bool
		if err := s.writer.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, new(int), new(int)); err != nil || !busy {
			return err
		}
		return sqlite3.Error{Code: sqlite3.ErrBusy}
	})
}

// blameDisk tells a full or failing disk from other failures.
func blameDisk(err error) error {
	if failure, ok := errors.AsType[sqlite3.Error](err); ok && slices.Contains([]sqlite3.ErrNo{sqlite3.ErrFull, sqlite3.ErrIoErr, sqlite3.ErrReadonly}, failure.Code) {
		return writeError(err)
	}
	return err
}
