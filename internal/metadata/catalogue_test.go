package metadata

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

// catalogueRead reads a record that has to be of the named format.
func catalogueRead(t *testing.T, format, xml string) Reading {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	require.Equal(t, format, catalogueFormatOf(t, xml))
	return ReadRecord(doc.Root)
}

func catalogueFormatOf(t *testing.T, xml string) string {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	if format := FormatOf(doc.Root); format != nil {
		return format.Name
	}
	return ""
}

// catalogueShows compares some fields with how a report would show them.
func catalogueShows(t *testing.T, d Description, want map[Field]string) {
	t.Helper()
	got := map[Field]string{}
	for field := range want {
		got[field] = field.Show(&d)
	}
	require.Equal(t, want, got)
}

// catalogueServed returns a record as it is served beside the derived oai_dc and MODS, which have to be valid.
func catalogueServed(t *testing.T, xml string) string {
	t.Helper()
	_, records := Read([]Record{{XML: xml}})
	t.Run("what is derived is valid", func(t *testing.T) {
		require.Empty(t, testenv.SchemaErrors(t, records[0].XML))
		require.Empty(t, testenv.SchemaErrors(t, records[1].XML))
	})
	return records[2].XML
}

func TestOnlyRecordsOfAFormatMatchIt(t *testing.T) {
	const title = `<datafield tag="245"><subfield code="a">Dunes</subfield></datafield>`
	for xml, want := range map[string]string{
		`<record>` + title + `</record>`:                                                                         "marc",
		`<record xmlns="info:lc/xmlns/marcxchange-v2">` + title + `</record>`:                                    "marc",
		`<collection xmlns="http://www.loc.gov/MARC21/slim"><record>` + title + `</record></collection>`:         "marc",
		`<collection><record>` + title + `</record><record>` + title + `</record></collection>`:                  "",
		`<record><leader>00000nz  a2200000n  4500</leader>` + title + `</record>`:                                "",
		`<record format="UNIMARC"><datafield tag="200"><subfield code="a">Dunes</subfield></datafield></record>`: "",
		`<record><header><identifier>a</identifier></header></record>`:                                           "",
		`<article><title>Dunes</title></article>`:                                                                "",
		`<lidoWrap><lido><descriptiveMetadata/></lido></lidoWrap>`:                                               "lido",
		`<lidoWrap><lido><descriptiveMetadata/></lido><lido><descriptiveMetadata/></lido></lidoWrap>`:            "",
		`<RDF><Description/></RDF>`:                                                                              "",
	} {
		require.Equal(t, want, catalogueFormatOf(t, xml), xml)
	}
}

func TestRecordsWithEmptyPartsAreRead(t *testing.T) {
	for xml, format := range map[string]string{
		`<xMetaDiss><creator/><contributor><person/></contributor><degree><grantor/></degree><transfer/><rights/><isPartOf/></xMetaDiss>`: "xmetadissplus",
		`<article><front><article-meta><contrib-group><contrib/></contrib-group><pub-date/><title-group><trans-title-group/></title-group>` +
			`<permissions><license/></permissions><self-uri/><abstract/></article-meta></front></article>`: "jats",
		`<arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/"><version/></arXivRaw>`:                                                          "arxiv",
		`<ead><archdesc><did><origination/><unitdatestructured/><repository/><dao/></did></archdesc></ead>`:                               "ead",
		`<lido><descriptiveMetadata/><administrativeMetadata><resourceWrap><resourceSet/></resourceWrap></administrativeMetadata></lido>`: "lido",
		`<RDF><ProvidedCHO><type/></ProvidedCHO><Aggregation><isShownBy/><dataProvider/></Aggregation></RDF>`:                             "edm",
	} {
		r := catalogueRead(t, format, xml)
		require.Empty(t, r.Files)
		require.Empty(t, slices.Concat(r.Description.Creators, r.Description.Contributors, r.Description.Publishers), xml)
		require.Empty(t, slices.Concat(r.Description.Titles, r.Description.Rights), xml)
		require.Empty(t, r.Description.Dates, xml)
	}
}

// catalogueFacts are what the tests of the corpus compare.
type catalogueFacts struct {
	Title, Creators, Issued, Identifiers, StartPage string
	Files                                           []Link
}

// catalogueFile says how many records a file has, and what some of them say by their place, from 0.
type catalogueFile struct {
	count   int
	records map[int]catalogueFacts
}

func catalogueCorpus(t *testing.T, folder, format string, files map[string]catalogueFile) {
	t.Helper()
	dir := testenv.Corpus(t, "corpus/records/"+folder)
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Len(t, entries, len(files), "every file has an expectation")
	for _, entry := range entries {
		t.Run(entry.Name(), func(t *testing.T) {
			want, expected := files[entry.Name()]
			require.True(t, expected, "the file has no expectation")
			doc, err := xmlio.ParseString(testenv.Read(t, filepath.Join(dir, entry.Name())))
			require.NoError(t, err)
			var got []catalogueFacts
			for e := range xmlio.Walk(doc.Root) {
				if found := FormatOf(e); found != nil && found.Name == format {
					r := ReadRecord(e)
					d := &r.Description
					got = append(got, catalogueFacts{d.Title(), FieldCreator.Show(d), d.Issued(), FieldIdentifier.Show(d), r.StartPage, r.Files})
				}
			}
			require.Len(t, got, want.count)
			for place, facts := range want.records {
				require.Equal(t, facts, got[place], "record %d", place)
			}
		})
	}
}

func TestTheMARCOfTheCorpus(t *testing.T) {
	catalogueCorpus(t, "marc", "marc", map[string]catalogueFile{
		// This newspaper has issuing bodies and no authors, and only the control numbers of catalogues.
		"marc21.xml": {1, map[int]catalogueFacts{0: {
			Title:  "Riesaer Tageblatt und Anzeiger : (Elbeblatt und Anzeiger) ; amtliche Bekanntmachungen für die Stadt und den Landkreis Riesa",
			Issued: "1893",
		}}},
	})
}

func TestTheXMetaDissPlusOfTheCorpus(t *testing.T) {
	const (
		page      = "http://enki.zib.de/opus4-running/frontdoor/index/index/docId/"
		container = "http://enki.zib.de/opus4-running/oai/container/index/docId/"
	)
	pdf := func(id, name string, size int64) []Link {
		return []Link{{URL: container + id, Name: name, MediaType: "application/pdf", Size: size}}
	}
	archive := func(id string) []Link {
		return []Link{{URL: container + id, Description: "All the files in one archive"}}
	}
	dissertation := catalogueFacts{"Eine Dissertation", "Duck, Donald", "2012-06-22", "urn:nbn:de:kobv:test-opus-1553", page + "155", pdf("155", "opus_dokumentation_de.pdf", 5404739)}
	catalogueCorpus(t, "xmetadissplus", "xmetadissplus", map[string]catalogueFile{
		"opus-list-records-diss-155.xml": {1, map[int]catalogueFacts{0: dissertation}},
		"opus-list-records-155-156-xmetadissplus.xml": {2, map[int]catalogueFacts{
			0: dissertation,
			1: {"Eine Masterarbeit", "Potter, Harry", "2012-06-22", "urn:nbn:de:kobv:test-opus-1562", page + "156", archive("156")},
		}},
		"opus-listrecords-doc146-fixed.xml": {1, map[int]catalogueFacts{
			0: {"KOBV", "Doe, John", "2007-04-30", "urn:nbn:de:123", page + "146", pdf("146", "test.pdf", 8817)},
		}},
		// One of its 37 headers is of a deleted record.
		"opus-listrecords-2.xml": {36, map[int]catalogueFacts{
			0:  {Title: "Dokument mit (CompletedYear und PubilshedDate) ohne (CompleteDate und PublishedYear)", Issued: "2010-04-19", StartPage: page + "116"},
			2:  {Title: "Dokument mit CompletedYear=0000 ohne (CompletedDate, PublishedYear und PublishedDate)", StartPage: page + "118"},
			4:  {"Dokument mit sehr, sehr langem Dateinamen", "", "2010", "", page + "120", pdf("120", "Dies_ist_ein_ganz_besonders_langer_Dateiname.pdf", 72603)},
			7:  {Issued: "2011", StartPage: page + "125"},
			28: {"KOBV", "Doe, John", "2007-04-30", "123", page + "146", pdf("146", "test.pdf", 8817)},
			29: {"Sonderzeichen, die in der Frontdoor korrekt escaped werden müssen, siehe auch Ticket OPUSVIER-1647.", "", "2012", "", page + "147", archive("147")},
			35: {Issued: "2012-06-20", StartPage: page + "194"},
		}},
	})
}
