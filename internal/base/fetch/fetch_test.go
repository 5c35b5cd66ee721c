package fetch

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

func TestOnlyPublicAddressesPassTheGuard(t *testing.T) {
	for private := range strings.FieldsSeq(`127.0.0.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.169.254 100.64.0.1 224.0.0.1 255.255.255.255
		:: ::1 fe80::1%eth0 fd00::1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::a00:1 2002:a00:1::`) {
		require.ErrorIs(t, checkAddresses(netip.MustParseAddr(private)), ErrPrivate, private)
	}
	for public := range strings.FieldsSeq(`1.2.3.4 172.32.0.1 ::ffff:1.2.3.4 64:ff9b::102:304 2a00::1`) {
		require.NoError(t, checkAddresses(netip.MustParseAddr(public)), public)
	}
}

func TestAnOriginIsASchemeAHostAndAPort(t *testing.T) {
	same := func(origin, target string) bool {
		a, _ := url.Parse(origin)
		b, _ := url.Parse(target)
		return sameOrigin(a, b)
	}
	require.True(t, same("https://example.org/oai", "https://EXAMPLE.org:443/file"))
	require.True(t, same("http://example.org", "https://example.org"))
	require.False(t, same("https://example.org", "http://example.org"))
	require.False(t, same("https://example.org", "https://example.org:8443"))
	require.False(t, same("https://example.org", "https://files.example.org"))
}

func TestRetryAfterIsSecondsOrADateOnTheServersClock(t *testing.T) {
	now := time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)
	require.Equal(t, 7*time.Second, retryAfter(http.Header{"Retry-After": {"7"}}, now))
	require.Equal(t, time.Minute, retryAfter(http.Header{"Retry-After": {"Thu, 01 Jan 2026 00:01:00 GMT"}}, now))
	require.Equal(t, time.Second, retryAfter(http.Header{"Retry-After": {"Thu, 01 Jan 2026 00:01:00 GMT"}, "Date": {"Thu, 01 Jan 2026 00:00:59 GMT"}}, now))
	require.Zero(t, retryAfter(http.Header{"Retry-After": {"soon"}}, now))
}
