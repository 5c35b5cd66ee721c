// Package testschema compares verdicts with those of xmllint, on many documents at once.
package testschema

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

// Faults returns for each document what one of the corpus's schemas finds wrong with it, or "".
// It runs xmllint once. The schema all.xsd is the one that [testenv.SchemaErrors] uses.
func Faults(t testing.TB, schema string, documents []string) []string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "xmllint"), "--nonet", "--noout", "--schema", testenv.Corpus(t, "schemas/"+schema))
	cmd.Dir, cmd.Env = t.TempDir(), []string{"XML_CATALOG_FILES=" + testenv.Corpus(t, "schemas/catalog.xml")}
	for i, document := range documents {
		cmd.Args = append(cmd.Args, strconv.Itoa(i))
		require.NoError(t, os.WriteFile(filepath.Join(cmd.Dir, strconv.Itoa(i)), []byte(document), 0o600))
	}
	out, _ := cmd.CombinedOutput() // It fails if any document does.
	faults, passed := make([]string, len(documents)), make([]bool, len(documents))
	for line := range strings.Lines(string(out)) {
		end := max(0, strings.IndexAny(line, ": "))
		if i, err := strconv.Atoi(line[:end]); err == nil && i >= 0 && i < len(documents) {
			faults[i], passed[i] = faults[i]+line, passed[i] || line[end:] == " validates\n"
		}
	}
	for i := range faults {
		require.NotEmpty(t, faults[i], "xmllint gave no verdict: %.500s", out)
		if passed[i] {
			faults[i] = ""
		}
	}
	return faults
}

// CorpusElements returns the elements that wanted accepts in the corpus's XML files, each as a document.
func CorpusElements(t testing.TB, wanted func(*etree.Element) bool) (documents []string) {
	t.Helper()
	require.NoError(t, filepath.WalkDir(testenv.Corpus(t, "corpus"), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".xml" {
			return err
		}
		if doc, broken := xmlio.Parse([]byte(testenv.Read(t, path))); broken == nil {
			for e := range xmlio.Walk(doc.Root) {
				if wanted(e) {
					documents = append(documents, xmlio.Extract(e))
				}
			}
		}
		return nil
	}))
	require.NotEmpty(t, documents)
	return documents
}
