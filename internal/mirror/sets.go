package mirror

import (
	"cmp"
	"strings"

	"sheaf/internal/model"
	"sheaf/store"
)

// nameSets comes after a list, so that only sets with a work here are made.
func (m *run) nameSets(l *list) error {
	if err := m.pipeline.Flush(); err != nil || l.wasCutShort() {
		return err
	}
	if m.Set != "" && l.whole != nil && l.records == 0 {
		m.explainEmptySet()
	}
	known, err := m.store.Sets(m.ctx)
	if err != nil || len(known) == 0 {
		return err
	}
	names := map[string]string{}
	for _, set := range known {
		names[set.Spec] = set.Name
	}
	for set, err := range m.impatient().Sets(m.ctx) {
		if err != nil {
			m.noticef("not all set names could be read: %v", err)
		} else if name, ok := names[model.SetOf(set.Spec).Spec]; ok && name != set.Name {
			named := model.SetOf(set.Spec)
			named.Name = cmp.Or(set.Name, named.Name)
			if err := m.pipeline.Step(func(tx *store.Tx) error { return tx.NameSet(store.Set(named), m.Name) }); err != nil {
				return err
			}
		}
	}
	return m.ctx.Err()
}

// explainEmptySet tells a mistyped set from an empty one, which the protocol answers alike.
func (m *run) explainEmptySet() {
	var specs []string
	for set, err := range m.impatient().Sets(m.ctx) {
		if err != nil || set.Spec == m.Set {
			return
		}
		specs = append(specs, set.Spec)
	}
	if len(specs) > 10 {
		specs = append(specs[:10], "and more")
	}
	m.noticef("it has no record in the set %q, and lists no such set; it lists: %s", m.Set, cmp.Or(strings.Join(specs, ", "), "none"))
}
