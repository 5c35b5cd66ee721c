package config

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"sheaf/internal/base/charset"
)

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// decode returns the text of a settings file in UTF-8, UTF-16 or UTF-32. A code page is never guessed,
// because a wrong guess would garble a name that every harvester copies. In a comment it does no harm.
func decode(content []byte) (string, error) {
	text := string(content)
	if charset.Wide(content) != nil {
		text, _ = charset.Decode(content)
	}
	var decoded strings.Builder
	for i, line := range strings.Split(lineEnds.Replace(text), "\n") {
		line = strings.TrimLeft(line, "\uFEFF") // Files that were joined each bring their own mark.
		// Zero bytes are what is left of UTF-16 that was appended to UTF-8.
		if at := strings.IndexFunc(line, func(r rune) bool { return r == utf8.RuneError || r == 0 }); at >= 0 {
			if line[at] == 0 || !endsInComment(decoded.String(), line[:at]) {
				return "", fmt.Errorf("line %d: the text is not in the encoding UTF-8, so it would be garbled; save the file as UTF-8, and check that line", i+1)
			}
			line = line[:at]
		}
		decoded.WriteString(line + "\n")
	}
	return decoded.String(), nil
}

// endsInComment tells a # that starts a comment from one in a value, whose quotes would still be open.
func endsInComment(linesBefore, startOfLine string) bool {
	var values map[string]toml.Primitive
	_, err := toml.Decode(linesBefore+startOfLine, &values)
	return err == nil && strings.Contains(startOfLine, "#")
}
