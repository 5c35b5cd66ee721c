package didl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/dateutil"
	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

func (v *nlValidator) checkMODS(mods *etree.Element) {
	v.checkTitles(mods)
	names := v.checkNames(mods)
	v.checkGenres(mods)
	v.checkOrigins(mods)
	v.checkLanguages(mods)
	v.checkExtensions(mods, names)
	v.noteDroppedMODS(mods)
}

func modsChildren(e *etree.Element, path ...string) []*etree.Element {
	return childrenIn(e, xmlio.MODS, path...)
}

func (v *nlValidator) checkTitles(mods *etree.Element) {
	if len(modsChildren(mods, "titleInfo")) == 0 {
		v.errorf("", "nl-title", mods, "the MODS has no title; add titleInfo/title")
	}
	for _, title := range modsChildren(mods, "titleInfo", "title") {
		if !hasText(title) {
			v.errorf("", "nl-title", title, "the title is empty; fill it in, or remove it if there is another")
		}
	}
}

// checkNames returns the names that the harvester keeps.
func (v *nlValidator) checkNames(mods *etree.Element) (kept []*etree.Element) {
	const addRole = `add role/roleTerm type="code" authority="marcrelator" with a code such as aut`
	for _, name := range modsChildren(mods, "name") {
		code := firstText(filter(modsChildren(name, "role", "roleTerm"), isRelatorTerm))
		parts := filter(modsChildren(name, "namePart"), hasText)
		switch {
		case len(parts) == 0:
			v.warnf("", "nl-name-removed", name, "the name has no namePart with text, and is removed; add one")
		case code.at == nil:
			v.warnf("", "nl-name-removed", name, "the name %.60q has no role code, and is removed; %s", xmlio.Text(parts[0]), addRole)
		default:
			kept = append(kept, name)
			if !relator.IsCode(code.trimmed()) {
				v.errorf("", "nl-role", code.at, "the role %.60q is no MARC relator code; use one in lower case, such as aut, edt or ths", code.trimmed())
			}
		}
	}
	if len(kept) == 0 {
		v.errorf("", "nl-name", mods, "the MODS has no name with both a namePart and a role code; give a name its namePart, and %s", addRole)
	}
	return kept
}

func isRelatorTerm(term *etree.Element) bool {
	authority, _ := exactAttr(term, "", "authority")
	return attr(term, "type") == "code" && authority == "marcrelator"
}

// genreKeys is in the harvester's order. It takes the first that a genre contains, so it never gets to a key that contains an earlier one.
var genreKeys = strings.Fields(`article bachelorThesis masterThesis doctoralThesis book bookPart review conferenceObject lecture
	workingPaper preprint report annotation contributionToPeriodical patent other reportPart bookReview researchProposal
	studentThesis technicalDocumentation semantics/conferencePoster conferenceProceedings conferenceItemNotInProceedings
	semantics/conferencePaper ConferenceItem type/ConferencePoster type/ConferencePaper`)

// typeIn returns the type of publication that the harvester reads in a genre, or "".
func typeIn(genre *etree.Element) string {
	text := strings.ToLower(leadingText(genre))
	for _, key := range genreKeys {
		if strings.Contains(text, strings.ToLower(key)) {
			return key[strings.Index(key, "/")+1:]
		}
	}
	return ""
}

func (v *nlValidator) checkGenres(mods *etree.Element) {
	genres := modsChildren(mods, "genre")
	first := slices.IndexFunc(genres, func(genre *etree.Element) bool { return typeIn(genre) != "" })
	if first < 0 {
		v.errorf("", "nl-genre", cmp.Or(append(genres, mods)...), "the MODS has no publication type that the harvester knows; add a genre such as %sdoctoralThesis", semantics)
		return
	}
	for i, genre := range genres {
		if i != first {
			v.dropped(genre, "a further <genre>", "it keeps only the first that names a publication type, so put the main one first")
		} else if written := xmlio.Text(genre); lastTerm(written) != strings.ToLower(typeIn(genre)) {
			v.infof("nl-genre-changed", genre, "the harvester turns the genre %.80q into %s, the first type whose name it finds in it; if that is wrong, choose another genre",
				written, typeIn(genre))
		}
	}
}

func (v *nlValidator) checkOrigins(mods *etree.Element) {
	origins := modsChildren(mods, "originInfo")
	if len(origins) == 0 {
		v.errorf("", "nl-date-issued", mods, `the MODS has no date of issue; add originInfo/dateIssued encoding="w3cdtf", such as 2024-06-30`)
	}
	for _, origin := range origins {
		issued := modsChildren(origin, "dateIssued")
		switch encoded := filter(issued, isEncodedDate); {
		case len(issued) == 0:
			v.errorf("", "nl-date-issued", origin, `every originInfo needs a date of issue, and this one has none; add dateIssued encoding="w3cdtf", or merge it with one that has`)
		case len(encoded) == 0:
			v.errorf("", "nl-date-issued", issued[0], `the dateIssued is not marked as w3cdtf or iso8601; give it encoding="w3cdtf"`)
		case !slices.ContainsFunc(encoded, v.holdsDate):
			v.errorf("", "nl-date-issued", encoded[0], "the dateIssued %.60q is no date; write it as 2024, 2024-06 or 2024-06-30", xmlio.Text(encoded[0]))
		default:
			v.noteDroppedDates(origin)
		}
	}
}

func isEncodedDate(e *etree.Element) bool {
	return attr(e, "encoding") == "w3cdtf" || attr(e, "encoding") == "iso8601"
}

func (v *nlValidator) holdsDate(e *etree.Element) bool {
	_, ok := dateutil.ParseFuzzy(leadingText(e), v.today)
	return ok
}
