package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/base/xmlio"
)

// dspaceField is one value of a DSpace item, which xoai and dim only write differently.
type dspaceField struct {
	schema, element, qualifier string // in lower case
	text, lang                 string
	authority                  string // the key of the person or thing that the value names
}

func newDSpaceField(schema, element, qualifier string) dspaceField {
	field := dspaceField{schema: cmp.Or(strings.ToLower(schema), "dc"), element: strings.ToLower(element), qualifier: strings.ToLower(qualifier)}
	if field.qualifier == "none" {
		field.qualifier = ""
	}
	return field
}

// name returns the field's name as DSpace shows it, such as dc.date.issued.
func (f dspaceField) name() string { return join(".", f.schema, f.element, f.qualifier) }

// isPrivate reports whether the field tells who deposited or handled the item, or how to reach someone.
func (f dspaceField) isPrivate() bool {
	return f.schema == "eperson" || f.schema == "workflow" || mentionsAny(f.name(), "provenance email e-mail submitter depositor") ||
		f.element != "title" && isMailAddress(f.text) ||
		mentionsAny(f.name(), "note internal private admin staff comment contact") && strings.Contains(f.text, "@") && addressInText.MatchString(f.text)
}

// addressInText matches an e-mail address with the brackets or the label that it has after a name.
var addressInText = regexp.MustCompile(`[\s,;]*[(<\[]?(?i:e-?mail: ?|mailto:)?[\pL\d._%+'-]+@[\pL\d-]+(\.[\pL\d-]+)*\.\pL{2,}[)>\]]?`)

var mailAddress = regexp.MustCompile(`^(?i:mailto:)?[^\s@/:]+@[\pL\d-]+(\.[\pL\d-]+)*\.\pL{2,}$`)

// isMailAddress reports whether a value is one or more e-mail addresses and nothing else.
func isMailAddress(text string) bool {
	return strings.Contains(text, "@") && (mailAddress.MatchString(text) || strings.TrimSpace(addressInText.ReplaceAllString(text, "")) == "")
}

// sequenceBeside returns the sequence number that is stated for a file, unless its address has one. DSpace writes -1 for none.
func sequenceBeside(address, stated string) string {
	if byteCount(stated) == 0 || oldlink.ParseText(address).Number != "" {
		return ""
	}
	return oldlink.Number(stated)
}

// isContentBundle reports whether a bundle holds the work. A site's own bundles may hold permissions and other paperwork.
func isContentBundle(name string) bool {
	return name == "" || strings.EqualFold(name, "ORIGINAL") || strings.EqualFold(name, "CONTENT")
}

// dspaceItem gathers the description of an item from its fields.
type dspaceItem struct {
	Reading
	orcids              map[string]string // by authority key
	authorFields        map[string]string // the field that first named each author
	firstPage, lastPage string
	series, degreeLevel string
}

func readDSpaceFields(fields []dspaceField) Reading {
	item := dspaceItem{orcids: map[string]string{}, authorFields: map[string]string{}}
	fields = where(fields, func(f dspaceField) bool { return f.text != "" })
	for _, f := range fields {
		if f.qualifier == "orcid" && f.authority != "" {
			item.orcids[f.authority] = parseORCID(f.text)
		}
	}
	// These say more than the other values of their element, and so go first.
	leads := func(f dspaceField) bool {
		return f.qualifier == "abstract" || f.element == "abstract" || f.qualifier == "iso"
	}
	for _, f := range slices.Concat(where(fields, leads), where(fields, func(f dspaceField) bool { return !leads(f) })) {
		item.add(f)
	}
	item.finish(fields)
	return item.Reading
}

// leave notes a value that the description has no place for.
func (item *dspaceItem) leave(f dspaceField) {
	addNew(&item.Unplaced, Unplaced{Field: f.name(), Text: f.text})
}

// fill puts a value in a place that holds only one. Another value for the same place is left.
func (item *dspaceItem) fill(place *string, value string, f dspaceField) {
	if *place = cmp.Or(*place, value); *place != value {
		item.leave(f)
	}
}

func (item *dspaceItem) add(f dspaceField) {
	d, line := &item.Description, xmlio.OneLine(f.text)
	switch name := f.name(); {
	case f.isPrivate():
		addNew(&d.Notes, Text{Text: f.text, Lang: languageTag(f.lang)})
	case strings.Contains(name, "embargo"):
		item.addEmbargo(f, line)
	case mentionsAny(name, "accessright rights.access datacite.rights"):
		d.addAccessStatement(line)
	case item.addHostField(f, line):
	case strings.HasSuffix(name, ".version") && versionNamedBy(line) != "":
		item.fill(&d.Version, versionNamedBy(line), f)
	case strings.HasSuffix(name, "degree.name"), name == "dc.description.degree":
		item.fill(&d.Degree, line, f)
	case strings.HasSuffix(name, "degree.level"):
		item.degreeLevel = cmp.Or(item.degreeLevel, line)
		item.leave(f) // It may give the type, which does not keep its words.
	case strings.HasSuffix(name, "degree.grantor"):
		addNew(&d.Contributors, Agent{Name: line, Kind: kindOrganisation, Role: "dgg"})
	case name == "rioxxterms.versionofrecord":
		d.addRelated("isversionof", spellIdentifier("doi", line))
	case strings.HasPrefix(name, "oaire.licensecondition"):
		d.addRights(Text{Text: line}, true)
	default:
		term, known := TermOf(f.element)
		if !known || f.schema != "dc" && f.schema != "dcterms" {
			item.leave(f)
			return
		}
		term.Qualifier, term.Text, term.Lang = cmp.Or(term.Qualifier, f.qualifier), line, f.lang
		item.addTerm(term, f)
	}
}

func (item *dspaceItem) addTerm(v Value, f dspaceField) {
	d := &item.Description
	switch v.Element {
	case DCCreator, DCContributor:
		item.addName(v, f)
	case DCDescription:
		v.Text = f.text
		d.AddValue(v)
	case DCIdentifier:
		item.addIdentifierField(v, f)
	case DCType:
		d.addResourceType("", Text{Text: v.Text, Lang: v.Lang})
	case DCRelation:
		item.addRelation(v)
	case DCRights:
		d.addDSpaceRights(v)
	case DCDate:
		v.Qualifier = cmp.Or(dspaceDateKinds[v.Qualifier], v.Qualifier)
		d.AddValue(v)
	default:
		d.AddValue(v)
	}
}

var dspaceDateKinds = map[string]string{"copyright": "copyrighted", "published": kindIssued}

func (item *dspaceItem) addName(v Value, f dspaceField) {
	if mentionsAny(v.Qualifier, "orcid affiliation lattes identifier") || strings.HasSuffix(v.Qualifier, "id") {
		item.leave(f) // Sites keep facts about a person under the same element as the names.
		return
	}
	if strings.Contains(v.Text, "@") && addressInText.MatchString(v.Text) {
		addNew(&item.Description.Notes, Text{Text: v.Text})
		if v.Text = strings.TrimSpace(addressInText.ReplaceAllString(v.Text, "")); v.Text == "" {
			return
		}
	}
	d, agent := &item.Description, newAgent(Text{Text: v.Text})
	agent.ORCID = item.orcids[f.authority]
	if identifier.Parse(f.authority).Scheme != identifier.UUID {
		agent.ORCID = cmp.Or(agent.ORCID, parseORCID(f.authority))
	}
	if mentionsAny(v.Qualifier, "corporate department institution") {
		agent = newOrganisation(v.Text)
	}
	if v.Element == DCContributor && v.Qualifier != "author" {
		if role := relatorCode(v.Qualifier); !slices.Contains(creatorRoles, role) { // A "director" is often a thesis's supervisor.
			agent.Role = role
		}
		d.Contributors = append(d.Contributors, agent)
		return
	}
	// Two authors can share a name, but one who is in both dc.creator and dc.contributor.author is one person.
	if first, named := item.authorFields[agent.Name]; !named || first == f.name() {
		item.authorFields[agent.Name] = f.name()
		d.Creators = append(d.Creators, agent)
	}
}

func (item *dspaceItem) addIdentifierField(v Value, f dspaceField) {
	switch {
	case mentionsAny(v.Qualifier, "orcid author"):
		item.leave(f)
	case mentionsAny(v.Qualifier, "partof parent related host"):
		item.Description.addRelated("", v.Text)
	default:
		item.Description.addStatedIdentifier(v.Qualifier, v.Text)
	}
	if v.Qualifier == "uri" && mentionsAny(v.Text, "handle /items/") {
		item.offerStartPage(v.Text)
	}
}

func (item *dspaceItem) addRelation(v Value) {
	d := &item.Description
	isTitle := identifier.Parse(v.Text).Scheme == identifier.Local || strings.Contains(v.Text, " ")
	switch {
	case v.Qualifier == "ispartof" && isTitle && d.Host.Title == "":
		d.Host.Title = v.Text
	case v.Qualifier == "ispartofseries" && item.series == "":
		item.series = v.Text
	case v.Qualifier == "ispartofseries":
		d.addRelated("series", v.Text)
	case v.Qualifier == "isbn":
		d.Host.addIdentifier(spellIdentifier("isbn", v.Text))
	case v.Qualifier == "uri":
		d.addRelated("", v.Text)
	default:
		d.addDataCiteRelation(v.Qualifier, v.Text)
	}
}

// addHostField reports whether it took the field. DSpace has no fields for the host
// that all sites use, but the last part of their names is much the same everywhere.
func (item *dspaceItem) addHostField(f dspaceField, line string) bool {
	host := &item.Description.Host
	var place *string
	switch last := cmp.Or(f.qualifier, f.element); {
	case f.element == "date" || f.element == "type" || f.element == "subject":
		return false
	case strings.HasSuffix(last, "issn"):
		host.addIdentifier(spellIdentifier("issn", line))
		return true
	case slices.Contains([]string{"journal", "journaltitle", "jtitle", "booktitle"}, last), last == "title" && strings.HasSuffix(f.element, "citation"):
		place = &host.Title
	case last == "volume" || last == "volumenumber":
		place = &host.Volume
	case last == "issue" || last == "issuenumber":
		place = &host.Issue
	case last == "startpage" || last == "spage" || last == "firstpage":
		place = &item.firstPage
	case last == "endpage" || last == "epage" || last == "lastpage":
		place = &item.lastPage
	default:
		return false
	}
	item.fill(place, line, f)
	return true
}

func (d *Description) addDSpaceRights(v Value) {
	switch {
	case levelNamedBy(v.Text) != "" || strings.Contains(v.Text, "/access_right/"):
		d.addAccessStatement(v.Text)
	case v.Qualifier == "uri":
		d.addTermsOfUse(v.Text, Text{})
	default:
		d.AddValue(v)
	}
}

// addEmbargo reads a field that speaks of an embargo. Each site has its own, with a date or with words.
func (item *dspaceItem) addEmbargo(f dspaceField, line string) {
	d, text := &item.Description, strings.TrimPrefix(line, embargoEndPrefix)
	_, isDate := dates.Parse(text)
	switch {
	case mentionsAny(f.name(), "start begin"), slices.Contains([]string{"no", "none", "false", "0", "n/a"}, strings.ToLower(text)):
		item.leave(f)
	case isDate:
		d.EmbargoEnd = laterEmbargoEnd(d.EmbargoEnd, text)
	default:
		addNew(&d.Rights, Text{Text: "Embargo: " + text})
	}
}

func (item *dspaceItem) finish(fields []dspaceField) {
	d := &item.Description
	d.Host.Pages = join("-", item.firstPage, item.lastPage)
	if d.Host.Title == "" {
		d.Host.Title = item.series
	} else {
		d.addRelated("series", item.series)
	}
	if item.degreeLevel != "" {
		d.Type = cmp.Or(d.Type, PublicationType(item.degreeLevel+" thesis"))
	}
	if d.saysEmbargoed() {
		d.EmbargoEnd = cmp.Or(d.EmbargoEnd, d.availableAfterDeposit())
	}
	if !slices.ContainsFunc(d.Dates, Date.isMain) { // The dates of deposit would otherwise stand in for the date of issue.
		isOfDeposit := func(kind string) bool { return kind == "accessioned" || kind == "available" }
		d.Dates = where(d.Dates, func(date Date) bool { return !isOfDeposit(date.Kind) })
		for _, f := range fields {
			if f.schema == "dc" && f.element == "date" && isOfDeposit(f.qualifier) || f.schema == "dcterms" && isOfDeposit(f.element) {
				item.leave(f)
			}
		}
	}
	// An ORCID has its place if its key has tied it to a name.
	item.Unplaced = where(item.Unplaced, func(u Unplaced) bool {
		isTheirs := func(a Agent) bool { return a.ORCID != "" && a.ORCID == parseORCID(u.Text) }
		return !strings.HasSuffix(u.Field, "orcid") || !slices.ContainsFunc(d.Creators, isTheirs) && !slices.ContainsFunc(d.Contributors, isTheirs)
	})
	d.moveHostNumbers()
}
