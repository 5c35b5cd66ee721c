package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

// eprintPeople has the fields that list people, each with its MARC relator code.
var eprintPeople = []struct{ field, role string }{
	{"creators", "aut"}, {"editors", "edt"}, {"contributors", "ctb"},
	{"thesis_advisor", "ths"}, {"supervisors", "ths"}, {"supervisor", "ths"}, {"advisors", "ths"}, {"thesis_committee", "dgc"},
	{"exhibitors", "exh"}, {"producers", "pro"}, {"conductors", "cnd"}, {"lyricists", "lyr"},
}

func (r *eprintReader) readPeople() {
	for _, people := range eprintPeople {
		r.joinColumns(people.field)
		for _, item := range EPrintValues(r.root, people.field) {
			r.addPerson(item, people.field, people.role)
		}
	}
	for _, name := range r.take("corp_creators") {
		r.addInRole(newOrganisation(xmlio.OneLine(name.Text)), "aut")
	}
	role := ""
	if strings.HasSuffix(r.Type, "Thesis") || slices.ContainsFunc(r.Genres, func(genre Text) bool { return strings.HasSuffix(genre.Text, "thesis") }) {
		role = "dgg"
	}
	for _, name := range r.take("thesis_degree_grantor", "institution") {
		addNew(&r.Contributors, Agent{Name: xmlio.OneLine(name.Text), Kind: kindOrganisation, Role: role})
	}
	for _, name := range r.take("department") {
		addNew(&r.Contributors, newOrganisation(xmlio.OneLine(name.Text)))
	}
	for _, name := range r.take("patent_applicant") {
		r.addInRole(newAgent(Text{Text: xmlio.OneLine(name.Text)}), "pta")
	}
}

// joinColumns makes one list of the lists creators_name, creators_id and so on, which early versions of EPrints 3 write side by side.
func (r *eprintReader) joinColumns(field string) {
	if xmlio.Child(r.root, field+"_name") == nil || xmlio.Child(r.root, field) != nil {
		return
	}
	var rows []*etree.Element
	columns, list := r.root.ChildElements(), r.root.CreateElement(field)
	for _, column := range columns {
		part, isColumn := strings.CutPrefix(column.Tag, field+"_")
		if !isColumn {
			continue
		}
		for i, cell := range slices.Collect(xmlio.Children(column, "item")) {
			if i == len(rows) {
				rows = append(rows, list.CreateElement("item"))
			}
			rows[i].CreateElement(part).Child, cell.Child = cell.Child, nil
		}
	}
}

func (r *eprintReader) addPerson(item *etree.Element, field, role string) {
	name := cmp.Or(xmlio.Child(item, "name"), item)
	agent := newPerson(takeLine(name, "family"), takeLine(name, "given"))
	if agent.Name == "" && !emailAddress.MatchString(xmlio.Text(name)) {
		agent = newAgent(Text{Text: xmlio.OneLine(takeText(name))})
	}
	if agent.Name == "" {
		return
	}
	agent.Name = join(", ", agent.Name, takeLine(name, "lineage"))
	for part := range xmlio.Children(item, "") {
		switch text := xmlio.Text(part); {
		case emailAddress.MatchString(text):
			r.addNote(field+"."+part.Tag, agent.Name+", "+takeText(part))
		case (part.Tag == "orcid" || part.Tag == "id") && agent.ORCID == "" && parseORCID(text) != "":
			agent.ORCID = parseORCID(takeText(part))
		case part.Tag == "affiliation":
			agent.addAffiliation(xmlio.OneLine(takeText(part)))
		case part.Tag == "type" && relator.IsCode(lastSegment(text)): // It is an address at the Library of Congress.
			role = lastSegment(takeText(part))
		case part.Tag == "type" && relatorCode(text) != "":
			role = relatorCode(takeText(part))
		}
	}
	r.addInRole(agent, role)
}
