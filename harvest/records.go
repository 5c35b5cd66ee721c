package harvest

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
	"sheaf/store"
)

// unknownSource is the source of a saved record that does not show its own.
const unknownSource = "unknown"

// endpoint is where records with OAI-PMH headers came from.
type endpoint struct {
	source  string // empty if unknown
	baseURL string
	date    time.Time // of the response
	saved   bool
}

func (p *pipeline) savedResponse(in *input) error {
	content, err := p.open(in)
	if err != nil {
		return p.deliver(in.refusal(err))
	}
	defer content.Close()
	for response, err := oaipmh.ReadResponse(content); !errors.Is(err, io.EOF); response, err = response.Next() {
		if err == nil {
			err = p.savedEntries(in, response)
		}
		condition, isCondition := errors.AsType[*oaipmh.Error](err)
		switch {
		case errors.Is(err, oaipmh.ErrNoRecordsMatch):
			p.noticef("%s: the response says that no record matches", in.name)
		case isCondition:
			if err := p.deliver(in.refusal(finding.Errorf("oai-error", 0, "the response is the error %v; request it again", condition))); err != nil {
				return err
			}
		case err != nil && finding.From(err).Severity == finding.Warning:
			p.noticef("%s: %s", in.name, finding.From(err).Message)
			return nil
		case err != nil:
			return cmp.Or(p.ctx.Err(), p.deliver(in.refusal(err)))
		}
	}
	return nil
}

func (p *pipeline) savedEntries(in *input, response *oaipmh.Response) error {
	from := savedEndpoint(response.BaseURL, response.Date)
	if response.Verb != "ListRecords" && response.Verb != "GetRecord" && response.Verb != "ListSets" {
		p.noticef("%s: an answer to %s holds no records; at most its deletions are taken", in.name, response.Verb)
	}
	for entry, err := range response.Entries() {
		r := reader{pipeline: p, name: in.name, in: in, origin: from}
		if err == nil {
			err = p.submit(in.name, int64(len(entry.Source)), func() []*arrival { return r.entry(entry) })
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func savedEndpoint(request string, date time.Time) endpoint {
	if address, query, _ := strings.Cut(request, "?"); strings.Contains(query, "verb=") {
		request = address
	}
	return endpoint{identifier.Endpoint(request), xmlio.CleanURI(request), date, true}
}

var headerIdentifier = regexp.MustCompile(`<(?:\w+:)?identifier>\s*([^<\s]+)`)

// entry reads a record, the header of a deleted one, or a set.
func (r *reader) entry(entry oaipmh.Entry) []*arrival {
	if entry.Name != "record" && entry.Name != "header" && entry.Name != "set" {
		return nil
	}
	tree, err := entry.Parse()
	if err != nil {
		a := r.arrival("oai-pmh", entry.Line)
		if match := headerIdentifier.FindSubmatch(entry.Source); match != nil {
			a.Record = strings.ToValidUTF8(string(match[1]), "?")
		}
		a.refuse(err)
		return []*arrival{a}
	}
	r.lineOf = tree.LineOf
	switch {
	case entry.Name == "set":
		return []*arrival{namingSet(tree.Set(), cmp.Or(r.origin.source, unknownSource))}
	case entry.Name == "header" && !tree.Header().Deleted:
		return nil
	}
	return r.finish(r.record(tree), entry.Source, tree.Repairs)
}

func namingSet(named oaipmh.Set, source string) *arrival {
	set := SetOf(named.Spec)
	set.Name = cmp.Or(named.Name, set.Name)
	return &arrival{step: func(tx *store.Tx) error {
		if named.Spec == "" {
			return nil
		}
		return tx.NameSet(set, source)
	}}
}

// record reads a record under its header. It returns at least one arrival.
func (r *reader) record(tree oaipmh.Tree) []*arrival {
	header, payload := tree.Header(), xmlio.Child(tree.Root, "metadata", "")
	var arrivals []*arrival
	if header.Deleted || payload == nil {
		a := r.arrival("oai-pmh", r.lineOf(tree.Root))
		if a.deleted = header.Deleted; !a.deleted {
			a.findings.Errorf("no-metadata", a.line, "the record has no metadata and is not marked as deleted")
		} else if header.Identifier == "" {
			a.findings.Errorf("no-metadata", a.line, "the deleted record has no identifier")
		}
		arrivals = []*arrival{a}
	} else if arrivals = r.payload(payload); len(arrivals) == 0 {
		arrivals = []*arrival{r.plain(payload)}
	}
	source := cmp.Or(r.origin.source, sourceOfIdentifier(header.Identifier))
	for _, a := range arrivals {
		for _, spec := range header.Sets {
			a.sets = append(a.sets, SetOf(spec))
		}
		if a.Record = header.Identifier; header.Identifier == "" || source == "" && !a.deleted {
			continue // a local number of an unknown source cannot say which work this is
		}
		a.source, a.key, a.saved = cmp.Or(source, unknownSource), header.Identifier, r.origin.saved
		if len(arrivals) > 1 { // the works of a Container
			a.key = header.Identifier + " " + keyOf(&a.work)
		}
		arrivals[len(arrivals)-1].siblings = arrivals
		a.origin = store.Origin{
			BaseURL: r.origin.baseURL, Identifier: xmlio.CleanURI(header.Identifier), Latest: header.Datestamp,
			Datestamp: cmp.Or(header.Datestamp, r.origin.date, r.now.UTC().Truncate(time.Second)),
		}
		if payload != nil {
			a.origin.Namespace, a.origin.Earlier = xmlio.CleanURI(xmlio.Namespace(payload)), earlierOrigins(tree.Root)
		}
	}
	return arrivals
}

// payload finds the DIDL in a record's metadata, or the one record inside a wrapper such as modsCollection.
func (r *reader) payload(e *etree.Element) []*arrival {
	if e.Tag == "modsCollection" && len(e.ChildElements()) == 1 {
		return r.search(e)
	}
	for inner := range xmlio.Walk(e) {
		if inner.Tag == "DIDL" {
			return r.search(inner)
		}
	}
	return nil
}

// sourceOfIdentifier stands in for an endpoint that a saved record does not name.
func sourceOfIdentifier(id string) string {
	if rest, ok := strings.CutPrefix(id, "oai:"); ok {
		repository, _, _ := strings.Cut(rest, ":")
		return strings.ToLower(repository)
	}
	return xmlio.Scheme(id)
}

// earlierOrigins rewrites a record's provenance, so that it is valid whatever its source did to it.
func earlierOrigins(record *etree.Element) string {
	var hop *etree.Element
	for about := range xmlio.Children(record, "about") {
		hop = cmp.Or(hop, xmlio.Child(about, "provenance", "originDescription"))
	}
	var out []byte
	hops := 0
	for ; hop != nil && hops < 32; hop = xmlio.Child(hop, "originDescription") {
		harvested, ok := dates.Parse(xmlio.Attr(hop, "harvestDate"))
		datestamp, stamped := dates.Parse(xmlio.Text(hop, "datestamp"))
		if !ok || !stamped {
			break
		}
		altered := xmlio.Attr(hop, "altered")
		out = fmt.Appendf(out, `<originDescription harvestDate="%s" altered="%t">`, dates.Format(harvested), altered != "false" && altered != "0")
		out = xmlio.AppendElement(out, "baseURL", xmlio.CleanURI(xmlio.Text(hop, "baseURL")))
		out = xmlio.AppendElement(out, "identifier", xmlio.CleanURI(xmlio.Text(hop, "identifier")))
		out = xmlio.AppendElement(out, "datestamp", dates.Format(datestamp))
		out = xmlio.AppendElement(out, "metadataNamespace", xmlio.CleanURI(xmlio.Text(hop, "metadataNamespace")))
		hops++
	}
	return string(out) + strings.Repeat("</originDescription>", hops)
}
