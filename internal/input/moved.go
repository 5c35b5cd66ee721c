package input

import (
	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// The formats in which the systems that works move from export them.
const (
	FormatSimpleArchive = "dspace-saf"
	FormatAIP           = "dspace-aip"
	FormatEPrints       = "eprints"
)

// IsOfOldSystem reports whether a reading is of such an export, also if it was refused.
func (r *Reading) IsOfOldSystem() bool {
	return r.Format == FormatSimpleArchive || r.Format == FormatAIP || r.Format == FormatEPrints
}

// LeftOut is a file in an old system's export that is no part of the work's content.
type LeftOut struct {
	Kind string // in the plural, such as "thumbnails"
	Size int64
}

// MovedDocument returns what an old system's export says of a work. The caller adds the files, each with what the export states of it.
func (r *Reading) MovedDocument(d metadata.Description, unplaced []metadata.Unplaced) *model.Document {
	w := didl.Work{Identifier: identifier.Choose(metadata.Values(d.Identifiers))}
	doc := r.NewDocument(&w, nil)
	doc.Description, doc.Unplaced = metadata.Patch{Fields: metadata.Fields(), Values: d}, unplaced
	doc.Records = metadata.Restate(nil, &d, nil)
	r.Summary.ID, r.Summary.Title = doc.Identifier, d.Title()
	return doc
}
