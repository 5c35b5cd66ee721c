package harvest

import (
	"context"
	"errors"

	"sheaf/internal/finding"
	"sheaf/store"
)

// Delete withdraws the work that id names, and reports it as an ingest would.
func Delete(ctx context.Context, st *store.Store, id string) (Result, error) {
	result := Result{Source: id, Status: Unchanged, Findings: []Finding{}}
	err := st.Update(ctx, func(tx *store.Tx) error {
		r, err := tx.Find(id)
		if errors.Is(err, store.ErrNotFound) || errors.Is(err, store.ErrAmbiguous) {
			result.Status, result.Findings = Refused, []Finding{finding.Errorf("no-such-work", 0, "%v", err)}
			return nil
		}
		if err != nil {
			return err
		}
		result.Format, result.ID, result.OAIIdentifier, result.Files = r.Format, r.Work.Identifier, tx.Info().OAIIdentifier(r.UUID), len(r.Work.Files)
		if r.State == store.Deleted || r.State == store.Purged {
			return nil
		}
		result.Status = Deleted
		return tx.Delete(r)
	})
	return result, err
}
