// Package xsdtype knows the simple types that are built into XML Schema 1.0, which every schema has without naming them.
package xsdtype

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// Namespace is that of the types.
const Namespace = "http://www.w3.org/2001/XMLSchema"

const (
	year    = `-?(\d{4}|[1-9]\d{4,})`
	month   = `-(0[1-9]|1[0-2])`
	day     = `\d{4}-\d\d-\d\d`
	clock   = `(([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?|24:00:00(\.0+)?)`
	zone    = `(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))?`
	integer = `[+-]?\d+`
)

// spellings holds the types that records use for dates, numbers and languages.
var spellings = map[string]*regexp.Regexp{
	"date": whole(day + zone), "dateTime": whole(day + "T" + clock + zone), "time": whole(clock + zone),
	"gYear": whole(year + zone), "gYearMonth": whole(year + month + zone),
	"integer": whole(integer), "long": whole(integer), "int": whole(integer),
	"nonNegativeInteger": whole(`\+?\d+`), "positiveInteger": whole(`\+?0*[1-9]\d*`), "decimal": whole(`[+-]?(\d+\.?\d*|\.\d+)`),
	"boolean": whole(`true|false|0|1`), "language": whole(`[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`),
}

// unchecked holds the other types, whose values are taken on trust.
var unchecked = strings.Fields(`anySimpleType string normalizedString token anyURI Name NCName QName NOTATION ID IDREF IDREFS
	ENTITY ENTITIES NMTOKEN NMTOKENS float double duration gMonth gMonthDay gDay hexBinary base64Binary short byte
	negativeInteger nonPositiveInteger unsignedLong unsignedInt unsignedShort unsignedByte`)

func whole(pattern string) *regexp.Regexp { return regexp.MustCompile(`^(?:` + pattern + `)$`) }

// Exists reports whether there is a simple type of that name.
func Exists(name string) bool { return spellings[name] != nil || slices.Contains(unchecked, name) }

// Accepts reports whether a value, without space around it, can be of the named type.
func Accepts(name, value string) bool {
	spelling := spellings[name]
	if spelling == nil {
		return Exists(name)
	}
	if !spelling.MatchString(value) {
		return false
	}
	if name == "date" || name == "dateTime" {
		date, err := time.Parse(time.DateOnly, value[:len(time.DateOnly)])
		return err == nil && date.Year() > 0
	}
	return true
}
