package metadata

import (
	"cmp"
	"slices"
	"strings"
)

// Column is the heading of some values in a sheet, such as dc.contributor.editor or dc.title[nl].
// With a qualifier or a language it speaks of only part of its field.
type Column struct {
	Element         Element
	Qualifier, Lang string
}

// IsMain reports whether the column has the plain values of its element.
func (c Column) IsMain() bool {
	return c.Qualifier == "" || c.Qualifier == kindIssued || c.Qualifier == "abstract"
}

// Value returns a text that stands in the column.
func (c Column) Value(text string) Value {
	if c.IsMain() {
		c.Qualifier = ""
	}
	return Value{Element: c.Element, Qualifier: c.Qualifier, Text: text, Lang: c.Lang}
}

// Field returns the field that the column is about.
func (c Column) Field() Field {
	field, _ := c.sample()
	return field
}

// sample returns where a text in the column goes, and the details that it gets there.
func (c Column) sample() (Field, Entry) {
	var d Description
	d.AddValue(c.Value("a"))
	field := Differing(&d, &Description{})[0]
	return field, field.Entries(&d)[0]
}

func (e Entry) detail(key string) string {
	_, rest, _ := strings.Cut(e.Details, "; "+key+"=")
	value, _, _ := strings.Cut(rest, ";")
	return value
}

// speaksOf returns a test of whether the patch speaks of a stored value in a field. It is nil if it speaks of them all.
func (p Patch) speaksOf(field Field) func(Entry) bool {
	columns := where(p.Columns, func(c Column) bool { return c.Element == field.spec().element })
	if len(columns) == 0 || !slices.ContainsFunc(columns, func(c Column) bool { return c.Qualifier+c.Lang != "" }) {
		return nil
	}
	own := where(columns, func(c Column) bool { return c.Field() == field })
	var tests []func(Entry) bool
	for _, c := range columns {
		home, sample := c.sample()
		// A title in a second language is kept as an alternative one.
		isTranslation := field == FieldAlternativeTitle && c.Lang != ""
		if home != field && len(own) > 0 && !isTranslation {
			continue
		}
		tests = append(tests, func(e Entry) bool {
			if lang := e.detail("lang"); lang != "" && c.Lang != "" && lang != languageTag(c.Lang) {
				return false
			}
			differs := func(key string) bool { return e.detail(key) != sample.detail(key) }
			return home != field || c.Qualifier == "" || !slices.ContainsFunc([]string{"kind", "role", "relation"}, differs)
		})
	}
	return func(e Entry) bool {
		return slices.ContainsFunc(tests, func(test func(Entry) bool) bool { return test(e) })
	}
}

// SpokenOf returns those values of a field in d that the patch speaks of.
func (p Patch) SpokenOf(field Field, d *Description) (part Description) {
	field.spec().copy(&part, d, p.speaksOf(field))
	return part
}

// Beside returns the patch as it is meant for d. If it has no column for the language of d's main title, its titles are further ones.
func (p Patch) Beside(d *Description) Patch {
	speaksOf, main := p.speaksOf(FieldTitle), FieldTitle.Entries(d)
	if speaksOf == nil || len(main) == 0 || speaksOf(main[0]) || slices.Contains(Texts(p.Values.Titles), d.MainTitle().Text) {
		return p
	}
	p.Fields = append(where(p.Fields, func(f Field) bool { return f != FieldTitle && f != FieldAlternativeTitle }), FieldAlternativeTitle)
	p.Values.Titles = each(p.Values.Titles, func(title Text) Text {
		title.Kind = cmp.Or(title.Kind, kindAlternative)
		return title
	})
	return p
}
