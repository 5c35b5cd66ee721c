package eprints

import (
	"cmp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sheaf/didl"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

func day(year int, month time.Month, day int) time.Time {
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

func TestAnEPrintKeepsWhatItWasOnTheOldSite(t *testing.T) {
	reading, doc := only(t, EPrint(12, Field("type", "book_section"), Field("ispublished", "inpress"),
		Field("subjects", Field("item", "QA75"), Field("item", "D731"), Field("item", "géo"))))
	require.Equal(t, &model.Move{Former: model.Former{Item: "eprint 12", Site: "eprints.example.org", Accessioned: "2019-05-06 07:08:09"}}, reading.Submission.Claim.Move)
	require.Equal(t, time.Date(2021, 2, 3, 4, 5, 6, 0, time.UTC), doc.Modified)
	require.Equal(t, []model.Set{
		{Spec: "7374617475733D696E7072657373", Name: "Status: in press"},
		{Spec: "7375626A656374733D51:5141:51413735", Name: "Subject: QA75"},
		{Spec: "7375626A656374733D44:4431:44373331", Name: "Subject: D731"},
		{Spec: "7375626A656374733D67C3A96F", Name: "Subject: géo"},
		{Spec: "74797065733D626F6F6B5F73656374696F6E", Name: "Type: book section"},
	}, doc.Sets)
	require.Empty(t, doc.Unplaced)
	require.Empty(t, reading.Findings)
}

func TestAnEPrintWithNoNumberIsKnownByWhatItSays(t *testing.T) {
	fingerprint := func(title string) string {
		reading, doc := only(t, Field("eprint", Field("eprint_status", "archive"), Field("title", title)))
		require.Empty(t, reading.Submission.Claim.Move.Former.Item)
		return doc.Fingerprint
	}
	require.Equal(t, fingerprint("One"), fingerprint(" One "))
	require.NotEqual(t, fingerprint("One"), fingerprint("Two"))
}

func TestOnlyWhatTheOldSiteShowedIsPublished(t *testing.T) {
	for _, c := range []struct {
		status, visibility string
		want               model.Standing
		warns              bool
	}{
		{"archive", "show", model.Published, false}, {"archive", "no_search", model.Published, false}, {" Archive ", "", model.Published, false},
		{"archive", "hide", model.Withdrawn, true}, {"archive", "staff", model.Withdrawn, true}, {"deletion", "show", model.Withdrawn, false},
		{"inbox", "show", model.Unreviewed, false}, {"buffer", "hide", model.Unreviewed, false},
		{"dark_archive", "show", model.Unreviewed, true}, {"", "show", model.Unreviewed, true},
	} {
		got := collect(t, Export(EPrint(1, Field("documents", Document(1, Public, Embedded("a.txt", "text"))), Field("eprint_status", c.status), Field("metadata_visibility", c.visibility))))
		reading := got.readings[0]
		require.Equal(t, c.want, reading.Submission.Claim.Move.Standing, c)
		require.Equal(t, c.warns, reading.Findings.Has("eprint-not-shown"), c)
		require.Equal(t, c.want == model.Unreviewed, len(got.kept) == 0, c)
		require.Equal(t, 1, reading.Summary.Files)
	}
}

func TestAccessIsWhatTheDocumentStates(t *testing.T) {
	for _, c := range []struct {
		security, embargo string
		want              didl.Terms
		code              string
	}{
		{"", "", didl.Terms{}, ""},
		{"public", "", didl.Terms{Level: didl.Open}, ""},
		{"validuser", "", didl.Terms{Level: didl.Restricted}, ""},
		{"staffonly", "", didl.Terms{Level: didl.Closed}, ""},
		{"staffonly", "2031-04-05", didl.Terms{Level: didl.Open, Until: day(2031, 4, 5)}, ""},
		{"validuser", "2031-12", didl.Terms{Level: didl.Open, Until: day(2032, 1, 1)}, ""},
		{"public", "2031", didl.Terms{Level: didl.Open, Until: day(2032, 1, 1)}, ""},
		{"staffonly", "2021-02-03", didl.Terms{Level: didl.Open, Until: day(2021, 2, 3)}, ""},
		{"staffonly", "2020-01-01", didl.Terms{Level: didl.Closed}, "access-kept"},
		{"staffonly", "for ever", didl.Terms{Level: didl.Open, Doubt: didl.UnknownEnd}, "unknown-access"},
		{"campus", "", didl.Terms{Doubt: didl.UnknownLevel}, "unknown-access"},
	} {
		reading, doc := only(t, EPrint(1, Field("documents", Document(1, Field("security", c.security)+Field("date_embargo", c.embargo), linked("a.pdf"), linked("b.pdf")))))
		require.Equal(t, []didl.Terms{c.want, c.want}, []didl.Terms{doc.Files[0].Stated, doc.Files[1].Stated}, c)
		require.Equal(t, c.code, strings.Join(reading.Findings.Codes(), " "), c)
	}
}

func TestOnlyContentBecomesFiles(t *testing.T) {
	page := strings.Replace(Embedded("index.html", "<html>"), "<file>", "<file id='https://eprints.example.org/id/file/9'><url>https://eprints.example.org/1/3/index.html</url>", 1)
	got := collect(t, Export(EPrint(1, Field("documents",
		Document(1, Public+"<placement>2</placement><content>accepted</content><license>cc_by_nc_4</license><formatdesc>The text</formatdesc>", linked("a.pdf")),
		Document(2, Thumbnail, Embedded("small.jpg", "small")),
		Document(3, Public+"<placement>1</placement><main>index.html</main><content>supplemental</content><license>cc_by</license>", Embedded("../img/a.txt", "picture"), page),
		Document(4, Public+Field("relation", Field("item", Field("type", "http://eprints.org/relation/isIndexCodesVersionOf"))), linked("indexcodes.txt")),
	))))
	reading, open := got.readings[0], didl.Terms{Level: didl.Open}
	doc := reading.Submission.Content.(*model.Document)
	require.Equal(t, []model.File{
		{
			Name: "index.html", Path: "index.html", URL: "https://eprints.example.org/1/3/index.html", MediaType: doc.Files[0].MediaType, Size: 6, SHA256: hashOf("<html>"),
			MD5: doc.Files[0].MD5, Description: "Supplemental material", Licence: "CC BY", Stated: open, Former: model.FormerFile{Number: "3", ID: "file 9", Document: "document 73"},
		},
		{
			Name: "../img/a.txt", Path: "img/a.txt", MediaType: doc.Files[1].MediaType, Size: 7, SHA256: hashOf("picture"), MD5: "5456fc54c74a297ce994998c2873b370",
			Description: "Supplemental material", Licence: "CC BY", Stated: open, Former: model.FormerFile{Number: "3"},
		},
		{
			Name: "a.pdf", URL: "https://eprints.example.org/1/1/a.pdf", MediaType: "application/pdf", Size: 12, Description: "The text", Version: "acceptedVersion",
			Licence: "https://creativecommons.org/licenses/by-nc/4.0/", Stated: open, Former: model.FormerFile{Number: "1", Document: "document 71"},
		},
	}, doc.Files)
	require.Contains(t, doc.Files[0].MediaType, "text/html")
	require.Equal(t, []input.LeftOut{{Kind: "thumbnails", Size: 5}, {Kind: "lists of index words", Size: 12}}, reading.LeftOut)
	require.Equal(t, input.Summary{Title: "Made-up work 1", Files: 3, Bytes: 25}, reading.Summary)
	require.Len(t, got.kept, 2)
	require.Empty(t, doc.Unplaced)
	require.Contains(t, string(reading.Original.Bytes), "<filesize>7</filesize><data encoding='base64'></data>")
}

func TestAFileThatDidNotComeIsAbsentAndNamesNoLocalFile(t *testing.T) {
	reading, doc := only(t, EPrint(1, Field("documents",
		Document(1, Public, Embedded("a.txt", "text")),
		Document(2, Public, Field("file", Field("filename", "a.txt"), Field("url", "file:///srv/a.txt"), "<data href='export.xml'/>")),
		Document(3, Public, strings.Replace(linked("b.pdf"), "</file>", "<data encoding='base64'/></file>", 1)),
		Document(4, Public, Embedded("empty.txt", "")),
	)))
	require.Equal(t, map[string]error{"2/a.txt": errAbsent}, doc.Absent)
	var keys []string
	for _, f := range doc.Files {
		keys = append(keys, f.Path+"|"+f.URL+"|"+f.SHA256)
	}
	require.Equal(t, []string{"a.txt||" + hashOf("text"), "2/a.txt||", "|https://eprints.example.org/1/1/b.pdf|", "empty.txt||" + hashOf("")}, keys)
	require.Equal(t, []string{"file-missing"}, reading.Findings.Codes())
}

func TestBase64IsReadHoweverItIsWritten(t *testing.T) {
	for _, text := range []string{
		"aGVsbG8sIGFsbA==", "aGVsbG8sIGFsbA", "\r\n\t aGVs bG8s\r\n IGFsbA==\n ", "aGVsbG8=\nLCBhbGw=", "aGVsbG8s&#13;\nIGFs&#xD;&#98;A==", "\n<![CDATA[aGVsbG8s]]>IGFsbA==",
	} {
		_, doc := only(t, EPrint(1, Field("documents", Document(1, Public, `<file><data encoding="Base64">`+text+"</data><filename>a.txt</filename></file>"))))
		require.Equal(t, hashOf("hello, all"), doc.Files[0].SHA256, text)
	}
}

func TestFilesTooLargeToHoldAreKeptAsTheyPass(t *testing.T) {
	contents := []string{strings.Repeat("a", maxHeld-10), strings.Repeat("b", 100), "c", "%PDF-1.4\n" + strings.Repeat("d", maxHeld)}
	var files []string
	for _, content := range contents {
		files = append(files, Embedded(content[len(content)-1:], content))
	}
	got := collect(t, Export(EPrint(1, Field("documents", Document(1, Public, files...))), EPrint(2)))
	require.Len(t, got.readings, 2)
	require.Empty(t, got.readings[0].Findings)
	doc := got.readings[0].Submission.Content.(*model.Document)
	for i, content := range contents {
		require.Equal(t, hashOf(content), doc.Files[i].SHA256)
		require.EqualValues(t, len(content), doc.Files[i].Size)
	}
	require.Equal(t, "application/pdf", doc.Files[3].MediaType)
	require.Len(t, got.kept, len(contents))
}

// outcomes gives each reading's record and its first error.
func outcomes(readings []input.Reading) (all []string) {
	for _, reading := range readings {
		outcome := reading.Record
		for _, f := range reading.Findings {
			outcome += " " + string(f.Severity) + " " + f.Code
		}
		all = append(all, strings.TrimSpace(outcome))
	}
	return all
}

func TestABrokenEPrintCostsOnlyItself(t *testing.T) {
	for _, content := range []string{"some text", strings.Repeat("x", maxHeld+1)} {
		whole := EPrint(2, Field("documents", Document(1, Public, Embedded("a.txt", content))))
		for _, c := range [][3]string{
			{"<hash>", "<hash>0", "eprint 2 error checksum-mismatch"},
			{"\n</data>", "!!!!</data>", "eprint 2 error bad-inline-file"},
			{" encoding='base64'", "", "eprint 2 error bad-inline-file"},
			{"</data>", "", "eprint 2 error xml-malformed"},
			{"</document>", "", "eprint 2 error xml-malformed"},
			{"<title>", "<title><![CDATA[", "eprint 2 error xml-malformed"},
			{"<title>", "<title><!-- ", "eprint 2 error xml-malformed"},
			{"<title>", "<title a='>", "eprint 2 error xml-malformed"},
			{"</eprint>", "", "eprint 2 warning xml-malformed"},
			{"<title>", "<title>\x0b", "eprint 2 warning xml-forbidden-character"},
			{"<title>", "<eprint>2101.1</eprint><title><![CDATA[</eprint>]]>", "eprint 2"},
			{"<eprint id='https://EPrints.example.org/id/eprint/2'>", "", "error xml-malformed"},
		} {
			got := outcomes(collect(t, Export(EPrint(1), strings.Replace(whole, c[0], c[1], 1), EPrint(3, "<!-- a -->", Field("note", "<![CDATA[b]]>")))).readings)
			require.Equal(t, []string{"eprint 1", c[2], "eprint 3"}, got, c)
		}
	}
}

func TestAnExportThatIsCutOffKeepsTheEPrintsBeforeTheCut(t *testing.T) {
	for _, content := range []string{"some text", strings.Repeat("x", maxHeld+1000)} {
		whole := Export(EPrint(1), EPrint(2, Field("documents", Document(1, Public, Embedded("a.txt", content)))))
		for _, end := range []int{strings.LastIndex(whole, "<eprint "), strings.Index(whole, "</data>") - 4, strings.LastIndex(whole, "</eprint>") + 3} {
			require.Equal(t, []string{"eprint 1", "error xml-cut-off"}, outcomes(collect(t, whole[:end]).readings))
		}
	}
}

func TestAFindingHasItsLineInTheExport(t *testing.T) {
	documents := Field("documents", Document(1, Public, Embedded("a.txt", strings.Repeat("x", 1000))), "\n", Document(2, Public, Embedded("b.txt", strings.Repeat("y", 1000))))
	for _, fault := range []string{"<note>\x0b</note>", "<note></wrong>", "<lastmod>then</lastmod>"} {
		export := Export(EPrint(1, documents), EPrint(2, documents, "\n", fault))
		before, _, _ := strings.Cut(export, fault)
		require.Equal(t, strings.Count(before, "\n")+1, collect(t, export).readings[1].Findings[0].Line, fault)
	}
}

func TestEveryWayOfSavingGivesTheSameWork(t *testing.T) {
	eprint := EPrint(1, Field("title", "Café"), Field("documents", Document(1, Public, Embedded("é.txt", strings.Repeat("text", 50)))))
	_, want := only(t, eprint)
	clean := Export(eprint)
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(clean)
	latin, _ := charmap.ISO8859_1.NewEncoder().String(strings.Replace(clean, "utf-8", "iso-8859-1", 1))
	for name, export := range map[string]string{
		"UTF-16": wide, "Latin-1": latin, "Windows": "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n"), "alone": eprint,
		"after an empty export": Export() + clean, "with a warning": Export("Use of uninitialized value at Export.pm line 3.\n", eprint),
		"prefixed": strings.NewReplacer("<?", "<?", "</", "</ep:", "<", "<ep:", "xmlns=", "xmlns:ep=").Replace(clean),
	} {
		readings := collect(t, export).readings
		require.Equal(t, []string{"eprint 1"}, outcomes(readings), name)
		require.Equal(t, want, readings[0].Submission.Content, name)
	}
}

func TestWhatHasNoPlaceInADocumentIsKept(t *testing.T) {
	_, doc := only(t, EPrint(1, Field("documents", Document(1, "<security>campus</security><content>final</content><embargo_reason>patent</embargo_reason><language>nl</language>", linked("a.pdf")))))
	require.Equal(t, []metadata.Unplaced{
		{Field: "documents.security", Text: "campus"}, {Field: "documents.content", Text: "final"}, {Field: "documents.embargo_reason", Text: "patent"},
	}, doc.Unplaced)
	require.Equal(t, []string{"nl"}, metadata.Texts(doc.Description.Values.Languages))
}

func FuzzExport(f *testing.F) {
	f.Add(Export(EPrint(1, Field("documents", Document(1, Public+Field("date_embargo", "2031"), Embedded("a/b.txt", "text"), linked("c.pdf")), Document(2, Thumbnail, Embedded("s.jpg", "s")))),
		EPrint(2, Field("creators_name", Field("item", Field("family", "Sample"))), Field("creators_id", Field("item", "a@example.org")), Field("subjects", Field("item", "QA75")))))
	f.Add("<eprint><data encoding='base64'><![CDATA[aa]]>&#13;</data><!-- --><eprint>1</eprint></eprint>")
	f.Fuzz(func(t *testing.T, export string) {
		for _, reading := range collect(t, export).readings {
			require.Equal(t, reading.Refused(), reading.Submission == nil, reading.Findings)
			if reading.Refused() {
				continue
			}
			doc := reading.Submission.Content.(*model.Document)
			for _, file := range doc.Files {
				require.NotEmpty(t, cmp.Or(file.URL, file.Path))
				require.NotContains(t, "/"+file.Path+"/", "/../")
				require.Equal(t, file.Path != "" && doc.Absent[file.Path] == nil, file.SHA256 != "")
			}
		}
	})
}
