package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// Add puts each text that is not empty where a Dublin Core element belongs.
func (d *Description) Add(element Element, texts ...string) {
	for _, text := range texts {
		d.AddValue(Value{Element: element, Text: text})
	}
}

// AddIn is Add for one text in a given language.
func (d *Description) AddIn(lang string, element Element, text string) {
	d.AddValue(Value{Element: element, Text: text, Lang: lang})
}

// AddValue puts a simple or qualified Dublin Core value where it belongs.
func (d *Description) AddValue(v Value) {
	text := Text{Text: strings.TrimSpace(v.Text), Lang: languageTag(v.Lang)}
	if text.Text == "" {
		return
	}
	switch v.Element {
	case DCTitle:
		d.addTitle(Text{text.Text, text.Lang, v.Qualifier})
	case DCCreator:
		d.Creators = append(d.Creators, newAgent(text))
	case DCContributor:
		agent := newAgent(text)
		agent.Role = relatorOf[v.Qualifier]
		d.Contributors = append(d.Contributors, agent)
	case DCPublisher:
		addNew(&d.Publishers, newAgent(text))
	case DCSubject:
		addNew(&d.Subjects, Text{text.Text, text.Lang, v.Qualifier})
	case DCDescription:
		d.addAbstract(text, v.Qualifier)
	case DCCoverage:
		addNew(&d.Coverage, Text{text.Text, text.Lang, coverageKinds[v.Qualifier]})
	case DCDate:
		d.addDate(strings.TrimPrefix(v.Qualifier, "date"), text.Text)
	case DCType:
		d.addType(text)
	case DCFormat:
		addNew(&d.Formats, Text{text.Text, text.Lang, v.Qualifier})
	case DCLanguage:
		addNew(&d.Languages, Text{Text: text.Text})
	case DCSource:
		addNew(&d.Sources, text)
	case DCIdentifier:
		addNew(&d.Identifiers, newIdentifier(text.Text, ""))
	case DCRelation:
		d.addRelated(v.Qualifier, text.Text)
	case DCRights:
		d.addRights(asAccess(text, v.Qualifier == "accessrights"), v.Qualifier == "license")
	}
}

var (
	relatorOf     = map[string]string{"advisor": "ths", "supervisor": "ths", "editor": "edt", "illustrator": "ill", "translator": "trl", "funder": roleFunder}
	coverageKinds = map[string]string{"spatial": "geographic", "temporal": "temporal"}
)

// addNew looks back only so far, which keeps a record with thousands of values linear.
func addNew[T comparable](list *[]T, item T) {
	if !slices.Contains((*list)[max(0, len(*list)-200):], item) {
		*list = append(*list, item)
	}
}

func (d *Description) addAbstract(text Text, qualifier string) {
	switch qualifier {
	case "provenance": // DSpace hides this one, because it has the depositor's name and address.
		addNew(&d.Notes, text)
	case "abstract":
		addNew(&d.Abstracts, text)
	default:
		addNew(&d.Abstracts, Text{text.Text, text.Lang, qualifier})
	}
}

// addTitle takes the first title of no stated kind for the main one.
func (d *Description) addTitle(title Text) {
	if title.Text == "" || slices.ContainsFunc(d.Titles[max(0, len(d.Titles)-200):], func(t Text) bool { return t.Text == title.Text && t.Lang == title.Lang }) {
		return
	}
	switch {
	case title.Kind != "":
		d.Titles = append(d.Titles, title)
	case len(d.Titles) > 0 && d.Titles[0].Kind == "":
		d.Titles = append(d.Titles, Text{title.Text, title.Lang, kindAlternative})
	default:
		d.Titles = append([]Text{title}, d.Titles...)
	}
}

func (d *Description) addDate(kind, text string) {
	if end, isEmbargo := strings.CutPrefix(text, embargoEndPrefix); isEmbargo {
		d.EmbargoEnd = max(d.EmbargoEnd, end)
	} else if text != "" {
		addNew(&d.Dates, newDate(kind, text))
	}
}

func (d *Description) addType(genre Text) {
	if version := VersionTerm(genre.Text); genre.Text == Semantics+version && d.Version == "" {
		d.Version = version
		return
	}
	if d.Type == "" {
		d.Type = PublicationType(genre.Text)
	}
	if resourceType(genre.Text) != "" {
		genre.Kind = kindResource
	}
	if genre.Text != d.Type && genre.Text != "" {
		addNew(&d.Genres, genre)
	}
}

func newIdentifier(text, relation string) Identifier {
	return Identifier{Value: text, Scheme: identifier.Parse(text).Scheme, Relation: relation}
}

func (d *Description) addRelated(relation, text string) {
	if strings.HasPrefix(text, grantPrefix) {
		d.addGrant(newGrant(text))
	} else if text != "" {
		addNew(&d.Related, newIdentifier(text, relation))
	}
}

var licenceAddress = regexp.MustCompile(`(?i)^https?://(www\.)?(creativecommons\.org|opensource\.org|opendatacommons\.org|spdx\.org)/\S+$`)

// asAccess marks words that stood where only access is stated. A term of the vocabulary needs no mark.
func asAccess(rights Text, statesAccess bool) Text {
	if statesAccess && !isURI(rights.Text) {
		rights.Kind = KindAccess
	}
	return rights
}

// addRights takes the first licence for the work's licence, and keeps all else as rights.
func (d *Description) addRights(rights Text, isLicence bool) {
	isAddress := isURI(rights.Text)
	switch {
	case rights.Text == "" || rights.Text == d.Licence.URI || rights.Text == d.Licence.Text:
	case isAddress && d.Licence.URI == "" && (isLicence && identifier.IsWebAddress(rights.Text) || licenceAddress.MatchString(rights.Text)):
		d.Licence.URI = rights.Text
	case !isAddress && isLicence && d.Licence.Text == "":
		d.Licence.Text = rights.Text
	default:
		addNew(&d.Rights, rights)
	}
}

func isURI(text string) bool { return xmlio.Scheme(text) != "" && !strings.Contains(text, " ") }

// Extend adds what another description of the same work says and this one does not.
func (d *Description) Extend(other *Description) {
	for _, title := range other.Titles {
		if !slices.Contains(Texts(d.Titles), title.Text) {
			d.addTitle(title)
		}
	}
	for _, spec := range fieldSpecs {
		if spec.name != FieldTitle && spec.name != FieldAlternativeTitle {
			spec.extend(d, other)
		}
	}
	d.Type = cmp.Or(d.Type, other.Type)
}
