package store

import (
	"context"

	"sheaf/internal/model"
)

// What has failed for one record is tried again after 1, 2, 4, 8 and so on runs of its list.

// AsidesToRetry returns the identifiers of a list's unreadable records whose turn it is in the present pass.
func (s *Store) AsidesToRetry(ctx context.Context, p Position) ([]string, error) {
	return column[string](ctx, s.read(), `SELECT a.source_key FROM aside a JOIN listed l ON l.list = ? AND l.source_key = a.source_key
		WHERE a.source = ? AND l.pass < ? AND ((? - l.pass) & (? - l.pass - 1)) = 0 ORDER BY a.source_key`, p.id, p.source, p.Pass, p.Pass, p.Pass)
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
