package web

import (
	"bytes"
	"errors"
	"html/template"
	"io/fs"
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/store"
	"sheaf/templates"
)

// site is what every page knows.
type site struct {
	Name string
	URL  string // absolute, with no slash at its end
	Root string // its path, which links within the site start with
}

// page is what the layout needs. Each page's own data embeds it.
type page struct {
	Site  site
	Title string
	Query string // in the search box
}

type link struct{ Name, URL string }

type pages map[string]*template.Template

func parsePages() (pages, error) {
	names, err := fs.Glob(templates.FS, "*.html")
	parsed := pages{}
	for i := 0; i < len(names) && err == nil; i++ {
		parsed[names[i]], err = template.New("layout.html").Funcs(templateFuncs).ParseFS(templates.FS, "layout.html", names[i])
	}
	return parsed, err
}

// view is the data of one kind of page.
type view interface{ template() string }

func (s *Server) render(c echo.Context, status int, v view) error {
	var html bytes.Buffer
	if err := s.pages[v.template()].Execute(&html, v); err != nil {
		return err
	}
	return c.HTMLBlob(status, html.Bytes())
}

type messagePage struct {
	page
	Text string
}

func (messagePage) template() string { return "message.html" }

func (s *Server) showError(err error, c echo.Context) {
	status, text := http.StatusInternalServerError, "Something went wrong here. Please try again later."
	if known, ok := errors.AsType[*echo.HTTPError](err); ok {
		status = known.Code
		text, _ = known.Message.(string)
	} else if errors.Is(err, store.ErrNotFound) {
		status = http.StatusNotFound
	} else if c.Request().Context().Err() == nil {
		s.log.Error("request failed", "path", c.Request().URL.Path, "error", err)
	}
	if status == http.StatusNotFound {
		text = "There is nothing at this address."
	}
	// These fail only if the client has gone.
	switch {
	case c.Response().Committed:
	case strings.HasPrefix(c.Request().URL.Path, "/api/"):
		_ = c.JSON(status, struct {
			Error string `json:"error"`
		}{text})
	default:
		_ = s.render(c, status, messagePage{page{Site: s.site, Title: http.StatusText(status)}, text})
	}
}
