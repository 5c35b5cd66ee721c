package web_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
)

func TestEveryClientButABrowserIsAskedForAPassword(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{Access: "restricted"}, "a.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("a.pdf")), "a.pdf", "a")
	page := pageOf(repo, "urn:x:1")
	check := func(want []string, clients map[string][]string) {
		for client, headers := range clients {
			for _, path := range []string{page + "/files/a.pdf", "/api" + page} {
				assert.Equal(t, want, repo.Do(http.MethodGet, path, "", headers...).Header.Values("WWW-Authenticate"), client)
			}
		}
	}
	check([]string{`Basic realm="Sheaf"`, `Bearer realm="Sheaf"`}, map[string][]string{
		"HttpURLConnection": {"User-Agent", "Java/17", "Accept", "text/html, image/gif, image/jpeg, *; q=.2, */*; q=.2"},
		"HttpClient":        {"User-Agent", "Java-http-client/17"},
		"a recursive Wget":  {"User-Agent", "Wget/1.21", "Accept", "*/*", "Referer", repo.URL},
		"PowerShell":        {"User-Agent", "Mozilla/5.0 (Windows NT 10.0; en-US) PowerShell/7.4"},
		"a crawler":         {"User-Agent", "Mozilla/5.0 (compatible; crawler/3)", "Accept", "text/html", "Referer", repo.URL},
	})
	const firefox = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0"
	check([]string{`Bearer realm="Sheaf"`}, map[string][]string{
		"a page":                 {"Accept", "text/html", "Sec-Fetch-Dest", "document"},
		"a player":               {"Accept", "*/*", "Sec-Fetch-Mode", "no-cors"},
		"a page on plain HTTP":   {"Accept", "text/html", "Upgrade-Insecure-Requests", "1"},
		"a player on plain HTTP": {"User-Agent", firefox, "Accept", "*/*", "Accept-Language", "nl"},
		"an image on plain HTTP": {"User-Agent", firefox, "Accept", "image/*", "Referer", repo.URL},
	})
}

func TestAClientThatSendsItsWholeBodyFirstGetsTheChallenge(t *testing.T) {
	connection, err := net.Dial("tcp", strings.TrimPrefix(testrepo.New(t).URL, "http://"))
	require.NoError(t, err)
	defer func() { require.NoError(t, connection.Close()) }()
	body := strings.Repeat("a", 32<<20) // This is more than the sockets hold.
	_, err = io.WriteString(connection, fmt.Sprintf("POST /api/works HTTP/1.1\r\nHost: sheaf\r\nContent-Length: %d\r\n\r\n", len(body))+body)
	require.NoError(t, err)
	response, err := http.ReadResponse(bufio.NewReader(connection), nil)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, http.StatusUnauthorized, response.StatusCode)
}
