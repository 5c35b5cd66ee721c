package dates

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestACataloguersDateGivesNoMoreThanItSays(t *testing.T) {
	for want, spellings := range map[string][]string{
		"1987": {
			"[1987]", "c1987", "©1987", "1987.", "1987?", "[1987?]", "ca. 1987", "Issued in 1987", "Spring 1987", "1987, c1985",
			"1987-1990", "1987/88", "1987-", "[between 1987 and 1990]", "1897 [i.e. 1987]", "1408 [1987]", "5748 = 1987",
			"03/04/1987", "1987-02-30", "1987-00-00", "March 3-5, 1987", "n.d. [1987]",
		},
		"2011":       {"March 2011/12", "2011/12"},
		"1987-03":    {"March 1987", "[Mar. 1987]", "ca. maart 1987", "März 1987", "[1987-03]"},
		"1987-03-14": {"14 March 1987", "Published on March 14th, 1987.", "14/03/1987", "[1987-03-14]"},
		"":           {"", "n.d.", "[s.a.]", "198-", "[19--?]", "19uu", "1980s", "1980er", "19th century", "before 1900", "1200 BC", "0000", "45355", "embargo until 2030"},
	} {
		for _, text := range spellings {
			require.Equal(t, want, ParseCatalogued(text), text)
		}
	}
}
