package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/cells"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// exportedLayout is the header of a sheet that Sheaf wrote, as its user has left it.
type exportedLayout struct {
	seal  column
	names []string
	// columns has those for each name. There are several if one was added that means the same, such as doi beside identifier.
	columns map[string][]column
	// others are known, and have no place in an exported row.
	others []column
}

// wereExported reports whether the columns are those of a sheet that Sheaf wrote, also if its first has been removed.
func (c Columns) wereExported() bool {
	return c.has(roleSeal) || c.has("host-isbn") && c.has(model.ColumnFileLicence) && slices.Contains(c.Fields, metadata.FieldEmbargoEnd)
}

// exportedLayoutOf returns nil for any other sheet.
func exportedLayoutOf(columns []column) *exportedLayout {
	at := slices.IndexFunc(columns, func(c column) bool { return c.role == roleSeal })
	if at < 0 {
		return nil
	}
	layout := &exportedLayout{seal: columns[at], columns: map[string][]column{}}
	for _, c := range slices.SortedFunc(slices.Values(columns), func(a, b column) int { return a.index - b.index }) {
		if !c.known() || c.role == roleSeal {
			continue
		}
		name := cmp.Or(string(c.role), c.own.Name)
		if name == "" {
			name = c.Own()
		}
		if name == "" {
			layout.others = append(layout.others, c)
			continue
		}
		if layout.columns[name] = append(layout.columns[name], c); len(layout.columns[name]) == 1 {
			layout.names = append(layout.names, name)
		}
	}
	return layout
}

func (t *table) readExported(given tableRow, layout *exportedLayout) Row {
	row := Row{Number: given.number}
	seal, isWhole := model.ParseSeal(given.in(layout.seal))
	if !isWhole {
		row.Findings.Errorf("sheet-bad-id", row.Number, "%s: the %s is not as it was exported; export the work again, or empty the cell if the row is a new work", t.place(row.Number, layout.seal.index), model.ColumnSeal)
		return row
	}
	row.Exported = &model.ExportedRow{Seal: seal, Cells: make([]model.ExportedCell, 0, len(layout.names))}
	for _, name := range layout.names {
		row.takeExported(t, given, name, layout.columns[name])
	}
	for _, c := range layout.others {
		if given.in(c) != "" {
			row.Findings.Warnf("sheet-unknown-column", row.Number, "%s: an exported row has no place for this column, so it was not read; use one of the sheet's own, with a detail such as \"; lang=nl\" after a title or \"; role=edt\" after a contributor", t.place(row.Number, c.index))
		}
	}
	return row
}

func (row *Row) takeExported(t *table, given tableRow, name string, columns []column) {
	first := columns[0]
	var texts []string
	for _, c := range columns {
		if why := given.whyUnknown(c); why != "" {
			row.takeUnknownExported(c, t.place(row.Number, c.index), why)
			return
		}
		if text := cells.Unguard(given.in(c)); text != "" {
			texts = append(texts, text)
		}
	}
	cell := model.ExportedCell{Column: name, Text: strings.Join(texts, cells.Separator)}
	isEdited := !row.Exported.Seal.Showed(name, cell.Text)
	if isEdited {
		cell.Text, isEdited = unspoil(cell.Text, first.order, func(text string) bool { return row.Exported.Seal.Showed(name, text) })
	}
	if isEdited {
		cell.Text = cells.UnguardStart(cell.Text, func(start string) bool { return row.Exported.Seal.Showed(name, start) })
	}
	reader := &Row{Number: row.Number} // What is wrong with an unedited cell is no news.
	if isEdited || first.role == roleAccess || first.role == roleEmbargo {
		reader.readExportedValues(first, &cell, t.place(row.Number, first.index))
	}
	if isEdited {
		row.Findings, row.Files, row.Sets = append(row.Findings, reader.Findings...), append(row.Files, reader.Files...), append(row.Sets, reader.Sets...)
	}
	if isEdited && slices.ContainsFunc(reader.Findings, isBadValue) {
		return
	}
	if name == string(metadata.FieldTitle) || name == string(metadata.FieldIdentifier) {
		row.Description.Add(first.Element, cells.Split(cell.Text)...)
	}
	row.Exported.Cells = append(row.Exported.Cells, cell)
}

func isBadValue(f finding.Finding) bool { return f.Code == "sheet-bad-value" }

func (row *Row) takeUnknownExported(c column, place, why string) {
	doubt := didl.Terms{Doubt: didl.UnknownEnd}
	switch c.role {
	case roleAccess:
		doubt = didl.Terms{Level: didl.Closed, Doubt: didl.UnknownLevel}
		row.Findings.Warnf("unknown-access", row.Number, "%s: the access cannot be known, so the files are closed: %s", place, why)
	case roleEmbargo:
		row.Findings.Warnf("embargo-without-date", row.Number, "%s: the embargo cannot be known, so the files are closed: %s", place, why)
	default:
		row.Findings.Warnf("sheet-unknown-value", row.Number, "%s: the value cannot be known, so the row does not set its %s: %s", place, c.subject(), why)
		return
	}
	row.Exported.Cells = append(row.Exported.Cells, model.ExportedCell{Column: string(c.role), Text: unknownValues[0], Terms: []didl.Terms{doubt}})
}

var shortDate = regexp.MustCompile(`^(\d{1,2})[-/.](\d{1,2})[-/.](\d\d)$`)

// unspoil returns the date or the number that a cell showed, if a spreadsheet program has only written it in another way.
func unspoil(text string, order dayOrder, showed func(string) bool) (_ string, isEdited bool) {
	if len(text) > len("Wednesday, September 30, 2024") {
		return text, true
	}
	if whole, hasPoint := strings.CutSuffix(strings.Replace(text, ",", ".", 1), ".0"); hasPoint && showed(whole) {
		return whole, false
	}
	spellings := []string{order.apply(text)}
	if match := shortDate.FindStringSubmatch(text); match != nil {
		spellings = []string{fmt.Sprintf("%s/%s/20%s", match[1], match[2], match[3]), fmt.Sprintf("%s/%s/19%s", match[1], match[2], match[3])}
	}
	for _, spelling := range spellings {
		for _, either := range []dayOrder{dayFirst, monthFirst} {
			if day, err := dates.ParseWritten(either.apply(spelling)); err == nil && showed(day) {
				return day, false
			}
		}
	}
	return text, true
}

// readExportedValues puts the values of a cell in the form that an export gives them, and says what they mean.
func (row *Row) readExportedValues(c column, cell *model.ExportedCell, place string) {
	values := cells.Split(cell.Text)
	if c.role == roleAccess || c.role == roleEmbargo || c.own.Detail == "orcid" || c.hasDates() {
		values = c.valuesIn(cell.Text)
	}
	var given []Cell
	for i, text := range values {
		one, value := Row{Number: row.Number}, Cell{text, place}
		switch given = append(given, value); {
		case text == "", one.warnOfDayAsNumber(c.own, value):
		case c.role == roleAccess && one.takeAccess(value):
			one.Access = didl.Terms{Level: cmp.Or(one.Access.Level, didl.Open), Doubt: didl.UnknownEnd}
		case c.role == roleEmbargo:
			one.takeEmbargo(value)
			one.Access.Until = one.Embargo
			if err := one.Findings.FirstError(); err != nil {
				one.Access.Doubt, one.Findings = didl.UnknownEnd, nil
				one.Findings.Warnf("embargo-without-date", row.Number, "%s; until then the files are closed", finding.From(err).Message)
			}
		case c.Element == metadata.DCDate && len(values) == 1: // Of several, most are as their source wrote them.
			values[i] = one.readDate(c, value)
			if err := one.Findings.FirstError(); err != nil { // Refusing the row would lose an edit beside it that closes a file.
				one.Findings = nil
				one.Findings.Warnf("sheet-bad-value", row.Number, "%s; until then the date stays as it was", finding.From(err).Message)
			}
		case c.role == roleFile:
			row.Files = append(row.Files, value)
		case c.role == roleSet:
			row.Sets = append(row.Sets, text)
		}
		if row.Findings = append(row.Findings, one.Findings...); c.role == roleAccess || c.role == roleEmbargo {
			cell.Terms = append(cell.Terms, one.Access)
		}
	}
	if c.role == model.ColumnFileVersion {
		values = row.readFacts(c.role, given)
	}
	if c.role != roleAccess && c.role != roleEmbargo {
		cell.Text = cells.Join(values)
	}
}

// describeExported gives a reading the submission of an exported row, and keeps the files that the row adds.
func describeExported(h *input.Hosting, row *Row, said *model.Row) {
	said.Exported, said.Description.Values, said.Sets = row.Exported, row.Description, &[]model.Set{}
	for _, name := range row.Sets {
		*said.Sets = append(*said.Sets, model.SetOf(name))
	}
	for _, cell := range row.Files {
		// Any other name has to be that of a stored file.
		if _, err := h.From.Claim(strings.ReplaceAll(cell.Text, `\`, "/")); err != nil && !identifier.IsWebAddress(cell.Text) {
			continue
		}
		if said.Exported.Files == nil {
			said.Exported.Files = map[string]model.File{}
		}
		for _, f := range hostFiles(h, []Cell{cell}) {
			said.Exported.Files[cell.Text] = f
		}
	}
	h.Reading.Submission = &model.Submission{Content: said, Claim: model.Claim{UUID: row.Exported.Seal.UUID}}
}
