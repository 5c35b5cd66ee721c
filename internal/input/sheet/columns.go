package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/metadata"
)

// role is what a column that is no metadata is for.
type role string

const (
	roleFile    role = "file"
	roleSet     role = "set"
	roleAccess  role = "access"
	roleEmbargo role = "embargo"
)

type column struct {
	metadata.Column
	index int
	role  role
	doi   bool
}

func (c column) known() bool { return c.Element != "" || c.role != "" }

// rank puts an element's main column first.
func (c column) rank() int {
	if c.IsMain() {
		return 0
	}
	return 1
}

// Columns says what a sheet speaks of.
type Columns struct {
	Fields []metadata.Field
	// Implied are the fields that have no column, and can be given in that of another, as a licence can among the rights.
	Implied  []metadata.Field
	headings []metadata.Column
	roles    []role
}

func (c Columns) has(r role) bool { return slices.Contains(c.roles, r) }

var impliedBy = map[metadata.Field][]metadata.Field{
	metadata.FieldTitle:    {metadata.FieldAlternativeTitle},
	metadata.FieldDate:     {metadata.FieldEmbargoEnd},
	metadata.FieldType:     {metadata.FieldResourceType, metadata.FieldVersion},
	metadata.FieldRelation: {metadata.FieldFunding},
	metadata.FieldRights:   {metadata.FieldLicence},
	metadata.FieldLicence:  {metadata.FieldRights},
}

func columnsOf(header []column) (c Columns) {
	for _, col := range header {
		switch {
		case col.role != "":
			c.roles = append(c.roles, col.role)
		case col.Element != "":
			field := col.Field()
			c.Fields, c.Implied = append(c.Fields, field), append(c.Implied, impliedBy[field]...)
			if field == metadata.FieldDate { // All its columns are one.
				col.Qualifier = ""
			}
			c.headings = append(c.headings, col.Column)
		}
	}
	slices.SortStableFunc(c.headings, func(a, b metadata.Column) int { return cmp.Compare(a.Element, b.Element) })
	slices.Sort(c.Fields)
	slices.Sort(c.Implied)
	slices.Sort(c.roles)
	return c
}

// synonyms are keyed in lower case, without spaces and the like.
var synonyms = map[string]string{
	"author": "creator", "contributor.author": "creator", "year": "date", "keyword": "subject", "licence": "license",
	"doi": "identifier", "filename": "file", "collection": "set", "accessright": "access", "accessrights": "access", "rights.accessrights": "access",
	"accesslevel": "access", "rights.access": "access", "rights.accesslevel": "access",
	"embargodate": "embargo", "embargoend": "embargo", "embargountil": "embargo", "date.embargo": "embargo", "date.embargoend": "embargo",
	"embargo.liftdate": "embargo", "embargo.lift": "embargo",
}

var (
	headerSyntax = regexp.MustCompile(`^(?:(?:dc|dcterms)[.:_ ])?([a-z][a-z ._-]*?)\s*(?:\(s\))?[*:]?\s*(?:\[([\w-]*)\])?$`)
	separators   = strings.NewReplacer(" ", "", "_", "", "-", "")
)

// columnOf reads a header such as "Title", "dc.contributor.author" or "dc.title[en]".
func columnOf(header string) column {
	match := headerSyntax.FindStringSubmatch(strings.ToLower(strings.TrimSpace(strings.TrimPrefix(header, "#"))))
	if match == nil {
		return column{}
	}
	c, name := column{}, separators.Replace(match[1])
	if match[2] != "" { // in its own case
		c.Lang = header[strings.LastIndexByte(header, '[')+1 : strings.LastIndexByte(header, ']')]
	}
	for _, spelling := range []string{name, strings.TrimSuffix(name, "s")} {
		if meant, ok := synonyms[spelling]; ok {
			spelling = meant
		}
		if slices.Contains([]role{roleFile, roleSet, roleAccess, roleEmbargo}, role(spelling)) {
			return column{role: role(spelling)}
		}
		term, qualifier, _ := strings.Cut(spelling, ".")
		if known, ok := metadata.TermOf(term); ok && resembles(qualifier) == "" {
			c.doi = strings.TrimPrefix(strings.TrimSuffix(name, "s"), "identifier.") == "doi"
			c.Element, c.Qualifier = known.Element, known.Qualifier+qualifier
			return c
		}
	}
	return column{}
}

var lookalikes = []struct {
	role    role
	pattern *regexp.Regexp
}{
	{roleEmbargo, regexp.MustCompile(`(?i)e[mn]?ba?rg|embr?ag`)},
	{roleAccess, regexp.MustCompile(`(?i)\bac+es+\b|ac+es+[ ._-]?(right|level|type|status)|toegang`)},
}

// resembles returns the role that an unknown header may have been meant as.
func resembles(header string) role {
	for _, like := range lookalikes {
		if like.pattern.MatchString(header) {
			return like.role
		}
	}
	return ""
}
