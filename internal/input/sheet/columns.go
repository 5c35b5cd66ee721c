package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// role is what a column is for that does not have the values of a field. A column of details has its own name for a role.
type role string

const (
	roleFile    role = model.ColumnFile
	roleSet     role = model.ColumnSet
	roleAccess  role = model.ColumnAccess
	roleEmbargo role = model.ColumnEmbargo
	roleSeal    role = model.ColumnSeal
	// roleBookkeeping is for what another program notes of its own records.
	roleBookkeeping role = "bookkeeping"
)

var (
	factRoles = []role{model.ColumnFileVersion, model.ColumnFileLicence, model.ColumnFileDescription}
	roles     = append([]role{roleFile, roleSet, roleAccess, roleEmbargo, roleSeal}, factRoles...)
)

type column struct {
	metadata.Column
	// own is set instead if Dublin Core has no element for the column.
	own   metadata.OwnColumn
	index int
	role  role
	doi   bool
	order dayOrder
	// split parts a value further, and take reads one, where that is not done in the usual way.
	split func(string) []string
	take  func(*rowReader, column, Cell)
	// isLate is set if the column is read after the others, because it depends on them.
	isLate bool
}

func (c column) known() bool { return c.Element != "" || c.role != "" || c.own.Name != "" }

// Field returns the field that a column with no role is about.
func (c column) Field() metadata.Field {
	if c.own.Name != "" {
		return c.own.Field
	}
	return c.Column.Field()
}

// hasNames leaves out funders, whose names are often long and have all kinds of marks in them.
func (c column) hasNames() bool {
	return c.Element == metadata.DCCreator || c.Element == metadata.DCContributor && c.Qualifier != "funder"
}

func (c column) hasDates() bool {
	return c.Element == metadata.DCDate || c.role == roleEmbargo || c.own.Field == metadata.FieldOtherDate || c.own.Field == metadata.FieldEmbargoEnd
}

// closes returns roleAccess or roleEmbargo if a known column can keep files closed as those do.
func (c column) closes() role {
	if c.Element == metadata.DCDate && c.Qualifier == "available" {
		return roleEmbargo
	}
	return resembles(string(c.role) + c.own.Name)
}

// rank puts an element's main column first.
func (c column) rank() int {
	switch {
	case c.isLate || c.own.Name != "":
		return 2
	case c.IsMain():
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
		case col.own.Name != "":
			c.Fields = append(c.Fields, col.own.Field)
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
	"embargo.liftdate": "embargo", "embargo.lift": "embargo", "fileaccess": "access", "fileembargo": "embargo", "filelicense": "filelicence",
	"alternativetitle": "alternative", "publicationdate": "date", "documenttype": "type", "isbn": "identifier",
	"supervisor": "contributor.supervisor", "advisor": "contributor.advisor", "promotor": "contributor.supervisor",
	"editor": "contributor.editor", "translator": "contributor.translator", "funder": "contributor.funder",
	"orcidid": "orcid", "authororcid": "orcid", "creatororcid": "orcid", "host": "journal", "journaltitle": "journal", "booktitle": "journal",
	"grant": "funding", "grantnumber": "funding", "privatenote": "note",
}

var (
	headerSyntax = regexp.MustCompile(`^(?:(?:dc|dcterms)[.:_ ])?([a-z][a-z ._-]*?)\s*(?:\(s\))?[*:]?\s*(?:\[([\w-]*)\])?$`)
	separators   = strings.NewReplacer(" ", "", "_", "", "-", "")
)

// columnOf reads a header such as "Title", "dc.contributor.author" or "dc.title[en]".
func columnOf(header string) column {
	if metadata.IsPrivateHeading(header) && resembles(header) == "" {
		return privateColumn(header)
	}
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
		if i := slices.IndexFunc(roles, func(r role) bool { return separators.Replace(string(r)) == spelling }); i >= 0 {
			return column{role: roles[i]}
		}
		term, qualifier, _ := strings.Cut(spelling, ".")
		if known, ok := metadata.TermOf(term); ok && resembles(qualifier) == "" {
			c.doi = strings.TrimPrefix(strings.TrimSuffix(name, "s"), "identifier.") == "doi"
			c.Element, c.Qualifier = known.Element, known.Qualifier+qualifier
			if name == "isbn" {
				c.take, c.isLate = (*rowReader).takeISBN, true
			}
			return c
		}
		if own, isOwn := ownColumns[spelling]; isOwn && own.IsDetail() {
			return column{own: own, role: role(own.Name)}
		} else if isOwn {
			return column{own: own}
		}
	}
	return column{}
}

// ownColumns are keyed as the synonyms are.
var ownColumns = func() map[string]metadata.OwnColumn {
	note, _ := metadata.OwnColumnNamed(string(metadata.FieldNote))
	columns := map[string]metadata.OwnColumn{note.Name: note}
	for _, own := range metadata.OwnColumns {
		columns[separators.Replace(own.Name)] = own
	}
	return columns
}()

// privateColumn returns a column whose values become private notes. Each says which column it is from, unless that is the usual one.
func privateColumn(header string) column {
	return column{own: ownColumns[string(metadata.FieldNote)], take: func(row *rowReader, c column, cell Cell) {
		if !strings.Contains(strings.ToLower(header), "provenance") {
			cell.Text = header + ": " + cell.Text
		}
		row.takeOwn(c, cell)
	}}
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
