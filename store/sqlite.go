package store

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"path/filepath"
	"runtime"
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
func (s *Store) begin(ctx context.Context) (*sql.Tx, error) {
	for {
		tx, err := s.writer.BeginTx(context.WithoutCancel(ctx), nil)
		if failure, ok := errors.AsType[sqlite3.Error](err); !ok || failure.Code != sqlite3.ErrBusy {
			return tx, err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(time.Millisecond):
		}
	}
}
