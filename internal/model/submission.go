package model

import (
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// Submission is something that is said of one work. It is a patch, and does not say which format it came in.
type Submission struct {
	Claim   Claim
	Content Content // nil if there is only a request
	Request Request
	// Copies, if not nil, has what was downloaded for the work's links.
	Copies *Copies
}

// Claim is what a submission says of which work it is about, apart from its content.
type Claim struct {
	UUID  string // Sheaf's own
	Given string // the identifier that the operator named
	// Header is set for a record under an OAI-PMH header.
	Header *Header
	// Move is set for a work that moves in from another system.
	Move *Move
	// Common has the identifiers and marks that other works in the same input have too, and that so prove nothing.
	Common []string
	// Format5Key is what store format 5 knew the work by. The tombstone of a work that was purged then has nothing else.
	Format5Key string
}

// Header is where a mirrored record comes from.
type Header struct {
	Source, Key string
	Record      string // the identifier in the header, which is the Key unless the record holds several works
	Origin      Origin
	Sets        []Set
	// Saved is set if the record comes from a file, and so may be older than the stored one.
	Saved     bool
	Responded time.Time // the date of a saved response, if it has one
	// Siblings has the keys of all works that the record holds. It is set on the last of them, if all could be read.
	Siblings []string
	// ListedIn is the set that was asked for, if one was. HeldIn has the sets of the source's other
	// harvested lists that hold the record, with "" for a list of all its records.
	ListedIn string
	HeldIn   []string
}

// Content is one of [*Document], [*Supplement], [*Row], [*Deletion] and [*Export].
type Content interface{ isContent() }

func (*Document) isContent()   {}
func (*Supplement) isContent() {}
func (*Row) isContent()        {}
func (*Deletion) isContent()   {}
func (*Export) isContent()     {}

// Document is what a source says of a work.
type Document struct {
	Identifier  string
	NBN         string // a URN:NBN that it has besides
	Modified    time.Time
	Description metadata.Patch
	Records     []metadata.Record
	StartPage   string
	Landing     didl.Landing
	Files       []File
	Scope       Scope
	// Absent gives, by path, why a file that the document names did not come with it.
	Absent map[string]error
	Assets []Asset
	Sets   []Set
	// Unplaced has the values that the description has no place for. A work that moves in keeps them as private notes.
	Unplaced []metadata.Unplaced
	// Package is set if the document is that of a package.
	Package     *Package
	Fingerprint string // a hash of all that it says and holds, if it has no identifier
}

// Scope says how much of a work a document speaks of.
type Scope int

const (
	// WholeWork speaks of the description, the start page and the list of files.
	WholeWork Scope = iota
	// DescriptionOnly speaks of the description, and of the start page and the linked files only if it names any.
	DescriptionOnly
	// DescriptionAndLinks is DescriptionOnly for a record that lists all linked files, so that naming none drops them.
	DescriptionAndLinks
)

// Supplement is what a source says of a work in a poorer format, beside a richer record that the work is made from.
type Supplement struct {
	Description metadata.Description
	Leads       Leads
}

// Deletion says that the source has withdrawn the work.
type Deletion struct{}

// Export is a work as a Sheaf wrote it into a bag.
type Export struct {
	Source, Key string
	Format      string // what it first came as, for the record only
	Moment      Moment
	Origin      Origin
	Sets        []Set
	State       State
	// Basis is nil if the work was deleted.
	Basis  *Basis
	Former *Former // of a deleted work that had moved in
	Served didl.Work
}

// Copies is the outcome of downloading a work's linked files.
type Copies struct {
	Files []File // with URL, Path, SHA256, Size and the media type that their content shows
	// Found are the links that were found for a work whose record names none.
	Found []File
	// Checked is set if the source was asked about every copy that may be out of date.
	Checked bool
	// Answers has, by URL, what the old site of a work that moves in did for an anonymous reader.
	Answers map[string]Answer
}

// Search says how the search stands for the files of a work whose record names none.
type Search int

// The zero value is for a record that names its files.
const (
	// SearchPossible is for a record that has come again unchanged, which leaves the search as it stood.
	SearchPossible Search = iota + 1
	SearchWanted
	SearchFailed
	SearchDone
)

// Request is what the operator asks for. The zero value asks for nothing.
type Request struct {
	Revive bool
	Revert *Work    // the version to go back to
	Reset  []string // the edits to drop, by the name of their field

	Description metadata.Patch
	Identifier  *string
	MintNBN     bool // if the work has none
	StartPage   *string
	Sets        []Set
	Unsets      []Set

	Files  []File // if any, they replace all that the work has
	Add    []File
	Remove []string

	// Only names the files that the fields below are about. If it is empty they are about those in Add, or else about all.
	Only            []string
	Access          didl.Access
	Embargo         time.Time
	FileLicence     *string
	FileVersion     *string
	FileDescription *string
}

// AsksForEdits reports whether the request asks for more than a revival.
func (q *Request) AsksForEdits() bool {
	return q.Revert != nil || q.Identifier != nil || q.MintNBN || q.StartPage != nil || q.Access != "" || !q.Embargo.IsZero() ||
		len(q.Reset)+len(q.Description.Fields)+len(q.Sets)+len(q.Unsets)+len(q.Files)+len(q.Add)+len(q.Remove)+len(q.Only) > 0
}

// The names of what can be edited or differ, besides the fields of a description.
const (
	FieldAccess       = "access"
	FieldEmbargo      = "embargo"
	FieldFiles        = "files"
	FieldMetadata     = "metadata"
	FieldSets         = "sets"
	FieldStartPage    = "start-page"
	FieldPersistentID = "persistent-id"
	// FieldAll stands for all of them, in Request.Reset.
	FieldAll = "all"
)
