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
	// adoption is nil for a mirror.
	adoption *adoption
}

func (f mirrorFeed) Read(entry oaipmh.Entry, role mirror.Role, ledger mirror.Ledger) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item { return f.readEntry(entry, role, ledger) })
}

func (f mirrorFeed) Retry(entry oaipmh.Entry, role mirror.Role, ledger mirror.Ledger) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item {
		items := f.readEntry(entry, role, ledger)
		if slices.ContainsFunc(items, (*item).Refused) {
			return nil
		}
		return items
	})
}

func (f mirrorFeed) readEntry(entry oaipmh.Entry, role mirror.Role, ledger mirror.Ledger) []*item {
	items := f.read(f.endpoint.BaseURL, func(keeper input.Keeper) []input.Reading {
		readings := document.ReadEntry(f.run(), keeper, f.endpoint, entry)
		if role == mirror.Supplement {
			return f.asSupplements(readings)
		}
		for i := 0; i < len(readings) && f.adoption != nil; i++ {
			f.adoption.claim(&readings[i])
		}
		return readings
	})
	for _, it := range items {
		if it.step == nil {
			it.ledger = ledger
		}
	}
	return items
}

// asSupplements keeps the refusals among some readings, and makes a supplement of each document.
func (f mirrorFeed) asSupplements(readings []input.Reading) (kept []input.Reading) {
	for _, reading := range readings {
		if reading.Refused() {
			kept = append(kept, reading)
		} else if reading.Submission == nil {
			continue
		} else if doc, isDocument := reading.Submission.Content.(*model.Document); isDocument {
			said := &doc.Description.Values
			reading.Submission.Content = &model.Supplement{Description: *said, Leads: f.origin.LeadsOf(said, doc.StartPage)}
			reading.Original, reading.Findings = nil, nil
			kept = append(kept, reading)
		}
	}
	return kept
}

func (it *item) isSupplement() bool {
	if it.Submission == nil {
		return false
	}
	_, isOne := it.Submission.Content.(*model.Supplement)
	return isOne
}

// isRoutine reports whether an item is a supplement that has added nothing. Its work has been reported already.
func (it *item) isRoutine() bool { return it.isSupplement() && it.result.Status != Updated }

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
		if c := f.newCopier(it); c != nil && c.stored.Basis.Former != nil {
			c.moveFiles()
		} else if c != nil {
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
	if it.isSupplement() && it.effect != revise.Nothing && work.IsMirrored() && revise.MayFindFiles(work) { // It has brought an address or an embargo.
		receipt.Search = model.SearchWanted
	}
	if receipt.Search == 0 && s.Content != nil && revise.IsSilentOnFiles(work, s) {
		receipt.Search = model.SearchPossible
		if it.effect != revise.Nothing { // A new datestamp alone may stand for a new file.
			receipt.Search = model.SearchWanted
		}
	}
	return receipt
}
