package metadata

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

// One value of a field is written as its text and then its details, as in
// "Sample, Ada; orcid=0000-0002-1825-0097". That is how an operator gives a
// value, and how reports show one.

// detail is something that is known of a value, besides its text.
type detail struct {
	key   string
	value *string
}

// notable is a type of value that has a notation.
type notable[T any] interface {
	*T
	notation() (text *string, details []detail)
}

func (t *Text) notation() (*string, []detail) {
	return &t.Text, []detail{{"lang", &t.Lang}, {"kind", &t.Kind}}
}

func (a *Agent) notation() (*string, []detail) {
	return &a.Name, []detail{{"role", &a.Role}, {"orcid", &a.ORCID}, {"isni", &a.ISNI}, {"dai", &a.DAI}, {"affiliation", &a.Affiliation}, {"ror", &a.ROR}}
}

func (date *Date) notation() (*string, []detail) {
	return &date.Text, []detail{{"kind", &date.Kind}}
}

func (h *Host) notation() (*string, []detail) {
	return &h.Title, []detail{{"issn", &h.ISSN}, {"isbn", &h.ISBN}, {"volume", &h.Volume}, {"issue", &h.Issue}, {"pages", &h.Pages}}
}

func (id *Identifier) notation() (*string, []detail) {
	return &id.Value, []detail{{"relation", &id.Relation}}
}

func (g *Grant) notation() (*string, []detail) {
	return &g.Code, []detail{{"funder-id", &g.FunderID}, {"title", &g.Title}}
}

// Entry is one value of a field, in the form that compares: on one line, and in one Unicode form.
type Entry struct {
	Text    string
	Details string // each with "; " before it
}

func (e Entry) String() string { return e.Text + e.Details }

func entryOf[T any, P notable[T]](value T) Entry {
	text, details := P(&value).notation()
	entry := Entry{Text: comparableText(*text)}
	for _, d := range details {
		if *d.value != "" && (d.key != "kind" || *d.value != kindIssued) { // A date with no kind is taken for that of issue.
			entry.Details += "; " + d.key + "=" + comparableText(*d.value)
		}
	}
	return entry
}

func comparableText(text string) string { return norm.NFC.String(xmlio.OneLine(text)) }

// noDetail stands for a detail that the operator takes away, as in "orcid=none".
const noDetail = "none"

var lastDetail = regexp.MustCompile(`;\s*([a-zA-Z-]+)\s*=([^;]*)$`)

// parseNotation takes only the details that the type has off the end, so that any other text stays text.
func parseNotation[T any, P notable[T]](written string) (value T, err error) {
	text, details := P(&value).notation()
	for {
		match := lastDetail.FindStringSubmatch(written)
		if match == nil {
			break
		}
		i := slices.IndexFunc(details, func(d detail) bool { return strings.EqualFold(d.key, match[1]) })
		if i < 0 {
			break
		}
		given := cmp.Or(strings.TrimSpace(match[2]), noDetail)
		if *details[i].value, err = checkDetail(details[i].key, given); err != nil {
			return value, err
		}
		written = strings.TrimSuffix(written, match[0])
	}
	*text = strings.TrimSpace(written)
	return value, nil
}

var orcidSyntax = regexp.MustCompile(`(?i)^(?:(?:https?://)?(?:www\.)?orcid\.org/)?(\d{4}-\d{4}-\d{4}-\d{3}[\dX])$`)

func checkDetail(key, value string) (string, error) {
	switch {
	case value == noDetail:
	case key == "orcid":
		if orcid := parseORCID(value); orcid != "" {
			return orcid, nil
		}
		return "", fmt.Errorf("%q is not an ORCID such as 0000-0002-1825-0097", value)
	case key == "dai":
		return strings.TrimPrefix(value, daiScheme+"/"), nil
	case key == "lang":
		if tag := languageTag(value); tag != "" {
			return tag, nil
		}
		return "", fmt.Errorf("%q is not a language code such as en", value)
	case key == "role":
		if code := cmp.Or(relatorCode(value), strings.ToLower(value)); relator.IsCode(code) {
			return code, nil
		}
		return "", fmt.Errorf("%q is not a MARC relator code such as ths or edt", value)
	}
	return value, nil
}

func parseORCID(text string) string {
	if match := orcidSyntax.FindStringSubmatch(text); match != nil {
		return strings.ToUpper(match[1])
	}
	return ""
}
