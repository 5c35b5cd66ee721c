package store

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
)

// postgres keeps the database on a server that several machines share.
//
// Its transactions can commit in any order, and a harvester that saw change 8
// before change 7 was visible would never get 7. So writers take turns, as they
// do in SQLite, under a lock that PostgreSQL releases only after the commit shows.
type postgres struct{ address string }

const (
	// lockKey is the same for all who use one schema, and differs between schemas.
	lockKey    = `(hashtextextended(coalesce(current_schema(), '') || $1, 0))`
	markSuffix = ".postgres-database"
	// restartTime is how long a write waits for a server that does not answer.
	restartTime = 30 * time.Second
)

func (d postgres) connect() (readers, writer *sql.DB, err error) {
	config, err := pgx.ParseConfig(d.address)
	if err != nil {
		return nil, nil, err
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, 10*time.Second)
	// Every query here is made for an index. Left to choose, the planner goes by the
	// statistics of a table that was empty a moment ago, and pages get slower with depth.
	plans := stdlib.OptionAfterConnect(func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, `SET enable_seqscan = off; SET enable_mergejoin = off; SET enable_hashjoin = off; SET jit = off;
			SET idle_in_transaction_session_timeout = '5min'`) // a node that hangs gives up the write lock
		return err
	})
	return stdlib.OpenDB(*config, plans), stdlib.OpenDB(*config, plans), nil
}

func (postgres) claimFolder(ctx context.Context, q session, dir string) (string, error) {
	var name string
	if err := q.row(ctx, `SELECT current_database() || '.' || current_schema()`).Scan(&name); err != nil {
		return "", err
	}
	mark := url.PathEscape(name) + markSuffix
	if _, err := os.Stat(filepath.Join(dir, mark)); err == nil {
		return mark, nil
	}
	return mark, os.WriteFile(filepath.Join(dir, mark), []byte("The PostgreSQL database "+name+" keeps its files in this folder.\n"), 0o640)
}

func (postgres) translate(query string, args []any) string {
	var numbered []byte
	for i, arg := range args {
		if text, ok := arg.(string); ok {
			args[i] = storable(text)
		}
		if before, after, found := strings.Cut(query, "?"); found {
			numbered, query = strconv.AppendInt(append(append(numbered, before...), '$'), int64(i+1), 10), after
		}
	}
	return string(numbered) + query
}

func (postgres) asString(column string) string { return column }

func (postgres) begin(ctx context.Context, writer *sql.DB) (tx *sql.Tx, err error) {
	// Giving up on a statement costs the connection, so one who has little time asks without waiting.
	_, impatient := ctx.Deadline()
	began := time.Now()
	passing := func(err error) bool { return errors.Is(err, ErrLocked) || time.Since(began) < restartTime }
	err = retry(ctx, 5*time.Millisecond, passing, func() error {
		if tx, err = writer.BeginTx(context.WithoutCancel(ctx), &sql.TxOptions{Isolation: sql.LevelReadCommitted}); err != nil {
			return err
		}
		held := true
		if impatient {
			err = tx.QueryRowContext(context.WithoutCancel(ctx), `SELECT pg_try_advisory_xact_lock`+lockKey, "").Scan(&held)
		} else {
			_, err = tx.ExecContext(ctx, `SELECT pg_advisory_xact_lock`+lockKey, "")
		}
		if err == nil && held {
			return nil
		}
		_ = tx.Rollback() // it did nothing
		return cmp.Or(err, ErrLocked)
	})
	return tx, err
}

func (postgres) committed(context.Context, session) {}

func (postgres) lock(ctx context.Context, s *Store, name string) (unlock func() error, err error) {
	conn, err := s.writer.Conn(ctx)
	if err != nil {
		return nil, err
	}
	var held bool
	if err := conn.QueryRowContext(ctx, `SELECT pg_try_advisory_lock`+lockKey, hashedName(name)).Scan(&held); !held {
		return nil, errors.Join(cmp.Or(err, ErrLocked), conn.Close())
	}
	return func() error {
		if _, err := conn.ExecContext(context.WithoutCancel(ctx), `SELECT pg_advisory_unlock_all()`); err != nil {
			_ = conn.Raw(func(any) error { return driver.ErrBadConn }) // which closes it, and so ends the claim
			return nil
		}
		return conn.Close()
	}, nil
}

// Text is compared by its bytes, as SQLite does.
var postgresTypes = strings.NewReplacer("INTEGER PRIMARY KEY", "BIGINT PRIMARY KEY", " BLOB", " BYTEA", " TEXT", ` TEXT COLLATE "C"`, " WITHOUT ROWID", "")

func (postgres) migration(name string) (string, error) {
	if own, err := migrations.ReadFile("migrations/postgres/" + name); err == nil {
		return string(own), nil
	}
	shared, err := sqlite{}.migration(name)
	return postgresTypes.Replace(shared), err
}

func (postgres) format(ctx context.Context, q session) (format int, err error) {
	var (
		made     bool
		encoding string
	)
	// The catalogue is read as a table, because its caches may not yet show what another node just made.
	err = q.row(ctx, `SELECT EXISTS (SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'sheaf_format'), current_setting('server_encoding')`).Scan(&made, &encoding)
	switch {
	case err == nil && encoding != "UTF8" && encoding != "SQL_ASCII":
		err = fmt.Errorf("the database has the encoding %s; make it with: createdb --encoding UTF8 --template template0", encoding)
	case made:
		err = q.row(ctx, `SELECT max(format) FROM sheaf_format`).Scan(&format)
	}
	return format, err
}

func (postgres) setFormat(ctx context.Context, q session, format int) error {
	return q.exec(ctx, fmt.Sprintf(`CREATE TABLE IF NOT EXISTS sheaf_format (format INTEGER PRIMARY KEY); INSERT INTO sheaf_format VALUES (%d) ON CONFLICT DO NOTHING`, format))
}

// checkIntegrity has nothing to ask: the server's pages are its administrator's to check, with pg_amcheck.
func (postgres) checkIntegrity(context.Context, session) ([]string, error) { return nil, nil }

func (postgres) rewrite(ctx context.Context, writer session) error {
	return writer.exec(ctx, `VACUUM FULL works, versions, files, events, audits, aside, names, search`)
}
