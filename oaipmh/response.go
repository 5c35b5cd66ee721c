package oaipmh

import (
	"errors"
	"io"
	"iter"
	"strconv"
	"time"

	"github.com/beevik/etree"
	"github.com/klauspost/compress/gzip"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// Response reads one answer, saved or live, in constant memory. It matches
// local names, because real endpoints get the namespace wrong.
//
// What a server prints around the XML or between entries is passed over, and
// a broken entry costs no other. Such repairs show in the [Tree] of the nearest entry.
type Response struct {
	Verb    string    // the name of the element that holds the answer
	Date    time.Time // zero if the responseDate cannot be read
	BaseURL string    // as the request element gives it

	// Token and Size, the completeListSize, are known once Entries has ended.
	Token string
	Size  int

	stream *xmlio.Stream
	// complete is set while nothing but end tags needs to follow.
	complete  bool
	hasToken  bool
	repairs   *finding.List // that no entry has been given yet; a pointer, because a Response has to stay comparable
	readAhead *lookahead
}

// ReadResponse reads up to the first entry. If the answer is an error
// condition, it returns the [*Error] together with what was read.
func ReadResponse(r io.Reader) (*Response, error) { return readResponse(xmlio.NewStream(r)) }

func readResponse(stream *xmlio.Stream) (*Response, error) {
	stream.Outline = preambleOutline
	err := stream.SeekRoot(rootName, xmlio.MaxNoise)
	switch {
	case err == nil:
		return enterResponse(stream)
	case !errors.Is(err, io.EOF) && !errors.Is(err, xmlio.ErrNoRoot):
		return nil, err
	case stream.FirstTag() == "":
		return nil, finding.Errorf("not-oai-pmh", 0, "the answer is not OAI-PMH and holds no XML")
	}
	return nil, finding.Errorf("not-oai-pmh", 0, "the answer is not OAI-PMH but starts with <%.40s>", stream.FirstTag())
}

// Next is ReadResponse for the response after r, in a file of pages that were
// saved one after another. It returns io.EOF if there is none, and a
// [Finding] that is a warning if what follows is no XML.
func (r *Response) Next() (*Response, error) {
	for r.stream.Depth() > 0 {
		_, err := r.next()
		if _, isCondition := errors.AsType[*Error](err); err != nil && !isCondition && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	r.stream.TakeRepairs() // They concern the response that has ended.
	r.stream.Outline = preambleOutline
	err := r.stream.SeekRoot(rootName, 0)
	switch {
	case err == nil:
		return enterResponse(r.stream)
	case errors.Is(err, io.EOF) && len(r.stream.TakeRepairs()) == 0:
		return nil, io.EOF
	case errors.Is(err, io.EOF), errors.Is(err, xmlio.ErrNoRoot), errors.Is(err, gzip.ErrHeader), isCutOff(err):
		return nil, Finding{Severity: finding.Warning, Code: "not-oai-pmh", Message: "what follows the last whole response cannot be read, and is passed over"}
	}
	return nil, err
}

func isCutOff(err error) bool { return err != nil && finding.From(err).Code == "xml-cut-off" }

func enterResponse(stream *xmlio.Stream) (*Response, error) {
	resp := &Response{stream: stream, repairs: &finding.List{}}
	if err := stream.Enter(); err != nil {
		return nil, err
	}
	for {
		name, err := resp.nextExpected()
		if errors.Is(err, io.EOF) {
			err = finding.Errorf("not-oai-pmh", 0, "the response holds neither an answer nor an error")
		}
		if err != nil {
			return nil, err
		}
		if outline, isVerb := answerOutlines[name]; isVerb {
			resp.Verb, stream.Outline = name, outline
			return resp, stream.Enter()
		}
		if err := resp.readPreamble(name); err != nil {
			return resp, err
		}
	}
}

// nextExpected moves to the next element that the protocol has in this place. Any other is a server's noise.
func (r *Response) nextExpected() (string, error) {
	for {
		name, err := r.stream.Next()
		_, expected := r.stream.Outline.Entries[name]
		// A header in a list of records is that of a deleted record, or of one that lacks its start tag.
		if err != nil || expected || name == "header" && r.Verb != "" && r.stream.FirstChild() == "identifier" {
			return name, err
		}
		r.stream.PassOver()
	}
}

func (r *Response) readPreamble(name string) error {
	fragment, err := r.stream.Take()
	if err != nil {
		return err
	}
	doc, err := fragment.Parse()
	if err != nil && name != "error" { // Servers echo a request without escaping it, and the records do not need it.
		r.repairs.Warnf("xml-malformed", fragment.Line, "passed over <%s>, which cannot be read: %s", name, finding.From(err).Message)
		return nil
	}
	if err != nil {
		return err
	}
	r.noteRepairs(doc)
	switch text := xmlio.Value(doc.Root); name {
	case "responseDate":
		r.Date, _ = dates.Parse(text)
	case "error":
		r.complete = true
		return conditionOf(doc.Root)
	case "request":
		if r.BaseURL = text; len(doc.Repairs) == 0 {
			return r.stream.Keep(fragment) // so that each entry's source says where it came from
		}
	}
	return nil
}

// noteRepairs keeps the end tags that were supplied to an element that is no entry, to be reported with one.
func (r *Response) noteRepairs(doc *xmlio.Document) {
	for _, repair := range doc.Repairs {
		if repair.Code == "xml-malformed" {
			*r.repairs = append(*r.repairs, repair)
		}
	}
}

func (r *Response) takeRepairs() finding.List {
	repairs := append(*r.repairs, r.stream.TakeRepairs()...)
	*r.repairs = nil
	return repairs
}

// Entries yields the records, headers or sets of the answer, unparsed. A
// response that is cut off, or turns to an [*Error], ends with an error and never as if it were complete.
// One that lacks only end tags, after its token or the end of its list, is complete.
func (r *Response) Entries() iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		// Each entry waits for the next, so that the last can carry the repairs that are made after it.
		entry, err := r.next()
		for err == nil {
			held := entry
			held.repairs = append(held.repairs, r.takeRepairs()...)
			if entry, err = r.next(); err != nil {
				held.repairs = append(held.repairs, r.takeRepairs()...)
			}
			if !yield(held, nil) {
				r.readAhead = &lookahead{entry, err}
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Entry{}, err)
		}
	}
}

// lookahead is what had been read when a loop over the entries was left, and is where the next loop begins.
type lookahead struct {
	entry Entry
	err   error
}

// next returns the next entry, or io.EOF once the root element has ended.
func (r *Response) next() (Entry, error) {
	if ahead := r.readAhead; ahead != nil {
		r.readAhead = nil
		return ahead.entry, ahead.err
	}
	for r.stream.Depth() > 0 {
		name, err := r.nextExpected()
		if errors.Is(err, io.EOF) || r.complete && isCutOff(err) && r.stream.SupplyEndTags() {
			r.complete = true
			continue
		}
		if err != nil {
			return Entry{}, err
		}
		fragment, err := r.stream.Take()
		if r.complete = name == "resumptionToken" || name == "error"; err != nil || !r.complete {
			return Entry{Name: name, Line: fragment.Line, Source: fragment.Source, fragment: fragment}, err
		}
		if err := r.readEnding(fragment); err != nil {
			return Entry{}, err
		}
	}
	if !r.hasToken && r.stream.MetUnopened("resumptionToken") {
		return Entry{}, finding.Errorf("xml-malformed", 0, "not well-formed XML: the resumptionToken lacks its start tag, so the list cannot be followed")
	}
	return Entry{}, io.EOF
}

// readEnding reads a token or an error condition. Some repositories begin the answer before they know that there is none.
func (r *Response) readEnding(fragment xmlio.Fragment) error {
	doc, err := fragment.Parse()
	if err != nil {
		return err
	}
	if doc.Root.Tag == "error" {
		return conditionOf(doc.Root)
	}
	r.noteRepairs(doc)
	r.Token, r.hasToken = xmlio.Value(doc.Root), true
	r.Size, _ = strconv.Atoi(xmlio.Attr(doc.Root, "completeListSize"))
	return nil
}

func conditionOf(e *etree.Element) *Error {
	return &Error{xmlio.Attr(e, "code"), xmlio.OneLine(xmlio.Text(e))}
}
