package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

// conformMODS makes the restated fields of a source's MODS such that the Dutch national harvester takes them.
// Setting a field then mends it, even to the value that it has. It reports whether anything changed.
func conformMODS(mods *etree.Element, d *Description, fields []Field) (changed bool) {
	for _, field := range fields {
		if conform := conformers[field]; conform != nil {
			changed = conform(mods, d) || changed
		}
	}
	return changed
}

var conformers = map[Field]func(mods *etree.Element, d *Description) bool{
	FieldTitle:       removeEmptyTitles,
	FieldCreator:     func(mods *etree.Element, _ *Description) bool { return giveRoleCodes(mods, DCCreator) },
	FieldContributor: func(mods *etree.Element, _ *Description) bool { return giveRoleCodes(mods, DCContributor) },
	FieldPublisher:   func(mods *etree.Element, _ *Description) bool { return giveRoleCodes(mods, DCPublisher) },
	FieldType:        giveTypeTerm,
	FieldDate:        dateEachOrigin,
}

func removeEmptyTitles(mods *etree.Element, d *Description) (removed bool) {
	for _, title := range slices.Collect(everyAt(mods, "titleInfo", "title")) {
		if xmlio.Text(title) == "" && d.Title() != "" {
			removeNode(mods, title)
			removed = true
		}
	}
	return removed
}

// giveRoleCodes puts a known code first in each name of one list, and a name that is only a display form into a part.
func giveRoleCodes(mods *etree.Element, element Element) (changed bool) {
	reader := newMODSReader(mods)
	for name := range xmlio.Children(mods, "name") {
		agent, belongs := reader.agentOf(name, DCCreator)
		if belongs != element || agent.Name == "" {
			continue
		}
		if !slices.ContainsFunc(slices.Collect(xmlio.Children(name, "namePart")), func(part *etree.Element) bool { return xmlio.Text(part) != "" }) {
			name.InsertChildAt(0, put(name, "namePart", agent.Name))
			changed = true
		}
		if relator.IsCode(firstRoleCode(name)) {
			continue
		}
		next := xmlio.Child(name, "role")
		if role := putRole(name, agent, element); next != nil {
			name.InsertChildAt(next.Index(), role)
		}
		changed = true
	}
	return changed
}

func firstRoleCode(name *etree.Element) string {
	for term := range everyAt(name, "role", "roleTerm") {
		if xmlio.Attr(term, "type") == "code" && xmlio.Attr(term, "authority") == "marcrelator" {
			return xmlio.Text(term)
		}
	}
	return ""
}

// giveTypeTerm adds the term, unless the first genre holds it. Words such as "Dissertation" mean nothing to the harvester.
func giveTypeTerm(mods *etree.Element, d *Description) bool {
	if len(FieldType.Entries(d)) == 0 {
		return false
	}
	term := strings.ToLower(strings.TrimPrefix(d.TypeTerm(), Semantics))
	for genre := range xmlio.Children(mods, "genre") {
		if text := xmlio.Text(genre); strings.Contains(strings.ToLower(text), term) || strings.HasPrefix(text, Semantics) && PublicationType(text) == d.Type && d.Type != "" {
			return false
		}
	}
	mods.InsertChildAt(0, put(mods, "genre", d.TypeTerm()))
	return true
}

// dateEachOrigin gives every originInfo an encoded date of issue.
func dateEachOrigin(mods *etree.Element, d *Description) (changed bool) {
	issued := d.Issued()
	if issued == "" {
		return false
	}
	if xmlio.Child(mods, "originInfo") == nil {
		put(mods, "originInfo", "")
	}
	for origin := range xmlio.Children(mods, "originInfo") {
		dates := slices.Collect(xmlio.Children(origin, "dateIssued"))
		if slices.ContainsFunc(dates, func(date *etree.Element) bool {
			return slices.Contains([]string{"w3cdtf", "iso8601"}, xmlio.Attr(date, "encoding")) && newDate("", xmlio.Text(date)).Value != ""
		}) {
			continue
		}
		same := where(dates, func(date *etree.Element) bool { return xmlio.Text(date) == issued })
		if changed = true; cmp.Or(same...) != nil {
			same[0].CreateAttr("encoding", "w3cdtf")
		} else {
			put(origin, "dateIssued", issued, "encoding", "w3cdtf")
		}
	}
	return changed
}
