package metadata

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/dates"
)

// Field is a part of a description that is replaced as a whole. Its name is that of its flag in sheaf edit.
type Field string

// The fields.
const (
	FieldTitle            Field = "title"
	FieldAlternativeTitle Field = "alternative-title"
	FieldCreator          Field = "creator"
	FieldContributor      Field = "contributor"
	FieldPublisher        Field = "publisher"
	FieldAbstract         Field = "description"
	FieldSubject          Field = "subject"
	FieldCoverage         Field = "coverage"
	FieldDate             Field = "date"
	FieldOtherDate        Field = "other-date"
	FieldType             Field = "type"
	FieldResourceType     Field = "resource-type"
	FieldVersion          Field = "version"
	FieldDegree           Field = "degree"
	FieldLanguage         Field = "language"
	FieldFormat           Field = "format"
	FieldHost             Field = "host"
	FieldSource           Field = "source"
	FieldIdentifier       Field = "identifier"
	FieldRelation         Field = "relation"
	FieldFunding          Field = "funding"
	FieldLicence          Field = "licence"
	FieldRights           Field = "rights"
	FieldEmbargoEnd       Field = "rights-embargo"
	FieldDuration         Field = "duration"
	FieldPicture          Field = "picture"
	FieldSound            Field = "sound"
	FieldEncryption       Field = "encryption"
	FieldNote             Field = "note"
)

// fieldSpecs says for each field where it lies in a description, and what completes or checks a value that is given as text.
var fieldSpecs = []fieldSpec{
	newField(FieldTitle, DCTitle, "the main title", single, partOf(titles, func(t Text) bool { return t.Kind == "" }, inFront), withKind("")),
	newField(FieldAlternativeTitle, DCTitle, "a further title; details: lang, kind", several, partOf(titles, func(t Text) bool { return t.Kind != "" }, behind), orKind(kindAlternative)),
	newField(FieldCreator, DCCreator, `an author, as "Family, Given"; details: role, orcid, isni, dai, affiliation, ror`, several, list(func(d *Description) *[]Agent { return &d.Creators }), splitName),
	newField(FieldContributor, DCContributor, "a supervisor, editor or the like, with the details of a creator", several, list(func(d *Description) *[]Agent { return &d.Contributors }), splitName),
	newField(FieldPublisher, DCPublisher, "a publisher", several, list(func(d *Description) *[]Agent { return &d.Publishers }), splitName),
	newField(FieldAbstract, DCDescription, "an abstract; details: lang", several, list(func(d *Description) *[]Text { return &d.Abstracts }), nil),
	newField(FieldSubject, DCSubject, "a keyword; details: lang, and kind for its scheme", several, list(func(d *Description) *[]Text { return &d.Subjects }), nil),
	newField(FieldCoverage, DCCoverage, "a place or period that the work is about", several, list(func(d *Description) *[]Text { return &d.Coverage }), nil),
	newField(FieldDate, DCDate, "the date of issue: a day, a month or a year", single, partOf(allDates, Date.isMain, inFront), readDate("")),
	newField(FieldOtherDate, DCDate, "a further date; details: kind, such as accepted", several, partOf(allDates, func(d Date) bool { return !d.isMain() }, behind), readDate("other")),
	newField(FieldType, DCType, `the type in plain words, such as "PhD thesis"`, several, place[Text]{typeEntries, setTypes}, nil),
	newField(FieldResourceType, DCType, "Text, Sound, MovingImage or another DCMI type", several, partOf(genres, func(t Text) bool { return t.Kind == kindResource }, behind), withKind(kindResource)),
	newField(FieldVersion, DCType, "draft, submitted, accepted, published or updated", single, word(func(d *Description) *string { return &d.Version }), readVersion),
	newField(FieldDegree, "", "the degree that a thesis is for", single, word(func(d *Description) *string { return &d.Degree }), nil),
	newField(FieldLanguage, DCLanguage, "a language code, such as en", several, list(func(d *Description) *[]Text { return &d.Languages }), nil),
	newField(FieldFormat, DCFormat, "an extent or a media type", several, list(func(d *Description) *[]Text { return &d.Formats }), nil),
	newField(FieldHost, DCSource, "the journal, book or series; details: issn, isbn, volume, issue, pages", single, place[Host]{hostEntries, setHost}, checkHost),
	newField(FieldSource, DCSource, "what the work comes from, in words", several, list(func(d *Description) *[]Text { return &d.Sources }), nil),
	newField(FieldIdentifier, DCIdentifier, "a DOI, handle, ISBN or other identifier of the work", several, list(func(d *Description) *[]Identifier { return &d.Identifiers }), readIdentifier),
	newField(FieldRelation, DCRelation, "the identifier or title of something related; details: relation", several, list(func(d *Description) *[]Identifier { return &d.Related }), readIdentifier),
	newField(FieldFunding, DCRelation, "a grant, as FUNDER/PROGRAMME/NUMBER; details: funder-id, title", several, list(func(d *Description) *[]Grant { return &d.Funding }), readGrant),
	newField(FieldLicence, DCRights, "the licence, as a URI or a name or both", several, place[Text]{licenceEntries, setLicence}, nil),
	newField(FieldRights, DCRights, "a statement of rights", several, list(func(d *Description) *[]Text { return &d.Rights }), nil),
	newField(FieldEmbargoEnd, DCDate, "the end of the embargo that the rights speak of", single, word(func(d *Description) *string { return &d.EmbargoEnd }), readDay),
	newField(FieldDuration, "", "the playing time, such as 1h32m", single, place[Text]{durationEntries, setDuration}, readDuration),
	newField(FieldPicture, "", "the picture size", single, word(func(d *Description) *string { return &d.Technical.Picture }), nil),
	newField(FieldSound, "", "the sound format", single, word(func(d *Description) *string { return &d.Technical.Sound }), nil),
	newField(FieldEncryption, "", "how the content is encrypted", single, word(func(d *Description) *string { return &d.Technical.Encryption }), nil),
	newField(FieldNote, "", "a private note, which is never served", several, list(func(d *Description) *[]Text { return &d.Notes }), nil),
}

// Fields lists every field.
func Fields() []Field { return each(fieldSpecs, func(spec fieldSpec) Field { return spec.name }) }

// FieldNamed returns the field that a name means, in any of its usual spellings.
func FieldNamed(name string) (Field, bool) {
	name = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "-")
	field := cmp.Or(fieldSynonyms[name], Field(name))
	return field, field.spec() != nil
}

var fieldSynonyms = map[string]Field{"abstract": FieldAbstract, "license": FieldLicence, "author": FieldCreator, "keyword": FieldSubject}

func (f Field) spec() *fieldSpec {
	for i := range fieldSpecs {
		if fieldSpecs[i].name == f {
			return &fieldSpecs[i]
		}
	}
	return nil
}

// Usage says what a value of the field is.
func (f Field) Usage() string { return f.spec().usage }

// Entries returns the field's values in d.
func (f Field) Entries(d *Description) []Entry { return f.spec().entries(d) }

// Show returns the field's values in d on one line, or "" if it has none.
func (f Field) Show(d *Description) string {
	return strings.Join(each(f.Entries(d), Entry.String), " || ")
}

// Same reports whether two descriptions have the same values in the field.
func (f Field) Same(a, b *Description) bool { return slices.Equal(f.Entries(a), f.Entries(b)) }

// Copy gives dst the values that src has in the field.
func (f Field) Copy(dst, src *Description) { f.spec().copy(dst, src, nil) }

// Differing returns the fields in which two descriptions differ.
func Differing(a, b *Description) []Field {
	return where(Fields(), func(f Field) bool { return !f.Same(a, b) })
}

func titles(d *Description) *[]Text   { return &d.Titles }
func genres(d *Description) *[]Text   { return &d.Genres }
func allDates(d *Description) *[]Date { return &d.Dates }

func typeEntries(d *Description) []Text {
	return where(append([]Text{{Text: d.Type}}, d.Genres...), func(t Text) bool { return t.Text != "" && t.Kind != kindResource })
}

func setTypes(d *Description, types []Text) {
	resources := where(d.Genres, func(t Text) bool { return t.Kind == kindResource })
	d.Type, d.Genres = "", nil
	for _, genre := range append(slices.Clone(types), resources...) {
		d.addType(genre)
	}
}

func hostEntries(d *Description) []Host {
	if entryOf(d.Host) == (Entry{}) && len(d.Host.Identifiers) == 0 {
		return nil
	}
	return []Host{d.Host}
}

func setHost(d *Description, hosts []Host) { d.Host = append(hosts, Host{})[0] }

func licenceEntries(d *Description) []Text {
	return where([]Text{{Text: d.Licence.Text}, {Text: d.Licence.URI}}, func(t Text) bool { return t.Text != "" })
}

func setLicence(d *Description, values []Text) {
	d.Licence = Licence{}
	for _, value := range values {
		if isURI(value.Text) && d.Licence.URI == "" {
			d.Licence.URI = value.Text
		} else {
			d.Licence.Text = join("; ", d.Licence.Text, value.Text)
		}
	}
}

// Duration returns the playing time in words such as 1m30s, or "".
func (t Technical) Duration() string {
	if t.Seconds == 0 {
		return ""
	}
	return time.Duration(t.Seconds * float64(time.Second)).Round(time.Millisecond).String()
}

func durationEntries(d *Description) []Text { return textIfAny(d.Technical.Duration()) }

func setDuration(d *Description, values []Text) {
	length, _ := time.ParseDuration(cmp.Or(values...).Text) // readDuration has checked it, and no value gives zero
	d.Technical.Seconds = length.Seconds()
}

func readDuration(t *Text) error {
	if length, err := time.ParseDuration(t.Text); err != nil || length <= 0 {
		return fmt.Errorf("%q is not a playing time such as 1h32m10s", t.Text)
	}
	return nil
}

func withKind(kind string) func(*Text) error {
	return func(t *Text) error {
		t.Kind = kind
		return nil
	}
}

func orKind(kind string) func(*Text) error {
	return func(t *Text) error {
		if t.Kind == "" || t.Kind == noDetail {
			t.Kind = kind
		}
		return nil
	}
}

func splitName(a *Agent) error {
	split := newAgent(Text{Text: a.Name})
	a.Kind, a.Family, a.Given = split.Kind, split.Family, split.Given
	return refuseUnknownDetail(a.Name)
}

func checkHost(h *Host) error { return refuseUnknownDetail(h.Title) }

// refuseUnknownDetail keeps a misspelt detail from being published as part of a name.
func refuseUnknownDetail(text string) error {
	if match := lastDetail.FindStringSubmatch(text); match != nil {
		return fmt.Errorf("it has no detail %q; sheaf edit --help lists them", match[1])
	}
	return nil
}

func readDate(kind string) func(*Date) error {
	return func(date *Date) error {
		written, err := dates.ParseWritten(date.Text)
		if errors.Is(err, dates.ErrNoDate) { // Cataloguers write such dates as "ca. 1900".
			written, err = date.Text, nil
		}
		if kind == "" || date.isMain() || date.Kind == noDetail {
			date.Kind = kind
		}
		*date = newDate(date.Kind, written)
		return err
	}
}

func readDay(t *Text) error {
	day, err := dates.ParseDay(t.Text)
	t.Text = dates.Short(day)
	return err
}

func readVersion(t *Text) (err error) {
	t.Text, err = ParseVersion(t.Text)
	return err
}

func readIdentifier(id *Identifier) error {
	*id = newIdentifier(id.Value, id.Relation)
	return nil
}

func readGrant(g *Grant) error {
	read := newGrant(g.Code)
	if read.Funder == "" || read.Number == "" {
		return fmt.Errorf("%q is not a grant such as EC/H2020/123456; with no programme, write NWO//123", g.Code)
	}
	read.FunderID, read.Title = g.FunderID, cmp.Or(g.Title, read.Title)
	*g = read
	return nil
}
