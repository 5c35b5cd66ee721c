package metadata

import (
	"cmp"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Restate returns a work's oai_dc and MODS with the elements that facts has in place of
// their own, and all else as it was. It takes title, creator, date, type, description and language.
func Restate(dcXML, modsXML string, facts DC) (string, string) {
	doc, err := xmlio.ParseString(modsXML)
	if err != nil {
		return dcXML, modsXML
	}
	dc, mods, inMODS := ParseDC(dcXML), doc.Root, fromMODS(doc.Root)
	var changed DC
	for _, element := range Elements {
		texts := facts.All(element)
		if len(texts) == 0 {
			continue
		}
		if !slices.Equal(texts, dc.All(element)) {
			dc = dc.Replace(element, texts...)
			changed.Add(element, texts...)
		} else if element == Title && texts[0] != inMODS.First(Title) || element == Creator && !slices.Equal(texts, inMODS.All(Creator)) {
			changed.Add(element, texts...)
		}
	}
	if len(changed) == 0 {
		return dcXML, modsXML
	}
	added := etree.NewElement("mods")
	if changed.modsValues(added); changed.First(Date) != "" {
		changed.modsOrigin(added)
		joinOrigins(mods, xmlio.Child(added, "originInfo"))
	}
	for _, e := range mods.ChildElements() {
		if changed.First(statedBy(e)) != "" || e.Tag == "typeOfResource" && xmlio.Child(added, e.Tag) != nil {
			mods.RemoveChild(e)
		}
	}
	for i, e := range added.ChildElements() {
		adopt(mods, i, e)
	}
	return dc.XML(), xmlio.Extract(mods)
}

// statedBy returns the element that a child of mods is the statement of, if it is one that can be restated.
func statedBy(e *etree.Element) Element {
	switch e.Tag {
	case "titleInfo":
		if xmlio.Attr(e, "type") == "" {
			return Title
		}
	case "name":
		if elementFor(e, Creator) == Creator {
			return Creator
		}
	case "genre":
		return Type
	case "abstract":
		return Description
	case "language":
		return Language
	}
	return ""
}

// joinOrigins moves a new date of issue into the originInfo that a record has, beside its publisher.
func joinOrigins(mods, added *etree.Element) {
	var first *etree.Element
	for _, origin := range slices.Collect(xmlio.Children(mods, "originInfo")) {
		first = cmp.Or(first, origin)
		for _, issued := range slices.Collect(xmlio.Children(origin, "dateIssued")) {
			origin.RemoveChild(issued)
		}
		if origin != first && len(origin.ChildElements()) == 0 {
			mods.RemoveChild(origin) // the schema allows no empty one
		}
	}
	if first != nil && added != nil {
		added.Parent().RemoveChild(added)
		adopt(first, 0, xmlio.Child(added, "dateIssued"))
	}
}

func adopt(parent *etree.Element, at int, child *etree.Element) {
	for inner := range xmlio.Walk(child) {
		inner.Space = parent.Space
	}
	parent.InsertChildAt(at, child)
}
