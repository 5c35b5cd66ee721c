package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"reflect"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/internal/upgrade"
)

// formatWithBasis is the first format that keeps statements and edits.
const formatWithBasis = 6

// giveBases upgrades every work from format 5, inside the write that changes the tables, so
// that a kill leaves format 5 whole. A record that is now written differently gets a new datestamp.
func (s *Store) giveBases(ctx context.Context, q session) error {
	var total, done int64
	if err := q.row(ctx, `SELECT count(*) FROM works`).Scan(&total); err != nil {
		return err
	}
	if err := s.dialect.emptyIndex(ctx, q); err != nil {
		return err
	}
	return s.write(ctx, q, func(tx *Tx) error {
		return tx.eachBatch(func(batch []*Record) error {
			if s.opts.Upgrading != nil && done == 0 {
				s.opts.Upgrading(0, total)
			}
			for _, r := range batch {
				if err := tx.giveBasis(r); err != nil {
					return fmt.Errorf("the work %s: %w", r.UUID, err)
				}
			}
			done += int64(len(batch))
			if s.opts.Upgrading != nil {
				s.opts.Upgrading(done, total)
			}
			return cmp.Or(ctx.Err(), tx.writeIndex())
		})
	})
}

func (tx *Tx) giveBasis(r *Record) error {
	history, err := tx.historyOf(r)
	if err != nil {
		return err
	}
	basis, previous := history.Basis(), *r
	if r.State == Live {
		r.Work, r.Sets = revise.Derive(basis), revise.SetsOf(basis)
		r.Work.Revise(&previous.Work, tx.now)
		r.SettleSets(r.Datestamp)
	}
	if !reflect.DeepEqual(r.Work, previous.Work) || !slices.Equal(r.Sets, previous.Sets) || r.State == Live && upgrade.IsServedDifferently(&r.Work) {
		err = tx.stamp(r, &previous)
	} else { // Some identifiers now compare in another form.
		key := indexKey(identifier.Key(r.Work.Identifier))
		err = tx.q.exec(tx.ctx, `UPDATE works SET identifier = ? WHERE id = ? AND identifier <> ?`, key, r.id, key)
	}
	if err == nil {
		err = tx.q.exec(tx.ctx, `UPDATE versions SET basis = ? WHERE work = ? AND version = ?`, encodeBasis(basis, r), r.id, r.Version)
	}
	if err != nil {
		return err
	}
	return tx.index(&state{r, basis}, nil)
}

// historyOf returns all that format 5 kept of a work, with the documents that its versions were made from.
func (tx *Tx) historyOf(r *Record) (*upgrade.History, error) {
	var earlier []*Record
	originals, err := tx.originalsOf(r)
	if err == nil && r.Version > 1 && r.State != Purged {
		earlier, err = tx.q.records(tx.ctx, `SELECT record FROM versions WHERE work = ? AND version < ? AND length(record) > 0 ORDER BY version`, r.id, r.Version)
	}
	if err != nil {
		return nil, err
	}
	history := &upgrade.History{UUID: r.UUID, Source: r.Source, Key: r.Key, Purged: r.State == Purged}
	for _, v := range append(earlier, r) {
		version := upgrade.Version{Number: v.Version, Saved: v.Saved, Format: v.Format, Work: v.Work, Sets: v.Sets, Decided: upgrade.Decisions(v.Decided)}
		if v.Exported.Version == 0 { // A bag brings a work's first document, however the work has changed since.
			version.Original = originals[v.Version]
		}
		history.Versions = append(history.Versions, version)
	}
	history.Assets, err = tx.assetsBesideFiles(r)
	return history, err
}

// originalsOf returns a work's documents by version. One that is damaged is for an audit to report, and does not stop the upgrade.
func (tx *Tx) originalsOf(r *Record) (map[int][]byte, error) {
	originals := map[int][]byte{}
	return originals, tx.q.each(tx.ctx, func(rows *sql.Rows) error {
		var (
			version int
			packed  []byte
		)
		err := rows.Scan(&version, &packed)
		originals[version], _ = unpack(packed)
		return err
	}, `SELECT version, document FROM versions WHERE work = ? AND length(document) > 0`, r.id)
}

// assetsBesideFiles returns what is served under a work without being an object file.
func (tx *Tx) assetsBesideFiles(r *Record) (beside []model.Asset, err error) {
	if !slices.ContainsFunc(r.Work.Files, func(f didl.File) bool { return f.Path != "" }) {
		return nil, nil
	}
	isObjectFile := map[string]bool{}
	for _, f := range r.Work.Files {
		isObjectFile[f.Path] = true
	}
	hosted, err := tx.q.assets(tx.ctx, `WHERE work = ? AND version = ? AND `+isServed, r.id, r.Version)
	for _, a := range hosted {
		if !isObjectFile[a.Path] {
			beside = append(beside, model.Asset{Path: a.Path, MediaType: a.MediaType, SHA256: a.SHA256, Size: a.Size})
		}
	}
	return beside, err
}
