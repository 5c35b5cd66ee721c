package mirror

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"sheaf/oaipmh"
	"sheaf/store"
)

// ending is what is known about a list that has ended.
type ending struct {
	abrupt          bool
	seen, announced int
	nameless        atomic.Bool // a record was so broken that its identifier is unknown
}

// list submits the records of one pass. The pipeline stores a page while the next is fetched.
func (m *run) list(identity oaipmh.Identity) (*ending, error) {
	req, err := m.resume(identity)
	if err != nil {
		return nil, err
	}
	end, onPage := &ending{seen: m.position.Seen, announced: m.position.Size}, 0
	shortBefore, accepted := 0, false
	if req.Token == "" {
		shortBefore = end.announced - end.seen
	}
	position := m.position
	err = m.client.Walk(m.ctx, req, func(entry oaipmh.Entry) error {
		onPage++
		return m.pipeline.Entry(entry, func(tx *store.Tx, receipt Receipt) error { return m.account(tx, receipt, entry, end) })
	}, func(at oaipmh.Checkpoint) error {
		if at.First {
			position.Began, end.seen, end.announced = at.Date, 0, 0
		}
		end.seen, end.announced, end.abrupt = end.seen+onPage, cmp.Or(at.Size, end.announced), at.Abrupt
		// A list that ends with records, and as short as the last time, counts some that it never shows.
		accepted, onPage = end.isProper() || m.Confirmed || onPage > 0 && end.announced-end.seen == shortBefore, 0
		position.Token, position.Seen, position.Size = at.Token, end.seen, end.announced
		// After a doubtful end, or with no date to go by, the next run asks for the same again.
		if at.Token == "" && accepted && !position.Began.IsZero() {
			position.Since = position.Began
		}
		reached := position
		return m.pipeline.Step(func(tx *store.Tx) error { return tx.SavePosition(reached) })
	})
	if err == nil && !accepted {
		how := fmt.Sprintf("after %d of the %d records that it announced", end.seen, end.announced)
		if end.abrupt {
			how = "with noRecordsMatch in place of a page"
		}
		m.noticef("%s: the list ended %s, so the next run asks for the same period; --yes takes it as complete", m.Name, how)
	}
	return end, err
}

func (end *ending) isProper() bool { return !end.abrupt && end.seen >= end.announced }

func (m *run) listName() string { return m.Prefix + " " + m.Set + " " + m.Endpoint.RawQuery }

// flagsOf returns the flags that harvest the list of that name.
func flagsOf(list string) string {
	prefixAndSet := list[:strings.LastIndexByte(list, ' ')]
	return "--prefix " + strings.Replace(strings.TrimSpace(prefixAndSet), " ", " --from-set ", 1)
}

// resume returns the request that goes on from the stored position.
func (m *run) resume(identity oaipmh.Identity) (oaipmh.ListRequest, error) {
	p := &m.position
	err := m.store.Update(m.ctx, func(tx *store.Tx) (err error) {
		if *p, err = tx.Position(m.Name, m.listName()); err != nil {
			return err
		}
		if p.Token == "" || m.Full && !p.Complete {
			p.Token, p.Pass, p.Complete = "", p.Pass+1, m.Full || p.Since.IsZero()
		}
		return tx.SavePosition(*p)
	})
	req := oaipmh.ListRequest{Prefix: m.Prefix, Set: m.Set, Token: p.Token, Days: identity.DayGranularity}
	// One unit earlier, for sources that stamp a record before they show it.
	if !p.Complete && req.Days {
		req.From = p.Since.AddDate(0, 0, -1)
	} else if !p.Complete {
		req.From = p.Since.Add(-time.Second)
	}
	return req, err
}

// account notes, in the same write as a record, that the list holds it, and sets it aside if it was refused.
func (m *run) account(tx *store.Tx, receipt Receipt, entry oaipmh.Entry, end *ending) error {
	if receipt.Refusal == nil {
		return cmp.Or(tx.ClearAside(m.Name, receipt.Record), tx.MarkListed(m.position, cmp.Or(receipt.Key, receipt.Record)))
	}
	name := receipt.Record
	if name == "" {
		end.nameless.Store(true)
		name = fmt.Sprintf("(no identifier) %.8x", sha256.Sum256(entry.Source))
	}
	if err := tx.SetAside(store.Aside{Source: m.Name, Record: name, Reason: receipt.Refusal.Error(), Document: string(entry.Source)}); err != nil {
		return err
	}
	contained, err := tx.Under(m.Name, name) // The works that it held have not gone either.
	for _, r := range contained {
		err = cmp.Or(err, tx.MarkListed(m.position, r.Key))
	}
	return cmp.Or(err, tx.MarkListed(m.position, cmp.Or(receipt.Key, name)))
}

// deleteVanished deletes the works that a complete list no longer holds.
func (m *run) deleteVanished(end *ending) error {
	if err := m.pipeline.Flush(); err != nil {
		return err
	}
	absent, err := m.store.Absence(m.ctx, m.position)
	if err != nil {
		return err
	}
	doubt := ""
	switch {
	case absent.Vanished == 0 || m.Confirmed:
	case !end.isProper():
		doubt = "the list did not end properly"
	case end.nameless.Load():
		doubt = "a record without a readable identifier may be one of them"
	case 2*absent.Vanished > absent.Live:
		doubt = "that is most of the source"
	}
	if doubt != "" {
		return fmt.Errorf("%d of its %d works are no longer listed, and none was deleted because %s; if they are really gone, run again with --full --yes", absent.Vanished, absent.Live, doubt)
	}
	for _, list := range absent.HeldBy {
		m.noticef("%s: works that are no longer listed stay, because another of its lists had them; check that one with --full %s", m.Name, flagsOf(list))
	}
	for {
		batch, err := m.store.Vanished(m.ctx, m.position)
		if err != nil {
			return err
		}
		if len(batch) == 0 {
			return m.pipeline.Step(func(tx *store.Tx) error { return tx.ForgetUnseen(m.position) })
		}
		for _, r := range batch {
			if err := m.pipeline.Vanished(r); err != nil {
				return err
			}
		}
		if err := m.pipeline.Flush(); err != nil {
			return err
		}
	}
}
