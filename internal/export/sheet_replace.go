package export

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/base/cells"
	"sheaf/internal/base/charset"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// checkReplaceable returns an error unless all that the file says is also in the repository, or was when it was exported.
func checkReplaceable(ctx context.Context, s *store.Store, name string) error {
	content, err := os.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(content) == 0 {
		return nil
	}
	if err != nil {
		return err
	}
	rows, err := readBack(content)
	if err != nil || len(rows) == 0 || len(rows[0]) == 0 || rows[0][0] != model.ColumnSeal {
		return fmt.Errorf("%s is there already, and is not a sheet as it was exported; remove or rename it, or give another name", name)
	}
	for i, row := range rows[1:] {
		if strings.Join(row, "") != "" && !isKept(ctx, s, rows[0], row) {
			return fmt.Errorf("%s has an edit in row %d that may not have been taken; ingest the sheet if you still need that, and remove or rename it", name, i+2)
		}
	}
	return nil
}

// readBack returns the rows of a sheet that still has the form in which it was written, but for a CSV file's separator and encoding.
func readBack(content []byte) ([][]string, error) {
	if bytes.HasPrefix(content, []byte("PK")) {
		book, err := excelize.OpenReader(bytes.NewReader(content))
		if err != nil {
			return nil, err
		}
		defer func() { _ = book.Close() }() // It was only read.
		if book.SheetCount != 1 {
			return nil, errors.New("it has other tabs")
		}
		return book.GetRows(book.GetSheetName(0))
	}
	text, _ := charset.Decode(content)
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\uFEFF")))
	if at := strings.IndexAny(text, ",;\t"); at >= 0 {
		reader.Comma = rune(text[at])
	}
	return reader.ReadAll()
}

// isKept reports whether each cell of a row is as it was exported, or has been taken.
func isKept(ctx context.Context, s *store.Store, header, texts []string) bool {
	seal, isSealed := model.ParseSeal(texts[0])
	if !isSealed || len(texts) > len(header) {
		return false
	}
	row := model.ExportedRow{Seal: seal}
	for i, text := range slices.Concat(texts, make([]string, len(header)-len(texts))) {
		if text = cells.Unguard(text); i > 0 && !seal.Showed(header[i], text) {
			row.Cells = append(row.Cells, model.ExportedCell{Column: header[i], Text: text})
		}
	}
	if len(row.Cells) == 0 {
		return true
	}
	r, err := s.Find(ctx, seal.UUID)
	if err != nil {
		return false
	}
	basis, err := s.Basis(ctx, r)
	return err == nil && revise.HasTaken(basis, &row)
}
