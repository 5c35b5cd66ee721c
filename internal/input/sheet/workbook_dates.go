package sheet

import (
	"cmp"
	"math"
	"time"

	"sheaf/internal/base/dates"
)

// cellDay is what a cell means in a column for dates and in one for embargoes, where that is not its text.
// A date is as precise as it is shown. An embargo is as precise as it is stored, so that it never ends early.
type cellDay struct{ date, embargo string }

// in is empty if the cell's text holds in that column.
func (d cellDay) in(c column) string {
	switch {
	case c.role == roleEmbargo:
		return d.embargo
	case c.hasDates():
		return d.date
	}
	return ""
}

// instantOf returns what a serial number stands for in the workbook's date system (ECMA-376 part 1, 18.17.4).
func (b *workbookFile) instantOf(serial float64) (instant time.Time, ok bool) {
	const (
		leapDayOf1900 = 60 // Excel counts a 29 February 1900, which never was.
		tooFar        = 3_000_000
	)
	days, epoch := math.Floor(serial), time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	switch {
	case days == 0 || math.Abs(days) > tooFar:
		return instant, false
	case b.date1904:
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	case days == leapDayOf1900:
		return instant, false
	case days > 0 && days < leapDayOf1900:
		epoch = epoch.AddDate(0, 0, 1)
	}
	instant = epoch.AddDate(0, 0, int(days)).Add(time.Duration((serial - days) * float64(24*time.Hour)).Round(time.Second))
	return instant, instant.Year() > 1 && instant.Year() <= 9999
}

// unformattedDay takes a number of five digits for a day that lost its format. One of four is a year.
func (b *workbookFile) unformattedDay(number float64) cellDay {
	if number < 10_000 || number >= 100_000 {
		return cellDay{}
	}
	instant, _ := b.instantOf(number)
	return cellDay{date: instant.Format(time.DateOnly), embargo: dates.Short(instant)}
}

func dateValue(instant time.Time, layout string) cellValue {
	value := cellValue{text: instant.Format(layout)}
	if shown, _ := time.Parse(layout, value.text); !shown.Equal(instant) {
		value.day.embargo = dates.Short(instant)
	}
	return value
}

// isoValue reads a cell of the type "d". One that holds only a time or a duration stays text.
func isoValue(stored string, format numberFormat) cellValue {
	instant, ok := dates.Parse(stored)
	if !ok || len(stored) < len("20060102") {
		return cellValue{text: stored}
	}
	if zoned, err := time.Parse(time.RFC3339, stored); err == nil { // It is of the day where it was written.
		instant = zoned
	}
	return dateValue(instant, cmp.Or(format.dateLayout, time.DateOnly))
}
