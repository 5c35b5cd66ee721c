// Package robots reads a site's robots.txt, as RFC 9309 defines it, with the customary Crawl-delay.
package robots

import (
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// MaxBytes is how much of a file has to be read (2.5).
const MaxBytes = 500 << 10

// Rules are what a site asks of one robot. The zero value allows everything.
type Rules struct {
	Delay time.Duration // between requests
	rules []rule
}

type rule struct {
	pattern string
	allows  bool
}

// Parse returns the rules of all the groups that name the robot, or else of those for any robot. It passes over lines that it cannot read.
func Parse(text, robot string) Rules {
	var own, general Rules
	var group []*Rules // where the present group's rules go
	isNamed, inRules := false, false
	for _, line := range strings.FieldsFunc(strings.TrimPrefix(text, "\uFEFF"), func(r rune) bool { return r == '\n' || r == '\r' }) {
		line, _, _ = strings.Cut(line, "#")
		key, value, _ := strings.Cut(line, ":")
		key, value = strings.ToLower(strings.TrimSpace(key)), strings.TrimSpace(value)
		switch key {
		case "user-agent":
			if inRules {
				group, inRules = nil, false
			}
			if name, _, _ := strings.Cut(value, "/"); strings.EqualFold(name, robot) {
				group, isNamed = append(group, &own), true
			} else if value == "*" {
				group = append(group, &general)
			}
		case "allow", "disallow", "crawl-delay":
			inRules = true
			for _, rules := range group {
				rules.add(key, value)
			}
		}
	}
	if isNamed {
		return own
	}
	return general
}

func (r *Rules) add(key, value string) {
	if key != "crawl-delay" && value != "" {
		r.rules = append(r.rules, rule{comparablePath(value), key == "allow"})
	} else if seconds, err := strconv.ParseFloat(value, 64); err == nil && seconds > 0 {
		r.Delay = time.Duration(min(seconds, 86400) * float64(time.Second))
	}
}

// Allow reports whether a path, with its query, may be requested. The longest rule that matches decides, and in a tie the one that allows.
func (r Rules) Allow(path string) bool {
	path, best := comparablePath(path), rule{allows: true}
	for _, candidate := range r.rules {
		outranks := len(candidate.pattern) > len(best.pattern) || len(candidate.pattern) == len(best.pattern) && candidate.allows
		if outranks && matches(candidate.pattern, path) {
			best = candidate
		}
	}
	return best.allows
}

// matches takes * for any text, and a final $ for the end.
func matches(pattern, path string) bool {
	pattern, isAnchored := strings.CutSuffix(pattern, "$")
	parts := strings.Split(pattern, "*")
	rest, found := strings.CutPrefix(path, parts[0])
	for i := 1; found && i < len(parts); i++ {
		if isAnchored && i == len(parts)-1 {
			return strings.HasSuffix(rest, parts[i])
		}
		_, rest, found = strings.Cut(rest, parts[i])
	}
	return found && (!isAnchored || rest == "")
}

var escape = regexp.MustCompile(`%[0-9a-fA-F]{2}`)

// comparablePath decodes what needs no escape, and leaves the reserved characters escaped (2.2.2).
func comparablePath(path string) string {
	return escape.ReplaceAllStringFunc(path, func(escaped string) string {
		decoded, _ := url.PathUnescape(escaped)
		if strings.Contains(":/?#[]@!$&'()*+,;=%", decoded) {
			return fmt.Sprintf("%%%02X", decoded)
		}
		return decoded
	})
}
