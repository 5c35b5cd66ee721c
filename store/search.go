package store

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// searchDepth is how many of the newest matches are ranked, once for titles and
// once for anywhere. It is what keeps a common word quick in a large repository.
const searchDepth = 1000

// Hits is a page of search results.
type Hits struct {
	Records []*Record
	Total   int  // of those that were ranked
	More    bool // there are more matches than that
}

// Search finds the live works whose description has every word of query, the
// best first, whatever their accents and case. Any text is a valid query.
func (s *Store) Search(ctx context.Context, query string, offset, limit int) (hits Hits, err error) {
	phrases := parseQuery(query)
	if len(phrases) == 0 {
		return hits, nil
	}
	err = s.snapshot(ctx, func(q session) error {
		scores := map[int64]float64{}
		found := func(work int64, score float64) { scores[work] = max(scores[work], score) }
		if err := s.dialect.match(ctx, q, phrases, false, found); err != nil {
			return err
		}
		if hits.More = len(scores) == searchDepth; hits.More {
			if err := s.dialect.match(ctx, q, phrases, true, found); err != nil {
				return err
			}
		}
		ids := slices.SortedFunc(maps.Keys(scores), func(a, b int64) int { return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(b, a)) })
		hits.Total, offset = len(ids), min(max(offset, 0), len(ids))
		for _, id := range ids[offset:min(offset+limit, len(ids))] {
			r, err := q.record(ctx, `SELECT record FROM works WHERE id = ?`, id)
			if err != nil {
				return err
			}
			hits.Records = append(hits.Records, r)
		}
		return nil
	})
	return hits, err
}

// reindex notes a work's new words. They are written when the write ends, in
// rising order of their ids, which lets the index take them as one segment.
func (tx *Tx) reindex(r, previous *state) {
	change, known := tx.words[r.id]
	if !known && previous != nil {
		change.before = entryOf(previous)
	}
	change.after = entryOf(r)
	tx.words[r.id] = change
}

type wordChange struct{ before, after entry }

func (tx *Tx) writeIndex() error {
	defer clear(tx.words)
	for _, id := range slices.Sorted(maps.Keys(tx.words)) {
		if change := tx.words[id]; change.before != change.after {
			if err := tx.q.dialect.index(tx.ctx, tx.q, id, change); err != nil {
				return err
			}
		}
	}
	return nil
}
