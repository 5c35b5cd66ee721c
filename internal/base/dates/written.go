package dates

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheaf/internal/base/fold"
)

// ErrNoDate says that a text is not meant as a date, unlike one that is a wrong or ambiguous date.
var ErrNoDate = errors.New("no date")

// monthNames has each month in English, Dutch, German and French, without accents.
var monthNames = [12]string{
	"january januari januar janvier", "february februari februar fevrier", "march maart mrt marz mrz mars", "april avril",
	"may mei mai", "june juni juin", "july juli juillet", "august augustus aout", "september septembre", "october oktober octobre",
	"november novembre", "december dezember decembre",
}

var (
	yearOrMonth = regexp.MustCompile(`^(\d{4}(?:-(?:0[1-9]|1[0-2]))?)(?:[.,]0+)?$`)
	timeOfDay   = regexp.MustCompile(`(?i)[ ,]+\d{1,2}:\d\d(:\d\d)?( ?[ap]m)?$`)
	dateParts   = regexp.MustCompile(`\d+|[a-z]+`)
	filler      = regexp.MustCompile(`^(st|nd|rd|th|er|of|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?)$`)
)

// ParseWritten returns a date as people write it in W3CDTF, as precise as it was given.
func ParseWritten(text string) (string, error) {
	if match := yearOrMonth.FindStringSubmatch(text); match != nil {
		return match[1], nil
	}
	if serial, err := strconv.Atoi(text); err == nil && serial > 0 && len(text) == len("45000") { // a day that lost its format in Excel
		return time.Date(1899, 12, 30+serial, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), nil
	}
	if t, ok := Parse(text); ok {
		// An instant counts for the day where it was written, which in UTC may be another.
		if day := text[:min(len(text), len(time.DateOnly))]; t.Format(time.DateOnly) != day && isDay(day) {
			return day, nil
		}
		return Short(t), nil
	}
	var numbers []string
	month := 0
	for _, part := range dateParts.FindAllString(strings.ToLower(fold.Accents(timeOfDay.ReplaceAllString(text, ""))), -1) {
		named := slices.IndexFunc(monthNames[:], func(names string) bool { return len(part) >= 3 && strings.Contains(" "+names, " "+part) })
		switch {
		case part[0] <= '9':
			numbers = append(numbers, part)
		case named >= 0 && month == 0:
			month = named + 1
		case !filler.MatchString(part):
			return "", ErrNoDate
		}
	}
	if month > 0 {
		return withMonthName(text, month, numbers)
	}
	return inNumbers(text, numbers)
}

func isDay(text string) bool {
	_, err := time.Parse(time.DateOnly, text)
	return err == nil
}

func withMonthName(text string, month int, numbers []string) (string, error) {
	slices.SortStableFunc(numbers, func(a, b string) int { return len(b) - len(a) })
	switch {
	case len(numbers) == 0 || len(numbers) > 2:
		return "", ErrNoDate
	case len(numbers[0]) != 4:
		return "", errShortYear(text)
	case len(numbers) == 1:
		return fmt.Sprintf("%s-%02d", numbers[0], month), nil
	}
	return day(text, numbers[0], strconv.Itoa(month), numbers[1])
}

func inNumbers(text string, n []string) (string, error) {
	switch {
	case len(n) == 2 && len(n[0]) <= 2 && len(n[1]) == 4:
		first, err := day(text, n[1], n[0], "1")
		return strings.TrimSuffix(first, "-01"), err
	case len(n) != 3:
		return "", ErrNoDate
	case len(n[0]) == 4:
		return day(text, n[0], n[1], n[2])
	case len(n[2]) != 4:
		return "", errShortYear(text)
	}
	dayFirst, notDayFirst := day(text, n[2], n[1], n[0])
	monthFirst, notMonthFirst := day(text, n[2], n[0], n[1])
	switch {
	case notDayFirst != nil:
		return monthFirst, notMonthFirst
	case notMonthFirst != nil || dayFirst == monthFirst || strings.Count(text, ".") == 2: // nobody puts the month first with dots
		return dayFirst, nil
	}
	return "", fmt.Errorf("%q could be %s or %s; write it as one of those", text, dayFirst, monthFirst)
}

func day(text, year, month, dayOfMonth string) (string, error) {
	t, err := time.Parse("2006-1-2", year+"-"+month+"-"+dayOfMonth)
	if err != nil {
		return "", fmt.Errorf("there is no such day as %q; write it as 2024-06-30", text)
	}
	return t.Format(time.DateOnly), nil
}

func errShortYear(text string) error {
	return fmt.Errorf("%q does not say which number is the year, or its century; write it as 2024-06-30", text)
}

// ParseDay is ParseWritten for an instant, such as an embargo's end. A month or year counts from its start.
func ParseDay(text string) (time.Time, error) {
	if t, ok := Parse(text); ok && strings.Contains(text, ":") {
		return t, nil
	}
	written, err := ParseWritten(text)
	t, ok := Parse(written)
	if errors.Is(err, ErrNoDate) || err == nil && !ok {
		err = fmt.Errorf("%q is not a date such as 2030-06-30", text)
	}
	return t, err
}
