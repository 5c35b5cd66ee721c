// Package harvest gets works into a store.
//
// Every way in ends in one pipeline. Documents are read in parallel, each into
// submissions about one or more works. Those are applied to what the store holds
// and committed in batches, in their order, and only then is each one reported
// as a [Result]. A document that cannot be read is refused by name and costs no other.
//
// [Ingest] feeds the pipeline from files, folders and ZIPs, [Mirror] from another
// repository, and [Add] and [Edit] from the operator. [Validate] reads as Ingest
// does, and stores nothing. docs/changing.md has the rules by which a work changes.
package harvest

import (
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/metadata"
	"sheaf/internal/metadata/inventory"
	"sheaf/internal/model"
	"sheaf/internal/moving"
	"sheaf/store"
)

// Options says how to take works in. The zero value works.
type Options struct {
	// These are the operator's edits, which outlast what the works' sources say later.
	Sets     []string
	Unsets   []string // sets to take the works out of
	Title    string
	Creators []string
	Access   didl.Access
	Embargo  time.Time

	ID     string // the persistent identifier of the one work that is expected
	By     string // who is at work, for the history
	Revive bool   // bring back works that were deleted here
	// AllowIncomplete takes a package that lacks files, and records which.
	AllowIncomplete bool
	// InPlace verifies the files of a folder and serves them from there, with no copy.
	InPlace bool
	// Base is the URL that [Validate] resolves a presentation's segments against.
	Base   string
	DryRun bool // report what would happen, and store nothing

	// OAIHost is the host name in the OAI identifiers of the site that a DSpace or EPrints export comes from.
	OAIHost string

	// Profile is what [Validate] holds DIDL to. If empty, it is the one that each document aims at.
	Profile didl.Profile

	// Files downloads linked files and hosts them.
	Files bool
	// AllowPrivate lets a remote document or a redirect name an address that is not public.
	AllowPrivate bool
	UserAgent    string
	Contact      string        // an e-mail address, sent as From
	Timeout      time.Duration // how long a server may stay silent; two minutes if 0
	Backoff      time.Duration // the first wait before trying again; a second if 0
	MaxDownload  int64         // bytes in one file; DefaultMaxDownload if 0

	NBNPrefix     string      // such as "urn:nbn:nl:ui:13-", for new deposits with no URN:NBN; if it is empty, one with no identifier gets a urn:uuid
	Encoding      string      // of a text sheet that is not Unicode; guessed, with a warning, if empty
	DefaultAccess didl.Access // of a file whose access nobody stated; didl.Open if empty
	MaxUnpacked   int64       // bytes that a ZIP may unpack to; DefaultMaxUnpacked if 0

	// Report gets each result once it is durable. Calls do not overlap.
	Report func(Result)
	// Notice gets remarks that concern no work, such as a file that was passed over.
	Notice func(string)
	// Progress gets, from several goroutines, how many more bytes were read and how many more there are to read.
	Progress func(read, expected int64)
}

// The default limits have room for a feature film.
const (
	DefaultMaxUnpacked = 500 << 30
	DefaultMaxDownload = 500 << 30
)

// request returns what the options ask for every work.
func (o *Options) request() (q model.Request) {
	q.Revive, q.Access = o.Revive, o.Access
	if !o.Embargo.IsZero() {
		q.Embargo = o.Embargo.UTC().Truncate(time.Second)
	}
	q.Description.Values.Add(metadata.DCTitle, strings.ToValidUTF8(o.Title, "\uFFFD"))
	for _, name := range o.Creators {
		q.Description.Values.Add(metadata.DCCreator, strings.ToValidUTF8(name, "\uFFFD"))
	}
	q.Description.Mention()
	for _, name := range o.Sets {
		q.Sets = append(q.Sets, model.SetOf(name))
	}
	for _, name := range o.Unsets {
		q.Unsets = append(q.Unsets, model.SetOf(name))
	}
	return q
}

// SetOf returns the set that text means. Text that is no setSpec becomes the
// name of a set whose spec is as close to it as the protocol allows.
func SetOf(text string) store.Set { return store.Set(model.SetOf(text)) }

// Status is what became of a work or a document.
type Status string

// The statuses.
const (
	Added     Status = "added"
	Updated   Status = "updated"
	Unchanged Status = "unchanged"
	Deleted   Status = "deleted"
	Refused   Status = "refused"
	Skipped   Status = "skipped" // a work that its old system has not reviewed yet
	Valid     Status = "valid"
	Invalid   Status = "invalid"
)

// Finding is a remark about a document: a severity, a stable code, a message and a line.
type Finding = finding.Finding

// Result reports on one work, or on a document that gave none.
type Result struct {
	Source        string       `json:"source"`
	Record        string       `json:"record,omitempty"` // the identifier in its OAI-PMH header, or its row in a sheet
	Format        string       `json:"format"`
	Profile       didl.Profile `json:"profile,omitempty"` // that it was validated against
	Status        Status       `json:"status"`
	ID            string       `json:"id"`
	OAIIdentifier string       `json:"oai_identifier"`
	Title         string       `json:"title,omitempty"`
	Files         int          `json:"files"`
	Findings      []Finding    `json:"findings"`
	// Changes names what changed in a work that was already stored, with the values before and after.
	Changes []store.Difference `json:"changes,omitempty"`

	// Moved is set for a work that moves in from DSpace or EPrints.
	Moved *MoveAccount `json:"moved,omitempty"`

	// Of a packing list: how many assets it has, and "valid", "invalid" or "none".
	Assets    int    `json:"assets,omitempty"`
	Signature string `json:"signature,omitempty"`
	// Of a presentation, in document order.
	Representations []Representation `json:"representations,omitzero"`
}

// MoveAccount says what an old system had of a work, and what of that is here: its files
// and their bytes, which of them are closed or only linked, and which fields had no place.
type MoveAccount = moving.Account

// Representation is one encoding in a DASH presentation: its Period's index, its
// id, the number of its media segments, and the addresses of the first and last.
type Representation = inventory.Representation
