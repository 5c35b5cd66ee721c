package bagit

import (
	"time"

	"sheaf/didl"
	"sheaf/internal/model"
	"sheaf/internal/upgrade"
)

// The payload of a bag that Sheaf writes.
const (
	DIDLFile    = "data/didl.xml" // the work, with references relative to it
	PREMISFile  = "data/premis.xml"
	WorkFile    = "data/sheaf.json"
	FilesDir    = "data/files/"
	HeldDir     = "data/held/" // by SHA-256: the source's files that an edit keeps from being served
	OriginalDir = "data/original/"
)

// Work is the content of WorkFile: what a repository knows of a work that DIDL has no place for.
type Work struct {
	UUID    string    `json:"uuid"`
	Source  string    `json:"source,omitempty"`
	Key     string    `json:"key"`
	Format  string    `json:"format"`
	Version int       `json:"version"`
	Saved   time.Time `json:"saved"`             // when that version was
	Deleted bool      `json:"deleted,omitempty"` // then the bag has no DIDL and no files
	// DeletedHere is set if the operator deleted the work, so that its source may not bring it back.
	DeletedHere bool `json:"deleted_here,omitempty"`

	Sets     []model.Set       `json:"sets,omitempty"`
	Files    []File            `json:"object_files,omitempty"` // in the order of the DIDL
	Assets   []Asset           `json:"assets,omitempty"`
	Original string            `json:"original,omitempty"` // its name in OriginalDir
	Origin   model.Origin      `json:"origin,omitzero"`
	Decided  upgrade.Decisions `json:"decided,omitzero"`
	// Basis has the statement and the edits. A bag without it is read from its DIDL and Decided.
	Basis *model.Basis `json:"basis,omitempty"`
	// Former is what a deleted work was in the system that it had moved from. A live one has that in its Basis.
	Former *model.Former `json:"former,omitempty"`
}

// File adds to an object file its own level, which an embargo hides, and where a hosted copy came from.
type File struct {
	Access didl.Access `json:"access"`
	URL    string      `json:"url,omitempty"`
}

// Asset is a file in FilesDir that is no object file.
type Asset struct {
	Path      string `json:"path"`
	MediaType string `json:"media_type"`
}
