package bagit

import (
	"time"

	"sheaf/didl"
)

// The payload of a bag that Sheaf writes.
const (
	DIDLFile    = "data/didl.xml" // the work, with references relative to it
	PREMISFile  = "data/premis.xml"
	WorkFile    = "data/sheaf.json"
	FilesDir    = "data/files/"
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

	Sets     []Set     `json:"sets,omitempty"`
	Files    []File    `json:"object_files,omitempty"` // in the order of the DIDL
	Assets   []Asset   `json:"assets,omitempty"`
	Original string    `json:"original,omitempty"` // its name in OriginalDir
	Origin   Origin    `json:"origin,omitzero"`
	Decided  Decisions `json:"decided,omitzero"`
}

// Set is a set that the work is in.
type Set struct {
	Spec string `json:"spec"`
	Name string `json:"name,omitempty"`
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

// Origin is the provenance of a harvested work.
type Origin struct {
	BaseURL    string    `json:"base_url,omitempty"`
	Identifier string    `json:"identifier"`
	Datestamp  time.Time `json:"datestamp"`
	Namespace  string    `json:"namespace,omitempty"`
	Harvested  time.Time `json:"harvested"`
	Earlier    string    `json:"earlier,omitempty"`
	Latest     time.Time `json:"latest,omitzero"`
}

// Decisions are what the operator chose for the work.
type Decisions struct {
	Access   didl.Access `json:"access,omitempty"`
	Embargo  time.Time   `json:"embargo,omitzero"`
	Sets     []string    `json:"sets,omitempty"`
	Title    string      `json:"title,omitempty"`
	Creators []string    `json:"creators,omitempty"`
}
