package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// newPerson makes an agent of a name whose parts are known.
func newPerson(family, given string) Agent {
	if family == "" || given == "" {
		return Agent{Name: family + given, Kind: kindPerson}
	}
	return Agent{Name: family + ", " + given, Kind: kindPerson, Family: family, Given: given}
}

func newOrganisation(name string) Agent { return Agent{Name: name, Kind: kindOrganisation} }

// nestedAgent reads a name that is spread over elements, as in xMetaDissPlus, FOAF and vCard.
// It takes no address or academic title, and no name of an affiliation for the person's.
func nestedAgent(holder *etree.Element) Agent {
	parts := map[string]string{}
	var collect func(parent *etree.Element)
	collect = func(parent *etree.Element) {
		for e := range xmlio.Children(parent, "") {
			switch tag := strings.ToLower(e.Tag); {
			case tag == "affiliation":
				parts[tag] = cmp.Or(parts[tag], nestedAgent(e).Name, plainLine(e))
			case tag == "department":
			case xmlio.Child(e, "") != nil:
				collect(e)
			default:
				parts[tag] = cmp.Or(parts[tag], plainLine(e))
			}
		}
	}
	collect(holder)
	agent := newPerson(
		cmp.Or(parts["surname"], parts["familyname"], parts["lastname"]),
		join(" ", cmp.Or(parts["forename"], parts["givenname"], parts["firstname"]), parts["prefix"]),
	)
	switch {
	case agent.Name != "":
	case parts["organisationname"] != "" || xmlio.Child(holder, "universityOrInstitution") != nil:
		agent = newOrganisation(cmp.Or(parts["organisationname"], parts["name"]))
	default:
		agent = newAgent(Text{Text: cmp.Or(parts["personenteredundergivenname"], parts["name"], parts["preflabel"], parts["label"])})
	}
	agent.Affiliation = parts["affiliation"]
	agent.addIdentifier("orcid", parts["orcid"])
	agent.addIdentifier("isni", parts["isni"])
	return agent
}

// relatorsByWord has the MARC relator code for the roles that catalogues and publishers write out.
var relatorsByWord = func() map[string]string {
	codes := map[string]string{}
	for code, words := range map[string]string{
		"aut": "author,authors,joint author,co-author,coauthor,auteur,autor,verfasser,verfasserin", "cre": "creator,maker,hersteller,vervaardiger",
		"dis": "dissertant", "art": "artist,painter,sculptor,künstler,maler,kunstenaar,schilder", "cmp": "composer,komponist,komponistin",
		"pht": "photographer,fotograf,fotografin,fotograaf", "inv": "inventor", "drt": "director",
		"edt": "editor,ed,eds,guest-editor,herausgeber,herausgeberin,hrsg,redacteur", "trl": "translator,tr,trans,übersetzer,übersetzerin,vertaler",
		"ill": "illustrator,illus", "com": "compiler,comp", "col": "collector", "pbl": "publisher,verlag,verleger,uitgever", "prt": "printer,drucker",
		"ths": "advisor,adviser,thesis advisor,supervisor,co-supervisor,degree supervisor,promotor,betreuer,akademischer betreuer,akademische betreuerin",
		"rev": "referee,reviewer,gutachter", "dgg": "degree granting institution,degree grantor,grad-verleihende institution", "fnd": "funder", "ctb": "contributor",
	} {
		for word := range strings.SplitSeq(words, ",") {
			codes[word] = code
		}
		codes[code] = code
	}
	return codes
}()

// relatorCode returns the code for a role in words, or "".
func relatorCode(words string) string {
	return relatorsByWord[strings.ToLower(strings.Trim(words, " .,;()[]"))]
}

// addInRole puts an agent in the list that a MARC relator code belongs to. With no code it is a contributor.
func (d *Description) addInRole(agent Agent, code string) {
	switch {
	case agent.Name == "":
	case code == usualRoles[DCPublisher]:
		addNew(&d.Publishers, agent)
	case slices.Contains(creatorRoles, code):
		if code != usualRoles[DCCreator] && code != "cre" {
			agent.Role = code
		}
		d.Creators = append(d.Creators, agent)
	default:
		if code != usualRoles[DCContributor] {
			agent.Role = code
		}
		d.Contributors = append(d.Contributors, agent)
	}
}
