package mirror

import (
	"cmp"
	"fmt"
	"slices"

	"sheaf/didl"
	"sheaf/store"
)

// choice is a run's way through a source's formats.
type choice struct {
	*run
	taken []*list // the first is the richest that works, and any others bring only the records that it lacks
	// passed are the lists that gave nothing, each with a sentence that says why.
	passed  []*list
	reasons []string
	// lacksList is set if a poorer list has failed, so that it is unknown which records the source still has.
	lacksList bool
}

// harvestFormats harvests the operator's format or else the richest that gives records, and returns its prefix.
func (m *run) harvestFormats() (string, error) {
	c := &choice{run: m}
	if m.Prefix != "" {
		if err := c.try(candidate{prefix: m.Prefix}); err != nil {
			return m.Prefix, err
		}
	}
	if len(c.taken) == 0 {
		if err := c.tryCandidates(); err != nil {
			return m.Prefix, err
		}
	}
	if len(c.taken) == 0 {
		return c.finishWithNothing()
	}
	for _, reason := range c.reasons {
		m.warnf("%s, so %s is harvested in its place", reason, c.taken[0].name.Prefix)
	}
	var err error
	for i, l := range c.taken {
		if c.lacksList || slices.ContainsFunc(c.taken[i+1:], func(poorer *list) bool { return poorer.failure != nil }) {
			l.whole = nil // So nothing is taken for gone.
		}
		err = cmp.Or(err, l.finish(c.taken))
	}
	return c.taken[0].name.Prefix, cmp.Or(err, m.nameSets(c.taken[0]))
}

func (c *choice) tryCandidates() error {
	candidates, err := c.candidates()
	if err != nil {
		return err
	}
	// What comes after the operator's format is poorer, and so is what to fall back to.
	candidates = candidates[1+slices.IndexFunc(candidates, func(next candidate) bool { return next.prefix == c.Prefix }):]
	for _, next := range candidates {
		wanted, err := c.wants(next)
		if wanted && err == nil {
			err = c.try(next)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// wants reports whether no format has worked yet, or this poorer one may have records that the richest lacks.
// Sources often offer a format with files for only some of their records, and asking for files must not cost the others.
func (c *choice) wants(poorer candidate) (bool, error) {
	if len(c.taken) == 0 {
		// A DIDL replaces all that is known of a work, so it would end the restrictions that only the format before it states.
		wasInUse := func(l *list) bool { return l.format.use == forFiles && !l.position.Since.IsZero() }
		return poorer.namespace != didl.Namespace || !slices.ContainsFunc(c.passed, wasInUse), nil
	}
	if richest := c.taken[0]; richest.wasCutShort() {
		// A format may fail for long while the source works, and new records and restrictions must not wait for it.
		// A first harvest does wait, because oai_dc would stand in for all that is still to come.
		mayFailAlone := !richest.position.Since.IsZero() && !asksToWait(richest.failure) && c.ctx.Err() == nil
		return mayFailAlone && richest.isFollowedByDublinCore() && poorer.prefixes == dublinCore, nil
	}
	inUse, err := c.prefixesInUse()
	return slices.Contains(inUse, poorer.prefix) || c.taken[0].isFollowedByDublinCore() && poorer.prefixes == dublinCore, err
}

// try gives one format its turn. It returns an error only if the run cannot go on.
func (c *choice) try(next candidate) error {
	l, err := c.open(next, c.taken, c.passed)
	if err != nil {
		return err
	}
	isNew := l.position.Since.IsZero()
	if err := l.bringUpToDate(); err != nil {
		return err
	}
	reason, err := l.whyUnusable(isNew)
	switch {
	case err != nil:
		return err
	case reason == "", len(c.taken) > 0 && l.failure == nil:
		c.taken = append(c.taken, l)
		return c.supersede(l)
	case len(c.taken) == 0:
		c.passed, c.reasons = append(c.passed, l), append(c.reasons, fmt.Sprintf("the format %s %s", next.prefix, reason))
	default:
		c.warnf("the format %s %s, so records that %s lacks may be missing", next.prefix, reason, c.taken[0].name.Prefix)
		c.lacksList = !l.isNotOffered()
	}
	return nil
}

// supersede makes a list take over its records from the lists that it replaces, which would otherwise keep them from ever
// vanishing: those with another query, and those of other formats if Sheaf chose this one. A list that then has records left
// is harvested for those alone. A richer one that has just given nothing may be back in the next run, unless --full has seen it empty.
func (c *choice) supersede(successor *list) error {
	for _, old := range c.listsOfTheSet() {
		isIt := func(l *list) bool { return l.position.List == old.List }
		isOperatorsOther := successor.name.Prefix == c.Prefix && NameOf(old).Prefix != c.Prefix
		if isOperatorsOther || slices.ContainsFunc(c.taken, isIt) || !c.Full && slices.ContainsFunc(c.passed, isIt) {
			continue
		}
		if err := c.store.Update(c.ctx, func(tx *store.Tx) error { return tx.Supersede(old, successor.position) }); err != nil {
			return err
		}
	}
	return nil
}

// finishWithNothing ends a run in which no format gave a record. That is no fault if the last of them is just empty.
func (c *choice) finishWithNothing() (string, error) {
	i := slices.IndexFunc(c.passed, func(l *list) bool { return l.failure == nil })
	if i < 0 {
		return c.passed[0].name.Prefix, c.passed[0].failure
	}
	l := c.passed[i]
	if i > 0 {
		c.warnf("%s, and the other formats have no records", c.reasons[0])
	}
	if last := c.passed[len(c.passed)-1]; last.failure != nil && last.name.Prefix == dublinCore && !last.isNotOffered() {
		return l.name.Prefix, last.failure
	}
	return l.name.Prefix, cmp.Or(l.finish(nil), c.nameSets(l))
}
