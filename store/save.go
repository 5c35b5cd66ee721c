package store

import (
	"fmt"

	"github.com/google/uuid"

	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
	"sheaf/internal/upgrade"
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

	By string // who made the change
	// Basis and Differences are for Sheaf's own packages. A basis brings its own assets.
	// Without one, the record itself is taken for what the work's source says.
	Basis       *model.Basis
	Differences []model.Difference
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
	before := *r
	if err := tx.save(r, c); err != nil {
		return err
	}
	return tx.retireOAIIdentifier(&before, r)
}

func (tx *Tx) save(r *Record, c Change) error {
	if r.UUID == "" {
		r.UUID = NewUUID()
	}
	r.Version, r.Created, r.Saved = 1, tx.now, tx.now
	var (
		previous       *state
		previousRecord *Record
		err            error
	)
	if r.id != 0 {
		if previous, err = tx.current(r); err != nil {
			return err
		}
		previousRecord, r.Version, r.Created = previous.Record, previous.Version+1, previous.Created
		err = tx.q.exec(tx.ctx, `UPDATE versions SET record = ? WHERE work = ? AND version = ?`, encodeRecord(previous.Record), r.id, previous.Version)
		if err != nil {
			return err
		}
	}
	next := &state{r, c.Basis}
	if c.Basis == nil {
		next.basis = basisFor(r, previous, c.Assets, c.SameAssets)
	} else {
		r.Decided = Decisions(upgrade.DecisionsOf(c.Basis))
	}
	r.takeFacts(next.basis)
	r.takeFormer(next.basis.Former)
	if err := tx.stamp(r, previousRecord); err != nil {
		return fmt.Errorf("save %s: %w", r.Work.Identifier, err)
	}
	err = tx.q.exec(tx.ctx, `INSERT INTO versions (work, version, at, event, origin, detail, document, basis, author, differences) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		r.id, r.Version, tx.now.Unix(), c.Event, storable(c.Origin), storable(c.Detail), c.Document.packed, encodeBasis(next.basis, r), storable(c.By), encodeDifferences(c.Differences))
	if err == nil {
		err = tx.index(next, previous)
	}
	if err == nil && c.Verified != "" {
		err = tx.addEvent(r.id, Event{Event: "verification", Detail: c.Verified})
	}
	if err != nil {
		return err
	}
	files := hostedFiles(next)
	files = append(files, heldContent(next, files)...)
	if c.Document.blob.SHA256 != "" {
		files = append(files, Asset{Blob: c.Document.blob})
	}
	return tx.saveFiles(r, files)
}

// Delete leaves a tombstone in place of r. Its versions and files stay.
func (tx *Tx) Delete(r *Record) error {
	r.State = Deleted
	return tx.Save(r, Change{Event: "deletion", SameAssets: true})
}

// stamp writes r as the newest change, which moves it to the end of every list.
func (tx *Tx) stamp(r, previous *Record) error {
	if previous != nil {
		r.formats = previous.formats
		if err := tx.unlist(previous); err != nil {
			return err
		}
	}
	tx.info.LastChange++
	tx.fixed = tx.info.Identifier
	r.change, r.Datestamp = tx.info.LastChange, tx.now
	r.settle(tx.now)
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
	return tx.list(r)
}

func (tx *Tx) saveFiles(r *Record, files []Asset) error {
	for _, a := range files {
		err := tx.q.exec(tx.ctx, `INSERT INTO files VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`, r.id, r.Version, a.Path, a.SHA256, a.Size, a.MediaType)
		if err != nil {
			return err
		}
	}
	return nil
}
