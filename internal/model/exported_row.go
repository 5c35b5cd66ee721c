package model

import (
	"cmp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/cells"
	"sheaf/internal/base/dates"
	"sheaf/internal/metadata"
)

// The columns of an exported sheet that are not of the description.
const (
	ColumnSeal            = "sheaf-id"
	ColumnSet             = "set"
	ColumnFile            = "file"
	ColumnAccess          = "access"
	ColumnEmbargo         = "embargo"
	ColumnFileVersion     = "file-version"
	ColumnFileLicence     = "file-licence"
	ColumnFileDescription = "file-description"
)

// FileColumns have one value for all the files in [ColumnFile], or a value for each.
var FileColumns = []string{ColumnAccess, ColumnEmbargo, ColumnFileVersion, ColumnFileLicence, ColumnFileDescription}

// ExportedColumns returns the columns that follow [ColumnSeal] in an exported sheet.
func ExportedColumns() (names []string) {
	for _, column := range metadata.OwnColumns {
		names = append(names, column.Name)
	}
	return slices.Concat(names, []string{ColumnSet, ColumnFile}, FileColumns)
}

// Shown is a work as an exported sheet shows it.
type Shown struct {
	Identifier  string
	Description metadata.Description
	Sets        []string
	Files       []File
}

// Values returns what stands in one of [ExportedColumns].
func (s *Shown) Values(column string) (values []string) {
	if own, isOwn := metadata.OwnColumnNamed(column); isOwn {
		values = own.Show(&s.Description)
		if own.Field == metadata.FieldIdentifier && s.Identifier != "" && !s.Description.HasIdentifier(s.Identifier) {
			return append([]string{s.Identifier}, values...)
		}
		return values
	}
	if column == ColumnSet {
		return s.Sets
	}
	for i := range s.Files {
		values = append(values, s.Files[i].In(column))
	}
	if cmp.Or(values...) == "" {
		return nil
	}
	if column != ColumnFile && len(slices.Compact(slices.Clone(values))) == 1 {
		return values[:1]
	}
	return values
}

// Cell returns the text of the cell in one of [ExportedColumns].
func (s *Shown) Cell(column string) string { return cells.Fit(cells.Join(s.Values(column))) }

// In returns what a sheet shows of the file in [ColumnFile] or one of [FileColumns].
func (f *File) In(column string) string {
	switch column {
	case ColumnFile:
		if f.Path != "" && f.Former != (FormerFile{}) { // Its address at the old site may be just a UUID.
			return f.Path
		}
		return f.Key()
	case ColumnAccess:
		switch {
		case f.Terms.Doubt == didl.UnknownEnd && f.Terms.Level == didl.Open:
			return metadata.LevelEmbargoed
		case f.Terms.Doubt == didl.UnknownEnd:
			return string(f.Terms.Level) + ", " + metadata.LevelEmbargoed
		case f.Terms.Doubt != "":
			return string(didl.Closed)
		}
		return string(f.Terms.Level)
	case ColumnEmbargo:
		if !f.Terms.Until.IsZero() {
			return dates.Short(f.Terms.Until)
		}
	case ColumnFileVersion:
		return f.Version
	case ColumnFileLicence:
		return f.Licence
	case ColumnFileDescription:
		return f.Description
	}
	return ""
}

// ExportedRow is what a row of an exported sheet says.
type ExportedRow struct {
	Seal Seal
	// Cells has one for each of [ExportedColumns] that the sheet still has, and perhaps one for a private note.
	Cells []ExportedCell
	// Files are those in an edited [ColumnFile] that are links or lie beside the sheet, by how it names them.
	Files map[string]File
}

// ExportedCell is a cell of an exported sheet, whether it has been edited or not.
type ExportedCell struct {
	Column, Text string
	// Terms are what each value in [ColumnAccess] or [ColumnEmbargo] means.
	Terms []didl.Terms
}

// Cell returns the row's cell in a column, or nil.
func (r *ExportedRow) Cell(column string) *ExportedCell {
	if i := slices.IndexFunc(r.Cells, func(c ExportedCell) bool { return c.Column == column }); i >= 0 {
		return &r.Cells[i]
	}
	return nil
}
