// Package sheet reads a spreadsheet (CSV, TSV or xlsx) with a work on each row.
//
// It takes sheets as people save them, and never guesses at what they mean:
// whatever is ambiguous or unknown is named by its row and column.
package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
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
	NotBefore   time.Time // the last date in a column such as dc.date.available
	Details     []model.DetailCell
	EachFile    []model.FileCell
	// Attachments are files that lie on their author's computer. They are taken if they are also beside the sheet.
	Attachments []Cell
	// Identifier, if set, is the one that the row's program knows the work by.
	Identifier string
	// Key, if set, is the row's own in its program, and is no identifier to publish.
	Key string
	// Exported is set for a row that Sheaf wrote.
	Exported *model.ExportedRow
	Findings finding.List
}

// Cell is a value and where it stands, in words.
type Cell struct{ Text, Place string }

// table is one worksheet as text.
type table struct {
	name          string // empty unless the file has several
	rows          []tableRow
	hiddenColumns map[int]bool
	now           time.Time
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
	Encoding string    // of a text file that has no byte-order mark; guessed if empty
	Now      time.Time // tells a date that lies ahead
}

// Read returns the rows of a sheet, and what concerns it as a whole. If that holds an error, there are no rows.
func Read(content []byte, opts Options) (rows []Row, findings finding.List) {
	unread, findings := open(content, opts)
	for _, row := range unread {
		rows = append(rows, row.read())
	}
	return rows, findings
}

// unreadRow is a row as its cells, which take much less memory than what they mean.
type unreadRow struct {
	*tableRow
	*layout
}

// layout is a table with what its header says.
type layout struct {
	table    *table
	columns  []column
	spoken   Columns
	exported *exportedLayout // nil unless Sheaf wrote the sheet
}

func (u unreadRow) read() Row {
	switch cells := *u.tableRow; {
	case len(cells.cells) > len(u.columns):
		return u.table.refuseExtraCell(cells)
	case u.exported != nil && cells.in(u.exported.seal)+cells.whyUnknown(u.exported.seal) != "":
		return u.table.readExported(cells, u.exported)
	default:
		return u.table.readRow(cells, u.columns, u.spoken)
	}
}

// place returns the row's number, with its tab if there are several.
func (u unreadRow) place() string {
	if u.table.name == "" {
		return fmt.Sprint(u.number)
	}
	return fmt.Sprintf("%d of the tab %q", u.number, u.table.name)
}

// open is Read, but for the reading of each row.
func open(content []byte, opts Options) ([]unreadRow, finding.List) {
	var findings finding.List
	read := readText
	if IsWorkbook(content) {
		read = readWorkbook
	}
	tables, err := read(content, opts, &findings)
	if err != nil {
		return nil, append(findings, finding.From(err))
	}
	var rows []unreadRow
	headed := false
	for _, t := range tables {
		t.now = opts.Now
		if at, _ := t.findHeader(); at >= 0 {
			t.refuseListAbove(at, &findings)
			rows, headed = append(rows, t.rowsBelow(at, &findings)...), true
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

// refuseListAbove keeps a list with a narrower header of its own from being taken for notes above the header.
func (t *table) refuseListAbove(headerAt int, findings *finding.List) {
	above := table{rows: t.rows[:max(0, headerAt-1)]} // A row right above the header has no rows of its own.
	if at, known := above.findHeader(); known > 1 {
		findings.Errorf("sheet-no-header", t.rows[at].number, "%s: this is a header, and so is row %d, which has other columns; give the lists one header, or each a sheet of its own",
			t.place(t.rows[at].number, 0), t.rows[headerAt].number)
	}
}

// findHeader returns the row that names the most known columns, and how many those are. It needs a title
// column, or an identifier column and nothing unknown: a sheet that only corrects works needs no titles.
func (t *table) findHeader() (at, known int) {
	at = -1
	for i, row := range t.rows[:min(len(t.rows), maxPreamble)] {
		count, filled, titled, identified := 0, 0, false, false
		columns, isDialect := columnsIn(row.cells)
		for i, cell := range row.cells {
			c := columns[i]
			titled, identified = titled || c.Element == metadata.DCTitle || c.role == roleSeal || isDialect, identified || c.Element == metadata.DCIdentifier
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

func (t *table) rowsBelow(headerAt int, findings *finding.List) (rows []unreadRow) {
	header, body := t.rows[headerAt], t.rows[headerAt+1:]
	columns, _ := columnsIn(header.cells)
	var bookkeeping []string
	for i, name := range header.cells {
		used := slices.ContainsFunc(body, func(row tableRow) bool { return i < len(row.cells) && row.cells[i] != "" })
		var meant role
		if !columns[i].known() {
			meant = t.meaningOf(name, columns[i], body)
		}
		switch {
		case columns[i].role == roleBookkeeping && used:
			bookkeeping = append(bookkeeping, name)
		case columns[i].known() || !used:
			columns[i] = t.unlessHidden(columns[i], header, used, findings)
		case header.whyUnknown(columns[i]) != "": // it may be the column for access
			findings.Errorf("sheet-unknown-column", header.number, "%s: the name of the column cannot be known: %s", t.place(header.number, i), header.whyUnknown(columns[i]))
		case meant != "": // leaving this one out could publish what must stay closed
			findings.Errorf("sheet-unknown-column", header.number, "%s: the column %q is not known; if it means %s, call it that, and otherwise something else", t.place(header.number, i), name, meant)
		default:
			findings.Warnf("sheet-unknown-column", header.number, "%s: the column %q is not known, and is kept only in the source document; use a name such as creator, date, journal, note, file, set, access or embargo", t.place(header.number, i), name)
		}
	}
	if len(bookkeeping) > 0 {
		findings.Infof("sheet-unknown-column", header.number, "these columns are another program's own, and are kept only in the source document: %s", strings.Join(bookkeeping, ", "))
	}
	t.settleDayOrder(columns, body, findings)
	// Sorted, so that moving a column changes no work.
	slices.SortStableFunc(columns, func(a, b column) int { return cmp.Or(a.rank()-b.rank(), cmp.Compare(a.Qualifier, b.Qualifier)) })
	shared := &layout{t, columns, columnsOf(columns), exportedLayoutOf(columns)}
	for i := range body {
		if !slices.Equal(body[i].cells, header.cells) { // A header may be repeated for each printed page.
			rows = append(rows, unreadRow{&body[i], shared})
		}
	}
	return rows
}

func (t *table) refuseExtraCell(cells tableRow) Row {
	row, last := Row{Number: cells.number}, len(cells.cells)-1
	row.Findings.Errorf("sheet-extra-cell", row.Number, "%s: %q stands under no header; put quotes around a value that holds the separator, or name the column", t.place(row.Number, last), cells.cells[last])
	return row
}

// add appends a row without the space and the empty cells at its end, unless nothing is left of it.
func (t *table) add(row tableRow) {
	for i, cell := range row.cells {
		row.cells[i] = norm.NFC.String(strings.TrimFunc(strings.Map(plainSpace, cell), func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\uFEFF' }))
	}
	for len(row.cells) > 0 && row.cells[len(row.cells)-1] == "" {
		row.cells = row.cells[:len(row.cells)-1]
	}
	isFence := len(row.cells) == 1 && strings.HasPrefix(row.cells[0], "```") // It was copied along from a page in Markdown.
	if len(row.cells) > 0 && !isFence {
		t.rows = append(t.rows, row)
	}
}

// plainSpace makes a line break or a space of a character that is pasted along from other programs.
func plainSpace(r rune) rune {
	switch {
	case r == '\v' || r == '\f':
		return '\n'
	case r == '\u00a0' || r < ' ' && r != '\n' && r != '\r' && r != '\t' || r == '\x7f':
		return ' '
	}
	return r
}
