package harvest

import (
	"cmp"
	"context"
	"errors"

	"sheaf/internal/base/finding"
	"sheaf/store"
)

// Delete withdraws the work that id names, and reports it as an ingest would.
func Delete(ctx context.Context, st *store.Store, id string) (Result, error) {
	return DeleteAs(ctx, st, id, "")
}

// DeleteAs is [Delete] by someone whom the work's history is to name.
func DeleteAs(ctx context.Context, st *store.Store, id, by string) (Result, error) {
	return withdraw(ctx, st, id, func(tx *store.Tx, r *store.Record, result *Result) error {
		if r.State == store.Deleted {
			return nil
		}
		result.Status, r.State = Deleted, store.Deleted
		return tx.Save(r, store.Change{Event: "deletion", SameAssets: true, By: by})
	})
}

// Purge deletes a work for good, with its metadata, versions and files. They
// are off the disk once [store.Store.Scrub] has run, which is best done after the last purge.
func Purge(ctx context.Context, st *store.Store, id string) (Result, error) {
	return withdraw(ctx, st, id, func(tx *store.Tx, r *store.Record, result *Result) error {
		shared, err := tx.Purge(r)
		findings := finding.List(result.Findings)
		for _, file := range shared {
			findings.Warnf("purge-shared", 0, "%s stays, because another work has it too", cmp.Or(file.Path, "the document that it came from"))
		}
		result.Status, result.Findings = Deleted, findings
		return err
	})
}

func withdraw(ctx context.Context, st *store.Store, id string, how func(*store.Tx, *store.Record, *Result) error) (Result, error) {
	result := Result{Source: id, Status: Unchanged, Findings: []Finding{}}
	err := st.Update(ctx, func(tx *store.Tx) error {
		r, err := tx.Find(id)
		if refusal := noSuchWork(id, err); refusal != nil {
			result.Status, result.Findings = Refused, []Finding{finding.From(refusal)}
			return nil
		}
		if err != nil {
			return err
		}
		result.Format, result.ID, result.OAIIdentifier, result.Files = r.Format, r.Work.Identifier, tx.Info().OAIIdentifierOf(r), len(r.Work.Files)
		if r.State == store.Purged {
			return nil
		}
		return how(tx, r, &result)
	})
	return result, err
}

// noSuchWork returns the finding for a look-up that found no single work, and nil for any other outcome.
func noSuchWork(id string, err error) error {
	switch {
	case errors.Is(err, store.ErrNotFound):
		return finding.Errorf("no-such-work", 0, "no work has the identifier %s; sheaf list shows those that are stored", id)
	case errors.Is(err, store.ErrAmbiguous):
		return finding.Errorf("no-such-work", 0, "%v", err)
	}
	return nil
}
