package didl

import (
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"
)

const (
	semantics    = "info:eu-repo/semantics/"
	accessRights = "http://purl.org/eprint/accessRights/"
	sha256URI    = "ni:///sha-256;" // RFC 6920
)

// role is what a part of a work is for, spelled as the profile does.
type role string

const (
	roleMetadata  role = "descriptiveMetadata"
	roleFile      role = "objectFile"
	roleStartPage role = "humanStartPage"
)

// roles holds each generation's word for a role, in lower case.
var roles = map[string]role{
	"descriptivemetadata": roleMetadata, "metadata": roleMetadata,
	"objectfile": roleFile, "objectfiles": roleFile, "objects": roleFile, "object": roleFile, "resourcelocation": roleFile,
	"humanstartpage": roleStartPage, "jump-off-page": roleStartPage, "jumpoffpage": roleStartPage,
	"jump-off page": roleStartPage, "intermediatepagelocation": roleStartPage,
}

var versions = []string{"draft", "submittedVersion", "acceptedVersion", "publishedVersion", "updatedVersion"}

var accessTerms = map[Access]string{
	Open: accessRights + "OpenAccess", Restricted: accessRights + "RestrictedAccess", Closed: accessRights + "ClosedAccess",
}

// lastTerm returns what follows the last slash or hash of a term URI, in lower case.
func lastTerm(uri string) string {
	uri = strings.TrimRight(strings.TrimSpace(uri), "/")
	return strings.ToLower(uri[strings.LastIndexAny(uri, "/#")+1:])
}

func versionOf(term string) string {
	term = lastTerm(term)
	if i := slices.IndexFunc(versions, func(v string) bool { return strings.EqualFold(v, term) }); i >= 0 {
		return versions[i]
	}
	return ""
}

// embargoed is not a level: it needs a date, after which the file is open.
const embargoed Access = "embargoed"

var accessWords = map[string]Access{
	"open": Open, "restricted": Restricted, "closed": Closed, "embargoed": embargoed, "embargo": embargoed,
	"c_abf2": Open, "c_16ec": Restricted, "c_14cb": Closed, "c_f1cf": embargoed, // COAR
}

func accessOf(term string) Access {
	return accessWords[strings.TrimRight(strings.TrimSuffix(lastTerm(term), "access"), " -_")]
}

// ParseAccess reads a level from a plain word or from an eprint, info:eu-repo or COAR term, in any case.
func ParseAccess(term string) (Access, bool) {
	if level := accessOf(term); level != "" && level != embargoed {
		return level, true
	}
	return "", false
}

func hashURI(sha256 string) string {
	raw, _ := hex.DecodeString(sha256)
	return sha256URI + base64.RawURLEncoding.EncodeToString(raw)
}

func hashFromURI(uri string) string {
	encoded, ok := strings.CutPrefix(uri, sha256URI)
	raw, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if !ok || err != nil || len(raw) != 32 {
		return ""
	}
	return hex.EncodeToString(raw)
}
