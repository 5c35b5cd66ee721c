package store

import (
	"cmp"
	"context"

	"sheaf/internal/guideline"
)

// Set is a group of works. The set a:b lies inside a.
type Set struct {
	Spec string `json:"spec"`
	Name string `json:"name"`
}

// automaticSets are those of the DRIVER and OpenAIRE guidelines, with the names that they prescribe.
var automaticSets = map[string]string{guideline.DriverSet: "Open Access DRIVERset", guideline.OpenAIRESet: "OpenAIRE"}

// Sets returns every set that a work has been in or that was named, by spec.
func (s *Store) Sets(ctx context.Context) ([]Set, error) { return s.sets(ctx, "") }

// SetsOf returns the sets that a record is in, with their names.
func (s *Store) SetsOf(ctx context.Context, r *Record) (sets []Set, err error) {
	for i := 0; i < len(r.Sets) && err == nil; i++ {
		var one []Set
		one, err = s.sets(ctx, `WHERE spec = ?`, r.Sets[i])
		sets = append(sets, one...)
	}
	return sets, err
}

func (s *Store) sets(ctx context.Context, where string, args ...any) ([]Set, error) {
	sets, err := collect(ctx, s.read(), func(set *Set) []any { return []any{&set.Spec, &set.Name} }, `SELECT spec, name FROM sets `+where+` ORDER BY spec`, args...)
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

// NameSet gives a set its name, and makes the set and its ancestors if they are new. A source
// changes only a name that it gave; with no source it is the operator's, who changes any.
func (tx *Tx) NameSet(set Set, source string) error {
	for _, spec := range lineage(set.Spec) {
		if err := tx.ensureSet(spec); err != nil {
			return err
		}
	}
	if set.Name == "" {
		return nil
	}
	return tx.q.exec(tx.ctx, `UPDATE sets SET name = ?, named_by = ? WHERE spec = ? AND (name = '' OR ? IN ('', named_by))`,
		storable(set.Name), source, set.Spec, source)
}

func (tx *Tx) ensureSet(spec string) error {
	if tx.knownSets[spec] {
		return nil
	}
	tx.knownSets[spec] = true
	return tx.q.exec(tx.ctx, `INSERT INTO sets VALUES (?, ?, '') ON CONFLICT DO NOTHING`, spec, automaticSets[spec])
}
