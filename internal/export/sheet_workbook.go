package export

import (
	"errors"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"sheaf/internal/base/cells"
	"sheaf/internal/model"
)

// workbookWriter gives every cell and column the format of a text, so that what is typed there stays text too.
type workbookWriter struct {
	*excelize.File
	out          io.Writer
	stream       *excelize.StreamWriter
	text, header int // styles
	rows         int
}

func newWorkbook(out io.Writer) (rowWriter, error) {
	const tab, textFormat, columnWidth = "Works", 49, 22
	w := &workbookWriter{File: excelize.NewFile(), out: out}
	var failures [4]error
	failures[0] = w.SetSheetName(w.GetSheetName(0), tab)
	w.text, failures[1] = w.NewStyle(&excelize.Style{NumFmt: textFormat})
	w.header, failures[2] = w.NewStyle(&excelize.Style{NumFmt: textFormat, Font: &excelize.Font{Bold: true}})
	w.stream, failures[3] = w.NewStreamWriter(tab)
	err := errors.Join(failures[:]...)
	if count := 1 + len(model.ExportedColumns()); err == nil {
		err = errors.Join(w.stream.SetColStyle(1, count, w.text), w.stream.SetColWidth(1, count, columnWidth),
			w.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	}
	if err != nil {
		return nil, errors.Join(err, w.Close())
	}
	return w, nil
}

func (w *workbookWriter) write(row []string) error {
	if w.rows++; w.rows > excelize.TotalRows {
		return fmt.Errorf("a workbook holds %d rows at most; export fewer works, or a CSV file", excelize.TotalRows)
	}
	style, values := w.text, make([]any, len(row))
	if w.rows == 1 {
		style = w.header
	}
	for i, text := range row {
		if text != "" {
			values[i] = excelize.Cell{StyleID: style, Value: cells.GuardTyped(text)}
		}
	}
	return w.stream.SetRow(fmt.Sprint("A", w.rows), values)
}

func (w *workbookWriter) finish() error {
	if err := w.stream.Flush(); err != nil {
		return err
	}
	return w.Write(w.out)
}
