package model

import (
	"sheaf/didl"
	"sheaf/internal/base/oldlink"
)

// Former is what a work was in the system that it has moved from. Such a work is this repository's
// own, and keeps its old addresses and its OAI identifier.
type Former struct {
	// Item is the work's handle or its number as an eprint. It is empty if the old system gave none.
	Item oldlink.Key `json:"item,omitempty"`
	// Aliases are the other keys of its page, such as DSpace's UUID.
	Aliases []oldlink.Key `json:"aliases,omitempty"`
	// Site is the old site's host name, if that is known.
	Site string `json:"site,omitempty"`
	// Accessioned is when the old system took the work in, as it wrote that. It tells apart two sites' works with one Item.
	Accessioned string `json:"accessioned,omitempty"`
	OAI         string `json:"oai_identifier,omitempty"`
}

// Move says that a submission comes from a system that is being left.
type Move struct {
	Former   Former
	Standing Standing
}

// Standing says whether the old system showed a work.
type Standing int

// The standings.
const (
	Published Standing = iota
	// Withdrawn becomes a tombstone that can be revived.
	Withdrawn
	// Unreviewed is not taken in. If the work is here already, it is withdrawn.
	Unreviewed
)

// FormerFile is what a file was in the system that its work has moved from.
type FormerFile struct {
	// Number is DSpace's sequence number, or the position of its document in EPrints.
	Number string `json:"number,omitempty"`
	// ID is the key of the file itself. Document is that of its EPrints document, if it is the main file there.
	ID       oldlink.Key `json:"id,omitempty"`
	Document oldlink.Key `json:"document,omitempty"`

	// Said is what the old system last stated of who may read the file, and Answer what its site did. The rules fill these in.
	Said   didl.Terms `json:"said,omitzero"`
	Answer Answer     `json:"answer,omitempty"`
}

// Answer is what an old site did when an anonymous reader asked for a file.
type Answer int

// The answers, with the numbers that the store gives them.
const (
	Unasked Answer = iota
	Given
	Denied
)
