package web

import (
	"io"
	"net/http"
	"strings"
	"time"

	"github.com/labstack/echo/v4"
)

// under serves next both below prefix and at the root, so that a proxy may strip the prefix or not.
func under(prefix string, next http.Handler) http.Handler {
	stripped := http.StripPrefix(prefix, next)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == prefix && r.URL.RawQuery == "" && r.Method == http.MethodGet {
			r.URL.Path, r.URL.RawPath = prefix+"/", ""
		}
		if strings.HasPrefix(r.URL.Path, prefix+"/") {
			if prefix != "" && !strings.HasPrefix(r.URL.RawPath, prefix) {
				r.URL.RawPath = "" // StripPrefix would answer 404, because the prefix is escaped there.
			}
			stripped.ServeHTTP(w, r)
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

func protect(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		header := c.Response().Header()
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Content-Security-Policy", "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'self'")
		return next(c)
	}
}

// withoutStalls renews the connection's deadline at every read and write.
// Setting one fails only on a connection that is gone, which the read or write then reports.
func withoutStalls(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		connection := http.NewResponseController(w)
		if r.Body != http.NoBody {
			_ = connection.SetReadDeadline(time.Now().Add(stallTimeout))
			r.Body = patientBody{r.Body, connection}
		}
		next.ServeHTTP(patientWriter{w, connection}, r)
		_ = connection.SetWriteDeadline(time.Now().Add(stallTimeout))
	})
}

type patientWriter struct {
	http.ResponseWriter
	connection *http.ResponseController
}

func (w patientWriter) Write(p []byte) (int, error) {
	_ = w.connection.SetWriteDeadline(time.Now().Add(stallTimeout))
	return w.ResponseWriter.Write(p)
}

func (w patientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

type patientBody struct {
	io.ReadCloser
	connection *http.ResponseController
}

func (b patientBody) Read(p []byte) (int, error) {
	_ = b.connection.SetReadDeadline(time.Now().Add(stallTimeout))
	n, err := b.ReadCloser.Read(p)
	if err != nil { // a deadline left standing would cancel a request that takes long to answer
		_ = b.connection.SetReadDeadline(time.Time{})
	}
	return n, err
}

// queueTime is how long a request waits for its turn before it is told to come back.
const queueTime = 2 * time.Second

// atMost bounds how many requests are answered at once, and with that the memory they take.
func atMost(requests int) echo.MiddlewareFunc {
	slots := make(chan struct{}, requests)
	return func(next echo.HandlerFunc) echo.HandlerFunc {
		return func(c echo.Context) error {
			select {
			case slots <- struct{}{}:
				defer func() { <-slots }()
				return next(c)
			case <-time.After(queueTime):
				c.Response().Header().Set("Retry-After", "5")
				return echo.NewHTTPError(http.StatusServiceUnavailable, "The repository is busy. Please try again in a few seconds.")
			}
		}
	}
}
