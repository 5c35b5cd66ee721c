package oaipmh

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"

	"sheaf/internal/base/xmlio"
)

const maxFormBytes = 64 << 10

// grammar gives the arguments of each verb (4).
var grammar = map[string]struct{ required, optional []string }{
	"Identify":            {},
	"ListMetadataFormats": {optional: []string{"identifier"}},
	"ListSets":            {optional: []string{"resumptionToken"}},
	"GetRecord":           {required: []string{"identifier", "metadataPrefix"}},
	"ListIdentifiers":     {required: []string{"metadataPrefix"}, optional: []string{"from", "until", "set", "resumptionToken"}},
	"ListRecords":         {required: []string{"metadataPrefix"}, optional: []string{"from", "until", "set", "resumptionToken"}},
}

// request holds arguments that passed every check, and so may be echoed.
type request struct {
	url.Values
	verb        string
	from, until time.Time
}

func badArgument(format string, args ...any) error {
	return ErrBadArgument.saying(fmt.Sprintf(format, args...))
}

func parseRequest(r *http.Request) (request, error) {
	form := r.URL.RawQuery
	if r.Method == http.MethodPost {
		body, err := io.ReadAll(io.LimitReader(r.Body, maxFormBytes+1))
		if err != nil || len(body) > maxFormBytes {
			return request{}, badArgument("The form is incomplete or longer than 64 KiB.")
		}
		form += "&" + string(body)
	}
	// ParseQuery drops a pair that it cannot read, and says so only in its error.
	values, syntaxErr := url.ParseQuery(form)
	req := request{Values: values, verb: values.Get("verb")}
	if _, known := grammar[req.verb]; !known || len(values["verb"]) != 1 {
		return request{}, ErrBadVerb
	}
	if syntaxErr != nil {
		return request{}, badArgument("An argument is not properly percent-encoded.")
	}
	if err := req.checkNames(); err != nil {
		return request{}, err
	}
	if err := req.checkValues(); err != nil {
		return request{}, err
	}
	return req, nil
}

func (r *request) checkNames() error {
	rule := grammar[r.verb]
	for _, name := range slices.Sorted(maps.Keys(r.Values)) {
		switch {
		case name != "verb" && !slices.Contains(rule.required, name) && !slices.Contains(rule.optional, name):
			return badArgument("%s takes no argument %q.", r.verb, name)
		case len(r.Values[name]) > 1:
			return badArgument("The argument %s is repeated.", name)
		case r.Get(name) == "":
			return badArgument("The argument %s is empty.", name)
		}
	}
	if r.Has("resumptionToken") {
		if len(r.Values) > 2 {
			return badArgument("resumptionToken excludes all other arguments.")
		}
		return nil
	}
	for _, name := range rule.required {
		if !r.Has(name) {
			return badArgument("%s needs the argument %s.", r.verb, name)
		}
	}
	return nil
}

func (r *request) checkValues() (err error) {
	from, until := r.Get("from"), r.Get("until")
	switch id := r.Get("identifier"); {
	case xmlio.CleanURI(id) != id:
		return badArgument("The identifier is not a URI.")
	case r.Has("metadataPrefix") && !prefixSyntax.MatchString(r.Get("metadataPrefix")):
		return badArgument("The metadataPrefix holds a character that is not allowed.")
	case r.Has("set") && !specSyntax.MatchString(r.Get("set")):
		return badArgument("The set is not a setSpec.")
	}
	if r.from, err = parseBound("from", from); err != nil {
		return err
	}
	if r.until, err = parseBound("until", until); err != nil {
		return err
	}
	if len(until) == len(time.DateOnly) { // 3.3.1: a day covers the whole of it
		r.until = r.until.Add(24*time.Hour - time.Second)
	}
	switch {
	case from == "" || until == "":
	case len(from) != len(until):
		return badArgument("from and until have different granularities.")
	case r.from.After(r.until):
		return badArgument("from is later than until.")
	}
	if until != "" && r.until.IsZero() { // the first instant of year 1 would read as no bound
		r.until = r.until.Add(time.Second)
	}
	return nil
}

func parseBound(name, text string) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.DateOnly, "2006-01-02T15:04:05Z"} {
		if t, err := time.Parse(layout, text); err == nil && len(text) == len(layout) && t.Year() > 0 {
			return t, nil
		}
	}
	return time.Time{}, badArgument("%s must be a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ.", name)
}
