package identifier

import (
	"net/url"
	"strings"
)

// Endpoint names the source at an OAI-PMH address by its host and path, so
// that a move from http to https makes no duplicates. It is empty if there is no host.
func Endpoint(address string) string {
	u, err := url.Parse(strings.TrimSpace(address))
	if err != nil || u.Host == "" {
		return ""
	}
	host := strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(u.Host), ":80"), ":443")
	return host + strings.TrimRight(u.EscapedPath(), "/")
}

// SheafSample is the UUID in the sampleIdentifier of every Sheaf, by which another recognises it.
// A description of its own would fail validators, which know only the customary ones.
const SheafSample = "6f1c8f0e-52a7-4d0b-9b0e-5d3a7c41e9b2"

// IsWebAddress reports whether text starts like an http or https URL.
func IsWebAddress(text string) bool {
	return hasPrefixFold(text, "http://") || hasPrefixFold(text, "https://")
}

// WithoutQuery returns a source's address as others may see it. Its query may hold a key.
func WithoutQuery(address string) string {
	public, _, _ := strings.Cut(address, "?")
	return public
}
