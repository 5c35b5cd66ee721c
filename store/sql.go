package store

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"time"
)

// session runs SQL on the pool of readers or inside a transaction.
type session struct {
	db interface {
		ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
		QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
		QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
	}
	dialect dialect
}

func (s *Store) read() session { return session{s.readers, s.dialect} }

// snapshot runs fn on one unchanging view of the database.
func (s *Store) snapshot(ctx context.Context, fn func(session) error) error {
	tx, err := s.readers.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }() // it wrote nothing
	return fn(session{tx, s.dialect})
}

func (q session) exec(ctx context.Context, query string, args ...any) error {
	_, err := q.db.ExecContext(ctx, q.dialect.translate(query, args), args...)
	return err
}

func (q session) row(ctx context.Context, query string, args ...any) *sql.Row {
	return q.db.QueryRowContext(ctx, q.dialect.translate(query, args), args...)
}

// errStop ends each early, and is no failure.
var errStop = errors.New("stop")

func (q session) each(ctx context.Context, visit func(*sql.Rows) error, query string, args ...any) error {
	rows, err := q.db.QueryContext(ctx, q.dialect.translate(query, args), args...)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		err = visit(rows)
	}
	if errors.Is(err, errStop) {
		err = nil
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

// collect returns a value for each row; columns says where the row's columns go in it.
func collect[T any](ctx context.Context, q session, columns func(*T) []any, query string, args ...any) ([]T, error) {
	var all []T
	err := q.each(ctx, func(rows *sql.Rows) error {
		var value T
		err := rows.Scan(columns(&value)...)
		all = append(all, value)
		return err
	}, query, args...)
	return all, err
}

func column[T any](ctx context.Context, q session, query string, args ...any) ([]T, error) {
	return collect(ctx, q, func(value *T) []any { return []any{value} }, query, args...)
}

// records runs a query whose one column is a record.
func (q session) records(ctx context.Context, query string, args ...any) ([]*Record, error) {
	var records []*Record
	err := q.each(ctx, func(rows *sql.Rows) error {
		record, _, err := scanRecord(rows)
		records = append(records, record)
		return err
	}, query, args...)
	return records, err
}

func (q session) record(ctx context.Context, query string, args ...any) (*Record, error) {
	records, err := q.records(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 {
		return nil, ErrNotFound
	}
	return records[0], nil
}

func scanRecord(rows *sql.Rows) (record *Record, size int, err error) {
	var encoded string
	if err := rows.Scan(&encoded); err != nil {
		return nil, 0, err
	}
	record, err = decodeRecord(encoded)
	return record, len(encoded), err
}

// unixTime is a time as the tables hold it: in seconds, with 0 for none.
type unixTime time.Time

func (t unixTime) Value() (driver.Value, error) {
	if time.Time(t).IsZero() {
		return int64(0), nil
	}
	return time.Time(t).Unix(), nil
}

func (t *unixTime) Scan(column any) error {
	var seconds sql.NullInt64
	err := seconds.Scan(column)
	if *t = (unixTime{}); seconds.Int64 != 0 {
		*t = unixTime(instant(seconds.Int64))
	}
	return err
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}
