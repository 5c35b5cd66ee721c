package dspace

import (
	"cmp"
	"regexp"
	"strings"

	"sheaf/internal/metadata"
)

// lines returns the lines that are not blank, whatever ends them, without the space around them.
func lines(text string) (found []string) {
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if line = strings.TrimSpace(line); line != "" {
			found = append(found, line)
		}
	}
	return found
}

var (
	// registered starts the line of a file that DSpace served from where it lay. An export holds such a file too.
	registered = regexp.MustCompile(`^-r\s+-s\s+\d+\s+-f\s+`)
	// spacedOption is an option whose tab an editor has turned into spaces.
	spacedOption = regexp.MustCompile(` +(bundle:[A-Z]|permissions: ?-[rw]|primary:true)|  +(description:)`)
	// spacedPermission is split off also where other tabs are left, because it may close the file.
	spacedPermission = regexp.MustCompile(` +(permissions?: ?-[rw])`)
)

// parseContents reads the list of an item's files. Each line has a name, and then options between tabs.
func parseContents(text string) (bitstreams []metadata.Bitstream) {
	seen := map[[2]string]bool{}
	for _, line := range lines(text) {
		if !strings.Contains(line, "\t") {
			line = spacedOption.ReplaceAllString(line, "\t$1$2")
		}
		line = spacedPermission.ReplaceAllString(line, "\t$1")
		b := parseLine(registered.ReplaceAllString(line, ""))
		if key := [2]string{b.Path, b.Bundle}; !seen[key] {
			seen[key] = true
			bitstreams = append(bitstreams, b)
		}
	}
	return bitstreams
}

func parseLine(line string) (b metadata.Bitstream) {
	b.Path, line, _ = strings.Cut(line, "\t")
	b.Name = strings.TrimSpace(b.Path)
	for option := range strings.SplitSeq(line, "\t") {
		key, value, _ := strings.Cut(option, ":")
		switch value = strings.TrimSpace(value); strings.ToLower(strings.TrimSpace(key)) {
		case "bundle":
			b.Bundle = strings.ToUpper(value)
		case "description":
			b.Description = value
		case "primary":
			b.Primary = strings.EqualFold(value, "true")
		case "permissions", "permission":
			b.Access = accessWith(b.Access, value)
		}
	}
	if strings.EqualFold(b.Name, "license.txt") {
		b.Bundle = cmp.Or(b.Bundle, metadata.DepositLicenceBundle)
	}
	return b
}

// accessWith adds a permission such as -r 'Staff' to what earlier ones allow. It returns one that it does not understand as it is.
func accessWith(earlier, permission string) string {
	group, mayRead := strings.CutPrefix(permission, "-r")
	switch {
	case strings.HasPrefix(permission, "-w"), earlier == metadata.LevelOpen:
		return earlier
	case !mayRead:
		return "permissions:" + permission
	case strings.EqualFold(strings.Trim(group, ` '"`), "Anonymous"):
		return metadata.LevelOpen
	}
	return metadata.LevelRestricted
}
