package main

import (
	"bufio"
	"encoding/json"
	"io"
	"net/http"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
)

// publicURL is the same for every server, so that their records can be compared. Nothing is ever sent to it.
const publicURL = "https://repository.example.org"

// installation is one program, released or present, with one data folder.
type installation struct{ program, data, database string }

func install(t *testing.T, program string) installation {
	data := t.TempDir()
	return installation{program, data, testenv.Database(t, data)}
}

// upgraded returns the present program with the same data.
func (in installation) upgraded() installation { return installation{"sheaf", in.data, in.database} }

func (in installation) arguments(args []string) []string {
	return append([]string{"--data", in.data, "--database=" + in.database}, args...)
}

func (in installation) command(t *testing.T, args ...string) *exec.Cmd {
	return exec.CommandContext(t.Context(), in.program, in.arguments(args)...)
}

// run runs a command that has to succeed.
func (in installation) run(t *testing.T, args ...string) string {
	t.Helper()
	return testenv.Run(t, "", in.program, in.arguments(args)...)
}

// jsonLines decodes the output of a command that was given --json.
func jsonLines[T any](t *testing.T, output string) (values []T) {
	t.Helper()
	for line := range strings.Lines(output) {
		var value T
		require.NoError(t, json.Unmarshal([]byte(line), &value), line)
		values = append(values, value)
	}
	return values
}

// startUntil starts a command, and returns the rest of the first line of its notes that has a prefix.
func startUntil(t *testing.T, cmd *exec.Cmd, prefix string) string {
	t.Helper()
	notes, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	var said []string
	for lines := bufio.NewScanner(notes); lines.Scan(); said = append(said, lines.Text()) {
		if rest, found := strings.CutPrefix(lines.Text(), prefix); found {
			go func() { _, _ = io.Copy(io.Discard, notes) }()
			return rest
		}
	}
	require.FailNow(t, "the command never said "+prefix, "%v: %s", cmd.Wait(), strings.Join(said, "\n"))
	return ""
}

// site is the loopback address of an installation that is being served.
type site string

// serving runs a server for as long as visit takes.
func (in installation) serving(t *testing.T, visit func(site)) {
	t.Helper()
	server := in.command(t, "serve", "--listen", "127.0.0.1:0", "--base-url", publicURL, "--page-size", "10")
	address := startUntil(t, server, "Listening on ")
	defer func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	}()
	visit(site(address))
}

// response has a body only if the request succeeded, because error pages are free to change.
type response struct {
	Status         int
	Location, Body string
}

// send takes a path or a public URL. It follows no redirect, which might lead off this machine.
func (s site) send(t *testing.T, method, path, token, body string) response {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, string(s)+strings.TrimPrefix(path, publicURL), strings.NewReader(body))
	require.NoError(t, err)
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	reply, err := http.DefaultTransport.RoundTrip(request)
	require.NoError(t, err)
	defer reply.Body.Close()
	content, err := io.ReadAll(reply.Body)
	require.NoError(t, err)
	if reply.StatusCode >= http.StatusMultipleChoices {
		content = nil
	}
	return response{reply.StatusCode, reply.Header.Get("Location"), string(content)}
}

func (s site) get(t *testing.T, path, token string) response {
	t.Helper()
	return s.send(t, http.MethodGet, path, token, "")
}
