package web

import (
	"net/http"

	"github.com/labstack/echo/v4"
)

func (s *Server) home(c echo.Context) error {
	return s.render(c, http.StatusOK, messagePage{page{Site: s.site, Title: s.site.Name}, "Harvest this repository at " + s.site.URL + "/oai"})
}
