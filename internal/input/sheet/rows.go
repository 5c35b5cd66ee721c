package sheet

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/charset"
	"sheaf/internal/base/fold"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/tree"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// Text is a sheet with a separator, such as CSV.
var Text = input.Format{Name: "csv", Read: submit, Matches: func(f *input.File) bool {
	isText := strings.HasPrefix(f.MediaType, "text/") || charset.Wide(f.Head) != nil && f.MediaType == mediatype.Unknown
	return f.Head != nil && (f.Extension() == ".csv" || f.Extension() == ".tsv" || isText && looksLikeText(f.Head))
}}

// submit reads all of a sheet before any of it is stored, because rows that collide are all refused.
func submit(run *input.Run, f *input.File) error {
	return run.Submit(f.Name, f.Weight(), func(keeper input.Keeper) []input.Reading {
		content, err := f.ReadAll(run)
		if err != nil {
			return []input.Reading{f.Refusal(err)}
		}
		rows, findings := Read(content, Options{Encoding: run.Encoding, Now: run.Now})
		if len(rows) == 0 {
			return []input.Reading{{Source: f.Name, Format: f.Format, Findings: findings}}
		}
		readings, original := make([]input.Reading, len(rows)), &input.Original{Bytes: content}
		placeAttachments(f, rows)
		places := make([]string, len(rows))
		for i := range rows {
			readings[i] = input.Reading{Source: f.Name, Record: fmt.Sprint("row ", rows[i].Number), Format: f.Format, Line: rows[i].Number, Findings: rows[i].Findings, Original: original}
			describeRow(&input.Hosting{Run: run, Keeper: keeper, From: f, Reading: &readings[i]}, &rows[i])
			places[i] = rows[i].place()
			rows[i] = Row{} // A large sheet is not held twice.
		}
		compareRows(readings, places)
		for i := range findings { // A line tells them from those of the row that they come with.
			findings[i].Line = max(findings[i].Line, 1)
		}
		readings[0].Findings = append(findings, readings[0].Findings...)
		return readings
	})
}

// describeRow gives a reading the submission of its row, and keeps the row's files.
func describeRow(h *input.Hosting, row *Row) {
	name := strings.TrimSuffix(strings.ToLower(path.Base(h.From.Path)), ".gz")
	said := &model.Row{Sheet: strings.TrimSuffix(name, path.Ext(name)), Identifier: identifierOf(row, h.Run.MintsNBNs)}
	if row.Exported != nil {
		describeExported(h, row, said)
		return
	}
	said.Key, said.NotBefore, said.Details, said.EachFile = row.Key, row.NotBefore, row.Details, row.EachFile
	said.Unsealed = row.Columns.wereExported()
	said.Description.Values, said.Description.Columns = row.Description, row.Columns.headings
	said.Description.Mention(slices.Concat(row.Columns.Fields, row.Columns.Implied)...)
	said.Description.Fields = slices.DeleteFunc(said.Description.Fields, func(f metadata.Field) bool { return slices.Contains(row.Unknown, f) })
	said.Implied = slices.DeleteFunc(slices.Clone(said.Description.Fields), func(f metadata.Field) bool { return slices.Contains(row.Columns.Fields, f) })
	if (row.Columns.has(roleAccess) || row.Access.Doubt != "") && !row.hasForEachFile(roleAccess) {
		said.Access = new(row.Access)
	}
	if row.Columns.has(roleEmbargo) && !row.hasForEachFile(roleEmbargo) {
		said.Embargo = new(row.Embargo)
	}
	if row.Columns.has(roleSet) {
		said.Sets = &[]model.Set{}
		for _, name := range row.Sets {
			*said.Sets = append(*said.Sets, model.SetOf(name))
		}
	}
	files := hostFiles(h, row.Files)
	if row.Columns.has(roleFile) || len(files) > 0 {
		said.Files = &files
	}
	if len(row.EachFile) > 0 && len(files) != countFiles(row.Files) && !h.Reading.Refused() {
		h.Reading.Findings.Errorf("sheet-conflict", row.Number, "row %d has a value for each of %d files, and names %d; put || between the files", row.Number, countFiles(row.Files), len(files))
	}
	h.Reading.Submission = &model.Submission{Content: said, Claim: model.Claim{Format5Key: format5Key(&row.Description, files)}}
}

// identifierOf returns the identifier that a new work goes by. Where URN:NBNs are
// minted, one from a column for DOIs is no reason to go without.
func identifierOf(row *Row, mintsNBNs bool) string {
	if row.Identifier != "" {
		return row.Identifier
	}
	given := metadata.Values(row.Description.Identifiers)
	if best := identifier.Choose(given); best != "" {
		if mintsNBNs && slices.ContainsFunc(row.DOIs, func(doi string) bool { return identifier.Key(doi) == identifier.Key(best) }) {
			return ""
		}
		return best
	}
	for _, id := range row.Description.Identifiers {
		if id.Scheme == identifier.URI && !strings.Contains(id.Value, " ") {
			return id.Value
		}
	}
	return ""
}

func hostFiles(h *input.Hosting, cells []Cell) (hosted []model.File) {
	var files []didl.File
	for _, cell := range cells {
		for _, name := range fileNames(h.From, cell.Text) {
			switch _, err := h.From.Claim(name); {
			case identifier.IsWebAddress(name):
				files = append(files, didl.File{URL: xmlio.CleanURI(name)})
			case errors.Is(err, tree.ErrOutside):
				h.Reading.Findings.Errorf("outside-package", h.Reading.Line, "%s: %q lies outside the sheet's folder; put it inside, and name it from there", cell.Place, name)
			case err != nil:
				h.Reading.Findings.Errorf("file-missing", h.Reading.Line, "%s: the file %q: %v; put it beside the sheet, or correct its name", cell.Place, name, err)
			default:
				files = append(files, didl.File{Path: path.Clean(name)})
			}
		}
	}
	h.Reading.Summary.Files = len(files)
	if !h.Reading.Refused() {
		h.HostAll(files)
	}
	for _, f := range files {
		hosted = append(hosted, model.FileOf(f))
	}
	return hosted
}

// fileNames splits a cell at semicolons and line breaks, unless it is one file's name.
func fileNames(sheet *input.File, text string) []string {
	text = strings.ReplaceAll(text, `\`, "/")
	if _, err := sheet.Claim(text); err == nil || identifier.IsWebAddress(text) {
		return []string{text}
	}
	return splitFileNames(text)
}

// format5Key returns what store format 5 knew a row with no identifier by: its files, or else its citation.
func format5Key(d *metadata.Description, files []model.File) string {
	kind, parts := "files", []string(nil)
	for _, f := range files {
		parts = append(parts, cmp.Or(f.SHA256, f.URL))
	}
	slices.Sort(parts)
	if len(parts) == 0 {
		kind, parts = "citation", append([]string{d.MainTitle().Text}, metadata.Names(d.Creators)...)
		for _, date := range d.Dates {
			parts = append(parts, date.Text)
		}
	}
	return fmt.Sprintf("%s:%x", kind, sha256.Sum256([]byte(fold.Name(xmlio.OneLine(strings.Join(parts, "\x00"))))))
}

// compareRows refuses rows that can only be the same work, and tells each row what it has in common with others.
func compareRows(readings []input.Reading, places []string) {
	var (
		rowsOf = map[string][]int{}
		names  = make([]string, len(readings))
		signs  = make([][]string, len(readings))
		counts = map[string]int{}
	)
	for i := range readings {
		if readings[i].Refused() {
			continue
		}
		id := readings[i].Submission.Identity()
		names[i], signs[i] = nameOfWork(&id), append(id.Identifiers(), id.Marks[0].Files, id.Marks[0].Title, id.Fingerprint)
		names[i] = cmp.Or(readings[i].Submission.Claim.UUID, names[i])
		rowsOf[names[i]] = append(rowsOf[names[i]], i)
		for _, sign := range signs[i] {
			counts[sign]++
		}
	}
	for i := range readings {
		r, same := &readings[i], rowsOf[names[i]]
		r.Submission.Claim.Common = slices.DeleteFunc(signs[i], func(sign string) bool { return counts[sign] < 2 })
		if row := r.Submission.Content.(*model.Row); counts[row.Key] > 1 { // A copied row has the key of another work.
			row.Key = ""
		}
		if len(same) < 2 {
			continue
		}
		other := same[0]
		if other == i {
			other = same[1]
		}
		if r.Submission.Claim.UUID != "" {
			r.Findings.Errorf("sheet-same-work", r.Line, "rows %s and %s have the same %s; remove one, or empty that cell in the row that is a new work", places[i], places[other], model.ColumnSeal)
			continue
		}
		r.Findings.Errorf("sheet-same-work", r.Line, "rows %s and %s have the same identifier, or none and the same title, creator, date and files; remove one, or give each its own identifier", places[i], places[other])
	}
}

// nameOfWork returns a text that two rows share if nothing could tell their works apart.
func nameOfWork(id *model.Identity) string {
	own := id.OwnIdentifiers()
	if slices.Contains(own, id.Main) {
		return id.Main
	}
	if names := slices.Concat(own, id.WithScheme(identifier.DOI)); len(names) > 0 {
		slices.Sort(names)
		return strings.Join(names, " ")
	}
	return fmt.Sprint(id.Marks[0], id.Others)
}
