package mirror

import (
	"errors"
	"net/http"
	"slices"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/finding"
	"sheaf/internal/model"
	"sheaf/oaipmh"
)

// maxFailedRequests ends the asking at a source that does not answer GetRecord.
const maxFailedRequests = 3

// askFor requests one record. It waits only for a source that is busy, because any other failure may be that it has no GetRecord.
func (l *list) askFor(record, prefix string) (oaipmh.Entry, error) {
	once := *l.client
	once.Attempts = 1
	entry, err := once.Entry(l.ctx, record, prefix)
	if isBusy(err) {
		entry, err = l.client.Entry(l.ctx, record, prefix)
	}
	if _, isCondition := errors.AsType[*oaipmh.Error](err); err == nil || isCondition {
		l.failedRequests = 0
	} else {
		l.failedRequests++
	}
	return entry, err
}

func isBusy(err error) bool {
	status, answered := errors.AsType[*fetch.StatusError](err)
	return answered && slices.Contains([]int{http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout}, status.Code)
}

// isAway reports whether a request has failed because of the whole source, as during maintenance.
// A source that still answers Identify may only lack GetRecord, or fail on a record that it has deleted.
func (l *list) isAway(err error) bool {
	if _, isCondition := errors.AsType[*oaipmh.Error](err); err == nil || isCondition {
		return false
	}
	if isBusy(err) || finding.From(err).Code == "not-oai-pmh" {
		return true
	}
	_, err = l.impatient().Identify(l.ctx)
	return err != nil
}

// has reports whether a header is that of a record in the list's set.
func (l *list) has(header oaipmh.Header) bool {
	return l.name.Set == "" || slices.ContainsFunc(header.Sets, func(spec string) bool { return model.IsWithin(spec, l.name.Set) })
}

// askOneByOne takes each of some records that the source gives on its own, and that belongs in a harvested list.
func (l *list) askOneByOne(records []string, stopsAt func(error) bool) error {
	for _, record := range records {
		if l.failedRequests >= maxFailedRequests {
			break
		}
		entry, err := l.askFor(record, l.name.Prefix)
		if stopsAt(err) {
			return errors.Join(err, l.pipeline.Flush())
		}
		holder, given := l.holderOf(record, entry)
		if holder == nil {
			continue
		}
		if err := holder.take(given, holder.newLedger(false), l.pipeline.Retry); err != nil {
			return err
		}
	}
	return l.pipeline.Flush()
}

// holderOf returns the list that is to take a record, or nil, and the entry for it. answer is what this list's format gave, and may be empty.
func (l *list) holderOf(record string, answer oaipmh.Entry) (*list, oaipmh.Entry) {
	header := headerOf(answer)
	switch isGiven := header.Identifier == record && !header.Deleted; {
	case isGiven && l.has(header):
		return l, answer
	case isGiven:
		return l.listThatHas(header, l.name.Prefix), answer
	}
	// It may have moved to a set that lacks this format, and sources say that in many ways.
	if l.Set != "" && l.name.Prefix != dublinCore && len(l.listsOfTheSet()) < len(l.known) {
		plain, _ := l.askFor(record, dublinCore) // A failure gives no header.
		if moved := headerOf(plain); moved.Identifier == record && !moved.Deleted && !l.has(moved) && !moved.Datestamp.Before(header.Datestamp) {
			if other := l.listThatHas(moved, dublinCore); other != nil {
				return other, plain
			}
		}
	}
	if header.Identifier == record {
		return l, answer
	}
	return nil, answer
}

// listThatHas returns the list of another harvested set that a record belongs in, or nil. A record
// that has moved there without a new datestamp would never come in that list by itself.
func (l *list) listThatHas(header oaipmh.Header, preferredPrefix string) (found *list) {
	for _, p := range l.known {
		other := &list{run: l.run, name: NameOf(p), format: l.format, position: p}
		if other.name.Query == l.name.Query && !p.Since.IsZero() && other.has(header) && (found == nil || other.name.Prefix == preferredPrefix) {
			found = other
		}
	}
	return found
}

// retryAsides asks for the records that could not be read, which a source may mend without giving them a new datestamp.
func (l *list) retryAsides() error {
	records, err := l.store.AsidesToRetry(l.ctx, l.position)
	if err == nil {
		err = l.askOneByOne(records, isBusy)
	}
	if isBusy(err) { // They have their turn again.
		return nil
	}
	return err
}
