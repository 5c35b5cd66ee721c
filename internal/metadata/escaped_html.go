package metadata

import (
	"html"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"sheaf/internal/base/xmlio"
)

var (
	// Every attribute must have a value, so that "a<b and b>c" is no tag.
	htmlTag    = regexp.MustCompile(`<(/?)([a-zA-Z][\w-]*:)?([a-zA-Z][a-zA-Z0-9-]*)(?:\s+[\w:.-]+\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'<>]+))*\s*/?>`)
	htmlUnseen = regexp.MustCompile(`(?is)<!--.*?-->|<style\b[^<>]*>.*?</style>|<script\b[^<>]*>.*?</script>`)
	htmlEntity = regexp.MustCompile(`&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|[a-zA-Z][a-zA-Z0-9]{1,31});`)

	// inlineTags are those of HTML and JATS that sources leave in their text.
	inlineTags = setOfWords("a abbr b big bold cite code em ext-link font i img inf ins italic mark monospace q s sc scp small span strike strong sub sup tt u underline")
)

// maxEscapes is how often a text may have been escaped too many.
const maxEscapes = 3

// withoutHTML returns a text as a browser would show it, if it is HTML or has
// HTML's entities. Angle brackets that are no tags of HTML stay, as in "a < b" and "List<T>".
func withoutHTML(text string) string {
	hadTags := false
	for range maxEscapes {
		// Once the tags are gone, a tag that was escaped between them is what the author wanted to show.
		if !hadTags && mayHave(text, '<', '>') {
			text, hadTags = withoutTags(text)
		}
		if !mayHave(text, '&', ';') {
			break
		}
		text = strings.TrimSpace(htmlEntity.ReplaceAllStringFunc(text, characterOf))
	}
	return text
}

func lineWithoutHTML(text string) string {
	if plain := withoutHTML(text); plain != text {
		return xmlio.OneLine(plain)
	}
	return text
}

// mayHave spares nearly all texts the patterns.
func mayHave(text string, start, end byte) bool {
	i := strings.IndexByte(text, start)
	return i >= 0 && strings.IndexByte(text[i:], end) > 0
}

// characterOf leaves alone what is no entity as a whole, and what XML cannot hold.
func characterOf(entity string) string {
	character := html.UnescapeString(entity)
	isForbidden := func(r rune) bool {
		return unicode.IsControl(r) && !unicode.IsSpace(r) || r == '\v' || r == '\f' || r >= 0xFFFD && r <= 0xFFFF
	}
	switch {
	case len(character) > 1 && strings.HasSuffix(character, ";"), strings.ContainsFunc(character, isForbidden):
		return entity
	case character == "\u00a0":
		return " "
	}
	return character
}

// escapedTag is a tag that stands in a text.
type escapedTag struct {
	start, end int
	name       string
	closes     bool
	next       rune // the character after it
}

func withoutTags(text string) (plain string, hadTags bool) {
	if !isHTML(tagsIn(text)) {
		return text, false
	}
	text = htmlUnseen.ReplaceAllString(text, "")
	var out prose
	from, raised := 0, false
	for _, tag := range tagsIn(text) {
		out.write(text[from:tag.start], raised)
		out.part(gapAround[tag.name])
		from, raised = tag.end, tag.name == "sup" && !tag.closes
	}
	out.write(text[from:], false)
	return out.String(), true
}

// tagsIn returns the tags that have a known name, or a prefix as those of MathML and of word processors do.
func tagsIn(text string) (tags []escapedTag) {
	for _, at := range htmlTag.FindAllStringSubmatchIndex(text, -1) {
		name := strings.ToLower(text[at[6]:at[7]])
		if hasPrefix := at[4] >= 0; inlineTags[name] || gapAround[name] != noGap || hasPrefix && strings.Contains(" mml: jats: o: w: ", " "+text[at[4]:at[5]]+" ") {
			next, _ := utf8.DecodeRuneInString(text[at[1]:])
			tags = append(tags, escapedTag{at[0], at[1], name, at[3] > at[2], next})
		}
	}
	return tags
}

// isHTML wants more than a letter in brackets, which may be an average in physics or a type in a program.
func isHTML(tags []escapedTag) bool {
	for _, tag := range tags {
		isLong := tag.end-tag.start > len("<>")+len(tag.name) // It closes, or has attributes.
		if isLong || tag.name == "br" || tag.name == "p" && (tag.start == 0 || unicode.IsUpper(tag.next)) {
			return true
		}
	}
	return false
}
