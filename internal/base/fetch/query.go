package fetch

import (
	"net/url"
	"slices"
	"strings"
)

// protocolArguments are those of OAI-PMH, which say what is asked for and are no secret.
var protocolArguments = []string{"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}

// isPrivate reports whether a pair of a source's query may be a key.
func isPrivate(pair string) bool {
	name, _, _ := strings.Cut(pair, "=")
	return pair != "" && !slices.Contains(protocolArguments, name)
}

// Redacted returns an address for messages, without its password and the values of its own query.
func Redacted(address *url.URL) string {
	pairs := strings.Split(address.RawQuery, "&")
	for i, pair := range pairs {
		if name, _, hasValue := strings.Cut(pair, "="); hasValue && isPrivate(pair) {
			pairs[i] = name + "=xxxxx"
		}
	}
	shown := *address
	shown.RawQuery = strings.Join(pairs, "&")
	return shown.Redacted()
}

// withoutPairsOf returns query without the private pairs of a source's query. It also drops
// a pair that holds one of them, as the return address of a login page does.
func withoutPairsOf(source, query string) string {
	pairs := strings.Split(query, "&")
	for private := range strings.SplitSeq(source, "&") {
		if isPrivate(private) {
			pairs = slices.DeleteFunc(pairs, func(pair string) bool { return holdsPair(pair, unescaped(private)) })
		}
	}
	return strings.Join(pairs, "&")
}

func holdsPair(pair, private string) bool {
	for range 3 { // An address inside an address is encoded once more.
		pair = unescaped(pair)
		if enclosed := "&" + strings.NewReplacer("?", "&", "#", "&").Replace(pair) + "&"; pair == private || strings.Contains(enclosed, "&"+private+"&") {
			return true
		}
	}
	return false
}

func unescaped(text string) string {
	if plain, err := url.QueryUnescape(text); err == nil {
		return plain
	}
	return text
}

// sameSite is sameOrigin that also lets a site move to or from its www name. Such a
// move often repeats a query that the site cannot do without, such as ?page=oai.
func sameSite(origin, target *url.URL) bool {
	withoutWWW := func(u *url.URL) *url.URL {
		return &url.URL{Scheme: u.Scheme, Host: strings.TrimPrefix(strings.ToLower(u.Host), "www.")}
	}
	return sameOrigin(withoutWWW(origin), withoutWWW(target))
}
