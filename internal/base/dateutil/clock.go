package dateutil

import "math"

// The fields of a time of day.
const (
	hour = iota
	minute
	second
)

func (p *parser) hasHour() bool {
	_, ok := p.clock[hour]
	return ok
}

// setClock sets a field, and gives its fraction to the next one.
func (p *parser) setClock(unit int, value float64) {
	switch whole, fraction := math.Modf(value); {
	case unit == second:
		p.clock[second] = math.Floor(value*1e6+1e-3) / 1e6 // Python cuts a time off at microseconds.
	case unit < second:
		p.clock[unit] = whole
		if fraction > 0 {
			p.clock[unit+1] = math.Floor(60*fraction + 1e-9)
		}
	}
}

// setHour sets an hour that am or pm follows.
func (p *parser) setHour(value float64, halfDay string) {
	value = math.Floor(value)
	if value <= 12 {
		value = math.Mod(value, 12) + float64(halfDays[halfDay])
	}
	p.clock[hour] = value
}

func (p *parser) readHalfDay(token string) {
	switch fits := p.hasHour() && p.clock[hour] <= 12; {
	case !fits && !p.fuzzy:
		p.failed = true
	case fits && (!p.fuzzy || !p.hasHalfDay):
		p.setHour(p.clock[hour], token)
		p.hasHalfDay = true
	}
}

// readClock reads 12:30 or 12:30:45.
func (p *parser) readClock(hours float64) {
	p.clock[hour] = math.Floor(hours)
	p.at += 2
	p.setClock(minute, p.number(p.peek(0)))
	if p.peek(1) == ":" && p.peek(2) != "" {
		p.at += 2
		p.setClock(second, p.number(p.peek(0)))
	}
}

// readCompactClock reads 12, 1230 or 123045.5.
func (p *parser) readCompactClock(digits string) {
	for unit := hour; unit < second && len(digits) >= 2; unit++ {
		p.failed = p.failed || !isWhole(digits[:2])
		p.clock[unit], digits = p.number(digits[:2]), digits[2:]
	}
	if digits != "" {
		p.setClock(second, p.number(digits))
	}
}

// unitNearby finds what the present number counts in a time such as 12h30, and how many tokens that takes up.
func (p *parser) unitNearby() (unit, distance int, ok bool) {
	if unit, ok = clockUnit[p.peek(1)]; ok {
		return unit, 1, true
	}
	if unit, ok = clockUnit[p.peek(2)]; ok && p.peek(1) == " " {
		return unit, 2, true
	}
	if unit, ok = clockUnit[p.peek(-1)]; ok {
		return unit + 1, 0, true
	}
	unit, ok = clockUnit[p.peek(-2)]
	return unit + 1, 0, ok && p.peek(-1) == " " && p.peek(1) == ""
}

// readOffset passes over +02, +0200 or +02:00, and over a name such as (CEST) after it.
func (p *parser) readOffset() {
	p.at++
	p.hasOffset = true
	switch digits := p.peek(0); {
	case !isWhole(digits):
		p.failed = true
	case len(digits) == 4:
	case p.peek(1) == ":":
		p.at += 2
		p.failed = !isWhole(p.peek(0))
	case len(digits) > 2:
		p.failed = true
	}
	if !p.hasZone && p.peek(1) == " " && p.peek(2) == "(" && p.peek(4) == ")" && len(p.peek(3)) >= 3 && zoneName.MatchString(p.tokens[p.at+3]) {
		p.at += 4
	}
}
