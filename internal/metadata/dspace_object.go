package metadata

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
)

// DSpaceObject is an item, a collection or a community, as one of DSpace's exports has it.
type DSpaceObject struct {
	Description Description
	Unplaced    []Unplaced

	Handle string // such as 123/4
	UUID   string
	Site   string // the host name of the DSpace
	// Parents are the handles of an item's collections, or of the communities that hold the object.
	Parents []string
	// Entity is what DSpace 7 says that an item stands for, such as Publication or Person.
	Entity                string
	Accessioned, Modified string // as written

	Withdrawn, Unreviewed bool
	// Access and EmbargoEnd say who may see the object's page, as those of a [Link] do of a file.
	Access, EmbargoEnd string

	Bitstreams []Bitstream
}

// Bitstream is a file of a DSpace item.
type Bitstream struct {
	Link
	Bundle  string
	Path    string // from the item's folder; empty if the export does not hold the file
	Primary bool
}

// IsContent reports whether the file is part of the work, and neither derived from it nor its paperwork.
func (b *Bitstream) IsContent() bool { return isContentBundle(b.Bundle) }

// ReadSimpleArchive reads an item's dublin_core.xml and its files for other schemas, by the schema that each is named for.
// The handle is what the item's file of that name says.
func ReadSimpleArchive(records []SchemaRecord, handle string) DSpaceObject {
	var fields []dspaceField
	for _, record := range records {
		schema := cmp.Or(xmlio.Attr(record.Root, "schema"), record.Schema)
		for e := range xmlio.Children(record.Root, "dcvalue") {
			field := newDSpaceField(schema, xmlio.Attr(e, "element"), xmlio.Attr(e, "qualifier"))
			field.text, field.lang, field.authority = plainText(e), xmlio.Attr(e, "language"), xmlio.Attr(e, "authority")
			fields = append(fields, field)
		}
	}
	o := newDSpaceObject(fields, handle)
	o.readProvenance(fields)
	return o
}

// readProvenance is for an export that states no standing. DSpace writes each step into the provenance.
func (o *DSpaceObject) readProvenance(fields []dspaceField) {
	for _, step := range textsOfField(fields, "dc.description.provenance") {
		switch {
		case strings.HasPrefix(step, "Item withdrawn by"):
			o.Withdrawn = true
		case strings.HasPrefix(step, "Item reinstated by"):
			o.Withdrawn = false
		case strings.HasPrefix(step, "Submitted by"):
			o.Unreviewed = !o.wasArchived()
		case strings.HasPrefix(step, "Made available in DSpace"):
			o.Unreviewed = false
		}
	}
}

// IsOtherEntity reports whether the item is one of the things besides works that DSpace 7 keeps as items.
func (o *DSpaceObject) IsOtherEntity() bool {
	return slices.Contains([]string{"person", "orgunit", "project", "journal", "journalvolume", "journalissue"}, strings.ToLower(o.Entity))
}

// SchemaRecord is a dublin_core element, with the schema that its file's name gives.
type SchemaRecord struct {
	Schema string
	Root   *etree.Element
}

// wasArchived reports whether the item has either of what DSpace gives it when it leaves the workflow.
func (o *DSpaceObject) wasArchived() bool { return o.Handle != "" || o.Accessioned != "" }

func textsOfField(fields []dspaceField, name string) (texts []string) {
	for _, f := range fields {
		if f.text != "" && f.name() == name {
			texts = append(texts, f.text)
		}
	}
	return texts
}

// identifyDSpaceObject returns an object with no more than what says which it is.
func identifyDSpaceObject(fields []dspaceField, handle string) DSpaceObject {
	o := DSpaceObject{
		Handle:      ParseHandle(handle),
		Accessioned: cmp.Or(textsOfField(fields, "dc.date.accessioned")...), Entity: cmp.Or(textsOfField(fields, "dspace.entity.type")...),
	}
	addresses := textsOfField(fields, "dc.identifier.uri")
	o.Handle = cmp.Or(o.Handle, cmp.Or(each(addresses, ParseHandle)...))
	for _, address := range addresses {
		o.noteAddress(address)
	}
	return o
}

func newDSpaceObject(fields []dspaceField, handle string) DSpaceObject {
	r, o := readDSpaceFields(fields), identifyDSpaceObject(fields, handle)
	o.Description, o.Unplaced = r.Description, r.Unplaced
	o.Description.leadWithHandle(o.Handle)
	FieldResourceType.Copy(&o.Description, &o.Description) // This gives the types the order that a patch does.
	o.Description.repair()
	return o
}

// ParseHandle returns the handle in a text that is one, or is an address of its page. It is empty for any other.
func ParseHandle(text string) string {
	text = strings.TrimSpace(text)
	if id := identifier.Parse(text); id.Scheme == identifier.Handle {
		return id.Value
	}
	if page := oldlink.ParseText(text); identifier.IsWebAddress(text) && page.Work.IsHandle() && !page.IsOfFile() {
		return page.Work.Value()
	}
	text = strings.TrimPrefix(text, "hdl:")
	if prefix, suffix, _ := strings.Cut(text, "/"); prefix == "" || suffix == "" || strings.ContainsAny(text, ": \t\r\n") {
		return ""
	}
	return text
}

// noteAddress takes what an address of the item's own page shows. Items also name their copies on other sites.
func (o *DSpaceObject) noteAddress(address string) {
	switch page := oldlink.ParseText(address).Work; {
	case page == "":
	case page == oldlink.Handle(o.Handle):
		o.Site = cmp.Or(o.Site, siteOf(address))
	case page == oldlink.Item(page.Value()):
		o.UUID = cmp.Or(o.UUID, page.Value())
	}
}

func siteOf(address string) string {
	u, err := url.Parse(address)
	if err != nil || strings.HasSuffix(strings.ToLower(u.Hostname()), "handle.net") {
		return ""
	}
	return strings.ToLower(u.Hostname())
}

// leadWithHandle makes an item's handle the first of its handles. Any other is that of a copy, or of an earlier home.
func (d *Description) leadWithHandle(handle string) {
	var own Description
	own.addRegisteredHandle(handle)
	if len(own.Identifiers) == 0 {
		return
	}
	key := identifier.Key(own.Identifiers[0].Value)
	first := slices.IndexFunc(d.Identifiers, func(id Identifier) bool { return id.Scheme == identifier.Handle })
	switch {
	case first < 0:
		d.Identifiers = append(d.Identifiers, own.Identifiers...)
	case identifier.Key(d.Identifiers[first].Value) != key:
		d.Identifiers = append(own.Identifiers, where(d.Identifiers, func(id Identifier) bool { return identifier.Key(id.Value) != key })...)
	}
}
