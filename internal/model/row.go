package model

import (
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// Row is what one row of a sheet says. A nil pointer stands for a column that the sheet does not have.
type Row struct {
	Sheet      string // the name of its file
	Identifier string
	// Key is what the program that wrote the sheet knows the row by. It becomes the fingerprint of the work.
	Key         string
	Description metadata.Patch
	// Implied are the fields of Description that have no column, but can be given in one that is there.
	Implied []metadata.Field
	Files   *[]File
	Sets    *[]Set
	Access  *didl.Terms // without Until
	Embargo *time.Time
	// NotBefore is a day before which the row's source does not show the files. It only ever closes.
	NotBefore time.Time
	// Details are the cells that give one detail of a field's values, such as their ORCID, or a part of the host.
	Details []DetailCell
	// EachFile has what the row says of single files, in the order of Files. It outranks Access and Embargo.
	EachFile []FileCell
	// Exported is set for a row that Sheaf wrote. The fields above then only name the work and its new sets.
	Exported *ExportedRow
	// Unsealed is set for any other row in a sheet that Sheaf wrote: a new one, or one that has lost its [Seal].
	Unsealed bool
}

// DetailCell has a value for each of the names in its row, or one for the host.
type DetailCell struct {
	Column metadata.OwnColumn
	Values []string
}

// FileCell is a cell in one of [FileColumns]. It has Terms for access and embargo, and else Values.
type FileCell struct {
	Column string
	Values []string
	Terms  []didl.Terms
}

// SheetMemory is what one sheet last said of a work. It tells a corrected cell from one that only stayed as it was.
type SheetMemory struct {
	Name  string `json:"name"`
	Cells []Cell `json:"cells"`
}

// ExportedPrefix starts the name in the memory of an exported sheet, and that of each column there. No file's name has it.
const ExportedPrefix = "/"

// IsPlain reports whether the sheet is not one that Sheaf exported.
func (m SheetMemory) IsPlain() bool { return !strings.HasPrefix(m.Name, ExportedPrefix) }

// Cell is what a sheet said of one field, or of the files, sets, access or embargo.
type Cell struct {
	Column string   `json:"column"`
	Values []string `json:"values,omitempty"` // or hashes of them
	// Implied is set if the sheet has no column for the field, and gave it in that of another.
	Implied bool `json:"implied,omitempty"`
	// Unknown is set if a release that kept no such memory read the sheet.
	Unknown bool `json:"unknown,omitempty"`
}
