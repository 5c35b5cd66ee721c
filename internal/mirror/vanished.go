package mirror

import (
	"cmp"
	"fmt"
	"slices"

	"sheaf/store"
)

// deleteVanished deletes the works that the whole list no longer holds.
func (l *list) deleteVanished(whole *account, fellows []*list) error {
	absent, err := l.store.Absence(l.ctx, l.position)
	if err != nil {
		return err
	}
	doubt := ""
	switch {
	case absent.Vanished == 0 || l.Confirmed && whole.kind == complete:
	case whole.ledger.nameless > 0:
		doubt = "a record without a readable identifier may be one of them"
	case whole.kind != complete:
		doubt = "the list did not end properly"
	case 2*absent.Vanished > absent.Live:
		doubt = "that is most of the source"
	}
	if doubt != "" {
		return fmt.Errorf("%d of its %d works are no longer listed, and none was deleted because %s; if they are really gone, run again with --full --yes", absent.Vanished, absent.Live, doubt)
	}
	if whole.kind != complete { // What it left out is still the list's, for the tombstones of other lists.
		return nil
	}
	for _, other := range absent.HeldBy {
		if slices.ContainsFunc(fellows, func(fellow *list) bool { return fellow.position.List == other }) {
			continue
		}
		l.noticef("works that are no longer listed stay, because another of its lists had them; check that one with --full %s", NameOf(store.Position{List: other}).flags())
	}
	for {
		batch, err := l.store.Vanished(l.ctx, l.position)
		if err != nil {
			return err
		}
		if len(batch) == 0 {
			position := l.position
			return l.pipeline.Step(func(tx *store.Tx) error { return tx.ForgetUnseen(position) })
		}
		if batch, err = l.stillGone(batch); err != nil {
			return err
		}
		for _, r := range batch {
			err = cmp.Or(err, l.pipeline.Vanished(r))
		}
		if err := cmp.Or(err, l.pipeline.Flush()); err != nil {
			return err
		}
	}
}

// stillGone asks for some works on their own, because a list that changes while it is paged can skip a record. It returns those that the source does not give.
func (l *list) stillGone(works []*store.Record) (gone []*store.Record, err error) {
	if l.Confirmed {
		return works, nil
	}
	var records []string
	for _, r := range works {
		records = append(records, r.Origin.Identifier)
	}
	if err := l.askOneByOne(records, l.isAway); err != nil {
		return nil, fmt.Errorf("works that are no longer listed stay until the source can be asked for them, or you give --full --yes: %w", err)
	}
	// Those that came are listed again or deleted. Later works may have moved up into their places, and wait for their own turn.
	gone, err = l.store.Vanished(l.ctx, l.position)
	return slices.DeleteFunc(gone, func(r *store.Record) bool { return !slices.Contains(records, r.Origin.Identifier) }), err
}

// flags returns those that harvest the list.
func (n ListName) flags() string {
	if n.Set == "" {
		return "--prefix " + n.Prefix
	}
	return "--prefix " + n.Prefix + " --from-set " + n.Set
}
