package harvest

import (
	"slices"

	"sheaf/internal/base/dates"
	"sheaf/internal/input"
	"sheaf/internal/input/document"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/oaipmh"
	"sheaf/store"
)

// mirrorFeed is the pipeline as a mirror sees it.
type mirrorFeed struct {
	feed
	endpoint document.Endpoint
}

func (f mirrorFeed) Entry(entry oaipmh.Entry, ledger mirror.Ledger) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item { return f.readEntry(entry, ledger) })
}

func (f mirrorFeed) Retry(entry oaipmh.Entry, ledger mirror.Ledger) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item {
		items := f.readEntry(entry, ledger)
		if slices.ContainsFunc(items, (*item).Refused) {
			return nil
		}
		return items
	})
}

func (f mirrorFeed) Supplement(entry oaipmh.Entry) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item {
		return f.read(f.endpoint.BaseURL, func(keeper input.Keeper) (supplements []input.Reading) {
			for _, reading := range document.ReadEntry(f.run(), keeper, f.endpoint, entry) {
				if reading.Refused() || reading.Submission == nil {
					continue
				}
				if doc, isDocument := reading.Submission.Content.(*model.Document); isDocument {
					reading.Submission.Content, reading.Original, reading.Findings = &model.Supplement{Description: doc.Description.Values}, nil, nil
					supplements = append(supplements, reading)
				}
			}
			return supplements
		})
	})
}

// isRoutine reports whether an item is a supplement that has added nothing. Its work has been reported already.
func (it *item) isRoutine() bool {
	if it.Submission == nil {
		return false
	}
	_, isSupplement := it.Submission.Content.(*model.Supplement)
	return isSupplement && it.result.Status != Updated
}

func (f mirrorFeed) readEntry(entry oaipmh.Entry, ledger mirror.Ledger) []*item {
	items := f.read(f.endpoint.BaseURL, func(keeper input.Keeper) []input.Reading {
		return document.ReadEntry(f.run(), keeper, f.endpoint, entry)
	})
	for _, it := range items {
		if it.step == nil {
			it.ledger = ledger
		}
	}
	return items
}

func (f mirrorFeed) Step(step func(*store.Tx) error) error { return f.deliver(&item{step: step}) }

func (f mirrorFeed) Vanished(r *store.Record) error {
	it := f.about(r)
	it.Submission.Content = &model.Deletion{}
	it.Findings.Infof("vanished", 0, "the source no longer lists this record, which it last did with the datestamp %s", dates.Short(r.Origin.Datestamp))
	return f.deliver(it)
}

func (f mirrorFeed) CopyFiles(r *store.Record, ledger mirror.Ledger) error {
	return f.fetchFor(r, ledger, (*copier).copyLinks)
}

func (f mirrorFeed) FindFiles(r *store.Record, ledger mirror.Ledger) error {
	return f.fetchFor(r, ledger, func(c *copier) {
		if c.item.search = model.SearchDone; revise.IsSilentOnFiles(c.stored, c.item.Submission) {
			c.search()
		}
	})
}

func (f mirrorFeed) fetchFor(r *store.Record, ledger mirror.Ledger, fetch func(*copier)) error {
	return f.submit(r.Key, 64<<10, func() []*item {
		it := f.about(r)
		it.onlyIfVersion, it.ledger = r.Version, ledger
		if c := f.newCopier(it); c != nil {
			fetch(c)
		}
		return []*item{it}
	})
}

// about returns an item for a work that the store holds.
func (f mirrorFeed) about(r *store.Record) *item {
	return &item{Reading: input.Reading{Source: f.endpoint.BaseURL, Record: r.Origin.Identifier, Format: r.Format, Submission: &model.Submission{Claim: model.Claim{UUID: r.UUID}}}}
}

// place has an item's header say which other lists hold its record.
func (it *item) place(tx *store.Tx) error {
	if it.ledger == nil || it.Submission.Claim.Header == nil {
		return nil
	}
	_, deleted := it.Submission.Content.(*model.Deletion)
	return it.ledger.Place(tx, it.Submission.Claim.Header, deleted)
}

// receipt says what became of an item that has had its turn.
func (it *item) receipt() mirror.Receipt {
	receipt := mirror.Receipt{Record: it.Record, Refusal: it.Findings.FirstError(), Search: it.search}
	work := it.work
	if work == nil {
		return receipt
	}
	receipt.Key = work.Key
	s := it.Submission
	_, deleted := s.Content.(*model.Deletion)
	switch {
	case deleted:
		receipt.Holding = mirror.Tombstone
	case work.State != model.Live || s.Claim.Header != nil && s.Claim.Header.Source != work.Source:
		receipt.Holding = mirror.Withheld
	case slices.ContainsFunc(work.Basis.AllFiles(), func(f *model.File) bool { return f.Path != "" }):
		receipt.Holding = mirror.SomeFile
	default:
		receipt.Holding = mirror.NoFile
	}
	if receipt.Search == 0 && s.Content != nil && revise.IsSilentOnFiles(work, s) {
		receipt.Search = model.SearchPossible
		if it.effect != revise.Nothing { // A new datestamp alone may stand for a new file.
			receipt.Search = model.SearchWanted
		}
	}
	return receipt
}
