package store

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/revise"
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
	basis, err := tx.q.inferBasis(tx.ctx, r)
	if err != nil {
		return err
	}
	previous := *r
	if r.State == Live {
		r.Work, r.Sets = revise.Derive(basis), revise.SetsOf(basis)
		r.Work.Revise(&previous.Work, tx.now)
		r.SettleSets(r.Datestamp)
	}
	if !reflect.DeepEqual(r.Work, previous.Work) || !slices.Equal(r.Sets, previous.Sets) {
		err = tx.stamp(r, &previous)
	} else if key := indexKey(identifier.Key(r.Work.Identifier)); key != r.Work.Identifier || strings.HasPrefix(key, "urn:nbn:") && key != strings.ToLower(key) {
		// Some identifiers now compare in another form.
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
