package oaipmh

import (
	"cmp"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// flushSize makes writes large enough to be cheap and small enough to stay in the processor's cache.
const flushSize = 128 << 10

const responseStart = `<?xml version="1.0" encoding="UTF-8"?>` + "\n" +
	`<OAI-PMH xmlns="` + xmlio.OAI + `" xmlns:xsi="` + xmlio.XSI + `" xsi:schemaLocation="` + xmlio.OAI + ` ` + xmlio.OAI + "OAI-PMH.xsd\">\n"

// writer streams one response.
type writer struct {
	buf     []byte
	out     io.Writer
	err     error
	zip     *gzip.Writer // kept with the pooled writer, and in use when it is out
	now     time.Time
	baseURL string
}

var writers = sync.Pool{New: func() any { return &writer{buf: make([]byte, 0, flushSize+flushSize/4)} }}

func newWriter(w http.ResponseWriter, r *http.Request, now time.Time, baseURL string) *writer {
	out, _ := writers.Get().(*writer)
	out.out, out.err, out.now, out.baseURL = w, nil, now, baseURL
	w.Header().Set("Content-Type", "text/xml; charset=utf-8")
	w.Header().Add("Vary", "Accept-Encoding")
	if acceptsGzip(r.Header.Values("Accept-Encoding")) {
		w.Header().Set("Content-Encoding", "gzip")
		if out.zip == nil {
			out.zip, _ = gzip.NewWriterLevel(w, gzip.BestSpeed)
		}
		out.zip.Reset(w)
		out.out = out.zip
	}
	out.raw(responseStart)
	out.element("responseDate", dates.Format(now))
	return out
}

func acceptsGzip(headers []string) bool {
	for offer := range strings.SplitSeq(strings.ToLower(strings.Join(headers, ",")), ",") {
		if name, weight, weighted := strings.Cut(strings.ReplaceAll(offer, " ", ""), ";q="); name == "gzip" {
			q, _ := strconv.ParseFloat(weight, 64)
			return !weighted || q > 0
		}
	}
	return false
}

func (w *writer) close() {
	w.raw("</OAI-PMH>\n")
	w.flush()
	if w.out == io.Writer(w.zip) {
		_ = w.zip.Close() // fails only when the harvester has gone
	}
	if w.out = nil; cap(w.buf) <= 4*flushSize {
		writers.Put(w)
	}
}

func (w *writer) flushIfFull() {
	if len(w.buf) >= flushSize {
		w.flush()
	}
}

func (w *writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

func (w *writer) raw(s string) { w.buf = append(w.buf, s...) }

func (w *writer) attr(name, value string) { w.buf = xmlio.AppendAttr(w.buf, name, value) }

func (w *writer) element(name, text string) {
	w.buf = append(xmlio.AppendElement(w.buf, name, text), '\n')
}

func (w *writer) request(req request) {
	w.raw("<request")
	for _, name := range []string{"verb", "identifier", "metadataPrefix", "from", "until", "set", "resumptionToken"} {
		if req.Has(name) {
			w.attr(name, req.Get(name))
		}
	}
	w.buf = xmlio.AppendText(append(w.buf, '>'), w.baseURL)
	w.raw("</request>\n")
}

func (w *writer) condition(e *Error) {
	w.raw("<error")
	w.attr("code", e.Code)
	w.buf = xmlio.AppendText(append(w.buf, '>'), e.Message)
	w.raw("</error>\n")
}

func (w *writer) identity(id Identity) {
	w.element("repositoryName", id.Name)
	w.element("baseURL", w.baseURL)
	w.element("protocolVersion", "2.0")
	for _, address := range id.AdminEmails {
		w.element("adminEmail", address)
	}
	w.element("earliestDatestamp", dates.Format(id.EarliestDatestamp))
	w.element("deletedRecord", cmp.Or(id.DeletedRecord, "no"))
	w.element("granularity", "YYYY-MM-DDThh:mm:ssZ")
	w.element("compression", "gzip")
	for _, description := range id.Descriptions {
		w.raw("<description>" + string(description) + "</description>\n")
	}
}

func (w *writer) formats(formats []Format) {
	for _, f := range formats {
		w.raw("<metadataFormat>\n")
		w.element("metadataPrefix", f.Prefix)
		w.element("schema", f.Schema)
		w.element("metadataNamespace", f.Namespace)
		w.raw("</metadataFormat>\n")
	}
}

func (w *writer) sets(sets []Set) {
	for _, set := range sets {
		w.raw("<set>\n")
		w.element("setSpec", set.Spec)
		w.element("setName", cmp.Or(set.Name, set.Spec))
		w.raw("</set>\n")
	}
}

func (w *writer) header(h *Header) {
	if h.Deleted {
		w.raw(`<header status="deleted">`)
	} else {
		w.raw("<header>")
	}
	w.buf = xmlio.AppendElement(w.buf, "identifier", h.Identifier)
	w.buf = append(dates.Append(append(w.buf, "<datestamp>"...), h.Datestamp), "</datestamp>"...)
	for _, spec := range h.Sets {
		w.buf = xmlio.AppendElement(w.buf, "setSpec", spec)
	}
	w.raw("</header>\n")
}

func (w *writer) record(r *Record) {
	w.raw("<record>")
	w.header(&r.Header)
	if !r.Deleted && r.Metadata != nil {
		w.buf = append(r.Metadata.AppendXML(append(w.buf, "<metadata>"...)), "</metadata>\n"...)
		for _, about := range r.About {
			w.buf = append(about.AppendXML(append(w.buf, "<about>"...)), "</about>\n"...)
		}
	}
	w.raw("</record>\n")
}

// resumption follows a page of count entries. 3.5: the last page of several
// has an empty token, and a list of one page has none.
func (w *writer) resumption(at position, count int, next string, remaining int) {
	if next == "" && at.After == "" {
		return
	}
	w.raw("<resumptionToken")
	token := ""
	if next == "" {
		remaining = 0
	} else {
		following := at
		following.After, following.cursor = next, at.cursor+count
		token = following.token()
		w.attr("expirationDate", dates.Format(w.now.Add(tokenLife)))
	}
	if next == "" || remaining > 0 {
		w.attr("completeListSize", strconv.Itoa(at.cursor+count+remaining))
	}
	w.attr("cursor", strconv.Itoa(at.cursor))
	w.raw(">" + token + "</resumptionToken>\n")
}
