package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"sheaf/oaipmh"
	"sheaf/store"
)

// wasCutShort reports whether the source has stopped answering, so that nothing more is asked of it in this run.
func (l *list) wasCutShort() bool {
	return l.failure != nil && (l.position.Token != "" || l.pages == 0)
}

// finish does what has to wait for the end of a list, and returns what has failed.
func (l *list) finish() error {
	if l.wasCutShort() {
		return l.failure
	}
	for _, debt := range l.debts {
		l.warnf("%s; --yes takes the list as complete", DescribeDebt(debt))
	}
	err := cmp.Or(l.retryAsides(), l.forgetNameless())
	if err == nil && l.Full && l.whole != nil {
		err = l.deleteVanished(l.whole)
	}
	if l.Files && l.ctx.Err() == nil {
		err = cmp.Or(err, l.fetchLeftovers())
	}
	return cmp.Or(l.failure, err)
}

// maxFailedRetries stops the retries of a run at a source that does not answer GetRecord.
const maxFailedRetries = 3

// retryAsides asks for the records that could not be read, which a source may mend without giving them a new datestamp.
func (l *list) retryAsides() error {
	records, err := l.store.AsidesToRetry(l.ctx, l.position)
	if err != nil {
		return err
	}
	once, g, failures := *l.client, l.newLedger(false), 0
	once.Attempts = 1
	for _, record := range records {
		entry, err := once.Entry(l.ctx, record, l.name.Prefix)
		switch {
		case err == nil:
			failures = 0
			if err := l.pipeline.Retry(entry, entryLedger{g, entry}); err != nil {
				return err
			}
		case !errors.Is(err, oaipmh.ErrIDDoesNotExist):
			if failures++; failures == maxFailedRetries {
				return l.pipeline.Flush()
			}
		}
	}
	return l.pipeline.Flush()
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

// deleteVanished deletes the works that the whole list no longer holds.
func (l *list) deleteVanished(whole *account) error {
	absent, err := l.store.Absence(l.ctx, l.position)
	if err != nil {
		return err
	}
	doubt := ""
	switch {
	case absent.Vanished == 0 || l.Confirmed && whole.kind == complete:
	case whole.ledger.nameless > 0:
		doubt = "a record without a readable identifier may be one of them"
	case whole.kind != complete:
		doubt = "the list did not end properly"
	case 2*absent.Vanished > absent.Live:
		doubt = "that is most of the source"
	}
	if doubt != "" {
		return fmt.Errorf("%d of its %d works are no longer listed, and none was deleted because %s; if they are really gone, run again with --full --yes", absent.Vanished, absent.Live, doubt)
	}
	if whole.kind != complete { // What it left out is still the list's, for the tombstones of other lists.
		return nil
	}
	for _, other := range absent.HeldBy {
		l.noticef("works that are no longer listed stay, because another of its lists had them; check that one with --full %s", NameOf(store.Position{List: other}).flags())
	}
	for {
		batch, err := l.store.Vanished(l.ctx, l.position)
		if err != nil {
			return err
		}
		if len(batch) == 0 {
			position := l.position
			return l.pipeline.Step(func(tx *store.Tx) error { return tx.ForgetUnseen(position) })
		}
		for _, r := range batch {
			err = cmp.Or(err, l.pipeline.Vanished(r))
		}
		if err := cmp.Or(err, l.pipeline.Flush()); err != nil {
			return err
		}
	}
}

// flags returns those that harvest the list.
func (n ListName) flags() string {
	if n.Set == "" {
		return "--prefix " + n.Prefix
	}
	return "--prefix " + n.Prefix + " --from-set " + n.Set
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
