package store

import (
	"context"
	"time"
)

// Harvest says how the last harvest of a source, or of one of its sets, went.
type Harvest struct {
	Source      string    `json:"source"`
	Set         string    `json:"set,omitempty"`
	URL         string    `json:"url"`
	Prefix      string    `json:"prefix,omitempty"`
	LastAttempt time.Time `json:"last_attempt,omitzero"`
	LastSuccess time.Time `json:"last_success,omitzero"`
	LastError   string    `json:"last_error,omitempty"`
	Added       int       `json:"added"`
	Updated     int       `json:"updated"`
	Unchanged   int       `json:"unchanged"`
	Deleted     int       `json:"deleted"`
	Refused     int       `json:"refused"`
}

// Harvests returns the state of every source that was ever tried.
func (s *Store) Harvests(ctx context.Context) ([]Harvest, error) {
	return collect(ctx, s.read(), func(h *Harvest) []any {
		return []any{&h.Source, &h.Set, &h.URL, &h.Prefix, (*unixTime)(&h.LastAttempt), (*unixTime)(&h.LastSuccess), &h.LastError,
			&h.Added, &h.Updated, &h.Unchanged, &h.Deleted, &h.Refused}
	}, `SELECT * FROM harvests ORDER BY source, set_spec`)
}

// SaveHarvest records an attempt. A zero LastSuccess or an empty Prefix leaves the earlier one.
func (tx *Tx) SaveHarvest(h Harvest) error {
	return tx.q.exec(tx.ctx, `INSERT INTO harvests VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (source, set_spec) DO UPDATE SET
		url = excluded.url, prefix = CASE WHEN excluded.prefix = '' THEN harvests.prefix ELSE excluded.prefix END,
		last_attempt = excluded.last_attempt, last_error = excluded.last_error,
		last_success = CASE WHEN excluded.last_success = 0 THEN harvests.last_success ELSE excluded.last_success END,
		added = excluded.added, updated = excluded.updated, unchanged = excluded.unchanged, deleted = excluded.deleted, refused = excluded.refused`,
		h.Source, h.Set, h.URL, h.Prefix, unixTime(h.LastAttempt), unixTime(h.LastSuccess), storable(h.LastError), h.Added, h.Updated, h.Unchanged, h.Deleted, h.Refused)
}

// ForgetHarvests takes a source off the list of [Store.Harvests], or returns ErrNotFound.
// Its works and positions stay, so a later harvest goes on where the last one was.
func (s *Store) ForgetHarvests(ctx context.Context, source string) error {
	return s.transact(ctx, func(q session) error {
		forgotten, err := column[string](ctx, q, `DELETE FROM harvests WHERE source = ? RETURNING source`, source)
		if err == nil && len(forgotten) == 0 {
			return ErrNotFound
		}
		return err
	})
}

// Aside is a harvested record that could not be read.
type Aside struct {
	Source   string    `json:"source"`
	Record   string    `json:"record"`
	At       time.Time `json:"at"`
	Reason   string    `json:"reason"`
	Document string    `json:"document"`
}

// SetAside keeps a record until [Tx.ClearAside] says that a good one has come.
func (tx *Tx) SetAside(a Aside) error {
	tx.hasAsides = new(true)
	return tx.q.exec(tx.ctx, `INSERT INTO aside VALUES (?, ?, ?, ?, ?) ON CONFLICT (source, source_key) DO UPDATE SET
		at = excluded.at, reason = excluded.reason, document = excluded.document`,
		a.Source, indexKey(a.Record), tx.now.Unix(), storable(a.Reason), []byte(a.Document))
}

// ClearAside forgets a record that was set aside, if there is one.
func (tx *Tx) ClearAside(source, record string) error { return tx.MarkRead(source, record, nil) }

func (tx *Tx) holdsAsides() (bool, error) {
	var err error
	if tx.hasAsides == nil {
		tx.hasAsides = new(bool)
		err = tx.q.row(tx.ctx, `SELECT EXISTS (SELECT 1 FROM aside)`).Scan(tx.hasAsides)
	}
	return *tx.hasAsides, err
}

// Asides returns the records that are set aside.
func (s *Store) Asides(ctx context.Context) ([]Aside, error) {
	return collect(ctx, s.read(), func(a *Aside) []any { return []any{&a.Source, &a.Record, (*unixTime)(&a.At), &a.Reason, &a.Document} },
		`SELECT * FROM aside ORDER BY source, source_key`)
}
