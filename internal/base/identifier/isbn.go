package identifier

import (
	"regexp"
	"strings"
)

var isbnSyntax = regexp.MustCompile(`(?i)^((?:urn:)?e?isbn(?:-1[03])?[: ]*)?(\d[\d -]{8,15}[\dx])$`)

// parseISBN returns the thirteen digits of an ISBN, or "". A number with no label has to prove itself by its check digit.
func parseISBN(text string) string {
	match := isbnSyntax.FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	labelled, digits := match[1] != "", strings.NewReplacer(" ", "", "-", "").Replace(match[2])
	switch {
	case len(digits) == 10 && labelled:
		return withCheckDigit("978" + digits[:9])
	case len(digits) == 13 && (labelled || (digits[:3] == "978" || digits[:3] == "979") && withCheckDigit(digits[:12]) == digits):
		return digits
	}
	return ""
}

func withCheckDigit(digits string) string {
	sum := 0
	for i, digit := range digits {
		sum += int(digit-'0') * (1 + 2*(i%2))
	}
	return digits + string(rune('0'+(10-sum%10)%10))
}
