package didl

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	_ "sheaf/internal/dev/testenv" // seeds rapid
)

var now = time.Date(2026, 3, 1, 12, 0, 0, 0, time.UTC)

const (
	prefixes = ` xmlns:dii="` + xmlio.DII + `" xmlns:dc="` + xmlio.DC + `" xmlns:dcterms="` + xmlio.DCTerms + `" xmlns:rdf="` + xmlio.RDF +
		`" xmlns:dip="urn:mpeg:mpeg21:2002:01-DIP-NS" xmlns:x="urn:example"`
	record = `<oai_dc:dc xmlns:oai_dc="` + xmlio.OAIDC + `"><dc:title>Bells</dc:title></oai_dc:dc>`
	inline = `<Component><Resource mimeType="application/xml">` + record + `</Resource></Component>`
	pdf    = `<Component><Resource mimeType="application/pdf" ref="https://example.org/a.pdf"/></Component>`
	html   = `<Component><Resource mimeType="text/html" ref="https://example.org/page"/></Component>`
)

// expand lets a test write [x] for a descriptor whose statement is x.
var expand = strings.NewReplacer("[", `<Descriptor><Statement mimeType="text/xml">`, "]", "</Statement></Descriptor>").Replace

func parse(t require.TestingT, namespace, attrs, body string) *Document {
	doc, err := Parse(strings.NewReader(`<DIDL xmlns="` + namespace + `"` + prefixes + attrs + `>` + expand(body) + `</DIDL>`))
	require.NoError(t, err)
	return doc
}

func readOne(t require.TestingT, attrs, body string) Reading {
	readings := parse(t, Namespace, attrs, body).Works(now)
	require.Len(t, readings, 1)
	return readings[0]
}

func TestEveryDialectGivesTheSameWork(t *testing.T) {
	const id = "[<dii:Identifier> urn:x:1 </dii:Identifier>]"
	for name, c := range map[string]struct{ attrs, body, page string }{
		"DARE 1.x": {"", `<Container>` + id + `<Item>[Metadata]` + inline + `</Item><Item>[OBJECTS]` + pdf + `</Item><Item>[jump-off-page]` + html + `</Item></Container>`, "page"},
		"DARE 2.0": {` DIDLDocumentId="urn:x:1"`, `<Item><Item x:DriverContentType="DescriptiveMetadata">` + inline + `</Item><Item x:DriverContentType="ResourceLocation">` +
			pdf + `</Item><Item x:DriverContentType="IntermediatePageLocation">` + html + `</Item></Item>`, "page"},
		"DARE 2.1": {` DIDLDocumentId="urn:x:1"`, `<Item>` + strings.Replace(inline, "<Component", `<Component x:DriverContentType="DescriptiveMetadata"`, 1) +
			strings.Replace(pdf, "<Component", `<Component x:DriverContentType="ResourceLocation"`, 1) + `</Item>`, ""},
		"DRIVER, in any order": {"", `<Item><Item>[<dip:ObjectType> Info:eu-repo/semantics/HUMANSTARTPAGE </dip:ObjectType>]` + html + `</Item><Item>` + pdf +
			`[<dip:ObjectType>info:eu-repo/semantics/objectFile</dip:ObjectType>]</Item><Item>[<dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>]` + inline + `</Item>` + id + `</Item>`, "page"},
		"DIDL:NL": {"", `<Item>` + id + `<Component><Resource mimeType="application/xml">https://example.org/page</Resource></Component><Item>[<rdf:type resource="info:eu-repo/semantics/descriptiveMetadata"/>]` +
			inline + `</Item><Item><Descriptor><rdf:type rdf:resource="info:eu-repo/semantics/objectFile"/></Descriptor>` + pdf + `</Item></Item>`, "page"},
		"DSpace": {"", `<Item>` + id + `[` + record + `]` + pdf + `</Item>`, ""},
		"aDORe":  {"", `<Item>` + id + `<Item>` + inline + `</Item>` + pdf + `</Item>`, ""},
		"KB":     {"", `<Item dc:identifier="urn:x:1"><Component>[metadata]<Resource mimeType="text/xml">` + record + `</Resource></Component><Item><Item>` + pdf + `</Item></Item></Item>`, ""},
		"plain":  {"", `<Container><Item>` + id + `[Bells]` + pdf + `</Item></Container>`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			reading := readOne(t, c.attrs, c.body)
			require.Empty(t, reading.Findings)
			w := reading.Work
			require.Equal(t, "urn:x:1", w.Identifier)
			require.Len(t, w.Metadata, 1)
			require.Contains(t, w.Metadata[0].XML, "<dc:title>Bells</dc:title>")
			require.Equal(t, []File{{MediaType: "application/pdf", URL: "https://example.org/a.pdf"}}, w.Files)
			require.Equal(t, c.page, strings.TrimPrefix(w.StartPage, "https://example.org/"))
		})
	}
}

func TestEachItemOfAContainerIsAWork(t *testing.T) {
	readings := parse(t, Namespace2003, "", `<Container><Container><Item>[One]</Item></Container><Item>[Two]</Item></Container>`).Works(now)
	require.Len(t, readings, 2)
	require.Contains(t, readings[1].Work.Metadata[0].XML, "Two")
}

func TestAContainerPassesOnItsAccessAndItsCover(t *testing.T) {
	readings := parse(t, Namespace, "", `<Container>[<dcterms:accessRights>restricted</dcterms:accessRights>]<Descriptor>`+pdf+`</Descriptor>
		<Container>[<dcterms:available>2035-01-01</dcterms:available>]<Item>`+pdf+`</Item></Container><Item>`+pdf+`</Item></Container>`).Works(now)
	var files []string
	for i, reading := range readings {
		for _, f := range reading.Work.Files {
			files = append(files, fmt.Sprint(i, " ", f.Access, " ", f.Available.Year()))
		}
	}
	require.Equal(t, []string{"0 restricted 2035", "0 restricted 1", "1 restricted 1"}, files)
}

func TestAContainerOpensNothingAndDescribesNoWork(t *testing.T) {
	w := readOne(t, "", `<Container>[<dcterms:accessRights>open</dcterms:accessRights>][<dcterms:available>2035-01-01</dcterms:available>]<Descriptor>`+inline+`</Descriptor>
		<Item>[Own]`+pdf+`<Item>[<dcterms:accessRights>closed</dcterms:accessRights>]`+pdf+`</Item></Item></Container>`).Work
	require.Equal(t, []Access{"", Closed}, []Access{w.Files[0].Access, w.Files[1].Access})
	require.NotContains(t, fmt.Sprint(w.Metadata), "Bells")
}

func TestAWorkTakesFromAroundItWhatItLacks(t *testing.T) {
	w := readOne(t, "", `<Container><Descriptor>`+inline+`</Descriptor><Item>`+pdf+`</Item></Container>`).Work
	require.Contains(t, fmt.Sprint(w.Metadata), "Bells")
	w = readOne(t, "", `<Item>[<dcterms:available>2035-01-01</dcterms:available>]<Item>[<dcterms:accessRights>closed</dcterms:accessRights>]`+pdf+`</Item></Item>`).Work
	require.Equal(t, []any{Open, 2035}, []any{w.Files[0].Access, w.Files[0].Available.Year()})
}

func TestAFileInAnyDescriptorIsKept(t *testing.T) {
	const holder = `<Descriptor>` + pdf + `</Descriptor>`
	reading := readOne(t, "", `<Item><Descriptor>`+holder+`<Statement mimeType="text/plain">x</Statement></Descriptor><Choice>`+holder+`<Selection select_id="s">`+holder+
		`</Selection></Choice><Component><Resource mimeType="a/b" ref="a"/><Anchor>`+holder+`</Anchor></Component></Item>`)
	require.Len(t, reading.Work.Files, 5)
}

func TestInlineContentComesOutAsItWasMeant(t *testing.T) {
	for resource, want := range map[string]string{
		`mimeType="application/sql">SELECT name FROM people`:                                             "application/sql SELECT name FROM people",
		`mimeType="application/pdf"> JVBERi0xLjQgbWFkZSB1cA==`:                                           "application/pdf %PDF-1.4 made up",
		`mimeType="text/html">A &amp; <b xmlns="">bold</b> end`:                                          `text/html A &amp; <b xmlns="">bold</b> end`,
		`mimeType="text/plain" encoding="base64" contentEncoding="deflate">eJzLSM3JyVcozy/KSQEAGgsEXQ==`: "text/plain hello world",
		`mimeType="text/plain" contentEncoding="gzip" ref="a.txt.gz">`:                                   "application/gzip ",
	} {
		f := readOne(t, "", `<Item><Component><Resource `+resource+`</Resource></Component></Item>`).Work.Files[0]
		require.Equal(t, want, f.MediaType+" "+string(f.Data))
	}
}

func TestResourcesOfOneComponentAreOneFile(t *testing.T) {
	reading := readOne(t, "", `<Item><Component><Resource mimeType="image/png" ref="scans\a%20b.png"/><Resource mimeType="image/png" ref="https://example.org/a b.png"/></Component>
		<Component><Resource mimeType="text/plain" encoding="base64">aG
		k=</Resource></Component><Component><Resource mimeType="text/plain" ref="file:///etc/hostname"/></Component></Item>`)
	require.Equal(t, []File{
		{MediaType: "image/png", Path: "scans/a b.png", URL: "https://example.org/a%20b.png"}, {MediaType: "text/plain", Data: []byte("hi")},
	}, reading.Work.Files)
	require.Equal(t, []string{"file-missing"}, finding.List(reading.Findings).Codes())
}

func TestAccessInDoubtIsClosed(t *testing.T) {
	for _, c := range []struct {
		rights, available string
		level             Access
		warning           string
	}{
		{"", "", "", ""},
		{accessRights + "openaccess", "", Open, ""},
		{"info:eu-repo/semantics/restrictedAccess", "2030-01-01", Restricted, ""},
		{accessRights + "ClosedAccess", "2030-01-01", Open, ""},
		{accessRights + "ClosedAccess", "2020-01-01", Closed, ""},
		{accessRights + "EmbargoedAccess", "2020-01-01", Open, ""},
		{accessRights + "EmbargoedAccess", "", Closed, "embargo-without-date"},
		{"campus only", "", Closed, "unknown-access"},
		{accessRights + "OpenAccess", "next spring", Closed, "unknown-access"},
	} {
		reading := readOne(t, "", fmt.Sprintf(`<Item><Item>[<dcterms:accessRights>%s</dcterms:accessRights>][<dcterms:available>%s</dcterms:available>]%s</Item></Item>`, c.rights, c.available, pdf))
		require.Equal(t, c.level, reading.Work.Files[0].Access, c)
		require.Equal(t, c.warning, strings.Join(finding.List(reading.Findings).Codes(), " "), c)
	}
}

func TestAnEmbargoShowsItsEndOnlyIfTheFileWillOpen(t *testing.T) {
	for level, shown := range map[Access]bool{Open: true, Restricted: false} {
		w := Work{Files: []File{{URL: "https://example.org/a", Access: level, Available: now.AddDate(1, 0, 0)}}}
		for _, profile := range []Profile{ProfileDRIVER, ProfileNL} {
			xml := string(w.AppendXML(nil, WriteOptions{Profile: profile, At: now}))
			require.Contains(t, xml, "ClosedAccess")
			require.Equal(t, shown, strings.Contains(xml, "dcterms:available"))
			require.Equal(t, profile == ProfileNL, strings.Contains(xml, "rdf:"))
		}
	}
}

func anyWork(t *rapid.T) Work {
	pick := func(values ...string) string { return rapid.SampledFrom(values).Draw(t, "") }
	words := func() string { return pick("", "plain", `<a> & "b"`, "Zoë ]]> 表") }
	id := func() string { return pick("", "urn:x:1", "https://example.org/?a=1&b=2") }
	date := func() time.Time {
		return rapid.SampledFrom([]time.Time{{}, now.AddDate(-1, 0, 0), now.AddDate(1, 0, 0), now.AddDate(2, 0, 0).Truncate(24 * time.Hour)}).Draw(t, "")
	}
	w := Work{Identifier: "urn:nbn:nl:ui:99-1", Modified: now, StartPage: pick("", "https://example.org/?a&b")}
	for range rapid.IntRange(1, 3).Draw(t, "parts") {
		m := Metadata{Identifier: id(), Modified: date(), URL: "https://example.org/m.xml"}
		if rapid.Bool().Draw(t, "inline") {
			m.URL, m.Namespace, m.XML = "", "urn:example", `<m xmlns="urn:example">`+string(xmlio.AppendText(nil, words()+"."))+`</m>`
		}
		w.Metadata = append(w.Metadata, m)
	}
	for range rapid.IntRange(0, 4).Draw(t, "files") {
		f := File{
			Identifier: id(), Modified: date(), MediaType: pick("application/pdf", "text/xml", "text/html"), Name: words(), Description: words(),
			Version: pick(append([]string{""}, versions...)...), Size: rapid.Int64Range(0, 1<<40).Draw(t, "size"),
			SHA256: pick("", strings.Repeat("fb", 32)), MD5: pick("", strings.Repeat("a", 32)),
			Access: Access(pick("open", "restricted", "closed")), Available: date(),
		}
		switch pick("link", "path", "inline") {
		case "link":
			f.URL = "https://example.org/a%20b.pdf?x&y"
		case "path":
			f.Path = pick("a.pdf", "dir/é 100%#?.pdf", "a:b.pdf")
		default:
			f.Data = []byte(words() + "\x00")
		}
		w.Files = append(w.Files, f)
	}
	return w
}

func TestAWorkWrittenAndReadAgainIsTheSameWork(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := anyWork(t)
		doc, err := Parse(strings.NewReader(string(w.AppendXML(nil, WriteOptions{At: now}))))
		require.NoError(t, err)
		readings := doc.Works(now)
		require.Len(t, readings, 1)
		require.Empty(t, readings[0].Findings)
		require.Equal(t, w, readings[0].Work)
	})
}

func TestModifiedDatesPropagate(t *testing.T) {
	year := func(y int) time.Time { return time.Date(y, 1, 1, 0, 0, 0, 0, time.UTC) }
	base := func() Work {
		return Work{Modified: year(2020), Metadata: []Metadata{{Namespace: "n", XML: `<a xmlns="n">x</a>`}}, Files: []File{
			{URL: "u1", Modified: year(2019)}, {URL: "u2", Modified: year(2018)},
		}}
	}
	for name, c := range map[string]struct {
		edit           func(*Work)
		top, firstFile time.Time
	}{
		"nothing":                    {func(*Work) {}, year(2020), year(2019)},
		"only the spelling":          {func(w *Work) { w.Metadata[0].XML = `<p:a xmlns:p="n"> x </p:a>` }, year(2020), year(2019)},
		"only a copy was taken":      {func(w *Work) { w.Files[0].Path, w.Files[0].SHA256 = "a", "ab" }, year(2020), year(2019)},
		"a file, with its date":      {func(w *Work) { w.Files[0].Name, w.Files[0].Modified = "n", year(2022) }, year(2022), year(2022)},
		"a file, without its date":   {func(w *Work) { w.Files[0].Name = "n" }, now, now},
		"metadata, with the top":     {func(w *Work) { w.Metadata[0].XML, w.Modified = "<b/>", year(2021) }, year(2021), year(2019)},
		"metadata, without any date": {func(w *Work) { w.Metadata[0].XML = "<b/>" }, now, year(2019)},
		"a removal":                  {func(w *Work) { w.Files = w.Files[:1] }, now, year(2019)},
		"the order":                  {func(w *Work) { w.Files[0], w.Files[1] = w.Files[1], w.Files[0] }, now, year(2018)},
	} {
		previous, w := base(), base()
		c.edit(&w)
		changed := w.Revise(&previous, now)
		require.Equal(t, c.top, w.Modified, name)
		require.Equal(t, c.firstFile, w.Files[0].Modified, name)
		require.Equal(t, !c.top.Equal(year(2020)), changed, name)

		again := base()
		c.edit(&again)
		require.False(t, again.Revise(&w, now.Add(time.Hour)), name)
		require.Equal(t, w, again, name)
	}
	fresh := base()
	fresh.Files[1].Modified = year(2024)
	fresh.Revise(nil, now)
	require.Equal(t, year(2024), fresh.Modified, "the top is never older than a part")
}

func TestXMLThatIsNotOpenIsAFileAndNoMetadata(t *testing.T) {
	const (
		closed     = "[<dcterms:accessRights>closed</dcterms:accessRights>]"
		embargo    = "[<dcterms:available>2099</dcterms:available>]"
		typed      = "[<dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>]"
		transcript = `<Resource mimeType="text/xml"><x:text>secret</x:text></Resource>`
	)
	for name, body := range map[string]string{
		"on its Component":  inline + "<Component>" + closed + transcript + "</Component>",
		"under an embargo":  inline + "<Component>" + embargo + transcript + "</Component>",
		"on the whole work": closed + inline + "<Component>" + transcript + "</Component>",
		"typed as metadata": "<Item>" + typed + closed + inline + "</Item><Item>" + typed + closed + "<Component>" + transcript + "</Component></Item>",
	} {
		work := readOne(t, "", "<Item>"+body+"</Item>").Work
		require.Len(t, work.Files, 1, name)
		require.Contains(t, string(work.Files[0].Data), "secret", name)
		require.Equal(t, Closed, work.Files[0].AccessAt(now), name)
		require.NotContains(t, fmt.Sprint(work.Metadata), "secret", name)
		require.Contains(t, fmt.Sprint(work.Metadata), "Bells", name)
	}
}

func TestTermsKeepWhatALevelHides(t *testing.T) {
	end := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)
	for statements, want := range map[string]Terms{
		"": {},
		"[<dcterms:accessRights>campus</dcterms:accessRights>]":                                                  {Doubt: UnknownLevel},
		"[<dcterms:accessRights>embargoed</dcterms:accessRights>]":                                               {Level: Open, Doubt: UnknownEnd},
		"[<dcterms:accessRights>closed</dcterms:accessRights>][<dcterms:available>2020</dcterms:available>]":     {Level: Closed, Until: end, Doubt: ClosedOrEmbargoed},
		"[<dcterms:accessRights>restricted</dcterms:accessRights>][<dcterms:available>soon</dcterms:available>]": {Level: Restricted, Doubt: UnknownEnd},
		`[<s:part xmlns:s="` + xmlio.Sheaf + `" embargoEnd="2020-01-01" level="closed"/>]`:                       {Level: Closed, Until: end},
	} {
		require.Equal(t, []Terms{want}, readOne(t, "", "<Item><Item>"+statements+pdf+"</Item></Item>").Terms, statements)
	}
}
