package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labstack/echo/v4"

	"sheaf/harvest"
	"sheaf/internal/base/identifier"
	"sheaf/internal/config"
)

// maxFormInMemory is how much of a form's files is held in memory. The rest waits in temporary files.
const maxFormInMemory = 1 << 20

// patchWork does what sheaf edit does. The body is a JSON object, or a form that may carry files, with the flags' names for keys.
func (s *Server) patchWork(c echo.Context) error {
	request := c.Request()
	r, err := s.store.Get(request.Context(), c.Param("uuid"))
	if err != nil {
		return err
	}
	request.Body = http.MaxBytesReader(c.Response(), request.Body, s.config.MaxUpload)
	var edit editRequest
	defer edit.close()
	err = edit.read(request)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return s.errTooLarge()
	} else if err != nil {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	}
	var result harvest.Result
	opts := s.config.Harvest(edit.options)
	opts.By, opts.Report = actorOf(c), func(reported harvest.Result) { result = reported }
	err = harvest.Edit(request.Context(), s.store, r.UUID, edit.correction, opts)
	if _, wrong := errors.AsType[*harvest.CorrectionError](err); wrong {
		return echo.NewHTTPError(http.StatusBadRequest, err.Error())
	} else if err != nil {
		return err
	}
	if result.Status == harvest.Refused {
		return c.JSON(http.StatusUnprocessableEntity, result)
	}
	return c.JSON(http.StatusOK, result)
}

// editRequest is what a PATCH asks for.
type editRequest struct {
	correction harvest.Correction
	options    harvest.Options
	form       *multipart.Form
	uploads    []io.Closer
}

func (e *editRequest) close() {
	for _, upload := range e.uploads {
		_ = upload.Close() // It was only read.
	}
	if e.form != nil {
		_ = e.form.RemoveAll() // The system clears its temporary files in the end.
	}
}

func (e *editRequest) read(request *http.Request) error {
	values, err := url.ParseQuery(request.URL.RawQuery)
	if err != nil {
		return fmt.Errorf("the query cannot be read: %w; write ; as %%3B and %% as %%25", err)
	}
	body, err := e.readBody(request)
	if err != nil {
		return err
	}
	for name, given := range body {
		values[name] = append(values[name], given...)
	}
	if len(values)+len(e.correction.AddFiles) == 0 {
		return errors.New(`the request changes nothing; send JSON such as {"title": "A better title"}`)
	}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := e.take(strings.ReplaceAll(name, "_", "-"), values[name]); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	for _, set := range e.options.Unsets {
		if slices.Contains(e.options.Sets, set) {
			return fmt.Errorf("set and unset both name %q; give one of them", set)
		}
	}
	return nil
}

func (e *editRequest) readBody(request *http.Request) (url.Values, error) {
	if strings.HasPrefix(request.Header.Get("Content-Type"), "multipart/") {
		err := request.ParseMultipartForm(maxFormInMemory)
		if err != nil {
			return nil, fmt.Errorf("the form cannot be read: %w", err)
		}
		e.form = request.MultipartForm
		return e.form.Value, e.openUploads()
	}
	var object map[string]jsonValues
	if err := json.NewDecoder(request.Body).Decode(&object); err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("the body is not a JSON object of texts and lists of texts: %w", err)
	}
	values := url.Values{}
	for name, given := range object {
		values[name] = given
	}
	return values, nil
}

func (e *editRequest) openUploads() error {
	for name, headers := range e.form.File {
		if name != "add_file" && name != "add-file" {
			return fmt.Errorf("%s: only add_file takes a file", name)
		}
		for _, header := range headers {
			upload, err := header.Open()
			if err != nil {
				return err
			}
			e.uploads = append(e.uploads, upload)
			e.correction.AddFiles = append(e.correction.AddFiles, harvest.NewFile{Name: header.Filename, Content: upload})
		}
	}
	return nil
}

// jsonValues is a text, a number, true or false, or a list of texts. Null is no value.
type jsonValues []string

func (v *jsonValues) UnmarshalJSON(data []byte) error {
	switch data[0] {
	case '[', '{', 'n':
		return json.Unmarshal(data, (*[]string)(v))
	case '"':
		*v = []string{""}
		return json.Unmarshal(data, &(*v)[0])
	}
	*v = []string{string(data)}
	return nil
}

func (e *editRequest) take(name string, values []string) (err error) {
	c, o := &e.correction, &e.options
	lists := map[string]*[]string{"reset": &c.Reset, "remove-file": &c.RemoveFiles, "file": &c.Files, "set": &o.Sets, "unset": &o.Unsets}
	if list := lists[name]; list != nil {
		if len(values) == 0 { // With no file, a decision would be about all of them.
			return errors.New("give it a value, or leave it out")
		}
		*list = append(*list, values...)
		return nil
	}
	if slices.Contains([]string{"access", "embargo", "revert", "revive", "mint-nbn", "dry-run"}, name) && len(values) != 1 {
		return errors.New("give it one value")
	}
	switch name {
	case "access":
		o.Access, err = config.ParseAccess(values[0])
	case "embargo":
		o.Embargo, err = config.ParseEmbargo(values[0])
	case "revert":
		if c.Revert, _ = strconv.Atoi(values[0]); c.Revert < 1 {
			return fmt.Errorf("%q is not the number of a version", values[0])
		}
	case "revive":
		o.Revive, err = parseSwitch(values[0])
	case "mint-nbn":
		c.MintNBN, err = parseSwitch(values[0])
	case "dry-run":
		o.DryRun, err = parseSwitch(values[0])
	case "clear":
		for _, field := range values {
			c.Fields = append(c.Fields, harvest.FieldValues{Field: field})
		}
	case "add-file":
		for _, address := range values {
			if !identifier.IsWebAddress(address) { // A request must not name a file on the server.
				return fmt.Errorf("%q is not an http or https address; to upload a file, send a multipart form", address)
			}
			c.AddFiles = append(c.AddFiles, harvest.NewFile{Name: address})
		}
	default:
		c.Fields = append(c.Fields, harvest.FieldValues{Field: name, Values: values})
	}
	return err
}
