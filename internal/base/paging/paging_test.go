package paging_test

import (
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/paging"
)

func entry(id string) []byte {
	return []byte("<record><header><identifier>" + id + "</identifier></header></record>")
}

func TestEntriesAreToldApartHoweverTheirIdentifiersAreWritten(t *testing.T) {
	for _, around := range [][2]string{
		{"<header><identifier>", "</identifier>"}, {`<o:header><o:identifier xmlns:o="o">`, "</o:identifier>"}, {"<header><identifier><![CDATA[", "]]></identifier>"},
		{"<set><setSpec>", "</setSpec>"}, {"<header><identifier> </identifier><title>", "</title>"}, {"<header><title>", "</title>"},
	} {
		var tally paging.Tally
		for i, name := range []string{"a", "b", "a"} {
			tally.Add([]byte(`<request resumptionToken="` + strconv.Itoa(i) + `"/>` + around[0] + name + around[1] + "<datestamp>2020</datestamp>"))
		}
		require.Equal(t, []int{2, 1}, []int{tally.Seen, tally.Repeats}, around)
	}
}

func TestAListEndsOnlyWhenItBringsNothingNew(t *testing.T) {
	fresh, same, none := strconv.Itoa, func(int) string { return "x" }, func(int) string { return "" }
	for name, c := range map[string]struct {
		id, token      func(page int) string
		size, patience int
		pages          int
	}{
		"one token and new records": {fresh, same, 0, 0, 3000},
		"one token and one record":  {same, same, 0, 0, 2},
		"fresh tokens":              {same, fresh, 0, 0, 11},
		"with more patience":        {same, fresh, 0, 2, 21},
		"after all have come":       {same, fresh, 1, 0, 4},
		"empty pages":               {none, fresh, 0, 0, 1001},
	} {
		tally, pages := paging.Tally{Patience: c.patience}, 0
		for stalled := false; !stalled && pages < 3000; pages++ {
			if id := c.id(pages); id != "" {
				tally.Add(entry(id))
			}
			stalled = tally.EndPage(c.token(pages), c.size) != nil
		}
		require.Equal(t, c.pages, pages, name)
	}
}

func TestASizeThatIsOnlyThatOfAPageProvesNothing(t *testing.T) {
	var tally paging.Tally
	for page, want := range []bool{true, false} {
		tally.Add(entry(strconv.Itoa(page)))
		require.NoError(t, tally.EndPage(strconv.Itoa(page), 1))
		require.Equal(t, want, tally.AllCame())
	}
}
