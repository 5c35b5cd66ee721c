package xsdtype

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAValueHasToFitItsType(t *testing.T) {
	for _, c := range []struct{ name, good, bad string }{
		{"date", "2024-02-29", "2023-02-29"},
		{"date", "2024-06-30+14:00", "2024-06-30+14:01"},
		{"date", "0001-01-01", "0000-01-01"},
		{"dateTime", "2024-06-30T24:00:00Z", "2024-06-30T23:59:60Z"},
		{"dateTime", "2024-06-30T12:00:00.5", "2024-06-30T12:00"},
		{"gYearMonth", "2024-12", "2024-13"},
		{"positiveInteger", "+01", "0"},
		{"boolean", "true", "True"},
	} {
		assert.True(t, Accepts(c.name, c.good), c.good)
		assert.False(t, Accepts(c.name, c.bad), c.bad)
	}
	assert.True(t, Accepts("string", ""))
	assert.False(t, Accepts("W3CDTF", "2024"))
}
