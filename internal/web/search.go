package web

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/internal/feed"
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

func (s *Server) listings(records []*store.Record) []listing {
	listings := make([]listing, len(records))
	for i, r := range records {
		dc := feed.DC(r)
		term, embargoEnd := feed.AccessTerm(r)
		listings[i] = listing{
			link{titleOf(dc), s.site.Root + "/works/" + r.UUID}, authors(dc.All(metadata.Creator), 4), yearOf(dc), typeOf(dc),
			shorten(dc.First(metadata.Description), 220), badgeOf(strings.TrimSuffix(term, "Access"), embargoEnd),
		}
	}
	return listings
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
	v := searchPage{page: page{Site: s.site, Title: "Search: " + query, Query: query}, Results: s.listings(hits.Records), Total: hits.Total, More: hits.More}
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
	v := searchPage{page: page{Site: s.site, Title: cmp.Or(sets[i].Name, spec)}, Results: s.listings(found.Records)}
	if found.More {
		v.Next = s.setLink(sets[i]).URL + "&before=" + strconv.FormatInt(found.Next.After, 10)
	}
	return s.render(c, http.StatusOK, v)
}
