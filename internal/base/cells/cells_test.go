package cells

import (
	"math/rand/v2"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/stretchr/testify/require"
)

func TestAnyValuesComeBackFromTheirCell(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		values := make([]string, 1+random.IntN(3))
		for i := range values {
			for range 1 + random.IntN(5) {
				values[i] += string(`a|\'=1`[random.IntN(6)])
			}
		}
		require.Equal(t, values, Split(Unguard(Guard(Join(values)))))
		require.Equal(t, values, Split(Unguard(GuardTyped(Join(values)))))
	}
}

func TestOnlyWhatWouldNotStayTextIsGuarded(t *testing.T) {
	for _, text := range []string{"=A1", "-x", "007", "3-5", "2024-03", "1850-03-04", "9789000000001", "1E5", "true", "#REF!"} {
		require.Equal(t, "'"+text, Guard(text))
	}
	for _, text := range []string{"", "2024", "2024-03-04", "'t Zandt", "3 mills", "urn:nbn:1"} {
		require.Equal(t, text, Guard(text))
	}
}

func TestALongTextIsCutToWhatACellHolds(t *testing.T) {
	cut := Fit(strings.Repeat("📚", 20_000))
	require.Less(t, len(utf16.Encode([]rune(cut))), 32_767)
	require.True(t, strings.HasSuffix(cut, CutMark))
	require.Equal(t, strings.Repeat("é", 30_000), Fit(strings.Repeat("é", 30_000)))
}
