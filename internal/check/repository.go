package check

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
)

var (
	reachableEmail = regexp.MustCompile(`^\S+@(\S+\.)+\S+$`)
	dottedName     = regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+$`)
	setSpec        = regexp.MustCompile(`^[\w\-.!~*'()]+(:[\w\-.!~*'()]+)*$`)
)

// identify reports whether there is a repository to examine further.
func (e *exam) identify() bool {
	r := e.get("verb=Identify")
	if r.root == nil {
		return false
	}
	identity := xmlio.Child(r.root, "Identify")
	text := func(name string) string { return xmlio.Text(identity, name) }
	if e.stamp = dayStamp; text("granularity") != "YYYY-MM-DD" {
		e.stamp = secondStamp
	}
	e.earliest, _ = dates.Parse(text("earliestDatestamp"))
	for _, element := range []struct {
		name  string
		valid bool
	}{
		{"repositoryName", text("repositoryName") != ""}, {"baseURL", text("baseURL") != ""}, {"protocolVersion", text("protocolVersion") == "2.0"},
		{"adminEmail", text("adminEmail") != ""}, {"granularity", e.stamp == dayStamp || text("granularity") == "YYYY-MM-DDThh:mm:ssZ"},
		{"earliestDatestamp", e.stamp.MatchString(text("earliestDatestamp"))},
		{"deletedRecord", slices.Contains([]string{"no", "transient", "persistent"}, text("deletedRecord"))},
	} {
		e.expect("identify", r, element.valid, "%s is %q", element.name, text(element.name))
	}
	e.expect("base-url", r, text("baseURL") == e.session.Origin.String(), "it gives %q", text("baseURL"))
	e.expect("admin-email", r, reachableEmail.MatchString(text("adminEmail")) && !strings.Contains(text("adminEmail"), "@localhost"), "it is %q", text("adminEmail"))
	e.expect("granularity", r, e.stamp == secondStamp, "they are days, so each harvest repeats a day's records")
	e.expect("deletion-policy", r, text("deletedRecord") != "no", "deletedRecord is no, so harvesters must list everything to find them")
	name := ""
	for description := range xmlio.Children(identity, "description") {
		name += xmlio.Text(description, "oai-identifier", "repositoryIdentifier")
	}
	e.expect("oai-identifier", r, dottedName.MatchString(name), "it is %q", name)

	posted := e.send(http.MethodPost, "verb=Identify")
	e.expect("post", posted, posted.outcome() == "Identify", "the answer is %s", posted.outcome())
	return true
}

func (e *exam) formats() {
	r := e.get("verb=ListMetadataFormats")
	e.offered = map[string]oaipmh.Format{}
	for f := range xmlio.Children(xmlio.Child(r.root, "ListMetadataFormats"), "metadataFormat") {
		prefix := xmlio.Text(f, "metadataPrefix")
		e.offered[prefix] = oaipmh.Format{Prefix: prefix, Schema: xmlio.Text(f, "schema"), Namespace: xmlio.Text(f, "metadataNamespace")}
	}
	e.expect("oai-dc", r, e.offered["oai_dc"].Namespace == xmlio.OAIDC, "it is not listed with its namespace")
	e.expect("didl", r, e.offered["didl"].Prefix+e.offered["nl_didl"].Prefix != "", "neither didl nor nl_didl is listed")
}

const listDC = "verb=ListRecords&metadataPrefix=oai_dc"

// mistakes makes wrong requests on purpose. Where the protocol leaves a choice of codes, each is accepted.
func (e *exam) mistakes() {
	longAgo := e.earliest.AddDate(-1, 0, 0)
	if longAgo.Year() < 1000 {
		longAgo = time.Date(1000, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	for _, m := range []struct{ rule, query, codes string }{
		{"bad-verb", "", "badVerb"},
		{"bad-verb", "verb=NoSuchVerb", "badVerb"},
		{"bad-verb", "verb=Identify&verb=Identify", "badVerb badArgument"},
		{"bad-argument", "verb=Identify&unknown=1", "badArgument"},
		{"bad-argument", "verb=ListRecords", "badArgument"},
		{"bad-argument", "verb=GetRecord&metadataPrefix=oai_dc", "badArgument"},
		{"bad-argument", listDC + "&metadataPrefix=oai_dc", "badArgument"},
		{"bad-argument", listDC + "&from=junk", "badArgument"},
		{"bad-argument", listDC + "&from=2002-02-30", "badArgument"},
		{"bad-argument", listDC + "&from=2002-02-06&until=2002-02-05", "badArgument"},
		{"bad-argument", listDC + "&from=2002-02-05&until=2002-02-06T05:35:00Z", "badArgument"},
		{"bad-argument", listDC + "&resumptionToken=junk", "badArgument badResumptionToken"},
		{"bad-token", "verb=ListRecords&resumptionToken=junk", "badResumptionToken"},
		{"unknown-format", "verb=ListRecords&metadataPrefix=no_such_format", "cannotDisseminateFormat"},
		{"unknown-identifier", "verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:example.org:no-such-record", "idDoesNotExist"},
		{"unknown-identifier", "verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid%22id", "idDoesNotExist badArgument"},
		{"empty-list", listDC + "&until=" + longAgo.Format(time.DateOnly), "noRecordsMatch"},
		{"empty-list", listDC + "&set=no-such-set", "noRecordsMatch noSetHierarchy"},
	} {
		r := e.get(m.query)
		e.expect(m.rule, r, slices.Contains(strings.Fields(m.codes), r.outcome()), "the answer is %s", r.outcome())
		if echo := xmlio.Child(r.root, "request"); echo != nil && (r.outcome() == "badVerb" || r.outcome() == "badArgument") {
			e.expect("request-echo", r, len(echo.Attr) == 0, "it has %d", len(echo.Attr))
		}
	}
}

func (e *exam) sets() {
	var specs []string
	first, ended := e.walk("ListSets", "verb=ListSets", func(r *reply, tree oaipmh.Tree) {
		specs = append(specs, tree.Set().Spec)
		e.expect("set-specs", r, setSpec.MatchString(tree.Set().Spec), "%q is no setSpec", tree.Set().Spec)
	})
	e.expect("set-specs", first, first.outcome() == "ListSets" || first.outcome() == "noSetHierarchy", "the answer is %s", first.outcome())
	if ended { // else what is missing may be on a later page
		e.expect("driver-set", first, slices.Contains(specs, "driver"), "it is not listed")
		for _, spec := range specs {
			if parent := spec[:max(0, strings.LastIndexByte(spec, ':'))]; parent != "" {
				e.expect("set-specs", first, slices.Contains(specs, parent), "%s is listed and %s is not", spec, parent)
			}
		}
	}
	if i := slices.IndexFunc(e.sample, func(h oaipmh.Header) bool { return len(h.Sets) > 0 }); i >= 0 {
		top, _, _ := strings.Cut(e.sample[i].Sets[0], ":")
		e.finds("set-selection", e.sample[i].Identifier, "set="+url.QueryEscape(top), func(h oaipmh.Header) bool {
			return slices.ContainsFunc(h.Sets, func(spec string) bool { return spec == top || strings.HasPrefix(spec, top+":") })
		})
	}
}
