package upgrade

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
)

const (
	formatOfDIDL = "didl"
	formatOfDC   = "oai_dc"
)

// original is what the document that gave a version its metadata says.
type original struct {
	description metadata.Description
	records     []metadata.Record
	didl        didl.Reading // empty for a plain record
}

// readOriginal reads the document that gave a version its metadata. It returns nil unless that was kept and can be read alone.
//
// Format 5 stored its records among ones that it derived, with the operator's title written in and with XML that was
// not open. Only the document tells these apart, and reading it gives what the same document will give again.
func (h *History) readOriginal(source int) *original {
	v := &h.Versions[source]
	if isSheet(v.Format) || isPackage(v.Format) || v.Format == formatOfAdd {
		return nil
	}
	// A deletion or a download makes a version that has no document.
	for i := source; i >= 0 && sameMetadata(&h.Versions[i].Work, &v.Work); i-- {
		if first := readFirstDocument(&h.Versions[i]); first != nil {
			return first
		}
		if len(h.Versions[i].Original) == 0 {
			continue
		}
		doc, err := xmlio.Parse(h.Versions[i].Original)
		if err != nil {
			return nil
		}
		if v.Format == formatOfDIDL {
			return readDIDL(doc, v)
		}
		return readPlainRecord(doc.Root, v.Format)
	}
	return nil
}

// readFirstDocument returns nil unless a bag's document has the date of its work, which shows that nothing has changed since.
func readFirstDocument(v *Version) *original {
	if v.Format != formatOfDIDL || v.FirstDocument == nil {
		return nil
	}
	doc, err := xmlio.Parse(v.FirstDocument)
	if err != nil {
		return nil
	}
	first := readDIDL(doc, v)
	if first == nil || !first.didl.Work.Modified.Equal(v.Work.Modified) {
		return nil
	}
	return first
}

func sameMetadata(a, b *didl.Work) bool {
	return slices.EqualFunc(a.Metadata, b.Metadata, func(a, b didl.Metadata) bool { return a.XML == b.XML && a.URL == b.URL })
}

// readDIDL returns nil if the metadata may have come from a file beside the document, which is no longer at hand.
func readDIDL(doc *xmlio.Document, v *Version) *original {
	for e := range xmlio.Walk(doc.Root) {
		if e.Tag == "Reference" || e.Tag == "include" {
			return nil
		}
	}
	found := didl.Find(doc.Root, doc.Line)
	if len(found) != 1 {
		return nil
	}
	works := found[0].Works(v.Saved)
	isBeside := func(m didl.Metadata) bool { return m.XML == "" && xmlio.Scheme(m.URL) == "" }
	if len(works) != 1 || slices.ContainsFunc(works[0].Work.Metadata, isBeside) {
		return nil
	}
	description, records := metadata.Read(recordsOf(&works[0].Work))
	return &original{description, records, works[0]}
}

// readPlainRecord finds the record of a format, whatever is wrapped around it.
func readPlainRecord(root *etree.Element, format string) *original {
	for e := range xmlio.Walk(root) {
		// Some formats name their root as OAI-PMH names its wrappers: record, or metadata.
		if payload := xmlio.Child(e, "metadata", ""); payload != nil && xmlio.Child(e, "header", "identifier") != nil {
			return readPlainRecord(payload, format)
		}
		if strings.EqualFold(e.Tag, format) || format == formatOfDC && e.Tag == "dc" {
			alone := metadata.ReadAlone(e)
			return &original{description: alone.Description, records: alone.Records}
		}
	}
	return nil
}

// readStoredPlain reads a plain record from the copy that format 5 served. It returns nil unless the version came as that record.
func readStoredPlain(record metadata.Record, format string) *original {
	doc, err := xmlio.ParseString(record.XML)
	if err != nil || !strings.EqualFold(doc.Root.Tag, format) || metadata.FormatOf(doc.Root) == nil {
		return nil
	}
	return readPlainRecord(doc.Root, format)
}

// scopeIDs makes the XML IDs in records unique to the work. Its UUID does that if another work had its identifier.
func (h *History) scopeIDs(records []metadata.Record) {
	current := &h.Versions[len(h.Versions)-1].Work
	owner := func() string {
		if slices.ContainsFunc(current.Metadata, func(m didl.Metadata) bool { return metadata.HasScope(m.XML, h.UUID) }) {
			return h.UUID
		}
		return cmp.Or(identifier.Key(current.Identifier), h.UUID)
	}
	for i := range records {
		records[i].XML = metadata.ScopeIDs(records[i].XML, owner)
	}
}
