package model

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
)

// Basis is all that a work is derived from.
type Basis struct {
	Statement Statement `json:"statement"`
	Edits     Edits     `json:"edits,omitzero"`
	// Sheets has what each sheet last said of the work, the latest sheet first.
	Sheets []SheetMemory `json:"sheets,omitempty"`
	Access AccessMemory  `json:"access,omitzero"`
	// MintedNBN is the URN:NBN that Sheaf gave a work which goes by another identifier. It is kept for good, because resolvers have it.
	MintedNBN string `json:"minted_nbn,omitempty"`
	// Former is set if the work has moved here from another system.
	Former *Former `json:"former,omitempty"`
	// Erased is all that is left of a purged work: enough to know it again and keep it out.
	Erased *Identity `json:"-"`
}

// Statement is what a work's source last said. For a work that no document
// describes, the source is the operator's sheet or list of files.
type Statement struct {
	Identifier string    `json:"identifier"`
	NBN        string    `json:"nbn,omitempty"`     // that another Sheaf gave the work
	Modified   time.Time `json:"modified,omitzero"` // as the source stated it
	// Made says when this statement was taken in, in whichever repository that was, and how many came before it.
	Made Moment `json:"made,omitzero"`
	// Responded is the date of the response that brought a record under a header. It orders records with the same datestamp.
	Responded   time.Time            `json:"responded,omitzero"`
	StartPage   string               `json:"start_page,omitempty"`
	Landing     didl.Landing         `json:"landing,omitzero"`
	Description metadata.Description `json:"description"`
	Records     []metadata.Record    `json:"records,omitempty"`
	Files       []File               `json:"files,omitempty"`
	Assets      []Asset              `json:"assets,omitempty"`
	Sets        []string             `json:"sets,omitempty"`
	Package     Package              `json:"package,omitzero"`
	// Documented is set once a document or a package has described the work.
	Documented bool `json:"documented,omitempty"`
	// FilesFound is set if the source's record names no files, and Files are those that were found at its addresses.
	FilesFound bool `json:"files_found,omitempty"`
	// Supplement is what the source says only in a poorer record of the work.
	Supplement KeptSupplement `json:"supplement,omitzero"`
	// Fingerprint is a hash of the last document, if that had no identifier, or the key of its row in another program.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// KeptSupplement is the part of a [Supplement] that has no place in the description.
type KeptSupplement struct {
	// Rights hold if the description is silent on access. They are kept apart for MODS, which is served as it came.
	Rights didl.Terms `json:"rights,omitzero"`
	Leads  Leads      `json:"leads,omitzero"`
	// LastRestriction is what the source's oai_dc withheld when it was last seen. The stored oai_dc cannot tell, because it follows the richer record.
	LastRestriction didl.Terms `json:"last_restriction,omitzero"`
}

// Leads are the addresses in a record that names no files, from which its files may be found.
type Leads struct {
	Files []string `json:"files,omitempty"` // the addresses that look like files
	Page  string   `json:"page,omitempty"`  // the start page, if there is one
}

// Package tells one package from another, however much of each has come.
type Package struct {
	// Key, if set, is the same for all copies or parts of a package that has no identifier.
	Key string `json:"key,omitempty"`
	// Manifest is a hash of the document that lists what a complete copy has, if there is one.
	Manifest string `json:"manifest,omitempty"`
}

// Edits are what the operator set here. They outlast later statements.
type Edits struct {
	Fields     []FieldEdit   `json:"fields,omitempty"`
	Identifier *TextEdit     `json:"identifier,omitempty"`
	StartPage  *TextEdit     `json:"start_page,omitempty"`
	Sets       []SetEdit     `json:"sets,omitempty"`
	Metadata   *MetadataEdit `json:"metadata,omitempty"`

	Added   []AddedFile   `json:"added_files,omitempty"`
	Removed []RemovedFile `json:"removed_files,omitempty"`
	Order   []string      `json:"file_order,omitempty"` // by File.Key; files that it lacks come last
	Assets  []Asset       `json:"assets,omitempty"`     // those of an earlier version that the operator went back to
	Files   []FileEdit    `json:"files,omitempty"`

	// Access is the last decision about all files. Those that were there have it in
	// their own edits. A later file is only ever made stricter by it.
	Access AccessEdit `json:"access,omitzero"`
	// Deletion is set if a bag has brought its operator's deletion of a mirrored work. A later bag can undo that, and the source cannot.
	Deletion Stamp `json:"deletion,omitzero"`
}

// Stamp says who made an edit, and when.
type Stamp struct {
	By string    `json:"by,omitempty"`
	At time.Time `json:"at,omitzero"`
	// Imported is set if the edit came in a bag, and so gives way to the next bag.
	Imported bool `json:"imported,omitempty"`
}

// FieldEdit gives one field of the description another value.
type FieldEdit struct {
	Field metadata.Field       `json:"field"`
	Value metadata.Description `json:"value"` // only Field is filled in
	// Covers are the files that were served when the rights or their embargo were edited. The edit opens no others.
	Covers []FileRef `json:"covers,omitempty"`
	Stamp
}

// IsOfRights reports whether the edit may say who can read the work's files.
func (e *FieldEdit) IsOfRights() bool {
	return e.Field == metadata.FieldRights || e.Field == metadata.FieldEmbargoEnd
}

// TextEdit replaces one text, perhaps by nothing.
type TextEdit struct {
	Value string `json:"value"`
	Stamp
}

// MetadataEdit is the records of a version that the operator went back to. They may say more than any field does.
type MetadataEdit struct {
	Records     []metadata.Record    `json:"records"`
	Description metadata.Description `json:"description"` // that they are in line with
	Stamp
}

// SetEdit puts the work in a set, or keeps it out.
type SetEdit struct {
	Spec string `json:"spec"`
	Out  bool   `json:"out,omitempty"`
	Stamp
}

// AddedFile is a file that the operator gave. It takes the place of a stated file with the same key.
type AddedFile struct {
	File File `json:"file"`
	Stamp
}

// RemovedFile is a stated file that is not served.
type RemovedFile struct {
	FileRef
	LeftAs string `json:"left_as,omitempty"` // as in a FileEdit
	Stamp
}

// FileEdit is what the operator set for one file. A nil text is not edited.
type FileEdit struct {
	FileRef
	// LeftAs is the name of a link that its source no longer lists, by which a successor is known.
	LeftAs string     `json:"left_as,omitempty"`
	Terms  didl.Terms `json:"terms,omitzero"`
	// Inherited is what was decided for earlier content under the file's name. It can only make the file stricter.
	Inherited   didl.Terms `json:"inherited,omitzero"`
	Licence     *string    `json:"licence,omitempty"`
	Version     *string    `json:"version,omitempty"`
	Description *string    `json:"description,omitempty"`
	Stamp
}

// AccessEdit is a decision about access.
type AccessEdit struct {
	Terms didl.Terms `json:"terms"`
	Stamp
}

// AccessMemory is what later files inherit their access from.
type AccessMemory struct {
	// Rights is what the work's rights amounted to when they were last read.
	Rights didl.Terms `json:"rights,omitzero"`
	// Dropped are files that were not open when they left the work.
	Dropped []DroppedFile `json:"dropped,omitempty"`
	// Strictest is the strictest of those that have left since the last decision about all files.
	Strictest didl.Terms `json:"strictest,omitzero"`
}

// DroppedFile remembers the access of a file, in case it comes back.
type DroppedFile struct {
	FileRef
	Terms didl.Terms `json:"terms"`
}

// Description returns the statement's description with the edits.
func (b *Basis) Description() metadata.Description {
	if len(b.Edits.Fields) == 0 { // Most works have no edits, and this way allocates nothing.
		return b.Statement.Description
	}
	d := b.Statement.Description
	for i := range b.Edits.Fields {
		b.Edits.Fields[i].Field.Copy(&d, &b.Edits.Fields[i].Value)
	}
	return d
}

// CoverFiles makes those of some fields' edits that are of the rights cover the files that are served.
func (b *Basis) CoverFiles(fields ...metadata.Field) {
	for i := range b.Edits.Fields {
		if edit := &b.Edits.Fields[i]; edit.IsOfRights() && slices.Contains(fields, edit.Field) {
			edit.Covers = nil
			for _, f := range b.Files() {
				edit.Covers = append(edit.Covers, f.Ref())
			}
		}
	}
}

// Identifier returns the work's persistent identifier.
func (b *Basis) Identifier() string { return b.Edits.Identifier.Or(b.Statement.Identifier) }

// Or returns the edit's value, or stated if there is no edit.
func (e *TextEdit) Or(stated string) string {
	if e == nil {
		return stated
	}
	return e.Value
}

// Clone returns a basis whose lists can be changed without changing those of b.
func (b Basis) Clone() Basis {
	s, e := &b.Statement, &b.Edits
	s.Files, s.Sets = slices.Clone(s.Files), slices.Clone(s.Sets)
	e.Fields, e.Sets, e.Files = slices.Clone(e.Fields), slices.Clone(e.Sets), slices.Clone(e.Files)
	e.Added, e.Removed, e.Order = slices.Clone(e.Added), slices.Clone(e.Removed), slices.Clone(e.Order)
	b.Sheets, b.Access.Dropped = slices.Clone(b.Sheets), slices.Clone(b.Access.Dropped)
	return b
}
