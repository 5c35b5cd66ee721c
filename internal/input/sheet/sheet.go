// Package sheet reads a spreadsheet (CSV, TSV or xlsx) with a work on each row.
//
// It takes sheets as people save them, and never guesses at what they mean:
// whatever is ambiguous or unknown is named by its row and column.
package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
)

// Row is one work.
type Row struct {
	Number      int
	Columns     Columns
	Description metadata.Description
	Unknown     []metadata.Field // the fields with a cell whose value cannot be known
	DOIs        []string         // those of its identifiers that stand in a column for DOIs
	Files       []Cell
	Sets        []string
	Access      didl.Terms
	Embargo     time.Time
	Findings    finding.List
}

// Cell is a value and where it stands, in words.
type Cell struct{ Text, Place string }

// table is one worksheet as text.
type table struct {
	name          string // empty unless the file has several
	rows          []tableRow
	hiddenColumns map[int]bool
}

type tableRow struct {
	number  int
	cells   []string
	merged  map[int]string  // by column: cells of a row above that reach into this one
	unknown map[int]string  // by column: why a cell's value cannot be known
	days    map[int]cellDay // by column: what a number stands for, if the column is for dates
}

// in returns a row's text in a column. A merged title is none: it makes no second work.
func (r tableRow) in(c column) string {
	if day := r.days[c.index].in(c); day != "" {
		return day
	}
	if text, merged := r.merged[c.index]; merged && c.Element != metadata.DCTitle {
		return text
	}
	if c.index < len(r.cells) {
		return r.cells[c.index]
	}
	return ""
}

// maxPreamble is how far down a header is looked for, past a title and notes.
const maxPreamble = 30

// Options says how to read a sheet.
type Options struct {
	Encoding string // of a text file that has no byte-order mark; guessed if empty
}

// Read returns the rows of a sheet, and what concerns it as a whole. If that holds an error, there are no rows.
func Read(content []byte, opts Options) ([]Row, finding.List) {
	var findings finding.List
	read := readText
	if IsWorkbook(content) {
		read = readWorkbook
	}
	tables, err := read(content, opts, &findings)
	if err != nil {
		return nil, append(findings, finding.From(err))
	}
	var rows []Row
	headed := false
	for _, t := range tables {
		if at, _ := t.findHeader(); at >= 0 {
			rows, headed = append(rows, t.read(at, &findings)...), true
		} else if len(tables) > 1 {
			findings.Warnf("sheet-no-header", 0, "the worksheet %q has no title column, and was passed over", t.name)
		}
	}
	switch {
	case !headed:
		findings.Errorf("sheet-no-header", 1, "no row names a title column, or only known columns with identifier among them; start the sheet with a header such as title, creator, date, type, file")
	case len(rows) == 0:
		findings.Errorf("no-work", 0, "there is no row below the header")
	}
	if findings.Failed() {
		return nil, findings
	}
	return rows, findings
}

// findHeader returns the row that names the most known columns, and how many those are. It needs a title
// column, or an identifier column and nothing unknown: a sheet that only corrects works needs no titles.
func (t *table) findHeader() (at, known int) {
	at = -1
	for i, row := range t.rows[:min(len(t.rows), maxPreamble)] {
		count, filled, titled, identified := 0, 0, false, false
		for _, cell := range row.cells {
			c := columnOf(cell)
			titled, identified = titled || c.Element == metadata.DCTitle, identified || c.Element == metadata.DCIdentifier
			if c.known() {
				count++
			}
			if cell != "" {
				filled++
			}
		}
		if (titled || identified && count == filled && count > 1) && count > known {
			at, known = i, count
		}
	}
	return at, known
}

func (t *table) place(row, column int) string {
	letters := ""
	for n := column + 1; n > 0; n = (n - 1) / 26 {
		letters = string(rune('A'+(n-1)%26)) + letters
	}
	return strings.TrimPrefix(fmt.Sprintf("%s, row %d, column %s", t.name, row, letters), ", ")
}

func (t *table) read(headerAt int, findings *finding.List) (rows []Row) {
	header, body := t.rows[headerAt], t.rows[headerAt+1:]
	columns := make([]column, len(header.cells))
	for i, name := range header.cells {
		columns[i] = columnOf(name)
		columns[i].index = i
		used := slices.ContainsFunc(body, func(row tableRow) bool { return i < len(row.cells) && row.cells[i] != "" })
		switch meant := resembles(name); {
		case columns[i].known() || !used:
			columns[i] = t.unlessHidden(columns[i], header, used, findings)
		case header.whyUnknown(columns[i]) != "": // it may be the column for access
			findings.Errorf("sheet-unknown-column", header.number, "%s: the name of the column cannot be known: %s", t.place(header.number, i), header.whyUnknown(columns[i]))
		case meant != "": // leaving this one out could publish what must stay closed
			findings.Errorf("sheet-unknown-column", header.number, "%s: the column %q is not known; if it means %s, call it that, and otherwise something else", t.place(header.number, i), name, meant)
		default:
			findings.Warnf("sheet-unknown-column", header.number, "%s: the column %q is not known, and is kept only in the source document; use a Dublin Core element, file, set, access or embargo", t.place(header.number, i), name)
		}
	}
	// Sorted, so that moving a column changes no work.
	slices.SortStableFunc(columns, func(a, b column) int { return cmp.Or(a.rank()-b.rank(), cmp.Compare(a.Qualifier, b.Qualifier)) })
	spoken := columnsOf(columns)
	for _, row := range body {
		if !slices.Equal(row.cells, header.cells) { // a header may be repeated for each printed page
			rows = append(rows, t.readRow(row, columns, spoken))
		}
	}
	return rows
}

func (t *table) readRow(cells tableRow, columns []column, spoken Columns) Row {
	row := Row{Number: cells.number, Columns: spoken}
	if len(cells.cells) > len(columns) {
		row.Findings.Errorf("sheet-extra-cell", row.Number, "%s: %q stands under no header; put quotes around a value that holds the separator, or name the column",
			t.place(row.Number, len(cells.cells)-1), cells.cells[len(cells.cells)-1])
		return row
	}
	var embargoed Cell
	for _, c := range row.takeUnknown(t, cells, columns) {
		for text := range strings.SplitSeq(cells.in(c), "||") {
			cell := Cell{strings.TrimSpace(text), t.place(row.Number, c.index)}
			if cell.Text != "" && row.take(c, cell) {
				embargoed = cell
			}
		}
	}
	if embargoed.Text != "" {
		row.Access.Level = cmp.Or(row.Access.Level, didl.Open)
	}
	if embargoed.Text != "" && row.Embargo.IsZero() {
		row.Access.Doubt = cmp.Or(row.Access.Doubt, didl.UnknownEnd)
		row.Findings.Warnf("embargo-without-date", row.Number, "%s: the embargo has no end, so the files are closed; give it in an embargo column", embargoed.Place)
	}
	if len(row.Description.Titles)+len(row.Description.Identifiers) == 0 {
		row.Findings.Errorf("no-title", row.Number, "row %d has no title; give it one, or remove the row", row.Number)
	}
	if len(row.Description.Titles) == 0 { // A work cannot do without its title, so an empty cell there says nothing.
		row.Columns.Fields = slices.DeleteFunc(slices.Clone(row.Columns.Fields), func(f metadata.Field) bool { return f == metadata.FieldTitle })
		row.Columns.Implied = slices.DeleteFunc(slices.Clone(row.Columns.Implied), func(f metadata.Field) bool { return f == metadata.FieldAlternativeTitle })
	}
	return row
}

// take adds one value to the row, and reports whether it says that there is an embargo.
func (row *Row) take(c column, cell Cell) (embargoed bool) {
	switch {
	case c.Element == metadata.DCDate:
		day, err := dates.ParseWritten(cell.Text)
		if errors.Is(err, dates.ErrNoDate) {
			day = cell.Text
			row.Findings.Warnf("bad-date", row.Number, "%s: %q is no date that harvesters understand, and is kept as text; write it as 2024-06-30, 2024-06 or 2024", cell.Place, cell.Text)
		} else if err != nil {
			row.Findings.Errorf("ambiguous-date", row.Number, "%s: %v", cell.Place, err)
		}
		row.Description.AddValue(c.Value(day))
	case c.Element != "":
		row.Description.AddValue(c.Value(cell.Text))
		if c.doi {
			row.DOIs = append(row.DOIs, cell.Text)
		}
	case c.role == roleFile:
		row.Files = append(row.Files, cell)
	case c.role == roleSet:
		row.Sets = append(row.Sets, cell.Text)
	case c.role == roleEmbargo:
		row.takeEmbargo(cell)
	case c.role == roleAccess:
		return row.takeAccess(cell)
	}
	return false
}

// add appends a row without the space and the empty cells at its end, unless nothing is left of it.
func (t *table) add(row tableRow) {
	for i, cell := range row.cells {
		row.cells[i] = norm.NFC.String(strings.TrimFunc(strings.ReplaceAll(cell, "\u00a0", " "), func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\uFEFF' }))
	}
	for len(row.cells) > 0 && row.cells[len(row.cells)-1] == "" {
		row.cells = row.cells[:len(row.cells)-1]
	}
	isFence := len(row.cells) == 1 && strings.HasPrefix(row.cells[0], "```") // It was copied along from a page in Markdown.
	if len(row.cells) > 0 && !isFence {
		t.rows = append(t.rows, row)
	}
}
