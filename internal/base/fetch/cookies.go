package fetch

import (
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"sync"

	"golang.org/x/net/publicsuffix"
)

// NewJar returns an empty cookie jar that lives in memory. A cookie goes back only to
// the site that set it. Unlike in a browser, another port counts as another site.
func NewJar() http.CookieJar { return &jar{byPort: map[string]*cookiejar.Jar{}} }

type jar struct {
	mu     sync.Mutex
	byPort map[string]*cookiejar.Jar
}

func (j *jar) SetCookies(u *url.URL, cookies []*http.Cookie) { j.of(u).SetCookies(u, cookies) }

func (j *jar) Cookies(u *url.URL) []*http.Cookie { return j.of(u).Cookies(u) }

func (j *jar) of(u *url.URL) *cookiejar.Jar {
	j.mu.Lock()
	defer j.mu.Unlock()
	port := unusualPort(u)
	if j.byPort[port] == nil {
		j.byPort[port], _ = cookiejar.New(&cookiejar.Options{PublicSuffixList: publicsuffix.List}) // It cannot fail.
	}
	return j.byPort[port]
}
