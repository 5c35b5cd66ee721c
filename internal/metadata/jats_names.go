package metadata

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// addJATSContributors takes a group author by its own name, and not by those of its members.
func (d *Description) addJATSContributors(meta *etree.Element) {
	affiliations := map[string]*etree.Element{}
	for e := range xmlio.Walk(meta) {
		if id := xmlio.Attr(e, "id"); id != "" && (e.Tag == "aff" || e.Tag == "aff-alternatives") {
			affiliations[id] = cmp.Or(xmlio.Child(e, "aff"), e)
		}
	}
	for group := range xmlio.Children(meta, "contrib-group") {
		var shared *etree.Element // An affiliation that nobody can refer to is that of the whole group.
		if aff := cmp.Or(xmlio.Child(group, "aff"), xmlio.Child(meta, "aff")); xmlio.Attr(aff, "id") == "" {
			shared = aff
		}
		for contrib := range xmlio.Children(group, "contrib") {
			agent := jatsName(contrib)
			for id := range xmlio.Children(contrib, "contrib-id") {
				agent.addIdentifier(xmlio.Attr(id, "contrib-id-type"), plainLine(id))
			}
			aff := xmlio.Child(contrib, "aff")
			for _, id := range jatsReferences(contrib) {
				aff = cmp.Or(aff, affiliations[id])
			}
			agent.takeJATSAffiliation(cmp.Or(aff, shared))
			role := xmlio.Attr(contrib, "contrib-type")
			if role == "" || role == "person" {
				role = cmp.Or(relatorCode(xmlio.Attr(group, "content-type")), "author")
			}
			d.addInRole(agent, relatorCode(role))
		}
	}
}

func jatsReferences(contrib *etree.Element) []string {
	ids := strings.Fields(xmlio.Attr(contrib, "rid"))
	for xref := range xmlio.Children(contrib, "xref") {
		ids = append(ids, strings.Fields(xmlio.Attr(xref, "rid"))...)
	}
	return ids
}

func jatsName(contrib *etree.Element) Agent {
	holder := cmp.Or(xmlio.Child(contrib, "name-alternatives"), xmlio.Child(contrib, "collab-alternatives"), xmlio.Child(contrib, "collab-wrap"), contrib)
	if collab := cmp.Or(xmlio.Child(holder, "collab"), xmlio.Child(holder, "collab-name")); collab != nil {
		return newOrganisation(xmlio.OneLine(plainTextWithout(collab, func(e *etree.Element) bool { return e.Tag == "contrib-group" || e.Tag == "xref" })))
	}
	name := cmp.Or(xmlio.Child(holder, "name"), xmlio.Child(holder, "string-name"))
	if person := newPerson(plainLine(name, "surname"), plainLine(name, "given-names")); person.Name != "" {
		return person
	}
	return newAgent(Text{Text: plainLine(name)})
}

func (a *Agent) takeJATSAffiliation(aff *etree.Element) {
	if aff == nil {
		return
	}
	for e := range xmlio.Walk(aff) {
		if id := plainLine(e); e.Tag == "institution-id" && strings.HasPrefix(id, rorPrefix) {
			a.ROR = cmp.Or(a.ROR, id)
		}
	}
	text := plainTextWithout(aff, func(e *etree.Element) bool { return e.Tag == "label" || e.Tag == "sup" })
	a.Affiliation = strings.Trim(strings.ReplaceAll(xmlio.OneLine(text), " ,", ","), " ,;")
}
