package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/dev/workload"
)

const worksWithFiles = 60

// scale gives fewer theses and kills with -short, which is for the race detector: it makes each run ten times slower.
func scale() (theses, kills int) {
	if testing.Short() {
		return 100, 3
	}
	return 1200, 12
}

func allWorks() int {
	theses, _ := scale()
	return worksWithFiles + theses
}

// crashInput returns a folder of theses, and of works that have two files each.
func crashInput(t *testing.T) string {
	var files []string
	for i := range worksWithFiles {
		files = append(files, fmt.Sprintf("w%d/work.xml", i), testrepo.DIDL(fmt.Sprint("urn:x:", i), "T", testrepo.File("a.pdf"), testrepo.File("b.pdf")),
			fmt.Sprintf("w%d/a.pdf", i), strings.Repeat(fmt.Sprint("%PDF a", i), 5000), fmt.Sprintf("w%d/b.pdf", i), fmt.Sprint("%PDF b", i))
	}
	dir := testenv.Files(t, files...)
	theses, _ := scale()
	require.NoError(t, workload.Write(dir, 0, theses, 100))
	return dir
}

// sheaf runs a command that has to succeed.
func sheaf(t *testing.T, data string, args ...string) string {
	t.Helper()
	return testenv.Run(t, "", "sheaf", append([]string{"--data", data}, args...)...)
}

// identifiers reads the whole lines of JSON output.
func identifiers(output string) (ids []string) {
	for lines := bufio.NewScanner(strings.NewReader(output)); lines.Scan(); {
		var result harvest.Result
		if json.Unmarshal(lines.Bytes(), &result) == nil && result.Status != harvest.Refused {
			ids = append(ids, result.ID)
		}
	}
	return ids
}

// requireSound holds a repository to promise 6, and returns its works.
func requireSound(t *testing.T, data string, acknowledged []string) []string {
	t.Helper()
	require.Contains(t, sheaf(t, data, "audit", "--clean"), " 0 problems")
	listing := sheaf(t, data, "list", "--json")
	for line := range strings.Lines(listing) {
		if strings.Contains(line, `"id":"urn:x:`) {
			require.Equal(t, 2, strings.Count(line, `"sha256"`), line)
		}
	}
	stored := identifiers(listing)
	require.Subset(t, stored, acknowledged)
	left, _ := os.ReadDir(filepath.Join(data, "incoming"))
	require.Empty(t, left)
	return stored
}

// killRepeatedly kills a command at seeded moments that are spread over the time it takes.
func killRepeatedly(t *testing.T, takes time.Duration, data string, args []string, after func(output string)) {
	_, kills := scale()
	moments, killed := rand.New(rand.NewPCG(7, 7)), 0
	for i := range kills {
		var out strings.Builder
		cmd := exec.CommandContext(t.Context(), "sheaf", append([]string{"--data", data}, args...)...)
		cmd.Stdout = &out
		require.NoError(t, cmd.Start())
		time.Sleep(time.Duration(float64(takes) * (float64(i) + moments.Float64()) / float64(kills)))
		_ = cmd.Process.Kill()
		if cmd.Wait() != nil {
			require.False(t, cmd.ProcessState.Exited(), "it failed by itself")
			killed++
		}
		after(out.String())
	}
	require.Positive(t, killed)
}

func timed(run func()) time.Duration {
	began := time.Now()
	run()
	return time.Since(began)
}

func emptyRepository(t *testing.T) string {
	data := t.TempDir()
	sheaf(t, data, "token", "create", "--scope", "read")
	return data
}

func TestAKilledIngestLosesNothingThatItAcknowledged(t *testing.T) {
	input, data := crashInput(t), emptyRepository(t)
	takes := timed(func() { sheaf(t, t.TempDir(), "ingest", input) })
	killRepeatedly(t, takes, data, []string{"ingest", "--json", input}, func(output string) { requireSound(t, data, identifiers(output)) })
	sheaf(t, data, "ingest", input)
	require.Len(t, requireSound(t, data, nil), allWorks())
}

func TestAKilledHarvestResumes(t *testing.T) {
	source, data := testrepo.New(t, "page-size", "20"), emptyRepository(t)
	input := crashInput(t)
	saved, _ := filepath.Glob(filepath.Join(input, "*.xml"))
	for _, path := range saved { // their files are links to elsewhere
		require.NoError(t, os.Remove(path))
	}
	source.Ingest(harvest.Options{}, input)
	args := []string{"harvest", "--json", "--files", source.URL + "/oai"}
	takes := timed(func() { sheaf(t, t.TempDir(), args...) })
	killRepeatedly(t, takes, data, args, func(output string) { requireSound(t, data, identifiers(output)) })
	sheaf(t, data, args...)
	require.Len(t, requireSound(t, data, nil), worksWithFiles)
	require.Contains(t, sheaf(t, data, "audit"), fmt.Sprint(2*worksWithFiles, " files"))
}

func TestAKilledBackupLeavesTheEarlierOneWhole(t *testing.T) {
	data, backup := t.TempDir(), t.TempDir()
	first := identifiers(sheaf(t, data, "ingest", "--json", testenv.Sample("thesis")))
	sheaf(t, data, "backup", backup)
	sheaf(t, data, "ingest", crashInput(t))
	restored := func() []string {
		dir := t.TempDir()
		sheaf(t, dir, "restore", backup)
		return requireSound(t, dir, first)
	}
	takes := timed(func() { sheaf(t, data, "backup", t.TempDir()) })
	killRepeatedly(t, takes, data, []string{"backup", backup}, func(string) { require.Contains(t, []int{1, 1 + allWorks()}, len(restored())) })
	sheaf(t, data, "backup", backup)
	require.Len(t, restored(), 1+allWorks())
}

// failWithoutRoom runs a command under a limit on the size of files, in blocks of 512 bytes.
// That makes writes fail as a full disk does, and needs no privilege.
func failWithoutRoom(t *testing.T, blocks int, data string, args ...string) (stdout, stderr string) {
	var complaint strings.Builder
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "sh"), append([]string{"-c", `ulimit -f $0; exec sheaf --data "$@"`, fmt.Sprint(blocks), data}, args...)...)
	cmd.Stderr = &complaint
	out, _ := cmd.Output()
	require.Equal(t, 1, cmd.ProcessState.ExitCode())
	return string(out), complaint.String()
}

// onPostgres reports whether the database is written by a server, which no such limit reaches.
func onPostgres() bool { return os.Getenv(testenv.DatabaseVariable) != "" }

func TestAWriteThatFindsNoRoomDamagesNothing(t *testing.T) {
	input, limits := crashInput(t), []int{60, 1000, 5 * allWorks()}
	if onPostgres() {
		limits = limits[:1] // the others are reached by the database alone
	}
	for _, blocks := range limits {
		data := emptyRepository(t)
		out, complaint := failWithoutRoom(t, blocks, data, "ingest", "--json", input)
		require.Contains(t, complaint, "data folder")
		requireSound(t, data, identifiers(out))
		sheaf(t, data, "ingest", input)
		require.Len(t, requireSound(t, data, nil), allWorks())
	}
}

func TestWithoutRoomAnAuditStillChecksAllAndABackupStaysWhole(t *testing.T) {
	data, backup, restored := t.TempDir(), t.TempDir(), t.TempDir()
	first := identifiers(sheaf(t, data, "ingest", "--json", testenv.Sample("thesis")))
	sheaf(t, data, "backup", backup)
	sheaf(t, data, "ingest", crashInput(t))

	if !onPostgres() {
		time.Sleep(time.Second) // Within the second of the ingest the stored clock is not rewritten, and the audit may just fit.
		_, complaint := failWithoutRoom(t, 70, data, "audit")
		require.Contains(t, complaint, fmt.Sprintf("works checked: %d, problems found: 0, but this could not be recorded", 1+allWorks()))
	}

	failWithoutRoom(t, 1000, data, "backup", backup)
	sheaf(t, restored, "restore", backup)
	require.Equal(t, first, requireSound(t, restored, nil))
}
