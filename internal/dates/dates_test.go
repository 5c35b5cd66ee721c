package dates

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSpellingsOfOneInstantAreEqual(t *testing.T) {
	for _, text := range []string{
		"2024-06-30T12:00:00Z", "2024-06-30T12:00:00", " 2024-06-30t12:00:00.772z ", "2024-06-30T14:00:00+02:00",
		"2024-06-30T14:00:00+0200", "2024-06-30 12:00:00", "2024-06-30 12:00:00 UTC", "2024-06-30T12:00Z", "20240630T120000Z",
	} {
		parsed, ok := Parse(text)
		require.True(t, ok, text)
		require.Equal(t, "2024-06-30T12:00:00Z", Format(parsed), text)
	}
	for _, text := range []string{"", "soon", "2024-02-30", "0000-00-00", "01/02/2024"} {
		_, ok := Parse(text)
		require.False(t, ok, text)
	}
}
