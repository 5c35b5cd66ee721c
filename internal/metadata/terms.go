package metadata

import (
	"strings"
	"time"
	"unicode"

	"sheaf/internal/base/dates"
)

// Prefixes of the DRIVER and OpenAIRE vocabularies.
const (
	Semantics  = "info:eu-repo/semantics/"
	EmbargoEnd = "info:eu-repo/date/embargoEnd/"
)

// typeWords gives, for each publication type, the other words that people use for it.
var typeWords = map[string]string{
	"article":                  "journalarticle researcharticle paper artikel articlelettertotheeditor",
	"bachelorThesis":           "bachelorsthesis bscthesis bathesis undergraduatethesis bachelorscriptie bachelorarbeit",
	"masterThesis":             "mastersthesis mscthesis mathesis masterscriptie masterarbeit",
	"doctoralThesis":           "phdthesis phd dissertation doctoraldissertation phddissertation proefschrift doktorarbeit",
	"book":                     "monograph boek buch",
	"bookPart":                 "bookchapter chapter booksection partofbook partofbookorchapterofbook",
	"review":                   "bookreview recensie",
	"conferenceObject":         "conferencepaper conferenceposter conferenceitem conferenceproceedings poster conferenceorworkshopitem",
	"lecture":                  "presentation inauguraladdress inaugurallecture talk oratie",
	"workingPaper":             "discussionpaper",
	"preprint":                 "",
	"report":                   "technicalreport researchreport rapport",
	"annotation":               "",
	"contributionToPeriodical": "newspaperarticle magazinearticle",
	"patent":                   "",
	"other":                    "",
}

var publicationTypes = func() map[string]string {
	types := map[string]string{}
	for term, words := range typeWords {
		for _, word := range append(strings.Fields(words), strings.ToLower(term)) {
			types[word] = Semantics + term
		}
	}
	return types
}()

// PublicationType returns the info:eu-repo term for a type in plain words, such as "PhD thesis", or "".
func PublicationType(words string) string {
	return publicationTypes[strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, words[strings.LastIndexByte(words, '/')+1:])]
}

// WithTypeTerm puts the info:eu-repo term before the types of a description
// that Sheaf makes, as DRIVER asks.
func (dc DC) WithTypeTerm() DC {
	types := dc.All(Type)
	for _, words := range types {
		if term := PublicationType(words); term != "" {
			return dc.Replace(Type, append([]string{term}, types...)...)
		}
	}
	return dc.sorted()
}

// TypeInWords returns a term such as doctoralThesis as a reader would say it: "Doctoral thesis".
func TypeInWords(term string) string {
	if term = strings.TrimPrefix(term, Semantics); strings.ContainsAny(term, " /") || term == strings.ToUpper(term) {
		return term
	}
	var words strings.Builder
	for i, r := range term {
		if i == 0 {
			r = unicode.ToUpper(r)
		} else if unicode.IsUpper(r) {
			words.WriteByte(' ')
			r = unicode.ToLower(r)
		}
		words.WriteRune(r)
	}
	return words.String()
}

// Issued returns the date of issue as W3CDTF. DSpace lists the instants of
// accession before it, so a plain day, month or year goes first.
func (dc DC) Issued() string {
	instant := ""
	for _, text := range dc.All(Date) {
		t, ok := dates.Parse(text)
		switch {
		case !ok:
		case len(text) == len("2006") || len(text) == len("2006-01"):
			return text
		case len(text) <= len("2006-01-02"):
			return dates.Short(t)
		case instant == "":
			instant = dayOf(text, t)
		}
	}
	return instant
}

// dayOf returns the day of an instant where it was written, which in UTC may be another.
func dayOf(text string, t time.Time) string {
	if day, err := time.Parse(time.DateOnly, text[:min(len(text), len(time.DateOnly))]); err == nil {
		t = day
	}
	return t.Format(time.DateOnly)
}

// AppendServed appends oai_dc that [DC.XML] wrote, with added values at its end.
// An added access term replaces the stored one and its embargo date. It works
// on the text, because it runs for every record that is served.
func AppendServed(dst []byte, stored string, added DC) []byte {
	rest := strings.TrimSuffix(stored, dcEnd)
	for replace := added.First(Rights) != ""; replace; {
		at := strings.Index(rest, ">info:eu-repo/")
		if at < 0 {
			break
		}
		start, end := strings.LastIndexByte(rest[:at], '<'), at+strings.Index(rest[at:], ">\n")+2
		if value := rest[at+1 : end]; !strings.HasPrefix(value, EmbargoEnd) && !strings.HasSuffix(value, "Access</dc:rights>\n") {
			start = end
		}
		dst, rest = append(dst, rest[:start]...), rest[end:]
	}
	return append(added.appendValues(append(dst, rest...)), dcEnd...)
}
