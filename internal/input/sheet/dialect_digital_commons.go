package sheet

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sheaf/internal/metadata"
)

func isOfDigitalCommons(has map[string]bool) bool {
	return has["author1_lname"] || has["author1_fname"] || has["title"] && (has["fulltext_url"] || has["context_key"])
}

var digitalCommonsNames = map[string]string{
	"fulltext_url": "file", "calc_url": "identifier", "source_fulltext_url": "relation", "distribution_license": "licence",
	"source_publication": "journal", "volnum": "volume", "issnum": "issue",
	"degree_name": "degree", "custom_citation": "source", "comments": "description.note", "department": "contributor", "issue": "set",
	"copyright_statement": "rights",
}

var (
	authorHeading  = regexp.MustCompile(`^author(\d+)_(fname|mname|lname|suffix|institution|is_corporate)$`)
	contextKey     = regexp.MustCompile(`^\d{5,}$`)
	advisorHeading = regexp.MustCompile(`^advisor\d+$`)
)

func digitalCommonsColumn(header string) (column, bool) {
	name := strings.ToLower(header)
	if match := authorHeading.FindStringSubmatch(name); match != nil {
		number, _ := strconv.Atoi(match[1])
		return nameColumn(person(number), match[2]), true
	}
	switch {
	case advisorHeading.MatchString(name):
		return columnOf("supervisor"), true
	case name == "keywords":
		return columnOf("subject").splitAt(",;"), true
	case name == "disciplines":
		return columnOf("subject").splitAt(";"), true
	case name == "fpage" || name == "lpage":
		return pageColumn(name == "lpage"), true
	case slices.Contains([]string{"title", "abstract", "comments", "custom_citation"}, name):
		c := columnOf(cmp.Or(digitalCommonsNames[name], name))
		c.split = func(text string) []string { return []string{metadata.TextOfHTML(text)} }
		return c, true
	case name == "document_type":
		c := columnOf("type")
		c.isLate, c.take = true, (*rowReader).takeDocumentType
		return c, true
	case name == "state":
		return column{role: roleBookkeeping, take: (*rowReader).takeState}, true
	case name == "context_key":
		return keyColumn("digital-commons", contextKey), true
	case slices.Contains([]string{"ctmtime", "create_openurl", "season", "publication_date_date_format", "embargo_date_date_format"}, name):
		return column{role: roleBookkeeping}, true
	case digitalCommonsNames[name] != "":
		return columnOf(digitalCommonsNames[name]), true
	}
	return column{}, false
}

// takeDocumentType closes the files of a type such as restricted_thesis, because sites give access by the type.
func (row *rowReader) takeDocumentType(c column, cell Cell) {
	row.takeElement(c, cell)
	if restrictingWord.MatchString(cell.Text) && (!strings.Contains(strings.ToLower(cell.Text), "embargo") || len(row.placed[roleEmbargo]) == 0) {
		row.closeBecauseOf("the type " + strconv.Quote(cell.Text))
	}
}

func (row *rowReader) takeState(_ column, cell Cell) {
	if state := strings.ToLower(cell.Text); slices.Contains([]string{"withdrawn", "pending", "rejected", "unpublished"}, state) {
		row.refuseUnpublished(state)
	}
}

// person is the number of an author whose name stands in several columns.
type person int

func nameColumn(who person, part string) column {
	c := columnOf("creator")
	c.split = func(text string) []string { return []string{text} }
	c.take = func(row *rowReader, _ column, cell Cell) {
		if row.people == nil {
			row.people = map[person]*metadata.NameParts{}
		}
		name := cmp.Or(row.people[who], &metadata.NameParts{})
		row.people[who] = name
		if part == "is_corporate" {
			name.IsOrganisation = slices.Contains([]string{"true", "1", "yes"}, strings.ToLower(cell.Text))
			return
		}
		*map[string]*string{"fname": &name.Given, "mname": &name.Middle, "lname": &name.Family, "suffix": &name.Suffix, "institution": &name.Affiliation}[part] = cell.Text
	}
	return c
}

func (row *rowReader) takePeople() {
	for _, who := range slices.Sorted(maps.Keys(row.people)) {
		if agent := row.people[who].Agent(); agent.Name != "" {
			row.Description.Creators = append(row.Description.Creators, agent)
		}
	}
}

// pageColumn returns the column for the first or the last page. Together they are one value.
func pageColumn(isLast bool) column {
	c := columnOf("pages")
	c.take = func(row *rowReader, c column, cell Cell) {
		if other := row.placed[c.role]; len(other) > 0 && isLast {
			cell.Text = other[0].Text + "-" + cell.Text
		} else if len(other) > 0 {
			cell.Text += "-" + other[0].Text
		}
		row.placed[c.role] = []Cell{cell}
	}
	return c
}
