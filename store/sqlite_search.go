package store

import (
	"cmp"
	"context"
	"database/sql"
	"encoding/binary"
	"strings"
)

func (sqlite) index(ctx context.Context, q session, work int64, change wordChange) (err error) {
	if old := change.before; old != (entry{}) {
		err = cmp.Or(
			q.exec(ctx, `INSERT INTO search_text (rowid, title, names, body) VALUES (?, ?, ?, ?)`, work, old[0], old[1], old[2]),
			q.exec(ctx, `DELETE FROM search WHERE docid = ?`, work),
			q.exec(ctx, `DELETE FROM search_text WHERE rowid = ?`, work))
	}
	if words := change.after; err == nil && words != (entry{}) {
		err = q.exec(ctx, `INSERT INTO search (docid, title, names, body) VALUES (?, ?, ?, ?)`, work, words[0], words[1], words[2])
	}
	return err
}

func (sqlite) match(ctx context.Context, q session, phrases []phrase, inTitle bool, found func(int64, float64)) error {
	var terms []string
	for _, p := range phrases {
		term := strings.Join(p.words, " ")
		if p.prefix {
			term += "*"
		}
		terms = append(terms, `"`+term+`"`)
	}
	column := "search"
	if inTitle {
		column = "title"
	}
	return q.each(ctx, func(rows *sql.Rows) error {
		var (
			work   int64
			counts []byte // of each phrase in each column
			score  float64
		)
		err := rows.Scan(&work, &counts)
		for i := range len(counts) / 4 {
			count := float64(binary.NativeEndian.Uint32(counts[4*i:]))
			score += columnWeights[i%len(columnWeights)] * count / (count + 1)
		}
		found(work, score)
		return err
	}, `SELECT docid, matchinfo(search, 'y') FROM search WHERE `+column+` MATCH ? ORDER BY docid DESC LIMIT ?`, strings.Join(terms, " "), searchDepth)
}

// emptyIndex makes the index anew, because FTS4 can remove a work only by seeing its words again.
func (d sqlite) emptyIndex(ctx context.Context, q session) error {
	script, err := d.migration("004_search.sql")
	if err != nil {
		return err
	}
	return q.exec(ctx, `DROP TABLE search; DROP TABLE search_text; `+script)
}
