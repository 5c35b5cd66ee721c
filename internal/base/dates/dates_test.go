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

func TestDatesAreReadOrNamedAndNeverGuessed(t *testing.T) {
	for want, spellings := range map[string][]string{
		"2024-03-04":  {"2024-3-4", "04.03.2024", "4 maart 2024", "March 4th, 2024", "Mon, 4 Mar 2024", "2024-03-04 00:00:00", "45355", "4. März 2024"},
		"2024-03-13":  {"13/03/2024", "3/13/2024 12:00 AM"},
		"2024-03":     {"Mar 2024", "3/2024"},
		"2024":        {"2024.0"},
		"could be":    {"03/04/2024", "3-4-2024"},
		"the year":    {"13/03/24", "4-Mar-24"},
		"no such day": {"2024-02-30", "31/31/2024"},
		"no date":     {"ca. 1900", "1990-1995"},
	} {
		for _, text := range spellings {
			if got, err := ParseWritten(text); err != nil {
				require.ErrorContains(t, err, want, text)
			} else {
				require.Equal(t, want, got, text)
			}
		}
	}
}

func TestAnInstantIsOfItsOwnDayAndEndsAnEmbargoOnTime(t *testing.T) {
	const late = "2029-12-31T23:00:00-08:00"
	written, _ := ParseWritten(late)
	end, _ := ParseDay(late)
	require.Equal(t, []string{"2029-12-31", "2030-01-01T07:00:00Z"}, []string{written, Format(end)})
}
