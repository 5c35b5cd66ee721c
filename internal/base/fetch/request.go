package fetch

import (
	"cmp"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"time"
)

// DefaultTimeout is how long a server may stay silent.
const DefaultTimeout = 2 * time.Minute

const maxRedirects = 10

var errRedirects = errors.New("more than 10 redirects")

// Session makes requests on behalf of one source.
type Session struct {
	Client        *http.Client   // http.DefaultClient if nil
	Origin        *url.URL       // where Authorization, and the query of this address, may go
	Jar           http.CookieJar // for a Client that has none
	Authorization string
	UserAgent     string
	From          string
	Timeout       time.Duration // of silence, not of the whole transfer; DefaultTimeout if 0
}

// Authorization returns the header value for a bearer token or, failing that, a user's password.
func Authorization(username, password, token string) string {
	switch {
	case token != "":
		return "Bearer " + token
	case username != "":
		return "Basic " + base64.StdEncoding.EncodeToString([]byte(username+":"+password))
	}
	return ""
}

// Get is Do for a GET.
func (s *Session) Get(ctx context.Context, address string, header http.Header) (*http.Response, error) {
	return s.Do(ctx, http.MethodGet, address, header, "")
}

// Do sends one request and follows its redirects.
func (s *Session) Do(ctx context.Context, method, address string, header http.Header, body string) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	timeout := cmp.Or(s.Timeout, DefaultTimeout)
	silence := time.AfterFunc(timeout, func() { cancel(fmt.Errorf("no answer for %s", timeout)) })
	defer silence.Stop()
	request, err := http.NewRequestWithContext(ctx, method, address, strings.NewReader(body))
	if err != nil {
		cancel(nil)
		return nil, Permanent(err)
	}
	maps.Copy(request.Header, header)
	request.Header.Set("User-Agent", cmp.Or(s.UserAgent, "Sheaf"))
	if s.From != "" {
		request.Header.Set("From", s.From)
	}
	s.authorize(request)
	client := *cmp.Or(s.Client, http.DefaultClient)
	if client.Jar == nil {
		client.Jar = s.Jar
	}
	if _, isOurs := client.Jar.(*jar); isOurs {
		client.Transport = verbatimCookies{cmp.Or(client.Transport, http.DefaultTransport)}
	}
	client.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		s.withholdQuery(next, via[0])
		// Go would also send credentials to other ports and to subdomains.
		if s.authorize(next); len(via) >= maxRedirects {
			return errRedirects
		}
		return nil
	}
	response, err := client.Do(request)
	if err != nil {
		if failure, ok := errors.AsType[*url.Error](err); ok {
			err = failure.Err // the caller names the address
		}
		cancel(err)
		return nil, context.Cause(ctx)
	}
	response.Body = &watchedBody{response.Body, ctx, cancel, silence, timeout}
	return response, nil
}

func (s *Session) authorize(r *http.Request) {
	if r.Header.Del("Authorization"); s.Authorization != "" && sameOrigin(s.Origin, r.URL) {
		r.Header.Set("Authorization", s.Authorization)
	}
}

// withholdQuery keeps the source's query, which may hold a key, out of a redirected request to another site.
func (s *Session) withholdQuery(next, first *http.Request) {
	next.Header.Del("Referer")
	if s.Origin == nil || s.Origin.RawQuery == "" || sameSite(s.Origin, next.URL) {
		return
	}
	// If the origin is itself the file to get, its query says which, and the next server needs it too.
	if first.Method != http.MethodGet || first.URL.String() != s.Origin.String() {
		next.URL.RawQuery = withoutPairsOf(s.Origin.RawQuery, next.URL.RawQuery)
	}
}

// Withheld reports whether the source's query was kept out of the request that a response answers.
func Withheld(response *http.Response) bool {
	redirect := response.Request.Response
	if redirect == nil {
		return false
	}
	named, err := redirect.Location()
	return err == nil && named.RawQuery != response.Request.URL.RawQuery
}

// watchedBody times only the wait for the server, not the time its reader takes.
type watchedBody struct {
	io.ReadCloser
	ctx     context.Context
	cancel  context.CancelCauseFunc
	silence *time.Timer
	timeout time.Duration
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.silence.Reset(b.timeout)
	n, err := b.ReadCloser.Read(p)
	b.silence.Stop()
	if err != nil && !errors.Is(err, io.EOF) && b.ctx.Err() != nil {
		err = context.Cause(b.ctx)
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.cancel(nil)
	return b.ReadCloser.Close()
}
