package sheet

import (
	"regexp"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
)

var (
	// These headers restrict or not, depending on the value.
	timingHeader  = regexp.MustCompile(`(?i)availab|releas|restrict|withh[eo]ld|(closed|hidden|private|confidential).?(until|till)|(public|open|visible).?(from|after|on\b)|beschikbaar`)
	secrecyHeader = regexp.MustCompile(`(?i)restrict|confidential|withh[eo]ld|suppress|vertrouwelijk|vertraulich|^(is.?)?(private|hidden|closed)\W*$`)
	displayHeader = regexp.MustCompile(`(?i)visib|zichtbaar|openbaar|^(is.?)?public\W*$`)

	denial      = regexp.MustCompile(`(?i)^(no?|none|false|0|-|n/a|nee|nein|non|public|open|unrestricted)$`)
	affirmation = regexp.MustCompile(`(?i)^(y(es)?|true|1|ja|oui|public|open|visible|show|all|anyone|everyone)$`)
	// A term restricts under any header, and a word does in the name of a type.
	restrictingTerm = regexp.MustCompile(`(?i)(^|/)((restricted|embargoed)([ _-]?access)?|closed[ _-]?access|confidential|(campus|staff)[ _-]?(only|access)|c_16ec|c_14cb|c_f1cf)$`)
	restrictingWord = regexp.MustCompile(`(?i)(^|[^n])restrict|campus|closed|embargo|withheld|confidential|no[ _-]?access|only$`)
)

// restriction returns roleAccess or roleEmbargo if a value in a column that is not read plainly keeps readers out.
func restriction(header, value string, now time.Time) role {
	if level, _ := didl.ParseAccess(value); value == "" || level == didl.Open {
		return ""
	}
	if restrictingTerm.MatchString(value) {
		return roleAccess
	}
	if timingHeader.MatchString(header) {
		for _, order := range []dayOrder{dayFirst, monthFirst} {
			if day, err := dates.ParseDay(order.apply(value)); err == nil && day.After(now) {
				return roleEmbargo
			}
		}
		if _, err := dates.ParseDay(dayFirst.apply(value)); err == nil {
			return ""
		}
	}
	if secrecyHeader.MatchString(header) && !denial.MatchString(value) || displayHeader.MatchString(header) && !affirmation.MatchString(value) {
		return roleAccess
	}
	return ""
}

// meaningOf returns the role that an unknown column may have been meant as, by its name or by its values.
func (t *table) meaningOf(name string, c column, body []tableRow) role {
	meant := resembles(name)
	for i := 0; i < len(body) && meant == ""; i++ {
		meant = restriction(name, body[i].in(c), t.now)
	}
	return meant
}

// closeBecauseOf closes the files of a row that has no cell for access, and says something else that restricts.
func (row *rowReader) closeBecauseOf(what string) {
	if len(row.Files) > 0 && len(row.placed[roleAccess]) == 0 {
		row.Access = didl.Terms{Level: didl.Closed, Doubt: didl.UnknownLevel}
		row.Findings.Warnf("unknown-access", row.Number, "row %d: %s may say who can read the files, so they are closed; add a column named access", row.Number, what)
	}
}
