package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// tables are all that a repository's database holds, but for the search index, which is made from them.
var tables = []string{"repository", "works", "versions", "sets", "members", "files", "harvests", "positions", "listed", "debts", "refusals", "aside", "tokens", "events", "audits", "damaged", "names"}

var errNotEmpty = errors.New("there is a repository with content already, and it is never overwritten")

func (q session) checkEmpty(ctx context.Context) error {
	var used bool
	err := q.row(ctx, `SELECT EXISTS (SELECT 1 FROM works) OR EXISTS (SELECT 1 FROM tokens)`).Scan(&used)
	if used {
		return errNotEmpty
	}
	return err
}

// CopyTo fills an empty PostgreSQL database with the repository as it is at one
// moment. The copy names the same files, in the same data folder.
func (s *Store) CopyTo(ctx context.Context, database string) (copied Tally, err error) {
	target := newStore(s.dir, Options{Database: database, Clock: s.opts.Clock})
	if err = target.open(ctx); err == nil {
		err = s.copyTo(ctx, target, true)
	}
	if err == nil {
		copied.Works, err = target.Count(ctx, "")
	}
	return copied, errors.Join(err, target.Close())
}

// copyTo fills an empty database, in one write, with this one as it is at one moment.
func (s *Store) copyTo(ctx context.Context, target *Store, indexed bool) error {
	return target.transact(ctx, func(to session) error {
		if err := to.checkEmpty(ctx); err != nil {
			return err
		}
		err := s.snapshot(ctx, func(from session) error {
			for _, table := range tables {
				if err := copyTable(ctx, from, to, table); err != nil {
					return fmt.Errorf("copy %s: %w", table, err)
				}
			}
			return nil
		})
		if err != nil || !indexed {
			return err
		}
		tx := &Tx{store: target, q: to, ctx: ctx, words: map[int64]wordChange{}}
		return tx.eachBatch(func(batch []*Record) error {
			for _, r := range batch {
				basis, err := tx.Basis(r)
				if err != nil {
					return err
				}
				tx.reindex(&state{r, basis}, nil)
			}
			return tx.writeIndex()
		})
	})
}

func copyTable(ctx context.Context, from, to session, table string) error {
	if err := to.exec(ctx, `DELETE FROM `+table); err != nil {
		return err
	}
	const rowsAtOnce = 50
	var (
		cells []any
		width int
	)
	insert := func() error {
		row := ",(?" + strings.Repeat(", ?", width-1) + ")"
		err := to.exec(ctx, `INSERT INTO `+table+` VALUES `+strings.Repeat(row, len(cells)/width)[1:], cells...)
		cells = cells[:0]
		return err
	}
	err := from.each(ctx, func(rows *sql.Rows) error {
		names, err := rows.Columns()
		width, cells = len(names), append(cells, make([]any, len(names))...)
		places := make([]any, width)
		for i := range places {
			places[i] = &cells[len(cells)-width+i]
		}
		if err = errors.Join(err, rows.Scan(places...)); err != nil || len(cells) < rowsAtOnce*width {
			return err
		}
		return insert()
	}, `SELECT * FROM `+table)
	if err != nil || len(cells) == 0 {
		return err
	}
	return insert()
}
