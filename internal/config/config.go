// Package config gathers Sheaf's settings: flags outrank SHEAF_* variables,
// which outrank sheaf.toml in the data folder. None is needed to start.
package config

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/BurntSushi/toml"

	"sheaf/didl"
)

// FileName is the name of the settings file in the data folder.
const FileName = "sheaf.toml"

// PlaceholderEmail is the administrator's address until one is set.
const PlaceholderEmail = "admin@sheaf.example.org"

// Config holds every setting. settings.go describes them.
type Config struct {
	Data                 string
	Database             string
	Name                 string
	AdminEmail           string
	RepositoryIdentifier string
	BaseURL              string
	Listen               string
	PageSize             int
	DefaultAccess        didl.Access
	NBNPrefix            string
	LogJSON              bool
	MaxUpload            int64
	MaxUnpacked          int64
	MaxDownload          int64
	HarvestsAtOnce       int
	Sources              []Source
	// UserAgent is set by the program, not by a setting.
	UserAgent string
}

// Flag returns the value of a command-line flag, if it was given.
type Flag func(name string) (value string, given bool)

// Load returns the settings for a data folder.
func Load(data string, flag Flag) (*Config, error) {
	c := &Config{Data: data}
	for _, s := range settings {
		if s.preset != "" {
			if err := s.set(c, s.preset); err != nil {
				return nil, err
			}
		}
	}
	path := filepath.Join(data, FileName)
	if err := c.readFile(path); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	for _, s := range settings {
		from := "--" + strings.ReplaceAll(s.key, "_", "-")
		value, given := flag(from[2:])
		if !given {
			from = "SHEAF_" + strings.ToUpper(s.key)
			value = os.Getenv(from)
		}
		if value = strings.TrimSpace(value); value == "" {
			continue
		}
		if !utf8.ValidString(value) {
			return nil, fmt.Errorf("%s: the value is not in the encoding UTF-8, so it would be garbled; save the file that sets it as UTF-8", from)
		}
		if err := s.set(c, value); err != nil {
			return nil, fmt.Errorf("%s: %w", from, err)
		}
	}
	return c, nil
}

func (c *Config) readFile(path string) error {
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return nil // the store says what is wrong with the folder, if a command needs it
	}
	content, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	if err != nil {
		return errors.Unwrap(err)
	}
	text, err := decode(content)
	if err != nil {
		return err
	}
	var values map[string]toml.Primitive
	file, err := toml.Decode(text, &values)
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err != nil {
			break
		}
		if key == "source" || key == "sources" {
			err = c.readSources(file, values[key])
			continue
		}
		i := slices.IndexFunc(settings, func(s setting) bool { return s.key == strings.ToLower(key) })
		if i < 0 {
			err = file.PrimitiveDecode(values[key], &rejection{fmt.Errorf("there is no setting %q; %s", key, hint(key))})
			continue
		}
		err = file.PrimitiveDecode(values[key], &assignment{c, settings[i]})
	}
	if failure, ok := errors.AsType[toml.ParseError](err); ok {
		return fmt.Errorf("line %d: %s", failure.Position.Line, failure.Message)
	}
	return err
}

// assignment lets the TOML reader report a bad value with its line.
type assignment struct {
	config  *Config
	setting setting
}

func (a *assignment) UnmarshalText(text []byte) error {
	value := strings.TrimSpace(string(text))
	if value == "" {
		return nil
	}
	if err := a.setting.set(a.config, value); err != nil {
		return fmt.Errorf("%s: %w", a.setting.key, err)
	}
	return nil
}

// rejection lets the TOML reader report a key that is not wanted with its line.
type rejection struct{ cause error }

func (r *rejection) UnmarshalTOML(any) error { return r.cause }

// hint names the setting that has nearly the letters of a mistyped key, or else where they are listed.
func hint(key string) string {
	distance := func(s setting) (letters int) {
		for letter := 'a'; letter <= 'z'; letter++ {
			more := strings.Count(s.key, string(letter)) - strings.Count(strings.ToLower(key), string(letter))
			letters += max(more, -more)
		}
		return letters
	}
	if best := slices.MinFunc(settings, func(a, b setting) int { return distance(a) - distance(b) }); distance(best) <= max(2, len(key)/3) {
		return fmt.Sprintf("did you mean %q?", best.key)
	}
	return "the file that sheaf init writes lists them all"
}

// Template returns a settings file that explains every setting and changes none.
func Template() string {
	var text strings.Builder
	text.WriteString("# Settings of this Sheaf repository. Remove the # before a line to use it.\n" +
		"# A variable such as SHEAF_BASE_URL, or a flag such as --base-url, outranks this file.\n")
	for _, s := range settings {
		fmt.Fprintf(&text, "\n# %s\n#%s = %q\n", strings.ReplaceAll(s.help, "\n", "\n# "), s.key, s.preset+s.example)
	}
	return text.String() + sourceTemplate
}
