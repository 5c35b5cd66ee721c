package metadata

import "sheaf/internal/base/xmlio"

// IsServedFormat reports whether the record is in one of the two formats that every work is served in.
func (r Record) IsServedFormat() bool { return r.Namespace == xmlio.OAIDC || r.Namespace == xmlio.MODS }

// NamesFiles reports whether the record links to any object file.
func (r Record) NamesFiles() bool {
	doc, err := xmlio.ParseString(r.XML)
	return err == nil && len(ReadRecord(doc.Root).Files) > 0
}
