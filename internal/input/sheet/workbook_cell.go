package sheet

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// storedCell is a cell as the file has it.
type storedCell struct {
	Name    string    `xml:"r,attr"`
	Type    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Spills  string    `xml:"cm,attr"` // set for a dynamic array, whose size only calculating shows
	Value   *string   `xml:"v"`
	Inline  *richText `xml:"is"`
	Formula *struct {
		Text string `xml:",chardata"`
		Type string `xml:"t,attr"`
		Area string `xml:"ref,attr"`
	} `xml:"f"`
}

// cellValue is a cell as its author sees it.
type cellValue struct {
	text    string
	unknown string // why the value cannot be known
	day     cellDay
}

// richText leaves out phonetic runs, which are a reading aid above the text.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (r *richText) String() string { return unescape(r.Plain + strings.Join(r.Runs, "")) }

// escapes stand for UTF-16 code units that XML cannot hold, such as _x000D_.
var escapes = regexp.MustCompile(`(?:_x[[:xdigit:]]{4}_)+`)

func unescape(text string) string {
	if strings.Contains(text, "_x") {
		text = escapes.ReplaceAllStringFunc(text, func(run string) string {
			var units []uint16
			for digits := range strings.FieldsFuncSeq(run, func(r rune) bool { return r == '_' || r == 'x' }) {
				unit, _ := strconv.ParseUint(digits, 16, 16) // The pattern has checked them.
				units = append(units, uint16(unit))
			}
			return string(utf16.Decode(units))
		})
	}
	if strings.Contains(text, "\r") {
		text = lineEnds.Replace(text)
	}
	return text
}

const (
	noResult    = "its formula has no saved result; open the workbook in a spreadsheet program and save it, or type the value"
	zeroResult  = "its formula has the result 0, which stands for an empty cell or for no result; calculate the workbook again and save it, or type the value"
	lostDigits  = "a spreadsheet keeps only 15 digits of a number; format the cell as text, and type it again"
	noSuchDay   = "the cell is formatted as a date, but holds no day; type it as 2024-06-30"
	exactDigits = 15
)

func (b *workbookFile) valueOf(c *storedCell) (cellValue, error) {
	if why := b.whyUncalculated(c); why != "" {
		return cellValue{text: "=" + c.Formula.Text, unknown: why}, nil
	}
	var format numberFormat
	if c.Style >= 0 && c.Style < len(b.formats) {
		format = b.formats[c.Style]
	}
	if c.Inline != nil {
		return b.textValue(c.Inline.String(), format), nil
	}
	if c.Value == nil || strings.TrimSpace(*c.Value) == "" {
		return cellValue{}, nil
	}
	switch stored := strings.TrimSpace(*c.Value); c.Type {
	case "s":
		i, err := strconv.Atoi(stored)
		if err != nil || i < 0 || i >= len(b.texts) {
			return cellValue{}, fmt.Errorf("the text of cell %s is missing", c.Name)
		}
		return b.textValue(b.texts[i], format), nil
	case "e":
		return cellValue{text: stored, unknown: failedFormula(stored)}, nil
	case "b":
		if stored == "1" || strings.EqualFold(stored, "true") {
			return cellValue{text: "TRUE"}, nil
		}
		return cellValue{text: "FALSE"}, nil
	case "d":
		return isoValue(stored, format), nil
	case "", "n":
		if number, err := strconv.ParseFloat(stored, 64); err == nil && !math.IsNaN(number) && !math.IsInf(number, 0) {
			return b.numberValue(number, stored, format), nil
		}
	}
	return b.textValue(unescape(*c.Value), format), nil
}

// whyUncalculated is empty unless the cell is a formula whose result cannot be trusted. Libraries
// do not calculate: openpyxl stores no result, and XlsxWriter stores 0. A true 0 is no better,
// because a formula gives that for an empty cell.
func (b *workbookFile) whyUncalculated(c *storedCell) string {
	switch {
	case c.Formula == nil || c.Inline != nil:
		return ""
	case c.Value == nil, *c.Value == "" && (c.Type != "str" || b.recalculates): // Only a text can be empty.
		return noResult
	case isZero(*c.Value) && c.Type != "b" && c.Type != "s":
		return zeroResult
	}
	return ""
}

func isZero(stored string) bool {
	number, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	return err == nil && number == 0
}

func (b *workbookFile) textValue(text string, format numberFormat) cellValue {
	if text != "" && format.addsToText {
		return cellValue{text: cmp.Or(b.renderer.show(text, format), text)}
	}
	value := cellValue{text: text}
	if digits := strings.TrimSpace(text); len(digits) == len("45000") { // Such a text is read as a day, in this workbook's system.
		if serial, err := strconv.Atoi(digits); err == nil {
			value.day = b.unformattedDay(float64(serial))
		}
	}
	return value
}

func (b *workbookFile) numberValue(number float64, stored string, format numberFormat) cellValue {
	if format.dateLayout != "" {
		if instant, ok := b.instantOf(number); ok {
			return dateValue(instant, format.dateLayout)
		}
		return cellValue{text: stored, unknown: noSuchDay}
	}
	if math.Abs(number) >= math.Pow10(exactDigits) {
		if strings.ContainsAny(stored, ".eE") || strings.HasSuffix(stored, "0") { // The last digits were rounded or set to zero.
			return cellValue{text: stored, unknown: lostDigits}
		}
		return cellValue{text: stored}
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', exactDigits, 64), 64)
	plain := strconv.FormatFloat(rounded, 'f', -1, 64)
	value := cellValue{text: plain, day: b.unformattedDay(number)}
	if format.changesNumbers {
		value.text = cmp.Or(b.renderer.show(rounded, format), plain)
	}
	if value.day == (cellDay{}) && value.text != plain && number >= 1000 { // The year 2024 may be shown as 2,024.
		value.day = cellDay{date: plain, embargo: plain}
	}
	return value
}
