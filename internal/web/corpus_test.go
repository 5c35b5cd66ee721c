package web_test

import (
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
)

// requireValid holds each format to the schemas, as far as the metadata that came in meets them.
func requireValid(t *testing.T, repo *testrepo.Repo, source string) {
	sourceValid := true
	doc, err := xmlio.Parse([]byte(testenv.Read(t, source)))
	require.NoError(t, err)
	for e := range xmlio.Walk(doc.Root) {
		if e.Tag == "mods" && testenv.SchemaErrors(t, xmlio.Extract(e)) != "" {
			sourceValid = false
		}
	}
	for _, prefix := range []string{"oai_dc", "didl", "nl_didl", "mods"} {
		body := repo.Get("/oai?verb=ListRecords&metadataPrefix=" + prefix)
		for line := range strings.Lines(testenv.SchemaErrors(t, body)) {
			require.True(t, strings.Contains(line, "fails to validate") || !sourceValid && prefix != "oai_dc" && strings.Contains(line, xmlio.MODS), "%s: %s", prefix, line)
		}
	}
}

func TestRealDIDLIsServedAsExpected(t *testing.T) {
	expected := map[string][]string{}
	for _, row := range testenv.Table(t, "corpus/didl/expected.tsv") {
		expected[row[0]] = row
	}
	paths, err := filepath.Glob(testenv.Corpus(t, "corpus/didl/*.xml"))
	require.NoError(t, err)
	require.Greater(t, len(paths), len(expected))
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			repo := testrepo.New(t)
			for _, result := range repo.Ingest(plain, path) {
				require.Equal(t, harvest.Added, result.Status, result.Findings)
			}
			for _, result := range repo.Ingest(plain, path) {
				require.Equal(t, harvest.Unchanged, result.Status)
			}
			requireValid(t, repo, path)
			row := expected[filepath.Base(path)]
			if row == nil {
				return
			}
			for _, prefix := range []string{"didl", "nl_didl"} {
				doc, err := didl.Parse(strings.NewReader(repo.Get("/oai?verb=ListRecords&metadataPrefix=" + prefix)))
				require.NoError(t, err)
				w := doc.Works(repo.Now())[0].Work
				d, _ := metadata.Read([]metadata.Record{{XML: w.Metadata[0].XML}})
				dc := d.DC()
				var files []string
				for _, f := range w.Files {
					files = append(files, f.URL)
				}
				require.Equal(t, row[1], w.Identifier)
				require.True(t, strings.HasPrefix(dc.First(metadata.DCTitle), row[2]) || prefix == "nl_didl" && strings.HasPrefix(row[2], "DC "), dc.First(metadata.DCTitle))
				require.True(t, row[3] == w.StartPage || row[3] == "" && w.StartPage != "", w.StartPage)
				require.Equal(t, row[4], strings.Join(files, " "))
			}
		})
	}
}

func TestRealResponsesAreServedWhole(t *testing.T) {
	for _, row := range testenv.Table(t, "corpus/oai/expected.tsv") {
		t.Run(row[0], func(t *testing.T) {
			t.Parallel()
			repo, path := testrepo.New(t), testenv.Corpus(t, "corpus/oai/"+row[0])
			repo.Ingest(plain, path)
			records, deleted := repo.List("metadataPrefix=didl"), 0
			for _, record := range records {
				if record.Deleted {
					deleted++
				}
			}
			require.Equal(t, row[1:3], []string{strconv.Itoa(len(records)), strconv.Itoa(deleted)})
			requireValid(t, repo, path)
		})
	}
}
