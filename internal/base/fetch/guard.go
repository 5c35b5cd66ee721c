// Package fetch makes HTTP requests to strangers: patiently, with credentials
// that stay at their origin, and never to a private address that a stranger named.
package fetch

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"
)

// ErrPrivate is wrapped by the error for an address that the guard refuses.
var ErrPrivate = errors.New("not a public address; --allow-private permits it")

// special lists what netip takes for global unicast, yet is not on the public internet.
var special = func() (prefixes []netip.Prefix) {
	for cidr := range strings.FieldsSeq(`0.0.0.0/8 100.64.0.0/10 192.0.0.0/24 192.0.2.0/24 198.18.0.0/15 198.51.100.0/24
		203.0.113.0/24 240.0.0.0/4 ::/96 64:ff9b:1::/48 100::/64 2001::/32 2001:db8::/32 2002::/16 fec0::/10`) {
		prefixes = append(prefixes, netip.MustParsePrefix(cidr))
	}
	return prefixes
}()

var nat64 = netip.MustParsePrefix("64:ff9b::/96")

func isPublic(ip netip.Addr) bool {
	if ip = ip.Unmap().WithZone(""); nat64.Contains(ip) {
		ip = netip.AddrFrom4([4]byte(ip.AsSlice()[12:]))
	}
	return ip.IsGlobalUnicast() && !ip.IsPrivate() && !slices.ContainsFunc(special, func(p netip.Prefix) bool { return p.Contains(ip) })
}

func checkAddresses(ips ...netip.Addr) error {
	for _, ip := range ips {
		if !isPublic(ip) {
			return fmt.Errorf("%s is %w", ip.Unmap(), ErrPrivate)
		}
	}
	return nil
}

// AnyHost as the named host trusts each address that is asked for, and still not where it redirects to.
const AnyHost = "*"

// NewClient returns a client that reaches the host that the operator named and
// any public one, or with allowPrivate any at all. It verifies TLS, follows
// the proxy settings of the environment, and keeps cookies for as long as it lives.
func NewClient(namedHost string, allowPrivate bool) *http.Client {
	// The check is on the address being connected to, so a name cannot resolve differently afterwards.
	guarded := newTransport(func(_, address string, _ syscall.RawConn) error {
		target, err := netip.ParseAddrPort(address)
		if err != nil {
			return err
		}
		return checkAddresses(target.Addr())
	})
	guarded.Proxy = nil
	return &http.Client{Transport: &guard{namedHost, allowPrivate, newTransport(nil), guarded}, Jar: NewJar()}
}

func newTransport(control func(network, address string, _ syscall.RawConn) error) *http.Transport {
	return &http.Transport{
		Proxy: http.ProxyFromEnvironment, DialContext: (&net.Dialer{Timeout: 30 * time.Second, Control: control}).DialContext,
		ForceAttemptHTTP2: true, MaxIdleConnsPerHost: 8, IdleConnTimeout: 30 * time.Second, ReadBufferSize: 64 << 10,
	}
}

type guard struct {
	namedHost     string
	allowPrivate  bool
	open, guarded *http.Transport
}

func (g *guard) RoundTrip(r *http.Request) (*http.Response, error) {
	named := g.namedHost
	for first := r; named == AnyHost; first = first.Response.Request {
		if first.Response == nil {
			named = first.URL.Hostname()
			break
		}
	}
	if g.allowPrivate || named != "" && strings.EqualFold(r.URL.Hostname(), named) {
		return g.open.RoundTrip(r)
	}
	if proxy, err := g.open.Proxy(r); err != nil {
		return nil, err
	} else if proxy == nil {
		return g.guarded.RoundTrip(r)
	}
	// The proxy does the connecting, so the name has to be judged beforehand.
	ips, err := net.DefaultResolver.LookupNetIP(r.Context(), "ip", r.URL.Hostname())
	if err != nil {
		return nil, fmt.Errorf("%s cannot be looked up here, so it counts as %w", r.URL.Hostname(), ErrPrivate)
	}
	if err := checkAddresses(ips...); err != nil {
		return nil, err
	}
	return g.open.RoundTrip(r)
}

func (g *guard) CloseIdleConnections() {
	g.open.CloseIdleConnections()
	g.guarded.CloseIdleConnections()
}

// unusualPort returns the scheme and port of an address, or "" if the port is the scheme's own.
func unusualPort(u *url.URL) string {
	if p := u.Port(); p != "" && p != map[string]string{"http": "80", "https": "443"}[u.Scheme] {
		return u.Scheme + ":" + p
	}
	return ""
}

// sameOrigin also lets a site move itself from http to https.
func sameOrigin(origin, target *url.URL) bool {
	return strings.EqualFold(origin.Hostname(), target.Hostname()) && unusualPort(origin) == unusualPort(target) && (origin.Scheme == target.Scheme || target.Scheme == "https")
}
