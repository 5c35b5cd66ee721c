package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestPageRangeReadsOneRange(t *testing.T) {
	for pages, want := range map[string][2]string{
		"45-67": {"45", "67"}, "45 – 67": {"45", "67"}, "45--67": {"45", "67"}, "pp. 45-67.": {"45", "67"}, "S. 45-67": {"45", "67"},
		"S45-S67": {"S45", "S67"}, "xi-xiv": {"xi", "xiv"}, "4.1-4.9": {"4.1", "4.9"},
		"45": {"45"}, "p. 45": {"45"}, "45-": {"45"}, "45 ff.": {"45"}, "e1002": {"e1002"},
		"": {}, "3-5, 9": {}, "unpaged": {}, "12 pages": {},
	} {
		first, last := Host{Pages: pages}.PageRange()
		assert.Equal(t, want, [2]string{first, last}, pages)
	}
}

func describedBySources(kind string, sources ...string) *Description {
	d := &Description{Type: kind, Titles: []Text{{Text: "Reeds, 2 m. tall"}}}
	for _, source := range sources {
		d.Sources = append(d.Sources, Text{Text: source})
	}
	return d
}

func TestAnArticlesHostIsReadFromItsSource(t *testing.T) {
	const journal = "Polder Letters"
	for source, want := range map[string][4]string{
		"Polder Letters":                         {journal},
		"Polder Letters, 12(3), 45-67":           {journal, "12", "3", "45-67"},
		"Polder Letters, 12(3), 45":              {journal, "12", "3", "45"},
		"Polder Letters, 12, S45-S67":            {journal, "12", "", "S45-S67"},
		"Polder Letters, (3), e1002":             {journal, "", "3", "e1002"},
		"Polder Letters, 45-67":                  {journal, "", "", "45-67"},
		"Dikes, Dams and Ditches, 12":            {"Dikes, Dams and Ditches", "12"},
		"Polder Letters: Series B, 12(3)":        {"Polder Letters: Series B", "12", "3"},
		"Polder Letters, vol. 12, no. 3, pp. 45": {journal, "12", "3", "45"},

		"Polder Letters; Vol. 12 No. 3 (2024); 45-67":            {journal, "12", "3", "45-67"},
		"Polder Letters; Vol 12, No 3 (2024): Dikes; 45 - 67":    {journal, "12", "3", "45 - 67"},
		"Polder Letters; Vol. 12 No. 3-4: Dikes; dams; e1002":    {journal, "12", "3-4", "e1002"},
		"Polder Letters; Vol. 12 No. 3 (2024): Dikes; and ditch": {journal, "12", "3"},
		"Polder Letters; Vol. 12 (2024)":                         {journal, "12"},
		"Polder Letters; No. 3 (2024); xi-xiv":                   {journal, "", "3", "xi-xiv"},
		"Polder Letters; 2024: Dikes; 45-67":                     {journal, "", "", "45-67"},
		"Polder Letters; Bd. 12 Nr. 3 (2024); 45-67":             {journal, "12", "3", "45-67"},
		"Polder Letters; v. 12, n. 3 (2024); 45-67":              {journal, "12", "3", "45-67"},
		"Polder Letters; Vol. 12 Núm. 3 (2024); 45-67":           {journal, "12", "3", "45-67"},
		"Polder Letters; Том 12 № 3 (2024); 45-67":               {journal, "12", "3", "45-67"},

		"Sample, A.; Test, B. (2024). Reeds, 2 m. tall. Polder Letters, 12(3), 45-67.":                          {journal, "12", "3", "45-67"},
		"Sample, Ada. (2024). Reeds, 2 m. tall. Polder Letters, 12. Delta: Retrieved from: https://example.org": {journal, "12"},
		"Sample, Ada. (2024). Another title. Delta Press.":                                                      {},
		"https://example.org/journal": {},
		"doi:10.5555/letters":         {},
	} {
		host := describedBySources(Semantics+"article", source).PublishedIn()
		assert.Equal(t, want, [4]string{host.Title, host.Volume, host.Issue, host.Pages}, source)
	}
}

func TestWhichSourcesCountAsAHost(t *testing.T) {
	const article, cited = Semantics + "article", "Polder Letters, 12(3)"
	withHost := func(host Host) *Description {
		d := describedBySources(article, cited)
		d.Host = host
		return d
	}
	letters := Host{Title: "Polder Letters", Volume: "12", Issue: "3"}
	for name, c := range map[string]struct {
		work *Description
		want Host
	}{
		"a stated host wins":        {withHost(Host{Title: "Dikes"}), Host{Title: "Dikes"}},
		"stated numbers stay":       {withHost(Host{Volume: "9", Pages: "45"}), Host{Title: "Polder Letters", Volume: "9", Issue: "3", Pages: "45"}},
		"the first ISSN":            {describedBySources(article, "Dikes", "1234-5679", "2345-6787"), Host{Title: "Dikes", ISSN: "1234-5679"}},
		"the language that is read": {describedBySources(article, "干拓; 巻 12 号 3", "Polder Letters; Vol. 12 No. 3"), letters},
		"a book has none":           {describedBySources(Semantics+"book", cited), Host{}},
		"no type, and a citation":   {describedBySources("", cited), letters},
		"no type, and an ISSN":      {describedBySources("", "Dikes", "urn:issn:1234-5679"), Host{Title: "Dikes", ISSN: "1234-5679"}},
		"no type, and a shelf mark": {describedBySources("", "Town archive, 1923"), Host{}},
	} {
		assert.Equal(t, c.want, c.work.PublishedIn(), name)
	}
}
