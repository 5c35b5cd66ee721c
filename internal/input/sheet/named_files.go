package sheet

import (
	"iter"
	"path"
	"strings"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/fold"
	"sheaf/internal/input"
)

// FileKey returns a file's name in the form that [FileKeysIn] gives.
func FileKey(name string) string {
	return fold.Name(path.Base(strings.TrimSpace(strings.ReplaceAll(name, `\`, "/"))))
}

// FileKeysIn yields every value in a sheet that may be a file's name. It looks in all columns, so that it works for a faulty sheet too.
func FileKeysIn(run *input.Run, f *input.File) iter.Seq[string] {
	return func(yield func(string) bool) {
		content, err := f.ReadAll(run)
		if err != nil { // That shows when the sheet is read.
			return
		}
		tables, _ := readTables(content, Options{Encoding: run.Encoding}, &finding.List{})
		for _, t := range tables {
			for _, row := range t.rows {
				for _, cell := range row.cells {
					for name := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == '|' || r == ';' || r == '\n' }) {
						if strings.Contains(name, ".") && !yield(FileKey(name)) {
							return
						}
					}
				}
			}
		}
	}
}
