package store

import (
	"context"
	"database/sql"
	"errors"
	"iter"
	"math"
	"slices"
	"time"

	"sheaf/internal/metadata"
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
	return s.page(ctx, selectionOf(query.Set), query, at, limit, scanRecord)
}

// DescribedPage is a page with the public description of each record.
type DescribedPage struct {
	Page
	Descriptions []metadata.Description
}

// ListDescribed is List for a format that not every work has, and that is written from the
// description. It has the works that have or have had it. It is for Sheaf's own packages.
func (s *Store) ListDescribed(ctx context.Context, prefix string, query Query, at Cursor, limit int) (described DescribedPage, err error) {
	selected := selectionOf(query.Set, formatSpec(prefix))
	selected.withBasis = true
	described.Page, err = s.page(ctx, selected, query, at, limit, func(rows *sql.Rows) (*Record, int, error) {
		var record, encoded string
		if err := rows.Scan(&record, &encoded); err != nil {
			return nil, 0, err
		}
		r, err := decodeRecord(record)
		if err != nil {
			return nil, 0, err
		}
		basis, err := decodeBasis(encoded, r)
		if err != nil {
			return nil, 0, err
		}
		described.Descriptions = append(described.Descriptions, basis.Description().Public())
		return r, len(record) + len(encoded), nil
	})
	return described, err
}

// selection is the works that are listed under all of up to two specs.
type selection struct {
	specs     []string
	withBasis bool
}

func selectionOf(specs ...string) selection {
	return selection{specs: slices.DeleteFunc(specs, func(spec string) bool { return spec == "" })}
}

// changes returns SQL for the change numbers in a range, as the column m.change, with a place for more tables between its two parts.
func (s selection) changes(after, through int64) (tables, conditions string, args []any) {
	tables, conditions = `works m`, ` WHERE m.change > ? AND m.change <= ?`
	args = []any{after, through}
	for i, spec := range s.specs {
		if args = append(args, spec); i == 0 {
			tables, conditions = `members m`, conditions+` AND m.spec = ?`
		} else {
			conditions += ` AND EXISTS (SELECT 1 FROM members o WHERE o.spec = ? AND o.change = m.change)`
		}
	}
	return tables, conditions, args
}

func (s selection) query(d dialect, after, through int64) (string, []any) {
	tables, conditions, args := s.changes(after, through)
	columns := d.asString("m.record")
	if len(s.specs) > 0 {
		columns, tables = d.asString("w.record"), tables+` JOIN works w ON w.change = m.change`
	}
	if s.withBasis {
		columns += `, (SELECT ` + d.asString("v.basis") + ` FROM versions v WHERE v.work = w.id ORDER BY v.version DESC LIMIT 1)`
	}
	return `SELECT ` + columns + ` FROM ` + tables + conditions + ` ORDER BY m.change LIMIT ?`, args
}

func (s *Store) page(ctx context.Context, selected selection, query Query, at Cursor, limit int, scan func(*sql.Rows) (*Record, int, error)) (Page, error) {
	var page Page
	err := s.snapshot(ctx, func(q session) error {
		after, through, err := q.changeRange(ctx, query)
		if err != nil {
			return err
		}
		after = max(after, at.After)
		statement, args := selected.query(q.dialect, after, through)
		size := 0
		// Watching the context for each row would cost more than the rest of the page.
		err = q.each(context.WithoutCancel(ctx), func(rows *sql.Rows) error {
			if page.More = len(page.Records) == limit || size > pageBytes; page.More {
				return errStop
			}
			r, n, err := scan(rows)
			page.Records, size = append(page.Records, r), size+n
			return err
		}, statement, append(args, limit+1)...)
		if err != nil || !page.More {
			return err
		}
		// Only what changed since the last page is counted again.
		added, err := q.count(ctx, selected, max(after, at.Counted), through)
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

func (q session) count(ctx context.Context, selected selection, after, through int64) (n int64, err error) {
	if after < through {
		tables, conditions, args := selected.changes(after, through)
		err = q.row(ctx, `SELECT count(*) FROM `+tables+conditions, args...).Scan(&n)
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
