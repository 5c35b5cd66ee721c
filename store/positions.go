package store

import (
	"context"
	"time"
)

// Position is how far one list of a source has been harvested.
type Position struct {
	List  string    // its name among the lists of its source
	Since time.Time // the responseDate that began the last finished pass; zero before one
	Noted time.Time // when Since was noted, by this machine's clock

	// Of the pass that is under way, if Token is set:
	Token    string
	From     time.Time // the date that it asks from, unless it is Complete
	Began    time.Time
	Pass     int64 // rises with each run
	Complete bool  // it asks for the whole list, not only for changes
	// Seen counts its records, and Size is how many it announced. They stay until the next pass begins.
	Seen, Size int

	id     int64
	source string
}

// Position returns the position of a source's list, making one at its start if it is new.
func (tx *Tx) Position(source, list string) (Position, error) {
	err := tx.q.exec(tx.ctx, `INSERT INTO positions SELECT coalesce(max(id), 0) + 1, ?, ?, 0, '', 0, 0, 0, 0, 0, 0, 0 FROM positions WHERE true ON CONFLICT DO NOTHING`, source, list)
	if err != nil {
		return Position{}, err
	}
	found, err := tx.q.positions(tx.ctx, `source = ? AND list = ?`, source, list)
	if err != nil {
		return Position{}, err
	}
	return found[0], nil
}

// Positions returns those of all the lists of a source that were ever asked for.
func (s *Store) Positions(ctx context.Context, source string) ([]Position, error) {
	return s.read().positions(ctx, `source = ?`, source)
}

func (q session) positions(ctx context.Context, condition string, args ...any) ([]Position, error) {
	return collect(ctx, q, func(p *Position) []any {
		return []any{&p.id, &p.source, &p.List, (*unixTime)(&p.Since), (*unixTime)(&p.Noted), &p.Token, (*unixTime)(&p.From), (*unixTime)(&p.Began), &p.Pass, &p.Complete, &p.Seen, &p.Size}
	}, `SELECT id, source, list, since, noted, token, bound, began, pass, complete, seen, size FROM positions WHERE `+condition+` ORDER BY list`, args...)
}

// SavePosition stores p, with the records that it covers or after them.
func (tx *Tx) SavePosition(p Position) error {
	return tx.q.exec(tx.ctx, `UPDATE positions SET since = ?, noted = ?, token = ?, bound = ?, began = ?, pass = ?, complete = ?, seen = ?, size = ? WHERE id = ?`,
		unixTime(p.Since), unixTime(p.Noted), storable(p.Token), unixTime(p.From), unixTime(p.Began), p.Pass, flag(p.Complete), p.Seen, p.Size, p.id)
}

// Debt is a period for which a list ended short, and which is asked for again.
type Debt struct {
	From      time.Time `json:"from,omitzero"` // zero for the beginning
	Until     time.Time `json:"until"`
	Reason    string    `json:"reason"`
	Seen      int       `json:"seen"`
	Announced int       `json:"announced,omitempty"`
	Tries     int       `json:"tries"`
	// The next try comes when Pause more runs have passed, or at Due if that is sooner.
	Pause int       `json:"pause"`
	Due   time.Time `json:"due"`
}

// Debts returns what a list owes, the earliest period first.
func (s *Store) Debts(ctx context.Context, p Position) ([]Debt, error) {
	return collect(ctx, s.read(), func(d *Debt) []any {
		return []any{(*unixTime)(&d.From), (*unixTime)(&d.Until), &d.Reason, &d.Seen, &d.Announced, &d.Tries, &d.Pause, (*unixTime)(&d.Due)}
	}, `SELECT since, until, reason, seen, announced, tries, pause, due FROM debts WHERE list = ? ORDER BY since`, p.id)
}

// SaveDebts replaces what a list owes.
func (tx *Tx) SaveDebts(p Position, debts []Debt) error {
	if err := tx.q.exec(tx.ctx, `DELETE FROM debts WHERE list = ?`, p.id); err != nil {
		return err
	}
	for _, d := range debts {
		err := tx.q.exec(tx.ctx, `INSERT INTO debts VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			p.id, unixTime(d.From), unixTime(d.Until), storable(d.Reason), d.Seen, d.Announced, d.Tries, d.Pause, unixTime(d.Due))
		if err != nil {
			return err
		}
	}
	return nil
}
