package sheet

import (
	"errors"
	"regexp"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// numberFormat says how a cell is shown. The zero value is Excel's General.
type numberFormat struct {
	id             int
	code           string // empty if it is built in
	dateLayout     string // empty unless it shows a date
	changesNumbers bool
	addsToText     bool
}

const (
	monthLayout = "2006-01"
	yearLayout  = "2006"
)

func (b *workbookFile) readFormats(part string) error {
	type reference struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Custom []reference `xml:"numFmts>numFmt"`
		Styles []reference `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &sheet)
	custom := map[int]numberFormat{}
	for _, r := range sheet.Custom {
		custom[r.ID] = customFormat(r.ID, r.Code)
	}
	for _, style := range sheet.Styles {
		format, found := custom[style.ID]
		if !found {
			format = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, format)
	}
	return err
}

// builtInFormat follows ECMA-376 part 1, 18.8.30. What 27 to 81 show of a date depends on the reader's language, so they give the day.
func builtInFormat(id int) numberFormat {
	within := func(first, last int) bool { return id >= first && id <= last }
	switch {
	case id == 17:
		return numberFormat{dateLayout: monthLayout}
	case within(14, 16), id == 22, within(27, 31), within(34, 36), within(50, 58), within(71, 74), id == 77, id == 81:
		return numberFormat{dateLayout: time.DateOnly}
	case within(1, 10), within(12, 47): // 11 and 48 have an exponent, which would cut an ISBN short.
		return numberFormat{id: id, changesNumbers: true}
	}
	return numberFormat{}
}

var (
	// literals are the parts of a format code that show nothing of the value: text, padding, a colour, a condition or a language.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^]hms][^]]*\]|\[magenta\]|general|am/pm|a/p`)
	// clock is a time of day or a duration, whose m stands for minutes.
	clock    = regexp.MustCompile(`\[m+\]|h+[^ymd]*m+|m+[^ymd]*s+(\.0+)?|s+\.0+`)
	exponent = regexp.MustCompile(`e[+-][0#]`)
)

func customFormat(id int, code string) numberFormat {
	lower := strings.ToLower(code)
	symbols := literals.ReplaceAllString(lower, "")
	first, _, _ := strings.Cut(symbols, ";")
	return numberFormat{
		id: id, code: code, dateLayout: dateLayout(first),
		changesNumbers: lower != "general" && lower != "@" && lower != "" && !exponent.MatchString(first),
		addsToText:     strings.Contains(symbols, "@") && strings.ContainsAny(code[strings.LastIndexByte(code, ';')+1:], `"\`),
	}
}

// dateLayout is empty if the symbols of a format show no date.
func dateLayout(symbols string) string {
	symbols = clock.ReplaceAllString(symbols, "")
	year := strings.ContainsAny(symbols, "yeb") // e and b are years of the Japanese and the Buddhist calendar.
	month, day := strings.Contains(symbols, "m"), strings.Contains(symbols, "d")
	switch {
	case !year && !month && !day, strings.ContainsAny(symbols, "0#?"):
		return ""
	case day || !year:
		return time.DateOnly
	case month:
		return monthLayout
	}
	return yearLayout
}

// renderer applies format codes such as 0000-0000. Excelize does that only for a cell, so it gets one to work in.
type renderer struct {
	scratch *excelize.File
	styles  map[int]int // by the format's id
}

// show is empty if the format hides the value, or cannot be applied.
func (r *renderer) show(value any, format numberFormat) string {
	const sheet, cell = "Sheet1", "A1"
	if r.scratch == nil {
		r.scratch, r.styles = excelize.NewFile(), map[int]int{}
	}
	style, known := r.styles[format.id]
	if !known {
		wanted := &excelize.Style{NumFmt: format.id}
		if format.code != "" {
			wanted = &excelize.Style{CustomNumFmt: &format.code}
		}
		style, _ = r.scratch.NewStyle(wanted) // A code that is refused leaves General.
		r.styles[format.id] = style
	}
	if errors.Join(r.scratch.SetCellValue(sheet, cell, value), r.scratch.SetCellStyle(sheet, cell, cell, style)) != nil {
		return ""
	}
	shown, _ := r.scratch.GetCellValue(sheet, cell)
	return strings.TrimSpace(shown)
}
