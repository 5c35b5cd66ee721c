package web

import (
	"cmp"
	"net/http"
	"net/url"
	"path"

	"github.com/labstack/echo/v4"

	"sheaf/didl"
	"sheaf/internal/feed"
	"sheaf/internal/metadata"
	"sheaf/internal/xmlio"
	"sheaf/store"
)

type workPage struct {
	page
	Creators []string
	Files    []fileView
	Formats  []link
}

func (workPage) template() string { return "work.html" }

type fileView struct {
	link
	Access didl.Access
}

// liveWork returns the work that a request names, unless it was deleted.
func (s *Server) liveWork(c echo.Context) (*store.Record, error) {
	r, err := s.store.Get(c.Request().Context(), c.Param("uuid"))
	if err == nil && r.State != store.Live {
		return nil, echo.NewHTTPError(http.StatusGone, "This work was withdrawn from the repository.")
	}
	return r, err
}

func (s *Server) work(c echo.Context) error {
	r, err := s.liveWork(c)
	if err != nil {
		return err
	}
	info, err := s.store.Info(c.Request().Context())
	if err != nil {
		return err
	}
	dc := metadata.ParseDC(r.Work.Part(xmlio.OAIDC).XML)
	v := workPage{page: page{Site: s.site, Title: cmp.Or(dc.First(metadata.Title), "Untitled")}, Creators: dc.All(metadata.Creator)}
	for _, f := range r.Work.Files {
		v.Files = append(v.Files, fileView{link{cmp.Or(f.Name, path.Base(f.URL)), f.Location(s.feed.FileBase(r))}, f.AccessAt(s.store.Clock())})
	}
	for _, prefix := range feed.Prefixes() {
		query := url.Values{"verb": {"GetRecord"}, "metadataPrefix": {prefix}, "identifier": {info.OAIIdentifier(r.UUID)}}
		v.Formats = append(v.Formats, link{prefix, s.site.Root + "/oai?" + query.Encode()})
	}
	return s.render(c, http.StatusOK, v)
}
