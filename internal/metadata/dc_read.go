package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// ParseDC reads a record in oai_dc.
func ParseDC(xml string) DC {
	doc, err := xmlio.ParseString(xml)
	if err != nil {
		return nil
	}
	dc, _ := readDC(doc.Root)
	return dc
}

// Description returns what the record says.
func (dc DC) Description() (d Description) {
	for _, v := range dc {
		d.AddValue(v)
	}
	return d
}

// IsDC reports whether root is someone's own container for a Dublin Core description, or RDF that holds one.
func IsDC(root *etree.Element) bool {
	if root.Tag == "RDF" {
		root = xmlio.Child(root, "")
	}
	title := xmlio.Child(root, "title")
	return title != nil && strings.Contains(xmlio.Namespace(title), "purl.org/dc/")
}

// readDC collects simple and qualified elements at any depth, which also covers
// RDF. It reports whether the simple elements said all there was.
func readDC(root *etree.Element) (dc DC, simple bool) {
	var created, refined DC // These follow, so that the first title is the title and the first date the date of issue.
	simple = true
	var read func(parent *etree.Element)
	read = func(parent *etree.Element) {
		for e := range xmlio.Children(parent, "") {
			v, known := termOfElement(e)
			if !known {
				simple = simple && xmlio.Text(e) == ""
				read(e)
				continue
			}
			simple = simple && v.Qualifier == ""
			list := &refined
			switch v.Qualifier {
			case "", kindIssued, "abstract":
				list = &dc
			case "created":
				list = &created
			}
			v.Lang = languageTag(xmlio.Attr(e, "lang"))
			for _, v.Text = range valuesOf(e) {
				// An instant would yield to any plain date, so it is cut to its day.
				if (v.Qualifier == kindIssued || v.Qualifier == "created") && isInstant(v.Text) {
					v.Text = cmp.Or(newDate("", v.Text).Value, v.Text)
				}
				*list = append(*list, v)
			}
		}
	}
	read(root)
	return slices.Concat(dc, created, refined), simple
}

// termOfElement forgives a missing or mistyped namespace in an oai_dc record.
func termOfElement(e *etree.Element) (Value, bool) {
	term, known := TermOf(e.Tag)
	return term, known && (e.Parent().Tag == "dc" || strings.Contains(xmlio.Namespace(e), "purl.org/dc/"))
}

// valuesOf returns the text of e, or each member of the RDF list that it holds.
func valuesOf(e *etree.Element) (texts []string) {
	members := []*etree.Element{e}
	if list := xmlio.Child(e, ""); list != nil && xmlio.Namespace(list) == xmlio.RDF && xmlio.Child(list, "li") != nil {
		members = slices.Collect(xmlio.Children(list, "li"))
	}
	for _, member := range members {
		if text := cmp.Or(textOfValue(member), xmlio.Attr(member, "resource")); text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// textOfValue keeps apart the words of a value that has elements inside it, such as paragraphs or the parts of a name.
func textOfValue(e *etree.Element) string {
	if xmlio.Child(e, "") == nil {
		return xmlio.Text(e)
	}
	if e.Tag == "creator" || e.Tag == "contributor" || e.Tag == "publisher" {
		if agent := nestedAgent(e); agent.Name != "" {
			return agent.Name
		}
	}
	return plainText(e)
}
