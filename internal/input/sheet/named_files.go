package sheet

import (
	"iter"
	"path"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/fold"
	"sheaf/internal/input"
	"sheaf/internal/model"
)

// FileKey returns a file's name in the form that [FileKeysIn] gives.
func FileKey(name string) string {
	return fold.Name(path.Base(strings.TrimSpace(strings.ReplaceAll(name, `\`, "/"))))
}

// FileKeysIn yields each value below a header that may be a file's name, and whether it stands in a
// column for files. It also looks at the rows that will not be taken, because they are faulty or hidden.
func FileKeysIn(run *input.Run, f *input.File) iter.Seq2[string, bool] {
	return func(yield func(string, bool) bool) {
		for _, t := range allTables(run, f) {
			at, _ := t.findHeader()
			if at < 0 {
				continue
			}
			columns, _ := columnsIn(t.rows[at].cells)
			for _, row := range t.rows[at+1:] {
				for i, cell := range row.cells {
					isOfFiles := i < len(columns) && (columns[i].role == roleFile || columns[i].role == roleAttachments || t.rows[at].cells[i] == model.ColumnFile)
					for name := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == '|' || r == ';' || r == '\n' }) {
						if strings.Contains(name, ".") && !strings.Contains(name, "://") && !yield(FileKey(name), isOfFiles) {
							return
						}
					}
				}
			}
		}
	}
}

// allTables returns what can be read of a sheet. Its faults are reported when it is read for its works.
func allTables(run *input.Run, f *input.File) (tables []table) {
	content, err := f.ReadAll(run)
	if err != nil {
		return nil
	}
	if !IsWorkbook(content) {
		tables, _ = readText(content, Options{Encoding: run.Encoding}, &finding.List{})
		return tables
	}
	book, err := openWorkbook(content)
	for i := 0; err == nil && i < len(book.tabs); i++ {
		if sheet, err := book.readWorksheet(book.tabs[i]); err == nil {
			tables = append(tables, sheet.table)
		}
	}
	return tables
}
