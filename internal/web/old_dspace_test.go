package web_test

import (
	"crypto/md5"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/base/dates"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// oldDSpace is a made-up DSpace 7 on loopback. After the switch its address leads to another handler.
type oldDSpace struct {
	*httptest.Server
	repo *testrepo.Repo

	mu       sync.Mutex
	prefix   string
	formats  []string
	items    map[int]*oldItem
	failing  bool // its files answer 500
	switched http.Handler
}

type oldItem struct {
	title     string
	changed   time.Time
	withdrawn bool
	// isPrivate keeps it out of OAI-PMH, and not out of an export.
	isPrivate bool
	// embargo is a date in its metadata.
	embargo string
	files   []*oldFile
}

type oldFile struct {
	name, content string
	// withheld keeps it from anonymous readers. A date in opens is then stated as an embargo.
	withheld bool
	opens    string
}

const staffAddress = "staff.member@old.example.org"

func pdf(name string) *oldFile { return &oldFile{name: name, content: "%PDF-1.4 made-up " + name} }

func newOldDSpace(t *testing.T, repo *testrepo.Repo) *oldDSpace {
	d := &oldDSpace{repo: repo, prefix: "99999", formats: []string{"oai_dc", "xoai"}, items: map[int]*oldItem{}}
	d.Server = httptest.NewServer(d)
	t.Cleanup(d.Close)
	return d
}

func (d *oldDSpace) put(number int, title string, files ...*oldFile) {
	d.change(func() { d.items[number] = &oldItem{title: title, changed: d.repo.Now(), files: files} })
}

func (d *oldDSpace) change(how func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	how()
	d.repo.Advance(time.Hour)
}

func (d *oldDSpace) oai(number int) string {
	if d.prefix == "" { // Its identifiers are then those of an EPrints.
		return fmt.Sprint("oai:old.example.org:", number)
	}
	return fmt.Sprintf("oai:old.example.org:%s/%d", d.prefix, number)
}

func itemUUID(number int) string { return fmt.Sprintf("00000000-0000-4000-8000-%012d", number) }
func fileUUID(number, seq int) string {
	return fmt.Sprintf("00000000-0000-4000-9%03d-%012d", seq, number)
}

func (d *oldDSpace) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.switched != nil {
		d.switched.ServeHTTP(w, r)
		return
	}
	if r.URL.Path == "/server/oai/request" {
		_, _ = fmt.Fprintf(w, `<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><responseDate>%s</responseDate><request>%s</request>%s</OAI-PMH>`,
			dates.Format(d.repo.Now()), d.URL+r.URL.Path, d.answer(r))
		return
	}
	for number, item := range d.items {
		if r.URL.Path == "/server/api/pid/find" && r.FormValue("id") == fmt.Sprintf("hdl:%s/%d", d.prefix, number) {
			_, _ = fmt.Fprintf(w, `{"uuid": %q}`, itemUUID(number))
			return
		}
		if r.URL.Path == fmt.Sprintf("/handle/%s/%d", d.prefix, number) {
			w.Header().Set("Content-Type", "text/html")
			_, _ = fmt.Fprint(w, "<html><head>")
			for i, f := range item.files {
				_, _ = fmt.Fprintf(w, `<meta name="citation_pdf_url" content="%s/bitstream/%s/%d/%d/%s">`, d.URL, d.prefix, number, i+1, f.name)
			}
			return
		}
		for i, f := range item.files {
			if r.URL.Path == "/bitstreams/"+fileUUID(number, i+1)+"/download" || r.URL.Path == fmt.Sprintf("/bitstream/%s/%d/%d/%s", d.prefix, number, i+1, f.name) {
				d.send(w, r, f)
				return
			}
		}
	}
	if r.URL.Path == "/login" {
		_, _ = fmt.Fprint(w, "<html><body>"+strings.Repeat("Please log in. ", 100))
		return
	}
	http.NotFound(w, r)
}

func (d *oldDSpace) send(w http.ResponseWriter, r *http.Request, f *oldFile) {
	_, cookieErr := r.Cookie("session")
	isStaff := r.Header.Get("Authorization") == "Bearer staff" || cookieErr == nil
	switch {
	case d.failing:
		w.WriteHeader(http.StatusInternalServerError)
	case f.withheld && !isStaff:
		http.Redirect(w, r, "/login", http.StatusFound)
	default:
		if isStaff {
			http.SetCookie(w, &http.Cookie{Name: "session", Value: "staff", Path: "/"})
		}
		_, _ = fmt.Fprint(w, f.content)
	}
}

func (d *oldDSpace) answer(r *http.Request) string {
	var body string
	switch verb := r.FormValue("verb"); verb {
	case "Identify":
		body = "<repositoryName>Old</repositoryName><granularity>YYYY-MM-DDThh:mm:ssZ</granularity>"
	case "ListMetadataFormats":
		for _, prefix := range d.formats {
			body += "<metadataFormat><metadataPrefix>" + prefix + "</metadataPrefix></metadataFormat>"
		}
	case "ListSets":
		body = "<set><setSpec>col_" + d.prefix + "_100</setSpec><setName>Theses</setName></set>"
	case "ListRecords":
		from, _ := dates.Parse(r.FormValue("from"))
		for _, number := range slices.Sorted(maps.Keys(d.items)) {
			if item := d.items[number]; !item.changed.Before(from) && !item.isPrivate {
				body += testrepo.OAIRecord(d.oai(number), dates.Format(item.changed), d.record(number, r.FormValue("metadataPrefix")), "col_"+d.prefix+"_100")
			}
		}
		if body == "" {
			return `<error code="noRecordsMatch"/>`
		}
	default:
		return `<error code="idDoesNotExist"/>`
	}
	return fmt.Sprintf("<%s>%s</%[1]s>", r.FormValue("verb"), body)
}

func (d *oldDSpace) record(number int, prefix string) string {
	item, page := d.items[number], fmt.Sprintf("%s/handle/%s/%d", d.URL, d.prefix, number)
	if item.withdrawn {
		return ""
	}
	if prefix == "oai_dc" {
		return testrepo.DC(item.title, "<dc:creator>Sample, Ada</dc:creator><dc:identifier>"+page+"</dc:identifier>",
			"<dc:description>Submitted by Staff ("+staffAddress+") on 2020-01-01T10:00:00Z</dc:description><dc:contributor>"+staffAddress+"</dc:contributor>",
			"<dc:contributor>Other, Bo ("+staffAddress+")</dc:contributor><dc:identifier>"+staffAddress+"</dc:identifier>")
	}
	element := func(name string, content ...string) string {
		return `<element name="` + name + `">` + strings.Join(content, "") + "</element>"
	}
	field := func(name string, value any) string { return fmt.Sprintf(`<field name="%s">%v</field>`, name, value) }
	value := func(text string) string { return element("none", field("value", text)) }
	var bitstreams string
	for i, f := range item.files {
		var policies string
		if f.opens != "" {
			policies = element("resourcePolicies", element("resourcePolicy", field("group", "Anonymous"), field("action", "READ"), field("start-date", f.opens)))
		}
		bitstreams += element("bitstream", field("name", f.name), field("size", len(f.content)), field("sid", i+1), policies,
			field("url", d.URL+"/bitstreams/"+fileUUID(number, i+1)+"/download"), field("checksum", fmt.Sprintf("%x", md5.Sum([]byte(f.content)))), field("checksumAlgorithm", "MD5"))
	}
	return `<metadata xmlns="http://www.lyncode.com/xoai">` + element("dc",
		element("title", value(item.title)), element("contributor", element("author", value("Sample, Ada"))), element("date", element("issued", value("2020"))),
		element("identifier", element("uri", value(page))), element("description", element("provenance", value("Submitted by "+staffAddress))),
	) + element("bundles", element("bundle", field("name", "ORIGINAL"), element("bitstreams", bitstreams))) +
		element("others", field("handle", fmt.Sprintf("%s/%d", d.prefix, number))) + "</metadata>"
}

// export returns a Simple Archive of the items as they are now.
func (d *oldDSpace) export(t *testing.T) string {
	var files []string
	for number, item := range d.items {
		dir, contents := fmt.Sprint(number, "/"), ""
		for _, f := range item.files {
			files, contents = append(files, dir+f.name, f.content), contents+f.name+"\tbundle:ORIGINAL\n"
		}
		files = append(files, dir+"contents", contents, dir+"handle", fmt.Sprintf("%s/%d\n", d.prefix, number), dir+"dublin_core.xml", `<dublin_core schema="dc">
			<dcvalue element="title">`+item.title+`</dcvalue><dcvalue element="contributor" qualifier="author">Sample, Ada</dcvalue>
			<dcvalue element="date" qualifier="embargo">`+item.embargo+`</dcvalue><dcvalue element="subject">Only in the export</dcvalue>
			<dcvalue element="description" qualifier="provenance">Approved by `+staffAddress+`</dcvalue></dublin_core>`)
	}
	return testenv.Files(t, files...)
}

// harvest runs a harvest of the site, and returns each result by its record.
func (d *oldDSpace) harvest(t *testing.T, source harvest.Source) map[string]harvest.Result {
	t.Helper()
	results := map[string]harvest.Result{}
	source.URL = d.URL + "/server/oai/request"
	require.NoError(t, harvest.Mirror(t.Context(), d.repo.Store, source, harvest.Options{
		Backoff: time.Millisecond, Report: func(result harvest.Result) { results[result.Record] = result },
	}))
	d.repo.Advance(time.Minute)
	return results
}

func (d *oldDSpace) adopt(t *testing.T) map[string]harvest.Result {
	t.Helper()
	return d.harvest(t, harvest.Source{Adopt: true})
}
