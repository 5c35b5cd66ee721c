package config_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"sheaf/internal/config"
)

var utf16 = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)

func noFlags(string) (string, bool) { return "", false }

func saved(t *testing.T, enc encoding.Encoding, text string) string {
	content, err := enc.NewEncoder().String(text)
	require.NoError(t, err)
	return content
}

func load(t *testing.T, content string) (*config.Config, error) {
	data := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(data, config.FileName), []byte(content), 0o600))
	return config.Load(data, noFlags)
}

func TestEveryFormOfUnicodeGivesTheSameName(t *testing.T) {
	const text = "# Réglages\r\nname = \"Bibliothèque 図書館\"\r\n"
	for form, content := range map[string]string{
		"UTF-8":               text,
		"UTF-8 with a mark":   "\uFEFF" + text,
		"two files joined":    "\uFEFFpage_size = 5\n\uFEFF" + text,
		"UTF-16":              saved(t, utf16, text),
		"UTF-16, big-endian":  saved(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
		"UTF-16 with no mark": saved(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
		"UTF-32":              saved(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), text),
	} {
		c, err := load(t, content)
		require.NoError(t, err, form)
		require.Equal(t, "Bibliothèque 図書館", c.Name, form)
	}
}

func TestAValueInACodePageIsRefusedByItsLine(t *testing.T) {
	for form, line := range map[string]string{
		"Windows-1252":                saved(t, charmap.Windows1252, `name = "Bibliothèque"`),
		"GBK":                         saved(t, simplifiedchinese.GBK, `name = "示例图书馆"`),
		"Shift-JIS, with a backslash": saved(t, japanese.ShiftJIS, `name = "図書館の表"`),
		"after a # in the value":      "name = \"Room #2, caf\xe9\"",
		"beside UTF-8":                "name = \"Zoë, Inés and Ren\xe9\"",
		"garbled by an editor":        "name = \"Biblioth\uFFFDque\"",
		"appended in UTF-16":          saved(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), `name = "Library"`),
		"a password":                  "source = [{url = \"https://example.org/oai\", password = \"secr\xe8te\"}]",
	} {
		_, err := load(t, "# caf\xe9\r\npage_size = 5\r\n"+line)
		require.ErrorContains(t, err, "sheaf.toml: line 3: the text is not in the encoding UTF-8", form)
		require.NotContains(t, err.Error(), "secr")
	}
	_, err := load(t, "name = \"\"\"\n# caf\xe9\n\"\"\"")
	require.ErrorContains(t, err, "line 2: the text is not in the encoding UTF-8")
}

func TestACodePageInACommentDoesNoHarm(t *testing.T) {
	c, err := load(t, saved(t, japanese.ShiftJIS, "# 設定の表\nname = \"Library\" # 図書館\npage_size = 5"))
	require.NoError(t, err)
	require.Equal(t, []any{"Library", 5}, []any{c.Name, c.PageSize})
}

func TestAVariableInACodePageIsRefused(t *testing.T) {
	t.Setenv("SHEAF_NAME", "Biblioth\xe8que")
	_, err := load(t, "")
	require.ErrorContains(t, err, "SHEAF_NAME: the value is not in the encoding UTF-8")
}
