// Package metadata holds the [Description] of a work, and Sheaf's crosswalks.
//
// Every format is read into a Description, and every format is written from
// one. A [Field] is the part of it that an edit or a sheet's column replaces,
// and a [Record] is a description in XML, as it is served. docs/formats.md has
// the mappings as tables.
package metadata

import (
	"cmp"
	"strings"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// Description is all that is known about a work, apart from its files. Copies
// of one share their lists, so a list is replaced and never changed in place.
type Description struct {
	Titles       []Text  `json:"titles,omitempty"` // only the main title has no Kind
	Creators     []Agent `json:"creators,omitempty"`
	Contributors []Agent `json:"contributors,omitempty"`
	Publishers   []Agent `json:"publishers,omitempty"`
	Abstracts    []Text  `json:"abstracts,omitempty"`
	Subjects     []Text  `json:"subjects,omitempty"` // Kind is the scheme
	Coverage     []Text  `json:"coverage,omitempty"` // Kind is geographic or temporal
	Dates        []Date  `json:"dates,omitempty"`

	Type      string `json:"type,omitempty"`    // an info:eu-repo term
	Genres    []Text `json:"genres,omitempty"`  // the type in the source's own words
	Version   string `json:"version,omitempty"` // such as acceptedVersion
	Degree    string `json:"degree,omitempty"`
	Languages []Text `json:"languages,omitempty"`
	Formats   []Text `json:"formats,omitempty"`

	Host        Host         `json:"host,omitzero"`
	Sources     []Text       `json:"sources,omitempty"` // what it comes from, where that is only text
	Identifiers []Identifier `json:"identifiers,omitempty"`
	Related     []Identifier `json:"related,omitempty"` // of other things
	Funding     []Grant      `json:"funding,omitempty"`

	Licence    Licence `json:"licence,omitzero"`
	Rights     []Text  `json:"rights,omitempty"`
	EmbargoEnd string  `json:"embargo_end,omitempty"` // as the rights state it

	Technical Technical `json:"technical,omitzero"`
	// Notes are private: they are never served, indexed or put in a public page.
	Notes []Text `json:"notes,omitempty"`
}

// Text is a value in words.
type Text struct {
	Text string `json:"text"`
	Lang string `json:"lang,omitempty"`
	Kind string `json:"kind,omitempty"`
}

// KindAccess is the kind of rights that say who may read the work.
const KindAccess = "access"

// Kinds that the crosswalks act on.
const (
	kindAlternative  = "alternative"
	kindIssued       = "issued"
	kindResource     = "resource" // a genre that only says text, sound, image and the like
	kindPerson       = "person"
	kindOrganisation = "organisation"
)

// Agent is a person or an organisation.
type Agent struct {
	Name        string `json:"name"` // as "Family, Given" where the parts are known
	Lang        string `json:"lang,omitempty"`
	Kind        string `json:"kind,omitempty"` // person or organisation, if known
	Family      string `json:"family,omitempty"`
	Given       string `json:"given,omitempty"`
	Role        string `json:"role,omitempty"` // a MARC relator code, where it says more than the list that the agent is in
	ORCID       string `json:"orcid,omitempty"`
	ISNI        string `json:"isni,omitempty"`
	DAI         string `json:"dai,omitempty"`
	Affiliation string `json:"affiliation,omitempty"`
	ROR         string `json:"ror,omitempty"` // of the affiliation
}

// Date is a date of the work.
type Date struct {
	Text  string `json:"text"`            // as given
	Kind  string `json:"kind,omitempty"`  // such as issued or accepted; empty if the source does not say
	Value string `json:"value,omitempty"` // the year, month or day that it amounts to
}

// Host is the journal, book or series that a work is part of.
type Host struct {
	Title  string `json:"title,omitempty"`
	ISSN   string `json:"issn,omitempty"`
	ISBN   string `json:"isbn,omitempty"`
	Volume string `json:"volume,omitempty"`
	Issue  string `json:"issue,omitempty"`
	Pages  string `json:"pages,omitempty"`
	// Identifiers are its further numbers and addresses.
	Identifiers []string `json:"identifiers,omitempty"`
}

// Identifier names the work or, among the related things, something else.
type Identifier struct {
	Value    string            `json:"value"` // as given; of something related it may be a title
	Scheme   identifier.Scheme `json:"scheme,omitempty"`
	Relation string            `json:"relation,omitempty"`
}

// Grant is one funding of the work.
type Grant struct {
	Code      string `json:"code"` // its info:eu-repo/grantAgreement term
	Funder    string `json:"funder,omitempty"`
	FunderID  string `json:"funder_id,omitempty"`
	Programme string `json:"programme,omitempty"`
	Number    string `json:"number,omitempty"`
	Title     string `json:"title,omitempty"`
}

// Licence says what readers may do with the work.
type Licence struct {
	URI  string `json:"uri,omitempty"`
	Text string `json:"text,omitempty"`
}

// Technical holds the facts of a film or a recording.
type Technical struct {
	Seconds    float64 `json:"seconds,omitempty"`
	Picture    string  `json:"picture,omitempty"`
	Sound      string  `json:"sound,omitempty"`
	Encryption string  `json:"encryption,omitempty"`
}

// MainTitle returns the title that the work goes by.
func (d *Description) MainTitle() Text {
	for _, title := range d.Titles {
		if title.Kind == "" {
			return title
		}
	}
	return cmp.Or(d.Titles...)
}

// Title returns the main title on one line, or "".
func (d *Description) Title() string { return xmlio.OneLine(d.MainTitle().Text) }

// Issued returns the date of issue as W3CDTF, or failing that the next best. DSpace
// lists the instants of accession before it, so a date with no time of day goes first.
func (d *Description) Issued() string {
	instant := ""
	for _, date := range d.mainDates() {
		if date.Value != "" && !isInstant(date.Text) {
			return date.Value
		}
		instant = cmp.Or(instant, date.Value)
	}
	return instant
}

// DateInWords returns the date of issue. If that is only in words such as "ca. 1900", it returns those and not their year.
func (d *Description) DateInWords() string {
	issued := d.Issued()
	for _, date := range d.Dates {
		// The MODS that Sheaf writes has the words as another date, beside their year.
		if issued != "" && date.Value == issued && (date.isMain() || date.Kind == "other" || date.Kind == "created") && date.isInWords() {
			return date.Text
		}
	}
	return cmp.Or(issued, cmp.Or(d.mainDates()...).Text)
}

func (date Date) isInWords() bool {
	if date.Text == date.Value {
		return false
	}
	_, isISO := dates.Parse(date.Text)
	return !isISO
}

func isInstant(text string) bool {
	return len(text) > len(time.DateOnly) && !Date{Text: text}.isInWords()
}

// mainDates returns the dates of the best kind that the work has.
func (d *Description) mainDates() []Date {
	if main := where(d.Dates, Date.isMain); len(main) > 0 {
		return main
	}
	for _, kind := range []string{"created", "copyrighted", "other", "captured"} {
		if same := where(d.Dates, func(date Date) bool { return date.Kind == kind }); len(same) > 0 {
			return same
		}
	}
	return d.Dates
}

func (date Date) isMain() bool { return date.Kind == "" || date.Kind == kindIssued }

func newDate(kind, text string) Date {
	date := Date{Text: text, Kind: kind}
	instant, ok := dates.Parse(text)
	switch {
	case !ok:
		date.Value = dates.ParseCatalogued(text)
	case len(text) == len("2006") || len(text) == len("2006-01"):
		date.Value = text
	default:
		// An instant counts for the day where it was written, which in UTC may be another.
		if day, err := time.Parse(time.DateOnly, text[:min(len(text), len(time.DateOnly))]); err == nil {
			instant = day
		}
		date.Value = instant.Format(time.DateOnly)
	}
	return date
}

// Public returns the description without what is private.
func (d Description) Public() Description {
	d.Notes = nil
	return d
}

// Names returns the names of some agents.
func Names(agents []Agent) []string { return each(agents, func(a Agent) string { return a.Name }) }

// Texts returns the words of some values.
func Texts(values []Text) []string { return each(values, func(t Text) string { return t.Text }) }

// Values returns some identifiers as they were given.
func Values(ids []Identifier) []string {
	return each(ids, func(id Identifier) string { return id.Value })
}

func each[T, U any](items []T, convert func(T) U) []U {
	var converted []U
	for _, item := range items {
		converted = append(converted, convert(item))
	}
	return converted
}

func where[T any](items []T, keep func(T) bool) (kept []T) {
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func join(separator string, parts ...string) string {
	return strings.Join(where(parts, func(part string) bool { return part != "" }), separator)
}
