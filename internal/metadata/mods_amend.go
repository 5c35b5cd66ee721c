package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// amendMODS changes the details of a name or a host that stays, in its own node. That node may say
// much that a description has no place for, such as a second affiliation. It reports whether any changed.
func amendMODS(mods *etree.Element, d *Description, fields []Field) (changed bool) {
	reader := newMODSReader(mods)
	wanted := map[Element]map[string][]Agent{}
	for field, agents := range map[Field][]Agent{FieldCreator: d.Creators, FieldContributor: d.Contributors} {
		if slices.Contains(fields, field) {
			wanted[field.spec().element] = byText(agents)
		}
	}
	for _, name := range slices.Collect(xmlio.Children(mods, "name")) {
		was, element := reader.agentOf(name, DCCreator)
		// Which of two namesakes a node is about cannot be told.
		if namesakes := wanted[element][entryOf(was).Text]; len(namesakes) == 1 && entryOf(namesakes[0]) != entryOf(was) {
			amendName(mods, name, was, namesakes[0], element)
			changed = true
		}
	}
	if reader.host != nil && slices.Contains(fields, FieldHost) {
		if was := modsHost(reader.host); entryOf(was).Text == entryOf(d.Host).Text && entryOf(was) != entryOf(d.Host) && len(hostEntries(d)) > 0 {
			amendHost(reader.host, was, d.Host)
			changed = true
		}
	}
	return changed
}

func amendName(mods, name *etree.Element, was, now Agent, element Element) {
	var news Agent
	for _, detail := range []func(*Agent) *string{
		func(a *Agent) *string { return &a.ORCID }, func(a *Agent) *string { return &a.ISNI }, func(a *Agent) *string { return &a.DAI },
		func(a *Agent) *string { return &a.ROR }, func(a *Agent) *string { return &a.Affiliation },
	} {
		old := *detail(&was)
		if old == *detail(&now) {
			continue
		}
		*detail(&news) = *detail(&now)
		holdsOld := func(text string) bool {
			return old != "" && strings.HasSuffix(strings.ToUpper(xmlio.OneLine(text)), strings.ToUpper(old))
		}
		for _, e := range append(name.ChildElements(), name) {
			if holdsOld(xmlio.Attr(e, "valueURI")) {
				e.RemoveAttr("valueURI")
			}
			if (e.Tag == "nameIdentifier" || e.Tag == "affiliation") && holdsOld(xmlio.Text(e)) {
				name.RemoveChild(e)
			}
		}
	}
	if was.DAI != now.DAI {
		removeDAI(mods, name)
	}
	added := etree.NewElement("name")
	added.Space = name.Space
	if was.Role != now.Role {
		removeChildren(name, "role", func(role *etree.Element) bool {
			return slices.ContainsFunc(termsOfRole(role), func(term string) bool { return cmp.Or(relatorOf[term], term) == cmp.Or(was.Role, usualRoles[element]) })
		})
		putRole(added, now, element)
	}
	putDetails(added, news)
	// Of several nodes of one kind the first is read, so a new one goes before its like.
	for _, e := range slices.Backward(added.ChildElements()) {
		if like := xmlio.Child(name, e.Tag); like != nil {
			name.InsertChildAt(like.Index(), e)
		} else {
			name.AddChild(e)
		}
	}
}

func amendHost(item *etree.Element, was, now Host) {
	for _, number := range [][3]string{{"issn", was.ISSN, now.ISSN}, {"isbn", was.ISBN, now.ISBN}} {
		if kind, old := number[0], number[1]; old != number[2] {
			removeChildren(item, "identifier", func(id *etree.Element) bool { return old != "" && strings.HasSuffix(modsIdentifier(id), old) })
			putIfAny(item, "identifier", number[2], "type", kind)
		}
	}
	var news Host
	for part := range xmlio.Children(item, "part") {
		removeChildren(part, "", func(e *etree.Element) bool {
			kind := e.Tag + " " + xmlio.Attr(e, "type")
			return kind == "detail volume" && was.Volume != now.Volume || kind == "detail issue" && was.Issue != now.Issue || e.Tag == "extent" && was.Pages != now.Pages
		})
	}
	for _, place := range [][3]*string{{&news.Volume, &was.Volume, &now.Volume}, {&news.Issue, &was.Issue, &now.Issue}, {&news.Pages, &was.Pages, &now.Pages}} {
		if *place[1] != *place[2] {
			*place[0] = *place[2]
		}
	}
	putPart(item, news)
	removeChildren(item, "part", func(part *etree.Element) bool { return xmlio.Child(part, "") == nil })
}
