package metadata

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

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
