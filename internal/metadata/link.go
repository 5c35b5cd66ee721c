package metadata

import (
	"cmp"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// Link is a file on the web that a record names. Only URL is always there.
type Link struct {
	URL         string
	Name        string
	MediaType   string
	Description string
	Version     string // such as acceptedVersion
	Licence     string // a URI
	Size        int64  // only if it is stated to the byte, because a download is held to it
	Checksum    Checksum
	// Number is DSpace's sequence number, where the record gives it and the address does not.
	Number string

	// Access is what the record says of who may read this file: open, restricted, closed or embargoed,
	// as a word or as an info:eu-repo or COAR term. Any other text is not understood, and closes the file.
	Access string
	// EmbargoEnd is the date on which an embargo ends, as given.
	EmbargoEnd string
}

// Checksum is a hash of a file's content, written as "md5:" and so on and then in hexadecimal.
type Checksum string

var checksumBytes = map[string]int{"md5": 16, "sha1": 20, "sha256": 32, "sha384": 48, "sha512": 64}

// newChecksum returns "" for an algorithm that Sheaf does not have, or a value that cannot be of it.
func newChecksum(algorithm, value string) Checksum {
	algorithm = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(algorithm), "-", ""))
	raw, err := hex.DecodeString(strings.TrimSpace(value))
	if err != nil || len(raw) == 0 || len(raw) != checksumBytes[algorithm] {
		return ""
	}
	return Checksum(algorithm + ":" + hex.EncodeToString(raw))
}

// Split returns the algorithm and the hash.
func (c Checksum) Split() (algorithm, hash string) {
	algorithm, hash, _ = strings.Cut(string(c), ":")
	return algorithm, hash
}

// byteCount returns a size that is written as a whole number, or 0.
func byteCount(text string) int64 {
	size, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0
	}
	return max(0, size)
}

// addFile takes a file once, and only if it is on the web.
func (r *Reading) addFile(link Link) {
	link.URL = xmlio.CleanURI(strings.TrimSpace(link.URL))
	recent := r.Files[max(0, len(r.Files)-200):]
	switch {
	case !identifier.IsWebAddress(link.URL):
		if name := cmp.Or(link.Name, link.URL); name != "" {
			addNew(&r.Unreachable, name)
		}
	case !slices.ContainsFunc(recent, func(f Link) bool { return f.URL == link.URL }):
		r.Files = append(r.Files, link)
	}
}

// offerStartPage takes the first address on the web that it is given.
func (r *Reading) offerStartPage(address string) {
	if address = xmlio.CleanURI(strings.TrimSpace(address)); identifier.IsWebAddress(address) {
		r.StartPage = cmp.Or(r.StartPage, address)
	}
}

// offerIdentifiersAsStartPage takes the first of the work's addresses that is not one of its files.
// A DOI comes last, because it may lead to a publisher and not to the source.
func (r *Reading) offerIdentifiersAsStartPage() {
	for _, wantDOI := range []bool{false, true} {
		for _, id := range r.Description.Identifiers {
			if r.StartPage == "" && (id.Scheme == identifier.DOI) == wantDOI && !slices.ContainsFunc(r.Files, func(f Link) bool { return f.URL == id.Value }) {
				r.offerStartPage(id.Value)
			}
		}
	}
}
