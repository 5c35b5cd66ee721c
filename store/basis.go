package store

import (
	"context"
	"database/sql"
	"errors"
	"reflect"
	"slices"

	"sheaf/didl"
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
	return q.inferBasis(ctx, r)
}

// inferBasis works out the basis of a version that was stored without one.
func (q session) inferBasis(ctx context.Context, r *Record) (*model.Basis, error) {
	var (
		earlier []*Record
		assets  []Asset
		err     error
	)
	if r.Version > 1 && r.State != Purged {
		earlier, err = q.records(ctx, `SELECT record FROM versions WHERE work = ? AND version < ? AND length(record) > 0 ORDER BY version`, r.id, r.Version)
	}
	if err == nil && slices.ContainsFunc(r.Work.Files, func(f didl.File) bool { return f.Path != "" }) {
		assets, err = q.assets(ctx, `WHERE work = ? AND version = ? AND `+isServed, r.id, r.Version)
	}
	return basisOf(append(earlier, r), assets), err
}

// basisOf returns the basis of the last of some versions, which has the given hosted files.
func basisOf(versions []*Record, hosted []Asset) *model.Basis {
	r := versions[len(versions)-1]
	history := upgrade.History{UUID: r.UUID, Source: r.Source, Key: r.Key, Purged: r.State == Purged}
	for _, v := range versions {
		history.Versions = append(history.Versions, upgrade.Version{Number: v.Version, Saved: v.Saved, Format: v.Format, Work: v.Work, Sets: v.Sets, Decided: upgrade.Decisions(v.Decided)})
	}
	isObjectFile := map[string]bool{}
	for _, f := range r.Work.Files {
		isObjectFile[f.Path] = true
	}
	for _, a := range hosted {
		if !isObjectFile[a.Path] {
			history.Assets = append(history.Assets, model.Asset{Path: a.Path, MediaType: a.MediaType, SHA256: a.SHA256, Size: a.Size})
		}
	}
	return history.Basis()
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
	basis := basisOf([]*Record{r}, assets)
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
	err := tx.q.exec(tx.ctx, `UPDATE works SET source_key = ?, linked = ?, record = ? WHERE id = ?`, indexKey(next.Key), flag(next.awaitsFiles()), encodeRecord(next.Record), next.id)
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
