package grammar

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sheaf/internal/base/xmlio"
)

type valueType struct {
	description string
	holds       func(string) bool
}

const aName = "a name that starts with a letter and has no space or colon"

var (
	anyText = &valueType{holds: func(string) bool { return true }}
	idType  = &valueType{aName, func(s string) bool { return xmlio.IsName(trim(s)) }}
	// The language is the one type with rules of its own for the space around a value.
	languageType = &valueType{"a language tag such as en or nl-BE", IsLanguage}
)

// types are judged without the space around a value. Whole numbers have the 24 digits that xmllint takes.
var types = map[string]valueType{
	"IDREF":    {aName, xmlio.IsName},
	"space":    {`"default" or "preserve"`, func(s string) bool { return s == "default" || s == "preserve" }},
	"IDREFS":   {"one or more IDs", each(xmlio.IsName)},
	"tokens":   {"one or more names", each(func(s string) bool { return xmlio.IsName("_" + strings.ReplaceAll(s, ":", "_")) })},
	"integer":  {"a whole number", matches(`[+-]?0*\d{1,24}`)},
	"count":    {"a whole number from 0", matches(`\+?0*\d{1,24}`)},
	"positive": {"a whole number from 1", matches(`\+?0*[1-9]\d{0,23}`)},
	"uint32": {"a whole number from 0 to 4294967295", func(s string) bool {
		_, err := strconv.ParseUint(strings.TrimPrefix(s, "+"), 10, 32)
		return err == nil
	}},
	"uri":  {"a URI, with any stray %, # or [ percent-encoded", isURI},
	"uuid": {"urn:uuid: and a UUID", matches(`urn:uuid:[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`)},
	"dateTime": {"a date and time such as 2024-06-30T12:00:00+02:00", func(s string) bool {
		_, zoned := time.Parse(time.RFC3339, s)
		_, local := time.Parse("2006-01-02T15:04:05", s)
		return zoned == nil || local == nil
	}},
}

// typeNamed returns the type that a rule names. It panics if there is none.
func typeNamed(name string) *valueType {
	switch name {
	case "", "text":
		return anyText
	case "ID":
		return idType
	case "language":
		return languageType
	}
	if t, ok := types[name]; ok {
		return &valueType{t.description, func(s string) bool { return t.holds(trim(s)) }}
	}
	values := strings.Split(name, "|")[1:]
	if len(values) == 0 {
		panic("grammar: there is no type " + name)
	}
	shown := slices.DeleteFunc(slices.Clone(values), func(v string) bool { return v == "" })
	return &valueType{`"` + strings.Join(shown, `" or "`) + `"`, func(s string) bool { return slices.Contains(values, s) }}
}

// trim removes only what is space to XML, which a no-break space is not.
func trim(s string) string {
	for s != "" && s[0] <= ' ' {
		s = s[1:]
	}
	for s != "" && s[len(s)-1] <= ' ' {
		s = s[:len(s)-1]
	}
	return s
}

// IsLanguage reports whether s can be the value of xml:lang, which may be empty but not blank.
func IsLanguage(s string) bool {
	if s == "" {
		return true
	}
	length, isFirst := 0, true
	for _, c := range []byte(trim(s)) {
		switch {
		case c == '-' && length > 0:
			length, isFirst = 0, false
		case length < 8 && (isLetter(c) || isDigit(c) && !isFirst):
			length++
		default:
			return false
		}
	}
	return length > 0
}

func isLetter(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func matches(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?:` + pattern + `)$`).MatchString
}

func each(holds func(string) bool) func(string) bool {
	return func(list string) bool {
		return list != "" && !slices.ContainsFunc(strings.Fields(list), func(s string) bool { return !holds(s) })
	}
}
