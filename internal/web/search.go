package web

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/internal/metadata"
	"sheaf/store"
)

const resultsPerPage = 20

type searchPage struct {
	page
	Results        []listing
	Total          int
	More           bool
	Previous, Next string
}

func (searchPage) template() string { return "search.html" }

// listing is a work in a list.
type listing struct {
	link
	Creators, Year, Type, Excerpt string
	Access                        badge
}

func (s *Server) listings(ctx context.Context, records []*store.Record) ([]listing, error) {
	listings := make([]listing, len(records))
	for i, r := range records {
		d, err := s.feed.Describe(ctx, r)
		if err != nil {
			return nil, err
		}
		var access metadata.Access
		if len(r.Work.Files) > 0 {
			access = r.Standing().Access()
		}
		listings[i] = listing{
			link{titleOf(d), s.site.Root + "/works/" + r.UUID}, authors(metadata.Names(d.Creators), 4), yearOf(d), typeOf(d),
			shorten(cmp.Or(d.Abstracts...).Text, 220), badgeOf(access.Level, access.Until),
		}
	}
	return listings, nil
}

// search ranks by q, or without it lists the newest works of a set or of all.
func (s *Server) search(c echo.Context) error {
	c.Request().URL.RawQuery = strings.ReplaceAll(c.Request().URL.RawQuery, ";", "%3B") // or Go drops the pair
	query := strings.ToValidUTF8(strings.TrimSpace(c.QueryParam("q")), "")
	if query == "" {
		return s.browse(c, c.QueryParam("set"))
	}
	number, _ := strconv.ParseUint(c.QueryParam("page"), 10, 16)
	offset := (max(int(number), 1) - 1) * resultsPerPage
	hits, err := s.store.Search(c.Request().Context(), query, offset, resultsPerPage)
	if err != nil {
		return err
	}
	v := searchPage{page: page{Site: s.site, Title: "Search: " + query, Query: query}, Total: hits.Total, More: hits.More}
	if v.Results, err = s.listings(c.Request().Context(), hits.Records); err != nil {
		return err
	}
	pageAt := func(offset int) string {
		return s.site.Root + "/search?" + url.Values{"q": {query}, "page": {strconv.Itoa(offset/resultsPerPage + 1)}}.Encode()
	}
	if offset > 0 {
		v.Previous = pageAt(min(offset-resultsPerPage, hits.Total))
	}
	if offset+resultsPerPage < hits.Total {
		v.Next = pageAt(offset + resultsPerPage)
	}
	return s.render(c, http.StatusOK, v)
}

func (s *Server) browse(c echo.Context, spec string) error {
	ctx := c.Request().Context()
	sets, err := s.store.Sets(ctx)
	if err != nil {
		return err
	}
	sets = append(sets, store.Set{Name: "All works"})
	i := slices.IndexFunc(sets, func(set store.Set) bool { return set.Spec == spec })
	if i < 0 {
		return store.ErrNotFound
	}
	before, _ := strconv.ParseInt(c.QueryParam("before"), 10, 64)
	found, err := s.store.Recent(ctx, spec, store.Cursor{After: before}, resultsPerPage)
	if err != nil {
		return err
	}
	v := searchPage{page: page{Site: s.site, Title: cmp.Or(sets[i].Name, spec)}}
	if v.Results, err = s.listings(ctx, found.Records); err != nil {
		return err
	}
	if found.More {
		v.Next = s.setLink(sets[i]).URL + "&before=" + strconv.FormatInt(found.Next.After, 10)
	}
	return s.render(c, http.StatusOK, v)
}
