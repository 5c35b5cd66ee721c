package store

import (
	"context"
	"database/sql"
	"errors"
	"reflect"

	"sheaf/internal/model"
	"sheaf/internal/upgrade"
)

// heldPrefix starts the path of content that a version needs and does not serve, such as a file that an edit removed.
// No address leads to such a path.
const heldPrefix = "/held/"

// Basis returns the statement and the edits that r's version is derived from. It is for Sheaf's own packages.
func (s *Store) Basis(ctx context.Context, r *Record) (*model.Basis, error) {
	return s.read().basis(ctx, r)
}

// Basis is [Store.Basis] inside a write.
func (tx *Tx) Basis(r *Record) (*model.Basis, error) { return tx.q.basis(tx.ctx, r) }

func (q session) basis(ctx context.Context, r *Record) (*model.Basis, error) {
	var encoded sql.NullString
	err := q.row(ctx, `SELECT basis FROM versions WHERE work = ? AND version = ?`, r.id, r.Version).Scan(&encoded)
	switch {
	case err != nil && !errors.Is(err, sql.ErrNoRows):
		return nil, err
	case encoded.String != "":
		return decodeBasis(encoded.String, r)
	}
	history, err := q.historyOf(ctx, r) // The version is one that format 5 stored.
	if err != nil {
		return nil, err
	}
	return history.Basis(), nil
}

// state is a record with its basis.
type state struct {
	*Record
	basis *model.Basis
}

// current returns the stored state of the work that r was read as.
func (tx *Tx) current(r *Record) (*state, error) {
	stored, err := tx.q.record(tx.ctx, `SELECT record FROM works WHERE id = ?`, r.id)
	if err != nil {
		return nil, err
	}
	basis, err := tx.Basis(stored)
	return &state{stored, basis}, err
}

// basisFor returns the basis of a record that a program saves without one. It is the earlier one if that still fits.
func basisFor(r *Record, previous *state, assets []Asset, sameAssets bool) *model.Basis {
	if previous != nil && r.State != Purged && sameAssets && reflect.DeepEqual([]any{r.Work, r.Sets, r.Decided}, []any{previous.Work, previous.Sets, previous.Decided}) {
		return previous.basis
	}
	basis := newHistory([]*Record{r}, nil, assets).Basis()
	if previous != nil {
		basis.Former = previous.basis.Former
	}
	if previous != nil && sameAssets {
		basis.Statement.Assets = append(basis.Statement.Assets, previous.basis.Assets()...)
	}
	return basis
}

// AmendBasis is [Tx.Amend] for a record whose basis has changed too. It is for Sheaf's own packages.
func (tx *Tx) AmendBasis(r *Record, basis *model.Basis) error {
	previous, err := tx.current(r)
	if err != nil {
		return err
	}
	r.Decided = Decisions(upgrade.DecisionsOf(basis))
	r.takeFormer(basis.Former)
	return tx.amend(&state{r, basis}, previous)
}

// Amend stores a change to r that shows in nothing served: no version, no datestamp.
func (tx *Tx) Amend(r *Record) error {
	previous, err := tx.current(r)
	if err != nil {
		return err
	}
	return tx.amend(&state{r, basisFor(r, previous, nil, true)}, previous)
}

func (tx *Tx) amend(next, previous *state) error {
	err := tx.q.exec(tx.ctx, `UPDATE works SET source = ?, source_key = ?, linked = ?, record = ? WHERE id = ?`,
		next.Source, indexKey(next.Key), flag(next.awaitsFiles()), encodeRecord(next.Record), next.id)
	if err == nil {
		err = tx.q.exec(tx.ctx, `UPDATE versions SET basis = ? WHERE work = ? AND version = ?`, encodeBasis(next.basis, next.Record), next.id, next.Version)
	}
	if err == nil {
		err = tx.index(next, previous)
	}
	if err != nil {
		return err
	}
	return tx.saveFiles(next.Record, heldContent(next, hostedFiles(next)))
}

// hostedFiles returns what a version serves from the store. A tombstone keeps them, so that reviving it finds them whole.
func hostedFiles(s *state) (hosted []Asset) {
	for _, f := range s.Work.Files {
		if f.Path != "" {
			hosted = append(hosted, Asset{f.Path, f.MediaType, Blob{SHA256: f.SHA256, Size: f.Size}})
		}
	}
	for _, a := range s.basis.Assets() {
		hosted = append(hosted, Asset{a.Path, a.MediaType, Blob{SHA256: a.SHA256, Size: a.Size}})
	}
	return hosted
}

// heldContent returns the content that a version needs besides what it serves.
func heldContent(s *state, served []Asset) (held []Asset) {
	contents := s.basis.Contents()
	if len(contents) == 0 {
		return nil
	}
	known := map[string]bool{}
	for _, a := range served {
		known[a.SHA256] = true
	}
	for _, a := range contents {
		if !known[a.SHA256] {
			held = append(held, Asset{heldPrefix + a.SHA256, a.MediaType, Blob{SHA256: a.SHA256, Size: a.Size}})
		}
	}
	return held
}
