package didl

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/beevik/etree"
)

// checkLocation checks the address that the national resolver will lead the URN:NBN to.
func (v *nlValidator) checkLocation(top *etree.Element) {
	mediaType := firstAttr(resourcesOf(top), "mimeType")
	v.checkMediaType(value{mediaType.at, mediaType.trimmed()})
	if location := locationOf(top); location.at != nil {
		v.checkURL(value{location.at, location.trimmed()})
	} else {
		v.errorf("", "nl-url", top, "the work has no address for its URN:NBN to lead to; give the top Item a Resource whose ref is the work's public URL")
	}
}

func locationOf(top *etree.Element) value {
	if ref := firstAttr(resourcesOf(top), "ref"); ref.at != nil {
		return ref
	}
	if text := firstText(filter(resourcesOf(top), hasText)); text.at != nil {
		return text
	}
	items := itemsBelow(top)
	for _, r := range []role{roleStartPage, roleFile} {
		for _, t := range typings {
			for _, item := range t.choose(items, r) {
				if ref := firstAttr(resourcesOf(item), "ref"); ref.at != nil {
					return ref
				}
			}
		}
	}
	return value{}
}

func (v *nlValidator) checkURL(address value) {
	if advice := urlAdvice(address.text); advice != "" {
		v.errorf("", "nl-url", address.at, "%.200q is no URL that the harvester takes; %s", address.trimmed(), advice)
	}
}

var (
	urlParts   = regexp.MustCompile(`^((?i:https?|s?ftps?))://([^/?#]*)([^?#]*)\??([^#]*)#?(.*)$`)
	dottedHost = regexp.MustCompile(`^(([a-zA-Z\d]([a-zA-Z\d-]{0,61}[a-zA-Z\d])?\.)+[a-zA-Z\d-]{2,}\.?|\d{1,3}(\.\d{1,3}){3})(:\d+)?$`)
	lineBreaks = strings.NewReplacer("\t", "", "\r", "", "\n", "")
)

// urlAdvice says how to mend an address that the harvester rejects, or returns "" for one that it takes.
func urlAdvice(address string) string {
	match := urlParts.FindStringSubmatch(lineBreaks.Replace(strings.TrimLeft(address, " \t\r\n")))
	if match == nil {
		return "give the full public address, starting with https://, http:// or ftp://"
	}
	scheme, host, path, query, fragment := strings.ToLower(match[1]), match[2], match[3], match[4], match[5]
	// The harvester encodes the path itself, except for what follows a semicolon in its last segment.
	var parameters string
	if !strings.HasSuffix(scheme, "ftps") {
		_, parameters, _ = strings.Cut(path[strings.LastIndex(path, "/")+1:], ";")
	}
	switch {
	case strings.Contains(host, "@"):
		return "remove the user name before the @"
	case !dottedHost.MatchString(host):
		return "use a public host name with a dot in it, and with only ASCII letters, digits and hyphens"
	case strings.ContainsFunc(parameters+query+fragment, unicode.IsSpace):
		return "write each space as %20"
	case path == "" && query == "" && fragment != "":
		return "put a slash before the #"
	}
	return ""
}
