package web_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"html"
	"io"
	"mime"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/config"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// documentedProxy returns the body size and the location block of the deployment guide.
func documentedProxy(t *testing.T) string {
	guide := testenv.Read(t, testenv.Project("docs/deployment.md"))
	size, location := find(`(client_max_body_size \w+;)`, guide), find(`(location / \{[^}]*\})`, guide)
	require.NotEmpty(t, size)
	require.NotEmpty(t, location)
	return size + location
}

// startNginx puts nginx, with its default buffers, before upstream and returns its address.
func startNginx(t *testing.T, settings, upstream string) string {
	const documentedUpstream = "http://127.0.0.1:8080"
	require.Contains(t, settings, documentedUpstream)
	program, dir := testenv.Program(t, "nginx"), t.TempDir()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close()) // It has only found a free port.

	conf := fmt.Sprintf("daemon off; master_process off; pid %s/pid; events {} http { access_log off; ", dir)
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		conf += fmt.Sprintf("%s_temp_path %s/%[1]s; ", kind, dir)
	}
	conf += fmt.Sprintf("server { listen %s; %s } }", listener.Addr(), strings.Replace(settings, documentedUpstream, upstream, 1))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(conf), 0o600))
	nginx := exec.CommandContext(t.Context(), program, "-e", "stderr", "-c", filepath.Join(dir, "nginx.conf"))
	nginx.Stderr = t.Output()
	require.NoError(t, nginx.Start())
	t.Cleanup(func() { _ = nginx.Wait() }) // The end of the test kills it.
	require.Eventually(t, func() bool {    // nginx writes this file once it listens.
		_, err := os.Stat(filepath.Join(dir, "pid"))
		return err == nil
	}, time.Minute, 10*time.Millisecond)
	return "http://" + listener.Addr().String()
}

// proxied is a repository behind nginx.
type proxied struct {
	*testrepo.Repo
	root string
}

const publicHost = "https://repository.example.org"

// behindNginx serves a repository below a path, which nginx passes on or strips.
func behindNginx(t *testing.T, root string, strips bool) proxied {
	repo, settings := testrepo.New(t, "base-url", publicHost+root), documentedProxy(t)
	if strips {
		settings, repo.URL = strings.Replace(settings, "location / ", "location "+root+"/ ", 1), repo.URL+"/"
	}
	repo.URL = startNginx(t, settings, repo.URL)
	return proxied{repo, root}
}

// follow requests a public address as a client would, which resolves dot segments first.
func (p proxied) follow(address string) testrepo.Reply {
	require.True(p.T, strings.HasPrefix(address, publicHost+"/"), address)
	parsed, err := url.Parse(address)
	require.NoError(p.T, err)
	return p.Do(http.MethodGet, parsed.ResolveReference(parsed).RequestURI(), "")
}

// deposit takes in a ZIP, whose names can be longer than a disk's, and returns the work's start page.
func (p proxied) deposit(opts harvest.Options, document string, names ...string) testrepo.Reply {
	var zipped bytes.Buffer
	archive := zip.NewWriter(&zipped)
	add := func(name, content string) {
		entry, err := archive.Create(name)
		require.NoError(p.T, err)
		_, err = io.WriteString(entry, content)
		require.NoError(p.T, err)
	}
	add("work.xml", document)
	for _, name := range names {
		add(name, name)
	}
	require.NoError(p.T, archive.Close())
	result := p.Put(opts, "work.zip", zipped.String())
	require.Equal(p.T, len(names), result.Files, result.Findings)
	page := p.follow(publicHost + p.root + pageOf(p.Repo, result.OAIIdentifier))
	require.Equal(p.T, http.StatusOK, page.Status)
	return page
}

func linksInHTML(page testrepo.Reply, rel string) (addresses []string) {
	for _, match := range regexp.MustCompile(`<link rel="`+rel+`" href="([^"]*)"`).FindAllStringSubmatch(page.Body, -1) {
		addresses = append(addresses, html.UnescapeString(match[1]))
	}
	return addresses
}

func workWithFiles(id string, names ...string) string {
	var files []string
	for _, name := range names {
		files = append(files, testrepo.File(url.QueryEscape(name)))
	}
	return testrepo.DIDL(id, "T", strings.ReplaceAll(strings.Join(files, ""), "+", "%20"))
}

var deepPath = strings.Repeat(strings.Repeat("土", 80)+"/", 14) + "a.pdf"

func TestEveryNameAndIdentifierPassesNginx(t *testing.T) {
	names := []string{
		"100%.pdf", "a%2Fb%20.pdf", "why?.pdf", "#1.pdf", "a;b=c.pdf", "c++ & d.pdf", "a:b.pdf", ".hidden", "a..b/...", "files/files/a.pdf",
		`"a", <b> (c).pdf`, strings.Repeat("ж", 1000) + ".pdf", strings.Repeat("ж", 3000) + ".pdf", deepPath,
	}
	for i := range 20 {
		names = append(names, fmt.Sprintf("Часть %d. %s.pdf", i, strings.Repeat("Камыш ", 15)))
	}
	for name, site := range map[string]struct {
		root   string
		strips bool
	}{
		"at the root": {}, "below a stripped path": {"/repo", true}, "below an escaped path": {root: "/d%C3%A9p%C3%B4t"},
		"below a long path": {root: "/" + strings.Repeat("r", 2900)},
	} {
		t.Run(name, func(t *testing.T) {
			repo := behindNginx(t, site.root, site.strips)
			page := repo.deposit(plain, workWithFiles("urn:x:1", names...), names...)
			require.Regexp(t, `^<[^>]*>; rel="cite-as"`, page.Header.Get("Link"))
			items := linksInHTML(page, "item")
			require.Len(t, items, len(names))
			for i, address := range items {
				file := repo.follow(address)
				require.Equal(t, []any{http.StatusOK, names[i]}, []any{file.Status, file.Body})
				_, disposition, err := mime.ParseMediaType(file.Header.Get("Content-Disposition"))
				require.NoError(t, err)
				require.True(t, utf8.ValidString(disposition["filename"]))
				require.Equal(t, filepath.Ext(names[i]), filepath.Ext(disposition["filename"]))
			}
			for _, id := range []string{"https://example.org/a?b=c#d", "urn:x:a/../b", "urn:x:50%25;+", "urn:x:" + strings.Repeat("ж", 600), "urn:x:" + strings.Repeat("ж", 2000)} {
				page := repo.deposit(plain, workWithFiles(id))
				cited := repo.follow(linksInHTML(page, "cite-as")[0])
				if cited.Status == http.StatusFound {
					cited = repo.follow(cited.Header.Get("Location"))
				}
				require.Equal(t, http.StatusOK, cited.Status, id)
				require.Equal(t, page.Body, cited.Body)
			}
		})
	}
}

func TestEachRelationKeepsALinkInAFullHeader(t *testing.T) {
	repo := behindNginx(t, "/"+strings.Repeat("r", 600), false)
	page := repo.deposit(plain, workWithFiles("urn:x:1", "a.pdf", "b.pdf"), "a.pdf", "b.pdf")
	require.Regexp(t, `rel="cite-as".*rel="type".*rel="describedby".*/a.pdf>; rel="item"`, page.Header.Get("Link"))
	require.NotContains(t, page.Header.Get("Link"), "b.pdf")
	require.Len(t, linksInHTML(page, "item"), 2)
}

func TestTheHeaderSkipsNoFileOfTheReadingOrder(t *testing.T) {
	repo, names := behindNginx(t, "", false), []string{"a.pdf", strings.Repeat("ж", 500) + ".pdf", "c.pdf"}
	links := repo.deposit(plain, workWithFiles("urn:x:1", names...), names...).Header.Get("Link")
	require.Contains(t, links, "/a.pdf>")
	require.NotContains(t, links, "/c.pdf>")
}

func TestALongMediaTypePassesNginx(t *testing.T) {
	long := strings.Repeat("x", 5000)
	for stated, served := range map[string]string{
		"text/plain; charset=utf-8; note=" + long: "text/plain; charset=utf-8", "text/plain; charset=" + long: "text/plain",
		"text/" + long: "application/octet-stream", "video/mp4; codecs=avc1": "video/mp4; codecs=avc1",
	} {
		repo := behindNginx(t, "", false)
		page := repo.deposit(plain, strings.Replace(workWithFiles("urn:x:1", "a"), "application/pdf", stated, 1), "a")
		require.Equal(t, served, repo.follow(linksInHTML(page, "item")[0]).Header.Get("Content-Type"))
	}
}

func TestAnAliasHasTheAccessOfItsFile(t *testing.T) {
	repo := behindNginx(t, "", false)
	page := repo.deposit(harvest.Options{Access: "restricted"}, workWithFiles("urn:x:1", deepPath), deepPath)
	alias := linksInHTML(page, "item")[0]
	require.Contains(t, alias, "/files/~")
	require.Equal(t, http.StatusUnauthorized, repo.follow(alias).Status)
	repo.Token = token(t, repo.Repo, store.ScopeRead)
	require.Equal(t, deepPath, repo.follow(alias).Body)
}

func TestABaseURLThatNoRedirectCouldHoldIsRefused(t *testing.T) {
	_, err := config.Load(t.TempDir(), func(name string) (string, bool) {
		return publicHost + "/" + strings.Repeat("r", 4000), name == "base-url"
	})
	require.ErrorContains(t, err, "a proxy may refuse")
}

func TestNginxStreamsAChunkedUpload(t *testing.T) {
	chunked := make(chan []string, 1)
	upstream := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		chunked <- r.TransferEncoding
	}))
	defer upstream.Close()
	// A body of unknown length is sent in chunks. If nginx had gathered it first, it would state the length.
	body := io.MultiReader(strings.NewReader(strings.Repeat("a", 4<<20)))
	response, err := http.Post(startNginx(t, documentedProxy(t), upstream.URL), "application/zip", body)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusOK, response.StatusCode)
	require.Equal(t, []string{"chunked"}, <-chunked)
}

func TestTheDocumentedProxyAllowsTheLargestAndSlowestDeposit(t *testing.T) {
	settings := documentedProxy(t)
	require.Contains(t, settings, fmt.Sprintf("client_max_body_size %dg;", testrepo.New(t).Config.MaxUpload>>30))
	for _, name := range []string{"proxy_send_timeout", "proxy_read_timeout"} {
		timeout, err := time.ParseDuration(find(name+` (\w+);`, settings))
		require.NoError(t, err, name)
		require.GreaterOrEqual(t, timeout, time.Hour, name)
	}
}
