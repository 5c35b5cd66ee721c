package harvest

import (
	"errors"
	"fmt"
	"slices"

	"sheaf/store"
)

var errDryRun = errors.New("dry run")

// commit stores a batch as one write, and then reports it.
func (p *pipeline) commit(batch []*item) (err error) {
	defer func() { // The write is undone, and a server that this run is part of goes on.
		if fault := recover(); fault != nil {
			err = internalFault(fmt.Sprint(fault))
		}
	}()
	for _, it := range batch {
		if it.fatal != nil {
			return fmt.Errorf("%s: %w", it.Source, it.fatal)
		}
	}
	if p.store != nil && slices.ContainsFunc(batch, func(it *item) bool { return !it.Refused() || it.ledger != nil }) {
		err = p.store.Update(p.ctx, func(tx *store.Tx) error { return p.write(tx, batch) })
		if err != nil && !errors.Is(err, errDryRun) {
			return err
		}
	}
	for _, it := range batch {
		if it.step == nil && !it.isRoutine() {
			p.report(it)
		}
	}
	return nil
}

func (p *pipeline) write(tx *store.Tx, batch []*item) error {
	var blobs []store.Blob
	for _, it := range batch {
		var err error
		switch {
		case it.step != nil:
			err = it.step(tx)
		case !it.Refused():
			if err = it.place(tx); err == nil {
				err = p.writer.write(tx, it)
			}
		}
		if err == nil && it.ledger != nil {
			err = it.ledger.Note(tx, it.receipt())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", it.Source, err)
		}
		blobs = append(blobs, it.kept...)
	}
	if p.opts.DryRun {
		return errDryRun
	}
	repaired, err := tx.Keep(blobs...)
	for _, sha256 := range repaired {
		for _, it := range batch {
			if slices.ContainsFunc(it.kept, func(b store.Blob) bool { return b.SHA256 == sha256 }) {
				it.Findings.Infof("file-repaired", it.Line, "a good copy has replaced the damaged file with SHA-256 %s", sha256)
			}
		}
	}
	return err
}
