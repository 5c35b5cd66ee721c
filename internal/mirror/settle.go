package mirror

import (
	"time"

	"sheaf/store"
)

// account is a pass that has ended, with what the pipeline made of its records.
type account struct {
	*pass
	ending
	ledger *ledger
}

// settle moves the position past a pass that will not go on, and leaves a debt unless it is complete. It reports whether it is.
func (l *list) settle(a *account) bool {
	if l.pipeline.Flush() != nil {
		return false
	}
	if a.kind == complete && a.ledger.nameless > 0 && !l.Confirmed {
		a.ending = ending{kind: short, reason: "had " + count(a.ledger.nameless, "record") + " whose identifier cannot be read"}
	}
	if a.from.IsZero() && a.kind != unanswered {
		l.whole = a
	}
	l.position.Token = ""
	now, debt := l.store.Clock(), l.debts.of(a.from)
	isEmptyRetry := debt != nil && a.tally.Seen == 0 && debt.Seen > 0
	switch {
	case a.kind == complete && l.Confirmed:
		l.debts = l.debts.paidFrom(a.from, max(1, a.tally.Seen))
	case a.kind == complete && !isEmptyRetry:
		l.debts = l.debts.paidFrom(a.from, a.tally.Seen)
	case debt != nil:
		if a.resumed { // The pass that follows in this run is the try.
			debt.Pause = 0
			return false
		}
		// Tokens can expire while files download. Each try then gets further, and needs no pause.
		if a.kind == broken && a.tally.Seen > debt.Seen+debt.Seen/10 {
			debt.Tries = 0
		}
		tried(debt, a.pass, a.reasonOr("was empty"), now)
		return false
	default:
		added := store.Debt{From: a.from, Until: a.began}
		tried(&added, a.pass, a.reason, now)
		l.debts = l.debts.with(added, l.position.Since)
		// The debt has the period now, so the next run goes on from its end. --full has not replaced the usual pass.
		if !a.from.IsZero() || l.position.Since.IsZero() {
			l.advance(a, now)
		}
		return false
	}
	// An empty list may be that of a source whose index is away, and costs nothing to ask for again.
	if a.tally.Seen > 0 || l.isSheaf || l.Confirmed || !l.rewoundTo(a, now).Equal(l.position.Since) {
		l.advance(a, now)
	}
	return true
}

func (a *account) reasonOr(other string) string {
	if a.kind == complete {
		return other
	}
	return a.reason
}

// advance makes the next run ask for what has changed since a pass began.
func (l *list) advance(a *account, now time.Time) {
	if since := l.rewoundTo(a, now); since.Before(l.position.Since) {
		missed := store.Debt{Until: a.began, Reason: "was dated by a clock that has since gone back", Due: now}
		if !since.IsZero() {
			missed.From = since.Add(-l.overlap())
		}
		l.debts = l.debts.with(missed, time.Time{})
	}
	l.position.Since, l.position.Noted = a.began, now
}

// rewoundTo returns the date of the last run as the source's clock would give it now. That is earlier than the
// one it gave if its clock was ahead and has been put right, so that a pass has asked from too late a date.
func (l *list) rewoundTo(a *account, now time.Time) time.Time {
	given := l.position.Since
	var corrected time.Time // It stays the beginning if it is unknown how long ago the last run was.
	latest := a.began
	if !l.position.Noted.IsZero() {
		corrected = a.began.Add(-now.Sub(l.position.Noted))
		latest = corrected
	}
	// A resumed pass began in another run, and a Sheaf's dates never go back.
	if a.from.IsZero() || a.resumed || l.isSheaf || !latest.Before(given.Add(-l.overlap()-time.Hour)) {
		return given
	}
	return corrected
}
