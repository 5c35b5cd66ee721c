package web

import (
	"net/http"

	"github.com/labstack/echo/v4"
	"github.com/labstack/echo/v4/middleware"

	"sheaf/store"
	"sheaf/templates"
)

func (s *Server) routes() http.Handler {
	e := echo.New()
	e.HTTPErrorHandler = s.showError
	e.Use(s.observe, middleware.RecoverWithConfig(middleware.RecoverConfig{DisablePrintStack: true, DisableErrorHandler: true}), protect)
	get := func(path string, handler echo.HandlerFunc, before ...echo.MiddlewareFunc) {
		e.Match([]string{http.MethodGet, http.MethodHead}, path, handler, before...)
	}
	harvesters, readers, writers := atMost(64), atMost(16), atMost(4)

	e.Any("/oai", s.oai, harvesters)
	e.Any("/oai/", s.oai, harvesters)

	get("/", s.home)
	get("/search", s.search, readers)
	get("/works/:uuid", s.work)
	get("/works/:uuid/files/*", s.download)
	get("/works/:uuid/metadata/:name", s.metadataPart)
	get("/resolve/*", s.resolve)
	get("/static/:file", echo.WrapHandler(http.FileServerFS(templates.FS)))

	get("/sitemap.xml", s.sitemap, readers)
	get("/robots.txt", s.robots)

	e.POST("/api/works", s.postWorks, s.require(store.ScopeWrite), writers)
	get("/api/works/:uuid", s.getWork, s.require(store.ScopeRead))
	e.PATCH("/api/works/:uuid", s.patchWork, s.require(store.ScopeWrite), writers)
	e.DELETE("/api/works/:uuid", s.deleteWork, s.require(store.ScopeWrite))

	get("/healthz", s.health)
	get("/metrics", echo.WrapHandler(s.metrics.handler), readers)

	e.RouteNotFound("/*", s.unrouted(harvesters(s.oai)))
	return e
}
