package metadata

import (
	"cmp"
	"errors"
	"slices"
)

// fieldSpec is what can be done with a field, whatever the type of its values.
type fieldSpec struct {
	name    Field
	element Element // where Dublin Core has it; empty if nowhere
	usage   string
	most    count
	details []string // the keys of those that its values can have

	entries func(*Description) []Entry
	values  func(*Description) []Written
	rewrite func(*Description, []rewrite) error
	// copy replaces the values in dst by those of src that keep accepts, or by all if it is nil.
	copy func(dst, src *Description, keep func(Entry) bool)
	// extend appends the values of src whose text dst lacks.
	extend func(dst, src *Description)
	// keepDetails gives each value in d the details that a value with the same text has in earlier.
	keepDetails func(d, earlier *Description)
	// keepOthers puts the values in d where earlier has those that they replace, and keeps the others.
	keepOthers func(d, earlier *Description, replaced func(Entry) bool)
	parse      func(d *Description, written []string) error
}

// place is where the values of a field lie in a description.
type place[T any] struct {
	get func(*Description) []T
	set func(*Description, []T)
}

// count says how many values an operator may give for a field.
type count bool

const single, several count = true, false

func newField[T any, P notable[T]](name Field, element Element, usage string, most count, at place[T], finish func(*T) error) fieldSpec {
	if finish == nil {
		finish = func(*T) error { return nil }
	}
	_, details := P(new(T)).notation()
	spec := fieldSpec{name: name, element: element, usage: usage, most: most, details: each(details, func(d detail) string { return d.key })}
	spec.values = func(d *Description) []Written { return each(at.get(d), writtenOf[T, P]) }
	spec.rewrite = func(d *Description, rewrites []rewrite) (err error) {
		stored, values := at.get(d), make([]T, len(rewrites))
		for i, r := range rewrites {
			if values[i], err = rewritten[T, P](stored, r, finish); err != nil {
				return err
			}
		}
		at.set(d, where(values, func(value T) bool { return entryOf[T, P](value) != Entry{} }))
		return nil
	}
	spec.entries = func(d *Description) []Entry { return each(at.get(d), entryOf[T, P]) }
	spec.copy = func(dst, src *Description, keep func(Entry) bool) {
		at.set(dst, where(at.get(src), func(value T) bool { return keep == nil || keep(entryOf[T, P](value)) }))
	}
	spec.extend = func(dst, src *Description) {
		values, more := at.get(dst), at.get(src)
		if len(more) == 0 {
			return
		}
		known := byText[T, P](values)
		more = where(more, func(value T) bool { return known[entryOf[T, P](value).Text] == nil })
		at.set(dst, slices.Concat(values, more))
	}
	spec.keepDetails = func(d, earlier *Description) {
		known := byText[T, P](at.get(earlier))
		at.set(d, each(at.get(d), func(value T) T {
			text := entryOf[T, P](value).Text
			if len(known[text]) == 0 {
				return withoutNones[T, P](value)
			}
			old := known[text][0]
			known[text] = known[text][1:] // Two authors can share a name.
			return withoutNones[T, P](overlay[T, P](old, value, finish))
		}))
	}
	spec.keepOthers = func(d, earlier *Description, replaced func(Entry) bool) {
		var values []T
		given := at.get(d)
		known := byText[T, P](given)
		for _, old := range at.get(earlier) {
			if entry := entryOf[T, P](old); !replaced(entry) && known[entry.Text] == nil {
				values = append(values, old)
			} else if len(given) > 0 {
				values, given = append(values, given[0]), given[1:]
			}
		}
		at.set(d, append(values, given...))
	}
	spec.parse = func(d *Description, written []string) error {
		if most == single && len(written) > 1 {
			return errors.New("it takes one value")
		}
		var values []T
		for _, text := range written {
			value, err := parseNotation[T, P](text)
			if err == nil && entryOf[T, P](value).Text == "" {
				err = errors.New("a value has no text")
			}
			if err == nil {
				err = finish(&value)
			}
			if err != nil {
				return err
			}
			values = append(values, value)
		}
		at.set(d, values)
		return nil
	}
	return spec
}

func byText[T any, P notable[T]](values []T) map[string][]T {
	index := make(map[string][]T, len(values))
	for _, value := range values {
		text := entryOf[T, P](value).Text
		index[text] = append(index[text], value)
	}
	return index
}

// overlay returns an earlier value with the details that a later one gives. A detail that the text alone implies is not given.
func overlay[T any, P notable[T]](earlier, later T, finish func(*T) error) T {
	var bare T
	bareText, implied := P(&bare).notation()
	text, given := P(&later).notation()
	*bareText = *text
	_ = finish(&bare) // A text that an operator could not give implies nothing.
	_, details := P(&earlier).notation()
	for i, d := range given {
		if *d.value != "" && *d.value != *implied[i].value {
			*details[i].value = *d.value
		}
	}
	return earlier
}

func withoutNones[T any, P notable[T]](value T) T {
	_, details := P(&value).notation()
	for _, d := range details {
		if *d.value == noDetail {
			*d.value = ""
		}
	}
	return value
}

// list is the place of a field that is a whole list.
func list[T any](of func(*Description) *[]T) place[T] {
	return place[T]{func(d *Description) []T { return *of(d) }, func(d *Description, values []T) { *of(d) = values }}
}

// side says where in a shared list the values of a field go.
type side bool

const inFront, behind side = true, false

// partOf is the place of a field that shares its list with another.
func partOf[T any](of func(*Description) *[]T, belongs func(T) bool, at side) place[T] {
	return place[T]{
		get: func(d *Description) []T { return where(*of(d), belongs) },
		set: func(d *Description, values []T) {
			others := where(*of(d), func(value T) bool { return !belongs(value) })
			if at == inFront {
				*of(d) = slices.Concat(values, others)
			} else {
				*of(d) = slices.Concat(others, values)
			}
		},
	}
}

// word is the place of a field that is one string.
func word(of func(*Description) *string) place[Text] {
	return place[Text]{
		get: func(d *Description) []Text { return textIfAny(*of(d)) },
		set: func(d *Description, values []Text) { *of(d) = cmp.Or(values...).Text },
	}
}

func textIfAny(text string) []Text {
	if text == "" {
		return nil
	}
	return []Text{{Text: text}}
}
