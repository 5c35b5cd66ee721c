package oaipmh

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Response reads one answer, saved or live, in constant memory. It matches
// local names, because real endpoints get the namespace wrong.
type Response struct {
	Verb    string    // the name of the element that holds the answer
	Date    time.Time // zero if the responseDate cannot be read
	BaseURL string    // as the request element gives it

	// Token and Size, the completeListSize, are known once Entries has ended.
	Token string
	Size  int

	stream *xmlio.Stream
}

// ReadResponse reads up to the first entry. If the answer is an error
// condition, it returns the [*Error] together with what was read.
func ReadResponse(r io.Reader) (*Response, error) {
	stream := xmlio.NewStream(r)
	if root, err := stream.Next(); root != "OAI-PMH" {
		if err == nil || errors.Is(err, io.EOF) {
			err = finding.Errorf("not-oai-pmh", 0, "the answer is not OAI-PMH but starts with <%s>", root)
		}
		return nil, err
	}
	return enterResponse(stream)
}

// Next is ReadResponse for the response after r, in a file of pages that were
// saved one after another. It returns io.EOF if there is none, and a
// [Finding] that is a warning if what follows is no XML.
func (r *Response) Next() (*Response, error) {
	if err := r.stream.Finish(); err != nil {
		return nil, err
	}
	for {
		root, err := r.stream.Next()
		if root == "OAI-PMH" {
			return enterResponse(r.stream)
		}
		switch {
		case err == nil || finding.From(err).Code == "xml-malformed": // a server's remarks may stand between them
		case finding.From(err).Code == "xml-cut-off" || errors.Is(err, gzip.ErrHeader):
			return nil, Finding{Severity: finding.Warning, Code: "not-oai-pmh", Message: "what follows the last whole response cannot be read, and is passed over"}
		default:
			return nil, err
		}
	}
}

func enterResponse(stream *xmlio.Stream) (*Response, error) {
	resp := &Response{stream: stream}
	if err := resp.stream.Enter(); err != nil {
		return nil, err
	}
	for {
		name, err := resp.stream.Next()
		if errors.Is(err, io.EOF) {
			err = finding.Errorf("not-oai-pmh", 0, "the response holds neither an answer nor an error")
		}
		if err != nil {
			return nil, err
		}
		if _, isVerb := grammar[name]; isVerb {
			resp.Verb = name
			return resp, resp.stream.Enter()
		}
		if err := resp.readPreamble(name); err != nil {
			return resp, err
		}
	}
}

func (r *Response) readPreamble(name string) error {
	fragment, err := r.stream.Take()
	if err != nil {
		return err
	}
	doc, err := fragment.Parse()
	if err != nil {
		return err
	}
	switch text := xmlio.Text(doc.Root); name {
	case "responseDate":
		r.Date, _ = dates.Parse(text)
	case "error":
		return conditionOf(doc.Root)
	case "request":
		if r.BaseURL = text; len(doc.Repairs) == 0 {
			return r.stream.Keep(fragment) // so that each entry's source says where it came from
		}
	}
	return nil
}

// Entries yields the records, headers or sets of the answer, unparsed. A
// response that is cut off, or turns to an [*Error], ends with an error and never as if it were complete.
func (r *Response) Entries() iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for closed := 0; closed < 2; { // the verb's element, then the root
			entry, err := r.next()
			switch {
			case errors.Is(err, io.EOF):
				closed++
			case err != nil:
				yield(Entry{}, err)
				return
			case entry.Name != "resumptionToken" && !yield(entry, nil):
				return
			}
		}
	}
}

func (r *Response) next() (Entry, error) {
	name, err := r.stream.Next()
	if err != nil {
		return Entry{}, err
	}
	fragment, err := r.stream.Take()
	entry := Entry{Name: name, Line: fragment.Line, Source: fragment.Source, fragment: fragment}
	if err != nil || name != "resumptionToken" && name != "error" {
		return entry, err
	}
	doc, err := fragment.Parse()
	if err != nil {
		return entry, err
	}
	if name == "error" { // some repositories begin the answer before they know that there is none
		return entry, conditionOf(doc.Root)
	}
	r.Token = xmlio.Text(doc.Root)
	r.Size, _ = strconv.Atoi(xmlio.Attr(doc.Root, "completeListSize"))
	return entry, nil
}

func conditionOf(e *etree.Element) *Error {
	return &Error{xmlio.Attr(e, "code"), xmlio.OneLine(xmlio.Text(e))}
}

// Entry is one child of an answer. Entries can be parsed in parallel.
type Entry struct {
	Name   string // "record", "header", "set" and so on
	Line   int
	Source []byte // a response with only this entry in it, byte for byte as it came

	fragment xmlio.Fragment
}

// Tree is a parsed entry.
type Tree struct {
	Root    *etree.Element
	LineOf  func(*etree.Element) int
	Repairs []Finding // such as a forbidden character that was removed
}

// Finding is a remark about a response: a severity, a stable code, a message and a line.
type Finding = finding.Finding

// Parse reads the entry. Its error concerns this entry alone.
func (e Entry) Parse() (Tree, error) {
	doc, err := e.fragment.Parse()
	if err != nil {
		return Tree{}, err
	}
	return Tree{doc.Root, doc.Line, doc.Repairs}, nil
}

// Header reads the header of a record, or a header on its own. A datestamp that cannot be read is zero.
func (t Tree) Header() Header {
	e := cmp.Or(xmlio.Child(t.Root, "header"), t.Root)
	h := Header{Identifier: xmlio.Text(e, "identifier"), Deleted: strings.EqualFold(xmlio.Attr(e, "status"), "deleted")}
	h.Datestamp, _ = dates.Parse(xmlio.Text(e, "datestamp"))
	for spec := range xmlio.Children(e, "setSpec") {
		if text := xmlio.Text(spec); text != "" {
			h.Sets = append(h.Sets, text)
		}
	}
	return h
}

// Record reads a record. Its Metadata, if it has any, is of type [XML].
func (t Tree) Record() Record {
	record := Record{Header: t.Header()}
	if payload := xmlio.Child(t.Root, "metadata", ""); payload != nil {
		record.Metadata = XML(xmlio.Extract(payload))
	}
	for about := range xmlio.Children(t.Root, "about") {
		if payload := xmlio.Child(about, ""); payload != nil {
			record.About = append(record.About, XML(xmlio.Extract(payload)))
		}
	}
	return record
}

// Set reads a set.
func (t Tree) Set() Set {
	return Set{xmlio.Text(t.Root, "setSpec"), xmlio.OneLine(xmlio.Text(t.Root, "setName"))}
}
