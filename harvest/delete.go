package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"sheaf/internal/base/finding"
	"sheaf/store"
)

// Delete withdraws the work that id names, and reports it as an ingest would.
func Delete(ctx context.Context, st *store.Store, id string) (Result, error) {
	return withdraw(ctx, st, id, func(tx *store.Tx, r *store.Record, result *Result) error {
		if r.State == store.Deleted {
			return nil
		}
		result.Status = Deleted
		return tx.Delete(r)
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
		if missing := errors.Is(err, store.ErrNotFound); missing || errors.Is(err, store.ErrAmbiguous) {
			if missing {
				err = fmt.Errorf("no work has the identifier %s; sheaf list shows those that are stored", id)
			}
			result.Status, result.Findings = Refused, []Finding{finding.Errorf("no-such-work", 0, "%v", err)}
			return nil
		}
		if err != nil {
			return err
		}
		result.Format, result.ID, result.OAIIdentifier, result.Files = r.Format, r.Work.Identifier, tx.Info().OAIIdentifier(r.UUID), len(r.Work.Files)
		if r.State == store.Purged {
			return nil
		}
		return how(tx, r, &result)
	})
	return result, err
}
