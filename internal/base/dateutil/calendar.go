package dateutil

import (
	"slices"
	"strings"
	"time"
)

// field is what a number in a date stands for.
type field byte

const (
	unknown field = '?'
	year    field = 'y'
	month   field = 'm'
	day     field = 'd'
)

// calendar holds the numbers of a date in the order of the text, each with what its spelling shows it to be.
type calendar struct {
	values []int
	fields []field
}

func (c *calendar) add(value int, f field) {
	c.values, c.fields = append(c.values, value), append(c.fields, f)
}

func (c *calendar) known(f field, otherwise int) int {
	if i := slices.Index(c.fields, f); i >= 0 {
		return c.values[i]
	}
	return otherwise
}

func (c *calendar) couldBeDay(value float64) bool {
	const leapYear = 2000
	return value >= 1 && value <= float64(daysIn(c.known(year, leapYear), c.known(month, 1)))
}

// order guesses what each number is. Where either could be, the month comes before the day.
func (c *calendar) order() (order string, ok bool) {
	pattern := string(c.fields)
	if len(pattern) > 3 || strings.Count(pattern, "y") > 1 || strings.Count(pattern, "m") > 1 {
		return "", false
	}
	ifAbove := func(limit, i int, then, otherwise string) string {
		if c.values[i] > limit {
			return then
		}
		return otherwise
	}
	switch pattern {
	case "?", "?m", "m?":
		return strings.Replace(pattern, "?", ifAbove(31, strings.Index(pattern, "?"), "y", "d"), 1), true
	case "??", "y?", "?y":
		return ifAbove(31, 0, "ym", ifAbove(31, 1, "my", "md")), true
	case "m??":
		return ifAbove(31, 1, "myd", "mdy"), true
	case "?m?":
		return ifAbove(31, 0, "ymd", "dmy"), true
	case "??m":
		return ifAbove(31, 1, "dym", "ydm"), true
	case "y??":
		return "ymd", true
	case "???", "?y?", "??y":
		return ifAbove(31, 0, "ymd", ifAbove(12, 0, "dmy", "mdy")), true
	}
	return strings.Replace(pattern, "?", "d", 1), true
}

// resolve returns the day that the numbers name, if there is such a day.
func (c *calendar) resolve(today time.Time) (time.Time, bool) {
	order, ok := c.order()
	if !ok {
		return time.Time{}, false
	}
	ordered := calendar{c.values, []field(order)}
	y, m := ordered.known(year, today.Year()), ordered.known(month, int(today.Month()))
	if !slices.Contains(c.fields, year) {
		y = nearestYear(y, today)
	}
	d := ordered.known(day, min(today.Day(), daysIn(y, m)))
	return time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC), y >= 1 && y <= 9999 && m >= 1 && m <= 12 && d >= 1 && d <= daysIn(y, m)
}

// nearestYear gives a year of two digits the century that brings it within fifty years of today.
func nearestYear(y int, today time.Time) int {
	if y >= 100 {
		return y
	}
	earliest := today.Year() - 50
	return earliest + (y-earliest%100+100)%100
}

func daysIn(y, m int) int { return time.Date(y, time.Month(m+1), 0, 0, 0, 0, 0, time.UTC).Day() }

// monthOf returns the number of a month that is named in English, or 0.
func monthOf(word string) int {
	for m := time.January; m <= time.December; m++ {
		if isSpelling(word, m.String()) || m == time.September && word == "sept" {
			return int(m)
		}
	}
	return 0
}

func isWeekday(word string) bool {
	for d := time.Sunday; d <= time.Saturday; d++ {
		if isSpelling(word, d.String()) {
			return true
		}
	}
	return false
}

func isSpelling(word, name string) bool {
	return strings.EqualFold(word, name) || strings.EqualFold(word, name[:3])
}
