package metadata

import (
	"cmp"
	"net/url"
	"strings"
)

// AddCell puts a value from a sheet's column where it belongs. It may end in details, as an operator writes them.
func (d *Description) AddCell(c Column, text string) error {
	if !lastDetail.MatchString(text) {
		d.AddValue(c.Value(text))
		return nil
	}
	field := c.Field()
	written := field.read(text)
	if len(written.Details) == 0 {
		d.AddValue(c.Value(text))
		return nil
	}
	count := len(field.Entries(d))
	d.AddValue(c.Value(written.Text))
	values := field.asTheyAre(d)
	if len(values) == count { // It was there already, or belongs in another field.
		return nil
	}
	values[count].Written = written
	return field.rewrite(d, values)
}

// TextOfHTML returns a cell of a program that writes HTML as a browser would show it.
func TextOfHTML(cell string) string { return withoutHTML(cell) }

// SpellISBN returns a number that is known to be an ISBN so that its text shows that.
func SpellISBN(number string) string { return spellIdentifier("isbn", number) }

// IsWithinAHost reports whether the work's type is one that has no ISBN of its own.
func (d *Description) IsWithinAHost() bool {
	return typesWithinAHost[strings.TrimPrefix(d.Type, Semantics)]
}

// NameParts is a name that a sheet gives in several columns.
type NameParts struct {
	Family, Given, Middle, Suffix, Affiliation string
	IsOrganisation                             bool
}

// Agent returns the person or organisation. Its name is empty if the parts are.
func (n NameParts) Agent() Agent {
	agent := newPerson(n.Family, join(", ", join(" ", n.Given, n.Middle), n.Suffix))
	if n.IsOrganisation {
		agent = newOrganisation(cmp.Or(join(" ", n.Given, n.Middle, n.Family), n.Affiliation))
	}
	if agent.Name != n.Affiliation {
		agent.addAffiliation(n.Affiliation)
	}
	return agent
}

// CheckDetail returns an error if a text cannot be a value in a column for details.
func (c OwnColumn) CheckDetail(text string) error {
	_, err := checkDetail(c.Detail, text)
	return err
}

// GrantOf returns a grant's number together with its funder, unless it names one itself.
func GrantOf(funder, number string) string {
	if strings.Count(number, "/") >= 2 {
		return number
	}
	written := FieldFunding.read(number)
	return url.PathEscape(funder) + "//" + url.PathEscape(written.Text) + strings.TrimPrefix(number, written.Text)
}
