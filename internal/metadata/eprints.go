package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// eprintReader gathers the description of an eprint. It empties each element
// whose value it has placed, so that what is left in the end has no place.
type eprintReader struct {
	Description
	root     *etree.Element
	unplaced []Unplaced
}

// ReadEPrint reads an eprint of EPrints XML, and returns the values that have no place in its description too.
// It uses the element up. The caller first empties the fields that it has a place for itself, such as those of files.
func ReadEPrint(root *etree.Element) (Description, []Unplaced) {
	r := &eprintReader{root: root}
	r.readTexts()
	r.readType()
	r.readPeople()
	r.readDates()
	r.readHost()
	r.readIdentifiers()
	r.readRelations()
	r.readFunding()
	r.keepRest(root, "")
	d := &r.Description
	d.moveHostNumbers()
	FieldResourceType.Copy(d, d) // This gives the types the order that a patch does.
	d.repair()
	return *d, r.unplaced
}

// takeText returns the text of an element that has no children, and empties it.
func takeText(e *etree.Element) string {
	if e == nil || xmlio.Child(e, "") != nil {
		return ""
	}
	text := xmlio.Text(e)
	e.Child = nil
	return text
}

// takeLine takes, on one line, the first of the named children that has any text.
func takeLine(parent *etree.Element, names ...string) string {
	for _, name := range names {
		if text := takeText(xmlio.Child(parent, name)); text != "" {
			return xmlio.OneLine(text)
		}
	}
	return ""
}

// EPrintValues returns the elements that hold the values of a field: its items if it is a list, and otherwise itself.
func EPrintValues(parent *etree.Element, field string) (values []*etree.Element) {
	for e := range xmlio.Children(parent, field) {
		if xmlio.Child(e, "item") == nil {
			values = append(values, e)
		}
		values = slices.AppendSeq(values, xmlio.Children(e, "item"))
	}
	return values
}

// take returns the values of some fields. A site in several languages gives each value its language.
func (r *eprintReader) take(fields ...string) (texts []Text) {
	for _, field := range fields {
		for _, e := range EPrintValues(r.root, field) {
			text := Text{Text: takeText(e)}
			if inner := cmp.Or(xmlio.Child(e, "text"), xmlio.Child(e, "name"), xmlio.Child(e, field)); inner != nil {
				text = Text{Text: takeText(inner), Lang: languageTag(takeLine(e, "lang", "language"))}
			} else if xmlio.Child(e, "") != nil && !slices.ContainsFunc(e.ChildElements(), isNoTextMarkup) {
				text.Text, e.Child = plainText(e), nil
			}
			if text.Text != "" {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

var textMarkup = setOfWords("i b u em strong sub sup p br span")

func isNoTextMarkup(e *etree.Element) bool { return !textMarkup[e.Tag] }

// add puts the values of some fields where a Dublin Core element belongs.
func (r *eprintReader) add(element Element, qualifier string, fields ...string) {
	for _, text := range r.take(fields...) {
		if element != DCDescription {
			text.Text = xmlio.OneLine(text.Text)
		}
		r.AddValue(Value{Element: element, Qualifier: qualifier, Text: text.Text, Lang: text.Lang})
	}
}

func (r *eprintReader) readTexts() {
	r.add(DCTitle, "", "title")
	r.add(DCTitle, kindAlternative, "alt_title", "title_alt", "alternative_title", "othertitles")
	r.add(DCDescription, "abstract", "abstract")
	// EPrints shows the note as "Additional Information", but staff also use it for whom to write to.
	if note := xmlio.Child(r.root, "note"); note != nil && !emailAddress.MatchString(xmlio.Text(note)) {
		r.add(DCDescription, "note", "note")
	}
	for _, keywords := range r.take("keywords") {
		for _, keyword := range splitKeywords(keywords.Text) {
			r.AddIn(keywords.Lang, DCSubject, xmlio.OneLine(keyword))
		}
	}
	r.add(DCSubject, "", "subjects")
	r.add(DCPublisher, "", "publisher")
	r.add(DCLanguage, "", "language")
	r.add(DCRights, "", "rights")
	for _, holder := range r.take("copyright_holders") {
		r.Add(DCRights, "© "+xmlio.OneLine(holder.Text))
	}
	if pages := takeLine(r.root, "pages"); pages != "" {
		r.AddValue(Value{Element: DCFormat, Qualifier: "extent", Text: pages + " pages"})
	}
}

// splitKeywords parts them at commas only if nothing stronger does.
func splitKeywords(text string) []string {
	switch {
	case strings.Contains(text, ";"):
		return strings.Split(text, ";")
	case strings.Contains(text, ","):
		return strings.Split(text, ",")
	}
	return strings.Split(text, "\n")
}

// eprintTypes has the kinds of monographs and theses that [PublicationType] does not know by their words.
var eprintTypes = map[string]string{
	"monograph": "report", "phd": "doctoralThesis", "dphil": "doctoralThesis", "engd": "doctoralThesis", "postdoctoral": "doctoralThesis",
	"mphil": "masterThesis",
}

func (r *eprintReader) readType() {
	inWords := strings.NewReplacer("_", " ").Replace
	kind, subkind := takeLine(r.root, "type"), ""
	switch kind {
	case "monograph":
		subkind = takeLine(r.root, "monograph_type")
		if subkind != "other" {
			r.Type = PublicationType(subkind)
		}
	case "conference_item":
		subkind = takeLine(r.root, "pres_type")
	case "thesis":
		level := takeLine(r.root, "thesis_type")
		r.Type = cmp.Or(PublicationType(level+" thesis"), prefixed(Semantics, eprintTypes[level]))
		r.Degree = cmp.Or(takeLine(r.root, "thesis_degree", "thesis_name"), level)
		if level != "" && level != "other" {
			kind = level + " thesis"
		}
	}
	r.Type = cmp.Or(r.Type, prefixed(Semantics, eprintTypes[kind]), PublicationType(kind))
	if subkind == "other" {
		subkind = ""
	}
	r.Add(DCType, inWords(kind), inWords(subkind))
}

// readDates takes the field date for the date of issue, as EPrints cites it, unless it is that of an earlier step.
func (r *eprintReader) readDates() {
	for _, holder := range append([]*etree.Element{r.root}, EPrintValues(r.root, "dates")...) {
		kind := xmlio.Text(holder, "date_type")
		switch {
		case kind == "submitted" || kind == "accepted":
			takeLine(holder, "date_type")
		case kind == "published":
			takeLine(holder, "date_type")
			kind = kindIssued
		case holder == r.root:
			kind = kindIssued
		default:
			continue
		}
		r.addDate(kind, takeLine(holder, "date"))
	}
}

func (r *eprintReader) readHost() {
	host := &r.Host
	host.Title = takeLine(r.root, "publication", "book_title")
	if r.Type == Semantics+"bookPart" && xmlio.Text(r.root, "book_title") != "" {
		r.addRelated("series", host.Title)
		host.Title = takeLine(r.root, "book_title")
	}
	if event := takeLine(r.root, "event_title"); event != "" {
		host.Title = cmp.Or(host.Title, event)
		if whole := join(", ", event, takeLine(r.root, "event_location"), takeLine(r.root, "event_dates")); whole != host.Title {
			r.Add(DCSource, whole)
		}
	}
	if series := takeLine(r.root, "series"); host.Title == "" {
		host.Title = series
	} else {
		r.addRelated("series", series)
	}
	host.Volume, host.Issue, host.Pages = takeLine(r.root, "volume"), takeLine(r.root, "number"), takeLine(r.root, "pagerange", "article_number")
	for _, issn := range r.take("issn", "eissn") {
		host.addIdentifier(spellIdentifier("issn", issn.Text))
	}
	r.add(DCSource, "", "official_cit")
}

func (r *eprintReader) readIdentifiers() {
	for _, scheme := range []string{"doi", "isbn", "urn"} {
		for _, id := range r.take(scheme) {
			r.addOnce(spellIdentifier(scheme, xmlio.OneLine(id.Text)))
		}
	}
	for _, id := range r.take("id_number") {
		if identifier.Parse(id.Text).Scheme == identifier.DOI {
			id.Text = spellIdentifier("doi", id.Text)
		}
		r.addOnce(xmlio.OneLine(id.Text))
	}
	for _, address := range r.take("official_url") { // It is mostly the publisher's page, and may be that of a whole journal.
		hasDOI := slices.ContainsFunc(r.Identifiers, func(id Identifier) bool { return id.Scheme == identifier.DOI })
		switch {
		case r.HasIdentifier(address.Text):
		case !hasDOI && identifier.Parse(address.Text).Scheme == identifier.DOI:
			r.Add(DCIdentifier, address.Text)
		default:
			r.addRelated("", xmlio.OneLine(address.Text))
		}
	}
}

func (r *eprintReader) addOnce(id string) {
	if !r.HasIdentifier(id) {
		r.Add(DCIdentifier, id)
	}
}

func (r *eprintReader) readRelations() {
	for _, item := range EPrintValues(r.root, "related_url") {
		if address := cmp.Or(takeLine(item, "url"), takeText(item)); !r.HasIdentifier(address) {
			r.addRelated("", address)
		}
	}
	r.add(DCRelation, "", "related_url_url")
	// These hold the number of another eprint, whose address differs from this one's only in that.
	if site, _, isAddress := strings.Cut(xmlio.Attr(r.root, "id"), "/id/eprint/"); isAddress {
		r.addRelated("isversionof", prefixed(site+"/id/eprint/", takeLine(r.root, "succeeds")))
		r.addRelated("references", prefixed(site+"/id/eprint/", takeLine(r.root, "commentary")))
	}
}

func (r *eprintReader) readFunding() {
	for _, item := range EPrintValues(r.root, "funders") {
		grant := Grant{Funder: cmp.Or(xmlio.OneLine(takeText(item)), takeLine(item, "agency", "name", "funder_name")), Number: takeLine(item, "grant_number", "grant")}
		if grant != (Grant{}) {
			r.addFunding(grant)
		}
	}
	r.add(DCRelation, "", "projects")
}
