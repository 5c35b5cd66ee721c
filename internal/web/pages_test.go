package web_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
	"sheaf/store"
)

func pageOf(repo *testrepo.Repo, id string) string { return "/works/" + repo.Record(id).UUID }

func titles(page string) (all []string) {
	for _, match := range regexp.MustCompile(`<h3><a [^>]*>([^<]*)`).FindAllStringSubmatch(page, -1) {
		all = append(all, match[1])
	}
	return all
}

func TestSearchIsRankedBlindToAccentsAndSafe(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{ID: "urn:x:1"}, "a.xml", testrepo.DC("Ångström units"))
	repo.Put(plain, "a.xml", testrepo.DC("Lengths", "<dc:description>On the angstrom &amp; 東京都.</dc:description>"))
	repo.Put(plain, "a.xml", testrepo.DC("A life", "<dc:creator>ANGSTRÖM, A.</dc:creator>"))
	search := func(query string) []string { return titles(repo.Get("/search?q=" + url.QueryEscape(query))) }
	require.Equal(t, []string{"Ångström units", "A life", "Lengths"}, search("angstrom"))
	for query, want := range map[string]int{`"the ångström"`: 1, `"angstrom the"`: 0, "angs*": 3, "京都": 1, "angstrom units": 1, "amp": 0} {
		require.Len(t, search(query), want, query)
	}
	for _, odd := range []string{`"`, "*", "a OR", "NEAR/0 (", "title:x", "-", "\x00\xff", "'; DROP TABLE works", strings.Repeat("a b ", 3000)} {
		require.Empty(t, search(odd))
	}

	repo.Put(harvest.Options{ID: "urn:x:1"}, "a.xml", testrepo.DC("Other units"))
	require.Len(t, search("angstrom"), 2)
	_, err := harvest.Delete(t.Context(), repo.Store, "urn:x:1")
	require.NoError(t, err)
	require.Empty(t, search("units"))
}

func TestResultsSetsAndTheSitemapPage(t *testing.T) {
	repo := testrepo.New(t)
	require.NoError(t, repo.Store.Update(t.Context(), func(tx *store.Tx) (err error) {
		for i := 0; i < 10_001 && err == nil; i++ {
			dc := metadata.DC{{Element: metadata.DCTitle, Text: fmt.Sprint("n", i/45)}, {Element: metadata.DCDescription, Text: "n0"}}
			work := didl.Work{Metadata: []didl.Metadata{{Namespace: "http://www.openarchives.org/OAI/2.0/oai_dc/", XML: dc.XML()}}}
			err = tx.Save(&store.Record{Key: fmt.Sprint(i), Work: work, Sets: []string{fmt.Sprint("s", i/45)}}, store.Change{})
		}
		return err
	}))
	for _, next := range []string{"/search?q=n1", "/search?set=s1"} {
		var sizes []int
		for next != "" {
			page := repo.Get(next)
			sizes, next = append(sizes, len(titles(page))), html.UnescapeString(find(`rel="next" href="([^"]+)"`, page))
		}
		require.Equal(t, []int{20, 20, 5}, sizes)
	}
	require.Equal(t, "n0", titles(repo.Get("/search?q=n0"))[0], "an old title match outranks thousands of newer ones")

	listed := 0
	for _, match := range regexp.MustCompile(`<sitemap><loc>([^<]+)`).FindAllStringSubmatch(repo.Get("/sitemap.xml"), -1) {
		listed += strings.Count(repo.Get(match[1]), "<url>")
	}
	require.Equal(t, 10_001, listed)
}

func TestAStartPageSpeaksToMachines(t *testing.T) {
	repo := testrepo.New(t)
	repo.Ingest(plain, testenv.Sample("article"))
	const id = "urn:nbn:nl:ui:99-sample-article"
	page := repo.URL + pageOf(repo, id)
	reply := repo.Do(http.MethodGet, page, "")
	for name, content := range map[string]string{
		"author": "Beispiel, Jürgen", "publication_date": "2025", "journal_title": "Journal of Examples", "volume": "12", "lastpage": "67", "pdf_url": page + "/files/article.pdf",
	} {
		require.Contains(t, reply.Body, `<meta name="citation_`+name+`" content="`+content+`">`)
	}
	require.Contains(t, reply.Header.Get("Link"), "<"+repo.URL+"/resolve/"+id+`>; rel="cite-as"`)
	require.Contains(t, reply.Header.Get("Link"), `/files/article.pdf>; rel="item"; type="application/pdf"`)
	require.Equal(t, page, repo.Do(http.MethodGet, "/resolve/"+strings.ToUpper(id), "").Header.Get("Location"))
	require.Contains(t, repo.Get("/sitemap.xml"), "<loc>"+page+"</loc>")
	require.Contains(t, repo.Get("/robots.txt"), "Sitemap: "+repo.URL+"/sitemap.xml")

	_, err := harvest.Delete(t.Context(), repo.Store, id)
	require.NoError(t, err)
	for path, status := range map[string]int{page: 410, page + "/files/article.pdf": 410, "/resolve/" + id: 410, "/resolve/urn:x:no": 404, "/works/%00": 404} {
		require.Equal(t, status, repo.Do(http.MethodGet, path, "").Status, path)
	}
}

func TestDownloadsHaveRangesTagsAndNames(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "a.xml", testrepo.DIDL("urn:x:1", "T", testrepo.File("Zoë.pdf")), "Zoë.pdf", "0123456789")
	link := pageOf(repo, "urn:x:1") + "/files/Zo%C3%AB.pdf"
	reply := repo.Do(http.MethodGet, link, "", "Range", "bytes=2-4")
	require.Equal(t, []any{206, "234", "inline; filename*=utf-8''Zo%C3%AB.pdf"}, []any{reply.Status, reply.Body, reply.Header.Get("Content-Disposition")})
	require.Equal(t, http.StatusNotModified, repo.Do(http.MethodGet, link, "", "If-None-Match", reply.Header.Get("ETag")).Status)
}

func TestTheAutomaticSetsFollowAnEmbargo(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{Embargo: repo.Now().Add(time.Hour)}, "a.xml", testrepo.Cited(testrepo.DIDL("urn:x:1", "T", testrepo.File("https://example.org/a"))))
	repo.Put(plain, "a.xml", testrepo.DC("Funded", testrepo.Citation, "<dc:relation>info:eu-repo/grantAgreement/EC/H2020/0</dc:relation>"))
	sizes := func() []int {
		return []int{len(repo.List("metadataPrefix=mods&set=driver")), len(repo.List("metadataPrefix=mods&set=openaire"))}
	}
	require.Equal(t, []int{0, 1}, sizes())
	repo.Advance(2 * time.Hour)
	repo.URL = repo.Serve(repo.Open()) // a server that was down when it ended
	require.Equal(t, []int{1, 2}, sizes())
	require.Contains(t, repo.Get("/oai?verb=ListSets"), "<setName>Open Access DRIVERset<")
}

const markup = `"'><img src=x onerror=alert(1)>`

func TestMarkupStaysTextEverywhere(t *testing.T) {
	repo := testrepo.New(t, "name", markup)
	escaped, elements := html.EscapeString(markup), ""
	for _, element := range metadata.Elements {
		elements += fmt.Sprintf("</dc:title><dc:%s>%s</dc:%[1]s><dc:%[1]s>javascript:alert(1)</dc:%[1]s><dc:title>", element, escaped)
	}
	described := []string{"<dc:description>" + escaped + "</dc:description>", "<dcterms:tableOfContents>" + escaped + "</dcterms:tableOfContents>"}
	hosted := strings.Replace(testrepo.File(url.PathEscape(markup+"\r\nX: y"), described...), "application/pdf", "text/html&#10;X: "+escaped, 1)
	result := repo.Put(harvest.Options{Sets: []string{markup}}, "a.xml",
		testrepo.DIDL("urn:x:"+escaped, escaped+elements, hosted, testrepo.File("https://example.org/"+escaped)), markup+"\r\nX: y", "content")
	require.Equal(t, 2, result.Files)
	page := pageOf(repo, result.ID)
	for _, path := range []string{
		"/", page, page + "/files/" + url.PathEscape(markup+"\r\nX: y"), "/search?q=" + url.QueryEscape(markup), "/search?set=" + url.QueryEscape(harvest.SetOf(markup).Spec),
		"/oai?verb=ListSets", "/oai?verb=ListRecords&metadataPrefix=didl", "/oai?verb=Identify&" + url.QueryEscape(markup),
	} {
		reply := repo.Do(http.MethodGet, path, "", "Accept", "text/html", "Sec-Fetch-Dest", "document")
		require.Equal(t, http.StatusOK, reply.Status, path)
		require.NotContains(t, reply.Body+reply.Header.Get("Link")+reply.Header.Get("Content-Type"), "<img src=x", path)
		require.NotContains(t, reply.Body, `href="javascript:`, path)
		require.Empty(t, reply.Header.Get("X"))
	}
}

func TestOnlyABrowserGetsAPageFromTheEndpoint(t *testing.T) {
	repo := testrepo.New(t)
	java := repo.Do(http.MethodGet, "/oai?verb=Identify", "", "Accept", "text/html, image/gif, image/jpeg, */*; q=0.2")
	require.Contains(t, java.Header.Get("Content-Type"), "text/xml")
	browser := repo.Do(http.MethodGet, "/oai", "", "Accept", "text/html,*/*", "Upgrade-Insecure-Requests", "1")
	require.Contains(t, browser.Body, "<h1>Identify</h1>")
}

func TestEverythingWorksUnderAPathPrefix(t *testing.T) {
	const base = "https://example.org/repo"
	repo := testrepo.New(t, "base-url", base)
	repo.Ingest(plain, testenv.Sample(""))
	seen, queue := map[string]bool{}, []string{"/repo/", "/repo/healthz", "/repo/metrics", "/repo/sitemap.xml", "/repo/oai?verb=ListRecords&metadataPrefix=didl"}
	for ; len(queue) > 0; queue = queue[1:] {
		reply := repo.Do(http.MethodGet, queue[0], "")
		require.Contains(t, []int{200, 302, 401}, reply.Status, queue[0])
		require.Equal(t, reply.Status, repo.Do(http.MethodGet, strings.TrimPrefix(queue[0], "/repo"), "").Status, "a proxy may strip the prefix")
		for _, match := range regexp.MustCompile(`(?:href|src|action|ref)="(?:https://example\.org)?(/[^"]*)"`).FindAllStringSubmatch(reply.Body, -1) {
			if link := html.UnescapeString(match[1]); !seen[link] {
				require.True(t, strings.HasPrefix(link, "/repo/"), link)
				seen[link], queue = true, append(queue, link)
			}
		}
	}
	require.Greater(t, len(seen), 80)
	require.Contains(t, repo.Get("/metrics"), "\nsheaf_works 9\n")
}
