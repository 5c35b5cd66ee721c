package check

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/oaipmh"
)

const (
	maxPages      = 5
	sampleRecords = 50
)

func entriesOf(r *reply, verb string) []*etree.Element {
	return slices.DeleteFunc(slices.Collect(xmlio.Children(xmlio.Child(r.root, verb), "")), func(e *etree.Element) bool { return e.Tag == "resumptionToken" })
}

// walk visits the first pages of a list and holds them to the rules of paging. It reports whether it saw the end.
func (e *exam) walk(verb, query string, visit func(*reply, oaipmh.Tree)) (first *reply, ended bool) {
	var tokens []string
	for seen, r := 0, e.get(query); ; r = e.get(query) {
		first = cmp.Or(first, r)
		entries, token := entriesOf(r, verb), xmlio.Child(r.root, verb, "resumptionToken")
		if r == first && r.outcome() != verb {
			return first, true
		}
		if !e.expect("paging", r, r.outcome() == verb && len(entries) > 0, "the page holds no entry; the answer is %s", r.outcome()) {
			return first, false
		}
		for _, entry := range entries {
			visit(r, oaipmh.Tree{Root: entry, LineOf: r.lineOf})
		}
		if len(tokens) == 1 && verb == "ListRecords" {
			again := entriesOf(e.get(query), verb)
			e.expect("token-reuse", r, len(again) > 0 && xmlio.Text(again[0], "header") == xmlio.Text(entries[0], "header"), "it gave another page the second time")
		}
		e.expect("paging", r, token != nil || r == first, "the last page has no resumptionToken element")
		e.counts(r, token, seen, len(entries))
		next := xmlio.Text(token)
		if next == "" || !e.expect("paging", r, !slices.Contains(tokens, next), "the token is repeated, so the list never ends") || len(tokens) == maxPages-1 {
			return first, next == ""
		}
		if verb == "ListRecords" {
			e.expect("page-size", r, len(entries) >= 100 && len(entries) <= 500, "it has %d", len(entries))
			e.tokenDetails(r, token)
		}
		tokens, seen = append(tokens, next), seen+len(entries)
		query = "verb=" + verb + "&resumptionToken=" + url.QueryEscape(next)
	}
}

func (e *exam) counts(r *reply, token *etree.Element, before, onPage int) {
	if cursor := xmlio.Attr(token, "cursor"); cursor != "" {
		e.expect("list-size", r, cursor == strconv.Itoa(before), "the cursor is %s after %d entries", cursor, before)
	}
	if size, err := strconv.Atoi(xmlio.Attr(token, "completeListSize")); err == nil {
		least := before + onPage + min(1, len(xmlio.Text(token)))
		e.expect("list-size", r, size >= least, "completeListSize is %d, and the list has at least %d", size, least)
	}
}

func (e *exam) tokenDetails(r *reply, token *etree.Element) {
	now, _ := dates.Parse(xmlio.Text(r.root, "responseDate"))
	expires, dated := dates.Parse(xmlio.Attr(token, "expirationDate"))
	e.expect("token-details", r, xmlio.Attr(token, "completeListSize") != "", "there is no completeListSize")
	e.expect("token-details", r, dated && expires.Sub(now) >= 24*time.Hour, "the expirationDate is %q", xmlio.Attr(token, "expirationDate"))
}

func (e *exam) records() {
	first, _ := e.walk("ListRecords", listDC, func(r *reply, tree oaipmh.Tree) {
		header, stamp := tree.Header(), xmlio.Text(tree.Root, "header", "datestamp")
		e.sample = append(e.sample, header)
		e.expect("datestamps", r, e.stamp.MatchString(stamp) && !header.Datestamp.Before(e.earliest), "%s has %q", header.Identifier, stamp)
		if payload := e.payloadOf(r, tree, "oai_dc"); payload != nil {
			e.dublinCore(r, header.Identifier, metadata.ParseDC(xmlio.Extract(payload)))
		}
	})
	e.expect("oai-dc", first, first.outcome() == "ListRecords" || first.outcome() == "noRecordsMatch", "the answer is %s", first.outcome())
	if !e.expect("has-records", first, len(e.sample) > 0, "the answer is %s", first.outcome()) {
		return
	}
	one := e.sample[0]
	bounds := []string{one.Datestamp.Format(time.DateOnly), dates.Format(one.Datestamp)}
	if e.stamp == dayStamp {
		bounds = bounds[:1]
	}
	for _, bound := range bounds {
		e.finds("date-selection", one.Identifier, "from="+bound+"&until="+bound, func(h oaipmh.Header) bool { return strings.HasPrefix(dates.Format(h.Datestamp), bound) })
	}
	r := e.get("verb=GetRecord&metadataPrefix=oai_dc&identifier=" + url.QueryEscape(one.Identifier))
	e.expect("get-record", r, xmlio.Text(r.root, "GetRecord", "record", "header", "identifier") == one.Identifier, "the answer is %s, without %s", r.outcome(), one.Identifier)
}

// finds expects a selection to hold a known record, and only records that belong in it.
func (e *exam) finds(rule, identifier, selection string, belongs func(oaipmh.Header) bool) {
	found := false
	first, ended := e.walk("ListIdentifiers", "verb=ListIdentifiers&metadataPrefix=oai_dc&"+selection, func(r *reply, tree oaipmh.Tree) {
		header := tree.Header()
		found = found || header.Identifier == identifier
		e.expect(rule, r, belongs(header), "%s does not belong in it", header.Identifier)
	})
	e.expect(rule, first, found || !ended, "%s is missing from it", identifier)
}

func (e *exam) payloadOf(r *reply, tree oaipmh.Tree, prefix string) *etree.Element {
	header, payload := tree.Header(), xmlio.Child(tree.Root, "metadata", "")
	if e.expect("deleted-records", r, header.Deleted == (payload == nil), "%s is the other way round", header.Identifier); payload == nil {
		return nil
	}
	namespace := xmlio.Namespace(payload)
	e.expect("payload", r, namespace == e.offered[prefix].Namespace, "%s is in %q", header.Identifier, namespace)
	e.expect("payload", r, slices.Contains(strings.Fields(xmlio.Attr(payload, "schemaLocation")), namespace), "%s has no xsi:schemaLocation for %s", header.Identifier, namespace)
	return payload
}

func (e *exam) dublinCore(r *reply, identifier string, dc metadata.DC) {
	for _, element := range []metadata.Element{metadata.DCTitle, metadata.DCCreator, metadata.DCDate, metadata.DCType} {
		e.expect("dc-fields", r, dc.First(element) != "", "%s has no dc:%s", identifier, element)
	}
	onTheWeb := slices.ContainsFunc(dc.All(metadata.DCIdentifier), func(id string) bool { return strings.HasPrefix(xmlio.Scheme(id), "http") })
	e.expect("dc-fields", r, onTheWeb, "%s has no http(s) dc:identifier", identifier)
	if kind := dc.First(metadata.DCType); kind != "" {
		e.expect("dc-type", r, metadata.PublicationType(kind) == kind, "%s has %q", identifier, kind)
	}
}

func (e *exam) profiles() {
	for _, format := range []struct {
		prefix  string
		profile didl.Profile
	}{{"didl", didl.ProfileDRIVER}, {"nl_didl", didl.ProfileNL}} {
		if _, offered := e.offered[format.prefix]; !offered {
			continue
		}
		list := e.get("verb=ListRecords&metadataPrefix=" + format.prefix)
		e.expect("listed-formats", list, list.outcome() == "ListRecords" || list.outcome() == "noRecordsMatch", "the answer is %s", list.outcome())
		entries := entriesOf(list, "ListRecords")
		for _, entry := range entries[:min(len(entries), sampleRecords)] {
			tree := oaipmh.Tree{Root: entry}
			payload := e.payloadOf(list, tree, format.prefix)
			if payload == nil {
				continue
			}
			id := tree.Header().Identifier
			one := &reply{request: strings.Replace(list.request, "verb=ListRecords", "verb=GetRecord", 1) + "&identifier=" + url.QueryEscape(id)}
			for _, doc := range didl.Find(payload, nil) {
				err := finding.List(doc.Validate(format.profile)).FirstError()
				e.expect("profile-"+string(format.profile), one, err == nil, "%s: %v", id, err)
			}
		}
	}
}
