package store

import (
	"cmp"
	"context"
	"database/sql"
	"slices"
	"time"

	"sheaf/internal/model"
)

// Event is something that happened to a work.
type Event struct {
	At      time.Time `json:"at"`
	Version int       `json:"version"` // that it made, or that was current
	// Event is ingest, update, revival, deletion or purge, which make a version, or verification, audit or repair.
	Event  string `json:"event"`
	Source string `json:"source,omitempty"` // the file or address that a version came from
	Detail string `json:"detail,omitempty"` // what changed, or what was found
	Failed bool   `json:"failed,omitempty"`
	By     string `json:"by,omitempty"` // who made a version
}

// History returns a work's events, oldest first. Of audits in a row that found
// the same, it has the first, and the last of all.
func (s *Store) History(ctx context.Context, r *Record) ([]Event, error) {
	events, err := collect(ctx, s.read(), func(e *Event) []any {
		return []any{&e.Version, new(int), (*unixTime)(&e.At), &e.Event, &e.Source, &e.Detail, &e.Failed, &e.By}
	}, `SELECT version, 0, at, event, origin, detail, 0, author FROM versions WHERE work = ?
		UNION ALL SELECT version, number, at, event, '', detail, failed, '' FROM events WHERE work = ? ORDER BY 1, 2`, r.id, r.id)
	if err != nil {
		return nil, err
	}
	last, err := s.read().lastAudit(ctx, r.id)
	if err != nil || last.at.IsZero() || slices.ContainsFunc(events, func(e Event) bool { return e.Event == "audit" && e.At.Equal(last.at) }) {
		return events, err
	}
	place := len(events)
	for place > 1 && events[place-1].At.After(last.at) {
		place--
	}
	return slices.Insert(events, place, last.event(events[place-1].Version)), nil
}

// Difference is one thing that a version changed: a field, of the work or of one file, before and after.
type Difference = model.Difference

// Differences returns what each version of a work changed, by its number. Versions that format 5 wrote have no entry.
func (s *Store) Differences(ctx context.Context, r *Record) (map[int][]Difference, error) {
	all := map[int][]Difference{}
	return all, s.read().each(ctx, func(rows *sql.Rows) (err error) {
		var (
			version int
			encoded string
		)
		if err = rows.Scan(&version, &encoded); err == nil {
			all[version], err = decodeDifferences(encoded)
		}
		return err
	}, `SELECT version, differences FROM versions WHERE work = ? AND length(differences) > 0`, r.id)
}

func (tx *Tx) addEvent(work int64, e Event) error {
	return tx.q.exec(tx.ctx, `INSERT INTO events VALUES (?, (SELECT coalesce(max(number), 0) + 1 FROM events WHERE work = ?),
		(SELECT coalesce(max(version), 0) FROM versions WHERE work = ?), ?, ?, ?, ?)`,
		work, work, work, tx.now.Unix(), e.Event, flag(e.Failed), storable(e.Detail))
}

// verdict is what an audit made of one work.
type verdict struct {
	at      time.Time
	problem string
}

func (v verdict) event(version int) Event {
	return Event{At: v.at, Version: version, Event: "audit", Detail: cmp.Or(v.problem, "intact"), Failed: v.problem != ""}
}

func (q session) lastAudit(ctx context.Context, work int64) (verdict, error) {
	all, err := collect(ctx, q, func(v *verdict) []any { return []any{(*unixTime)(&v.at), &v.problem} }, `SELECT at, problem FROM audits WHERE work = ?`, work)
	return append(all, verdict{})[0], err
}

// Fixity is what is known of the state of a work's files, or of all.
type Fixity struct {
	Audited time.Time // when it was last audited; of all works, the longest ago. Zero for never.
	Damaged []string  // the SHA-256 of each file that was found damaged or missing, and not mended since
}

// Fixity returns what audits know of r, or of the whole repository if r is nil.
func (s *Store) Fixity(ctx context.Context, r *Record) (f Fixity, err error) {
	query, args := `SELECT sha256 FROM damaged`, []any{}
	if r == nil {
		err = s.read().row(ctx, `SELECT min(at) FROM audits`).Scan((*unixTime)(&f.Audited))
	} else {
		var last verdict
		last, err = s.read().lastAudit(ctx, r.id)
		f.Audited, args = last.at, []any{r.id, r.Version}
		query += ` d WHERE EXISTS (SELECT 1 FROM files f WHERE f.sha256 = d.sha256 AND f.work = ? AND f.version = ?)`
	}
	if err == nil {
		f.Damaged, err = column[string](ctx, s.read(), query, args...)
	}
	return f, err
}
