package harvest_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// This file draws inputs and writes them out. The values are few, so that works often share them and inputs often repeat.

var (
	fieldNames  = []string{"title", "creator", "date", "subject"}
	fieldValues = map[string][]string{
		"title":   {"Reeds", "Tides", "Salt"},
		"creator": {"Sample, Ada", "Example, Bo"},
		"date":    {"2019", "2024"},
		"subject": {"dunes", "polders"},
	}
	setSpecs = []string{"maps", "theses"}

	hostedFiles = []objectFile{{"a.pdf", "a, first"}, {"a.pdf", "a, second"}, {"b.pdf", "b, first"}, {"b.pdf", "b, second"}, {"licence.pdf", "licence"}}
	linkedFiles = []objectFile{{name: "link-1.pdf"}, {name: "link-2.pdf"}}
	anyFiles    = slices.Concat(hostedFiles, linkedFiles[:1])

	// The clock starts on 1 March 2026, so one embargo has ended, two may end during a run, and one never does.
	embargoDays = []string{"2026-02-01", "2026-04-01", "2026-06-01", farDay}
)

const farDay = "2090-01-01"

// accessStatement is a way for a source to speak of access, and what it means.
type accessStatement struct {
	word, day string
	means     terms
}

const euRepo = "info:eu-repo/semantics/"

var fileStatements = []accessStatement{
	{euRepo + "openAccess", "", terms{level: openLevel}},
	{euRepo + "restrictedAccess", "", terms{level: restrictedLevel}},
	{euRepo + "closedAccess", "", terms{level: closedLevel}},
	{euRepo + "embargoedAccess", "", terms{openLevel, undated}},
	{euRepo + "embargoedAccess", "2026-04-01", terms{openLevel, "2026-04-01"}},
	{euRepo + "closedAccess", farDay, terms{openLevel, farDay}},
	{euRepo + "restrictedAccess", "2026-06-01", terms{restrictedLevel, "2026-06-01"}},
	{"", "2026-06-01", terms{until: "2026-06-01"}},
	{unclearWord, "", terms{level: closedLevel}},
}

// rightsStatements are those that Dublin Core can make of a whole work.
var rightsStatements = fileStatements[:5]

func oneOf[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

// sometimes is true about once in n times, and shrinks to false.
func sometimes(t *rapid.T, label string, n int) bool {
	return oneOf(t, label, append(make([]bool, n-1), true)...)
}

// maybe draws one of the values or, as often, the zero value.
func maybe[T any](t *rapid.T, label string, values ...T) T {
	return oneOf(t, label, append(make([]T, len(values)), values...)...)
}

// someOf draws some of the values, in any order.
func someOf[T any](t *rapid.T, label string, values []T, atLeast, atMost int) []T {
	count := rapid.IntRange(atLeast, min(atMost, len(values))).Draw(t, "number of "+label)
	return rapid.Permutation(values).Draw(t, label)[:count]
}

// drawFiles draws files that have different names.
func drawFiles(t *rapid.T, from []objectFile, atLeast int) (files []objectFile) {
	for _, f := range someOf(t, "files", from, atLeast, 4) {
		if !hasName(files, f.name) {
			files = append(files, f)
		}
	}
	return files
}

func drawSets(t *rapid.T) []string { return someOf(t, "sets", setSpecs, 0, len(setSpecs)) }

func drawDecision(t *rapid.T) terms {
	level, day := maybe(t, "access", openLevel, restrictedLevel, closedLevel), maybe(t, "embargo", embargoDays...)
	if day == "" {
		level = cmp.Or(level, openLevel)
	}
	return terms{level, day}
}

// drawDocument returns a document about a work, and its XML.
func (w *world) drawDocument(t *rapid.T, m *modelWork, files []objectFile) (document, string) {
	doc := document{plain: sometimes(t, "plain", 4), fields: map[string]string{"title": oneOf(t, "title", fieldValues["title"]...)}}
	// All works have one DOI, as the chapters of a book may.
	elements := []string{element("dc:identifier", m.id), element("dc:identifier", "doi:10.1234/book")}
	for _, name := range fieldNames[1:] {
		doc.fields[name] = maybe(t, name, fieldValues[name]...)
		elements = append(elements, element("dc:"+name, doc.fields[name]))
	}
	rights := maybe(t, "rights", rightsStatements...)
	doc.rights, elements = rights.means, append(elements, element("dc:rights", rights.word))
	if rights.day != "" {
		elements = append(elements, element("dc:date", "info:eu-repo/date/embargoEnd/"+rights.day))
	}
	title, description := doc.fields["title"], dc(doc.fields["title"], elements...)
	if doc.plain {
		return doc, description
	}
	doc.year = oneOf(t, "modified", 2021, 2020, 2022)
	var items []string
	for _, f := range drawFiles(t, files, 0) {
		statement := maybe(t, "access of "+f.name, fileStatements...)
		if slices.Contains(m.withdrawn, f.name) {
			continue
		}
		doc.files = append(doc.files, listedFile{f, statement.means})
		descriptors := []string{element("dcterms:accessRights", statement.word), element("dcterms:available", statement.day)}
		items = append(items, file(w.address(f), slices.DeleteFunc(descriptors, func(xml string) bool { return xml == "" })...))
	}
	return doc, strings.NewReplacer(dc(title), description, "2020-01-01T", fmt.Sprint(doc.year, "-01-01T")).Replace(work(m.id, title, items...))
}

func element(name, text string) string {
	if text == "" {
		return ""
	}
	return "<" + name + ">" + text + "</" + name + ">"
}

// drawRow returns a row with the given columns, and its line in the sheet. Half of its cells are as the sheet last had them.
func (w *world) drawRow(t *rapid.T, m *modelWork, columns []string, files []objectFile) (row, string) {
	r, line := row{cells: map[string]string{}}, m.id
	for _, column := range columns {
		var cell string
		switch column {
		case "file":
			r.files = new(drawFiles(t, files, 0))
			cell = strings.Join(w.addresses("", *r.files), "||")
		case "set":
			r.sets = new(drawSets(t))
			cell = strings.Join(*r.sets, "||")
		default:
			cell = m.sheetCells[column]
			if cell == "" || sometimes(t, "another "+column, 2) {
				cell = oneOf(t, column, append(slices.Clone(cellValues(column)), "")...)
			}
			r.cells[column] = cell
		}
		line += `,"` + cell + `"`
	}
	return r, line
}

func cellValues(column string) []string {
	switch column {
	case "access":
		return []string{"open", "restricted", "closed", unclearWord}
	case "embargo":
		return embargoDays
	}
	return fieldValues[column]
}
