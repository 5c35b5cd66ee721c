package harvest

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/oaipmh"
	"sheaf/store"
)

// outcome is what is known about a list that has ended.
type outcome struct {
	abrupt          bool
	seen, announced int
	nameless        atomic.Bool // a record was so broken that its identifier is unknown
}

// list submits the records of one pass. The pipeline stores a page while the next is fetched.
func (m *mirror) list(identity oaipmh.Identity, web *downloader) (*outcome, error) {
	req, err := m.resume(identity)
	if err != nil {
		return nil, err
	}
	out, onPage := &outcome{seen: m.position.Seen, announced: m.position.Size}, 0
	shortBefore, accepted := 0, false
	if req.Token == "" {
		shortBefore = out.announced - out.seen
	}
	from, position := endpoint{source: m.ID(), baseURL: m.endpoint.String()}, m.position
	err = m.client.Walk(m.ctx, req, func(entry oaipmh.Entry) error {
		onPage++
		return m.submit(from.baseURL, int64(len(entry.Source)), func() []*arrival {
			r := reader{pipeline: m.pipeline, name: from.baseURL, origin: from, web: web}
			arrivals := r.entry(entry)
			for _, a := range arrivals {
				if a.step == nil {
					a.after = m.account(a, entry, out)
				}
			}
			return arrivals
		})
	}, func(at oaipmh.Checkpoint) error {
		if at.First {
			position.Began, out.seen, out.announced = at.Date, 0, 0
		}
		out.seen, out.announced, out.abrupt = out.seen+onPage, cmp.Or(at.Size, out.announced), at.Abrupt
		// A list that ends with records, and as short as the last time, counts some that it never shows.
		accepted, onPage = out.proper() || m.Confirmed || onPage > 0 && out.announced-out.seen == shortBefore, 0
		position.Token, position.Seen, position.Size = at.Token, out.seen, out.announced
		// After a doubtful end, or with no date to go by, the next run asks for the same again.
		if at.Token == "" && accepted && !position.Began.IsZero() {
			position.Since = position.Began
		}
		reached := position
		return m.deliver(&arrival{step: func(tx *store.Tx) error { return tx.SavePosition(reached) }})
	})
	if err == nil && !accepted {
		how := fmt.Sprintf("after %d of the %d records that it announced", out.seen, out.announced)
		if out.abrupt {
			how = "with noRecordsMatch in place of a page"
		}
		m.noticef("%s: the list ended %s, so the next run asks for the same period; --yes takes it as complete", m.ID(), how)
	}
	return out, err
}

func (o *outcome) proper() bool { return !o.abrupt && o.seen >= o.announced }

func (m *mirror) listName() string { return m.state.Prefix + " " + m.Set + " " + m.endpoint.RawQuery }

// flagsOf returns the flags that harvest the list of that name.
func flagsOf(list string) string {
	prefixAndSet := list[:strings.LastIndexByte(list, ' ')]
	return "--prefix " + strings.Replace(strings.TrimSpace(prefixAndSet), " ", " --from-set ", 1)
}

// resume returns the request that goes on from the stored position.
func (m *mirror) resume(identity oaipmh.Identity) (oaipmh.ListRequest, error) {
	p := &m.position
	err := m.store.Update(m.ctx, func(tx *store.Tx) (err error) {
		if *p, err = tx.Position(m.ID(), m.listName()); err != nil {
			return err
		}
		if p.Token == "" || m.Full && !p.Complete {
			p.Token, p.Pass, p.Complete = "", p.Pass+1, m.Full || p.Since.IsZero()
		}
		return tx.SavePosition(*p)
	})
	req := oaipmh.ListRequest{Prefix: m.state.Prefix, Set: m.Set, Token: p.Token, Days: identity.DayGranularity}
	// One unit earlier, for sources that stamp a record before they show it.
	if !p.Complete && req.Days {
		req.From = p.Since.AddDate(0, 0, -1)
	} else if !p.Complete {
		req.From = p.Since.Add(-time.Second)
	}
	return req, err
}

// account notes, in the same write as a record, that the list holds it, and sets it aside if it was refused.
func (m *mirror) account(a *arrival, entry oaipmh.Entry, out *outcome) func(*store.Tx) error {
	name, source := a.Record, []byte(nil)
	if a.refused() {
		if source = entry.Source; name == "" {
			out.nameless.Store(true)
			name = fmt.Sprintf("(no identifier) %.8x", sha256.Sum256(source))
		}
	}
	return func(tx *store.Tx) error {
		keys := []string{cmp.Or(a.key, name)}
		var err error
		if a.refused() {
			err = tx.SetAside(store.Aside{Source: m.ID(), Record: name, Reason: a.findings.FirstError().Error(), Document: string(source)})
			if contained, failure := tx.Under(m.ID(), name); failure == nil { // they have not gone either
				for _, r := range contained {
					keys = append(keys, r.Key)
				}
			}
		} else {
			err = tx.ClearAside(m.ID(), name)
		}
		for i := 0; i < len(keys) && err == nil; i++ {
			err = tx.MarkListed(m.position, keys[i])
		}
		return err
	}
}

// deleteVanished deletes the works that a complete list no longer holds.
func (m *mirror) deleteVanished(out *outcome) error {
	if err := m.flush(); err != nil {
		return err
	}
	absent, err := m.store.Absence(m.ctx, m.position)
	if err != nil {
		return err
	}
	doubt := ""
	switch {
	case absent.Vanished == 0 || m.Confirmed:
	case !out.proper():
		doubt = "the list did not end properly"
	case out.nameless.Load():
		doubt = "a record without a readable identifier may be one of them"
	case 2*absent.Vanished > absent.Live:
		doubt = "that is most of the source"
	}
	if doubt != "" {
		return fmt.Errorf("%d of its %d works are no longer listed, and none was deleted because %s; if they are really gone, run again with --full --yes", absent.Vanished, absent.Live, doubt)
	}
	for _, list := range absent.HeldBy {
		m.noticef("%s: works that are no longer listed stay, because another of its lists had them; check that one with --full %s", m.ID(), flagsOf(list))
	}
	for {
		batch, err := m.store.Vanished(m.ctx, m.position)
		if err != nil {
			return err
		}
		if len(batch) == 0 {
			return m.deliver(&arrival{step: func(tx *store.Tx) error { return tx.ForgetUnseen(m.position) }})
		}
		for _, r := range batch {
			a := m.again(r)
			a.deleted = true
			a.findings.Infof("vanished", 0, "the source no longer lists this record, which it last did with the datestamp %s", dates.Short(r.Origin.Datestamp))
			if err := m.deliver(a); err != nil {
				return err
			}
		}
		if err := m.flush(); err != nil {
			return err
		}
	}
}

// again returns an arrival for a work that the store holds.
func (m *mirror) again(r *store.Record) *arrival {
	return &arrival{Result: Result{Source: m.endpoint.String(), Record: r.Origin.Identifier, Format: r.Format}, source: r.Source, key: r.Key}
}
