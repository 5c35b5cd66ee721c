package metadata

import (
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Alone is what a record with nothing around it says of a work.
type Alone struct {
	Reading
	// Patch gives the description for the fields that the record's format has a place for.
	Patch Patch
	// Records are those that the work is served with, as from [Read].
	Records []Record
	// Given is the record as it came.
	Given Record
	// MODS says what is wrong with the record, if it is MODS.
	MODS MODSReport
}

// ReadAlone reads a record that is no part of a DIDL. Unlike such a part, it is served without what is private.
func ReadAlone(root *etree.Element) Alone {
	a := Alone{Given: Record{Namespace: xmlio.Namespace(root), XML: xmlio.Extract(root)}}
	format, d := FormatOf(root), &a.Description
	if format == nil {
		*d, a.Records = Read([]Record{a.Given})
		a.Patch = dublinCorePatch(d)
		return a
	}
	a.Reading = format.read(root)
	FieldResourceType.Copy(d, d)    // This gives the types the order that a patch does, so that the same record again changes nothing.
	if !LooksDerived(a.Given.XML) { // What looks like HTML in Sheaf's own MODS was typed by an operator.
		d.repair()
	}
	var served Record
	if isMODS(root) {
		served, a.MODS = servedAloneMODS(root.Copy(), format.trim)
	} else {
		served = format.served(root.Copy())
	}
	a.Patch, a.Records = format.patch(d), withDerived([]Record{served}, d)
	return a
}

func dublinCorePatch(d *Description) Patch {
	patch := Patch{Fields: fieldsOf(Elements...), Values: *d, Brief: true}
	if slices.ContainsFunc(d.Dates, func(date Date) bool { return !date.isMain() }) {
		patch.Fields = append(patch.Fields, FieldOtherDate)
	}
	return patch
}

// patch speaks of technical facts and private notes only if the record gives any.
func (f *Format) patch(d *Description) Patch {
	return Patch{Values: *d, Brief: f.brief, Fields: where(Fields(), func(field Field) bool {
		isBibliographic := field.spec().element != "" || field == FieldDegree
		return isBibliographic && !f.brief || len(field.Entries(d)) > 0
	})}
}

// served changes a record other than MODS into what harvesters get.
func (f *Format) served(root *etree.Element) Record {
	if f.trim != nil {
		f.trim(root)
	}
	keepPageValid(root)
	return Record{Namespace: xmlio.Namespace(root), XML: xmlio.Extract(root)}
}

// keepPageValid undoes what would fail a whole response for a harvester that has only the schemas of DIDL, Dublin
// Core and MODS: a type from another schema, and a Dublin Core element that holds more than text and a language.
func keepPageValid(root *etree.Element) {
	for e := range xmlio.Walk(root) {
		e.Attr = where(e.Attr, func(a etree.Attr) bool { return !isXSIType(e, a) })
		isFurther := func(a etree.Attr) bool {
			_, declares := xmlio.Declares(a)
			return !declares && a.FullKey() != "xml:lang"
		}
		if (xmlio.Child(e, "") != nil || slices.ContainsFunc(e.Attr, isFurther)) && xmlio.Namespace(e) == xmlio.DC {
			e.Space = "qdc" // The terms have the same fifteen names.
			root.CreateAttr("xmlns:qdc", xmlio.DCTerms)
		}
	}
}
