package oaipmh

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
)

const defaultPageSize = 200

// Provider answers all six verbs, by GET or POST, from a Repository.
type Provider struct {
	Repository Repository
	BaseURL    string       // by default, the address that each request came to
	PageSize   int          // 200 by default
	Logger     *slog.Logger // gets the repository's failures; slog.Default() if nil
}

// answer writes the element of one verb. All that can fail is done before it
// is made, so that an error never follows half a response.
type answer func(*writer)

func (p *Provider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.Method != http.MethodGet && r.Method != http.MethodPost && r.Method != http.MethodHead {
		w.Header().Set("Allow", "GET, HEAD, POST")
		http.Error(w, "OAI-PMH takes GET and POST.", http.StatusMethodNotAllowed)
		return
	}
	now, err := p.Repository.Now(r.Context())
	var (
		req  request
		body answer
	)
	if err == nil {
		req, err = parseRequest(r)
	}
	if err == nil {
		body, err = p.answer(r.Context(), req)
	}
	condition, isCondition := errors.AsType[*Error](err)
	if err != nil && !isCondition {
		if r.Context().Err() == nil {
			cmp.Or(p.Logger, slog.Default()).Error("OAI-PMH request failed", "query", r.URL.RawQuery, "error", err)
		}
		w.Header().Set("Retry-After", "5") // 3.1.2.2: harvesters come back after a 503, and most give up on a 500
		http.Error(w, "The repository could not be read. Try again later.", http.StatusServiceUnavailable)
		return
	}
	if errors.Is(err, ErrBadArgument) { // 3.2: then nothing is echoed
		req = request{}
	}
	out := newWriter(w, r, now, p.baseURL(r))
	defer out.close()
	out.request(req)
	if isCondition {
		out.condition(condition)
		return
	}
	out.raw("<" + req.verb + ">\n")
	body(out)
	out.raw("</" + req.verb + ">\n")
}

func (p *Provider) baseURL(r *http.Request) string {
	switch {
	case p.BaseURL != "":
		return p.BaseURL
	case r.TLS != nil:
		return "https://" + r.Host + r.URL.EscapedPath()
	}
	return "http://" + r.Host + r.URL.EscapedPath()
}

func (p *Provider) answer(ctx context.Context, req request) (answer, error) {
	switch req.verb {
	case "Identify":
		identity, err := p.Repository.Identify(ctx)
		return func(w *writer) { w.identity(identity) }, err
	case "ListMetadataFormats":
		formats, err := p.Repository.Formats(ctx, req.Get("identifier"))
		if err == nil && len(formats) == 0 {
			err = ErrNoMetadataFormats
		}
		return func(w *writer) { w.formats(formats) }, err
	case "GetRecord":
		if err := p.checkFormat(ctx, req.Get("metadataPrefix")); err != nil {
			return nil, err
		}
		record, err := p.Repository.Record(ctx, req.Get("identifier"), req.Get("metadataPrefix"))
		return func(w *writer) { w.record(&record) }, err
	}
	at := position{verb: req.verb, Query: Query{Prefix: req.Get("metadataPrefix"), Set: req.Get("set"), From: req.from, Until: req.until}}
	if req.Has("resumptionToken") {
		var err error
		if at, err = parseToken(req.verb, req.Get("resumptionToken")); err != nil {
			return nil, err
		}
	}
	at.Limit, at.HeadersOnly = cmp.Or(max(p.PageSize, 0), defaultPageSize), req.verb == "ListIdentifiers"
	if req.verb == "ListSets" {
		return p.listSets(ctx, at)
	}
	return p.listRecords(ctx, at)
}

func (p *Provider) checkFormat(ctx context.Context, prefix string) error {
	formats, err := p.Repository.Formats(ctx, "")
	if err == nil && !slices.ContainsFunc(formats, func(f Format) bool { return f.Prefix == prefix }) {
		return ErrCannotDisseminateFormat
	}
	return err
}

func (p *Provider) listRecords(ctx context.Context, at position) (answer, error) {
	if err := p.checkFormat(ctx, at.Prefix); err != nil {
		return nil, err
	}
	page, err := p.Repository.List(ctx, at.Query)
	if err != nil {
		return nil, err
	}
	if len(page.Records) == 0 {
		if at.Set != "" {
			if _, err := p.sets(ctx); err != nil {
				return nil, err
			}
		}
		return nil, ErrNoRecordsMatch
	}
	return func(w *writer) {
		for i := 0; i < len(page.Records) && w.err == nil; i++ {
			if at.HeadersOnly {
				w.header(&page.Records[i].Header)
			} else {
				w.record(&page.Records[i])
			}
			w.flushIfFull()
		}
		w.resumption(at, len(page.Records), page.Next, page.Remaining)
	}, nil
}

func (p *Provider) sets(ctx context.Context) ([]Set, error) {
	sets, err := p.Repository.Sets(ctx)
	if err == nil && len(sets) == 0 {
		return nil, ErrNoSetHierarchy
	}
	return sets, err
}

func (p *Provider) listSets(ctx context.Context, at position) (answer, error) {
	sets, err := p.sets(ctx)
	if err != nil {
		return nil, err
	}
	sets = slices.DeleteFunc(slices.Clone(sets), func(s Set) bool { return s.Spec <= at.After })
	if len(sets) == 0 {
		return nil, ErrBadResumptionToken
	}
	slices.SortFunc(sets, func(a, b Set) int { return strings.Compare(a.Spec, b.Spec) })
	page, next := sets, ""
	if len(sets) > at.Limit {
		page, next = sets[:at.Limit], sets[at.Limit-1].Spec
	}
	return func(w *writer) {
		w.sets(page)
		w.resumption(at, len(page), next, len(sets)-len(page))
	}, nil
}
