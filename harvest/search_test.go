package harvest_test

import (
	"crypto/sha1"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
)

// website serves made-up pages and files, and notes what is asked of it.
type website struct {
	*httptest.Server
	sync.Mutex
	pages map[string]string // by path; a first line that ends in a colon and a value is a header
	asked []string
}

func newWebsite(t *testing.T, pages map[string]string) *website {
	w := &website{pages: pages}
	w.Server = httptest.NewServer(http.HandlerFunc(func(out http.ResponseWriter, r *http.Request) {
		w.Lock()
		defer w.Unlock()
		w.asked = append(w.asked, r.URL.Path)
		page, exists := w.pages[r.URL.Path]
		switch name, value, _ := strings.Cut(page, ": "); {
		case name == "Link":
			out.Header().Set(name, value)
			page = "<html>"
		case name == "Location":
			http.Redirect(out, r, value, http.StatusFound)
		case page == "away":
			out.WriteHeader(http.StatusInternalServerError)
		case !exists:
			out.WriteHeader(http.StatusNotFound)
		}
		_, _ = io.WriteString(out, page)
	}))
	t.Cleanup(w.Close)
	return w
}

// requests returns what was asked since the last call.
func (w *website) requests() string {
	w.Lock()
	defer w.Unlock()
	defer func() { w.asked = nil }()
	return strings.Join(w.asked, " ")
}

func (w *website) put(path, page string) {
	w.Lock()
	defer w.Unlock()
	w.pages[path] = page
}

// linkingTo returns a record in oai_dc with addresses of a website as its identifiers.
func (w *website) linkingTo(datestamp string, paths ...string) string {
	identifiers := ""
	for _, path := range paths {
		identifiers += "<identifier>" + w.URL + path + "</identifier>"
	}
	return record("a", datestamp, "<dc><title>Dunes</title>"+identifiers+"</dc>")
}

func pathsOf(repo *testrepo.Repo, result harvest.Result) string {
	var names []string
	for _, f := range repo.Record(result.OAIIdentifier).Work.Files {
		names = append(names, f.Path)
	}
	return strings.Join(names, " ")
}

const (
	pdf         = "%PDF-1.4 made up"
	citationPDF = `<html><meta name="citation_pdf_url" content="/a.pdf">`
)

func TestFilesAreFoundForARecordThatNamesNone(t *testing.T) {
	for name, c := range map[string]struct {
		identifiers string
		pages       map[string]string
		want, asked string
	}{
		"a direct link":            {"/page /a.pdf /a.pdf.jpg /license.txt", nil, "a.pdf", "/a.pdf"},
		"citation_pdf_url":         {"/page", map[string]string{"/page": citationPDF}, "a.pdf", "/page /a.pdf"},
		"a Link header":            {"/page", map[string]string{"/page": `Link: </x>; rel="author", </a.pdf>; title="a, b; c"; rel="item alternate"`}, "a.pdf", "/page /a.pdf"},
		"items before the PDF":     {"/page", map[string]string{"/page": citationPDF + `<base href="/d/"><LINK REL=item HREF="b">`}, "b.pdf", "/page /d/b"},
		"a link set":               {"/page", map[string]string{"/page": `Link: </set>; rel=linkset`, "/set": `{"linkset":[{"item":[{"href":"/a.pdf"}]}]}`}, "a.pdf", "/page /set /a.pdf"},
		"a redirect to the page":   {"/handle", map[string]string{"/handle": "Location: /d/page", "/d/page": `<link rel="item" href="b">`}, "b.pdf", "/handle /d/page /d/b"},
		"the address is the file":  {"/d/b", nil, "b.pdf", "/d/b /d/b"},
		"a page named like a file": {"/v.pdf /page", map[string]string{"/v.pdf": "<html>", "/page": citationPDF}, "a.pdf", "/v.pdf /page /a.pdf"},
		"a dead item":              {"/page", map[string]string{"/page": citationPDF + `<link rel=item href=/gone>`}, "a.pdf", "/page /gone /a.pdf"},
		"a login page":             {"/page", map[string]string{"/page": citationPDF, "/a.pdf": "<html>"}, "", "/page /a.pdf"},
		"a forbidden page":         {"/page", map[string]string{"/page": citationPDF, "/robots.txt": "User-agent: *\nDisallow: /page"}, "", ""},
		"a forbidden file":         {"/page", map[string]string{"/page": citationPDF, "/robots.txt": "User-agent: sheaf\nDisallow: /*.pdf$"}, "", "/page"},
		"a redirect to the forbidden": {
			"/handle", map[string]string{"/handle": "Location: /d/b", "/robots.txt": "User-agent: *\nDisallow: /d/"}, "", "/handle",
		},
		"robots.txt is away": {"/a.pdf", map[string]string{"/robots.txt": "away"}, "", "/robots.txt /robots.txt"},
	} {
		t.Run(name, func(t *testing.T) {
			repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf, "/d/b": pdf})
			for path, page := range c.pages {
				site.put(path, page)
			}
			s.records["a"] = site.linkingTo("2020", strings.Fields(c.identifiers)...)
			var notices []string
			results := mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s"}, noting(&notices, withFiles))
			require.Equal(t, []string{"added", c.want, strings.TrimSpace("/robots.txt " + c.asked)}, []string{statuses(results), pathsOf(repo, results[0]), site.requests()})
			if c.want == "" {
				require.Equal(t, []string{"no-file-found"}, codes(results[0]))
				require.Equal(t, []string{"s: 1 work gave no file in this run"}, notices)
				return
			}
			if name == "a dead item" { // That is reported, and tried again.
				return
			}
			require.Empty(t, results[0].Findings)
			require.Equal(t, "unchanged", statuses(mustMirror(t, repo, harvest.Source{URL: s.URL, Name: "s"}, withFiles)))
			require.Empty(t, site.requests(), "the overlap downloads nothing")
		})
	}
}

func TestAPageCannotNameAPrivateAddress(t *testing.T) {
	repo, s, other := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	// Both are this test's own servers; "localhost" makes the second another host than the source's.
	site := newWebsite(t, map[string]string{"/page": `<link rel="item" href="` + strings.Replace(other.URL, "127.0.0.1", "localhost", 1) + `/a.pdf">`})
	s.records["a"] = site.linkingTo("2020", "/page")
	require.Contains(t, fmt.Sprint(mustMirror(t, repo, harvest.Source{URL: s.URL}, withFiles)[0].Findings), "not a public address")
	require.Empty(t, other.requests())
}

func TestAStartPageIsVisitedOnceForEachChangeOfItsRecord(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/page": "<html>", "/a.pdf": pdf, "/b.pdf": pdf + "!"})
	from := harvest.Source{URL: s.URL}
	s.records["a"] = site.linkingTo("2020", "/page")
	work := mustMirror(t, repo, from, plain)[0]
	visits := func(opts harvest.Options) bool {
		mustMirror(t, repo, from, opts)
		return strings.Contains(site.requests(), "/page")
	}
	require.Equal(t, []bool{false, true, false}, []bool{visits(plain), visits(withFiles), visits(withFiles)}, "the first run with files catches up")

	site.put("/page", "away")
	s.set(func() { s.records["a"] = site.linkingTo("2021", "/page") })
	var tries []bool
	for range 8 {
		tries = append(tries, visits(withFiles))
	}
	require.Equal(t, "[true true true false true false false false]", fmt.Sprint(tries), "a failure is retried with growing pauses")
	site.put("/page", citationPDF)
	require.True(t, visits(withFiles))
	require.Equal(t, "a.pdf", pathsOf(repo, work))

	site.put("/page", `<link rel="item" href="/b.pdf">`)
	s.set(func() { s.records["a"] = site.linkingTo("2022", "/page") })
	require.Equal(t, []bool{false, true}, []bool{visits(plain), visits(withFiles)})
	require.Equal(t, "b.pdf", pathsOf(repo, work))
}

func TestFilesChoosesAFormatThatNamesThemAndKeepsToIt(t *testing.T) {
	repo, s, site := testrepo.New(t), newSource(t), newWebsite(t, map[string]string{"/a.pdf": pdf})
	offering := func(files string) {
		mets := `<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink"><dmdSec><mdWrap><xmlData>` + dc("Dunes") +
			`</xmlData></mdWrap></dmdSec><fileSec><fileGrp USE="ORIGINAL">` + files + `</fileGrp></fileSec></mets>`
		s.set(func() {
			s.records["a"] = record("a", "2020", mets)
			s.tamper = func(_, body string) string {
				return strings.NewReplacer(">nl_didl<", ">dim<", ">didl<", ">mets<").Replace(body)
			}
		})
	}
	linked := func(content string) string {
		return fmt.Sprintf(`<file ID="f" CHECKSUMTYPE="SHA-1" CHECKSUM="%x"><FLocat LOCTYPE="URL" x:href="%s/a.pdf"/></file>`, sha1.Sum([]byte(content)), site.URL)
	}
	from := harvest.Source{URL: s.URL}
	offering(linked("another"))
	work := mustMirror(t, repo, from, withFiles)[0]
	require.Contains(t, fmt.Sprint(work.Findings), "does not have the checksum")
	offering(linked(pdf))
	mustMirror(t, repo, from, withFiles)
	f := repo.Record(work.ID).Work.Files[0]
	require.Equal(t, []any{"a.pdf", "application/pdf", didl.Open}, []any{f.Path, f.MediaType, f.Access})

	site.requests()
	require.Equal(t, "unchanged unchanged", statuses(append(mustMirror(t, repo, from, withFiles), mustMirror(t, repo, from, plain)...)))
	require.Empty(t, site.requests())
	require.NotContains(t, fmt.Sprint(s.asked), "mods")

	offering("")
	require.Contains(t, codes(mustMirror(t, repo, from, withFiles)[0]), "file-dropped")
}
