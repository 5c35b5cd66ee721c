package metadata

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	conjunction = regexp.MustCompile(`,? (?:and|&|en|und) `)
	// afterName is what follows a further comma in one person's name: a suffix, a title or years.
	afterName  = regexp.MustCompile(`(?i)^\W*(jr|sr|i{2,3}|iv|ph\.? ?d|m\.? ?d|dr|prof|sir|eds?|editor|(ca?|b|d|fl)?\.? ?\d.*|van( de[rn]?)?|von|de)?\W*$`)
	startsMore = regexp.MustCompile(`^\s*[a-zA-Z-]+\s*=`)
	endsEntity = regexp.MustCompile(`&#?\w+$`)
)

// SplitNames returns the names in a text, which are parted by semicolons or line breaks, or by "and" between two that are written "Family, Given".
func SplitNames(text string) (names []string) {
	var parts []string
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ';' || r == '\n' || r == '|' || r == '；' }) {
		last := len(parts) - 1
		if last >= 0 && (startsMore.MatchString(part) || endsEntity.MatchString(parts[last]) || isInBrackets(parts[last])) {
			parts[last] += ";" + part
		} else if strings.TrimSpace(part) != "" {
			parts = append(parts, part)
		}
	}
	for _, part := range parts {
		joined := each(conjunction.Split(part, -1), strings.TrimSpace)
		if strings.Contains(part, "=") || slices.ContainsFunc(joined, func(name string) bool { return newAgent(Text{Text: name}).Family == "" }) {
			joined = []string{strings.TrimSpace(part)}
		}
		names = append(names, joined...)
	}
	return names
}

func isInBrackets(start string) bool { return strings.Count(start, "(") > strings.Count(start, ")") }

// MayBeSeveralNames reports whether a name that [SplitNames] has left whole looks like a list.
func MayBeSeveralNames(name string) bool {
	name = FieldCreator.read(name).Text
	if isOrganisation(name) {
		return false
	}
	parts := strings.Split(name, ",")
	if conjunction.MatchString(name) || strings.Contains(name, " / ") || strings.Contains(name, "、") || len(parts) > 2 && slices.ContainsFunc(parts[2:], func(part string) bool { return !afterName.MatchString(part) }) {
		return true
	}
	return len(parts) == 2 && (isWholeName(parts[0]) && isWholeName(parts[1]) || endsInInitials(parts[0]) && endsInInitials(parts[1]))
}

// isWholeName holds for "Ada Sample" and "A. Sample", and not for "Van Dam" or "Ada B.".
func isWholeName(text string) bool {
	words := strings.Fields(text)
	if len(words) < 2 || familyParticles[strings.ToLower(words[0])] {
		return false
	}
	last := words[len(words)-1]
	return unicode.IsUpper([]rune(words[0])[0]) && unicode.IsUpper([]rune(last)[0]) && last != strings.ToUpper(last)
}

// endsInInitials holds for "Sample AB".
func endsInInitials(text string) bool {
	words := strings.Fields(text)
	return len(words) > 1 && len(words[len(words)-1]) <= 4 && words[len(words)-1] == strings.ToUpper(words[len(words)-1])
}

var familyParticles = setOfWords("van von de den der del della di da dos du la le el al ter ten te st. mac")
