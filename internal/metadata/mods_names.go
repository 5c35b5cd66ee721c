package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

var (
	creatorRoles   = []string{"aut", "cre", "dis", "art", "cmp", "pht", "inv", "drt", "author", "creator", "dissertant", "auteur"}
	publisherRoles = []string{"pbl", "publisher"}
	// usualRoles are those that say no more than the list that an agent is in.
	usualRoles = map[Element]string{DCCreator: "aut", DCContributor: "ctb", DCPublisher: "pbl"}
)

func (r modsReader) readName(d *Description, name *etree.Element) {
	agent, element := r.agentOf(name, DCCreator)
	switch {
	case agent.Name == "":
	case element == DCCreator:
		d.Creators = append(d.Creators, agent)
	case element == DCPublisher:
		addNew(&d.Publishers, agent)
	default:
		d.Contributors = append(d.Contributors, agent)
	}
}

// agentOf returns a name, and where it belongs by its roles.
func (r modsReader) agentOf(name *etree.Element, withoutRole Element) (Agent, Element) {
	agent, roles := modsName(name), modsRoles(name)
	agent.DAI = cmp.Or(agent.DAI, r.dais[xmlio.Attr(name, "ID")])
	among := func(known []string) []string {
		return where(roles, func(role string) bool { return slices.Contains(known, role) })
	}
	element := DCContributor
	switch {
	case len(roles) == 0:
		element = withoutRole
	case len(among(creatorRoles)) > 0:
		element, roles = DCCreator, among(creatorRoles)
	case len(among(publisherRoles)) > 0:
		element, roles = DCPublisher, nil
	}
	for _, role := range roles {
		if code := cmp.Or(relatorOf[role], role); len(code) == len("aut") && code != usualRoles[element] {
			agent.Role = cmp.Or(agent.Role, code)
		}
	}
	return agent, element
}

func modsRoles(name *etree.Element) (roles []string) {
	for role := range xmlio.Children(name, "role") {
		roles = append(roles, termsOfRole(role)...)
	}
	return roles
}

func termsOfRole(role *etree.Element) (terms []string) {
	for term := range xmlio.Children(role, "roleTerm") {
		if text := strings.ToLower(cmp.Or(xmlio.Text(term), xmlio.Attr(term, "valueURI"))); text != "" {
			terms = append(terms, strings.TrimSuffix(text[strings.LastIndexByte(text, '/')+1:], "."))
		}
	}
	return terms
}

func modsName(name *etree.Element) Agent {
	var family, given, whole []string
	for part := range xmlio.Children(name, "namePart") {
		switch text := xmlio.OneLine(xmlio.Text(part)); xmlio.Attr(part, "type") {
		case "family":
			family = append(family, text)
		case "given":
			given = append(given, text)
		case "":
			whole = append(whole, text)
		}
	}
	agent, plain := Agent{Family: join(" ", family...), Given: join(" ", given...)}, join(". ", whole...)
	if agent.Family != "" && agent.Given == "" && !strings.Contains(plain, agent.Family) {
		agent.Given = plain
	}
	agent.Name = cmp.Or(join(", ", cmp.Or(agent.Family, plain), agent.Given), xmlio.OneLine(xmlio.Text(name, "displayForm")))
	switch kind := xmlio.Attr(name, "type"); {
	case kind == "corporate" || kind == "conference":
		agent.Kind = kindOrganisation
	case agent.Family == "":
		agent = newAgent(Text{Text: agent.Name})
	default:
		agent.Kind = kindPerson
	}
	agent.addIdentifier("", xmlio.Attr(name, "valueURI"))
	for id := range xmlio.Children(name, "nameIdentifier") {
		agent.addIdentifier(cmp.Or(xmlio.Attr(id, "type"), xmlio.Attr(id, "typeURI")), xmlio.Text(id))
	}
	for affiliation := range xmlio.Children(name, "affiliation") {
		agent.addIdentifier("", xmlio.Attr(affiliation, "valueURI"))
		agent.addAffiliation(xmlio.OneLine(xmlio.Text(affiliation)))
	}
	return agent
}

func putNames(mods *etree.Element, agents []Agent, element Element) {
	for _, agent := range agents {
		name := put(mods, "name", "")
		if agent.Kind == kindOrganisation {
			name.CreateAttr("type", "corporate")
		}
		if agent.Family != "" && agent.Given != "" && agent.Kind != kindOrganisation {
			name.CreateAttr("type", "personal")
			put(name, "namePart", agent.Family, "type", "family")
			put(name, "namePart", agent.Given, "type", "given")
		} else {
			put(name, "namePart", agent.Name)
		}
		putRole(name, agent, element)
		putDetails(name, agent)
	}
}

func putRole(name *etree.Element, agent Agent, element Element) *etree.Element {
	code, role := agent.Role, put(name, "role", "")
	if !relator.IsCode(code) { // One unknown code makes the national harvester reject the whole record.
		code = usualRoles[element]
	}
	put(role, "roleTerm", code, "authority", "marcrelator", "type", "code")
	if code != agent.Role {
		putIfAny(role, "roleTerm", agent.Role, "type", "text")
	}
	return role
}

func putDetails(name *etree.Element, agent Agent) {
	putIfAny(name, "nameIdentifier", prefixed(orcidPrefix, agent.ORCID), "type", "orcid", "typeURI", "http://id.loc.gov/vocabulary/identifiers/orcid")
	putIfAny(name, "nameIdentifier", agent.ISNI, "type", "isni")
	putIfAny(name, "nameIdentifier", agent.DAI, "type", "dai-nl", "typeURI", daiScheme)
	putIfAny(name, "affiliation", agent.Affiliation)
	putIfAny(name, "affiliation", agent.ROR) // MODS 3.6 has no attribute for it.
}
