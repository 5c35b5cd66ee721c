package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/mattn/go-sqlite3"
)

const (
	databaseFile = "sheaf.db"
	maxLogBytes  = 64 << 20
)

func init() {
	sql.Register("sheaf-sqlite-writer", &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// In this order: the page size is fixed once the log exists. A record is
		// about 4 KB, and would waste much of a page of that size.
		_, err := conn.Exec(`PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA cache_size = -32768`, nil)
		return err
	}})
}

// sqlite keeps the database in the data folder.
type sqlite struct{ dir string }

func (d sqlite) connect() (readers, writer *sql.DB, err error) {
	path, err := filepath.Abs(filepath.Join(d.dir, databaseFile))
	if err != nil {
		return nil, nil, err
	}
	address := (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String() + "?_stmt_cache_size=64&_mutex=no"
	// The writer waits in begin, where a context can stop it, and not inside SQLite.
	if writer, err = sql.Open("sheaf-sqlite-writer", address+"&_txlock=immediate&_busy_timeout=2"); err != nil {
		return nil, nil, err
	}
	writer.SetMaxOpenConns(1)
	readers, err = sql.Open("sqlite3", address+"&_query_only=1&_busy_timeout=30000")
	return readers, writer, err
}

func (sqlite) claimFolder(context.Context, session, string) (string, error) { return databaseFile, nil }

func (sqlite) translate(query string, _ []any) string { return query }

func (sqlite) asString(column string) string { return "CAST(" + column + " AS TEXT)" }

func (sqlite) begin(ctx context.Context, writer *sql.DB) (tx *sql.Tx, err error) {
	err = whileBusy(ctx, func() error {
		tx, err = writer.BeginTx(context.WithoutCancel(ctx), nil)
		return err
	})
	return tx, err
}

// committed keeps the log short. SQLite starts it afresh only at a moment when nobody
// reads it, and among many harvesters that moment does not come by itself.
func (d sqlite) committed(ctx context.Context, writer session) {
	if log, err := os.Stat(filepath.Join(d.dir, databaseFile+"-wal")); err == nil && log.Size() > maxLogBytes {
		ctx, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
		defer cancel()
		_ = emptyLog(ctx, writer) // a long read, such as a backup's, is not waited for
	}
}

func emptyLog(ctx context.Context, writer session) error {
	return whileBusy(ctx, func() error {
		var busy bool
		if err := writer.row(context.WithoutCancel(ctx), `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, new(int), new(int)); err != nil || !busy {
			return err
		}
		return sqlite3.Error{Code: sqlite3.ErrBusy}
	})
}

func whileBusy(ctx context.Context, try func() error) error {
	return retry(ctx, time.Millisecond, func(err error) bool { return failedWith(err, sqlite3.ErrBusy) }, try)
}

func failedWith(err error, codes ...sqlite3.ErrNo) bool {
	failure, ok := errors.AsType[sqlite3.Error](err)
	return ok && slices.Contains(codes, failure.Code)
}

func isForbidden(err error) bool { return failedWith(err, sqlite3.ErrReadonly, sqlite3.ErrCantOpen) }

// blameDisk tells a full or failing disk from other failures.
func blameDisk(err error) error {
	if failedWith(err, sqlite3.ErrFull, sqlite3.ErrIoErr, sqlite3.ErrReadonly) {
		return writeError(err)
	}
	return err
}

func (d sqlite) lock(_ context.Context, _ *Store, name string) (unlock func() error, err error) {
	dir := filepath.Join(d.dir, "locks")
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return nil, err
	}
	lock := flock.New(filepath.Join(dir, hashedName(name)))
	if held, err := lock.TryLock(); !held {
		return nil, cmp.Or(err, ErrLocked)
	}
	return lock.Unlock, nil
}

func (sqlite) migration(name string) (string, error) {
	script, err := migrations.ReadFile("migrations/" + name)
	return string(script), err
}

func (sqlite) format(ctx context.Context, q session) (format int, err error) {
	err = q.row(ctx, `PRAGMA user_version`).Scan(&format)
	return format, err
}

func (sqlite) setFormat(ctx context.Context, q session, format int) error {
	return q.exec(ctx, fmt.Sprintf(`PRAGMA user_version = %d`, format))
}

// checkIntegrity goes table by table, because the whole check takes an index that keeps no text for a broken one.
func (sqlite) checkIntegrity(ctx context.Context, q session) (faults []string, err error) {
	for _, table := range append([]string{"search_segments", "search_segdir"}, tables...) {
		found, err := column[string](ctx, q, `PRAGMA integrity_check('`+table+`')`)
		if faults = append(faults, slices.DeleteFunc(found, func(line string) bool { return line == "ok" })...); err != nil {
			return faults, err
		}
	}
	return faults, nil
}

func (sqlite) rewrite(ctx context.Context, writer session) error {
	for _, statement := range []string{`INSERT INTO search (search) VALUES ('optimize')`, `VACUUM`} {
		if err := whileBusy(ctx, func() error { return writer.exec(ctx, statement) }); err != nil {
			return err
		}
	}
	return emptyLog(ctx, writer)
}
