// Package dates reads the spellings of an instant that real records use, and
// writes the one that Sheaf serves: whole seconds in UTC.
package dates

import (
	"strings"
	"time"
)

var layouts = []string{
	time.RFC3339, time.DateOnly, "2006-01-02T15:04:05", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07",
	"2006-01-02T15:04Z07:00", "2006-01-02T15:04", "2006-01-02Z07:00", "20060102T150405Z0700", "20060102150405",
	"20060102", "2006/1/2", "2006-1-2", "2006-01", "2006",
}

// Parse reads an ISO 8601 date or instant. With no zone it is UTC, and a
// fraction of a second is dropped.
func Parse(s string) (time.Time, bool) {
	s = strings.ToUpper(strings.TrimSpace(s))
	if len(s) > 10 && s[10] == ' ' {
		s = s[:10] + "T" + strings.ReplaceAll(strings.TrimSuffix(s[11:], "UTC"), " ", "")
	}
	for _, layout := range layouts {
		if len(s) < len(layout)-len("Z07:00") { // it cannot match, and a failure is dear
			continue
		}
		if t, err := time.Parse(layout, s); err == nil {
			t = t.UTC().Truncate(time.Second)
			return t, t.Year() > 1 && t.Year() <= 9999
		}
	}
	return time.Time{}, false
}

// Append writes t as YYYY-MM-DDThh:mm:ssZ.
func Append(dst []byte, t time.Time) []byte { return t.UTC().AppendFormat(dst, time.RFC3339) }

// Format returns t as YYYY-MM-DDThh:mm:ssZ.
func Format(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// Short returns t as a day if it is midnight in UTC, and in full otherwise.
func Short(t time.Time) string { return strings.TrimSuffix(Format(t), "T00:00:00Z") }

// Later returns the later of two instants.
func Later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
