package mirror

import (
	"context"
	"fmt"
	"slices"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/store"
)

const (
	// eagerTries is how many tries follow one another with no pause, because most faults pass by themselves.
	eagerTries = 2
	maxPause   = 256
	maxDebts   = 8
)

// debts are the periods for which a list has ended short, the earliest first. Asking
// for one has no upper bound, so that a complete answer also pays all the later ones.
type debts []store.Debt

// of returns the debt that a pass from a date is a try at, or nil.
func (all debts) of(from time.Time) *store.Debt {
	if i := slices.IndexFunc(all, func(d store.Debt) bool { return d.From.Equal(from) }); i >= 0 {
		return &all[i]
	}
	return nil
}

// nextRun counts a run against each pause, and returns the dates to ask from in it.
func (all debts) nextRun(now time.Time) (due []time.Time) {
	for i := range all {
		if d := &all[i]; d.Pause == 0 || !now.Before(d.Due) {
			due = append(due, d.From)
		} else {
			d.Pause--
		}
	}
	return due
}

// paidFrom returns the debts that are left after a complete pass. An empty
// answer does not pay for a period that is known to have had records.
func (all debts) paidFrom(from time.Time, seen int) debts {
	return slices.DeleteFunc(all, func(d store.Debt) bool { return !d.From.Before(from) && (seen > 0 || d.Seen+d.Announced == 0) })
}

// with returns the debts with a new one. A period that follows on from the last debt's only
// lengthens that, so that a source whose every list is short is not asked more and more often.
func (all debts) with(added store.Debt, follows time.Time) debts {
	if all.of(added.From) != nil {
		return all
	}
	if n := len(all); n > 0 && all[n-1].From.Before(added.From) {
		if last := &all[n-1]; n >= maxDebts || !last.From.IsZero() && last.Until.Equal(follows) {
			last.Until = added.Until
			return all
		}
	}
	all = append(all, added)
	slices.SortFunc(all, func(a, b store.Debt) int { return a.From.Compare(b.From) })
	return all
}

// tried notes a try that has fallen short, and doubles the pause before the next: in runs, and in days for a source that is seldom run.
func tried(d *store.Debt, p *pass, reason string, now time.Time) {
	d.Reason, d.Tries, d.Pause = reason, d.Tries+1, 0
	if p.tally.Seen > 0 {
		d.Seen, d.Announced = max(d.Seen, p.tally.Seen), p.tally.Announced
	}
	if d.Tries > eagerTries {
		d.Pause = min(1<<min(d.Tries-eagerTries-1, 16), maxPause)
	}
	d.Due = now.AddDate(0, 0, d.Pause)
}

// DescribeDebt says what is owed and when it is asked for again, as one sentence without its full stop.
func DescribeDebt(d store.Debt) string {
	period, when := "up to "+dates.Format(d.Until), "the next run asks again"
	if !d.From.IsZero() {
		period = "from " + dates.Format(d.From) + " to " + dates.Format(d.Until)
	}
	if d.Pause > 0 {
		when = fmt.Sprintf("it is asked again after a pause of %s, or from %s", count(d.Pause, "run"), dates.Format(d.Due))
	}
	return fmt.Sprintf("records %s may be missing, because the list %s; %s", period, d.Reason, when)
}

// Debts returns what a source still owes of the set and the format that it was last harvested in.
func Debts(ctx context.Context, st *store.Store, h store.Harvest) (owed []store.Debt, err error) {
	positions, err := st.Positions(ctx, h.Source)
	for _, p := range positions {
		if name := NameOf(p); err == nil && name.Set == h.Set && name.Prefix == h.Prefix {
			var more []store.Debt
			more, err = st.Debts(ctx, p)
			owed = append(owed, more...)
		}
	}
	return owed, err
}
