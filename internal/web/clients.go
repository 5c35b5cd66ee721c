package web

import (
	"net/http"
	"strings"
)

// isBrowser reports whether a browser sent a request, to open a page or for something in one, such as a player's sound.
func isBrowser(r *http.Request) bool {
	if isNavigation(r) || r.Header.Get("Sec-Fetch-Mode") != "" || r.Header.Get("Sec-Fetch-Dest") != "" {
		return true
	}
	// On plain HTTP a browser sends no Sec-Fetch headers. Its name alone is not enough, because
	// PowerShell and crawlers say "Mozilla" too. Crawlers, which may send a Referer, add "compatible".
	agent := r.UserAgent()
	hasBrowserName := strings.HasPrefix(agent, "Mozilla/") && !strings.Contains(agent, "compatible")
	return hasBrowserName && (r.Header.Get("Accept-Language") != "" || r.Referer() != "")
}
