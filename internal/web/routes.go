package web

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"sheaf/oaipmh"
	"sheaf/templates"
)

func (s *Server) routes() http.Handler {
	e := echo.New()
	e.HTTPErrorHandler = s.showError
	e.Use(protect)
	get := func(path string, handler echo.HandlerFunc) {
		e.Match([]string{http.MethodGet, http.MethodHead}, path, handler)
	}

	provider := echo.WrapHandler(&oaipmh.Provider{Repository: s.feed, BaseURL: s.site.URL + "/oai", PageSize: s.config.PageSize, Logger: s.log})
	e.Any("/oai", provider)
	e.Any("/oai/", provider)

	get("/", s.home)
	get("/works/:uuid", s.work)
	get("/works/:uuid/files/*", s.download)
	get("/static/*", echo.WrapHandler(http.FileServerFS(templates.FS)))
	return e
}
