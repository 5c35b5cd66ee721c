package export

import (
	"bufio"
	"io"
	"strings"

	"sheaf/internal/base/cells"
)

// csvWriter differs from that of encoding/csv in also quoting a semicolon, at which a spreadsheet program may split a cell.
type csvWriter struct{ out *bufio.Writer }

func newCSV(out io.Writer) (rowWriter, error) {
	w := csvWriter{bufio.NewWriter(out)}
	_, err := w.out.WriteString("\uFEFF") // Without the byte-order mark, Excel does not read UTF-8.
	return w, err
}

func (w csvWriter) write(row []string) error {
	written := make([]string, len(row))
	for i, text := range row {
		if written[i] = cells.Guard(text); strings.ContainsAny(text, ",;\"\n") {
			written[i] = `"` + strings.ReplaceAll(written[i], `"`, `""`) + `"`
		}
	}
	_, err := w.out.WriteString(strings.Join(written, ",") + "\r\n")
	return err
}

func (w csvWriter) finish() error { return w.out.Flush() }

func (csvWriter) Close() error { return nil }
