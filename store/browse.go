package store

import (
	"context"
	"math"
	"time"
)

// Recent returns live works of a set, or of all, the last changed first. It
// starts before a Cursor that it returned, or at the newest for the zero one.
func (s *Store) Recent(ctx context.Context, set string, at Cursor, limit int) (page Page, err error) {
	if at.After <= 0 {
		at.After = math.MaxInt64
	}
	if set == "" {
		page.Records, err = s.read().records(ctx, `SELECT record FROM works WHERE change < ? AND deleted = 0 ORDER BY change DESC LIMIT ?`, at.After, limit+1)
	} else {
		page.Records, err = s.read().records(ctx, `SELECT w.record FROM members m JOIN works w ON w.change = m.change
			WHERE m.spec = ? AND m.change < ? AND w.deleted = 0 ORDER BY m.change DESC LIMIT ?`, storable(set), at.After, limit+1)
	}
	if page.More = len(page.Records) > limit; page.More {
		page.Records, page.Next.After = page.Records[:limit], page.Records[limit-1].change
	}
	return page, err
}

// shelfSize is the most works on one shelf.
const shelfSize = 10_000

// Shelves returns the numbers of the shelves that hold a live work. A work
// stays on its shelf for good, which suits the pages of a sitemap.
func (s *Store) Shelves(ctx context.Context) (shelves []int64, err error) {
	for next := int64(0); ; {
		ids, err := column[int64](ctx, s.read(), `SELECT id FROM works WHERE id >= ? AND deleted = 0 ORDER BY id LIMIT 1`, next)
		if err != nil || len(ids) == 0 {
			return shelves, err
		}
		shelves, next = append(shelves, ids[0]/shelfSize), (ids[0]/shelfSize+1)*shelfSize
	}
}

// Spine is the least that there is to say of a work.
type Spine struct {
	UUID      string
	Datestamp time.Time
}

// Shelf returns the live works on one shelf.
func (s *Store) Shelf(ctx context.Context, number int64) ([]Spine, error) {
	return collect(ctx, s.read(), func(w *Spine) []any { return []any{&w.UUID, (*unixTime)(&w.Datestamp)} },
		`SELECT uuid, stamp FROM works WHERE id >= ? AND id < ? AND deleted = 0 ORDER BY id`, number*shelfSize, (number+1)*shelfSize)
}
