package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"
)

// A tsvector has room for this many positions and about a megabyte, and a word in it for two kilobytes.
const (
	maxPosition    = 16383
	maxVectorBytes = 800_000
	maxWordBytes   = 500
)

func lexeme(word string) string {
	return "'" + strings.ToValidUTF8(word[:min(len(word), maxWordBytes)], "") + "'" // a word has no quote in it
}

func (postgres) index(ctx context.Context, q session, work int64, change wordChange) error {
	if change.after == (entry{}) {
		return q.exec(ctx, `DELETE FROM search WHERE work = ?`, work)
	}
	var vector []byte
	position := 0
	for column, words := range change.after {
		for word := range strings.FieldsSeq(words) {
			if position++; position <= maxPosition && len(vector) < maxVectorBytes {
				vector = fmt.Appendf(vector, "%s:%d%c ", lexeme(word), position, 'A'+column)
			}
		}
		position++ // so that no phrase runs from one column into the next
	}
	return q.exec(ctx, `INSERT INTO search VALUES (?, ?::text::tsvector) ON CONFLICT (work) DO UPDATE SET words = excluded.words`, work, string(vector))
}

func (postgres) match(ctx context.Context, q session, phrases []phrase, inTitle bool, found func(int64, float64)) error {
	columns := "ABC"
	if inTitle {
		columns = "A"
	}
	var all, each []string
	for _, p := range phrases {
		words := make([]string, len(p.words))
		for i, word := range p.words {
			if words[i] = lexeme(word) + ":" + columns; p.prefix && i == len(words)-1 {
				words[i] += "*"
			}
		}
		all, each = append(all, "("+strings.Join(words, " <-> ")+")"), append(each, words...)
	}
	weights := fmt.Sprintf("{0,%g,%g,1}", columnWeights[2]/columnWeights[0], columnWeights[1]/columnWeights[0])
	return q.each(ctx, func(rows *sql.Rows) error {
		var (
			work  int64
			score float64
		)
		err := rows.Scan(&work, &score)
		found(work, score)
		return err
	}, `SELECT work, ts_rank(?::text::real[], words, ?::text::tsquery) FROM
		(SELECT * FROM search WHERE words @@ ?::text::tsquery ORDER BY work DESC LIMIT ?) AS newest`,
		weights, strings.Join(each, " | "), strings.Join(all, " & "), searchDepth)
}

func (postgres) emptyIndex(ctx context.Context, q session) error {
	return q.exec(ctx, `DELETE FROM search`)
}
