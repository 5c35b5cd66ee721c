package metadata

import (
	"fmt"
	"slices"
	"strings"
)

// Patch gives new values for some fields, and says nothing of the others. A value may be empty.
type Patch struct {
	Fields []Field
	Values Description
	// Brief is set if the values may be only text, as in a cell or a flag. A value
	// that stays then keeps its details, such as an author's ORCID.
	Brief bool
	// Columns are those of the sheet that the values stand in, if they do.
	Columns []Column
}

// Whole returns a patch that speaks of every field that a source can.
func Whole(d Description) Patch { return Patch{Fields: publicFields, Values: d} }

var publicFields = where(Fields(), func(f Field) bool { return f != FieldNote })

// Set makes the patch give a field the values that an operator wrote. With none, it clears the field.
func (p *Patch) Set(field Field, written ...string) error {
	written = where(each(written, func(text string) string { return strings.TrimSpace(strings.ToValidUTF8(text, "\uFFFD")) }), func(text string) bool { return text != "" })
	if err := field.spec().parse(&p.Values, written); err != nil {
		return fmt.Errorf("%s: %w", field, err)
	}
	p.Mention(field)
	return nil
}

// Mention makes the patch speak of some fields, and of every other in which it has a value.
func (p *Patch) Mention(fields ...Field) {
	p.Brief = true
	p.Fields = where(Fields(), func(f Field) bool {
		return slices.Contains(fields, f) || slices.Contains(p.Fields, f) || len(f.Entries(&p.Values)) > 0
	})
}

// Only returns the part of the patch that speaks of one field.
func (p Patch) Only(field Field) Patch {
	p.Fields = []Field{field}
	return p
}

// Apply returns d with the patch's values.
func (p Patch) Apply(d Description) Description {
	if !p.Brief && len(p.Fields) == len(publicFields) && !slices.Contains(p.Fields, FieldNote) {
		p.Values.Notes = d.Notes
		return p.Values
	}
	earlier := d
	for _, field := range p.Fields {
		next := d
		field.Copy(&next, &p.Values)
		if p.Brief {
			field.spec().keepDetails(&next, &earlier)
		}
		if speaksOf := p.speaksOf(field, &earlier); speaksOf != nil {
			field.spec().keepOthers(&next, &earlier, speaksOf)
		}
		if !p.Brief || !field.Same(&next, &d) {
			d = next
		}
	}
	if p.Brief && slices.Contains(p.Fields, FieldSource) { // Text that only cites the known host is no further source.
		cited := d.Host.asSources()
		d.Sources = where(d.Sources, func(source Text) bool { return !slices.Contains(cited, source.Text) })
	}
	return d
}

// fieldsOf returns the fields that simple Dublin Core can give, among those of an element or of all.
func fieldsOf(elements ...Element) (fields []Field) {
	for _, spec := range fieldSpecs {
		if slices.Contains(elements, spec.element) && spec.name != FieldHost && spec.name != FieldOtherDate {
			fields = append(fields, spec.name)
		}
	}
	return fields
}
