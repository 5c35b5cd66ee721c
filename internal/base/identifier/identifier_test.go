package identifier

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSpellingsOfOneIdentifierHaveOneKey(t *testing.T) {
	for want, spellings := range map[string][]string{
		"urn:nbn:nl:ui:99-a": {"URN:NBN:NL:UI:99-A", "https://resolver.example.org/?id=urn:nbn:nl:ui:99-a"},
		"doi:10.5555/ab":     {"10.5555/AB", "https://doi.org/10.5555/ab", "info:doi/10.5555/ab"},
		"hdl:99/Ab":          {"urn:hdl:99/Ab", "http://hdl.handle.net/99/Ab"},
		"urn:uuid:0193a1b2-0000-7000-8000-00000000000f": {"urn:uuid:0193A1B2-0000-7000-8000-00000000000F"},
		"urn:nbn:fi-fe2024aB":                           {"URN:NBN:FI-fe2024aB", "http://urn.fi/URN:NBN:fi-fe2024aB", "https://resolver.example.org/urn%3Anbn%3Afi-fe2024aB"},
		"doi:10.5555/a(1)%20b":                          {"https://doi.org/10.5555/A%281%29%2520b", "doi:10.5555/a(1)%20b"},
		"urn:isbn:9780000000002":                        {"ISBN 0-00-000000-0", "978-0-00-000000-2", "urn:ISBN:9780000000002"},
		"":                                              {"9780000000003", "1234-5678", "urn:issn:1234-567X", "42"},
	} {
		for _, spelling := range spellings {
			require.Equal(t, want, Key(spelling), spelling)
		}
	}
}

func TestChoosePrefersTheNationalNumber(t *testing.T) {
	require.Equal(t, "URN:NBN:NL:UI:99-A", Choose([]string{"10.5555/ab", "URN:NBN:NL:UI:99-A"}))
	require.Equal(t, "doi:10.5555/ab", Choose([]string{"https://example.org/1", "10.5555/ab"}))
	require.Equal(t, "urn:nbn:fi-fe2024XYZ", Choose([]string{"http://urn.fi/URN:NBN:fi-fe2024XYZ"}), "an identifier keeps its case")
	require.Empty(t, Choose([]string{"https://example.org/1", "urn:issn:1234-5678", "urn:isbn:9780000000002"}))
}
