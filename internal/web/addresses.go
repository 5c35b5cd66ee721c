package web

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"sheaf/didl"
	"sheaf/store"
)

// maxAddressBytes leaves room for the method and the protocol in the request line of 8 KiB that nginx takes by default.
const maxAddressBytes = 8000

// arrivesIntact reports whether a request for an escaped address reaches Sheaf as it was written.
// Clients resolve dot segments, and nginx refuses a NUL and a long request line.
func arrivesIntact(address string) bool {
	for segment := range strings.SplitSeq(address, "/") {
		if segment == "." || segment == ".." {
			return false
		}
	}
	return len(address) <= maxAddressBytes && !strings.Contains(address, "%00")
}

// fileAddress is [didl.File.Location] with an alias in place of a path that would not arrive.
// That includes a path with an empty segment, because a proxy may merge slashes.
func fileAddress(base string, f *didl.File) string {
	address := f.Location(base)
	if f.Path == "" || arrivesIntact(address) && !strings.Contains("/"+f.Path, "//") {
		return address
	}
	return base + aliasOf(f)
}

const aliasPrefix = "~"

// aliasOf is made of the path and not of the content, because two files with the same content can differ in access.
func aliasOf(f *didl.File) string {
	return fmt.Sprintf("%s%.16x", aliasPrefix, sha256.Sum256([]byte(f.Path)))
}

// fileWithAlias returns the hosted file that an alias stands for, or nil.
func fileWithAlias(r *store.Record, alias string) *didl.File {
	if !strings.HasPrefix(alias, aliasPrefix) {
		return nil
	}
	for i := range r.Work.Files {
		if f := &r.Work.Files[i]; f.Path != "" && aliasOf(f) == alias {
			return f
		}
	}
	return nil
}
