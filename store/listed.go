package store

import "context"

// MarkListed notes that the present pass of a list has seen a record.
func (tx *Tx) MarkListed(p Position, key string) error {
	return tx.q.exec(tx.ctx, `INSERT INTO listed (list, source_key, pass) VALUES (?, ?, ?) ON CONFLICT (list, source_key) DO UPDATE SET pass = excluded.pass`, p.id, indexKey(key), p.Pass)
}

// underRecord selects the rows of a record and of the works that it holds, as [Tx.Under] does.
const underRecord = ` source_key >= ? AND source_key < ?`

// Unlist notes that a list no longer holds a record.
func (tx *Tx) Unlist(p Position, record string) error {
	record = indexKey(record)
	return tx.q.exec(tx.ctx, `DELETE FROM listed WHERE list = ? AND`+underRecord, p.id, record, record+"!")
}

// ListedIn returns the last pass of a list that saw a record, or 0 if the list does not hold it.
func (tx *Tx) ListedIn(p Position, record string) (pass int64, err error) {
	record = indexKey(record)
	err = tx.q.row(tx.ctx, `SELECT coalesce(max(pass), 0) FROM listed WHERE list = ? AND`+underRecord, p.id, record, record+"!").Scan(&pass)
	return pass, err
}

// HoldsRecords reports whether a list holds any.
func (s *Store) HoldsRecords(ctx context.Context, p Position) (holds bool, err error) {
	err = s.read().row(ctx, `SELECT EXISTS (SELECT 1 FROM listed WHERE list = ?)`, p.id).Scan(&holds)
	return holds, err
}

// Supersede takes out of one list the records that its successor holds too.
func (tx *Tx) Supersede(old, successor Position) error {
	return tx.q.exec(tx.ctx, `DELETE FROM listed WHERE list = ? AND EXISTS (SELECT 1 FROM listed n WHERE n.list = ? AND n.source_key = listed.source_key)`, old.id, successor.id)
}

const (
	// unseen selects the live works that a list held before its present pass.
	unseen = ` FROM listed l JOIN works w ON w.source = ? AND w.source_key = l.source_key WHERE l.list = ? AND l.pass < ? AND w.deleted = 0`
	// vanished selects those of them that no other list of their source holds.
	vanished = unseen + ` AND NOT EXISTS (
		SELECT 1 FROM positions p JOIN listed o ON o.list = p.id AND o.source_key = l.source_key WHERE p.source = w.source AND p.id <> l.list)`
)

// Absence counts what a complete pass did not see.
type Absence struct {
	Vanished, Live int64    // Live is of the whole source, and counted only if some have vanished
	HeldBy         []string // the source's other lists that hold a work that this one no longer does
}

// Absence compares a complete pass with those before it.
func (s *Store) Absence(ctx context.Context, p Position) (a Absence, err error) {
	err = s.read().row(ctx, `SELECT count(*)`+vanished, p.source, p.id, p.Pass).Scan(&a.Vanished)
	if err == nil && a.Vanished > 0 {
		err = s.read().row(ctx, `SELECT count(*) FROM works WHERE source = ? AND deleted = 0`, p.source).Scan(&a.Live)
	}
	if err == nil {
		a.HeldBy, err = column[string](ctx, s.read(), `SELECT p.list FROM positions p WHERE p.source = ? AND p.id <> ? AND EXISTS (SELECT 1`+unseen+`
			AND EXISTS (SELECT 1 FROM listed o WHERE o.list = p.id AND o.source_key = l.source_key)) ORDER BY p.list`, p.source, p.id, p.source, p.id, p.Pass)
	}
	return a, err
}

// Vanished returns some of the works that [Absence] counts as vanished. Call it again when they are deleted.
func (s *Store) Vanished(ctx context.Context, p Position) ([]*Record, error) {
	return s.read().records(ctx, `SELECT w.record`+vanished+` LIMIT 500`, p.source, p.id, p.Pass)
}

// ForgetUnseen makes a list hold only what its present pass has seen.
func (tx *Tx) ForgetUnseen(p Position) error {
	return tx.q.exec(tx.ctx, `DELETE FROM listed WHERE list = ? AND pass < ?`, p.id, p.Pass)
}

// StillLinked returns some works of a list that have a file on the web and no
// current copy of it, and that its present pass has not seen. after is nil, or the last one returned before.
func (s *Store) StillLinked(ctx context.Context, p Position, after *Record) ([]*Record, error) {
	if after == nil {
		after = &Record{}
	}
	return s.read().records(ctx, `SELECT w.record FROM works w WHERE w.source = ? AND w.linked = 1 AND w.id > ?
		AND EXISTS (SELECT 1 FROM listed l WHERE l.list = ? AND l.source_key = w.source_key AND l.pass < ?) ORDER BY w.id LIMIT 100`,
		p.source, after.id, p.id, p.Pass)
}
