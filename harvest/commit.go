package harvest

import (
	"errors"
	"fmt"
	"slices"

	"sheaf/store"
)

var errDryRun = errors.New("dry run")

// commit stores a batch as one write, and then reports it.
func (p *pipeline) commit(batch []*arrival) error {
	for _, a := range batch {
		if a.fatal != nil {
			return fmt.Errorf("%s: %w", a.Source, a.fatal)
		}
	}
	if !p.validating() && slices.ContainsFunc(batch, func(a *arrival) bool { return !a.refused() || a.after != nil }) {
		err := p.store.Update(p.ctx, func(tx *store.Tx) error { return p.write(tx, batch) })
		if err != nil && !errors.Is(err, errDryRun) {
			return err
		}
	}
	for _, a := range batch {
		switch {
		case a.step != nil:
		case a.refused() && a.from != nil && a.from.heldBack != nil:
			*a.from.heldBack = append(*a.from.heldBack, a)
		default:
			p.report(a)
		}
	}
	return nil
}

func (p *pipeline) write(tx *store.Tx, batch []*arrival) error {
	var blobs []store.Blob
	for _, a := range batch {
		var err error
		switch {
		case a.step != nil:
			err = a.step(tx)
		case a.onlyFiles:
			err = keepCopies(tx, a)
		case !a.refused():
			err = p.merge(tx, a)
		}
		if err == nil && a.after != nil {
			err = a.after(tx)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", a.Source, err)
		}
		if !a.refused() {
			blobs = append(blobs, a.blobs...)
		}
	}
	if p.opts.DryRun {
		return errDryRun
	}
	repaired, err := tx.Keep(blobs...)
	for _, sha256 := range repaired {
		for _, a := range batch {
			if !a.refused() && slices.ContainsFunc(a.blobs, func(b store.Blob) bool { return b.SHA256 == sha256 }) {
				a.findings.Infof("file-repaired", a.line, "a good copy has replaced the damaged file with SHA-256 %s", sha256)
			}
		}
	}
	return err
}

func (p *pipeline) report(a *arrival) {
	switch {
	case p.validating() && a.refused():
		a.Status = Invalid
	case p.validating():
		a.Status = Valid
	case a.refused():
		a.Status = Refused
	}
	a.Findings = append([]Finding{}, a.findings...) // never nil, so that JSON has a list
	if p.opts.Report != nil {
		p.reporting.Lock()
		defer p.reporting.Unlock()
		p.opts.Report(a.Result)
	}
}

func (p *pipeline) noticef(format string, args ...any) {
	if p.opts.Notice != nil {
		p.reporting.Lock()
		defer p.reporting.Unlock()
		p.opts.Notice(fmt.Sprintf(format, args...))
	}
}
