package check

import (
	"bytes"
	"context"
	"mime"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
)

// exam is one run, with what it has learnt so far.
type exam struct {
	ctx     context.Context
	session *fetch.Session
	results map[string]Result

	stamp    *regexp.Regexp // a datestamp of the declared granularity
	earliest time.Time
	offered  map[string]oaipmh.Format
	sample   []oaipmh.Header
}

// reply is a response. If there was none that could be read, root is nil.
type reply struct {
	request string
	root    *etree.Element
	lineOf  func(*etree.Element) int
}

// outcome returns the error code, or else the name of the answer.
func (r *reply) outcome() string {
	for e := range xmlio.Children(r.root, "") {
		if e.Tag == "error" {
			return xmlio.Attr(e, "code")
		} else if e.Tag != "responseDate" && e.Tag != "request" {
			return e.Tag
		}
	}
	return "nothing"
}

var (
	secondStamp = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$`)
	dayStamp    = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	declaration = regexp.MustCompile(`(?i)^\x{FEFF}?<\?xml\s+version=["']1\.0["'](\s+encoding=["']utf-8["'])?(\s+standalone=\S+)?\s*\?>`)
)

func (e *exam) get(query string) *reply { return e.send(http.MethodGet, query) }

// send makes a request, and holds its response to the rules for all responses.
func (e *exam) send(method, query string) *reply {
	address, form := *e.session.Origin, ""
	header := http.Header{"Accept-Encoding": {"identity"}}
	r := &reply{}
	if method == http.MethodPost {
		form, r.request = query, "curl -d '"+query+"' '"+address.String()+"'"
		header.Set("Content-Type", "application/x-www-form-urlencoded")
	} else {
		address.RawQuery = strings.Trim(address.RawQuery+"&"+query, "&")
		r.request = address.String()
	}
	var (
		response *http.Response
		body     []byte
	)
	err := fetch.Retry{Attempts: 2, Backoff: 100 * time.Millisecond}.Do(e.ctx, func() (_ bool, err error) {
		answer, err := e.session.Do(e.ctx, method, address.String(), header, form)
		if err != nil {
			return false, err
		}
		defer answer.Body.Close()
		response = answer
		if status := fetch.StatusOf(response); status.RetryAfter > 0 {
			return false, status
		}
		body, err = xmlio.ReadAll(response.Body)
		return false, err
	})
	if e.expect("reachable", r, err == nil, "%v", err) {
		e.read(r, response, body)
	}
	return r
}

func (e *exam) read(r *reply, response *http.Response, body []byte) {
	unzipped, notZipped := gzip.NewReader(bytes.NewReader(body))
	if !e.expect("compression", r, notZipped != nil, "the response is gzipped although only identity was accepted") {
		body, _ = xmlio.ReadAll(unzipped) // if that fails, so does the next rule
	}
	root, _ := xmlio.NewStream(bytes.NewReader(body)).Next()
	if !e.expect("reachable", r, root == "OAI-PMH", "the answer, with status %d, is not OAI-PMH", response.StatusCode) {
		return
	}
	doc, err := xmlio.Parse(body)
	if err == nil {
		r.root, r.lineOf, err = doc.Root, doc.Line, doc.Repairs.AsErrors().FirstError()
	}
	if e.expect("well-formed", r, err == nil, "%v", err); r.root == nil {
		return
	}
	mediaType, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	e.expect("content-type", r, mediaType == "text/xml", "the type is %q", mediaType)
	e.expect("http-status", r, response.StatusCode == http.StatusOK, "the status is %d", response.StatusCode)
	e.expect("envelope", r, declaration.Match(body), "it does not start with an XML 1.0 declaration for UTF-8")
	e.expect("envelope", r, xmlio.Namespace(r.root) == xmlio.OAI, "the namespace is %q", xmlio.Namespace(r.root))
	date := xmlio.Text(r.root, "responseDate")
	e.expect("envelope", r, secondStamp.MatchString(date), "the responseDate is %q", date)
	location := xmlio.Attr(r.root, "schemaLocation")
	e.expect("schema-location", r, strings.HasPrefix(location, xmlio.OAI), "it is %q", location)
}
