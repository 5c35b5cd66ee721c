package metadata

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/language"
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
	for i := range fieldSpecs {
		if spec := &fieldSpecs[i]; spec.element == c.Element {
			if entries := spec.entries(&d); len(entries) > 0 {
				return spec.name, entries[0]
			}
		}
	}
	return FieldNote, FieldNote.Entries(&d)[0] // Only a provenance leaves its element.
}

func (e Entry) detail(key string) string {
	_, rest, _ := strings.Cut(e.Details, "; "+key+"=")
	value, _, _ := strings.Cut(rest, ";")
	return value
}

// Name returns what tells a column that speaks of only part of its field from the others. It is empty for any other.
func (c Column) Name() string {
	if c.Qualifier+c.Lang == "" {
		return ""
	}
	return string(c.Element) + "." + c.Qualifier + "[" + c.Lang + "]"
}

func sameLanguage(a, b string) bool {
	first, _ := language.Make(a).Base()
	second, _ := language.Make(b).Base()
	return strings.EqualFold(a, b) || first == second && language.Make(a) != language.Und && language.Make(b) != language.Und
}

// mayBeIn reports whether the values in a field that state no language may be in a given one.
// They are not if another value is, or if the work is in another language.
func (d *Description) mayBeIn(lang string, field Field) bool {
	entries := field.Entries(d)
	if field == FieldTitle || field == FieldAlternativeTitle {
		entries = each(d.Titles, entryOf)
	}
	isTaken := slices.ContainsFunc(entries, func(e Entry) bool { return sameLanguage(e.detail("lang"), lang) })
	known := where(Texts(d.Languages), func(text string) bool { return language.Make(text) != language.Und })
	return !isTaken && (len(known) == 0 || slices.ContainsFunc(known, func(text string) bool { return sameLanguage(text, lang) }))
}

// speaksOf returns a test of whether the patch speaks of a value that d has in a field. It is nil if it speaks of them all.
func (p Patch) speaksOf(field Field, d *Description) func(Entry) bool {
	columns := where(p.Columns, func(c Column) bool { return c.Element == field.spec().element })
	if !slices.ContainsFunc(columns, func(c Column) bool { return c.Name() != "" }) {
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
		// Some fields have no place for a language.
		takesUntagged := sample.detail("lang") == "" || d.mayBeIn(c.Lang, field)
		tests = append(tests, func(e Entry) bool {
			if lang := e.detail("lang"); c.Lang != "" && !sameLanguage(lang, c.Lang) && (lang != "" || !takesUntagged) {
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

// Within returns the part of the patch that stands in some of its columns for a field.
func (p Patch) Within(field Field, columns []Column) Patch {
	p.Fields, p.Columns = []Field{field}, columns
	p.Values = p.SpokenOf(field, &p.Values)
	return p
}

// SpokenOf returns those values of a field in d that the patch speaks of.
func (p Patch) SpokenOf(field Field, d *Description) (part Description) {
	field.spec().copy(&part, d, p.speaksOf(field, d))
	return part
}

// Guesses reports whether the patch takes a value in d for one of a column's language, although nothing says which language that is in.
func (p Patch) Guesses(field Field, d *Description) bool {
	onlyLanguages := !slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Element == field.spec().element && c.Lang == "" })
	given := each(field.Entries(&p.Values), func(e Entry) string { return e.Text })
	return onlyLanguages && len(d.Languages) == 0 && slices.ContainsFunc(field.Entries(&p.Values), func(e Entry) bool { return e.detail("lang") != "" }) &&
		slices.ContainsFunc(field.Entries(new(p.SpokenOf(field, d))), func(e Entry) bool { return e.detail("lang") == "" && !slices.Contains(given, e.Text) })
}

// Beside returns the patch as it is meant for d. If it has no column for the language of d's main title, its titles are further ones.
func (p Patch) Beside(d *Description) Patch {
	speaksOf, main := p.speaksOf(FieldTitle, d), FieldTitle.Entries(d)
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
