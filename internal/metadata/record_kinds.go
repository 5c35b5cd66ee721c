package metadata

import "sheaf/internal/base/xmlio"

// IsDublinCore reports whether a record is oai_dc.
func (r Record) IsDublinCore() bool { return r.Namespace == xmlio.OAIDC }

// IsMODS reports whether a record is MODS.
func (r Record) IsMODS() bool { return r.Namespace == xmlio.MODS }

// IsServedFormat reports whether the record is in one of the two formats that every work is served in.
func (r Record) IsServedFormat() bool { return r.IsDublinCore() || r.IsMODS() }

// NamesFiles reports whether the record links to any object file.
func (r Record) NamesFiles() bool {
	doc, err := xmlio.ParseString(r.XML)
	return err == nil && len(ReadRecord(doc.Root).Files) > 0
}

// ListsAllFiles reports whether the record is in a format in which naming no file says that there is none.
func (r Record) ListsAllFiles() bool {
	doc, err := xmlio.ParseString(r.XML)
	if err != nil {
		return false
	}
	format := FormatOf(doc.Root)
	return format != nil && format.ListsAllFiles
}
