package document

import (
	"cmp"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/oaipmh"
)

// unknownSource is the source of a saved record that does not show its own.
const unknownSource = "unknown"

// Endpoint is where records with OAI-PMH headers came from.
type Endpoint struct {
	Source  string // empty if unknown
	BaseURL string

	saved bool      // the response comes from a file
	date  time.Time // of that response
}

func savedEndpoint(request string, date time.Time) Endpoint {
	return Endpoint{identifier.Endpoint(request), xmlio.CleanURI(identifier.WithoutQuery(request)), true, date}
}

// readSavedResponse cuts a file of any size into records, which are then parsed in parallel.
func readSavedResponse(run *input.Run, f *input.File) error {
	content, err := f.Open(run)
	if err != nil {
		return run.Deliver(f.Refusal(err))
	}
	defer content.Close()
	for response, err := oaipmh.ReadResponse(content); !errors.Is(err, io.EOF); response, err = response.Next() {
		if err == nil {
			err = submitEntries(run, f, response)
		}
		condition, isCondition := errors.AsType[*oaipmh.Error](err)
		switch {
		case errors.Is(err, oaipmh.ErrNoRecordsMatch):
			run.Noticef("%s: the response says that no record matches", f.Name)
		case isCondition:
			if err := run.Deliver(f.Refusal(finding.Errorf("oai-error", 0, "the response is the error %v; request it again", condition))); err != nil {
				return err
			}
		case err != nil && finding.From(err).Severity == finding.Warning && run.Validating:
			return run.Deliver(f.Refusal(finding.List{finding.From(err)}.AsErrors()[0]))
		case err != nil && finding.From(err).Severity == finding.Warning:
			run.Noticef("%s: %s", f.Name, finding.From(err).Message)
			return nil
		case err != nil:
			return cmp.Or(run.Err(), run.Deliver(f.Refusal(err)))
		}
	}
	return nil
}

func submitEntries(run *input.Run, f *input.File, response *oaipmh.Response) error {
	from := savedEndpoint(response.BaseURL, response.Date)
	if response.Verb != "ListRecords" && response.Verb != "GetRecord" && response.Verb != "ListSets" {
		run.Noticef("%s: an answer to %s holds no records; at most its deletions are taken", f.Name, response.Verb)
	}
	for entry, err := range response.Entries() {
		if err == nil {
			err = run.Submit(f.Name, int64(len(entry.Source)), func(keeper input.Keeper) []input.Reading {
				return (&reader{run: run, keeper: keeper, name: f.Name, file: f, endpoint: from}).entry(entry)
			})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// ReadEntry reads one entry of a list that an endpoint has just sent.
func ReadEntry(run *input.Run, keeper input.Keeper, from Endpoint, entry oaipmh.Entry) []input.Reading {
	return (&reader{run: run, keeper: keeper, name: from.BaseURL, endpoint: from}).entry(entry)
}

var headerIdentifier = regexp.MustCompile(`<(?:\w+:)?identifier>\s*([^<\s]+)`)

// entry reads a record, the header of a deleted one, or a set.
func (r *reader) entry(entry oaipmh.Entry) []input.Reading {
	if entry.Name != "record" && entry.Name != "header" && entry.Name != "set" {
		return nil
	}
	tree, err := entry.Parse()
	if err != nil {
		refusal := input.Refusal(r.name, formatResponse, err)
		refusal.Line = entry.Line
		if match := headerIdentifier.FindSubmatch(entry.Source); match != nil {
			refusal.Record = strings.ToValidUTF8(string(match[1]), "?")
		}
		return []input.Reading{refusal}
	}
	r.lineOf = tree.LineOf
	switch {
	case entry.Name == "set" && tree.Set().Spec != "":
		set := model.SetOf(tree.Set().Spec)
		set.Name = cmp.Or(tree.Set().Name, set.Name)
		return []input.Reading{{NamedSet: &input.NamedSet{Set: set, Source: cmp.Or(r.endpoint.Source, unknownSource)}}}
	case entry.Name == "set", entry.Name == "header" && !tree.Header().Deleted:
		return nil
	}
	return r.finish(r.record(tree), entry.Source, tree.Repairs)
}

// record reads a record under its header. It returns at least one work.
func (r *reader) record(tree oaipmh.Tree) []*found {
	header, payload := tree.Header(), xmlio.Payload(xmlio.Child(tree.Root, "metadata"))
	works := r.worksIn(header, payload, r.lineOf(tree.Root))
	var sets []model.Set
	for _, spec := range header.Sets {
		sets = append(sets, model.SetOf(spec))
	}
	source := cmp.Or(r.endpoint.Source, sourceOfIdentifier(header.Identifier))
	if header.Identifier == "" || source == "" && !header.Deleted { // A local number of an unknown source cannot say which work this is.
		for _, w := range works {
			w.Record = header.Identifier
			if w.document != nil {
				w.document.Sets = sets
			}
		}
		return works
	}
	origin := model.Origin{
		BaseURL: r.endpoint.BaseURL, Identifier: xmlio.CleanURI(header.Identifier), Latest: header.Datestamp,
		Datestamp: cmp.Or(header.Datestamp, r.endpoint.date, r.run.Now.UTC().Truncate(time.Second)),
	}
	if payload != nil {
		origin.Namespace, origin.Earlier = xmlio.CleanURI(xmlio.Namespace(payload)), metadata.EarlierOrigins(tree.Root)
	}
	keys := make([]string, len(works))
	for i, w := range works {
		keys[i] = header.Identifier
		if len(works) > 1 { // These are the works of a Container.
			keys[i] += " " + cmp.Or(identifier.Key(w.work.Identifier), input.Fingerprint(&w.work))
		}
		w.Record = header.Identifier
		w.Submission = &model.Submission{Content: w.document, Claim: model.Claim{Header: &model.Header{
			Source: cmp.Or(source, unknownSource), Key: keys[i], Record: header.Identifier, Origin: origin, Sets: sets, Saved: r.endpoint.saved, Responded: r.endpoint.date,
		}}}
		if header.Deleted {
			w.Submission.Content = &model.Deletion{}
		}
	}
	// A plain record cannot list the works of a Container, so it says nothing of which have gone.
	last := works[len(works)-1]
	if (header.Deleted || last.Format == formatDIDL) && !slices.ContainsFunc(works, (*found).Refused) {
		last.Submission.Claim.Header.Siblings = keys
	}
	return works
}

// worksIn finds the DIDL in a record's metadata, or the one record inside a wrapper such as modsCollection.
func (r *reader) worksIn(header oaipmh.Header, payload *etree.Element, line int) (works []*found) {
	if header.Deleted || payload == nil {
		w := r.newWork(formatResponse, line)
		if !header.Deleted {
			w.Findings.Errorf("no-metadata", line, "the record has no metadata and is not marked as deleted")
		} else if header.Identifier == "" {
			w.Findings.Errorf("no-metadata", line, "the deleted record has no identifier")
		}
		return []*found{w}
	}
	for inner := range xmlio.Walk(payload) {
		if inner.Tag == "DIDL" || inner == payload && inner.Tag == "modsCollection" && len(inner.ChildElements()) == 1 {
			works = r.search(inner)
			break
		}
	}
	switch {
	case len(works) > 0:
		return works
	case isErrorMessage(payload):
		w := r.newWork(formatResponse, line)
		w.Findings.Errorf("no-metadata", line, "the record has a server's <%s> in place of its metadata", payload.FullTag())
		return []*found{w}
	case payload.Tag != "dc" && len(payload.ChildElements()) == 0 && xmlio.Text(payload) == "": // Only Dublin Core may be empty.
		w := r.newWork(formatResponse, line)
		w.Findings.Errorf("no-metadata", line, "the record's <%s> is empty", payload.FullTag())
		return []*found{w}
	}
	return []*found{r.plain(payload)}
}

// isErrorMessage reports whether a payload is what a server gives when it fails to write a record. A guess from it would replace the work's description.
func isErrorMessage(payload *etree.Element) bool {
	return slices.Contains([]string{"error", "errors", "exception", "fault", "html"}, strings.ToLower(payload.Tag))
}

// sourceOfIdentifier stands in for an endpoint that a saved record does not name.
func sourceOfIdentifier(id string) string {
	if rest, ok := strings.CutPrefix(id, "oai:"); ok {
		repository, _, _ := strings.Cut(rest, ":")
		return strings.ToLower(repository)
	}
	return xmlio.Scheme(id)
}
