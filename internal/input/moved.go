package input

import (
	"cmp"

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
	// Name is set if the file lay in a bundle of the site's own, and so may be content after all.
	Name string
}

// LeftOutBitstream returns a DSpace file that is not in the bundle of the content.
func LeftOutBitstream(b *metadata.Bitstream, size int64) LeftOut {
	if kind := metadata.BundleKind(b.Bundle); kind != "" {
		return LeftOut{Kind: kind, Size: size}
	}
	return LeftOut{Kind: "files of the bundle " + b.Bundle, Size: size, Name: cmp.Or(b.Name, "with no name")}
}

// WarnIfContent names a file that is left out and may be content.
func (r *Reading) WarnIfContent(f LeftOut) {
	if f.Name != "" {
		r.Findings.Warnf("lost-part", r.Line, "the file %q is left out, as are all %s; add it with sheaf edit --add-file", f.Name, f.Kind)
	}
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
