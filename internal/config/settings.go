package config

import (
	"errors"
	"fmt"
	"math"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
)

type setting struct {
	key     string
	preset  string // the default
	example string // shown where there is no default
	help    string
	set     func(c *Config, value string) error
}

var settings = []setting{
	{key: "name", preset: "Sheaf repository", help: "The name that pages and harvesters show.",
		set: func(c *Config, v string) error { c.Name = v; return nil }},
	{key: "admin_email", preset: PlaceholderEmail, help: "Where harvesters report problems.",
		set: func(c *Config, v string) error {
			return match(&c.AdminEmail, v, `^\S+@(\S+\.)+\S+$`, "an e-mail address with a dotted domain")
		}},
	{key: "repository_identifier", example: "repository.example.org",
		help: "The middle part of every OAI identifier: a domain name of yours.\nSet it before the first work is stored, which fixes it.",
		set: func(c *Config, v string) error {
			return match(&c.RepositoryIdentifier, v, `^[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]*)+$`, "a domain name such as repository.example.org")
		}},
	{key: "base_url", example: "https://repository.example.org",
		help: "The public address of the site's root, which may have a path.\nChanging it gives every record with a link of Sheaf's a new datestamp.",
		set:  func(c *Config, v string) (err error) { c.BaseURL, err = parseBaseURL(v); return err }},
	{key: "listen", preset: "127.0.0.1:8080", help: "The address and port that serve listens on.",
		set: func(c *Config, v string) (err error) { c.Listen, err = parseListen(v); return err }},
	{key: "database", example: "postgres://sheaf@db.example.org/sheaf",
		help: "A PostgreSQL database to use instead of SQLite, for machines that share this folder.",
		set:  func(c *Config, v string) error { c.Database = v; return CheckDatabase(v) }},
	{key: "page_size", preset: "200", help: "Records in one OAI-PMH response.",
		set: func(c *Config, v string) (err error) {
			if c.PageSize, err = strconv.Atoi(v); err != nil || c.PageSize < 1 || c.PageSize > 10000 {
				return fmt.Errorf("%q is not a number from 1 to 10000", v)
			}
			return nil
		}},
	{key: "default_access", preset: "open", help: "Access to a file when nobody states it: open, restricted or closed.",
		set: func(c *Config, v string) (err error) { c.DefaultAccess, err = ParseAccess(v); return err }},
	{key: "nbn_prefix", example: "urn:nbn:nl:ui:13-", help: "A new deposit with no URN:NBN gets one that starts with this.",
		set: func(c *Config, v string) error {
			return match(&c.NBNPrefix, strings.TrimSuffix(v, "-")+"-", `^(?i)urn:nbn:[a-z]{2}[:a-z0-9-]*$`, "a prefix such as urn:nbn:nl:ui:13-")
		}},
	{key: "log_format", preset: "text", help: "How serve writes its log: text or json.",
		set: func(c *Config, v string) error {
			c.LogJSON = v == "json"
			return match(&v, v, `^(text|json)$`, "text or json")
		}},
	{key: "max_upload", preset: "2 GiB", help: "The largest body that POST /api/works takes. A ZIP there may unpack to ten times as much.",
		set: func(c *Config, v string) (err error) { c.MaxUpload, err = parseSize(v); return err }},
	{key: "max_unpacked", preset: "500 GiB", help: "The most that one ZIP may unpack to.",
		set: func(c *Config, v string) (err error) { c.MaxUnpacked, err = parseSize(v); return err }},
	{key: "max_download", preset: "500 GiB", help: "The largest file that --files fetches.",
		set: func(c *Config, v string) (err error) { c.MaxDownload, err = parseSize(v); return err }},
	{key: "harvests_at_once", preset: "32", help: "How many listed sources are harvested side by side. Those on one host always take turns.",
		set: func(c *Config, v string) (err error) {
			if c.HarvestsAtOnce, err = strconv.Atoi(v); err != nil || c.HarvestsAtOnce < 1 || c.HarvestsAtOnce > 1000 {
				return fmt.Errorf("%q is not a number from 1 to 1000", v)
			}
			return nil
		}},
}

func match(field *string, value, pattern, want string) error {
	if !regexp.MustCompile(pattern).MatchString(value) {
		return fmt.Errorf("%q is not %s", value, want)
	}
	*field = value
	return nil
}

// ParseAccess reads an access level, with an error that lists the levels.
func ParseAccess(text string) (didl.Access, error) {
	level, ok := didl.ParseAccess(text)
	if !ok {
		return "", fmt.Errorf("%q is not an access level; use open, restricted or closed", text)
	}
	return level, nil
}

// ParseEmbargo reads the day that an embargo ends, which for "none" is today.
func ParseEmbargo(text string) (time.Time, error) {
	if strings.EqualFold(text, "none") {
		return time.Now().UTC().Truncate(24 * time.Hour), nil
	}
	return dates.ParseDay(text)
}

// CheckDatabase never quotes the address, which may hold a password.
func CheckDatabase(address string) error {
	if !strings.HasPrefix(address, "postgres://") && !strings.HasPrefix(address, "postgresql://") {
		return errors.New("it is not an address such as postgres://sheaf@db.example.org/sheaf")
	}
	return nil
}

// maxBaseURL keeps a redirect within the 4096 bytes of response headers that nginx takes by default.
const maxBaseURL = 3000

func parseBaseURL(text string) (string, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil || strings.ContainsAny(text, "?#") {
		return "", fmt.Errorf("%q is not an address such as https://repository.example.org", text)
	}
	address := strings.TrimRight(u.String(), "/")
	if len(address) > maxBaseURL {
		return "", fmt.Errorf("the address has %d bytes, and a proxy may refuse links that start with more than %d", len(address), maxBaseURL)
	}
	return address, nil
}

func parseListen(text string) (string, error) {
	if _, err := strconv.ParseUint(text, 10, 16); err == nil {
		return "127.0.0.1:" + text, nil
	}
	_, port, err := net.SplitHostPort(text)
	if _, badPort := strconv.ParseUint(port, 10, 16); err != nil || badPort != nil {
		return "", fmt.Errorf("%q is not an address and port such as 127.0.0.1:8080", text)
	}
	return text, nil
}

var sizeSyntax = regexp.MustCompile(`^(\d+(?:\.\d+)?)\s*(?:([KMGT])(I?))?B?$`)

func parseSize(text string) (int64, error) {
	if m := sizeSyntax.FindStringSubmatch(strings.ToUpper(text)); m != nil {
		size, _ := strconv.ParseFloat(m[1], 64)
		unit := 1000.0
		if m[3] != "" {
			unit = 1024
		}
		if size *= math.Pow(unit, float64(strings.Index(" KMGT", m[2]))); size >= 1 && size < math.MaxInt64/2 {
			return int64(size), nil
		}
	}
	return 0, fmt.Errorf("%q is not a size such as 500 MB or 2 GiB", text)
}
