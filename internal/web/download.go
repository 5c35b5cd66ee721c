package web

import (
	"errors"
	"maps"
	"mime"
	"net/http"
	"path"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/labstack/echo/v4"

	"sheaf/didl"
	"sheaf/store"
)

func (s *Server) download(c echo.Context) error {
	r, err := s.liveWork(c)
	if err != nil {
		return err
	}
	// Echo's wildcard is decoded for some paths and not for others; URL.Path always is.
	_, name, _ := strings.Cut(c.Request().URL.Path, "/files/")
	asset, err := s.store.Asset(c.Request().Context(), r, name)
	if errors.Is(err, store.ErrNotFound) {
		if aliased := fileWithAlias(r, name); aliased != nil {
			name = aliased.Path
			asset, err = s.store.Asset(c.Request().Context(), r, name)
		}
	}
	if errors.Is(err, store.ErrDamaged) {
		return echo.NewHTTPError(http.StatusServiceUnavailable, "This file was found damaged, and is not served until it is repaired.")
	} else if err != nil {
		return err
	}
	if !isOpen(r, name, s.store.Clock()) {
		if err := s.authorize(c, store.ScopeRead, "This file is not open to the public. It takes a token from the repository's manager."); err != nil {
			return err
		}
	} else { // so that a player on another site can fetch it
		c.Response().Header().Set("Access-Control-Allow-Origin", "*")
		c.Response().Header().Set("Cache-Control", "no-cache")
	}
	content, err := s.store.OpenBlob(c.Request().Context(), asset.SHA256)
	if err != nil {
		return err
	}
	defer content.Close()
	describeDownload(c.Response().Header(), asset)
	setLinks(c.Response().Header(), []signpost{{"collection", s.feed.PageURL(r), "text/html"}})
	http.ServeContent(c.Response(), c.Request(), "", time.Time{}, content)
	return nil
}

// isOpen reports whether anyone may have the file at name. An asset that is no
// object file is open only if all of the work's files are.
func isOpen(r *store.Record, name string, now time.Time) bool {
	files := r.Work.Files
	if i := slices.IndexFunc(files, func(f didl.File) bool { return f.Path == name }); i >= 0 {
		files = files[i : i+1]
	}
	return len(files) > 0 && !slices.ContainsFunc(files, func(f didl.File) bool { return f.AccessAt(now) != didl.Open })
}

func describeDownload(header http.Header, asset store.Asset) {
	essence, params := servedType(asset.MediaType)
	header.Set("Content-Type", mime.FormatMediaType(essence, params))
	header.Set("ETag", `"`+asset.SHA256+`"`)
	header.Set("Content-Disposition", mime.FormatMediaType("inline", map[string]string{"filename": savedName(asset.Path)}))
	// A deposited page or drawing gets an origin of its own and no script. Browsers
	// refuse to show a PDF in a sandbox, and their viewers are one already.
	if essence == "application/pdf" {
		header.Del("Content-Security-Policy")
	} else {
		header.Set("Content-Security-Policy", "sandbox; default-src 'self' data:; script-src 'none'; style-src 'self' 'unsafe-inline'")
	}
}

const (
	// maxTypeBytes is the longest type and subtype that RFC 6838 allows.
	maxTypeBytes = 255
	// maxNameBytes is the longest name that common file systems can save.
	maxNameBytes = 255
	// maxExtensionBytes tells an extension from the rest of a name that has a dot in it.
	maxExtensionBytes = 16
)

// servedType returns as much of a stated media type as is valid and short enough for a header.
func servedType(stated string) (essence string, params map[string]string) {
	essence, params, err := mime.ParseMediaType(stated)
	if err != nil || !strings.Contains(essence, "/") || len(essence) > maxTypeBytes {
		return "application/octet-stream", nil
	}
	fits := func() bool { return len(mime.FormatMediaType(essence, params)) <= maxTypeBytes }
	if !fits() { // The character set goes last, because text cannot be read without it.
		maps.DeleteFunc(params, func(name, _ string) bool { return name != "charset" })
	}
	if !fits() {
		return essence, nil
	}
	return essence, params
}

// savedName returns the name to save a file under. One that is too long is cut before its extension.
func savedName(filePath string) string {
	name := path.Base(filePath)
	if len(name) <= maxNameBytes {
		return name
	}
	extension := extensionOf(name)
	end := maxNameBytes - len(extension)
	for end > 0 && !utf8.RuneStart(name[end]) {
		end--
	}
	return name[:end] + extension
}

func extensionOf(name string) string {
	if extension := path.Ext(name); len(extension) <= maxExtensionBytes {
		return extension
	}
	return ""
}
