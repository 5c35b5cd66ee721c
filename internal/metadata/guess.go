package metadata

import (
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// commonNames maps the element names that mean the same in most formats. It has
// no identifiers, because a wrong one would make a record overwrite another work.
var commonNames = map[string]Element{
	"title": DCTitle, "entry_title": DCTitle, "resourcename": DCTitle,
	"creator": DCCreator, "author": DCCreator, "creatorname": DCCreator, "dataset_creator": DCCreator,
	"publisher": DCPublisher, "publicationyear": DCDate, "issued": DCDate, "abstract": DCDescription,
	"description": DCDescription, "subject": DCSubject, "keyword": DCSubject, "rights": DCRights,
}

// aboutOtherThings matches the names of elements whose content is not about the work itself.
var aboutOtherThings = regexp.MustCompile(`(?i)^(relat|ref|bibl|cit|body|back|sec|chapter|journal|series|host|parent|source|project|fund|contact|event|header|admin)`)

// maxTitleDepth is how far below the root a title may lie and still be taken for the work's.
const maxTitleDepth = 4

// guess reads MODS or Dublin Core in any container. Of a format that is really unknown it takes
// only the outermost title and the well-named values beside it, and never a file.
func guess(root *etree.Element) Reading {
	for e := range xmlio.Walk(root) {
		if e.Tag == "mods" && xmlio.Child(e, "titleInfo") != nil {
			return readMODS(e)
		}
	}
	dc, _ := readDC(root)
	d := dc.Description()
	if len(d.Titles) > 0 {
		return Reading{Description: d}
	}
	if title := outermostTitle(root); title != nil {
		d.AddIn(xmlio.Attr(title, "lang"), DCTitle, plainLine(title))
		holder := title.Parent()
		if holder != root && strings.Contains(strings.ToLower(holder.Tag), "title") { // It only groups the titles.
			holder = holder.Parent()
		}
		d.addWellNamed(holder)
	}
	return Reading{Description: d}
}

func outermostTitle(root *etree.Element) *etree.Element {
	level := root.ChildElements()
	for range maxTitleDepth {
		var below []*etree.Element
		for _, e := range level {
			if commonNames[strings.ToLower(e.Tag)] == DCTitle && holdsText(e) {
				return e
			}
			if !aboutOtherThings.MatchString(e.Tag) && commonNames[strings.ToLower(e.Tag)] != DCCreator { // A person has a title too.
				below = append(below, e.ChildElements()...)
			}
		}
		level = below
	}
	return nil
}

// holdsText tells a value, which may have markup in it, from a structure.
func holdsText(e *etree.Element) bool { return strings.TrimSpace(e.Text()) != "" }

// addWellNamed takes the children of holder, and those of a list such as <authors>.
func (d *Description) addWellNamed(holder *etree.Element) {
	for e := range xmlio.Children(holder, "") {
		name := strings.ToLower(e.Tag)
		element := commonNames[name]
		_, isDublinCore := termOfElement(e)
		switch {
		case isDublinCore || element == DCTitle:
		case name == "date" && strings.EqualFold(xmlio.Attr(e, "dateType"), kindIssued):
			d.Add(DCDate, plainLine(e))
		case element != "" && holdsText(e):
			d.AddIn(xmlio.Attr(e, "lang"), element, plainText(e))
		case element == DCCreator && nestedAgent(e).Name != "":
			d.Creators = append(d.Creators, nestedAgent(e))
		case element == DCCreator, name == "dates", element == "" && commonNames[strings.TrimSuffix(name, "s")] != "":
			d.addWellNamed(e)
		}
	}
}
