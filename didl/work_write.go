package didl

import (
	"cmp"
	"encoding/base64"
	"slices"
	"strconv"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

// Profile names a set of rules that a document follows.
type Profile string

// The profiles.
const (
	ProfileDIDL   Profile = "didl"   // ISO/IEC 21000-2 alone
	ProfileDRIVER Profile = "driver" // DARE/DRIVER 2.3.1
	ProfileNL     Profile = "nl"     // DIDL:NL 3.0, as the Dutch national harvester demands it
)

// Namespace and Schema identify the documents that [Work.AppendXML] writes.
const (
	Namespace = xmlio.DIDL
	Schema    = schemaFiles + "did/didl.xsd"

	schemaFiles = "http://standards.iso.org/ittf/PubliclyAvailableStandards/MPEG-21_schema_files/"
)

// WriteOptions says how to write a work.
type WriteOptions struct {
	Profile   Profile   // ProfileNL, or by default ProfileDRIVER, which loses nothing of a work
	FileBase  string    // goes before each file's Path; empty gives relative references
	StartPage string    // for a work that has none
	At        time.Time // an embargo that ends after this instant is in force
	// MetadataBase goes before the Path of a description. If it is empty, all descriptions are inline.
	MetadataBase string
}

const (
	rootStart = `<didl:DIDL xmlns:didl="` + xmlio.DIDL + `" xmlns:dii="` + xmlio.DII + `" xmlns:dc="` + xmlio.DC +
		`" xmlns:dcterms="` + xmlio.DCTerms + `" xmlns:xsi="` + xmlio.XSI + `" `
	locations  = `xsi:schemaLocation="` + xmlio.DIDL + ` ` + Schema + ` ` + xmlio.DII + ` ` + schemaFiles + `dii/dii.xsd`
	driverRoot = rootStart + `xmlns:dip="` + xmlio.DIP + `" ` + locations + ` ` + xmlio.DIP + ` ` + schemaFiles + `dip/dip.xsd">`
	nlRoot     = rootStart + `xmlns:rdf="` + xmlio.RDF + `" ` + locations + `">`

	statementStart = `<didl:Descriptor><didl:Statement mimeType="application/xml">`
	statementEnd   = "</didl:Statement></didl:Descriptor>\n"
)

// AppendXML appends the work as one DIDL element. It builds no tree, which is
// what lets a repository serve records at the speed of copying them.
func (w *Work) AppendXML(dst []byte, opts WriteOptions) []byte {
	out := workWriter{dst, opts}
	if opts.Profile == ProfileNL {
		out.nlWork(w)
	} else {
		out.driverWork(w)
	}
	out.raw("</didl:Item></didl:DIDL>")
	return out.buf
}

type workWriter struct {
	buf []byte
	WriteOptions
}

func (o *workWriter) driverWork(w *Work) {
	o.raw(driverRoot + "<didl:Item>\n")
	o.statement("dii:Identifier", w.Identifier)
	o.modified(w.Modified)
	page := cmp.Or(w.StartPage, o.StartPage)
	if page == "" {
		o.driverUnplaced(w)
	}
	for i := range w.Metadata {
		o.driverMetadata(w.Metadata[i])
	}
	for i := range w.Files {
		f, remarks := &w.Files[i], w.Files[i].RemarksAt(o.At)
		o.driverPart(roleFile, f.Identifier, f.Modified)
		o.statement("dcterms:accessRights", accessTerms[f.AccessAt(o.At)])
		o.fileFacts(f)
		if f.Version != "" {
			o.statement("dcterms:type", semantics+f.Version)
		}
		o.remarks(remarks)
		o.unplaced(f)
		o.file(f, remarks)
	}
	if page != "" {
		o.driverPage(w, page)
	}
}

func (o *workWriter) driverPart(r role, identifier string, modified time.Time) {
	o.raw("<didl:Item>\n")
	if identifier != "" { // DRIVER 7.1: a date only together with an identifier
		o.statement("dii:Identifier", identifier)
		o.modified(modified)
	}
	o.raw(statementStart + "<dip:ObjectType>" + semantics)
	o.raw(string(r))
	o.raw("</dip:ObjectType>" + statementEnd)
}

// unplaced writes what the profile has no place for, so that a mirror loses
// nothing: the date of a part with no identifier, a stated MD5, and an embargo
// after which the file is still not open.
func (o *workWriter) unplaced(f *File) {
	var end, level string
	if !f.Available.IsZero() && f.Access != Open {
		end, level = dates.Short(f.Available), string(f.Access)
	}
	o.ownDescriptor("changed", unplacedDate(f.Identifier, f.Modified), "md5", f.MD5, "embargoEnd", end, "level", level)
}

func unplacedDate(identifier string, modified time.Time) string {
	if identifier != "" {
		return ""
	}
	return formatIfAny(modified)
}

// ownDescriptor writes Sheaf's own descriptor with those attributes that have a value, if any has. They come as name, value, name, value.
func (o *workWriter) ownDescriptor(attrs ...string) {
	started := false
	for i := 0; i < len(attrs); i += 2 {
		if attrs[i+1] == "" {
			continue
		}
		if !started {
			o.raw(statementStart + `<sheaf:part xmlns:sheaf="` + xmlio.Sheaf + `"`)
			started = true
		}
		o.buf = xmlio.AppendAttr(o.buf, attrs[i], attrs[i+1])
	}
	if started {
		o.raw("/>" + statementEnd)
	}
}

// maxPiece keeps an attribute far below the 10 MB that libxml2 takes.
const maxPiece = 1 << 20

// driverMetadata sends a copy along with a description that it refers to. A
// mirror or a saved response then has it, whatever becomes of the address.
func (o *workWriter) driverMetadata(m Metadata) {
	o.driverPart(roleMetadata, m.Identifier, m.Modified)
	o.remarks(m.Remarks)
	o.ownDescriptor("changed", unplacedDate(m.Identifier, m.Modified))
	if m.Path != "" && o.MetadataBase != "" {
		for piece := range slices.Chunk([]byte(m.XML), maxPiece) {
			o.ownDescriptor("copy", base64.StdEncoding.EncodeToString(piece))
		}
		m.URL, m.XML = o.MetadataBase+m.Path, ""
	}
	o.metadata(&m)
}

func (o *workWriter) nlWork(w *Work) {
	page := cmp.Or(w.StartPage, o.StartPage)
	o.raw(nlRoot + "<didl:Item>\n")
	o.statement("dii:Identifier", cmp.Or(w.NBN, w.Identifier))
	o.modified(w.Modified)
	if page == "" {
		o.nlUnplaced(w)
	}
	if target := cmp.Or(w.Landing.Target, page); target != "" {
		o.link(target, cmp.Or(w.Landing.TargetType, htmlType), "")
	}
	if m := w.Part(xmlio.MODS); m != nil {
		o.nlPart(roleMetadata, m.Identifier)
		o.modified(m.Modified)
		o.remarks(m.Remarks)
		o.metadata(m)
	}
	for i := range w.Files {
		f, remarks := &w.Files[i], w.Files[i].RemarksAt(o.At)
		o.nlPart(roleFile, f.Identifier)
		o.statement("dcterms:accessRights", accessTerms[f.AccessAt(o.At)])
		o.modified(f.Modified)
		o.fileFacts(f)
		if f.Version != "" {
			o.rdfType(f.Version)
		}
		o.remarks(remarks)
		o.file(f, remarks)
	}
	if page != "" {
		o.nlPage(w, page)
	}
}

func (o *workWriter) nlPart(r role, identifier string) {
	o.raw("<didl:Item>\n")
	o.rdfType(string(r))
	o.statement("dii:Identifier", identifier)
}

func (o *workWriter) rdfType(term string) {
	o.raw(statementStart + "<rdf:type")
	o.buf = xmlio.AppendAttr(o.buf, "rdf:resource", semantics+term)
	o.raw("/>" + statementEnd)
}

func (o *workWriter) fileFacts(f *File) {
	if f.Remarks == "" || f.Remarks.description() != f.Description {
		o.statement(descriptionElement, f.Description)
	}
	o.statement("dcterms:tableOfContents", f.Name)
	o.statement("dcterms:license", f.Licence)
	// A mirror opens a file on this date, so one that stays restricted must not have it.
	if !f.Available.IsZero() && f.Access == Open {
		o.statement("dcterms:available", dates.Short(f.Available))
	}
}

func (o *workWriter) metadata(m *Metadata) {
	o.component(m.Remarks)
	o.raw(`<didl:Resource mimeType="application/xml"`)
	if m.XML == "" {
		o.buf = xmlio.AppendAttr(o.buf, "ref", m.URL)
	}
	o.raw(">")
	o.raw(m.XML)
	o.raw("</didl:Resource></didl:Component></didl:Item>\n")
}

func (o *workWriter) file(f *File, remarks Remarks) {
	o.component(remarks)
	if f.Size > 0 || f.Path != "" && f.SHA256 != "" {
		o.statement("dcterms:extent", strconv.FormatInt(f.Size, 10))
	}
	if f.SHA256 != "" {
		o.statement("dcterms:identifier", hashURI(f.SHA256))
	}
	o.raw("<didl:Resource")
	o.buf = xmlio.AppendAttr(o.buf, "mimeType", cmp.Or(f.MediaType, unknownMediaType))
	if f.Data != nil {
		o.raw(` encoding="base64">`)
		o.buf = appendBase64(o.buf, f.Data)
		o.raw("</didl:Resource>")
	} else {
		o.buf = append(xmlio.AppendAttr(o.buf, "ref", f.Location(o.FileBase)), "/>"...)
	}
	o.raw("</didl:Component></didl:Item>\n")
}

func (o *workWriter) link(url, mediaType string, remarks Remarks) {
	o.component(remarks)
	o.raw("<didl:Resource")
	o.buf = xmlio.AppendAttr(xmlio.AppendAttr(o.buf, "mimeType", mediaType), "ref", url)
	o.raw("/></didl:Component>")
}

func (o *workWriter) statement(name, text string) {
	if text != "" {
		o.raw(statementStart)
		o.buf = xmlio.AppendElement(o.buf, name, text)
		o.raw(statementEnd)
	}
}

func (o *workWriter) modified(t time.Time) {
	if !t.IsZero() {
		o.raw(statementStart + "<dcterms:modified>")
		o.buf = dates.Append(o.buf, t)
		o.raw("</dcterms:modified>" + statementEnd)
	}
}

func (o *workWriter) raw(s string) { o.buf = append(o.buf, s...) }
