package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sheaf/internal/base/oldlink"
	"sheaf/internal/model"
)

// ByOAIIdentifier returns the work that is served under an OAI identifier, or ErrNotFound.
func (s *Store) ByOAIIdentifier(ctx context.Context, info Info, id string) (*Record, error) {
	if uuid, isOurs := strings.CutPrefix(id, info.OAIIdentifier("")); isOurs {
		if r, err := s.Get(ctx, uuid); err == nil && r.formerOAI == "" {
			return r, nil
		} else if err != nil && !errors.Is(err, ErrNotFound) {
			return nil, err
		}
	}
	return s.read().byFormerOAI(ctx, id)
}

func (q session) byFormerOAI(ctx context.Context, id string) (*Record, error) {
	all, err := q.byNames(ctx, []string{model.FormerOAIName(id)}, nil)
	switch exact := slices.IndexFunc(all, func(r *Record) bool { return r.formerOAI == id }); {
	case err != nil:
		return nil, err
	case len(all) == 0:
		return nil, fmt.Errorf("work %s: %w", id, ErrNotFound)
	default:
		return all[max(0, exact)], nil
	}
}

// ByFormerKey returns the works that had a page or a file with a key in the system that they
// have moved from, oldest first. It is for Sheaf's own packages.
func (s *Store) ByFormerKey(ctx context.Context, key oldlink.Key) ([]*Record, error) {
	return s.read().byNames(ctx, []string{model.FormerName(key)}, nil)
}

// Adopted returns the former identity of one of a list's works, or nil if they are mirrored. It is for Sheaf's own packages.
func (s *Store) Adopted(ctx context.Context, p Position) (*model.Former, error) {
	some, err := s.read().records(ctx, `SELECT w.record FROM listed l JOIN works w ON w.source = ? AND w.source_key = l.source_key WHERE l.list = ? LIMIT 20`, p.source, p.id)
	if err != nil || len(some) == 0 || slices.ContainsFunc(some, (*Record).IsMirrored) {
		return nil, err
	}
	basis, err := s.Basis(ctx, some[0])
	if err != nil {
		return nil, err
	}
	return basis.Former, nil
}

// EachUnharvested visits the live works that have come only in an export or a sheet of the site that a sample is from. It is for Sheaf's own packages.
func (s *Store) EachUnharvested(ctx context.Context, sample *model.Former, visit func(*Record) error) error {
	if sample.Item == "" {
		return nil
	}
	start := model.FormerName(sample.Item.Series())
	handles := cmp.Or(sample.Item.Series().Identifier(), start) // A work from the site's sheet goes by its handle.
	works, err := column[int64](ctx, s.read(), `SELECT id FROM works WHERE source = '' AND deleted = 0 AND id IN (
		SELECT work FROM names WHERE name >= ? AND name < ? OR name >= ? AND name < ? UNION SELECT id FROM works WHERE identifier >= ? AND identifier < ?) ORDER BY id`,
		start, start+"\x7f", handles, handles+"\x7f", handles, handles+"\x7f")
	if err != nil {
		return err
	}
	for _, work := range works {
		r, err := s.read().record(ctx, `SELECT record FROM works WHERE id = ?`, work)
		if err != nil {
			return err
		}
		basis, err := s.Basis(ctx, r)
		if err == nil && (basis.Former == nil || sample.MayShareSite(basis.Former)) {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// retireOAIIdentifier leaves a tombstone under the OAI identifier that a work has just given up, because
// harvesters that have seen it would otherwise hold the work twice.
func (tx *Tx) retireOAIIdentifier(previous, r *Record) error {
	if previous.formerOAI == r.formerOAI {
		return nil
	}
	// A tombstone that an earlier change has left under the new identifier gives way.
	holders, err := tx.ByNames([]string{model.FormerOAIName(r.formerOAI)}, nil)
	for _, holder := range holders {
		if err == nil && holder.id != r.id && holder.State != Live {
			err = tx.saveRetired(holder, "")
		}
	}
	wasPublic := previous.id != 0 && tx.info.BaseURL != ""
	if err != nil || !wasPublic {
		return err
	}
	uuid := NewUUID()
	tombstone := &Record{UUID: uuid, Key: "urn:uuid:" + uuid, Format: previous.Format, Sets: previous.Sets, State: Deleted, formats: previous.formats}
	return tx.saveRetired(tombstone, tx.info.OAIIdentifierOf(previous))
}

func (tx *Tx) saveRetired(tombstone *Record, id string) error {
	basis := &model.Basis{Statement: model.Statement{Sets: tombstone.Sets}, Former: &model.Former{OAI: id}}
	return tx.save(tombstone, Change{Event: "deletion", Detail: "an OAI identifier that a work has given up", Basis: basis})
}
