package web

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"strings"

	"github.com/beevik/etree"
	"github.com/labstack/echo/v4"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/feed"
)

// oai answers harvesters with XML, and shows a person the same response as a page.
func (s *Server) oai(c echo.Context) error {
	provider := s.provider
	if path := c.Request().URL.Path; oldEndpoint.MatchString(path) { // Harvesters compare the base URL with the one that they have on file.
		provider = new(*s.provider)
		provider.BaseURL = s.site.URL + (&url.URL{Path: path}).EscapedPath()
	}
	c.Response().Header().Add("Vary", "Accept, Sec-Fetch-Dest, Upgrade-Insecure-Requests")
	if !isNavigation(c.Request()) {
		provider.ServeHTTP(c.Response(), c.Request())
		return nil
	}
	request, response := c.Request().Clone(c.Request().Context()), &capture{header: http.Header{}}
	request.Header, request.URL.RawQuery = nil, cmp.Or(request.URL.RawQuery, "verb=Identify")
	provider.ServeHTTP(response, request)
	doc, err := xmlio.Parse(response.Bytes())
	if err != nil {
		return err
	}
	v := oaiPage{page: page{Site: s.site, Title: "OAI-PMH"}, Prefixes: feed.Prefixes(), Request: provider.BaseURL + "?" + request.URL.RawQuery}
	v.read(doc.Root.ChildElements()[2])
	return s.render(c, http.StatusOK, v)
}

// isNavigation tells a browser by headers that only browsers send. Accept is
// not enough: Java's HTTP client, which many harvesters use, asks for HTML first.
func isNavigation(r *http.Request) bool {
	return r.Method == http.MethodGet && strings.HasPrefix(r.Header.Get("Accept"), "text/html") &&
		(r.Header.Get("Sec-Fetch-Dest") == "document" || r.Header.Get("Upgrade-Insecure-Requests") == "1")
}

type capture struct {
	bytes.Buffer
	header http.Header
}

func (c *capture) Header() http.Header { return c.header }
func (c *capture) WriteHeader(int)     {}

type oaiPage struct {
	page
	Prefixes              []string
	Request, Verb, Error  string
	Entries               []oaiEntry
	Next, Cursor, ListEnd string
}

func (oaiPage) template() string { return "oai.html" }

type oaiEntry struct {
	link
	Note, XML string
}

func (v *oaiPage) read(answer *etree.Element) {
	if v.Verb = answer.Tag; v.Verb == "error" {
		v.Verb, v.Error = xmlio.Attr(answer, "code"), xmlio.Text(answer)
	}
	for _, e := range answer.ChildElements() {
		header := cmp.Or(xmlio.Child(e, "header"), e)
		entry, id := oaiEntry{link: link{Name: e.Tag}}, xmlio.Text(header, "identifier")
		switch e.Tag {
		case "resumptionToken":
			if v.Cursor, v.ListEnd = xmlio.Attr(e, "cursor"), xmlio.Attr(e, "completeListSize"); xmlio.Text(e) != "" {
				v.Next = "?verb=" + v.Verb + "&resumptionToken=" + url.QueryEscape(xmlio.Text(e))
			}
			continue
		case "record", "header":
			entry.link, entry.Note = link{id, v.Site.Root + "/resolve/" + id}, strings.TrimSpace(xmlio.Text(header, "datestamp")+" "+xmlio.Attr(header, "status"))
		case "set":
			spec := xmlio.Text(e, "setSpec")
			entry.link, entry.Note = link{spec, "?verb=ListIdentifiers&metadataPrefix=oai_dc&set=" + url.QueryEscape(spec)}, xmlio.Text(e, "setName")
		case "metadataFormat":
			prefix := xmlio.Text(e, "metadataPrefix")
			entry.link, entry.Note = link{prefix, "?verb=ListRecords&metadataPrefix=" + prefix}, xmlio.Text(e, "metadataNamespace")
		case "description":
		default:
			entry.Note = xmlio.Text(e)
		}
		if e.Tag == "record" || e.Tag == "description" {
			e.IndentWithSettings(&etree.IndentSettings{Spaces: 2})
			entry.XML = string(xmlio.Append(nil, e))
		}
		v.Entries = append(v.Entries, entry)
	}
}
