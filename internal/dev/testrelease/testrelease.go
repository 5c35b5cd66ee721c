// Package testrelease builds Sheaf as it was released, from git history, so
// that tests can hold the present program to what that one really wrote.
package testrelease

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
)

// Commits returns the released commits, which .ci/releases lists.
func Commits(t testing.TB) (commits []string) {
	t.Helper()
	for line := range strings.Lines(testenv.Read(t, testenv.Project(".ci/releases"))) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "#") {
			commits = append(commits, line)
		}
	}
	require.NotEmpty(t, commits)
	return commits
}

// Build returns the path of the program as it was at a commit. It lasts as long as the test.
func Build(t testing.TB, commit string) string {
	t.Helper()
	project, source, program := testenv.Project(""), t.TempDir(), filepath.Join(t.TempDir(), "sheaf")
	if exec.CommandContext(t.Context(), testenv.Program(t, "git"), "-C", project, "cat-file", "-e", commit+"^{commit}").Run() != nil {
		testenv.Missing(t, "the commit "+commit+" in git history; in a shallow clone, run git fetch --unshallow")
	}
	testenv.Run(t, testenv.Run(t, "", "git", "-C", project, "archive", commit), "tar", "-x", "-C", source)
	testenv.Run(t, "", "go", "-C", source, "build", "-buildvcs=false", "-o", program, "./cmd/sheaf")
	return program
}
