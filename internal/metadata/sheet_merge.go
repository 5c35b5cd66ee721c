package metadata

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/internal/base/cells"
)

// Edit gives the column other values in d. A value that is given as the column shows it
// is not read again, so it keeps all that the cell has no place for. So does one that is only corrected.
func (c OwnColumn) Edit(d *Description, given []string) error {
	if c.Field == FieldHost {
		return c.editHost(d, given)
	}
	given = where(given, func(text string) bool { return text != "" })
	all := c.Field.asTheyAre(d)
	stored := c.among(all)
	shown := each(stored, func(r rewrite) string { return c.write(r.Written) })
	var next []rewrite
	for i, at := range c.pair(given, shown) {
		switch text := given[i]; {
		case at != isNew && cells.Key(text) == cells.Key(shown[at]):
			next = append(next, stored[at])
		case at != isNew && c.corrects(text, shown[at]):
			next = append(next, c.corrected(stored[at], text))
		default:
			next = append(next, rewrite{isNew, c.read(text)})
		}
	}
	if c.Field == FieldContributor {
		next = inPlaceOf(stored, next, all)
	}
	return c.Field.rewrite(d, next)
}

// Add gives the column one more value in d, unless it has that already.
func (c OwnColumn) Add(d *Description, text string) error {
	if slices.ContainsFunc(c.Show(d), func(shown string) bool { return cells.Key(shown) == cells.Key(text) }) {
		return nil
	}
	values := c.Field.asTheyAre(d)
	if c.Field == FieldVersion { // The column for types may have given one.
		values = nil
	}
	return c.Field.rewrite(d, append(values, rewrite{isNew, c.read(text)}))
}

// EditDetails gives each of some names in d the detail that has its place. It passes over a name that d lacks, and
// one for which takes returns false, given its place and the detail that it has. The host needs no name.
func (c OwnColumn) EditDetails(d *Description, names, details []string, takes func(i int, had string) bool) error {
	if c.Field == FieldHost {
		if !takes(0, cmp.Or(c.Show(d)...)) {
			return nil
		}
		return c.editHost(d, details)
	}
	values := c.Field.asTheyAre(d)
	names = each(names, func(name string) string { return c.Field.read(name).Text })
	for i, at := range pairEqual(names, each(values, func(r rewrite) string { return r.Text })) {
		if at == isNew || !takes(i, values[at].Details[c.Detail]) {
			continue
		}
		detail := ""
		if i < len(details) {
			detail = details[i]
		}
		if had := values[at].Details[c.Detail]; cells.Key(had) != cells.Key(detail) {
			values[at].Written = values[at].with(c.Detail, detail)
		}
	}
	return c.Field.rewrite(d, values)
}

// editHost changes one part of the host. Each has its own cell, so the others stay.
func (c OwnColumn) editHost(d *Description, given []string) error {
	host := append(FieldHost.asTheyAre(d), rewrite{from: isNew})[0]
	if text := strings.Join(given, ", "); c.Detail != "" {
		host.Written = host.with(c.Detail, text)
	} else {
		host.Written = FieldHost.read(text)
	}
	return FieldHost.rewrite(d, []rewrite{host})
}

func (c OwnColumn) read(text string) Written {
	value := c.Field.read(text)
	if c.Role != "" && value.Details["role"] == "" {
		return value.with("role", c.Role)
	}
	return value
}

// corrects reports whether a text is a new wording of a value, which then keeps its details.
// Another name must not inherit an ORCID, nor another keyword a scheme.
func (c OwnColumn) corrects(text, was string) bool {
	switch c.Field {
	case FieldTitle, FieldAlternativeTitle, FieldAbstract:
		return true
	case FieldFunding, FieldRights:
		return c.read(text).Text == c.read(was).Text
	}
	return c.resembles(text, was)
}

func (c OwnColumn) corrected(stored rewrite, text string) rewrite {
	value := c.read(text)
	if cells.Key(value.Text) == cells.Key(stored.Text) {
		value.Text = stored.Text
	}
	for _, key := range c.inline {
		value = value.with(key, value.Details[key])
	}
	return rewrite{stored.from, value}
}

// resembles holds for texts that differ by a slip of the pen, and for names that differ in how much of the given name they have.
func (c OwnColumn) resembles(first, second string) bool {
	a, b := []rune(strings.ToLower(c.read(first).Text)), []rune(strings.ToLower(c.read(second).Text))
	shortest, start, end := min(len(a), len(b)), 0, 0
	for start < shortest && a[start] == b[start] {
		start++
	}
	for end < shortest-start && a[len(a)-1-end] == b[len(b)-1-end] {
		end++
	}
	differing := max(len(a), len(b)) - start - end
	comma := slices.Index(a, ',')
	if !c.HasNames() || comma < 0 || start <= comma {
		return differing == 0 || differing <= 2 && shortest > 4
	}
	// The family name is the same, so one given name has to be the start of the other.
	return start > comma+2 && (start >= shortest || start == shortest-1 && (a[start] == '.' || b[start] == '.') || differing <= 2 && shortest-comma > 6)
}

// pairEqual returns for each text the place of an equal one among the others, or isNew. No place is given twice.
func pairEqual(texts, others []string) []int {
	places := map[string][]int{}
	for i, other := range others {
		places[cells.Key(other)] = append(places[cells.Key(other)], i)
	}
	return each(texts, func(text string) int {
		free := places[cells.Key(text)]
		if len(free) == 0 {
			return isNew
		}
		places[cells.Key(text)] = free[1:]
		return free[0]
	})
}

// maxCompared bounds how many unpaired values are each compared with all the others.
const maxCompared = 200

// pair is pairEqual that goes on to pair what is left: those that resemble each other, and then the rest in their order.
func (c OwnColumn) pair(texts, others []string) []int {
	paired := pairEqual(texts, others)
	var free []int
	for i := range others {
		if !slices.Contains(paired, i) {
			free = append(free, i)
		}
	}
	for _, fits := range []func(a, b string) bool{c.resembles, func(string, string) bool { return true }} {
		for i, text := range texts {
			if paired[i] != isNew {
				continue
			}
			if at := slices.IndexFunc(free[:min(len(free), maxCompared)], func(other int) bool { return fits(text, others[other]) }); at >= 0 {
				paired[i] = free[at]
				free = slices.Delete(free, at, at+1)
			}
		}
	}
	return paired
}

// inPlaceOf returns all the values of a field, with next where some of them stood.
func inPlaceOf(some, next, all []rewrite) (merged []rewrite) {
	for _, value := range all {
		if _, isReplaced := slices.BinarySearchFunc(some, value, func(a, b rewrite) int { return cmp.Compare(a.from, b.from) }); !isReplaced {
			merged = append(merged, value)
		} else if len(next) > 0 {
			merged, next = append(merged, next[0]), next[1:]
		}
	}
	return append(merged, next...)
}
