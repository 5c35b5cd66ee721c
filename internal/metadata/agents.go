package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

var organisationWords = strings.Fields("universit institut facult department college school ministr foundation centre center librar")

func isOrganisation(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc(organisationWords, func(word string) bool { return strings.Contains(name, word) })
}

// newAgent splits "Family, Given". Any other form stays whole, because its parts would be a guess.
func newAgent(name Text) Agent {
	agent := Agent{Name: name.Text, Lang: name.Lang}
	family, given, _ := strings.Cut(name.Text, ",")
	family, given = strings.TrimSpace(family), strings.TrimSpace(given)
	if family != "" && given != "" && !strings.Contains(given, ",") && !isOrganisation(name.Text) {
		agent.Kind, agent.Family, agent.Given = kindPerson, family, given
	}
	return agent
}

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
		"ths": "advisor,adviser,thesis advisor,supervisor,co-supervisor,coadvisor,degree supervisor,promotor,betreuer,akademischer betreuer,akademische betreuerin",
		"rev": "referee,reviewer,gutachter", "dgg": "degree granting institution,degree grantor,grantor,grad-verleihende institution", "fnd": "funder", "ctb": "contributor",
		"opn": "opponent", "dgc": "committeemember", "spn": "sponsor",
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

const (
	rorPrefix   = "https://ror.org/"
	orcidPrefix = "https://orcid.org/"
	daiScheme   = "info:eu-repo/dai/nl"
	roleFunder  = "fnd"
)

// addIdentifier keeps an ORCID, ISNI, DAI or ROR, whether it is an address or is bare beside its scheme.
func (a *Agent) addIdentifier(scheme, text string) {
	text = strings.TrimRight(text, "/")
	last := text[strings.LastIndexByte(text, '/')+1:]
	switch says := strings.ToLower(scheme + " " + text); {
	case text == "":
	case strings.Contains(says, "orcid"):
		a.ORCID = cmp.Or(a.ORCID, parseORCID(text))
	case strings.Contains(says, "isni"):
		a.ISNI = cmp.Or(a.ISNI, strings.ReplaceAll(last, " ", ""))
	case strings.HasPrefix(says, "dai") || strings.Contains(says, "info:eu-repo/dai"):
		a.DAI = cmp.Or(a.DAI, last)
	case strings.HasPrefix(says, "ror") || strings.Contains(says, "/ror.org") || strings.Contains(says, " ror.org"):
		a.ROR = cmp.Or(a.ROR, rorPrefix+last)
	}
}

// addAffiliation keeps the first affiliation in words, and the first that is given as a ROR.
func (a *Agent) addAffiliation(text string) {
	if strings.HasPrefix(text, rorPrefix) {
		a.addIdentifier("", text)
	} else {
		a.Affiliation = cmp.Or(a.Affiliation, text)
	}
}
