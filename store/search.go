package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"maps"
	"slices"
	"strings"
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

// Search finds the live works whose Dublin Core has every word of query, the
// best first, whatever their accents and case. Any text is a valid query.
func (s *Store) Search(ctx context.Context, query string, offset, limit int) (hits Hits, err error) {
	phrases := parseQuery(query)
	if len(phrases) == 0 {
		return hits, nil
	}
	err = s.snapshot(ctx, func(q session) error {
		scores := map[int64]float64{}
		if err := q.match(ctx, phrases, false, scores); err != nil {
			return err
		}
		if hits.More = len(scores) == searchDepth; hits.More {
			if err := q.match(ctx, phrases, true, scores); err != nil {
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

func (q session) match(ctx context.Context, phrases []phrase, inTitle bool, scores map[int64]float64) error {
	var terms []string
	for _, p := range phrases {
		term := strings.Join(p.words, " ")
		if p.prefix {
			term += "*"
		}
		terms = append(terms, `"`+term+`"`)
	}
	column := "search"
	if inTitle {
		column = "title"
	}
	return q.each(ctx, func(rows *sql.Rows) error {
		var (
			id     int64
			counts []byte // of each phrase in each column
			score  float64
		)
		err := rows.Scan(&id, &counts)
		for i := range len(counts) / 4 {
			count := float64(binary.NativeEndian.Uint32(counts[4*i:]))
			score += columnWeights[i%len(columnWeights)] * count / (count + 1)
		}
		scores[id] = max(scores[id], score)
		return err
	}, `SELECT docid, matchinfo(search, 'y') FROM search WHERE `+column+` MATCH ? ORDER BY docid DESC LIMIT ?`, strings.Join(terms, " "), searchDepth)
}

// reindex notes a work's new words. They are written when the write ends, in
// the order of their ids, which lets the index take them as one segment.
func (tx *Tx) reindex(r, previous *Record) {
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
	for _, id := range slices.Backward(slices.Sorted(maps.Keys(tx.words))) {
		change := tx.words[id]
		if change.before == change.after {
			continue
		}
		if old := change.before; old != (entry{}) {
			err := cmp.Or(
				tx.q.exec(tx.ctx, `INSERT INTO search_text (rowid, title, names, body) VALUES (?, ?, ?, ?)`, id, old[0], old[1], old[2]),
				tx.q.exec(tx.ctx, `DELETE FROM search WHERE docid = ?`, id),
				tx.q.exec(tx.ctx, `DELETE FROM search_text WHERE rowid = ?`, id))
			if err != nil {
				return err
			}
		}
		if words := change.after; words != (entry{}) {
			if err := tx.q.exec(tx.ctx, `INSERT INTO search (docid, title, names, body) VALUES (?, ?, ?, ?)`, id, words[0], words[1], words[2]); err != nil {
				return err
			}
		}
	}
	return nil
}
