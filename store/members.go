package store

import (
	"maps"
	"slices"
	"strings"
)

// list enters a record under its sets and formats. The rows wait for the end of the write, where they go in many at a time.
func (tx *Tx) list(r *Record) error {
	for _, spec := range r.setsAndAncestors() {
		if err := tx.ensureSet(spec); err != nil {
			return err
		}
	}
	tx.members[r.change] = r.memberships()
	return nil
}

func (tx *Tx) unlist(r *Record) error {
	if _, waiting := tx.members[r.change]; waiting {
		delete(tx.members, r.change)
		return nil
	}
	for _, spec := range r.memberships() {
		if err := tx.q.exec(tx.ctx, `DELETE FROM members WHERE spec = ? AND change = ?`, spec, r.change); err != nil {
			return err
		}
	}
	return nil
}

// membersAtOnce makes up for what a statement with several rows costs SQLite, which journals it.
const membersAtOnce = 100

// writeMembers stores the rows that wait. It uses only two statements, so that both stay prepared.
func (tx *Tx) writeMembers() error {
	var cells []any
	for _, change := range slices.Sorted(maps.Keys(tx.members)) {
		for _, spec := range tx.members[change] {
			cells = append(cells, spec, change)
		}
	}
	clear(tx.members)
	for len(cells) > 0 {
		rows := 1
		if len(cells) >= 2*membersAtOnce {
			rows = membersAtOnce
		}
		if err := tx.q.exec(tx.ctx, `INSERT INTO members VALUES (?, ?)`+strings.Repeat(", (?, ?)", rows-1), cells[:2*rows]...); err != nil {
			return err
		}
		cells = cells[2*rows:]
	}
	return nil
}
