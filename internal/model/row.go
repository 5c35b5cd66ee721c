package model

import (
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// Row is what one row of a sheet says. A nil pointer stands for a column that the sheet does not have.
type Row struct {
	Sheet       string // the name of its file
	Identifier  string
	Description metadata.Patch
	// Implied are the fields of Description that have no column, but can be given in one that is there.
	Implied []metadata.Field
	Files   *[]File
	Sets    *[]Set
	Access  *didl.Terms // without Until
	Embargo *time.Time
}

// SheetMemory is what one sheet last said of a work. It tells a corrected cell from one that only stayed as it was.
type SheetMemory struct {
	Name  string `json:"name"`
	Cells []Cell `json:"cells"`
}

// Cell is what a sheet said of one field, or of the files, sets, access or embargo.
type Cell struct {
	Column string   `json:"column"`
	Values []string `json:"values,omitempty"` // or hashes of them
	// Implied is set if the sheet has no column for the field, and gave it in that of another.
	Implied bool `json:"implied,omitempty"`
	// Unknown is set if a release that kept no such memory read the sheet.
	Unknown bool `json:"unknown,omitempty"`
}
