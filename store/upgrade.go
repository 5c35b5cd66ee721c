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

// formatWithFacts is the first format that keeps all that this one does of a work: its statement, its edits and what the guidelines ask of it.
const formatWithFacts = 8

// upgradeWorks upgrades every work inside the write that changes the tables, so that a kill
// leaves the old format whole. A record that is now written differently gets a new datestamp.
func (s *Store) upgradeWorks(ctx context.Context, q session) error {
	var total, done int64
	if err := q.row(ctx, `SELECT count(*) FROM works`).Scan(&total); err != nil {
		return err
	}
	if err := cmp.Or(s.dialect.emptyIndex(ctx, q), q.exec(ctx, `DELETE FROM names`)); err != nil {
		return err
	}
	return s.write(ctx, q, func(tx *Tx) error {
		return tx.eachBatch(func(batch []*Record) error {
			if s.opts.Upgrading != nil && done == 0 {
				s.opts.Upgrading(0, total)
			}
			for _, r := range batch {
				if err := tx.upgradeWork(r); err != nil {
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

func (tx *Tx) upgradeWork(r *Record) error {
	basis, err := tx.Basis(r)
	if err != nil {
		return err
	}
	previous := *r
	if r.State == Live {
		r.Work, r.Sets = revise.Derive(basis), revise.SetsOf(basis)
		r.Work.Revise(&previous.Work, tx.now)
	}
	r.takeFacts(basis)
	r.settle(r.Datestamp)
	r.Origin.BaseURL = identifier.WithoutQuery(r.Origin.BaseURL)
	if !reflect.DeepEqual(r.Work, previous.Work) || r.Origin != previous.Origin || !slices.Equal(r.Sets, previous.Sets) || r.State == Live && upgrade.IsServedDifferently(r.Standing()) {
		err = tx.stamp(r, &previous)
	} else { // It keeps its place in every list. Some identifiers now compare in another form.
		key := indexKey(identifier.Key(r.Work.Identifier))
		err = cmp.Or(tx.unlist(&previous), tx.list(r),
			tx.q.exec(tx.ctx, `UPDATE works SET identifier = ?, embargo_end = ?, record = ? WHERE id = ?`, key, r.embargoEnd(), encodeRecord(r), r.id))
	}
	if err == nil {
		err = tx.q.exec(tx.ctx, `UPDATE versions SET basis = ? WHERE work = ? AND version = ?`, encodeBasis(basis, r), r.id, r.Version)
	}
	if err != nil {
		return err
	}
	return tx.index(&state{r, basis}, nil)
}

// historyOf returns all that format 5 kept of a work up to r's version, with the documents that its versions were made from.
func (q session) historyOf(ctx context.Context, r *Record) (*upgrade.History, error) {
	var (
		earlier []*Record
		hosted  []Asset
	)
	originals, err := q.originalsOf(ctx, r)
	if err == nil && r.Version > 1 && r.State != Purged {
		earlier, err = q.records(ctx, `SELECT record FROM versions WHERE work = ? AND version < ? AND length(record) > 0 ORDER BY version`, r.id, r.Version)
	}
	if err == nil && slices.ContainsFunc(r.Work.Files, func(f didl.File) bool { return f.Path != "" }) {
		hosted, err = q.assets(ctx, `WHERE work = ? AND version = ? AND `+isServed, r.id, r.Version)
	}
	return newHistory(append(earlier, r), originals, hosted), err
}

// originalsOf returns a work's documents by version. One that is damaged is for an audit to report, and does not stop the upgrade.
func (q session) originalsOf(ctx context.Context, r *Record) (map[int][]byte, error) {
	originals := map[int][]byte{}
	return originals, q.each(ctx, func(rows *sql.Rows) error {
		var (
			version int
			packed  []byte
		)
		err := rows.Scan(&version, &packed)
		originals[version], _ = unpack(packed)
		return err
	}, `SELECT version, document FROM versions WHERE work = ? AND version <= ? AND length(document) > 0`, r.id, r.Version)
}

// newHistory returns the history of some versions, the last of which has the given hosted files.
func newHistory(versions []*Record, originals map[int][]byte, hosted []Asset) *upgrade.History {
	r := versions[len(versions)-1]
	history := &upgrade.History{UUID: r.UUID, Source: r.Source, Key: r.Key, Purged: r.State == Purged}
	for _, v := range versions {
		version := upgrade.Version{Number: v.Version, Saved: v.Saved, Format: v.Format, Work: v.Work, Sets: v.Sets, Decided: upgrade.Decisions(v.Decided)}
		if v.Exported.Version == 0 {
			version.Original = originals[v.Version]
		} else {
			version.FirstDocument = originals[v.Version]
		}
		history.Versions = append(history.Versions, version)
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
	return history
}
