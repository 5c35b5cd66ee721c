package web

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"sheaf/store"
)

// metadataPart serves a description that DIDL refers to, because it would make a response invalid.
func (s *Server) metadataPart(c echo.Context) error {
	r, err := s.liveWork(c)
	if err != nil {
		return err
	}
	for _, part := range r.Work.Metadata {
		if part.Path != "" && part.Path == c.Param("name") {
			header := c.Response().Header()
			header.Set("Access-Control-Allow-Origin", "*")
			header.Set("Cache-Control", "no-cache")
			// It is a source's XML, which may hold a script.
			header.Set("Content-Security-Policy", "sandbox; default-src 'none'; style-src 'unsafe-inline'")
			return c.Blob(http.StatusOK, echo.MIMEApplicationXMLCharsetUTF8, []byte(part.XML))
		}
	}
	return store.ErrNotFound
}
