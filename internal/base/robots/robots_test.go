package robots_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/robots"
)

func TestWhatARobotMayRequest(t *testing.T) {
	for name, c := range map[string]struct{ text, allowed, forbidden string }{
		"a prefix":                  {"User-agent: *\nDisallow: /staff", "/Staff", "/staffroom"},
		"the longest rule decides":  {"User-agent: *\nAllow: /a/b\nDisallow: /a", "/a/b/c", "/a/c"},
		"a tie allows":              {"User-agent: *\nDisallow: /a\nAllow: /a\nDisallow: /b", "/a", "/b"},
		"wildcards":                 {"User-agent: *\nDisallow: /*/files/*.pdf$", "/x/files/a.pdf?b", "/x/files/a.pdf.pdf"},
		"a query":                   {"User-agent: *\nDisallow: /*?sequence=", "/a", "/a?sequence=1"},
		"its own group goes first":  {"User-agent: *\nDisallow: /\n\nUser-agent: other\nUser-agent: SHEAF/2\nDisallow: /b", "/a", "/b"},
		"another's group is not":    {"User-agent: other\nDisallow: /a\nUser-agent: *\nDisallow: /b", "/a", "/b"},
		"groups are merged":         {"User-agent: *\nDisallow: /c\nUser-agent: x\nDisallow:\nUser-agent: *\nDisallow: /b", "/a", "/b"},
		"escapes":                   {"User-agent: *\nDisallow: /%7eé\nDisallow: /a%2fb", "/a/b", "/~%C3%A9"},
		"as Windows saves it":       {"\uFEFFuser-AGENT : * # all\r\nSitemap: /s\r\nDISALLOW:/b\r\nDisallow:\r\n", "/a", "/b"},
		"a rule before any group":   {"Disallow: /a\nUser-agent: *\nnonsense\nDisallow: /b", "/a", "/b"},
		"a delay that is no number": {"User-agent: *\nCrawl-delay: soon\nDisallow: /b", "/a", "/b"},
	} {
		rules := robots.Parse(c.text, "Sheaf")
		require.Equal(t, []bool{true, false}, []bool{rules.Allow(c.allowed), rules.Allow(c.forbidden)}, name)
	}
}

func TestTheDelayIsThatOfTheRobotsGroup(t *testing.T) {
	require.Equal(t, 1500*time.Millisecond, robots.Parse("User-agent: other\nCrawl-delay: 9\nUser-agent: *\nCrawl-delay: 1.5", "Sheaf").Delay)
}
