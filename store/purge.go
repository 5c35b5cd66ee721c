package store

import (
	"context"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
)

// Purge leaves of r only a tombstone that keeps it out: its identifiers, its sets, and hashes of its title and files.
// It returns the files that stay because another work has them too, an empty
// path standing for the document it came from. Call [Store.Scrub] after the write.
func (tx *Tx) Purge(r *Record) (shared []Asset, err error) {
	shared, err = tx.q.assets(tx.ctx, `f WHERE work = ? AND EXISTS (SELECT 1 FROM files o WHERE o.sha256 = f.sha256 AND o.work <> f.work)`, r.id)
	if err != nil {
		return nil, err
	}
	basis, err := tx.Basis(r)
	if err != nil {
		return nil, err
	}
	identity := basis.Identity(r.UUID, r.IsMirrored())
	identity.Others = slices.DeleteFunc(identity.Others, identifier.IsWebAddress) // An address may spell out the title.
	erased := &model.Basis{Statement: model.Statement{Identifier: r.Work.Identifier}, Erased: &identity}
	if former := basis.Former; former != nil { // Harvesters have to see the deletion under the identifier that they know.
		erased.Former = &model.Former{Item: former.Item, Site: former.Site, Accessioned: former.Accessioned, OAI: former.OAI, Export: former.Export}
		if former.Record != nil {
			erased.Former.Record = &model.HeardRecord{}
		}
	}
	*r = Record{
		UUID: r.UUID, Source: r.Source, Key: r.Key, Format: r.Format, Sets: r.Sets, State: Purged,
		Work: didl.Work{Identifier: r.Work.Identifier}, id: r.id,
	}
	if err := tx.Save(r, Change{Event: "purge", Basis: erased}); err != nil {
		return nil, err
	}
	for _, statement := range []string{
		`DELETE FROM files WHERE work = ?`, `DELETE FROM events WHERE work = ?`, `DELETE FROM audits WHERE work = ?`,
		`UPDATE versions SET origin = '', detail = '', document = NULL, record = NULL, differences = NULL WHERE work = ?`,
		`UPDATE versions SET basis = NULL WHERE work = ? AND event <> 'purge'`,
	} {
		if err := tx.q.exec(tx.ctx, statement, r.id); err != nil {
			return nil, err
		}
	}
	return shared, tx.ClearAside(r.Source, r.Key)
}

// Scrub removes from the disk what purges have made unreachable: files, and
// traces in the database. It rewrites the database, and writers wait meanwhile.
func (s *Store) Scrub(ctx context.Context) error {
	_, err := s.Sweep(ctx)
	if err == nil {
		err = s.dialect.rewrite(ctx, session{s.writer, s.dialect})
	}
	if err != nil {
		return fmt.Errorf("purged content is no longer served, and may still be on the disk; purge it again: %w", err)
	}
	return nil
}
