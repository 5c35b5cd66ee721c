package metadata

import (
	"cmp"
	"slices"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Record is a description in XML, as a work is served with it.
type Record struct {
	Namespace  string    `json:"namespace,omitempty"`
	XML        string    `json:"xml,omitempty"`
	URL        string    `json:"url,omitempty"` // where it is, if XML is empty
	Identifier string    `json:"identifier,omitempty"`
	Modified   time.Time `json:"modified,omitzero"`
	Remarks    string    `json:"remarks,omitempty"` // what DIDL says of the part, as in didl.Remarks
	// Derived is set if Sheaf wrote it from the description, because the source had none in this format.
	Derived bool `json:"derived,omitempty"`
}

// IsBibliographic reports whether the record is in a format that only describes, and so cannot be content.
func (r Record) IsBibliographic() bool { return xmlio.IsBibliographic(r.Namespace) }

// Read returns what some records say together, and the records that the work is served with:
// valid oai_dc, then MODS, each derived if it is missing, then the others as they came.
func Read(given []Record) (Description, []Record) { return read(given, nil) }

func read(given []Record, report *MODSReport) (Description, []Record) {
	var (
		dc             DC
		ownDC, ownMODS []Record // at most one each
		mods           *etree.Element
		others, linked []Record
		otherRoots     []*etree.Element
	)
	for _, record := range given {
		doc, err := xmlio.ParseString(record.XML)
		if err != nil {
			if record.XML == "" {
				linked = append(linked, record)
			}
			continue
		}
		root := doc.Root
		if root.Tag == "modsCollection" && len(root.ChildElements()) == 1 {
			root = xmlio.Child(root, "")
		}
		record.Namespace = xmlio.Namespace(root)
		switch {
		case root.Tag == "mods":
			adoptMODS(root)
			record.Namespace, record.XML = xmlio.MODS, servedMODS(root, record.XML, mods == nil, report)
			if mods == nil {
				ownMODS, mods = []Record{record}, root
				continue
			}
		case root.Tag == "dc" && ownDC == nil:
			var simple bool
			dc, simple = readDC(root)
			record.Namespace, record.XML = xmlio.OAIDC, dc.XML()
			ownDC = []Record{record}
			if simple {
				continue
			}
			record = Record{Namespace: xmlio.DCTerms, XML: asQualified(root)}
		case record.IsDublinCore():
			record.Namespace, record.XML = xmlio.DCTerms, asQualified(root)
		}
		others, otherRoots = append(others, record), append(otherRoots, root)
	}
	var d Description
	switch {
	case ownDC != nil && mods != nil:
		d = combine(repaired(dc.Description()), repaired(fromMODS(mods)))
	case ownDC != nil:
		d = repaired(dc.Description())
	default:
		d = firstWithTitle(mods, otherRoots)
	}
	return d, withDerived(slices.Concat(ownDC, ownMODS, others, linked), &d)
}

// combine makes one description of a work's Dublin Core and its MODS. The Dublin Core
// goes first for what both give as text, and MODS gives all that Dublin Core has no place for.
func combine(d, mods Description) Description {
	for _, people := range [][2]*[]Agent{{&d.Creators, &mods.Creators}, {&d.Contributors, &mods.Contributors}} {
		if len(*people[1]) >= len(*people[0]) {
			*people[0] = *people[1]
		} else {
			FieldCreator.spec().keepDetails(&d, &mods)
			FieldContributor.spec().keepDetails(&d, &mods)
		}
	}
	fill(&d.Titles, mods.Titles)
	fill(&d.Publishers, mods.Publishers)
	fill(&d.Abstracts, mods.Abstracts)
	fill(&d.Subjects, mods.Subjects)
	fill(&d.Coverage, mods.Coverage)
	fill(&d.Languages, mods.Languages)
	fill(&d.Formats, mods.Formats)
	fill(&d.Related, mods.Related)
	fill(&d.Genres, mods.Genres)
	if !slices.ContainsFunc(d.Dates, Date.isMain) {
		FieldDate.Copy(&d, &mods)
	}
	FieldRights.spec().keepDetails(&d, &mods)
	mods.Identifiers = where(mods.Identifiers, func(id Identifier) bool { return !d.HasIdentifier(id.Value) })
	for _, field := range []Field{FieldOtherDate, FieldIdentifier, FieldFunding, FieldRights} {
		field.spec().extend(&d, &mods)
	}
	d.Type, d.Version, d.Degree, d.Licence = cmp.Or(d.Type, mods.Type), cmp.Or(d.Version, mods.Version), mods.Degree, cmp.Or(d.Licence, mods.Licence)
	d.Host = mods.Host
	fill(&d.Sources, mods.Sources)
	if len(d.Sources) > 0 {
		cited := d.Host.asSources()
		d.Sources = where(d.Sources, func(source Text) bool { return !slices.Contains(cited, source.Text) })
	}
	return d
}

func fill[T any](list *[]T, fallback []T) {
	if len(*list) == 0 {
		*list = fallback
	}
}

// firstWithTitle describes MODS if that has a title, and otherwise the first other record that has one.
func firstWithTitle(mods *etree.Element, others []*etree.Element) (untitled Description) {
	if mods != nil {
		others = append([]*etree.Element{mods}, others...)
	}
	for _, root := range others {
		d := ReadRecord(root).Description
		if len(d.Titles) > 0 {
			return d
		}
		if len(untitled.DC()) == 0 {
			untitled = d
		}
	}
	return untitled
}

// withDerived puts oai_dc and MODS first, and derives whichever is missing.
func withDerived(records []Record, d *Description) []Record {
	for place, namespace := range []string{xmlio.OAIDC, xmlio.MODS} {
		record := Record{Namespace: namespace, Derived: true}
		switch i := slices.IndexFunc(records, func(r Record) bool { return r.Namespace == namespace && r.XML != "" }); {
		case i == place:
			continue
		case i >= 0:
			record = records[i]
			records = slices.Delete(records, i, i+1)
		default:
			record.XML = derive(namespace, d)
		}
		records = slices.Insert(records, place, record)
	}
	return records
}

func derive(namespace string, d *Description) string {
	if namespace == xmlio.MODS {
		return d.MODS()
	}
	return d.DC().XML()
}

// Own returns the records that a source gave.
func Own(records []Record) []Record { return where(records, func(r Record) bool { return !r.Derived }) }

// asQualified keeps all that a record says, under a name that does not claim to be valid oai_dc.
func asQualified(root *etree.Element) string {
	root.Tag = "qualifieddc"
	for e := range xmlio.Walk(root) {
		// The terms have the same fifteen names, and unlike the elements may carry a scheme.
		if e == root || xmlio.Namespace(e) == xmlio.DC {
			e.Space = "qdc"
		}
	}
	root.CreateAttr("xmlns:qdc", xmlio.DCTerms)
	root.Attr = slices.DeleteFunc(root.Attr, func(a etree.Attr) bool { return a.Key == "schemaLocation" })
	return xmlio.Extract(root)
}
