package mirror

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"sync"
	"time"

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/robots"
)

// ErrForbidden says that a site's robots.txt asks robots to stay away from an address.
var ErrForbidden = errors.New("the site's robots.txt forbids it")

// maxCrawlDelay keeps the wait of each of a host's downloads below the time after which a request is given up.
const maxCrawlDelay = 30 * time.Second

// politeTransport obeys robots.txt in each request, also in those that a redirect leads to.
type politeTransport struct {
	plain *Downloader
	sites sync.Map // a *site for each origin
}

// site is what one origin asks of robots.
type site struct {
	read  sync.Once
	rules robots.Rules
	err   error

	mu   sync.Mutex
	next time.Time // when the next request may begin
}

func (t *politeTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	origin := url.URL{Scheme: r.URL.Scheme, Host: r.URL.Host, Path: "/robots.txt"}
	shared, _ := t.sites.LoadOrStore(origin.String(), &site{})
	s, _ := shared.(*site)
	s.read.Do(func() { s.rules, s.err = t.readRules(origin.String()) })
	switch {
	case s.err != nil:
		return nil, fetch.Permanent(s.err)
	case !s.rules.Allow(r.URL.RequestURI()):
		return nil, fetch.Permanent(ErrForbidden)
	}
	if err := s.awaitTurn(r.Context()); err != nil {
		return nil, err
	}
	return t.plain.session.Client.Transport.RoundTrip(r)
}

// readRules follows RFC 9309 2.3.1: a site with no robots.txt allows all, and one that cannot be reached allows nothing for now.
func (t *politeTransport) readRules(address string) (rules robots.Rules, err error) {
	err = t.plain.get(address, func(response *http.Response) error {
		text, err := io.ReadAll(io.LimitReader(response.Body, robots.MaxBytes))
		rules = robots.Parse(string(text), "Sheaf")
		return err
	})
	status, answered := errors.AsType[*fetch.StatusError](err)
	switch {
	case err == nil, answered && !status.Temporary():
		return rules, nil
	case errors.Is(err, fetch.ErrPrivate):
		return rules, err
	}
	return rules, fmt.Errorf("the site's robots.txt cannot be read: %w", err)
}

func (s *site) awaitTurn(ctx context.Context) error {
	s.mu.Lock()
	wait := max(0, time.Until(s.next))
	s.next = time.Now().Add(wait + min(s.rules.Delay, maxCrawlDelay))
	s.mu.Unlock()
	select {
	case <-time.After(wait):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
