package fetch

import (
	"encoding/hex"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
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

// verbatimCookies sends each cookie back as it came, as a browser does. Go drops or alters one that has
// a quote, a comma or a bracket, which servers do set. So the jar gets such a cookie in hexadecimal.
type verbatimCookies struct{ next http.RoundTripper }

// hexCookie starts the name of a cookie that is kept in hexadecimal.
const hexCookie = "sheaf-hex-"

func (t verbatimCookies) RoundTrip(r *http.Request) (*http.Response, error) {
	if sent := r.Header.Get("Cookie"); strings.Contains(sent, hexCookie) {
		pairs := strings.Split(sent, "; ")
		for i, pair := range pairs {
			pairs[i] = decodeCookie(pair)
		}
		r = r.Clone(r.Context())
		r.Header.Set("Cookie", strings.Join(pairs, "; "))
	}
	response, err := t.next.RoundTrip(r)
	if err == nil {
		for i, line := range response.Header["Set-Cookie"] {
			response.Header["Set-Cookie"][i] = encodeCookie(line)
		}
	}
	return response, err
}

// encodeCookie encodes every cookie and not only the odd ones, so that a plain value can replace an odd one of the same name.
func encodeCookie(line string) string {
	pair, attributes, _ := strings.Cut(line, ";")
	name, value, isPair := strings.Cut(pair, "=")
	if !isPair {
		return line
	}
	inHex := func(text string) string { return hex.EncodeToString([]byte(strings.Trim(text, " \t"))) }
	return hexCookie + inHex(name) + "=" + inHex(value) + ";" + attributes
}

func decodeCookie(pair string) string {
	encoded, isEncoded := strings.CutPrefix(pair, hexCookie)
	decoded, err := hex.DecodeString(strings.Replace(encoded, "=", hex.EncodeToString([]byte("=")), 1))
	if !isEncoded || err != nil {
		return pair
	}
	return string(decoded)
}
