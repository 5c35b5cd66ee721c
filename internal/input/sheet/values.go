package sheet

import (
	"errors"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/cells"
	"sheaf/internal/base/dates"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// rowReader reads one row. It holds the values that mean something only together with others.
type rowReader struct {
	Row
	// placed has the values of the columns in which a value's place counts, the empty ones included.
	placed map[role][]Cell
	people map[person]*metadata.NameParts
	dspace []metadata.DSpaceValue
	now    time.Time
}

func (t *table) readRow(given tableRow, columns []column, spoken Columns) Row {
	row := rowReader{Row: Row{Number: given.number, Columns: spoken}, placed: map[role][]Cell{}, now: t.now}
	for _, c := range row.takeUnknown(t, given, columns) {
		cell := given.in(c)
		if cell == "" || !c.known() {
			continue
		}
		if spoken.wereExported() {
			cell = cells.Unguard(cell)
		}
		for _, text := range c.valuesIn(cell) {
			row.take(c, Cell{text, t.place(row.Number, c.index)})
		}
	}
	row.takePeople()
	row.takeDSpaceValues()
	row.takeDetails()
	row.takeFileCells()
	if len(row.Description.Titles)+len(row.Description.Identifiers) == 0 {
		row.Findings.Errorf("no-title", row.Number, "row %d has no title; give it one, or remove the row", row.Number)
	}
	if len(row.Description.Titles) == 0 { // A work cannot do without its title, so an empty cell there says nothing.
		row.Columns.Fields = slices.DeleteFunc(slices.Clone(row.Columns.Fields), func(f metadata.Field) bool { return f == metadata.FieldTitle })
		row.Columns.Implied = slices.DeleteFunc(slices.Clone(row.Columns.Implied), func(f metadata.Field) bool { return f == metadata.FieldAlternativeTitle })
	}
	return row.Row
}

// valuesIn returns the values in one of the column's cells, with the empty ones.
func (c column) valuesIn(cell string) (values []string) {
	split := c.split
	switch {
	case split != nil:
	case c.hasNames():
		split = metadata.SplitNames
	case c.role == roleAccess || c.role == roleEmbargo:
		split = at(";\n")
	case c.own.Detail == "orcid":
		split = at(";,\n")
	default:
		split = func(text string) []string { return []string{text} }
	}
	for _, value := range cells.Split(cell) {
		for _, part := range split(value) {
			values = append(values, c.order.apply(strings.TrimSpace(part)))
		}
	}
	return values
}

// at returns a function that splits a text at some characters. One at its end parts nothing.
func at(characters string) func(string) []string {
	return func(text string) []string {
		for _, other := range characters[1:] {
			text = strings.ReplaceAll(text, string(other), characters[:1])
		}
		return strings.Split(strings.TrimRight(text, characters), characters[:1])
	}
}

func (row *rowReader) take(c column, cell Cell) {
	switch {
	case c.take == nil && (c.own.IsDetail() || slices.Contains(model.FileColumns, string(c.role))):
		row.placed[c.role] = append(row.placed[c.role], cell)
	case cell.Text == "":
	case c.take != nil:
		c.take(row, c, cell)
	case c.role == roleFile:
		row.Files = append(row.Files, cell)
	case c.role == roleSet:
		row.Sets = append(row.Sets, cell.Text)
	case c.role != "":
	case c.own.Name != "":
		row.takeOwn(c, cell)
	default:
		row.takeElement(c, cell)
	}
}

func (row *rowReader) takeElement(c column, cell Cell) {
	text, orcid := metadata.CutAuthority(cell.Text)
	switch {
	case c.Element == metadata.DCDate:
		text = row.readDate(c, cell)
	case c.hasNames() && orcid != "":
		text += "; orcid=" + orcid
	case c.hasNames() && metadata.MayBeSeveralNames(text):
		row.Findings.Warnf("sheet-names", row.Number, "%s: %q was taken for one name; if it is several, put || or a semicolon between them", cell.Place, text)
	case c.doi:
		row.DOIs = append(row.DOIs, text)
	}
	if err := row.Description.AddCell(c.Column, text); err != nil {
		row.Findings.Warnf("sheet-bad-value", row.Number, "%s: %q is taken without its details: %v", cell.Place, text, err)
	}
}

// readDate returns a date as W3CDTF, or as it is if it is in words.
func (row *Row) readDate(c column, cell Cell) string {
	day, err := dates.ParseWritten(cell.Text)
	if errors.Is(err, dates.ErrNoDate) {
		row.Findings.Warnf("bad-date", row.Number, "%s: %q is no date that harvesters understand, and is kept as text; write it as 2024-06-30, 2024-06 or 2024", cell.Place, cell.Text)
		return cell.Text
	} else if err != nil {
		row.Findings.Errorf("ambiguous-date", row.Number, "%s: %v", cell.Place, err)
	}
	if start, err := dates.ParseDay(day); err == nil && c.Qualifier == "available" {
		row.NotBefore = dates.Later(row.NotBefore, start)
	}
	return day
}

// takeOwn makes the row say nothing of a field in which it has a value that is wrong.
func (row *rowReader) takeOwn(c column, cell Cell) {
	text := cell.Text
	if c.own.Field == metadata.FieldFunding {
		if funders := ownColumns["funder"].Show(&row.Description); len(funders) == 1 {
			text = metadata.GrantOf(funders[0], text)
		}
	}
	err := c.own.Add(&row.Description, text)
	switch {
	case err != nil && c.own.Field == metadata.FieldEmbargoEnd: // Leaving it out could open the files.
		row.Findings.Errorf("ambiguous-date", row.Number, "%s: %v", cell.Place, err)
	case err != nil:
		row.Unknown = append(row.Unknown, c.own.Field)
		row.Findings.Warnf("sheet-bad-value", row.Number, "%s: the row does not set its %s: %v", cell.Place, c.own.Name, err)
	}
}

// takeISBN takes the ISBN of a chapter or a paper for that of its book.
func (row *rowReader) takeISBN(c column, cell Cell) {
	if !row.Description.IsWithinAHost() {
		row.takeElement(c, Cell{metadata.SpellISBN(cell.Text), cell.Place})
	} else if len(row.placed["host-isbn"]) == 0 {
		row.placed["host-isbn"] = []Cell{cell}
	}
}

// takeDetails leaves out a cell with a value that is wrong, because the places of the others may be wrong too.
func (row *rowReader) takeDetails() {
	for _, own := range metadata.OwnColumns {
		given := row.placed[role(own.Name)]
		if !own.IsDetail() || !row.Columns.has(role(own.Name)) && len(given) == 0 {
			continue
		}
		wrong := slices.IndexFunc(given, func(cell Cell) bool { return cell.Text != "" && own.CheckDetail(cell.Text) != nil })
		if len(given) > 0 && row.warnOfDayAsNumber(own, given[0]) {
			continue
		}
		if wrong >= 0 {
			row.Findings.Warnf("sheet-bad-value", row.Number, "%s: the row does not set its %s: %v", given[wrong].Place, own.Name, own.CheckDetail(given[wrong].Text))
		} else if own.Field == metadata.FieldHost || !slices.Contains(row.Unknown, own.Field) {
			row.Details = append(row.Details, model.DetailCell{Column: own, Values: textsOf(given)})
		}
	}
}

// warnOfDayAsNumber reports whether a cell for pages or an issue has the day that a spreadsheet program makes of 3-5.
func (row *Row) warnOfDayAsNumber(c metadata.OwnColumn, cell Cell) bool {
	if c.Field != metadata.FieldHost {
		return false
	}
	_, err := time.Parse(time.DateOnly, cell.Text)
	if err == nil {
		row.Findings.Warnf("sheet-bad-value", row.Number, "%s: the %s %q is a date, and is not taken; if you typed something like 3-5, put an apostrophe before it", cell.Place, c.Name, cell.Text)
	}
	return err == nil
}

func textsOf(values []Cell) (texts []string) {
	for _, value := range values {
		texts = append(texts, value.Text)
	}
	return texts
}
