package metadata

import (
	"cmp"
	"slices"

	"sheaf/internal/base/xmlio"
)

// Restate returns a work's records after some fields of its description have
// changed. A derived record is written again. In a source's own Dublin Core or
// MODS just those fields change, and a record in any other format stays as it is.
func Restate(records []Record, d *Description, fields []Field) []Record {
	records = slices.Clone(records)
	for i := range records {
		switch r := &records[i]; {
		case len(fields) == 0 || r.XML == "":
		case r.Derived:
			r.XML = derive(r.Namespace, d)
		case r.IsDublinCore():
			r.XML = restateDC(r.XML, d, fields)
		case r.Namespace == xmlio.MODS && !slices.ContainsFunc(records[:i], func(r Record) bool { return r.Namespace == xmlio.MODS }):
			r.XML = restateMODS(r.XML, d, fields)
		case r.Namespace == xmlio.DCTerms:
			r.XML = restateQualified(r.XML, d, fields)
		}
	}
	return withDerived(records, d)
}

// restateDC puts the new values of each field where its first old value stood.
func restateDC(xml string, d *Description, fields []Field) string {
	before := ParseDC(xml)
	dc := before
	// A field that reads the same after repair stays as the source wrote it.
	if written, read := before.Description(), repaired(before.Description()); len(Differing(&written, &read)) > 0 {
		fields = where(fields, func(field Field) bool { return field.Same(&written, &read) || !field.Same(&read, d) })
	}
	for _, element := range Elements {
		restated := where(fields, func(field Field) bool { return field.spec().element == element })
		if len(restated) == 0 {
			continue
		}
		// The element may also hold fields that do not change, and those stay as this record has them.
		says := DC(where(dc, func(v Value) bool { return v.Element == element })).Description()
		if element == DCSource || element == DCDate && slices.Contains(restated, FieldDate) { // Dublin Core does not tell these from their neighbours.
			restated = append(restated, FieldHost, FieldSource, FieldOtherDate)
		}
		was := says.valuesOf(element)
		for _, field := range restated {
			field.Copy(&says, d)
		}
		values := says.valuesOf(element)
		if slices.Equal(values, was) {
			continue
		}
		at := slices.IndexFunc(dc, func(v Value) bool { return v.Element == element })
		if at < 0 {
			at = len(dc)
		}
		dc = slices.Concat(dc[:at], values, where(dc[at:], func(v Value) bool { return v.Element != element }))
	}
	if slices.Equal(dc, before) {
		return xml
	}
	return dc.XML()
}

// restateQualified replaces the terms of each field, so that a corrected value does not live on in the fuller record.
func restateQualified(xml string, d *Description, fields []Field) string {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return xml
	}
	dc, _ := readDC(doc.Root)
	says := repaired(dc.Description())
	fields = where(fields, func(field Field) bool { return len(field.Entries(&says)) > 0 && !field.Same(&says, d) })
	if len(fields) == 0 {
		return xml
	}
	var seen Description
	for _, e := range slices.Collect(xmlio.Walk(doc.Root))[1:] {
		if e.Parent() == nil {
			continue
		}
		term, known := termOfElement(e)
		earlier := seen
		for _, term.Text = range valuesOf(e) {
			if known {
				seen.AddValue(term)
			}
		}
		if slices.ContainsFunc(fields, func(field Field) bool { return !field.Same(&earlier, &seen) }) {
			e.Parent().RemoveChild(e)
		}
	}
	for _, field := range fields {
		var only Description
		field.Copy(&only, d)
		for _, v := range only.valuesOf(field.spec().element) {
			e := doc.Root.CreateElement(cmp.Or(qualifiedTerms[field], string(v.Element)))
			e.CreateAttr("xmlns", xmlio.DCTerms)
			e.SetText(v.Text)
			if v.Lang != "" {
				e.CreateAttr("xml:lang", v.Lang)
			}
		}
	}
	return xmlio.Extract(doc.Root)
}

var qualifiedTerms = map[Field]string{FieldAlternativeTitle: "alternative", FieldAbstract: "abstract", FieldDate: "issued", FieldLicence: "license"}
