// Package testenv gives tests what lies outside the project: the reference
// corpus and other programs. A test skips without them, and fails if CI=true.
package testenv

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Missing ends a test that lacks something.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI lacks %s", what)
	}
	t.Skipf("this test needs %s", what)
}

// Corpus returns a path inside the folder that SHEAF_CORPUS names.
func Corpus(t testing.TB, path string) string {
	t.Helper()
	root := os.Getenv("SHEAF_CORPUS")
	if root == "" {
		Missing(t, "the reference corpus; set SHEAF_CORPUS to its folder")
	}
	return filepath.Join(root, path)
}

// Program returns the path of an installed program.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}

// Project returns a path inside the project.
func Project(path string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "..", path)
}

// Sample returns a path inside testdata/samples.
func Sample(path string) string { return Project(filepath.Join("testdata", "samples", path)) }

// Table returns the rows of a tab-separated file of the corpus, without its header.
func Table(t testing.TB, path string) [][]string {
	t.Helper()
	var rows [][]string
	for line := range strings.Lines(Read(t, Corpus(t, path))) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	require.Greater(t, len(rows), 1)
	return rows[1:]
}

// Read returns a file's content.
func Read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}

// Files writes names and contents, which alternate, into a new folder.
func Files(t testing.TB, namesAndContents ...string) string {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(namesAndContents); i += 2 {
		path := filepath.Join(dir, namesAndContents[i])
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o750))
		require.NoError(t, os.WriteFile(path, []byte(namesAndContents[i+1]), 0o600))
	}
	return dir
}

// Run runs a program that has to succeed, and returns its standard output.
func Run(t testing.TB, input, program string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), Program(t, program), args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &complaints
	out, err := cmd.Output()
	require.NoError(t, err, complaints.String())
	return string(out)
}

// SchemaErrors returns what the official schemas find wrong with a document, or "". An option such as --openaire chooses other schemas.
func SchemaErrors(t testing.TB, xml string, options ...string) string {
	t.Helper()
	Program(t, "xmllint")
	cmd := exec.CommandContext(t.Context(), "bash", slices.Concat([]string{Corpus(t, "tools/xsd-check")}, options, []string{"-"})...)
	cmd.Stdin = strings.NewReader(xml)
	out, err := cmd.CombinedOutput()
	if err == nil {
		return ""
	}
	return err.Error() + ": " + string(out)
}
