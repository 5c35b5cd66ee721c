package store

import (
	"cmp"
	"context"
)

// Set is a group of works. The set a:b lies inside a.
type Set struct {
	Spec string `json:"spec"`
	Name string `json:"name"`
}

// Sets returns every set that a work has been in or that was named, by spec.
func (s *Store) Sets(ctx context.Context) ([]Set, error) {
	sets, err := collect(ctx, s.read(), func(set *Set) []any { return []any{&set.Spec, &set.Name} }, `SELECT spec, name FROM sets ORDER BY spec`)
	for i, set := range sets {
		sets[i].Name = cmp.Or(set.Name, set.Spec)
	}
	return sets, err
}

// Count returns the number of works that are not deleted in a set, or in all if spec is empty.
func (s *Store) Count(ctx context.Context, spec string) (n int64, err error) {
	if spec == "" {
		err = s.read().row(ctx, `SELECT (SELECT count(*) FROM works) - (SELECT count(*) FROM works WHERE deleted > 0)`).Scan(&n)
		return n, err
	}
	err = s.read().row(ctx, `SELECT (SELECT count(*) FROM members WHERE spec = ?) -
		(SELECT count(*) FROM members WHERE spec = ? AND change IN (SELECT change FROM works WHERE deleted > 0))`, spec, spec).Scan(&n)
	return n, err
}

// NameSet gives a set its name, and makes the set and its ancestors if they are new.
func (tx *Tx) NameSet(set Set) error {
	for _, spec := range lineage(set.Spec) {
		if err := tx.ensureSet(spec); err != nil {
			return err
		}
	}
	if set.Name == "" {
		return nil
	}
	return tx.q.exec(tx.ctx, `UPDATE sets SET name = ? WHERE spec = ?`, storable(set.Name), set.Spec)
}

func (tx *Tx) ensureSet(spec string) error {
	if tx.knownSets[spec] {
		return nil
	}
	tx.knownSets[spec] = true
	return tx.q.exec(tx.ctx, `INSERT INTO sets VALUES (?, '') ON CONFLICT DO NOTHING`, spec)
}
