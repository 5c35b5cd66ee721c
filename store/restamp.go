package store

import (
	"context"

	"sheaf/internal/revise"
)

const restampBatch = 1000

// restamp gives a new datestamp, and no new version, to a record whose output has changed.
func (tx *Tx) restamp(r *Record) error {
	previous := *r
	return tx.stamp(r, &previous)
}

func (tx *Tx) liftEmbargoes() error {
	for {
		ended, err := tx.q.records(tx.ctx, `SELECT record FROM works WHERE embargo_end <= ? LIMIT ?`, tx.now.Unix(), restampBatch)
		if err != nil || len(ended) == 0 {
			return err
		}
		for _, r := range ended {
			if err := tx.restamp(r); err != nil {
				return err
			}
		}
	}
}

// SetBaseURL records the repository's public URL. If it differs from the last
// one, every record with a link of Sheaf's own is restamped, and the parts that
// have moved get a new modified date. Call it before serving.
func (s *Store) SetBaseURL(ctx context.Context, url string) error {
	if info, err := s.Info(ctx); err != nil || info.BaseURL == url {
		return err
	}
	return s.Update(ctx, func(tx *Tx) error {
		if tx.info.BaseURL == url { // another process was first
			return nil
		}
		wasPublic := tx.info.BaseURL != ""
		tx.info.BaseURL = url
		return tx.restampAll(func(r *Record) bool {
			// The first address moves no date, because no harvester has had another.
			if r.State == Live && wasPublic {
				revise.Relocate(&r.Work, tx.now)
			}
			return r.State == Live && (revise.HasOwnLinks(&r.Work) || len(r.Standing().Formats()) > 0)
		})
	})
}

// Reidentify changes the repository identifier, and with it every OAI
// identifier. Harvesters will take each record for a new one.
func (s *Store) Reidentify(ctx context.Context, identifier string) error {
	if err := checkIdentifier(identifier); err != nil {
		return err
	}
	return s.Update(ctx, func(tx *Tx) error {
		if tx.fixed == identifier {
			return nil
		}
		tx.info.Identifier, tx.fixed = identifier, identifier
		return tx.restampAll(func(*Record) bool { return true })
	})
}

func (tx *Tx) restampAll(affected func(*Record) bool) error {
	return tx.eachBatch(func(batch []*Record) (err error) {
		for _, r := range batch {
			if err == nil && affected(r) {
				err = tx.restamp(r)
			}
		}
		return err
	})
}

// eachBatch visits all works, some at a time.
func (tx *Tx) eachBatch(visit func([]*Record) error) error {
	for after := int64(0); ; {
		batch, err := tx.q.records(tx.ctx, `SELECT record FROM works WHERE id > ? ORDER BY id LIMIT ?`, after, restampBatch)
		if err != nil || len(batch) == 0 {
			return err
		}
		after = batch[len(batch)-1].id
		if err := visit(batch); err != nil {
			return err
		}
		if err := tx.writeMembers(); err != nil {
			return err
		}
	}
}
