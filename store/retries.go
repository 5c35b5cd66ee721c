package store

import (
	"cmp"
	"context"
	"slices"

	"sheaf/internal/model"
)

// What has failed for one record is tried again after 1, 2, 4, 8 and so on runs of its list.

// MarkRefused notes that a list has brought a record that is set aside.
func (tx *Tx) MarkRefused(p Position, record string) error {
	return tx.q.exec(tx.ctx, `INSERT INTO refusals VALUES (?, ?, ?) ON CONFLICT (list, source_key) DO UPDATE SET pass = excluded.pass`, p.id, indexKey(record), p.Pass)
}

// IsRefused reports whether a list still owes a readable copy of a record.
func (tx *Tx) IsRefused(p Position, record string) (refused bool, err error) {
	err = tx.q.row(tx.ctx, `SELECT EXISTS (SELECT 1 FROM refusals WHERE list = ? AND source_key = ?)`, p.id, indexKey(record)).Scan(&refused)
	return refused, err
}

// MarkRead is [Tx.ClearAside] for a record that some lists may have refused in their own format. It stays set aside for those.
func (tx *Tx) MarkRead(source, record string, except []Position) error {
	if holds, err := tx.holdsAsides(); err != nil || !holds {
		return err
	}
	lists, err := column[int64](tx.ctx, tx.q, `SELECT list FROM refusals WHERE source_key = ? AND`+listOfSource, indexKey(record), source)
	read := slices.DeleteFunc(slices.Clone(lists), func(list int64) bool {
		return slices.ContainsFunc(except, func(p Position) bool { return p.id == list })
	})
	for _, list := range read {
		err = cmp.Or(err, tx.q.exec(tx.ctx, `DELETE FROM refusals WHERE list = ? AND source_key = ?`, list, indexKey(record)))
	}
	if err != nil || len(read) < len(lists) {
		return err
	}
	return tx.q.exec(tx.ctx, `DELETE FROM aside WHERE source = ? AND source_key = ?`, source, indexKey(record))
}

const listOfSource = ` list IN (SELECT id FROM positions WHERE source = ?)`

// AsidesToRetry returns the identifiers of a list's unreadable records whose turn it is in the present pass.
func (s *Store) AsidesToRetry(ctx context.Context, p Position) ([]string, error) {
	return column[string](ctx, s.read(), `SELECT source_key FROM refusals
		WHERE list = ? AND pass < ? AND ((? - pass) & (? - pass - 1)) = 0 ORDER BY source_key`, p.id, p.Pass, p.Pass, p.Pass)
}

// MarkSearch notes how the search for the files of a listed work stands.
func (tx *Tx) MarkSearch(p Position, key string, search model.Search) error {
	const update = `UPDATE listed SET search = ? WHERE list = ? AND source_key = ?`
	switch search {
	case model.SearchWanted:
		return tx.q.exec(tx.ctx, update, -1, p.id, indexKey(key))
	case model.SearchFailed:
		return tx.q.exec(tx.ctx, update+` AND search <= 0`, p.Pass, p.id, indexKey(key))
	case model.SearchDone:
		return tx.q.exec(tx.ctx, update+` AND search <> 0`, 0, p.id, indexKey(key))
	}
	return nil
}

// ToSearch returns some live works of a list whose files are to be looked for in the present pass. after is nil, or the last one returned before.
func (s *Store) ToSearch(ctx context.Context, p Position, after *Record) ([]*Record, error) {
	if after == nil {
		after = &Record{}
	}
	return s.read().records(ctx, `SELECT w.record FROM listed l JOIN works w ON w.source = ? AND w.source_key = l.source_key
		WHERE l.list = ? AND l.source_key > ? AND w.deleted = 0
		AND (l.search < 0 OR l.search > 0 AND l.search < ? AND ((? - l.search) & (? - l.search - 1)) = 0) ORDER BY l.source_key LIMIT 100`,
		p.source, p.id, indexKey(after.Key), p.Pass, p.Pass, p.Pass)
}
