package dateutil

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
)

var today = time.Date(2026, time.March, 15, 0, 0, 0, 0, time.UTC)

// The table holds what dateutil 2.9.0 returns for each text, by parse(text, default=today, ignoretz=True), and by that with fuzzy=True.
func TestSpellingsAreReadAsDateutilReadsThem(t *testing.T) {
	show := func(read time.Time, ok bool) string {
		if !ok {
			return "-"
		}
		return read.Format("2006-01-02T15:04:05.999999")
	}
	rows := strings.Split(strings.TrimSpace(testenv.Read(t, "testdata/spellings.tsv")), "\n")[1:]
	require.NotEmpty(t, rows)
	for _, row := range rows {
		cells := strings.Split(row, "\t")
		assert.Equal(t, cells[1:], []string{show(Parse(cells[0], today)), show(ParseFuzzy(cells[0], today))}, "%q", cells[0])
	}
}

func FuzzWhatIsReadStrictlyIsAlsoReadFuzzily(f *testing.F) {
	f.Add("Sun, 30 Jun 2024 12:30:45 +0200 (CEST)")
	f.Add("20240630T123045.5Z")
	f.Fuzz(func(t *testing.T, text string) {
		_, strict := Parse(text, today)
		_, fuzzy := ParseFuzzy(text, today)
		require.True(t, fuzzy || !strict)
	})
}
