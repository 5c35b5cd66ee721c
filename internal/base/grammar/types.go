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

var types = map[string]valueType{
	"ID":       {"a name that starts with a letter and has no space or colon", xmlio.IsName},
	"IDREFS":   {"one or more IDs", each(xmlio.IsName)},
	"tokens":   {"one or more names", each(func(s string) bool { return xmlio.IsName("_" + strings.ReplaceAll(s, ":", "_")) })},
	"integer":  {"a whole number", matches(`[+-]?\d+`)},
	"count":    {"a whole number from 0", matches(`\+?\d+`)},
	"positive": {"a whole number from 1", matches(`\+?0*[1-9]\d*`)},
	"uint32": {"a whole number from 0 to 4294967295", func(s string) bool {
		_, err := strconv.ParseUint(strings.TrimPrefix(s, "+"), 10, 32)
		return err == nil
	}},
	"uri":      {"a URI, with any stray %, # or [ percent-encoded", isURI},
	"language": {"a language tag such as en or nl-BE", matches(`([a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*)?`)},
	"uuid":     {"urn:uuid: and a UUID", matches(`urn:uuid:[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}`)},
	"dateTime": {"a date and time such as 2024-06-30T12:00:00+02:00", func(s string) bool {
		_, zoned := time.Parse(time.RFC3339, s)
		_, local := time.Parse("2006-01-02T15:04:05", s)
		return zoned == nil || local == nil
	}},
}

// mismatch says what a value of the given type should be, or returns "" if it is that.
func mismatch(kind, value string) string {
	if t, ok := types[kind]; ok && !t.holds(strings.TrimSpace(value)) {
		return t.description
	}
	values := strings.Split(kind, "|")
	if len(values) == 1 || slices.Contains(values[1:], value) {
		return ""
	}
	return `"` + strings.Join(slices.DeleteFunc(values, func(v string) bool { return v == "" }), `" or "`) + `"`
}

func matches(pattern string) func(string) bool {
	return regexp.MustCompile(`^(?:` + pattern + `)$`).MatchString
}

func each(holds func(string) bool) func(string) bool {
	return func(list string) bool {
		return list != "" && !slices.ContainsFunc(strings.Fields(list), func(s string) bool { return !holds(s) })
	}
}

// isURI follows xs:anyURI, which takes spaces and their like as if they were encoded.
func isURI(s string) bool {
	s = strings.Map(func(r rune) rune {
		if r <= ' ' || strings.ContainsRune("<>\"{}|\\^`", r) {
			return '_'
		}
		return r
	}, s)
	return xmlio.CleanURI(s) == s
}
