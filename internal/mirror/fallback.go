package mirror

import (
	"cmp"
	"fmt"
	"slices"

	"sheaf/store"
)

// choice is a run's way through a source's formats.
type choice struct {
	*run
	taken []*list // the first is the richest that works, and any others bring only the records that it lacks
	// passed are the lists that gave nothing, each with a sentence that says why.
	passed  []*list
	reasons []string
}

// harvestFormats harvests the operator's format or else the richest that gives records, and returns its prefix.
func (m *run) harvestFormats() (string, error) {
	c := &choice{run: m}
	if m.Prefix != "" {
		if err := c.try(m.Prefix); err != nil {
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
	for _, l := range c.taken {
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
	var richest candidate
	for _, next := range candidates {
		if len(c.taken) == 0 {
			richest = next
		} else if follows, err := c.follows(next, richest); err != nil {
			return err
		} else if !follows {
			continue
		}
		if err := c.try(next.prefix); err != nil {
			return err
		}
	}
	return nil
}

// follows reports whether a poorer format may have records that the richest lacks. Sources often offer
// a format with files for only some of their records, and asking for files must not cost the others.
func (c *choice) follows(poorer, richest candidate) (bool, error) {
	if c.taken[0].wasCutShort() {
		return false, nil
	}
	inUse, err := c.prefixesInUse()
	return slices.Contains(inUse, poorer.prefix) || richest.use == forFiles && poorer.prefixes == dublinCore, err
}

// try gives one format its turn. It returns an error only if the run cannot go on.
func (c *choice) try(prefix string) error {
	l, err := c.open(prefix, c.taken)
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
		c.passed, c.reasons = append(c.passed, l), append(c.reasons, fmt.Sprintf("the format %s %s", prefix, reason))
	default:
		c.warnf("the format %s %s, so records that %s lacks may be missing", prefix, reason, c.taken[0].name.Prefix)
	}
	return nil
}

// supersede makes a list that Sheaf chose take over its records from the lists of other formats, which would otherwise
// keep them from ever vanishing. A list that then has records left is harvested for those alone.
func (c *choice) supersede(successor *list) error {
	if successor.name.Prefix == c.Prefix {
		return nil
	}
	for _, old := range c.listsOfTheSet() {
		if slices.ContainsFunc(c.taken, func(l *list) bool { return l.position.List == old.List }) {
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
