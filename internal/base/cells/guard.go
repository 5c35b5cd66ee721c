package cells

import (
	"regexp"
	"strings"
)

var (
	// A spreadsheet program gives these back as they were, or as the same day in another spelling.
	harmless = regexp.MustCompile(`^([1-9]\d{0,10}|(19[1-9]|20\d)\d-\d\d-\d\d)$`)
	// It converts what looks like a number, an amount, a date, a time or a truth value.
	converted  = regexp.MustCompile(`(?i)^([\d\s\p{Sc}.,:/%()+-]|[etz]|[ap]m|(jan|feb|m[aä]a?r|mrt|apr|ma[iy]|mei|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6})+$`)
	truthValue = regexp.MustCompile(`(?i)^(true|false|waar|onwaar|wahr|falsch|vrai|faux)$`)
	errorValue = regexp.MustCompile(`^#[A-Z/0]+[!?]?$`)
)

// maxConverted is the length from which no text is taken for a number.
const maxConverted = 400

// isAtRisk reports whether a spreadsheet program that reads a text from a CSV file would make something else of it.
func isAtRisk(text string) bool {
	switch {
	case text == "":
		return false
	case strings.ContainsAny(text[:1], "=+-@\t\r"), errorValue.MatchString(text), truthValue.MatchString(text):
		return true
	}
	return len(text) < maxConverted && strings.ContainsAny(text, "0123456789") && !harmless.MatchString(text) && converted.MatchString(text)
}

// Guard puts an apostrophe before a text that would not stay text in a CSV file.
func Guard(text string) string {
	if isAtRisk(strings.TrimLeft(text, "'")) {
		return "'" + text
	}
	return text
}

// GuardTyped is Guard for a cell that has the type of a text. Only what Sheaf itself would misread needs the apostrophe there.
func GuardTyped(text string) string {
	if strings.HasPrefix(text, "'") || strings.HasPrefix(text, "#") {
		return Guard(text)
	}
	return text
}

// Unguard takes away the apostrophe that Guard puts, and no other.
func Unguard(text string) string {
	if strings.HasPrefix(text, "'") && isAtRisk(strings.TrimLeft(text, "'")) {
		return text[1:]
	}
	return text
}

// UnguardStart is Unguard for a text to which something has been added. showed tells the text as it was written.
func UnguardStart(text string, showed func(string) bool) string {
	for end := 2; strings.HasPrefix(text, "'") && end < min(len(text), maxConverted); end++ {
		if start := text[1:end]; showed(start) && Guard(start) != start {
			return text[1:]
		}
	}
	return text
}

var roundedNumber = regexp.MustCompile(`^\d([.,]\d+)?E\+\d+$`)

// IsSpoiled reports whether given is what a spreadsheet program makes of shown: a long
// number rounded, or question marks for the letters that the file's encoding lacks.
func IsSpoiled(given, shown string) bool {
	if roundedNumber.MatchString(given) {
		return len(shown) > 11 && strings.Trim(shown, "0123456789") == ""
	}
	if !strings.ContainsAny(given, "?\uFFFD") || Key(given) == Key(shown) {
		return false
	}
	// A letter may give one question mark or two, and others may have become the plain character that is most like them.
	var pattern strings.Builder
	for _, r := range Key(shown) {
		if r < 0x80 {
			pattern.WriteString(regexp.QuoteMeta(string(r)))
		} else {
			pattern.WriteString(`(?:[?\x{FFFD}]{1,2}|[ -~]|` + string(r) + `)`)
		}
	}
	spoiled, err := regexp.Compile("^" + pattern.String() + "$")
	return err == nil && spoiled.MatchString(Key(given)) && strings.Count(given, "?")+strings.Count(given, "\uFFFD") > strings.Count(shown, "?")
}
