package store

import (
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"sheaf/internal/base/identifier"
)

// Change says why a work has a new version, and brings what belongs to that version.
type Change struct {
	Event    string // such as "ingest", "update" or "deletion"
	Origin   string // the file or address that it came from
	Detail   string
	Verified string // what was checked as it came in, if anything
	Document Document
	// Assets are served under the work without being object files, as the segments of a presentation are.
	Assets []Asset
	// SameAssets gives the version those of the one before it instead.
	SameAssets bool
}

// Asset is a hosted file of one version of a work.
type Asset struct {
	Path, MediaType string
	Blob
}

// NewUUID returns a UUID for a new work. It rises with time, which keeps inserting cheap.
func NewUUID() string { return uuid.Must(uuid.NewV7()).String() }

// Save stores r as a new work, or as the next version of the work that it was
// read as. Its hosted files must be in the store: see [Tx.Keep].
func (tx *Tx) Save(r *Record, c Change) error {
	if r.UUID == "" {
		r.UUID = NewUUID()
	}
	r.Version, r.Created, r.Saved = 1, tx.now, tx.now
	var previous *Record
	if r.id != 0 {
		var err error
		if previous, err = tx.current(r); err != nil {
			return err
		}
		r.Version, r.Created = previous.Version+1, previous.Created
		err = tx.q.exec(tx.ctx, `UPDATE versions SET record = ? WHERE work = ? AND version = ?`, encodeRecord(previous), r.id, previous.Version)
		if err != nil {
			return err
		}
	}
	if err := tx.stamp(r, previous); err != nil {
		return fmt.Errorf("save %s: %w", r.Work.Identifier, err)
	}
	tx.reindex(r, previous)
	err := tx.q.exec(tx.ctx, `INSERT INTO versions (work, version, at, event, origin, detail, document) VALUES (?, ?, ?, ?, ?, ?, ?)`,
		r.id, r.Version, tx.now.Unix(), c.Event, storable(c.Origin), storable(c.Detail), c.Document.packed)
	if err == nil && c.Verified != "" {
		err = tx.addEvent(r.id, Event{Event: "verification", Detail: c.Verified})
	}
	if err != nil {
		return err
	}
	return tx.saveFiles(r, c)
}

func (tx *Tx) current(r *Record) (*Record, error) {
	return tx.q.record(tx.ctx, `SELECT record FROM works WHERE id = ?`, r.id)
}

// Amend stores a change to r that shows in nothing served: no version, no datestamp.
func (tx *Tx) Amend(r *Record) error {
	return tx.q.exec(tx.ctx, `UPDATE works SET source_key = ?, linked = ?, record = ? WHERE id = ?`, indexKey(r.Key), flag(r.awaitsFiles()), encodeRecord(r), r.id)
}

// Delete leaves a tombstone in place of r. Its versions and files stay.
func (tx *Tx) Delete(r *Record) error {
	r.State = Deleted
	return tx.Save(r, Change{Event: "deletion", SameAssets: true})
}

// stamp writes r as the newest change, which moves it to the end of every list.
func (tx *Tx) stamp(r, previous *Record) error {
	if previous != nil {
		for _, spec := range previous.memberships() {
			if err := tx.q.exec(tx.ctx, `DELETE FROM members WHERE spec = ? AND change = ?`, spec, previous.change); err != nil {
				return err
			}
		}
	}
	tx.info.LastChange++
	tx.fixed = tx.info.Identifier
	r.change, r.Datestamp = tx.info.LastChange, tx.now
	r.SettleSets(tx.now)
	query := `UPDATE works SET uuid = ?, source = ?, source_key = ?, identifier = ?, change = ?, stamp = ?, deleted = ?, linked = ?, embargo_end = ?, record = ? WHERE id = ?`
	if previous == nil {
		r.id = r.change
		query = `INSERT INTO works (uuid, source, source_key, identifier, change, stamp, deleted, linked, embargo_end, record, id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`
	}
	err := tx.q.exec(tx.ctx, query, r.UUID, r.Source, indexKey(r.Key), indexKey(identifier.Key(r.Work.Identifier)),
		r.change, tx.now.Unix(), int(r.State), flag(r.awaitsFiles()), r.embargoEnd(), encodeRecord(r), r.id)
	if err != nil {
		return err
	}
	for _, spec := range r.memberships() {
		if err := errors.Join(tx.ensureSet(spec), tx.q.exec(tx.ctx, `INSERT INTO members VALUES (?, ?)`, spec, r.change)); err != nil {
			return err
		}
	}
	return nil
}

func (tx *Tx) saveFiles(r *Record, c Change) error {
	assets := slices.Clone(c.Assets)
	for _, f := range r.Work.Files {
		if f.Path != "" && r.State == Live {
			assets = append(assets, Asset{f.Path, f.MediaType, Blob{SHA256: f.SHA256, Size: f.Size}})
		}
	}
	if c.Document.blob.SHA256 != "" {
		assets = append(assets, Asset{Blob: c.Document.blob})
	}
	for _, a := range assets {
		err := tx.q.exec(tx.ctx, `INSERT INTO files VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`, r.id, r.Version, a.Path, a.SHA256, a.Size, a.MediaType)
		if err != nil {
			return err
		}
	}
	if !c.SameAssets {
		return nil
	}
	return tx.q.exec(tx.ctx, `INSERT INTO files SELECT work, version + 1, path, sha256, size, media_type FROM files
		WHERE work = ? AND version = ? AND path <> '' ON CONFLICT DO NOTHING`, r.id, r.Version-1)
}
