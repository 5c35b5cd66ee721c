// Package dateutil reads a date as Python's dateutil 2.9 does, by which the Dutch national harvester judges dates.
//
// It is for predicting that verdict only. It takes 05-06-2024 for the sixth of May and "p. 12" for a day of this
// month, so what Sheaf itself stores is read by package dates.
package dateutil

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Parse reads a text in which every word has to be part of the date. It returns the time on the clock, whatever the
// zone. A year, month or day that the text leaves out is that of today, also beside the name of a weekday.
func Parse(text string, today time.Time) (time.Time, bool) {
	return (&parser{tokens: tokenize(text), today: today}).parse()
}

// ParseFuzzy is like [Parse], but passes over words that it does not know.
func ParseFuzzy(text string, today time.Time) (time.Time, bool) {
	return (&parser{tokens: tokenize(text), today: today, fuzzy: true}).parse()
}

var (
	dottedRun = regexp.MustCompile(`(?:\pL+|\d{2,},\d*|\d+)(?:\.+(?:\pL+|\d+)?)*|(?s:.)`)
	piece     = regexp.MustCompile(`\pL+|\d+|(?s:.)`)
	decimal   = regexp.MustCompile(`^\d+([.,]\d+)?$`)
	zoneName  = regexp.MustCompile(`^([A-Z]{1,5}|z)$`)

	// fillers may stand anywhere, also when the reading is not fuzzy.
	fillers   = []string{" ", ".", ",", ";", "-", "/", "'", "at", "on", "and", "ad", "m", "t", "of", "st", "nd", "rd", "th"}
	halfDays  = map[string]int{"a": 0, "am": 0, "p": 12, "pm": 12}
	clockUnit = map[string]int{"h": hour, "hour": hour, "hours": hour, "m": minute, "minute": minute, "minutes": minute,
		"s": second, "second": second, "seconds": second}
)

// tokenize cuts a text into words, numbers and single signs. So 6.2024 is one number, and 30.6.2024 is three.
func tokenize(text string) (tokens []string) {
	text = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, text)
	for _, run := range dottedRun.FindAllString(text, -1) {
		if decimal.MatchString(run) {
			tokens = append(tokens, strings.Replace(run, ",", ".", 1))
		} else {
			tokens = append(tokens, piece.FindAllString(run, -1)...)
		}
	}
	return tokens
}

type parser struct {
	tokens []string
	at     int
	fuzzy  bool
	today  time.Time
	failed bool

	date       calendar
	clock      map[int]float64 // by hour, minute and second
	hasWeekday bool
	hasHalfDay bool
	hasZone    bool
	hasOffset  bool
}

func (p *parser) parse() (time.Time, bool) {
	p.clock = map[int]float64{}
	for ; p.at < len(p.tokens) && !p.failed; p.at++ {
		p.readToken()
	}
	day, ok := p.date.resolve(p.today)
	isEmpty := len(p.date.values) == 0 && len(p.clock) == 0 && !p.hasWeekday
	if p.failed || !ok || isEmpty || p.clock[hour] >= 24 || p.clock[minute] >= 60 || p.clock[second] >= 60 {
		return time.Time{}, false
	}
	seconds := p.clock[hour]*3600 + p.clock[minute]*60 + p.clock[second]
	return day.Add(time.Duration(seconds * float64(time.Second)).Round(time.Microsecond)), true
}

// peek returns the token at a distance from the present one, in lower case, or "" if there is none.
func (p *parser) peek(distance int) string {
	if i := p.at + distance; i >= 0 && i < len(p.tokens) {
		return strings.ToLower(p.tokens[i])
	}
	return ""
}

// number returns the value of a token that has to be a number.
func (p *parser) number(token string) float64 {
	if !decimal.MatchString(token) {
		p.failed = true
		return 0
	}
	value, _ := strconv.ParseFloat(token, 64)
	return min(value, 1e9) // That is too much for any field, and still fits an int.
}

func (p *parser) readToken() {
	token := p.peek(0)
	_, isHalfDay := halfDays[token]
	switch {
	case decimal.MatchString(token):
		p.readNumber(token)
	case token == "nan" || token == "inf" || token == "infinity": // Python takes these for numbers, and then fails.
		p.failed = true
	case isWeekday(token):
		p.hasWeekday = true
	case monthOf(token) > 0:
		p.readMonth(token)
	case isHalfDay:
		p.readHalfDay(token)
	case p.hasHour() && !p.hasZone && !p.hasOffset && zoneName.MatchString(p.tokens[p.at]):
		p.hasZone = true
	case p.hasHour() && (token == "+" || token == "-"):
		p.readOffset()
	case !p.fuzzy && !slices.Contains(fillers, token):
		p.failed = true
	}
}

// readNumber tells what a number is by its length and its neighbours. The first case that fits decides.
func (p *parser) readNumber(token string) {
	value, next := p.number(token), p.peek(1)
	_, unitFollows := clockUnit[next]
	_, halfDayFollows := halfDays[next]
	unit, unitDistance, hasUnit := p.unitNearby()
	switch size := len(token); {
	case len(p.date.values) == 3 && (size == 2 || size == 4) && !p.hasHour() && next != ":" && !unitFollows:
		p.readCompactClock(token)
	case size == 6 && len(p.date.values) == 0 && isWhole(token):
		p.addFields(token[:2], token[2:4], token[4:])
	case size == 6 || strings.Index(token, ".") == 6:
		p.readCompactClock(token)
	case size == 8 || size == 12 || size == 14:
		p.addFields(token[:4], token[4:6], token[6:8])
		p.readCompactClock(token[8:])
	case hasUnit:
		p.setClock(unit, value)
		p.at += unitDistance
	case next == ":" && p.peek(2) != "":
		p.readClock(value)
	case next == "-" || next == "/" || next == ".":
		p.readSeparated(next)
	case next == "" || slices.Contains(fillers, next):
		p.readLoneNumber(value)
	case halfDayFollows && value < 24:
		p.setHour(value, next)
		p.at++
	case p.date.couldBeDay(value):
		p.date.add(int(value), unknown)
	case !p.fuzzy:
		p.failed = true
	}
}

// readLoneNumber reads a field of the date, or the hour in "5 pm".
func (p *parser) readLoneNumber(value float64) {
	switch _, isHour := halfDays[p.peek(2)]; {
	case isHour:
		p.setHour(value, p.peek(2))
		p.at++
	case value > 100:
		p.date.add(int(value), year)
	default:
		p.date.add(int(value), unknown)
	}
	p.at++
}

// readSeparated reads up to three fields with the same sign between them, as in 2024-06-30 or 30/Jun/24.
func (p *parser) readSeparated(separator string) {
	p.addFields(p.peek(0))
	p.at++
	if p.peek(1) == "" || slices.Contains(fillers, p.peek(1)) {
		return
	}
	p.at++
	p.addFieldOrMonth(p.peek(0))
	if p.peek(1) == separator {
		p.at += 2
		p.addFieldOrMonth(p.peek(0))
	}
}

// readMonth reads the name of a month, and what follows it in Jun-30-2024 or "June of 24".
func (p *parser) readMonth(name string) {
	p.date.add(monthOf(name), month)
	switch separator := p.peek(1); {
	case separator == "-" || separator == "/":
		p.at += 2
		p.addFields(p.peek(0))
		if p.peek(1) == separator {
			p.at += 2
			p.addFields(p.peek(0))
		}
	case separator == " " && p.peek(2) == "of" && p.peek(3) == " " && p.peek(4) != "":
		p.at += 4
		if isWhole(p.peek(0)) {
			p.date.add(nearestYear(int(p.number(p.peek(0))), p.today), year)
		}
	}
}

func (p *parser) addFieldOrMonth(token string) {
	if number := monthOf(token); number > 0 {
		p.date.add(number, month)
	} else {
		p.addFields(token)
	}
}

// addFields takes whole numbers, of which one with more than two digits is the year.
func (p *parser) addFields(tokens ...string) {
	for _, token := range tokens {
		switch value := int(p.number(token)); {
		case !isWhole(token):
			p.failed = true
		case len(token) > 2:
			p.date.add(value, year)
		default:
			p.date.add(value, unknown)
		}
	}
}

func isWhole(token string) bool { return token != "" && strings.Trim(token, "0123456789") == "" }
