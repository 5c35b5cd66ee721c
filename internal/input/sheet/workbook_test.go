package sheet

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
)

// madeBook is a workbook that is written by hand, because no one library writes all that others do.
type madeBook struct {
	settings string // elements of the workbook part
	format   string // of style 1: a built-in id, or a code after =
	texts    string // si elements
	tabs     []madeTab
}

type madeTab struct{ name, state, kind, content string }

// sheetData has a row for each text, with | between cells. A cell that starts with < is
// taken as XML. A row that starts with ~ is hidden. Neither says where it stands.
func sheetData(rows ...string) string {
	var out strings.Builder
	for _, row := range rows {
		row, hidden := strings.CutPrefix(row, "~")
		fmt.Fprintf(&out, `<row hidden="%t">`, hidden)
		for cell := range strings.SplitSeq(row, "|") {
			if !strings.HasPrefix(cell, "<") {
				cell = `<c t="inlineStr"><is><t>` + cell + `</t></is></c>`
			}
			out.WriteString(cell)
		}
		out.WriteString("</row>")
	}
	return "<sheetData>" + out.String() + "</sheetData>"
}

func mergeCells(areas ...string) string {
	return `<mergeCells><mergeCell ref="` + strings.Join(areas, `"/><mergeCell ref="`) + `"/></mergeCells>`
}

func (m madeBook) with(content string) madeBook {
	m.tabs = append(slices.Clone(m.tabs), madeTab{"Works", "visible", "worksheet", content})
	return m
}

func (m madeBook) parts() map[string]string {
	const main, related = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	link := func(kind, id, target string) string {
		return fmt.Sprintf(`<Relationship Id=%q Type="%s/%s" Target=%q/>`, id, related, kind, target)
	}
	id, custom := m.format, ""
	if code, isCode := strings.CutPrefix(m.format, "="); isCode {
		id, custom = "164", `<numFmts><numFmt numFmtId="164" formatCode="`+html.EscapeString(code)+`"/></numFmts>`
	}
	parts := map[string]string{
		"_rels/.rels":          "<Relationships>" + link("officeDocument", "w", "xl/workbook.xml") + "</Relationships>",
		"xl/styles.xml":        "<styleSheet" + main + ">" + custom + `<cellXfs><xf numFmtId="0"/><xf numFmtId="` + id + `"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml": "<sst" + main + ">" + m.texts + "</sst>",
	}
	tabs, links := "", link("styles", "f", "styles.xml")+link("sharedStrings", "t", "/xl/sharedStrings.xml")
	for i, tab := range m.tabs {
		target := fmt.Sprintf("tabs/%d.xml", i)
		tabs += fmt.Sprintf(`<sheet name=%q state=%q r:id="r%d"/>`, tab.name, tab.state, i)
		links += link(tab.kind, fmt.Sprint("r", i), target)
		parts["xl/"+target] = "<" + tab.kind + main + ">" + tab.content + "</" + tab.kind + ">"
	}
	parts["xl/workbook.xml"] = "<workbook" + main + ` xmlns:r="` + related + `">` + m.settings + "<sheets>" + tabs + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>"
	return parts
}

func zipped(t testing.TB, parts map[string]string) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, err := archive.Create(name)
		require.NoError(t, err)
		_, err = part.Write([]byte(parts[name]))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return out.Bytes()
}

func (m madeBook) read(t *testing.T) ([]Row, finding.List) {
	return Read(zipped(t, m.parts()), Options{})
}

// rowWith returns the one row of a workbook that has a cell under a heading.
func (m madeBook) rowWith(t *testing.T, heading, cell string) Row {
	rows, findings := m.with(sheetData("title|"+heading, "T|"+cell)).read(t)
	require.Empty(t, findings)
	require.Len(t, rows, 1)
	return rows[0]
}

func titlesOf(rows []Row) (titles []string) {
	for _, row := range rows {
		titles = append(titles, row.Description.Title())
	}
	return titles
}

func levelsOf(rows []Row) (levels []didl.Access) {
	for _, row := range rows {
		levels = append(levels, row.Access.Level)
	}
	return levels
}

// requireFindings takes the start of each finding, as its code and its message.
func requireFindings(t *testing.T, findings finding.List, starts ...string) {
	t.Helper()
	require.Len(t, findings, len(starts), findings)
	for i, f := range findings {
		got := f.Code + " " + f.Message
		require.Equal(t, starts[i], got[:min(len(got), len(starts[i]))])
	}
}

func TestEveryWayOfPackingAWorkbookGivesTheSameRow(t *testing.T) {
	book := madeBook{texts: "<si><t>Zoë</t></si>"}.with(sheetData("title|access", `<c t="s"><v>0</v></c>|closed`))
	strict := strings.NewReplacer("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml", "schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument")
	prefixed := strings.NewReplacer("</", "</x:", "<", "<x:", "xmlns=", "xmlns:x=")
	for way, change := range map[string]func(name, content string) (string, string){
		"Strict":      func(name, content string) (string, string) { return name, strict.Replace(content) },
		"prefixes":    func(name, content string) (string, string) { return name, prefixed.Replace(content) },
		"backslashes": func(name, content string) (string, string) { return strings.ReplaceAll(name, "/", `\`), content },
		"upper case":  func(name, content string) (string, string) { return strings.ToUpper(name), content },
		"a mark":      func(name, content string) (string, string) { return name, "\uFEFF" + content },
		"UTF-16": func(name, content string) (string, string) {
			wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + content)
			return name, wide
		},
	} {
		parts := map[string]string{}
		for name, content := range book.parts() {
			name, content = change(name, content)
			parts[name] = content
		}
		rows, findings := Read(zipped(t, parts), Options{})
		require.Empty(t, findings, way)
		require.Equal(t, []any{[]string{"Zoë"}, []didl.Access{didl.Closed}}, []any{titlesOf(rows), levelsOf(rows)}, way)
	}
}

func TestADamagedWorkbookIsRefusedAndNeverReadInPart(t *testing.T) {
	const tab = "xl/tabs/0.xml"
	for want, damage := range map[string]func(parts map[string]string){
		`sheet-malformed the tab "Works" cannot be read: xl/tabs/0.xml: XML syntax`: func(p map[string]string) { p[tab] = p[tab][:strings.Index(p[tab], "closed")] },
		`sheet-malformed the tab "Works" cannot be read: its part xl/tabs/0.xml is`: func(p map[string]string) { delete(p, tab) },
		`sheet-malformed the tab "Works" cannot be read: xl/tabs/0.xml: the text of cell B3`: func(p map[string]string) {
			delete(p, "xl/sharedStrings.xml")
		},
		"sheet-malformed the workbook cannot be read: its part xl/styles.xml": func(p map[string]string) { delete(p, "xl/styles.xml") },
		"sheet-format it is a binary Excel workbook":                          func(p map[string]string) { p["xl/workbook.bin"] = "" },
		"limit-size the workbook has more than 20 million cells": func(p map[string]string) {
			p[tab] = "<worksheet>" + sheetData("title|access", `T|<c r="XFD2"><f t="array" ref="A1:XFD9999"/></c>`+strings.Repeat(`</row><row><c><v>1</v></c>`, 1300)) + "</worksheet>"
		},
	} {
		parts := madeBook{texts: "<si><t>open</t></si>"}.with(sheetData("title|access", "A|closed", `B|<c r="B3" t="s"><v>0</v></c>`)).parts()
		damage(parts)
		rows, findings := Read(zipped(t, parts), Options{})
		require.Empty(t, rows)
		requireFindings(t, findings, want)
	}
}

func TestAMergedCellHoldsForEachOfItsRows(t *testing.T) {
	rows, findings := madeBook{}.with(sheetData("title|access", "A|closed", "B", "C|closed", "D") + mergeCells("B2:B4")).read(t)
	require.Empty(t, findings)
	require.Equal(t, []didl.Access{didl.Closed, didl.Closed, didl.Closed, ""}, levelsOf(rows))

	rows, _ = madeBook{}.with(sheetData("title|access", "A|<c><f>Z1</f></c>", "B") + mergeCells("B2:B3")).read(t)
	require.Equal(t, didl.UnknownLevel, rows[1].Access.Doubt)

	rows, _ = madeBook{settings: date1904}.with(sheetData("title|embargo", "A|<c><v>46202</v></c>", "B") + mergeCells("B2:B3")).read(t)
	require.Equal(t, 2030, rows[1].Embargo.Year())

	rows, _ = madeBook{}.with(sheetData("title|access", "~A|closed", "B") + mergeCells("B2:B3")).read(t)
	require.Equal(t, []didl.Access{didl.Closed}, levelsOf(rows))
}

func TestAMergedTitleMakesNoSecondWork(t *testing.T) {
	rows, _ := madeBook{}.with(sheetData("title|file", "A|a.pdf", "|b.pdf") + mergeCells("A2:A3")).read(t)
	require.Equal(t, []string{"no-title"}, rows[1].Findings.Codes())
}

func TestAMergedHeadingNamesEachOfItsColumns(t *testing.T) {
	rows, findings := madeBook{}.with(sheetData("title|creator", "A|Sample, A.|Voorbeeld, B.", "title|creator") + mergeCells("B1:C1")).read(t)
	require.Empty(t, findings)
	require.Len(t, rows, 1)
	require.Equal(t, []string{"Sample, A.", "Voorbeeld, B."}, rows[0].Description.DC().All(metadata.DCCreator))
}

func TestAValueUnderAMergedCellIsNamedAndOpensNothing(t *testing.T) {
	rows, findings := madeBook{}.with(sheetData("title|access", "A|closed", "B|open", "C|restricted") + mergeCells("B2:B3", "A4:B4")).read(t)
	requireFindings(t, findings, `sheet-hidden row 3, column B: "open" lies under a merged cell`, `sheet-hidden row 4, column B: "restricted"`)
	require.Equal(t, []didl.Access{didl.Closed, didl.Closed, didl.Closed}, levelsOf(rows))
}

func BenchmarkReadWorkbook(b *testing.B) {
	rows := []string{"title|creator|date|identifier|access"}
	for i := range 10_000 {
		rows = append(rows, fmt.Sprintf(`Work %d|Sample, A.|<c s="1"><v>45376</v></c>|<c><v>%d</v></c>|open`, i, 9789000000000+i))
	}
	content := zipped(b, madeBook{format: "14"}.with(sheetData(rows...)).parts())
	b.ReportAllocs()
	for b.Loop() {
		read, _ := Read(content, Options{})
		require.Len(b, read, 10_000)
	}
}

func FuzzReadWorksheet(f *testing.F) {
	f.Add("=0000-0000", sheetData("title|date|access", `A|<c s="1"><v>45376.5</v></c>|<c><f t="array" ref="C2:C3">Z1</f></c>`, "~B")+mergeCells("A1:B1", "B2:B3"))
	f.Add(`=[$-413]d\ mmm;"x"@`, `<cols><col min="2" max="2" hidden="1"/></cols>`+sheetData("title|embargo", `<c s="1" t="str"><v>_x000D_</v></c>|<c r="B2" t="d"><v>2030-06-30</v></c>`))
	f.Fuzz(func(t *testing.T, format, content string) {
		rows, findings := madeBook{format: format}.with(content).read(t)
		require.Equal(t, len(rows) == 0, findings.Failed())
	})
}
