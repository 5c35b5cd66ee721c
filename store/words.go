package store

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
)

// entry is what the search index holds of a work: its words, in columns of falling weight.
// Removing a work takes the same words again, so a change to how they are made needs a migration that rebuilds the index.
type entry [3]string

var columnWeights = [len(entry{})]float64{8, 4, 1}

// entryOf returns the words of a work's description, apart from terms, web addresses and what is private.
func entryOf(s *state) (e entry) {
	if s.State != Live {
		return e
	}
	var columns [len(e)][]byte
	add := func(column int, texts ...string) {
		for _, text := range texts {
			if !strings.HasPrefix(text, "info:eu-repo/") && (column == 0 || !identifier.IsWebAddress(text)) {
				columns[column] = appendWords(columns[column], text)
			}
		}
	}
	d := s.basis.Description()
	columns[2] = appendWords(make([]byte, 0, 2048), s.Work.Identifier)
	add(0, metadata.Texts(d.Titles)...)
	add(1, metadata.Texts(d.Subjects)...)
	for _, agent := range slices.Concat(d.Creators, d.Contributors) {
		add(1, agent.Name)
		add(2, agent.ORCID, agent.Affiliation)
	}
	for _, values := range [][]metadata.Text{d.Abstracts, d.Coverage, d.Genres, d.Languages, d.Formats, d.Sources, d.Rights} {
		for _, value := range values {
			add(2, value.Text)
		}
	}
	for _, date := range d.Dates {
		add(2, date.Text)
	}
	for _, grant := range d.Funding {
		add(2, grant.Funder, grant.Number, grant.Title)
	}
	add(2, metadata.Names(d.Publishers)...)
	add(2, metadata.Values(slices.Concat(d.Identifiers, d.Related))...)
	add(2, d.Host.Citation(), d.Host.ISSN, d.Host.ISBN, d.Degree, d.Licence.Text)
	for i, words := range columns {
		e[i] = string(words)
	}
	return e
}

// appendWords appends text as words in lower case and without accents, each
// followed by a space. In scripts that have no spaces, each character is a word.
func appendWords(dst []byte, text string) []byte {
	inWord := false
	for _, r := range fold.Accents(text) {
		letter := r|0x20 >= 'a' && r|0x20 <= 'z' || r >= '0' && r <= '9' || r >= utf8.RuneSelf && unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit)
		alone := letter && r >= 0x2E80 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana)
		if inWord && (!letter || alone) {
			dst = append(dst, ' ')
		}
		if letter && r < utf8.RuneSelf {
			dst = append(dst, byte(r)|0x20) // This leaves a digit as it is.
		} else if letter {
			dst = utf8.AppendRune(dst, unicode.ToLower(r))
		}
		if inWord = letter && !alone; alone {
			dst = append(dst, ' ')
		}
	}
	if inWord {
		dst = append(dst, ' ')
	}
	return dst
}

// phrase is words that have to follow one another. With prefix, the last may go on.
type phrase struct {
	words  []string
	prefix bool
}

const maxQueryWords = 24

// parseQuery keeps only words, "quoted phrases" and a final *, so no query can be wrong or mean anything else.
func parseQuery(query string) (phrases []phrase) {
	count := 0
	for i, part := range strings.Split(query, `"`) {
		terms := []string{part}
		if i%2 == 0 {
			terms = strings.Fields(part)
		}
		for _, term := range terms {
			words := strings.Fields(string(appendWords(nil, term)))
			if words = words[:min(len(words), maxQueryWords-count)]; len(words) > 0 {
				// A shorter prefix would read much of the index.
				phrases, count = append(phrases, phrase{words, strings.HasSuffix(term, "*") && len(words[len(words)-1]) >= 3}), count+len(words)
			}
		}
	}
	return phrases
}
