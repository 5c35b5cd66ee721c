package charset_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/charset"
)

func TestDecodeSaysWhenItGuesses(t *testing.T) {
	for saved, want := range map[string][2]string{
		"\uFEFFZoë":                    {"Zoë", ""},
		"\xff\xfeZ\x00o\x00\xeb\x00":   {"Zoë", ""},
		"Zo\xeb and Ren\xe9":           {"Zoë and René", "Windows 1252"},
		"Zoë, Inés and Ren\xe9":        {"Zoë, Inés and René", "UTF-8 with some bytes of Windows 1252"},
		"\xcf\xf0\xe8\xec\xe5\xf0 one": {"Пример one", "Windows 1251"},
	} {
		text, guessed := charset.Decode([]byte(saved))
		require.Equal(t, want, [2]string{text, guessed})
	}
}
