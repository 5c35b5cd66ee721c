package store

import (
	"html"
	"strings"
	"unicode"
	"unicode/utf8"

	"sheaf/internal/base/fold"
	"sheaf/internal/base/xmlio"
)

// entry is what the search index holds of a work: its words, in columns of falling weight.
// Removing a work takes the same words again, so a change to how they are made needs a migration that rebuilds the index.
type entry [3]string

var columnWeights = [len(entry{})]float64{8, 4, 1}

// entryOf scans a work's Dublin Core as text, which is several times cheaper than parsing it.
func entryOf(r *Record) (e entry) {
	part := r.Work.Part(xmlio.OAIDC)
	if part == nil || r.State != Live {
		return e
	}
	columns := [len(e)][]byte{2: appendWords(make([]byte, 0, len(part.XML)), r.Work.Identifier)}
	for markup := range strings.SplitSeq(part.XML, "<") {
		tag, text, _ := strings.Cut(markup, ">")
		name, _, _ := strings.Cut(tag[strings.IndexByte(tag, ':')+1:], " ")
		column := 2
		switch {
		case strings.HasPrefix(tag, "/") || strings.HasPrefix(text, "info:eu-repo/") || strings.HasPrefix(text, "http") && name != "title":
			continue
		case name == "title":
			column = 0
		case name == "creator" || name == "contributor" || name == "subject":
			column = 1
		}
		columns[column] = appendWords(columns[column], html.UnescapeString(text))
	}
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
		if letter {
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
