package metadata

import (
	"regexp"
	"strings"
)

// DSpaceValue is one value in DSpace's CSV export.
type DSpaceValue struct {
	Field, Lang string // as in dc.contributor.author and en_US
	Text        string // perhaps with its authority key
}

// authoritySuffix matches "::key::confidence". The key of a name that a relationship gives starts with "virtual::".
var authoritySuffix = regexp.MustCompile(`::((?:virtual::|will be \w+::[\w-]+::)?[^:]+(?::[^:]+)*)::(?:-1|0|[1-6]00)$`)

func cutAuthority(value string) (text, key string) {
	if !strings.Contains(value, "::") {
		return value, ""
	}
	match := authoritySuffix.FindStringSubmatch(value)
	if match == nil {
		return value, ""
	}
	key = match[1]
	if strings.HasPrefix(key, "will be ") {
		key = key[strings.LastIndex(key, "::")+len("::"):]
	}
	return strings.TrimSpace(strings.TrimSuffix(value, match[0])), key
}

// CutAuthority returns a value without the authority key that DSpace writes after it, and the ORCID if the key is one.
func CutAuthority(value string) (text, orcid string) {
	text, key := cutAuthority(value)
	return text, parseORCID(key)
}

// ReadDSpaceValues returns what the values of one item say, and the item with its standing but without its description.
func ReadDSpaceValues(values []DSpaceValue) (Reading, DSpaceObject) {
	fields := each(values, func(v DSpaceValue) dspaceField {
		parts := append(strings.Split(v.Field, "."), "", "")
		field := newDSpaceField(parts[0], parts[1], parts[2])
		field.lang = v.Lang
		field.text, field.authority = cutAuthority(v.Text)
		return field
	})
	item := identifyDSpaceObject(fields, "")
	item.readProvenance(fields)
	return readDSpaceFields(fields), item
}

// IsPrivateHeading reports whether a column tells who deposited or handled a work, or how to reach someone.
func IsPrivateHeading(heading string) bool {
	return privateHeading.MatchString(heading)
}

var privateHeading = regexp.MustCompile(`(?i)^[\w .:-]{0,30}(provenance|e-?mail|submitter|depositor)[\w .-]{0,20}(\[[\w-]*\])?$`)
