// Package cells has the ways of writing in a spreadsheet's cell that export and ingest share:
// how values are parted, how a text is kept from being taken for a formula or a number, and when two cells say the same.
package cells

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"
)

// Separator stands between the values in a cell.
const Separator = "||"

var (
	barBeforeBar     = regexp.MustCompile(`\|\\*`)
	escapedSeparator = regexp.MustCompile(`\|\\+`)
)

// Join writes some values as one cell. Two bars inside a value get a backslash between them.
func Join(values []string) string {
	written := make([]string, len(values))
	for i, value := range values {
		value = betweenBars(value, barBeforeBar, func(start string) string { return start + `\` })
		if i > 0 && strings.HasPrefix(value, "|") {
			value = " " + value
		}
		if i < len(values)-1 && strings.HasSuffix(value, "|") {
			value += " "
		}
		written[i] = value
	}
	return strings.Join(written, Separator)
}

// Split returns the values in a cell. Empty ones keep their place, and an empty cell has none.
func Split(cell string) (values []string) {
	if cell == "" {
		return nil
	}
	for value := range strings.SplitSeq(cell, Separator) {
		values = append(values, betweenBars(strings.TrimSpace(value), escapedSeparator, func(start string) string { return start[:len(start)-1] }))
	}
	return values
}

// betweenBars changes each match of start that a bar follows.
func betweenBars(text string, start *regexp.Regexp, change func(string) string) string {
	if !strings.Contains(text, "|") {
		return text
	}
	for _, at := range slices.Backward(start.FindAllStringIndex(text, -1)) {
		if strings.HasPrefix(text[at[1]:], "|") {
			text = text[:at[0]] + change(text[at[0]:at[1]]) + text[at[1]:]
		}
	}
	return text
}

// Key returns a text without what a spreadsheet program may change in it: spacing, invisible characters and the Unicode form.
func Key(text string) string {
	if text == "" {
		return ""
	}
	visible := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case r == '\u200b', r == '\uFEFF', r == '\uFFFE', r == '\uFFFF':
			return -1
		}
		return r
	}, text)
	return norm.NFC.String(strings.Join(strings.Fields(visible), " "))
}

// CutMark ends a text that was too long for its cell.
const CutMark = "[cut off: too long for a cell]"

// maxLength leaves room for an edit below the 32,767 UTF-16 units that a spreadsheet program keeps of a cell.
const maxLength = 32_700

// Fit returns as much of a text as a cell can hold.
func Fit(text string) string {
	if len(text) <= maxLength {
		return text
	}
	length, cut := 0, 0
	for at, r := range text {
		if length += utf16.RuneLen(r); length > maxLength {
			return text[:cut] + " " + CutMark
		} else if length < maxLength-len(CutMark) {
			cut = at
		}
	}
	return text
}
