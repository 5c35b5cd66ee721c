package harvest_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// zipWithDamage packs files without compression, and then changes the word "sound" in them.
func zipWithDamage(t *testing.T, namesAndContents ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: namesAndContents[i]})
		require.NoError(t, err)
		_, err = io.WriteString(entry, namesAndContents[i+1])
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return strings.Replace(out.String(), "sound", "wound", 1)
}

func gzipWithDamage(t *testing.T, content string) string {
	var out strings.Builder
	w, _ := gzip.NewWriterLevel(&out, gzip.NoCompression)
	_, err := io.WriteString(w, content)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return strings.Replace(out.String(), "sound", "wound", 1)
}

func workbookParts(t *testing.T, title string) (namesAndContents []string) {
	book := excelize.NewFile()
	require.NoError(t, book.SetSheetCol("Sheet1", "A1", &[]string{"title", title}))
	packed, err := book.WriteToBuffer()
	require.NoError(t, err)
	archive, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	require.NoError(t, err)
	for _, entry := range archive.File {
		part, err := entry.Open()
		require.NoError(t, err)
		content, err := io.ReadAll(part)
		require.NoError(t, err)
		namesAndContents = append(namesAndContents, entry.Name, string(content))
	}
	return namesAndContents
}

func TestAFailedChecksumStoresNothingFromTheDamagedPart(t *testing.T) {
	page := response("http://example.org/oai", record("oai:x:1", "2020-01-01", dc("sound")), record("oai:x:2", "2020-01-01", dc("Two"))) + strings.Repeat("\n", 1<<17)
	for name, files := range map[string][]string{
		"a response":             {"bad.xml", page},
		"DIDL":                   {"bad.xml", work("urn:x:bad", "sound")},
		"a sheet":                {"bad.csv", "title,creator\nsound,Someone\n"},
		"an object file":         {"bad.pdf", "%PDF sound", "a.xml", work("urn:x:bad", "Title", file("bad.pdf"))},
		"what is not recognised": {"bad.dat", "sound"},
		"a gzipped response":     {"bad.xml.gz", gzipWithDamage(t, page)},
		"gzipped DIDL":           {"bad.xml.gz", gzipWithDamage(t, work("urn:x:bad", "sound"))},
		"a gzipped sheet":        {"bad.csv.gz", gzipWithDamage(t, "title,creator\nsound,Someone\n")},
		"a workbook":             {"bad.xlsx", zipWithDamage(t, workbookParts(t, "sound")...)},
	} {
		t.Run(name, func(t *testing.T) {
			archive := zipWithDamage(t, append(files, "good.xml", work("urn:x:good", "Good"))...)
			results := testrepo.New(t).Ingest(plain, testenv.Files(t, "all.zip", archive))
			require.Len(t, results, 2)
			require.Equal(t, []any{"urn:x:good", harvest.Added}, []any{results[0].ID, results[0].Status})
			failure := results[1].Findings[len(results[1].Findings)-1]
			require.Contains(t, failure.Message, "checksum")
			require.Contains(t, results[1].Source+failure.Message, files[0])
		})
	}
}

func TestASavedResponseIsRecognisedBehindNoiseAndIsNotValid(t *testing.T) {
	page := response("http://example.org/oai", record("oai:x:1", "2020-01-01", dc("One")))
	const warning = "<br />\n<b>Warning</b>: it's not set<br />\n"
	for name, content := range map[string]string{
		"a.xml":    warning + `<?xml version="1.0"?>` + page,
		"b.html":   "<!DOCTYPE html><html><body>" + strings.Repeat(warning, 500) + "</body></html>" + page,
		"oai.php":  "Deprecated: a, b < c\n" + page,
		"c.xml.gz": gzipped(t, "Hello\n"+page),
		"d.xml":    strings.Replace(page, "</record>", "", 1),
		"e.xml":    strings.TrimSuffix(page, "</OAI-PMH>"),
	} {
		path := filepath.Join(testenv.Files(t, name, content), name)
		results := testrepo.New(t).Ingest(plain, path)
		require.Equal(t, "added", statuses(results), name)
		require.Contains(t, codes(results[0]), "xml-malformed", name)

		results = nil
		require.NoError(t, harvest.Validate(t.Context(), []string{path}, harvest.Options{Report: func(r harvest.Result) { results = append(results, r) }}))
		require.Equal(t, "invalid", statuses(results), name)
	}
	manual := testenv.Files(t, "README.txt", "A response looks like this:\n"+page, "a.xml", work("urn:x:a", "A"))
	require.Len(t, testrepo.New(t).Ingest(plain, manual), 1)
}
