package mirror

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/paging"
	"sheaf/oaipmh"
	"sheaf/store"
)

// ListName says which of a source's lists a position is of.
type ListName struct {
	Prefix, Set string
	Query       string // the base URL's own
}

func (n ListName) String() string { return n.Prefix + " " + n.Set + " " + n.Query }

// NameOf returns the name of a position's list.
func NameOf(p store.Position) ListName {
	prefix, rest, _ := strings.Cut(p.List, " ")
	cut := max(0, strings.LastIndexByte(rest, ' '))
	return ListName{prefix, rest[:cut], strings.TrimSpace(rest[cut:])}
}

// list is one list of a source during a run.
type list struct {
	*run
	name     ListName
	format   format // zero for the operator's own choice
	position store.Position
	debts    debts
	// richer are the lists of this run whose records this one leaves alone.
	richer []*list
	// passed are the richer lists that gave nothing in this run.
	passed []*list

	pages, records int   // that have come in this run
	failedRequests int   // for single records, in a row
	failure        error // the first that the source gave and that nothing made good
	// whole is the account of this run's pass over the whole list, if that came to an end.
	whole *account
}

func (m *run) open(c candidate, richer, passed []*list) (*list, error) {
	l := &list{run: m, name: ListName{c.prefix, m.Set, m.Endpoint.RawQuery}, format: c.format, richer: richer, passed: passed}
	var err error
	if i := slices.IndexFunc(m.known, func(p store.Position) bool { return p.List == l.name.String() }); i >= 0 {
		l.position = m.known[i]
		l.debts, err = m.store.Debts(m.ctx, l.position)
		return l, err
	}
	err = m.store.Update(m.ctx, func(tx *store.Tx) (err error) {
		l.position, err = tx.Position(m.Name, l.name.String())
		return err
	})
	m.known = append(m.known, l.position)
	return l, err
}

// state is one step of a run, which returns the next or nil. Whatever the source answers, each leads on or ends:
//
//	resume -> repay -> update
type state func() state

// bringUpToDate makes the passes of one run, and waits until they are stored.
func (l *list) bringUpToDate() error {
	for next := state(l.resume); next != nil && l.ctx.Err() == nil; {
		next = next()
	}
	if l.pages > 0 { // A run in which the source answered nothing leaves its position as it was.
		l.save()
	}
	return l.pipeline.Flush()
}

// resume goes on where an interrupted run was. A saved position that fails is dropped, and leaves a debt.
func (l *list) resume() state {
	saved := l.position
	if saved.Token == "" {
		return l.repay
	}
	p := l.newPass(saved.From)
	p.request.Token, p.began, p.tally.Seen, p.tally.Announced, p.resumed = saved.Token, saved.Began, saved.Seen, saved.Size, true
	// The whole list covers it. A move starts again too, so that its report is of all works.
	if l.Full && !saved.Complete || l.Adopt {
		l.position.Token = ""
		return l.repay
	}
	a := l.walk(p)
	if a.kind == interrupted || a.kind == unanswered && asksToWait(a.err) {
		l.failure = a.err
		return nil
	}
	if a.err != nil {
		l.noticef("the saved position is dropped: %v", a.err)
	}
	if l.settle(a) {
		return nil
	}
	return l.repay
}

// repay asks again for the periods whose turn it is. --full and --yes do not wait for that.
func (l *list) repay() state {
	l.position.Pass, l.whole = l.position.Pass+1, nil
	due := l.debts.nextRun(l.store.Clock())
	switch {
	case l.Full && !l.position.Since.IsZero():
		due = []time.Time{{}}
	case l.Confirmed && len(l.debts) > 0:
		due = []time.Time{l.debts[0].From}
	}
	for _, from := range due {
		a, debt := l.walk(l.newPass(from)), l.debts.of(from)
		l.failure = cmp.Or(l.failure, a.err)
		// A list that breaks where it broke before must not keep the newer records waiting.
		gotFurther := debt == nil || a.tally.Seen > debt.Seen
		if gotFurther && (a.kind == interrupted || a.kind == unanswered) || asksToWait(a.err) || l.settle(a) {
			return nil
		}
	}
	return l.update
}

// update asks for what has changed since the last run, or for everything in the first.
func (l *list) update() state {
	var from time.Time
	if since := l.position.Since; !since.IsZero() {
		from = since.Add(-l.overlap())
	}
	a := l.walk(l.newPass(from))
	l.failure = cmp.Or(l.failure, a.err)
	if a.kind != interrupted && a.kind != unanswered {
		l.settle(a)
	}
	return nil
}

func asksToWait(err error) bool {
	status, answered := errors.AsType[*fetch.StatusError](err)
	return answered && status.RetryAfter > 0
}

// maxPatience lets a list that was given up for its empty pages have more of them at each try.
const maxPatience = 8

func (l *list) newPass(from time.Time) *pass {
	p := &pass{from: from, countsRepeats: l.isSheaf, request: oaipmh.ListRequest{Prefix: l.name.Prefix, Set: l.Set, From: from, Days: l.takesOnlyDays}}
	if debt := l.debts.of(from); debt != nil {
		p.expected, p.tally = debt.Announced, paging.Tally{Patience: min(1+debt.Tries, maxPatience)}
	}
	return p
}

// walk makes a pass. The pipeline stores each page while the next is fetched, and its token with it.
func (l *list) walk(p *pass) *account {
	a := &account{pass: p, ledger: l.newLedger(p.from.IsZero() && l.Full)}
	var end *ending
	for end == nil {
		client := l.client
		if p.isDoubtful() {
			client = l.impatient()
		}
		at, err := client.Page(l.ctx, p.request, func(entry oaipmh.Entry) error {
			p.tally.Add(entry.Source)
			l.records++
			return l.take(entry, a.ledger, l.pipeline.Read)
		})
		switch {
		case l.ctx.Err() != nil:
			end = &ending{kind: interrupted, err: l.ctx.Err()}
		case err != nil:
			end = p.afterFailure(err)
		default:
			l.pages++
			at.Date = cmp.Or(at.Date, l.store.Clock())
			if end = p.afterPage(at); end == nil {
				l.checkpoint(p)
			}
		}
	}
	if p.request.From.IsZero() && !p.from.IsZero() && p.pages > 0 {
		l.warnf("it refuses to be asked from a date, so its whole list was asked for; tell its manager")
	}
	a.ending = *end
	if l.Confirmed && end.kind == short {
		a.ending = ending{kind: complete}
	}
	return a
}

func (l *list) checkpoint(p *pass) {
	at := &l.position
	at.Token, at.From, at.Complete, at.Began, at.Seen, at.Size = p.request.Token, p.from, p.from.IsZero(), p.began, p.tally.Seen, p.tally.Announced
	l.save()
}

// save stores the position after all that was submitted. It fails only if the pipeline has stopped, which ends the run.
func (l *list) save() {
	position, owed := l.position, slices.Clone(l.debts)
	_ = l.pipeline.Step(func(tx *store.Tx) error { return cmp.Or(tx.SavePosition(position), tx.SaveDebts(position, owed)) })
}
