package metadata

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Part is one description in a completed set.
type Part struct {
	Namespace, XML string
	From           int // the index of the record it came from, or -1 if it was derived
}

// Complete turns the records that a work arrived with into those it is served
// with: valid oai_dc, then MODS, each derived if it is missing, then the others
// as they came. Empty records are passed over. It also returns the Dublin Core.
func Complete(records []string) ([]Part, DC) {
	var (
		dcPart, modsPart *Part
		dc               DC
		mods             *etree.Element
		others           []Part
		otherRoots       []*etree.Element
	)
	for i, record := range records {
		doc, err := xmlio.ParseString(record)
		if err != nil {
			continue
		}
		root := doc.Root
		if root.Tag == "modsCollection" && len(root.ChildElements()) == 1 {
			root = xmlio.Child(root, "")
		}
		part := Part{xmlio.Namespace(root), record, i}
		switch {
		case root.Tag == "mods":
			adoptMODS(root)
			if part.Namespace, part.XML = xmlio.MODS, writeMODS(root); modsPart == nil {
				modsPart, mods = &part, root
				continue
			}
		case root.Tag == "dc" && dcPart == nil:
			var simple bool
			dc, simple = readDC(root)
			dcPart = &Part{xmlio.OAIDC, dc.XML(), i}
			if simple {
				continue
			}
			part.From = -1
			fallthrough
		case part.Namespace == xmlio.OAIDC:
			part = asQualified(root, part.From)
		}
		others, otherRoots = append(others, part), append(otherRoots, root)
	}
	if dcPart == nil {
		dc = derive(mods, otherRoots)
		dcPart = &Part{xmlio.OAIDC, dc.XML(), -1}
	}
	if modsPart == nil {
		modsPart = &Part{xmlio.MODS, dc.MODS(), -1}
	}
	return append([]Part{*dcPart, *modsPart}, others...), dc
}

// asQualified keeps all that a record says, under a name that does not claim to be valid oai_dc.
func asQualified(root *etree.Element, from int) Part {
	root.Tag = "qualifieddc"
	for e := range xmlio.Walk(root) {
		// The terms have the same fifteen names, and unlike the elements may carry a scheme.
		if e == root || xmlio.Namespace(e) == xmlio.DC {
			e.Space = "qdc"
		}
	}
	root.CreateAttr("xmlns:qdc", xmlio.DCTerms)
	root.Attr = slices.DeleteFunc(root.Attr, func(a etree.Attr) bool { return a.Key == "schemaLocation" })
	return Part{xmlio.DCTerms, xmlio.Extract(root), from}
}

// derive takes MODS if it has a title, and otherwise the first other record that has one.
func derive(mods *etree.Element, others []*etree.Element) DC {
	var untitled DC
	if mods != nil {
		if untitled = fromMODS(mods); untitled.First(Title) != "" {
			return untitled
		}
	}
	for _, root := range others {
		dc := Describe(root)
		if dc.First(Title) != "" {
			return dc
		}
		if len(untitled) == 0 {
			untitled = dc
		}
	}
	return untitled
}

// Describe returns the Dublin Core that a record of any format amounts to.
func Describe(root *etree.Element) DC {
	switch namespace := xmlio.Namespace(root); {
	case root.Tag == "mods":
		return fromMODS(root)
	case strings.HasPrefix(namespace, "urn:mpeg:mpeg7"):
		return FromMPEG7(root)
	case strings.HasPrefix(namespace, "http://www.loc.gov/MARC21"):
		return fromMARC(root)
	}
	for e := range xmlio.Walk(root) { // METS wraps it
		if e.Tag == "mods" && xmlio.Child(e, "titleInfo") != nil {
			return fromMODS(e)
		}
	}
	dc, _ := readDC(root)
	if dc.First(Title) == "" { // OpenAIRE has a few Dublin Core elements among DataCite's
		for _, v := range fromUnknown(root) {
			dc.AddIn(v.Lang, v.Element, v.Text)
		}
	}
	return dc.WithTypeTerm()
}
