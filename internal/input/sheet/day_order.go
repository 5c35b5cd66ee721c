package sheet

import (
	"fmt"
	"regexp"
	"strconv"

	"sheaf/internal/base/finding"
)

// dayOrder says how a column's dates are meant, where those are written as 03/04/2024.
type dayOrder int

const (
	unsettled dayOrder = iota
	dayFirst
	monthFirst
)

// numericDate leaves out dates with dots, which always have the day first.
var numericDate = regexp.MustCompile(`^(\d{1,2}) ?[-/] ?(\d{1,2}) ?[-/] ?(\d{4})(?:[ ,]+\d{1,2}:\d\d.*)?$`)

// orderShownBy returns the only order in which a text is a date. couldBeEither is set if it is another date in each.
func orderShownBy(text string) (order dayOrder, couldBeEither bool) {
	match := numericDate.FindStringSubmatch(text)
	if match == nil {
		return unsettled, false
	}
	first, _ := strconv.Atoi(match[1])
	second, _ := strconv.Atoi(match[2])
	switch {
	case first > 31 || second > 31 || min(first, second) == 0 || min(first, second) > 12:
		return unsettled, false
	case first > 12:
		return dayFirst, false
	case second > 12:
		return monthFirst, false
	}
	return unsettled, first != second
}

// apply writes a date that could be either of two days as the one that it is in this order. Any other text stays.
func (order dayOrder) apply(text string) string {
	if order == unsettled {
		return text
	}
	if _, couldBeEither := orderShownBy(text); !couldBeEither {
		return text
	}
	match := numericDate.FindStringSubmatch(text)
	if order == dayFirst {
		match[1], match[2] = match[2], match[1]
	}
	return fmt.Sprintf("%s-%02s-%02s", match[3], match[1], match[2])
}

// settleDayOrder gives each column of dates the order that its unambiguous dates show, if they all show the same.
func (t *table) settleDayOrder(columns []column, body []tableRow, findings *finding.List) {
	for i, c := range columns {
		if !c.hasDates() {
			continue
		}
		shownBy, isNeeded := map[dayOrder]Cell{}, false
		for _, row := range body {
			for _, text := range c.valuesIn(row.in(c)) {
				order, couldBeEither := orderShownBy(text)
				if isNeeded = isNeeded || couldBeEither; order != unsettled && shownBy[order].Text == "" {
					shownBy[order] = Cell{text, t.place(row.number, c.index)}
				}
			}
		}
		if len(shownBy) != 1 || !isNeeded {
			continue
		}
		for order, proof := range shownBy {
			columns[i].order = order
			findings.Infof("sheet-day-order", 0, "%s: %q has the %s first, so all dates in that column were read so", proof.Place, proof.Text, map[dayOrder]string{dayFirst: "day", monthFirst: "month"}[order])
		}
	}
}
