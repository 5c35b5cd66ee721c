package export

import (
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// rowWriter writes the rows of a sheet in one format, the header first.
type rowWriter interface {
	write(row []string) error
	finish() error
	io.Closer
}

var sheetFormats = map[string]func(io.Writer) (rowWriter, error){".csv": newCSV, ".xlsx": newWorkbook}

// IsSheetName reports whether a file's name ends as that of a sheet which can be written.
func IsSheetName(name string) bool { return sheetFormats[strings.ToLower(filepath.Ext(name))] != nil }

// Sheet writes a row for each work to the file name, whole or not at all, and returns their number.
// It replaces only an earlier export that has no edits which are still to be taken.
func Sheet(ctx context.Context, s *store.Store, works iter.Seq2[*store.Record, error], name string) (count int, err error) {
	if !IsSheetName(name) {
		return 0, fmt.Errorf("%s does not end in .csv or .xlsx", name)
	}
	if err := checkReplaceable(ctx, s, name); err != nil {
		return 0, err
	}
	if err := os.MkdirAll(filepath.Dir(name), 0o750); err != nil {
		return 0, err
	}
	draft, err := os.CreateTemp(filepath.Dir(name), ".sheet-*")
	if err != nil {
		return 0, err
	}
	defer func() { _ = os.Remove(draft.Name()) }() // It is gone if all went well.
	w, err := sheetFormats[strings.ToLower(filepath.Ext(name))](draft)
	if err == nil {
		count, err = writeRows(ctx, s, works, w)
		err = errors.Join(err, w.Close())
	}
	if err := errors.Join(err, draft.Chmod(0o640), draft.Sync(), draft.Close()); err != nil {
		return 0, err
	}
	return count, os.Rename(draft.Name(), name)
}

func writeRows(ctx context.Context, s *store.Store, works iter.Seq2[*store.Record, error], w rowWriter) (int, error) {
	columns := model.ExportedColumns()
	if err := w.write(append([]string{model.ColumnSeal}, columns...)); err != nil {
		return 0, err
	}
	written := map[string]bool{} // A work may be named twice, or change while the list is read.
	for r, err := range works {
		if err != nil {
			return 0, err
		}
		if written[r.UUID] {
			continue
		}
		basis, err := s.Basis(ctx, r)
		if err != nil {
			return 0, fmt.Errorf("the work %s: %w", r.UUID, err)
		}
		if err := w.write(rowOf(r, revise.Show(basis), columns)); err != nil {
			return 0, err
		}
		written[r.UUID] = true
	}
	return len(written), w.finish()
}

func rowOf(r *store.Record, shown *model.Shown, columns []string) []string {
	seal, row := model.Seal{UUID: r.UUID, Version: r.Version}, make([]string, 1, 1+len(columns))
	for _, column := range columns {
		text := strings.TrimSpace(strings.Map(writable, strings.ReplaceAll(shown.Cell(column), "\r\n", "\n")))
		seal.Add(column, text)
		row = append(row, text)
	}
	row[0] = seal.String()
	return row
}

// writable leaves out what XML cannot hold, and what a spreadsheet program would drop or take for the end of a cell.
func writable(r rune) rune {
	switch {
	case r == '\uFFFE' || r == '\uFFFF' || r == '\uFEFF' || r == '\u200b':
		return -1
	case unicode.IsControl(r) && r != '\n':
		return ' '
	}
	return r
}
