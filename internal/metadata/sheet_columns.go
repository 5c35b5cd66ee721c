package metadata

import (
	"cmp"
	"slices"
	"strings"
)

// OwnColumn is a column of Sheaf's own sheets. It has the values of a field, or those in one role, or one detail of each.
type OwnColumn struct {
	Name   string
	Field  Field
	Role   string
	Detail string
	// inline are the details that follow a value in its cell, in notation.
	inline []string
}

// OwnColumns show every public field, in the order of an exported sheet.
var OwnColumns = []OwnColumn{
	whole(FieldIdentifier), whole(FieldTitle), whole(FieldAlternativeTitle),
	whole(FieldCreator, "role"),
	{Name: "orcid", Field: FieldCreator, Detail: "orcid"},
	{Name: "affiliation", Field: FieldCreator, Detail: "affiliation"},
	{Name: "supervisor", Field: FieldContributor, Role: roleSupervisor, inline: []string{"orcid"}},
	whole(FieldContributor, "role", "orcid"),
	whole(FieldDate), whole(FieldOtherDate, "kind"), whole(FieldType), whole(FieldResourceType), whole(FieldVersion), whole(FieldDegree),
	whole(FieldAbstract), whole(FieldSubject), whole(FieldCoverage), whole(FieldLanguage), whole(FieldFormat), whole(FieldPublisher),
	{Name: "journal", Field: FieldHost},
	{Name: "issn", Field: FieldHost, Detail: "issn"},
	{Name: "host-isbn", Field: FieldHost, Detail: "isbn"},
	{Name: "volume", Field: FieldHost, Detail: "volume"},
	{Name: "issue", Field: FieldHost, Detail: "issue"},
	{Name: "pages", Field: FieldHost, Detail: "pages"},
	whole(FieldSource), whole(FieldRelation, "relation"),
	{Name: "funder", Field: FieldContributor, Role: roleFunder},
	whole(FieldFunding), whole(FieldLicence), whole(FieldRights), whole(FieldEmbargoEnd),
	whole(FieldDuration), whole(FieldPicture), whole(FieldSound), whole(FieldEncryption),
}

const roleSupervisor = "ths"

func whole(field Field, inline ...string) OwnColumn {
	return OwnColumn{Name: string(field), Field: field, inline: inline}
}

// OwnColumnNamed returns one of [OwnColumns], or the column for private notes, which is read and never written.
func OwnColumnNamed(name string) (OwnColumn, bool) {
	if name == string(FieldNote) {
		return whole(FieldNote), true
	}
	if i := slices.IndexFunc(OwnColumns, func(c OwnColumn) bool { return c.Name == name }); i >= 0 {
		return OwnColumns[i], true
	}
	return OwnColumn{}, false
}

// Own returns the name of the own column that has the same values, or "" if c has only some of those.
func (c Column) Own() string {
	switch {
	case c.Lang != "":
		return ""
	case relatorOf[c.Qualifier] == roleSupervisor:
		return "supervisor"
	case relatorOf[c.Qualifier] == roleFunder:
		return "funder"
	case c.IsMain(), c.Element == DCIdentifier, c.Qualifier == kindAlternative, c.Qualifier == "license", c.Qualifier == "provenance":
		return string(c.Field())
	}
	return ""
}

// IsDetail reports whether the column has only a part of its field's values.
func (c OwnColumn) IsDetail() bool { return c.Detail != "" || c.Field == FieldHost }

// Show returns the values in the column's cell. A detail has the place of the value that it belongs to.
func (c OwnColumn) Show(d *Description) []string {
	values := each(c.among(c.Field.asTheyAre(d)), func(r rewrite) string { return c.write(r.Written) })
	if cmp.Or(values...) == "" {
		return nil
	}
	return values
}

// among returns those of its field's values that the column is about.
func (c OwnColumn) among(values []rewrite) []rewrite {
	switch c.Field {
	case FieldContributor:
		return where(values, func(r rewrite) bool {
			role := r.Details["role"]
			return role == c.Role || c.Role == "" && role != roleSupervisor && role != roleFunder
		})
	case FieldType: // A term that follows from the words is not shown beside them, so that editing the words changes it.
		if len(values) > 1 && values[0].Text == cmp.Or(each(values[1:], func(r rewrite) string { return PublicationType(r.Text) })...) {
			return values[1:]
		}
	}
	return values
}

func (c OwnColumn) write(value Written) string {
	if c.Detail != "" {
		return value.Details[c.Detail]
	}
	text := value.Text
	if c.Field == FieldFunding {
		text = strings.TrimPrefix(text, grantPrefix)
	}
	for _, key := range c.inline {
		if detail := value.Details[key]; detail != "" {
			text += "; " + key + "=" + detail
		}
	}
	return text
}

// HasNames reports whether the column has the names of those who made the work.
func (c OwnColumn) HasNames() bool {
	return (c.Field == FieldCreator || c.Field == FieldContributor) && c.Detail == "" && c.Role != roleFunder
}
