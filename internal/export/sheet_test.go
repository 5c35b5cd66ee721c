package export_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/export"
	"sheaf/store"
)

func exportSheet(t testing.TB, repo *testrepo.Repo, name string) string {
	path := filepath.Join(t.TempDir(), name)
	live := func(yield func(*store.Record, error) bool) {
		for r, err := range repo.Store.All(t.Context(), store.Query{}) {
			if (err != nil || r.State == store.Live) && !yield(r, err) {
				return
			}
		}
	}
	_, err := export.Sheet(t.Context(), repo.Store, live, path)
	require.NoError(t, err)
	return path
}

// grid is a CSV file in the hands of its user.
type grid [][]string

func readGrid(t *testing.T, path string) grid {
	rows, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(testenv.Read(t, path), "\uFEFF"))).ReadAll()
	require.NoError(t, err)
	return rows
}

// with returns the sheet with other cells in its first row. It adds a column that is not there.
func (g grid) with(columnsAndTexts ...string) grid {
	header, row := slices.Clone(g[0]), slices.Clone(g[1])
	for pair := range slices.Chunk(columnsAndTexts, 2) {
		if !slices.Contains(header, pair[0]) {
			header, row = append(header, pair[0]), append(row, "")
		}
		row[slices.Index(header, pair[0])] = pair[1]
	}
	return grid{header, row}
}

func (g grid) only(columns ...string) grid {
	kept := grid{columns, nil}
	for _, column := range columns {
		kept[1] = append(kept[1], g.cell(column))
	}
	return kept
}

func (g grid) cell(column string) string { return g[1][slices.Index(g[0], column)] }

func (g grid) String() string {
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(g) // A buffer takes everything.
	return out.String()
}

// desk is a repository with the one work of a sheet, and that work as it was first exported.
type desk struct {
	*testrepo.Repo
	t        *testing.T
	exported grid
}

const (
	workID = "urn:x:1"
	orcid  = "0000-0002-1825-0097"
)

func newDesk(t *testing.T) *desk {
	d := &desk{Repo: testrepo.New(t), t: t}
	first := grid{{"identifier"}, {workID}}.with(
		"dc.title[en]", "Mills", "creator", "Sample, Ada||Other, Bo", "orcid", "||"+orcid, "supervisor", "Third, Cy", "editor", "Fourth, Di",
		"date", "2024-03-04", "type", "PhD thesis", "dc.subject[nl]", "molens||wind", "journal", "Sails", "volume", "007", "set", "a||b",
		"file", "a.pdf||b.pdf", "access", "open||closed", "note", "secret")
	require.Empty(t, d.Put(plain, "first.csv", first.String(), "a.pdf", "a", "b.pdf", "b").Findings)
	d.exported = d.now()
	return d
}

func (d *desk) now() grid { return readGrid(d.t, exportSheet(d.t, d.Repo, "now.csv")) }

// take ingests a sheet, and returns the names of what changed, and the codes of all findings.
func (d *desk) take(name string, sheet grid, files ...string) string {
	d.Advance(time.Minute)
	result := d.Put(plain, append([]string{name, sheet.String()}, files...)...)
	var outcome []string
	for _, change := range result.Changes {
		outcome = append(outcome, strings.TrimSpace(change.Field+" "+change.File))
	}
	for _, code := range testrepo.Codes(result) {
		outcome = append(outcome, "!"+code)
	}
	return strings.Join(outcome, ", ")
}

func requireNoChange(t *testing.T, repo *testrepo.Repo, sheet string) {
	var before, after []*store.Record
	for r, err := range repo.Store.All(t.Context(), store.Query{}) {
		require.NoError(t, err)
		before = append(before, r)
	}
	repo.Advance(time.Hour)
	results := repo.Ingest(plain, sheet)
	require.NotEmpty(t, results)
	for _, result := range results {
		require.Equal(t, harvest.Unchanged, result.Status, "%s %v %v", result.ID, result.Changes, result.Findings)
		require.Empty(t, slices.DeleteFunc(testrepo.Codes(result), func(code string) bool { return code == "deleted-here" || code == "no-title" }), "%s %v", result.ID, result.Findings)
	}
	for r, err := range repo.Store.All(t.Context(), store.Query{}) {
		require.NoError(t, err)
		after = append(after, r)
	}
	require.Equal(t, before, after)
}

func TestAnUneditedSheetChangesNoKindOfWork(t *testing.T) {
	repo := testrepo.New(t)
	first := repo.Ingest(plain, testenv.Sample(""), testenv.Project("testdata/full-sheet"))
	require.NoError(t, harvest.Add(t.Context(), repo.Store, harvest.Deposit{Files: []string{testenv.Sample("article/article.pdf")}}, harvest.Options{Title: "Plain"}))
	sheets := []string{exportSheet(t, repo, "all.csv"), exportSheet(t, repo, "all.xlsx")}
	_, err := harvest.Delete(t.Context(), repo.Store, first[0].ID)
	require.NoError(t, err)
	repo.Correct(first[1].ID, harvest.Correction{}, harvest.Options{Title: "Newer", Access: didl.Closed})
	for _, sheet := range sheets {
		requireNoChange(t, repo, sheet)
	}
}

func TestAnUneditedSheetChangesNoRealWork(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Corpus(t, "corpus/records"), testenv.Corpus(t, "corpus/exports"))
	requireNoChange(t, repo, exportSheet(t, repo, "all.csv"))
	requireNoChange(t, repo, exportSheet(t, repo, "all.xlsx"))
}

// awkward are texts that a spreadsheet program, or the notation of a cell, could make something else of.
var awkward = []string{
	"=1+1", "+31 20", "-3", "@SUM(A1)", "'=1", "'tis", "007", "1e5", "3-5", "1/2", "12345678901234567890", "9789000000001", "TRUE", "#N/A", "50%", "$5", "1,5", "March 2024",
	"2024-03", "2024-03-04", "10:30", `say "so"`, "a;=1+1", "a||b", `a|\|b`, "|", "two\nlines", "_x000D_", "Ωμέγα 📚", "e\u0301", "x; lang=nl; y",
}

func awkwardRepo(t *testing.T) *testrepo.Repo {
	repo := testrepo.New(t)
	for i, text := range append(awkward, strings.Repeat("long 📚 ", 9000)) {
		escaped := strings.NewReplacer("&", "&amp;", "<", "&lt;").Replace(text)
		repo.Put(plain, "a.xml", testrepo.DC(escaped, fmt.Sprintf(
			"<dc:identifier>urn:x:%d</dc:identifier><dc:description>%s</dc:description><dc:subject>%[2]s</dc:subject><dc:subject>%[2]s|</dc:subject><dc:date>2024-03-04</dc:date>", i, escaped)))
	}
	return repo
}

func TestAwkwardTextsComeBackAsTheyWere(t *testing.T) {
	repo := awkwardRepo(t)
	path := exportSheet(t, repo, "all.csv")
	rows := readGrid(t, path)
	require.Len(t, rows, len(awkward)+2)
	for _, cell := range slices.Concat(rows...) {
		require.NotRegexp(t, `^[-=+@\t\r]|^0\d+$`, cell)
	}
	requireNoChange(t, repo, path)
	requireNoChange(t, repo, exportSheet(t, repo, "all.xlsx"))
}

func TestAnUneditedExportIsReplaced(t *testing.T) {
	repo := awkwardRepo(t)
	for _, name := range []string{"all.csv", "all.xlsx"} {
		path := exportSheet(t, repo, name)
		count, err := export.Sheet(t.Context(), repo.Store, repo.Store.All(t.Context(), store.Query{}), path)
		require.NoError(t, err)
		require.Equal(t, len(awkward)+1, count)
	}
}

func TestASheetSurvivesBeingSavedByLibreOffice(t *testing.T) {
	office, repo := testenv.Program(t, "soffice"), awkwardRepo(t)
	repo.Ingest(plain, testenv.Project("testdata/full-sheet"))
	profile := "-env:UserInstallation=file://" + t.TempDir()
	// The options are: commas, double quotes, UTF-8, from line 1, American English, and with numbers and dates of all kinds recognised.
	const options = "44,34,76,1,,1033,false,true"
	for _, from := range []string{"all.csv", "all.xlsx"} {
		path := exportSheet(t, repo, from)
		for _, to := range []string{"xlsx", "csv:Text - txt - csv (StarCalc):44,34,76"} {
			dir, args := t.TempDir(), []string{profile, "--headless"}
			if from == "all.csv" {
				args = append(args, "--infilter=CSV:"+options)
			}
			testenv.Run(t, "", office, append(args, "--convert-to", to, "--outdir", dir, path)...)
			saved, err := os.ReadDir(dir)
			require.NoError(t, err)
			require.Len(t, saved, 1)
			requireNoChange(t, repo, filepath.Join(dir, saved[0].Name()))
		}
	}
}

func TestAnEditedCellChangesJustItsField(t *testing.T) {
	for _, c := range []struct{ column, text, changes, shown string }{
		{"title", "Windmills", "title", ""},
		{"title", "'=2+2", "title", ""},
		{"volume", "'007 bis", "host", "007 bis"},
		{"alternative-title", "Molens; lang=nl", "alternative-title", "Molens"},
		{"creator", "Sample, Ada", "creator", ""},
		{"orcid", orcid + "||", "creator", ""},
		{"orcid", "", "creator", ""},
		{"affiliation", "Here||There", "creator", ""},
		{"supervisor", "Fifth, Ed; Sixth, Fa", "contributor", "Fifth, Ed||Sixth, Fa"},
		{"contributor", "", "contributor", ""},
		{"funder", "Fund", "contributor", ""},
		{"date", "25/04/2024", "date", "2024-04-25"},
		{"other-date", "2023-01-02; kind=accepted", "other-date", ""},
		{"type", "Report", "type", ""},
		{"version", "accepted", "version", "acceptedVersion"},
		{"degree", "PhD", "degree", ""},
		{"subject", "wind||sails", "subject", ""},
		{"subject", "", "subject", ""},
		{"journal", "Wings", "host", ""},
		{"volume", "8", "host", ""},
		{"funding", "EC/H2020/1", "funding", ""},
		{"licence", "https://creativecommons.org/licenses/by/4.0/", "licence", ""},
		{"identifier", workID + "||doi:10.1234/a", "identifier", ""},
		{"set", "b||c", "sets", ""},
		{"access", "closed", "access a.pdf", ""},
		{"access", "open", "access b.pdf, !access-opened", ""},
		{"embargo", "2099-01-01||", "access a.pdf", ""},
		{"file-version", "||published", "version b.pdf", "||publishedVersion"},
		{"file-description", "Text||Data", "description a.pdf, description b.pdf", ""},
	} {
		t.Run(c.column+" "+c.text, func(t *testing.T) {
			d := newDesk(t)
			edited := d.exported.with(c.column, c.text)
			require.Equal(t, c.changes, d.take("x.csv", edited))
			if c.shown == "" {
				c.shown = c.text
			}
			want := d.exported.with(c.column, c.shown)
			if c.column == "creator" {
				want = want.with("orcid", "")
			}
			require.Equal(t, want[1][1:], d.now()[1][1:])
			require.Empty(t, d.take("x.csv", edited))
			require.Empty(t, d.take("original.csv", d.exported))
		})
	}
}

func TestAValueKeepsWhatItsCellDoesNotShow(t *testing.T) {
	d := newDesk(t)
	require.NotContains(t, d.exported.String(), "secret")
	d.take("x.csv", d.exported.with("title", "Windmills", "subject", "wind||new", "creator", "New, El||Other, Bob||Sample, Ada"))
	dc := d.Show(workID, "oai_dc")
	require.Contains(t, dc, `<dc:title xml:lang="en">Windmills<`)
	require.Contains(t, dc, `<dc:subject xml:lang="nl">wind<`)
	require.Contains(t, dc, `<dc:subject>new<`)
	require.Equal(t, "||"+orcid+"||", d.now().cell("orcid"))

	d = newDesk(t)
	d.take("x.csv", d.exported.with("creator", "Sample, Ada||Stranger, Jo"))
	require.Empty(t, d.now().cell("orcid"), "another person inherits no ORCID")
}

func TestAStoredNameIsNotSplitWhenAnotherIsAdded(t *testing.T) {
	d := newDesk(t)
	d.Edit(workID, "creator", "Mills; Sons")
	require.Equal(t, "creator, !sheet-names", d.take("x.csv", d.now().with("creator", "Mills; Sons||A; Ada Sample and Bo Other", "orcid", "||"+orcid+"||")))
	require.Equal(t, []string{"Mills; Sons||A||Ada Sample and Bo Other", "||" + orcid + "||"}, d.now().only("creator", "orcid")[1])
}

func TestAStaleSheetUndoesNoNewerEdit(t *testing.T) {
	d := newDesk(t)
	d.Edit(workID, "title", "Newer")
	require.Empty(t, d.take("x.csv", d.exported))
	require.Equal(t, "degree", d.take("x.csv", d.exported.with("degree", "PhD")))
	result := d.Put(plain, "x.csv", d.exported.with("degree", "PhD", "title", "Mine").String())
	require.Equal(t, harvest.Unchanged, result.Status)
	require.Regexp(t, `changes the title to "Mine", .* "Newer" here, which stays`, result.Findings[0].Message)

	d.Edit(workID, "degree", "")
	require.Equal(t, "!edit-outlasts", d.take("x.csv", d.exported.with("degree", "PhD")))
	require.Equal(t, "!edit-outlasts", d.take("copy.csv", d.exported.with("degree", "PhD")))
}

func TestASheetCanBeEditedAgain(t *testing.T) {
	d := newDesk(t)
	require.Equal(t, "title", d.take("x.csv", d.exported.with("title", "Second")))
	require.Equal(t, "title", d.take("x.csv", d.exported.with("title", "Third")))

	more := d.exported.with("title", "Third", "creator", "New, El||Sample, Ada||Other, Bo")
	require.Equal(t, "creator", d.take("x.csv", more))
	require.Equal(t, "creator", d.take("x.csv", more.with("orcid", orcid+"||||")))
}

func TestASecondCopyUndoesNoEditOfTheFirst(t *testing.T) {
	d := newDesk(t)
	d.take("x.csv", d.exported.with("title", "Second", "set", "a||b||c", "file", "b.pdf||c.pdf"), "c.pdf", "c")
	want := d.now().with("degree", "PhD")
	require.Equal(t, []string{"Second", "a||b||c", "b.pdf||c.pdf"}, want.only("title", "set", "file")[1])
	require.Equal(t, "!edit-outlasts, !edit-outlasts, !edit-outlasts", d.take("x.csv", d.exported, "a.pdf", "a"))
	require.Equal(t, "degree, !edit-outlasts, !edit-outlasts, !edit-outlasts", d.take("x.csv", d.exported.with("degree", "PhD")))
	require.Equal(t, want[1][1:], d.now()[1][1:])
}

func TestOnlyAnEditedAccessCellOpensAFile(t *testing.T) {
	for name, c := range map[string]struct {
		cells         []string
		files, access string
	}{
		"the files change places": {[]string{"file", "b.pdf||a.pdf"}, "b.pdf||a.pdf", "closed||open"},
		"the open file goes":      {[]string{"file", "b.pdf"}, "b.pdf", "closed"},
		"a file is added":         {[]string{"file", "c.pdf||a.pdf||b.pdf"}, "c.pdf||a.pdf||b.pdf", "closed||open||closed"},
		"it is added and opened":  {[]string{"file", "a.pdf||b.pdf||c.pdf", "access", "open||closed||open"}, "a.pdf||b.pdf||c.pdf", "open||closed||open"},
		"a name is misspelt":      {[]string{"file", "a.pdf||bb.pdf"}, "a.pdf||b.pdf", "open||closed"},
		"the rights say open":     {[]string{"rights", "info:eu-repo/semantics/openAccess"}, "a.pdf||b.pdf", "open||closed"},
		"the cell is emptied":     {[]string{"access", ""}, "a.pdf||b.pdf", "open||closed"},
		"too many values":         {[]string{"access", "open||open||open"}, "a.pdf||b.pdf", "open||closed"},
		"a word is not known":     {[]string{"access", "campus"}, "a.pdf||b.pdf", "closed"},
		"a formula has failed":    {[]string{"access", "#N/A"}, "a.pdf||b.pdf", "closed"},
		"an embargo is in words":  {[]string{"embargo", "indefinite"}, "a.pdf||b.pdf", "embargoed||closed, embargoed"},
		"its day is ambiguous":    {[]string{"embargo", "03/04/2099"}, "a.pdf||b.pdf", "embargoed||closed, embargoed"},
		"another cell is wrong":   {[]string{"access", "closed", "date", "05/06/2024"}, "a.pdf||b.pdf", "closed"},
		"an embargo has no end":   {[]string{"access", "embargoed||closed"}, "a.pdf||b.pdf", "embargoed||closed"},
	} {
		d := newDesk(t)
		d.take("x.csv", d.exported.with(c.cells...), "c.pdf", "c")
		require.Equal(t, []string{c.files, c.access}, d.now().only("file", "access")[1], name)
	}

	d := newDesk(t)
	d.Correct(workID, harvest.Correction{}, harvest.Options{Access: didl.Restricted})
	require.Empty(t, d.take("x.csv", d.exported))
	require.Equal(t, "access b.pdf, !edit-outlasts", d.take("x.csv", d.exported.with("access", "Open||Closed")))
	require.Equal(t, "restricted||closed", d.now().cell("access"))

	d = newDesk(t)
	require.Equal(t, "access a.pdf", d.take("x.csv", d.exported.with("access", "closed")))
	require.Equal(t, "!edit-outlasts", d.take("x.csv", d.exported))
}

func TestEditedRightsOpenNoFileThatTheyHadClosed(t *testing.T) {
	d := &desk{Repo: testrepo.New(t), t: t}
	d.Put(plain, "first.csv", "title,file,rights\nT,a.pdf,info:eu-repo/semantics/closedAccess", "a.pdf", "a")
	require.Contains(t, d.take("x.csv", d.now().with("rights", "info:eu-repo/semantics/openAccess")), "!access-kept")
	require.Equal(t, "closed", d.now().cell("access"))
	require.Contains(t, d.take("x.csv", d.now().with("access", "open")), "!access-opened")
}

func TestEditedRightsThatCloseNothingGetAWarning(t *testing.T) {
	d := newDesk(t)
	require.Equal(t, "rights, !access-kept", d.take("x.csv", d.exported.with("rights", "info:eu-repo/semantics/closedAccess")))
}

func TestWhatASpreadsheetProgramDoesIsNoEdit(t *testing.T) {
	d := newDesk(t)
	d.Correct(workID, harvest.Correction{}, harvest.Options{Embargo: time.Date(2099, 1, 2, 0, 0, 0, 0, time.UTC)})
	d.Edit(workID, "degree", "Łódź\u2010博士", "format", "9789000000001", "coverage", "12")
	exported := d.now()
	for _, cells := range [][]string{
		{"date", "3/4/2024", "embargo", "1/2/2099"}, {"date", "04-03-2024", "embargo", "02.01.2099"}, {"date", "3/4/24", "embargo", "1/2/99"},
		{"date", "45355"}, {"volume", "007"}, {"coverage", "12.0"}, {"title", " Mills "},
	} {
		require.Empty(t, d.take("x.csv", exported.with(cells...)), cells)
	}
	require.Equal(t, "!sheet-bad-value, !sheet-bad-value", d.take("x.csv", exported.with("degree", "?ód?-??", "format", "9.789E+12")))
	require.Equal(t, "!sheet-bad-value", d.take("x.csv", exported.with("pages", "2026-03-05")))
}

func TestColumnsCanBeRemovedAndAdded(t *testing.T) {
	d := newDesk(t)
	few := d.exported.only("access", "orcid", "sheaf-id")
	require.Empty(t, d.take("x.csv", few))
	require.Equal(t, "creator, access a.pdf", d.take("x.csv", few.with("access", "restricted||closed", "orcid", orcid+"||")))
	require.Equal(t, "identifier, note, !sheet-unknown-column", d.take("y.csv", d.exported.with("DOI", "10.1234/a", "Note", "more", "dc.title[nl]", "Molens")))
}

func TestARowThatCannotBeTrustedIsRefused(t *testing.T) {
	d := newDesk(t)
	require.Equal(t, "!sheet-bad-id", d.take("x.csv", d.exported.with("sheaf-id", strings.Replace(d.exported.cell("sheaf-id"), " v1 ", " v2 ", 1))))
	require.Equal(t, "!sheet-bad-id", d.take("x.csv", d.exported.with("identifier", "urn:x:2", "title", "Another work")))
	require.Equal(t, "!sheet-bad-value, !sheet-bad-value, !sheet-bad-value", d.take("x.csv", d.exported.with("title", "", "orcid", "123||", "version", "third")))

	require.Equal(t, "!sheet-bad-id", d.take("x.csv", d.exported.only(d.exported[0][1:]...), "a.pdf", "a", "b.pdf", "b"))

	other := &desk{Repo: testrepo.New(t), t: t}
	require.Equal(t, "!no-such-work", other.take("x.csv", d.exported))
	for _, name := range []string{"x.csv", "x.csv", "renamed.csv"} {
		require.Empty(t, other.take(name, d.exported.with("sheaf-id", ""), "a.pdf", "a", "b.pdf", "b"))
	}
	require.Equal(t, d.exported[1][1:], other.now()[1][1:], "an exported row is also a good ordinary one")
}
