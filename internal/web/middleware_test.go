package web

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// deadlines is a connection that only remembers its deadlines.
type deadlines struct {
	http.ResponseWriter
	read, write time.Time
}

func (d *deadlines) SetReadDeadline(at time.Time) error  { d.read = at; return nil }
func (d *deadlines) SetWriteDeadline(at time.Time) error { d.write = at; return nil }

func TestNoDeadlineRunsBetweenAnUploadAndItsAnswer(t *testing.T) {
	connection := &deadlines{ResponseWriter: httptest.NewRecorder()}
	withoutStalls(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		require.NotZero(t, connection.read)
		_, err := io.Copy(io.Discard, r.Body)
		require.NoError(t, err)
		require.Zero(t, connection.read)
		require.Zero(t, connection.write)
		_, err = io.WriteString(w, "added")
		require.NoError(t, err)
		require.NotZero(t, connection.write)
	})).ServeHTTP(connection, httptest.NewRequest(http.MethodPost, "/api/works", strings.NewReader("a work")))
}
