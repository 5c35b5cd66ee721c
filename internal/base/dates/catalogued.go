package dates

import (
	"regexp"
	"strings"
	"time"

	"sheaf/internal/base/fold"
)

var (
	// A year after one of these words is a limit, or counts in another era, and so is not the work's year.
	notTheYear = regexp.MustCompile(`\b(before|after|until|pre|post|voor|vor|nach|avant|apres|embargo\w*|bce?|b\.c|v\. ?chr|bp)\b`)
	// Cataloguers put the true year behind a wrong or foreign one: "1897 [i.e. 1987]", "1408 [1987]".
	correctedYear = regexp.MustCompile(`\d{4}\W*(?:\[|\[?(?:i\. ?e\.|that is|d\. ?h\.)\W*)(\d{4})\b`)
	hedges        = regexp.MustCompile(`\b(ca?|circa|approx|about|um|issued|published|printed|created|copyright|date|in|on)\b`)
	twoYears      = regexp.MustCompile(`[a-z]\W*\d{4} ?[-/–] ?\d\d\W*$`)
	numberAndWord = regexp.MustCompile(`(\d+)('?s\b|er\b)?`)
)

// ParseCatalogued returns the year, month or day that a date in a cataloguer's
// words amounts to, in W3CDTF: 1987 for "[ca. 1987]", 1987-03 for "March 1987".
// A range gives its first year, and an ambiguous day only its year. A text that
// names no single year, such as "198-" or "n.d.", gives "".
func ParseCatalogued(text string) string {
	text = strings.ToLower(fold.Accents(text))
	if notTheYear.MatchString(text) {
		return ""
	}
	if match := correctedYear.FindStringSubmatch(text); match != nil && isPlausibleYear(match[1]) {
		return match[1]
	}
	bare := strings.Trim(hedges.ReplaceAllString(text, ""), " []().,:?©")
	// Five digits are a day only in a spreadsheet, and in "March 2011/12" the 12 is no day.
	if len(bare) > len("45000") && !twoYears.MatchString(bare) {
		if written, err := ParseWritten(bare); err == nil && isPlausibleYear(written[:len("2006")]) {
			return written[:min(len(written), len(time.DateOnly))]
		}
	}
	return firstYear(text)
}

// firstYear passes over decades such as "1980s".
func firstYear(text string) string {
	for _, match := range numberAndWord.FindAllStringSubmatch(text, -1) {
		if isPlausibleYear(match[1]) && match[2] == "" {
			return match[1]
		}
	}
	return ""
}

func isPlausibleYear(digits string) bool {
	return len(digits) == len("2006") && digits >= "1000" && digits < "2200"
}
