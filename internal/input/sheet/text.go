package sheet

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/charset"
	"sheaf/internal/base/finding"
)

var (
	lineEnds  = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\x1a", "")
	firstWord = regexp.MustCompile(`[\pL]*[^\x00-\x7F][\pL]*`)
)

// looksLikeText reports whether a file that starts with head is a text sheet: it has a header with a title and one more known column.
func looksLikeText(head []byte) bool {
	text, _ := charset.Decode(head)
	_, known := chooseSeparator(lineEnds.Replace(text))
	return known > 1
}

func chooseSeparator(text string) (separator rune, known int) {
	lines := strings.SplitAfterN(text, "\n", 2*maxPreamble)
	top := strings.Join(lines[:min(len(lines), 2*maxPreamble-1)], "")
	separator = ','
	for _, candidate := range ",;\t|" {
		t, _ := parse(top, candidate, true)
		if _, count := t.findHeader(); count > known {
			separator, known = candidate, count
		}
	}
	return separator, known
}

func readText(content []byte, opts Options, findings *finding.List) ([]table, error) {
	text, guessed := charset.Decode(content)
	if named := charset.Named(opts.Encoding); guessed != "" && named != nil {
		decoded, err := named.NewDecoder().Bytes(content)
		if err != nil {
			return nil, err
		}
		text = string(decoded)
	} else if guessed != "" {
		at := firstWord.FindStringIndex(text)
		findings.Warnf("sheet-encoding", 1+strings.Count(text[:at[0]], "\n"), "the file does not say its encoding and was read as %s, which gives %q; if that is wrong, give --encoding or save it as UTF-8", guessed, text[at[0]:at[1]])
	}
	if strings.Count(text, "\r") != strings.Count(text, "\r\n") || strings.Contains(text, "\x1a") { // Else a large sheet need not be copied.
		text = lineEnds.Replace(text)
	}
	separator, _ := chooseSeparator(text)
	t, err := parse(text, separator, false)
	failure, malformed := errors.AsType[*csv.ParseError](err)
	if !malformed {
		return []table{t}, err
	}
	// Stray quotes are forgiven, unless one then swallows the lines after it.
	t, err = parse(text, separator, true)
	if err != nil || slices.ContainsFunc(t.rows, func(row tableRow) bool { return strings.Contains(strings.Join(row.cells, ""), "\n") }) {
		return nil, finding.Errorf("sheet-malformed", failure.StartLine, "a quote is not closed, or one inside a quoted value is not doubled; mend the row, or save the sheet again")
	}
	return []table{t}, nil
}

func parse(text string, separator rune, lazy bool) (t table, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.LazyQuotes, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, lazy, -1, separator != '\t'
	for wrapped := 0; ; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		}
		if err != nil {
			return t, err
		}
		// Rows are numbered as a spreadsheet shows them, where a value with line breaks takes one.
		line, _ := reader.FieldPos(0)
		number := line - wrapped
		wrapped += strings.Count(strings.Join(cells, ""), "\n")
		t.add(tableRow{number: number, cells: cells})
	}
}
