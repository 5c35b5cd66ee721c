package metadata

import (
	"cmp"
	"slices"

	"github.com/beevik/etree"

	"sheaf/internal/xmlio"
)

// Restate returns a work's oai_dc and MODS with the elements that facts has in place of
// their own, and all else as it was. It takes title, creator, date, type, description and language.
func Restate(dcXML, modsXML string, facts DC) (string, string) {
	dc := ParseDC(dcXML)
	var changed DC
	for _, element := range Elements {
		if texts := facts.All(element); len(texts) > 0 && !slices.Equal(texts, dc.All(element)) {
			dc = dc.Replace(element, texts...)
			changed.Add(element, texts...)
		}
	}
	doc, err := xmlio.ParseString(modsXML)
	if err != nil || len(changed) == 0 {
		return dc.XML(), modsXML
	}
	mods := doc.Root
	for _, e := range mods.ChildElements() {
		if changed.First(statedBy(e)) != "" {
			mods.RemoveChild(e)
		}
	}
	added := etree.NewElement("mods")
	for _, v := range changed {
		modsElement(added, v)
	}
	if changed.First(Date) != "" {
		changed.modsOrigin(added)
		joinOrigins(mods, xmlio.Child(added, "originInfo"))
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
		var one DC
		holder := etree.NewElement("mods")
		holder.AddChild(e.Copy())
		if one.modsNames(holder); one.First(Creator) != "" {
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
