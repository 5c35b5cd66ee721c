package metadata

import (
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// MODSReport says what is wrong with the MODS that a source gave, which is served inline whatever it holds.
type MODSReport struct {
	// Given is the record as it came, if it was one of several.
	Given string
	// Invalid is what breaks the schema of MODS 3.8 in the served copy.
	Invalid Faults
	// Mended is what would have failed a page, and is undone in the served copy.
	Mended Faults
}

// Faults counts the faults of one kind in a record, and describes the first.
type Faults struct {
	Count int
	First string
	// place is the number of the first one's element in document order, which is the same in every copy of the record.
	place int
}

// In returns the element that has the first fault, in any copy of the mods element as it came.
func (f Faults) In(mods *etree.Element) *etree.Element {
	place := 0
	for e := range xmlio.Walk(mods) {
		if place == f.place {
			return e
		}
		place++
	}
	return mods
}

// ReadChecked is [Read], and also reports on the first MODS among the records.
func ReadChecked(given []Record) (Description, []Record, MODSReport) {
	var report MODSReport
	d, records := read(given, &report)
	return d, records, report
}

// servedMODS returns a MODS record as harvesters get it. A further one is not mended, because it need not stay inline.
// The report may be nil.
func servedMODS(mods *etree.Element, given string, isFirst bool, report *MODSReport) string {
	if !isFirst {
		return tidyMODS(mods)
	}
	mended := mendMODS(mods)
	xml := tidyMODS(mods)
	if report != nil {
		*report = reportOn(mods, mended, func() []*etree.Element { return slices.Collect(xmlio.Walk(mods)) })
		report.Given = given
	}
	return xml
}

// servedAloneMODS is servedMODS for a record that stands alone, which loses what is private.
func servedAloneMODS(mods *etree.Element, trim func(*etree.Element)) (Record, MODSReport) {
	elements := slices.Collect(xmlio.Walk(mods))
	trim(mods)
	adoptMODS(mods)
	mended := mendMODS(mods)
	record := Record{Namespace: xmlio.MODS, XML: tidyMODS(mods)}
	return record, reportOn(mods, mended, func() []*etree.Element { return elements })
}

// reportOn checks a served copy. It asks for the elements as they came only if there is a fault to place among them.
func reportOn(mods *etree.Element, mended []grammar.Problem, elements func() []*etree.Element) MODSReport {
	sum := func(problems []grammar.Problem) Faults {
		if len(problems) == 0 {
			return Faults{}
		}
		return Faults{Count: len(problems), First: problems[0].Message, place: slices.Index(elements(), problems[0].At)}
	}
	return MODSReport{Invalid: sum(grammar.MODS38().Check(mods)), Mended: sum(mended)}
}
