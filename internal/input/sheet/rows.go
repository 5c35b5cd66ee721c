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
