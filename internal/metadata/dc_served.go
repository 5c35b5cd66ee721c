package metadata

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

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
	stored = canonical(stored)
	var rooms [2][8]Value
	front, behind := around.additions(stored, rooms[0][:0], rooms[1][:0])
	placed := 0 // Those in front that have been written are moved to the start of their list.
	dst = append(dst, dcStart...)
	for v := range storedValues(stored) {
		for i := placed; i < len(front); i++ {
			if first := front[i]; first.Element == v.element {
				dst = DC{first}.appendValues(dst)
				copy(front[placed+1:i+1], front[placed:i])
				front[placed] = first
				placed++
			}
		}
		if i := slices.IndexFunc(behind, v.is); i >= 0 {
			behind = slices.Delete(behind, i, i+1)
		} else if slices.ContainsFunc(front, v.is) || around.Access.Level != "" && v.isOverruledBy(around.Access.Level) {
			continue
		}
		dst = append(dst, v.xml...)
	}
	return append(behind.appendValues(front[placed:].appendValues(dst)), dcEnd...)
}

// additions returns the values that go before the stored ones of their element, and those that the record has to have anywhere.
func (around *Surroundings) additions(stored string, front, behind DC) (DC, DC) {
	add := func(list *DC, element Element, text string) {
		if v := (Value{Element: element, Text: text}); text != "" && !slices.Contains(front, v) && !slices.Contains(behind, v) {
			*list = append(*list, v)
		}
	}
	// A record with no files and an address of its own needs no page of Sheaf's.
	if around.StartPage != "" || around.HasFiles || !hasAddress(stored) {
		add(&front, DCIdentifier, cmp.Or(around.StartPage, around.OwnPage))
	}
	for _, v := range around.Leading {
		if v.Element != DCIdentifier || len(front) == 0 || front[0].Element != DCIdentifier {
			front = append(front, v)
		}
	}
	add(&behind, DCIdentifier, around.Identifier)
	add(&behind, DCIdentifier, around.NBN)
	add(&behind, DCRights, prefixed(Semantics, around.Access.Term()))
	add(&behind, DCDate, prefixed(embargoEndPrefix, around.Access.Day()))
	for _, mediaType := range around.MediaTypes {
		add(&behind, DCFormat, mediaType)
	}
	return front, behind
}

func hasAddress(stored string) bool {
	for v := range storedValues(stored) {
		if v.element == DCIdentifier && identifier.IsWebAddress(v.text) {
			return true
		}
	}
	return false
}

// isOverruledBy reports whether the value is OpenAIRE's term or date for access, or a term of another vocabulary for another level.
func (v storedValue) isOverruledBy(level string) bool {
	return statesAccess(v.element, v.text) || isOtherAccessTerm(v.element, v.text) && levelNamedBy(v.text) != level
}

func isOtherAccessTerm(element Element, text string) bool {
	return element == DCRights && identifier.IsWebAddress(text) && levelNamedBy(text) != ""
}

func (v storedValue) is(other Value) bool { return v.element == other.Element && v.says(other.Text) }

// says reports whether the value has a text.
func (v storedValue) says(text string) bool {
	if len(v.text) <= len(text) { // Escaping only makes a text longer.
		return v.text == text
	}
	return strings.Contains(v.text, "&") && v.text == string(xmlio.AppendText(nil, text))
}

// statesAccess reports whether a value is OpenAIRE's access term or embargo date.
func statesAccess(element Element, text string) bool {
	return strings.HasPrefix(text, embargoEndPrefix) || element == DCRights && strings.HasPrefix(text, "info:eu-repo/") && strings.HasSuffix(text, "Access")
}

// StatesAccess reports whether the value is OpenAIRE's access term or embargo date.
func (v Value) StatesAccess() bool { return statesAccess(v.Element, v.Text) }

// IsServedAs reports whether a record is a stored one as Sheaf serves it, or as an
// earlier release did. isAdded says which values Sheaf adds to oai_dc or moves in it.
func IsServedAs(stored, record Record, isAdded func(Value) bool) bool {
	if stored.Namespace != record.Namespace || stored.URL != record.URL {
		return false
	}
	if !stored.IsDublinCore() {
		return stored.XML == record.XML || xmlio.Essence(stored.XML) == xmlio.Essence(record.XML) || stored.Derived && IsDerivedAs(stored.XML, record.XML)
	}
	own := func(xml string) string {
		return xmlio.Essence(DC(where(ParseDC(xml), func(v Value) bool { return !v.StatesAccess() && !isOtherAccessTerm(v.Element, v.Text) && !isAdded(v) })).XML())
	}
	return own(stored.XML) == own(record.XML)
}
