package store

import (
	"context"
	"database/sql"
	"errors"
	"iter"
	"math"
	"time"
)

// pageBytes ends a page of unusually large records early, to bound its memory.
const pageBytes = 4 << 20

// Query selects records, tombstones included, in the order they last changed.
type Query struct {
	Set         string    // with the sets inside it; empty for all
	From, Until time.Time // inclusive bounds on the datestamp; zero for none
}

// Cursor is a place in a list. The zero value is its start. It stays good for
// ever: a work that changes meanwhile comes again at the list's end.
type Cursor struct {
	After     int64 // the last change that was returned
	Counted   int64 // the last change that Remaining takes into account
	Remaining int64 // never fewer than the records still to come
}

// Page is part of a list.
type Page struct {
	Records []*Record
	More    bool
	Next    Cursor
}

// List returns up to limit records after a cursor. It costs the same at any depth.
func (s *Store) List(ctx context.Context, query Query, at Cursor, limit int) (Page, error) {
	var page Page
	err := s.snapshot(ctx, func(q session) error {
		after, through, err := q.changeRange(ctx, query)
		if err != nil {
			return err
		}
		after = max(after, at.After)
		from, args := `works w WHERE w.change > ? AND w.change <= ? ORDER BY w.change`, []any{after, through, limit + 1}
		if query.Set != "" {
			from = `members m JOIN works w ON w.change = m.change WHERE m.spec = ? AND m.change > ? AND m.change <= ? ORDER BY m.change`
			args = append([]any{query.Set}, args...)
		}
		size := 0
		// Watching the context for each row would cost more than the rest of the page.
		err = q.each(context.WithoutCancel(ctx), func(rows *sql.Rows) error {
			if page.More = len(page.Records) == limit || size > pageBytes; page.More {
				return errStop
			}
			r, n, err := scanRecord(rows)
			page.Records, size = append(page.Records, r), size+n
			return err
		}, `SELECT `+q.dialect.asString("w.record")+` FROM `+from+` LIMIT ?`, args...)
		if err != nil || !page.More {
			return err
		}
		// Only what changed since the last page is counted again.
		added, err := q.count(ctx, query.Set, max(after, at.Counted), through)
		page.Next = Cursor{page.Records[len(page.Records)-1].change, through, max(1, at.Remaining+added-int64(len(page.Records)))}
		return err
	})
	return page, err
}

// changeRange turns dates into change numbers, which it can because datestamps never fall along them.
func (q session) changeRange(ctx context.Context, query Query) (after, through int64, err error) {
	err = q.row(ctx, `SELECT last_change FROM repository`).Scan(&through)
	if err == nil && !query.From.IsZero() {
		err = q.row(ctx, `SELECT change - 1 FROM works WHERE stamp >= ? ORDER BY stamp, change LIMIT 1`, query.From.Unix()).Scan(&after)
	}
	if err == nil && !query.Until.IsZero() {
		err = q.row(ctx, `SELECT change FROM works WHERE stamp <= ? ORDER BY stamp DESC, change DESC LIMIT 1`, query.Until.Unix()).Scan(&through)
	}
	if errors.Is(err, sql.ErrNoRows) {
		return math.MaxInt64, 0, nil
	}
	return after, through, err
}

func (q session) count(ctx context.Context, set string, after, through int64) (n int64, err error) {
	switch {
	case after >= through:
	case set == "":
		err = q.row(ctx, `SELECT count(*) FROM works WHERE change > ? AND change <= ?`, after, through).Scan(&n)
	default:
		err = q.row(ctx, `SELECT count(*) FROM members WHERE spec = ? AND change > ? AND change <= ?`, set, after, through).Scan(&n)
	}
	return n, err
}

// All yields every record that matches, a page at a time, so that a slow consumer holds nothing open.
func (s *Store) All(ctx context.Context, query Query) iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		for page := (Page{More: true}); page.More; {
			var err error
			if page, err = s.List(ctx, query, page.Next, 500); err != nil {
				yield(nil, err)
				return
			}
			for _, r := range page.Records {
				if !yield(r, nil) {
					return
				}
			}
		}
	}
}
