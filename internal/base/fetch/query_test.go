package fetch

import (
	"net/http"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestASourcesQueryFollowsARedirectOnlyWithinItsSite(t *testing.T) {
	redirected := func(origin, asked, location string) string {
		base, _ := url.Parse(origin)
		first, _ := http.NewRequest(http.MethodGet, asked, nil)
		next, _ := http.NewRequest(http.MethodGet, location, nil)
		(&Session{Origin: base}).withholdQuery(next, first)
		return next.URL.RawQuery
	}
	const source = "http://example.org/oai?key=a%2Fb"
	for location, want := range map[string]string{
		"https://example.org/?key=a%2Fb&verb=x":                    "key=a%2Fb&verb=x",
		"https://www.example.org/?key=a%2Fb&verb=x":                "key=a%2Fb&verb=x",
		"http://example.org:81/?key=a%2Fb&verb=x":                  "verb=x",
		"http://cdn.example.org/?verb=x&key=a/b":                   "verb=x",
		"http://example.net/?key=other":                            "key=other",
		"http://example.net/?back=%2Foai%3Fkey%3Da%252Fb%26v&to=x": "to=x",
	} {
		require.Equal(t, want, redirected(source, source+"&verb=x", location), location)
	}
	require.Empty(t, redirected("https://example.org?key=1", "https://example.org?key=1&verb=x", "http://example.org?key=1"))
	require.Equal(t, "id=5", redirected("http://example.org/get?id=5", "http://example.org/get?id=5", "http://example.net/?id=5"), "the address of a file")
}

func TestACookieCannotBeSetForAPublicSuffix(t *testing.T) {
	jar, setter := NewJar(), &url.URL{Scheme: "http", Host: "one.ac.uk"}
	jar.SetCookies(setter, []*http.Cookie{{Name: "wide", Domain: "ac.uk"}, {Name: "own"}})
	require.Empty(t, jar.Cookies(&url.URL{Scheme: "http", Host: "two.ac.uk"}))
	require.Len(t, jar.Cookies(&url.URL{Scheme: "https", Host: "one.ac.uk"}), 1)
}
