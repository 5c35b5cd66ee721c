package web

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/store"
)

// mergedSlashes matches what is left of "https://host" after nginx has stripped a path prefix, which also merges slashes.
var mergedSlashes = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9+.-]*:/)([^/])`)

func (s *Server) resolve(c echo.Context) error {
	ctx, id := c.Request().Context(), strings.TrimPrefix(c.Request().URL.Path, "/resolve/")
	r, err := s.store.Find(ctx, id)
	if errors.Is(err, store.ErrNotFound) && mergedSlashes.MatchString(id) {
		id = mergedSlashes.ReplaceAllString(id, "$1/$2")
		r, err = s.store.Find(ctx, id)
	}
	if errors.Is(err, store.ErrAmbiguous) { // what was deposited here goes before a mirrored copy, and else the oldest
		var all []*store.Record
		all, err = s.store.ByIdentifier(ctx, id)
		slices.SortStableFunc(all, func(a, b *store.Record) int {
			rank := map[bool]int{true: 1}
			return cmp.Or(int(a.State-b.State), rank[a.IsMirrored()]-rank[b.IsMirrored()])
		})
		r = cmp.Or(all...)
	}
	if err != nil {
		return err
	}
	if r.State != store.Live {
		return errGone
	}
	return c.Redirect(http.StatusFound, s.feed.PageURL(r))
}

func (s *Server) robots(c echo.Context) error {
	return c.String(http.StatusOK, fmt.Sprintf("User-agent: *\nDisallow: %[1]s/search\nDisallow: %[1]s/api/\n\nSitemap: %[2]s/sitemap.xml\n", s.site.Root, s.site.URL))
}

// sitemap lists the works if they fit on one page, and otherwise its pages.
func (s *Server) sitemap(c echo.Context) error {
	ctx := c.Request().Context()
	shelves, err := s.store.Shelves(ctx)
	if err != nil {
		return err
	}
	root, entries := "urlset", []byte(nil)
	if page := c.QueryParam("page"); page != "" {
		number, err := strconv.ParseInt(page, 10, 64)
		if err != nil || !slices.Contains(shelves, number-1) {
			return store.ErrNotFound
		}
		shelves = []int64{number - 1}
	}
	if len(shelves) > 1 {
		root = "sitemapindex"
		for _, shelf := range shelves {
			entries = append(xmlio.AppendElement(append(entries, "<sitemap>"...), "loc", fmt.Sprint(s.site.URL, "/sitemap.xml?page=", shelf+1)), "</sitemap>\n"...)
		}
	} else {
		works, err := s.store.Shelf(ctx, cmp.Or(shelves...))
		if err != nil {
			return err
		}
		for _, work := range works {
			entries = xmlio.AppendElement(append(entries, "<url>"...), "loc", s.site.URL+"/works/"+work.UUID)
			entries = append(xmlio.AppendElement(entries, "lastmod", dates.Format(work.Datestamp)), "</url>\n"...)
		}
	}
	return c.XMLBlob(http.StatusOK, fmt.Appendf(nil, "<%s xmlns=\"http://www.sitemaps.org/schemas/sitemap/0.9\">\n%s</%[1]s>\n", root, entries))
}
