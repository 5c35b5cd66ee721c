package metadata

import (
	"iter"
	"strings"
	"time"

	"sheaf/internal/base/xmlio"
)

// Surroundings is what DIDL says around a work's metadata, and a harvester of oai_dc would otherwise miss.
type Surroundings struct {
	StartPage string
	// OnlyIfNoAddress leaves the start page out of a record that has a web address of its own.
	OnlyIfNoAddress bool
	Identifier      string
	AccessTerm      string // such as openAccess; it replaces the stored term and its embargo date
	EmbargoEnd      time.Time
}

// storedValue is one value of a record that [DC.XML] wrote.
type storedValue struct {
	element Element
	text    string // still escaped
	xml     string // the whole element, with its line end
}

// storedValues reads a record that [DC.XML] wrote, without building a tree. It
// can, because that has only elements with text, in which every < is escaped.
func storedValues(stored string) iter.Seq[storedValue] {
	return func(yield func(storedValue) bool) {
		for rest := strings.TrimPrefix(stored, dcStart); strings.HasPrefix(rest, "<dc:"); {
			tag, after, _ := strings.Cut(rest, ">")
			text, _, _ := strings.Cut(after, "<")
			name, _, _ := strings.Cut(tag[len("<dc:"):], " ")
			size := min(len(rest), len(tag)+len(text)+len(name)+len("></dc:>\n"))
			if !yield(storedValue{Element(name), text, rest[:size]}) {
				return
			}
			rest = rest[size:]
		}
	}
}

// canonical returns oai_dc as [DC.XML] writes it. It is that already, unless a program stored it through the library.
func canonical(stored string) string {
	if strings.HasPrefix(stored, dcStart) {
		return stored
	}
	return ParseDC(stored).XML()
}

// AppendServed appends stored oai_dc with its surroundings. It runs for every record that is served.
func AppendServed(dst []byte, stored string, around Surroundings) []byte {
	var room [2][128]byte
	page, id := xmlio.AppendText(room[0][:0], around.StartPage), xmlio.AppendText(room[1][:0], around.Identifier)
	dst = append(dst, dcStart...)
	for v := range storedValues(canonical(stored)) {
		if v.element == DCIdentifier {
			if v.text == string(page) || around.OnlyIfNoAddress && strings.HasPrefix(v.text, "http") {
				around.StartPage = ""
			}
			if v.text == string(id) {
				around.Identifier = ""
			}
		}
		if around.AccessTerm == "" || !statesAccess(v.element, v.text) {
			dst = append(dst, v.xml...)
		}
	}
	added := make(DC, 0, 4)
	add := func(element Element, text string) {
		if text != "" {
			addNew((*[]Value)(&added), Value{Element: element, Text: text})
		}
	}
	add(DCIdentifier, around.StartPage)
	add(DCIdentifier, around.Identifier)
	add(DCRights, prefixed(Semantics, around.AccessTerm))
	if !around.EmbargoEnd.IsZero() {
		add(DCDate, embargoEndPrefix+around.EmbargoEnd.Format(time.DateOnly))
	}
	return append(added.appendValues(dst), dcEnd...)
}

// statesAccess reports whether a value is OpenAIRE's access term or embargo date.
func statesAccess(element Element, text string) bool {
	return strings.HasPrefix(text, embargoEndPrefix) || element == DCRights && strings.HasPrefix(text, "info:eu-repo/") && strings.HasSuffix(text, "Access")
}

// NamesGrant reports whether stored oai_dc names a grant, as OpenAIRE reads it.
func NamesGrant(stored string) bool {
	for v := range storedValues(canonical(stored)) {
		if v.element == DCRelation && strings.HasPrefix(v.text, grantPrefix) {
			return true
		}
	}
	return false
}

// IsServedAs reports whether a record is a stored one as Sheaf serves it.
// isSurrounding says which identifiers Sheaf adds to oai_dc.
func IsServedAs(stored, record Record, isSurrounding func(identifier string) bool) bool {
	if stored.Namespace != record.Namespace || stored.URL != record.URL {
		return false
	}
	if !stored.IsDublinCore() {
		return stored.XML == record.XML || xmlio.Essence(stored.XML) == xmlio.Essence(record.XML)
	}
	own := func(xml string) string {
		return xmlio.Essence(DC(where(ParseDC(xml), func(v Value) bool {
			return !statesAccess(v.Element, v.Text) && (v.Element != DCIdentifier || !isSurrounding(v.Text))
		})).XML())
	}
	return own(stored.XML) == own(record.XML)
}
