package didl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// metadata takes a Component as a description if it holds XML, or is typed as
// one and points at it. A relative reference is left in URL for the caller to load.
func (r *workReader) metadata(c *etree.Element, f *facts) bool {
	part := Metadata{Identifier: f.identifier, Modified: f.modified}
	for resource := range xmlio.Children(c, "Resource") {
		payloads := slices.Collect(xmlio.Children(resource, ""))
		if len(payloads) == 0 && f.role == roleMetadata {
			payloads = escapedXML(resource)
		}
		if len(payloads) == 0 && f.role == roleMetadata {
			payloads = rootOf(f.copy)
		}
		if len(payloads) == 0 || f.role == "" && isMedia(xmlio.Attr(resource, "mimeType")) {
			continue
		}
		part.Remarks = r.allRemarks(f)
		if len(payloads) > 1 && strings.HasPrefix(xmlio.Namespace(payloads[0]), "http://purl.org/dc/") {
			part.Namespace, part.XML = xmlio.DCTerms, gather(payloads, nil)
			r.work.Metadata = append(r.work.Metadata, part)
			return true
		}
		for _, payload := range payloads {
			r.addMetadata(part, payload)
		}
		return true
	}
	if f.role != roleMetadata {
		return false
	}
	if part.URL = cmp.Or(linkOf(c), relativePath(xmlio.Attr(xmlio.Child(c, "Resource"), "ref"))); part.URL == "" {
		r.findings.Warnf("lost-part", r.lineOf(c), "the metadata part holds no XML and points at none; it is kept only in the source document")
		return true
	}
	part.Remarks = r.allRemarks(f)
	r.work.Metadata = append(r.work.Metadata, part)
	return true
}

func isMedia(mediaType string) bool {
	return strings.HasPrefix(mediaType, "image/") || strings.Contains(mediaType, "html")
}

// escapedXML returns a description that was embedded as text: escaped, in CDATA or as base64.
func escapedXML(resource *etree.Element) []*etree.Element {
	data, _ := inlineData(resource)
	return rootOf(data)
}

func rootOf(data []byte) []*etree.Element {
	doc, err := xmlio.Parse(data)
	if err != nil {
		return nil
	}
	return []*etree.Element{doc.Root}
}

func (r *workReader) addMetadata(part Metadata, payload *etree.Element) {
	part.Namespace, part.XML = xmlio.Namespace(payload), extract(payload)
	r.work.Metadata = append(r.work.Metadata, part)
}

// sortRecords decides which of the records in an inner Item's descriptors describe the work.
// The others stay with its facts, as statements about its file or page.
func (r *workReader) sortRecords(item *etree.Element, f *facts) {
	holdsOnePart := len(slices.Collect(xmlio.Children(item, "Component"))) == 1
	isClosed := f.access != nil && accessOf(statedAccess(f.access)) != Open || f.available != nil
	var ofPart []*etree.Element
	for _, record := range f.records {
		// A record with a title may also be the text of a file.
		describes := hasTitle(record) && (isBibliographic(record) || !isClosed)
		switch {
		case f.role == roleMetadata && (describes || !holdsOnePart):
			r.lateRecords = append(r.lateRecords, record)
		case f.role == "" && describes:
			r.addMetadata(Metadata{}, record)
		case describes && !holdsOnePart:
			r.lateRecords = append(r.lateRecords, record)
		case describes:
			ofPart, r.spareRecords = append(ofPart, record), append(r.spareRecords, record)
		default:
			ofPart = append(ofPart, record)
		}
	}
	f.records = ofPart
}

// takeLateRecords puts them first, with the spare ones, if no other description is seen to have a title.
func (r *workReader) takeLateRecords() {
	if len(r.lateRecords)+len(r.spareRecords) == 0 {
		return
	}
	isTitled := func(m Metadata) bool {
		return xmlio.IsBibliographic(m.Namespace) && slices.ContainsFunc(rootOf([]byte(m.XML)), hasTitle)
	}
	records, after := r.lateRecords, []Metadata(nil)
	if !slices.ContainsFunc(r.work.Metadata, isTitled) {
		records, after, r.work.Metadata = slices.Concat(records, r.spareRecords), r.work.Metadata, nil
	}
	for _, record := range records {
		r.addMetadata(Metadata{}, record)
	}
	r.work.Metadata = append(r.work.Metadata, after...)
}

func hasTitle(record *etree.Element) bool {
	for e := range xmlio.Walk(record) {
		if strings.EqualFold(e.Tag, "title") {
			return true
		}
	}
	return false
}

// looseMetadata makes one description of the single elements and plain texts on a top Item.
func (r *workReader) looseMetadata(f *facts) {
	if len(f.loose) == 0 && len(f.texts) == 0 {
		return
	}
	var texts []byte
	titled := slices.ContainsFunc(slices.Concat(f.loose, f.records), hasTitle) ||
		r.work.Part(xmlio.OAIDC) != nil || r.work.Part(xmlio.MODS) != nil
	for i, p := range f.texts {
		name := "dc:description"
		if i == 0 && !titled { // plain MPEG-21 names an Item by its first statement
			name = "dc:title"
		}
		texts = p.appendAs(texts, name)
	}
	r.work.Metadata = append(r.work.Metadata, Metadata{Namespace: xmlio.DCTerms, XML: gather(f.loose, texts)})
}

// otherTopStatements keeps a top Item's further identifiers and foreign statements as descriptions,
// because the profiles prescribe the descriptors of that Item.
func (r *workReader) otherTopStatements(f *facts) {
	var identifiers []byte
	for _, alias := range f.aliases {
		identifiers = xmlio.AppendElement(identifiers, "dc:identifier", alias)
	}
	if identifiers != nil {
		r.work.Metadata = append(r.work.Metadata, Metadata{Namespace: xmlio.DCTerms, XML: gather(nil, identifiers)})
	}
	for _, e := range f.foreign {
		r.addMetadata(Metadata{}, e)
	}
}

func gather(elements []*etree.Element, more []byte) string {
	var all strings.Builder
	all.WriteString(`<dcterms:qualifieddc xmlns:dcterms="` + xmlio.DCTerms + `" xmlns:dc="` + xmlio.DC + `">`)
	for _, e := range elements {
		all.WriteString(extract(e))
	}
	return all.String() + string(more) + "</dcterms:qualifieddc>"
}
