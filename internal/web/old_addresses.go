package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/didl"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// oldEndpoint matches the paths at which DSpace and EPrints answer OAI-PMH. Its group is DSpace's context.
var oldEndpoint = regexp.MustCompile(`^(?:/[^/]+){0,3}?/(?:(?:[\w]+-)?oai/(request|driver|openaire\d?|snrd|rioxx)|(?:cgi|perl)/oai2)/?$`)

// unrouted answers the addresses that the system had from which works have moved here.
func (s *Server) unrouted(oai echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		request := c.Request()
		if match := oldEndpoint.FindStringSubmatch(request.URL.Path); match != nil {
			keepContext(request, match[1])
			return oai(c) // It is answered here, because many harvesters follow no redirect.
		}
		if request.Method != http.MethodGet && request.Method != http.MethodHead || strings.HasPrefix(request.URL.Path, "/api/") {
			return store.ErrNotFound
		}
		old := *request.URL
		old.Host = cmp.Or(request.Header.Get("X-Forwarded-Host"), request.Host)
		target, err := s.newAddress(request.Context(), &old)
		if errors.Is(err, store.ErrNotFound) && s.site.Root != "" { // The old site may have had the same path before its own.
			old.Path, old.RawPath = s.site.Root+old.Path, ""
			target, err = s.newAddress(request.Context(), &old)
		}
		if err != nil {
			return err
		}
		return c.Redirect(http.StatusMovedPermanently, target)
	}
}

// keepContext makes a first request at DSpace's driver or openaire endpoint ask for the set of that name, which holds the same works.
func keepContext(request *http.Request, context string) {
	set := strings.TrimRight(context, "0123456789")
	if !model.IsAutomatic(set) || request.ParseForm() != nil {
		return
	}
	arguments := request.Form
	isList := slices.Contains([]string{"ListRecords", "ListIdentifiers"}, arguments.Get("verb"))
	if isList && !arguments.Has("set") && !arguments.Has("resumptionToken") {
		arguments.Set("set", set)
	}
	if request.Method == http.MethodPost { // Its body has been read.
		request.Method = http.MethodGet
	}
	request.URL.RawQuery, request.Form, request.PostForm = arguments.Encode(), nil, nil
}

// newAddress returns where an old address leads now, or store.ErrNotFound.
func (s *Server) newAddress(ctx context.Context, old *url.URL) (string, error) {
	address := oldlink.Parse(old)
	r, err := s.movedWork(ctx, cmp.Or(address.Work, address.File), old.Hostname())
	withoutQuery := &url.URL{Path: old.Path}
	for _, key := range []oldlink.Key{oldlink.Path(old), oldlink.Path(withoutQuery)} {
		if errors.Is(err, store.ErrNotFound) {
			if r, err = s.movedWork(ctx, key, old.Hostname()); err == nil {
				address = oldlink.Address{File: key}
			}
		}
	}
	if errors.Is(err, store.ErrNotFound) && address.Work.IsHandle() {
		return s.setWithHandle(ctx, address.Work.Value())
	}
	switch {
	case err != nil:
		return "", err
	case r.State != store.Live || !address.IsOfFile(): // The page of a withdrawn work says so.
		return s.feed.PageURL(r), nil
	}
	basis, err := s.store.Basis(ctx, r)
	if err != nil {
		return "", err
	}
	if f := revise.FileAt(basis, address); f != nil && f.Path != "" {
		return new(didl.File{Path: f.Path}).Location(s.feed.FileBase(r)), nil
	}
	return s.feed.PageURL(r), nil
}

// movedWork returns the work that had a key in its old system. One that came in a spreadsheet is known by its identifiers.
func (s *Server) movedWork(ctx context.Context, key oldlink.Key, host string) (*store.Record, error) {
	if key == "" {
		return nil, store.ErrNotFound
	}
	all, err := s.store.ByFormerKey(ctx, key)
	if id := key.Identifier(); err == nil && len(all) == 0 && id != "" {
		all, err = s.store.ByIdentifier(ctx, id)
		all = slices.DeleteFunc(all, (*store.Record).IsMirrored)
	}
	if err != nil || len(all) == 0 {
		return nil, cmp.Or(err, store.ErrNotFound)
	}
	for i := 0; i < len(all) && len(all) > 1; i++ { // Two old sites can have the same address but for the host.
		basis, err := s.store.Basis(ctx, all[i])
		if err != nil {
			return nil, err
		}
		if former := basis.Former; former != nil && (strings.EqualFold(former.Site, host) || strings.EqualFold(former.OAIHost(), host)) {
			return all[i], nil
		}
	}
	return slices.MinFunc(all, func(a, b *store.Record) int { return int(a.State - b.State) }), nil
}

// setWithHandle returns the page of the set that was a DSpace collection or community.
func (s *Server) setWithHandle(ctx context.Context, handle string) (string, error) {
	prefix, suffix, _ := strings.Cut(handle, "/")
	var candidates store.Record
	for _, kind := range []string{oldlink.CollectionPrefix, oldlink.CommunityPrefix, "hdl_"} {
		candidates.Sets = append(candidates.Sets, model.SetOf(kind+prefix+"_"+suffix).Spec)
	}
	sets, err := s.store.SetsOf(ctx, &candidates)
	if err != nil || len(sets) == 0 {
		return "", cmp.Or(err, store.ErrNotFound)
	}
	return s.site.URL + "/search?set=" + url.QueryEscape(sets[0].Spec), nil
}
