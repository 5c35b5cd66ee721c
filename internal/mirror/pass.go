package mirror

import (
	"errors"
	"fmt"
	"time"

	"sheaf/internal/base/paging"
	"sheaf/oaipmh"
)

// maxRestarts is how often a pass begins again when the source forgets its token.
const maxRestarts = 2

// pass is one walk through a list, from a date or from the beginning. It makes no requests itself:
// it says which to make next, and is told what came of it.
type pass struct {
	from    time.Time // zero for the whole list
	request oaipmh.ListRequest
	tally   paging.Tally
	began   time.Time // the date of its first page; zero before that has come
	// expected is how many records an earlier pass over the same period announced.
	expected int
	// countsRepeats is for a source whose size counts a record again if it changes during the pass.
	countsRepeats bool

	resumed  bool // its first request has the token that an earlier run saved
	pages    int
	restarts int
}

// ending is how a pass has ended.
type ending struct {
	kind   endingKind
	reason string // completes "the list ...", unless it is complete
	err    error  // set if the source failed, and did not only fall short
}

type endingKind int

const (
	// complete has brought all that there is for its period.
	complete endingKind = iota
	// short has come to an end, and may have left records out.
	short
	// broken failed on a page that cannot be asked for again.
	broken
	// interrupted failed on a page that a later run may ask for again.
	interrupted
	// unanswered failed on its first request.
	unanswered
)

// afterPage takes the end of a page. It returns nil if the pass goes on with its request.
func (p *pass) afterPage(at oaipmh.Checkpoint) *ending {
	if at.First {
		p.began = at.Date
	}
	p.pages++
	p.request.Token = at.Token
	stall := p.tally.EndPage(at.Token, at.Size)
	switch {
	case stall == nil && at.Token != "":
		return nil
	case p.tally.AllCame():
		return &ending{kind: complete}
	case stall != nil:
		return &ending{short, "went round in circles " + p.progress(), fmt.Errorf("it %w; tell its manager", stall)}
	case at.Abrupt:
		return &ending{kind: short, reason: "ended with noRecordsMatch in place of a page, " + p.progress()}
	case p.seen() < p.size():
		return &ending{kind: short, reason: "ended " + p.progress()}
	}
	return &ending{kind: complete}
}

// afterFailure takes the error of a request. It returns nil if the pass goes on with another.
func (p *pass) afterFailure(err error) *ending {
	isFirst, forgotten := p.request.Token == "", errors.Is(err, oaipmh.ErrBadResumptionToken)
	refusesDate := isFirst && !p.request.From.IsZero() && errors.Is(err, oaipmh.ErrBadArgument)
	kind := interrupted
	switch {
	case p.tally.AllCame():
		return &ending{kind: complete}
	case refusesDate && !p.request.Days: // Some sources declare seconds and take only days.
		p.request.Days = true
		return nil
	case refusesDate:
		p.request.From = time.Time{}
		return nil
	case p.pages == 0:
		kind = unanswered
	case forgotten && !isFirst && p.restarts < maxRestarts:
		p.request.Token, p.tally = "", paging.Tally{Patience: p.tally.Patience}
		p.restarts++
		return nil
	case forgotten || isFirst:
		kind = broken
	}
	return &ending{kind, "failed " + p.progress(), err}
}

// isDoubtful reports whether the next request is likely to fail, and so is not worth many tries.
func (p *pass) isDoubtful() bool { return p.resumed && p.pages == 0 || p.tally.AllCame() }

func (p *pass) seen() int {
	if p.countsRepeats {
		return p.tally.Seen + p.tally.Repeats
	}
	return p.tally.Seen
}

// size returns how many records there should be, or 0 if that is unknown.
func (p *pass) size() int {
	if p.tally.Announced > 0 {
		return p.tally.Announced
	}
	return p.expected
}

func (p *pass) progress() string {
	if p.seen() < p.size() {
		return fmt.Sprintf("after %d of the %d records that it announced", p.seen(), p.size())
	}
	return "after " + count(p.seen(), "record")
}
