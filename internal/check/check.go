// Package check examines an OAI-PMH endpoint: the protocol's rules, the wishes
// of DRIVER and the public validators, and the DIDL profiles on a sample.
package check

import (
	"context"
	"fmt"

	"sheaf/internal/base/fetch"
)

// Status is the verdict of one check.
type Status string

// A protocol fault fails, and a gap against a guideline warns.
const (
	Pass Status = "pass"
	Warn Status = "warn"
	Fail Status = "fail"
)

// Result is one check, with the request that shows it.
type Result struct {
	Check   string `json:"check"`
	Status  Status `json:"status"`
	Message string `json:"message"`
	Request string `json:"request"`
}

// rule is one thing that should hold. Those that an endpoint gives no occasion to try are not reported.
type rule struct {
	name     string
	severity Status
	holds    string
}

var rules = []rule{
	{"reachable", Fail, "every request gets an OAI-PMH response"},
	{"well-formed", Fail, "responses are well-formed UTF-8 with no forbidden character"},
	{"envelope", Fail, "responses have an XML declaration, the OAI namespace and a UTC responseDate"},
	{"content-type", Fail, "responses are text/xml"},
	{"http-status", Fail, "responses, protocol errors too, have status 200"},
	{"compression", Fail, "nothing is compressed unasked"},
	{"identify", Fail, "Identify has all its elements"},
	{"post", Fail, "POST works like GET"},
	{"bad-verb", Fail, "a missing, unknown or repeated verb is badVerb"},
	{"bad-argument", Fail, "a wrong argument is badArgument"},
	{"request-echo", Fail, "after badVerb and badArgument, request has no attributes"},
	{"bad-token", Fail, "a made-up token is badResumptionToken"},
	{"unknown-format", Fail, "an unknown format is cannotDisseminateFormat"},
	{"unknown-identifier", Fail, "an unknown identifier is idDoesNotExist"},
	{"empty-list", Fail, "an empty list is noRecordsMatch"},
	{"oai-dc", Fail, "oai_dc is offered"},
	{"listed-formats", Fail, "the DIDL formats that are offered can be harvested"},
	{"set-specs", Fail, "sets have valid specs, and their ancestors are listed"},
	{"set-selection", Fail, "a set holds its members and those of its subsets, and no others"},
	{"datestamps", Fail, "datestamps have the declared granularity, and none is before earliestDatestamp"},
	{"deleted-records", Fail, "deleted records have no metadata, and all others do"},
	{"payload", Fail, "metadata is in its format's namespace, and names its schema"},
	{"paging", Fail, "pages are never empty, tokens lead on, and the last page has an empty one"},
	{"list-size", Fail, "cursor counts from 0, and completeListSize never falls short"},
	{"token-reuse", Fail, "a token can be sent again"},
	{"date-selection", Fail, "from and until are inclusive, and a day covers the whole day"},
	{"get-record", Fail, "GetRecord returns what the list did"},

	{"base-url", Warn, "Identify gives the address that was tested"},
	{"admin-email", Warn, "adminEmail is an address that can be reached"},
	{"oai-identifier", Warn, "an oai-identifier description has a dotted repositoryIdentifier"},
	{"schema-location", Warn, "the root's xsi:schemaLocation starts with the OAI namespace"},
	{"granularity", Warn, "datestamps are in seconds"},
	{"deletion-policy", Warn, "deletions are kept"},
	{"has-records", Warn, "there are records to harvest"},
	{"page-size", Warn, "a page has 100 to 500 records"},
	{"token-details", Warn, "tokens have a completeListSize and last for 24 hours"},
	{"driver-set", Warn, "there is a set driver, for open access"},
	{"dc-fields", Warn, "records have a title, creator, date, type and http(s) identifier"},
	{"dc-type", Warn, "the first dc:type is an info:eu-repo term"},
	{"didl", Warn, "DIDL is offered, so that files can be harvested"},
	{"profile-driver", Warn, "sampled didl records meet DARE/DRIVER 2.3.1"},
	{"profile-nl", Warn, "sampled nl_didl records would pass the Dutch national harvester"},
}

// Run examines the endpoint at session.Origin.
func Run(ctx context.Context, session *fetch.Session) []Result {
	e := &exam{ctx: ctx, session: session, results: map[string]Result{}}
	if e.identify() {
		e.formats()
		e.mistakes()
		e.records()
		e.sets()
		e.profiles()
	}
	var results []Result
	for _, r := range rules {
		if result, tried := e.results[r.name]; tried {
			if result.Check = r.name; result.Status == Pass {
				result.Message = r.holds
			} else {
				result.Status, result.Message = r.severity, fmt.Sprintf("%s; expected: %s", result.Message, r.holds)
			}
			results = append(results, result)
		}
	}
	return results
}

// expect notes whether a rule held for a reply. Its first breach is the one reported.
func (e *exam) expect(name string, r *reply, held bool, format string, args ...any) bool {
	switch known, tried := e.results[name]; {
	case !held && known.Status != Fail:
		e.results[name] = Result{Status: Fail, Message: fmt.Sprintf(format, args...), Request: r.request}
	case !tried:
		e.results[name] = Result{Status: Pass, Request: r.request}
	}
	return held
}
