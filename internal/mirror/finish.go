package mirror

import (
	"cmp"
	"strings"

	"sheaf/store"
)

// wasCutShort reports whether the source has stopped answering, so that nothing more is asked of it in this run.
func (l *list) wasCutShort() bool {
	return l.failure != nil && (l.position.Token != "" || l.pages == 0)
}

// finish does what has to wait for the end of a list, and returns what has failed. fellows are the lists of the same run.
func (l *list) finish(fellows []*list) error {
	if l.wasCutShort() {
		return l.failure
	}
	for _, debt := range l.debts {
		l.warnf("%s; --yes takes the list as complete", DescribeDebt(debt))
	}
	err := cmp.Or(l.retryAsides(), l.forgetNameless())
	if err == nil && l.Full && l.whole != nil {
		err = l.deleteVanished(l.whole, fellows)
	}
	if l.Files && l.ctx.Err() == nil {
		err = cmp.Or(err, l.fetchLeftovers())
	}
	return cmp.Or(l.failure, err)
}

// forgetNameless drops the records that were set aside with no identifier, once a whole list has come without any.
func (l *list) forgetNameless() error {
	if l.whole == nil || l.whole.kind != complete || l.Set != "" {
		return nil
	}
	asides, err := l.store.Asides(l.ctx)
	for _, aside := range asides {
		if err == nil && aside.Source == l.Name && strings.HasPrefix(aside.Record, namelessRecord) {
			err = l.pipeline.Step(func(tx *store.Tx) error { return tx.ClearAside(aside.Source, aside.Record) })
		}
	}
	return err
}

// fetchLeftovers looks for and downloads the files that earlier runs did not ask for or could not get.
func (l *list) fetchLeftovers() error {
	g := fileLedger{l.newLedger(false)}
	for _, leftovers := range []struct {
		next  func(after *store.Record) ([]*store.Record, error)
		fetch func(*store.Record, Ledger) error
	}{
		{func(after *store.Record) ([]*store.Record, error) { return l.store.ToSearch(l.ctx, l.position, after) }, l.pipeline.FindFiles},
		{func(after *store.Record) ([]*store.Record, error) {
			return l.store.StillLinked(l.ctx, l.position, after)
		}, l.pipeline.CopyFiles},
	} {
		if err := l.pipeline.Flush(); err != nil {
			return err
		}
		for last := (*store.Record)(nil); ; {
			batch, err := leftovers.next(last)
			for _, last = range batch {
				err = cmp.Or(err, leftovers.fetch(last, g))
			}
			if err != nil {
				return err
			}
			if len(batch) == 0 {
				break
			}
		}
	}
	return nil
}
