package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"sheaf/harvest"
)

// Source is a repository that sheaf.toml lists for harvesting.
type Source struct {
	Name         string   `toml:"name"`
	URL          string   `toml:"url"`
	Prefix       string   `toml:"prefix"`
	FromSet      string   `toml:"from_set"`
	Set          string   `toml:"set"`
	Files        bool     `toml:"files"`
	AllowPrivate bool     `toml:"allow_private"`
	Interval     Interval `toml:"interval"`
	Overlap      Overlap  `toml:"overlap"`
	Username     string   `toml:"username"`
	Password     string   `toml:"password"`
	Token        string   `toml:"token"`
}

var sourceKeys = []string{"name", "url", "prefix", "from_set", "set", "files", "allow_private", "interval", "overlap", "username", "password", "token"}

const sourceTemplate = `
# Repositories to mirror, one block each, after all other settings. "sheaf harvest"
# runs them all, and "sheaf serve" runs those that have an interval. Only url is needed.
#[[source]]
#name = "example"      # what its records are known under; do not change it later
#url = "https://repository.example.org/oai"
#interval = "24h"      # or 30m, 7d
#overlap = "24h"       # how far each run goes back before the last one; or none
#files = true          # download the object files and host them
#prefix = "didl"       # by default the richest format that it offers
#from_set = "theses"   # harvest only this set
#set = "mirrored"      # put its works in this set here
#allow_private = false # let its records name addresses that are not public
#token = ""            # or username and password; or SHEAF_SOURCE_EXAMPLE_TOKEN and so on
`

// Interval is the time between harvests.
type Interval time.Duration

// UnmarshalText reads a Go duration, or a number of days such as "7d".
func (i *Interval) UnmarshalText(text []byte) error {
	duration, err := parseDuration(string(text))
	if *i = Interval(duration); err != nil || duration < time.Second {
		return fmt.Errorf("interval: %q is not a time such as 30m, 24h or 7d", text)
	}
	return nil
}

// Overlap is a [harvest.Source]'s, as a setting or a flag gives it.
type Overlap time.Duration

// UnmarshalText reads a time as for an [Interval], or 0 or "none".
func (o *Overlap) UnmarshalText(text []byte) error {
	duration, err := parseDuration(string(text))
	switch {
	case strings.EqualFold(string(text), "none") || err == nil && duration == 0:
		duration = harvest.NoOverlap
	case err != nil || duration < 0:
		return fmt.Errorf("overlap: %q is not a time such as 2h or 7d, or none", text)
	}
	*o = Overlap(duration)
	return nil
}

func parseDuration(text string) (time.Duration, error) {
	text = strings.ToLower(strings.ReplaceAll(text, " ", ""))
	if number, inDays := strings.CutSuffix(text, "d"); inDays {
		days, err := strconv.ParseUint(number, 10, 16)
		return time.Duration(days) * 24 * time.Hour, err
	}
	return time.ParseDuration(text)
}

func (c *Config) readSources(file toml.MetaData, blocks toml.Primitive) error {
	var (
		sources []Source
		keys    []map[string]toml.Primitive
	)
	if err := file.PrimitiveDecode(blocks, &keys); err != nil {
		return errors.New("start each source with [[source]], in double brackets")
	}
	if err := file.PrimitiveDecode(blocks, &sources); err != nil {
		return err
	}
	for i, source := range sources {
		for _, key := range slices.Sorted(maps.Keys(keys[i])) {
			if !slices.Contains(sourceKeys, strings.ToLower(key)) {
				return fmt.Errorf("source %d has no setting %q; it takes %s, and other settings go above the first source", i+1, key, strings.Join(sourceKeys, ", "))
			}
		}
		if _, err := source.Remote().Endpoint(); err != nil {
			return fmt.Errorf("source %d: url: %w", i+1, err)
		}
	}
	c.Sources = append(c.Sources, sources...)
	return nil
}

var notInVariables = regexp.MustCompile(`[^A-Z0-9]`)

// Remote returns the source with its credentials, for which variables outrank the file.
func (s Source) Remote() harvest.Source {
	secret := func(name, inFile string) string {
		if s.Name == "" {
			return inFile
		}
		return cmp.Or(os.Getenv("SHEAF_SOURCE_"+notInVariables.ReplaceAllString(strings.ToUpper(s.Name), "_")+"_"+name), inFile)
	}
	return harvest.Source{
		URL: s.URL, Name: s.Name, Prefix: s.Prefix, Set: s.FromSet, Overlap: time.Duration(s.Overlap),
		Username: secret("USERNAME", s.Username), Password: secret("PASSWORD", s.Password), Token: secret("TOKEN", s.Token),
	}
}

// Options adds to opts what the source's block says.
func (s Source) Options(opts harvest.Options) harvest.Options {
	opts.Files, opts.AllowPrivate = opts.Files || s.Files, opts.AllowPrivate || s.AllowPrivate
	if s.Set != "" {
		opts.Sets = append(slices.Clone(opts.Sets), s.Set)
	}
	return opts
}

// Matching returns the sources that a command line means. An address that is
// not listed is a source of its own; with none, they are those of that name, or all.
func (c *Config) Matching(address, name string) []Source {
	if address == "" {
		return slices.DeleteFunc(slices.Clone(c.Sources), func(s Source) bool { return name != "" && s.Remote().ID() != name })
	}
	given, _ := harvest.Source{URL: address}.Endpoint()
	for _, s := range c.Sources {
		if listed, _ := s.Remote().Endpoint(); given != nil && *listed == *given && (name == "" || name == s.Name) {
			return []Source{s}
		}
	}
	return []Source{{URL: address, Name: name}}
}
