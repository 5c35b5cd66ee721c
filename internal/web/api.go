package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/harvest"
	"sheaf/internal/base/identifier"
	"sheaf/internal/config"
	"sheaf/store"
)

// postWorks answers with what ingest --json prints: one object a line.
func (s *Server) postWorks(c echo.Context) error {
	request := c.Request()
	opts, err := ingestOptions(request.URL.RawQuery)
	if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	if strings.HasPrefix(request.Header.Get("Content-Type"), "multipart/") {
		return echo.NewHTTPError(http.StatusUnsupportedMediaType, "Send the document or a ZIP as the body itself, as curl --data-binary does.")
	}
	if request.ContentLength > s.config.MaxUpload {
		return s.errTooLarge()
	}
	var (
		lines   bytes.Buffer
		counts  = map[harvest.Status]int{}
		last    harvest.Result
		body    = &io.LimitedReader{R: request.Body, N: s.config.MaxUpload + 1}
		encoder = json.NewEncoder(&lines)
	)
	opts = s.config.Harvest(opts)
	opts.By = actorOf(c)
	opts.MaxUnpacked = min(opts.MaxUnpacked, 10*min(s.config.MaxUpload, 1<<56))
	opts.Report = func(result harvest.Result) {
		counts[result.Status]++
		last, _ = result, encoder.Encode(result) // a buffer takes it all
	}
	_, disposition, _ := mime.ParseMediaType(request.Header.Get("Content-Disposition"))
	name := cmp.Or(c.QueryParam("name"), disposition["filename"], uploadNames[strings.Split(request.Header.Get("Content-Type"), ";")[0]], "upload")
	if err := harvest.Receive(request.Context(), s.store, name, io.MultiReader(body, overflow{body}), opts); err != nil {
		return err
	}
	status, mediaType := http.StatusOK, "application/x-ndjson"
	switch {
	case body.N == 0:
		return s.errTooLarge()
	case counts[harvest.Refused] > 0:
		status = http.StatusUnprocessableEntity
	case counts[harvest.Added] > 0 && !opts.DryRun:
		status = http.StatusCreated
	}
	if bytes.Count(lines.Bytes(), []byte("\n")) == 1 {
		if mediaType = echo.MIMEApplicationJSON; status == http.StatusCreated {
			c.Response().Header().Set("Location", s.site.URL+"/api/works/"+last.OAIIdentifier[strings.LastIndexByte(last.OAIIdentifier, ':')+1:])
		}
	}
	return c.Blob(status, mediaType, lines.Bytes())
}

func (s *Server) errTooLarge() error {
	return echo.NewHTTPError(http.StatusRequestEntityTooLarge, fmt.Sprintf("The body is larger than the limit of %d bytes, which max_upload sets.", s.config.MaxUpload))
}

// uploadNames names an upload whose content alone may not show that it is a sheet.
var uploadNames = map[string]string{
	"text/csv": "upload.csv", "text/tab-separated-values": "upload.tsv", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet": "upload.xlsx",
	"application/vnd.ms-excel": "upload.xls",
}

// overflow fails a body that has used up its limit, so that no part of it is ingested.
type overflow struct{ body *io.LimitedReader }

func (o overflow) Read([]byte) (int, error) {
	if o.body.N == 0 {
		return 0, errors.New("too large")
	}
	return 0, io.EOF
}

// ingestOptions reads the flags of ingest from a query.
func ingestOptions(rawQuery string) (opts harvest.Options, err error) {
	query, err := url.ParseQuery(rawQuery)
	if err != nil { // URL.Query would drop the pair, which may be the one that closes the files
		return opts, fmt.Errorf("the query cannot be read: %w; write ; as %%3B and %% as %%25", err)
	}
	switches := map[string]*bool{"allow_incomplete": &opts.AllowIncomplete, "files": &opts.Files, "revive": &opts.Revive, "dry_run": &opts.DryRun}
	for name, values := range query {
		if len(values) > 1 && name != "set" && name != "unset" && name != "creator" {
			return opts, fmt.Errorf("%s: give it once", name)
		}
		switch value := values[0]; name {
		case "name":
		case "set":
			opts.Sets = values
		case "unset":
			opts.Unsets = values
		case "creator":
			opts.Creators = values
		case "title":
			opts.Title = value
		case "encoding":
			opts.Encoding = value
		case "id":
			if opts.ID = value; identifier.Key(value) == "" {
				err = fmt.Errorf("%q is not a URI that can name one work", value)
			}
		case "access":
			opts.Access, err = config.ParseAccess(value)
		case "embargo":
			opts.Embargo, err = config.ParseEmbargo(value)
		default:
			flag := switches[strings.ReplaceAll(name, "-", "_")]
			if flag == nil { // a mistyped embargo must not go unnoticed
				return opts, fmt.Errorf("there is no parameter %q", name)
			}
			*flag, err = parseSwitch(value)
		}
		if err != nil {
			return opts, fmt.Errorf("%s: %w", name, err)
		}
	}
	return opts, nil
}

// parseSwitch takes a parameter with no value for true.
func parseSwitch(value string) (bool, error) {
	on, err := strconv.ParseBool(cmp.Or(value, "true"))
	if err != nil {
		return false, fmt.Errorf("%q is not true or false", value)
	}
	return on, nil
}

func (s *Server) getWork(c echo.Context) error {
	r, err := s.liveWork(c)
	if err != nil {
		return err
	}
	info, err := s.store.Info(c.Request().Context())
	if err != nil {
		return err
	}
	details, err := s.feed.Detail(c.Request().Context(), info, r)
	if err != nil {
		return err
	}
	if !tokenOf(c).Allows(store.ScopeWrite) { // A read token is what another library holds.
		details = details.Public()
	}
	return c.JSON(http.StatusOK, details)
}

func (s *Server) deleteWork(c echo.Context) error {
	r, err := s.store.Get(c.Request().Context(), c.Param("uuid"))
	if err != nil {
		return err
	}
	result, err := harvest.DeleteAs(c.Request().Context(), s.store, r.UUID, actorOf(c))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, result)
}
