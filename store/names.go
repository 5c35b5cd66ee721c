package store

import (
	"context"
	"slices"
)

// index makes a work findable by its new names and words, and no longer by those of previous, which may be nil.
func (tx *Tx) index(next, previous *state) error {
	tx.reindex(next, previous)
	id := next.basis.Identity(next.UUID, next.IsMirrored())
	names := append(id.Keys(), next.basis.FormerNames()...)
	for i, name := range names {
		names[i] = indexKey(name)
	}
	var (
		stored []string
		err    error
	)
	if previous != nil {
		stored, err = column[string](tx.ctx, tx.q, `SELECT name FROM names WHERE work = ?`, next.id)
	}
	for _, name := range stored {
		if err == nil && !slices.Contains(names, name) {
			err = tx.q.exec(tx.ctx, `DELETE FROM names WHERE name = ? AND work = ?`, name, next.id)
		}
	}
	for _, name := range names {
		if err == nil && !slices.Contains(stored, name) {
			err = tx.q.exec(tx.ctx, `INSERT INTO names VALUES (?, ?) ON CONFLICT DO NOTHING`, name, next.id)
		}
	}
	return err
}

// A name that many works share, such as a book's ISBN, brings only so many of them. The start of a name brings fewer.
const (
	worksPerName  = 100
	worksPerStart = 5
)

// ByNames returns the works that are found under one of some names, or under a name with
// one of some starts. It is for Sheaf's own packages, which know how names are made.
func (tx *Tx) ByNames(names, starts []string) ([]*Record, error) {
	return tx.q.byNames(tx.ctx, names, starts)
}

func (q session) byNames(ctx context.Context, names, starts []string) (records []*Record, err error) {
	var works []int64
	collect := func(query string, args ...any) {
		if err == nil {
			var more []int64
			more, err = column[int64](ctx, q, query, args...)
			works = append(works, more...)
		}
	}
	for _, name := range names {
		collect(`SELECT work FROM names WHERE name = ? ORDER BY work LIMIT ?`, indexKey(name), worksPerName)
	}
	for _, start := range starts {
		collect(`SELECT work FROM names WHERE name >= ? AND name < ? ORDER BY name LIMIT ?`, start, start+"\x7f", worksPerStart)
	}
	slices.Sort(works)
	for _, work := range slices.Compact(works) {
		if err == nil {
			var r *Record
			r, err = q.record(ctx, `SELECT record FROM works WHERE id = ?`, work)
			records = append(records, r)
		}
	}
	return records, err
}
