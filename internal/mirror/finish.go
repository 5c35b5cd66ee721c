package mirror

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strings"

	"sheaf/internal/base/fetch"
	"sheaf/internal/model"
	"sheaf/oaipmh"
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

// retryAsides asks for the records that could not be read, which a source may mend without giving them a new datestamp.
func (l *list) retryAsides() error {
	records, err := l.store.AsidesToRetry(l.ctx, l.position)
	if err != nil {
		return err
	}
	if err := l.askOneByOne(records); !isBusy(err) { // They have their turn again.
		return err
	}
	return nil
}

func isBusy(err error) bool {
	status, answered := errors.AsType[*fetch.StatusError](err)
	return answered && slices.Contains([]int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}, status.Code)
}

// maxFailedRequests ends the asking at a source that does not answer GetRecord.
const maxFailedRequests = 3

// askOneByOne takes each of some records that the source can give on its own, and that belongs in the list.
func (l *list) askOneByOne(records []string) error {
	once, g := *l.client, l.newLedger(false)
	once.Attempts = 1
	for _, record := range records {
		if l.failedRequests == maxFailedRequests {
			break
		}
		entry, err := once.Entry(l.ctx, record, l.name.Prefix)
		if isBusy(err) { // That is worth waiting for, unlike a failure at a source that has no GetRecord.
			entry, err = l.client.Entry(l.ctx, record, l.name.Prefix)
		}
		if isBusy(err) {
			return errors.Join(err, l.pipeline.Flush())
		}
		if _, isAnswer := errors.AsType[*oaipmh.Error](err); err != nil && !isAnswer {
			l.failedRequests++
			continue
		}
		l.failedRequests = 0
		if err != nil {
			continue
		}
		header := headerOf(entry)
		isInSet := l.Set == "" || slices.ContainsFunc(header.Sets, func(spec string) bool { return model.IsWithin(spec, l.Set) })
		if header.Identifier == record && (isInSet || header.Deleted) {
			if err := l.pipeline.Retry(entry, entryLedger{g, entry}); err != nil {
				return err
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
