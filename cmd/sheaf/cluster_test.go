package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/workload"
)

// postgresServer is a PostgreSQL of the test's own, so that it can be restarted.
type postgresServer struct {
	t             *testing.T
	bin, dir, url string
}

func startPostgres(t *testing.T) *postgresServer {
	t.Setenv(testenv.DatabaseVariable, "")
	found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if len(found) == 0 {
		testenv.Missing(t, "Debian's package postgresql")
	}
	dir, err := os.MkdirTemp("", "sheaf-postgres-")
	require.NoError(t, err)
	require.NoError(t, os.Chmod(dir, 0o777))
	free, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, free.Close())
	port := free.Addr().(*net.TCPAddr).Port
	p := &postgresServer{t, filepath.Dir(found[len(found)-1]), dir, fmt.Sprintf("postgres://sheaf@127.0.0.1:%d/postgres", port)}
	t.Cleanup(func() {
		p.run("pg_ctl", "stop", "--mode=immediate")
		require.NoError(t, os.RemoveAll(dir))
	})
	p.run("initdb", "--username=sheaf", "--auth=trust", "--encoding=UTF8", "--no-sync")
	p.run("pg_ctl", "start", "--log=log", fmt.Sprintf("--options=-h 127.0.0.1 -p %d -k ''", port))
	return p
}

func (p *postgresServer) run(program string, args ...string) {
	args = append([]string{filepath.Join(p.bin, program), "--pgdata=data"}, args...)
	if os.Getuid() == 0 { // PostgreSQL refuses to run as root
		args = append([]string{"/sbin/runuser", "-u", "postgres", "--"}, args...)
	}
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = p.dir
	out, err := cmd.CombinedOutput()
	require.NoError(p.t, err, string(out))
}

// startServer runs sheaf serve, and returns its address and how to kill it.
func startServer(t *testing.T, args ...string) (address string, kill func()) {
	cmd := exec.Command("sheaf", append(args, "serve", "--listen", "127.0.0.1:0", "--base-url", "https://repository.example.org", "--page-size", "40")...)
	log, err := cmd.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	kill = sync.OnceFunc(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	t.Cleanup(kill)
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if address, ok := strings.CutPrefix(lines.Text(), "Listening on "); ok {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return address, kill
		}
	}
	require.FailNow(t, "the server did not start")
	return "", nil
}

func download(address string) (string, bool) {
	response, err := http.Get(address)
	if err != nil {
		return "", false
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err == nil && response.StatusCode == http.StatusOK
}

var (
	responseDate = regexp.MustCompile(`<responseDate>([^<]+)`)
	token        = regexp.MustCompile(`<resumptionToken[^>]*>([^<\s]+)`)
	header       = regexp.MustCompile(`<identifier>([^<]+)</identifier>`)
)

// alternator is a harvester behind a load balancer: each request goes to the next server.
type alternator struct {
	servers []string
	turn    int
	from    string
	seen    map[string]bool
}

func (a *alternator) harvest(t *testing.T) {
	query, began := "metadataPrefix=didl"+a.from, ""
	for failures := 0; query != ""; {
		a.turn++
		page, ok := download(a.servers[a.turn%len(a.servers)] + "/oai?verb=ListIdentifiers&" + query)
		if !ok {
			failures++
			require.Less(t, failures, 10_000)
			time.Sleep(5 * time.Millisecond)
			continue
		}
		require.NotContains(t, page, "badResumptionToken")
		if query = ""; began == "" {
			began = responseDate.FindStringSubmatch(page)[1]
		}
		for _, match := range header.FindAllStringSubmatch(page, -1) {
			a.seen[match[1]] = true
		}
		if match := token.FindStringSubmatch(page); match != nil {
			query = "resumptionToken=" + url.QueryEscape(match[1])
		}
	}
	a.from = "&from=" + began
}

func TestTwoNodesMissNothingWhileOneIsKilledAndTheDatabaseRestarts(t *testing.T) {
	const writers, rounds = 2, 12
	theses, _ := scale()
	each := theses / rounds
	database, data := startPostgres(t), t.TempDir()
	node := []string{"--data", data, "--database", database.url}
	first, kill := startServer(t, node...)
	second, _ := startServer(t, node...)

	var (
		writing sync.WaitGroup
		done    atomic.Int64
	)
	defer writing.Wait()
	for w := range writers {
		writing.Go(func() {
			for round := range rounds {
				dir, start := t.TempDir(), (w*rounds+round)*each
				if err := workload.Write(dir, start, start+each, each); err != nil {
					t.Error(err)
				}
				for try := 0; try < 100 && exec.Command("sheaf", append(node[:4:4], "ingest", dir)...).Run() != nil; try++ {
					time.Sleep(100 * time.Millisecond)
				}
				done.Add(1)
			}
		})
	}
	harvester := &alternator{servers: []string{first, second}, seen: map[string]bool{}}
	until := func(ingests int64) {
		for harvester.harvest(t); done.Load() < ingests; {
			harvester.harvest(t)
		}
	}
	until(rounds / 2)
	kill()
	until(rounds)
	writing.Go(func() { database.run("pg_ctl", "restart", "--mode=immediate", "--log=log") })
	until(writers * rounds)
	harvester.harvest(t)
	require.Len(t, harvester.seen, writers*rounds*each)
	writing.Wait()
	require.Contains(t, sheaf(t, data, "--database", database.url, "audit"), " 0 problems")
}

func TestHarvestersNoticeNothingOfACopyToPostgreSQL(t *testing.T) {
	database, data, input := startPostgres(t), t.TempDir(), t.TempDir()
	require.NoError(t, workload.Write(input, 0, 60, 60))
	sheaf(t, data, "ingest", testenv.Sample(""), input)
	before, _ := startServer(t, "--data", data)
	sheaf(t, data, "copy", "--to", database.url)
	after, _ := startServer(t, "--data", data, "--database", database.url)

	ofTheMoment := regexp.MustCompile(`<responseDate>[^<]+|expirationDate="[^"]+`)
	same := func(path string) string {
		want, ok := download(before + path)
		got, _ := download(after + path)
		require.True(t, ok)
		require.Equal(t, ofTheMoment.ReplaceAllString(want, ""), ofTheMoment.ReplaceAllString(got, ""))
		return got
	}
	page := same("/oai?verb=ListRecords&metadataPrefix=didl")
	same("/oai?verb=ListRecords&resumptionToken=" + url.QueryEscape(token.FindStringSubmatch(page)[1]))
	same("/oai?verb=ListSets")
	same("/oai?verb=Identify")
	require.Contains(t, same("/search?q=marsh+ZOE"), "Reeds and the tide")

	for _, refused := range [][]string{{"copy", "--to", database.url}, {"--database", database.url, "audit", "--clean"}, {"audit", "--clean"}} {
		out, err := exec.Command("sheaf", append([]string{"--data", data}, refused...)...).CombinedOutput()
		require.Error(t, err)
		require.Regexp(t, "never overwritten|another database may name them", string(out))
	}
}
