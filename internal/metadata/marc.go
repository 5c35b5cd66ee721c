package metadata

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/relator"
	"sheaf/internal/base/xmlio"
)

// readMARC reads the MARC 21 Format for Bibliographic Data.
func readMARC(root *etree.Element) (r Reading) {
	record, d := marcRecord{marcRecordIn(root)}, &r.Description
	d.addMARCTypes(record)
	for _, field := range record.fields() {
		switch field.tag {
		case "020", "022", "024", "088":
			d.addMARCIdentifier(field, record.leader(leaderLevel))
		case "100", "110", "111", "700", "710", "711", "720":
			d.addMARCName(field)
		case "506":
			d.addMARCAccess(field)
		case "856":
			r.addMARCLink(field)
		default:
			d.addMARCField(field)
		}
	}
	for _, note := range record.fields("500", "505") { // They follow the abstract, which lists show first.
		d.AddValue(Value{Element: DCDescription, Qualifier: "note", Text: note.text("agtr")})
	}
	d.addMARCHost(record)
	d.moveHostNumbers()
	d.addMARCFixedData(record)
	return r
}

var (
	marcTitleKinds     = map[string]string{"130": "uniform", "240": "uniform", "210": "abbreviated", "242": "translated", "246": kindAlternative}
	marcSubjectSchemes = map[string]string{"0": "lcsh", "2": "mesh"}
	marcClassSchemes   = map[string]string{"050": "lcc", "080": "udc", "082": "ddc"}
	marcRelations      = map[string]string{
		"765": "otherVersion", "767": "otherVersion", "770": "", "772": "", "774": "constituent", "775": "otherVersion",
		"776": "otherFormat", "780": "preceding", "785": "succeeding", "787": "",
	}
)

func (d *Description) addMARCField(f marcField) {
	switch f.tag {
	case "245", "246", "242", "240", "210", "130":
		d.addTitle(Text{marcTitle(f), languageTag(f.value("y")), marcTitleKinds[f.tag]})
	case "880": // It repeats another field in its original script.
		if strings.HasPrefix(f.text("6"), "245") {
			d.addTitle(Text{Text: marcTitle(f), Kind: kindAlternative})
		}
	case "041":
		for _, codes := range f.all("a") {
			d.addMARCLanguages(codes)
		}
	case "260", "264":
		d.addMARCImprint(f)
	case "300":
		d.Add(DCFormat, f.value("abc"))
	case "520":
		d.AddIn(f.text("9"), DCDescription, f.text("ab"))
	case "502":
		d.Degree = cmp.Or(d.Degree, f.value("b"), f.value("a"))
		if grantor := f.value("c"); !slices.Contains(Names(d.Contributors), grantor) {
			d.addInRole(newOrganisation(grantor), "dgg")
		}
		d.addDate("accepted", f.value("d"))
	case "536":
		d.addMARCFunding(f)
	case "540":
		address := cmp.Or(f.all("u")...)
		d.addRights(Text{Text: address}, true)
		d.addRights(Text{Text: cmp.Or(f.text("a"), f.text("f"))}, address != "" || f.text("f") != "")
	case "542":
		if f.ind1 != "0" {
			d.Add(DCRights, f.text("f"), f.text("l"))
		}
	case "600", "610", "611", "630", "650":
		heading := join(" -- ", append([]string{f.value("abcdqt")}, f.values("vxyz")...)...)
		d.AddValue(Value{Element: DCSubject, Qualifier: cmp.Or(f.value("2"), marcSubjectSchemes[f.ind2]), Text: heading})
	case "653", "050", "080", "082", "084":
		for _, term := range f.values("a") {
			d.AddValue(Value{Element: DCSubject, Qualifier: cmp.Or(marcClassSchemes[f.tag], f.value("2")), Text: term})
		}
	case "786":
		d.Add(DCSource, f.value("tn"))
	case "648":
		d.AddValue(Value{Element: DCCoverage, Qualifier: "temporal", Text: f.value("a")})
	case "651":
		d.AddValue(Value{Element: DCCoverage, Qualifier: "spatial", Text: join(" -- ", f.values("axyz")...)})
	default:
		if relation, isLink := marcRelations[f.tag]; isLink {
			for _, text := range marcLinkedItem(f).asSources() {
				d.addRelated(relation, text)
			}
		}
	}
}

// marcTitle supplies the punctuation between the parts of a title, which newer records leave out.
func marcTitle(f marcField) (title string) {
	for subfield := range xmlio.Children(f.element, "subfield") {
		text := marcSubfieldText(subfield)
		switch code := marcCode(subfield); {
		case text == "":
		case code == "b" && (strings.HasSuffix(title, "=") || strings.HasSuffix(title, ";")):
			title += " " + text
		case code == "b":
			title = join(" : ", withoutISBD(title), strings.TrimLeft(text, ": "))
		case code == "a" || code == "n" || code == "p" || code == "k":
			title = join(". ", strings.TrimRight(title, " .,:/"), text)
		}
	}
	return withoutISBD(title)
}

var marcOrganisations = setOfWords("110 111 710 711")

func (d *Description) addMARCName(f marcField) {
	if f.text("t") != "" && f.tag[0] == '7' { // It names another work by its author and title.
		d.addRelated("", f.value("at"))
		return
	}
	agent, roleWords := newAgent(Text{Text: f.value("a")}), "e"
	if marcOrganisations[f.tag] {
		agent = newOrganisation(join(". ", f.values("ab")...))
	}
	if strings.HasSuffix(f.tag, "11") { // In a meeting's name, $e is a committee.
		roleWords = "j"
	}
	for _, affiliation := range f.values("u") {
		agent.addAffiliation(affiliation)
	}
	for _, id := range f.all("01") {
		if source, number, isQualified := strings.Cut(id, ")"); isQualified {
			agent.addIdentifier(source, strings.TrimSpace(number))
		} else {
			agent.addIdentifier("", id)
		}
	}
	var roles []string
	for _, code := range f.values("4") {
		roles = append(roles, strings.ToLower(code[strings.LastIndexByte(code, '/')+1:]))
	}
	roles = where(append(roles, each(f.all(roleWords), relatorCode)...), relator.IsCode)
	// A main entry is an author unless it says otherwise, and so is a further person with no role at all.
	if f.tag[0] == '1' && len(roles) == 0 || !marcOrganisations[f.tag] && f.text("4"+roleWords) == "" {
		roles = []string{"aut"}
	}
	asCreator := where(roles, func(role string) bool { return slices.Contains(creatorRoles, role) })
	role := cmp.Or(append(asCreator, roles...)...)
	if role != "dgg" || !slices.Contains(Names(d.Contributors), agent.Name) { // Field 502 may have named it.
		d.addInRole(agent, role)
	}
}

// marcNumber leaves out a remark behind an ISBN or ISSN, such as "(pbk.)".
var marcNumber = regexp.MustCompile(`^\d[\d -]*[\dXx]`)

// marcSetWords mark an ISBN that all the volumes of a set share.
var marcSetWords = regexp.MustCompile(`(?i)\b(set|series|gesamtwerk|gesamtausg|reeks|obra completa)`)

// addMARCIdentifier takes only $a, because $y and $z hold numbers that are wrong or cancelled.
func (d *Description) addMARCIdentifier(f marcField, level string) {
	text := strings.TrimRight(cmp.Or(f.all("a")...), " :;")
	switch f.tag {
	case "020":
		if isbn := spellIdentifier("isbn", marcNumber.FindString(text)); level == "a" || level == "b" || marcSetWords.MatchString(f.text("aq")) {
			d.Host.addIdentifier(isbn)
		} else {
			d.Add(DCIdentifier, isbn)
		}
	case "022":
		if issn := spellIdentifier("issn", marcNumber.FindString(text)); level == "s" { // The record is of the serial itself.
			d.addRelated("", issn)
		} else {
			d.Host.addIdentifier(issn)
		}
	default:
		d.Add(DCIdentifier, spellIdentifier(f.value("2"), text))
	}
}

var marcImprintDates = map[string]string{"0": "created", "2": "distributed", "3": "manufactured", "4": "copyrighted"}

var unnamedPublisher = regexp.MustCompile(`(?i)^\W*(s\. ?n|publisher not identified|verlag nicht ermittelbar)\W*$`)

func (d *Description) addMARCImprint(f marcField) {
	kind := kindIssued
	if f.tag == "264" {
		kind = cmp.Or(marcImprintDates[f.ind2], kind)
	}
	for _, name := range f.values("b") {
		if kind == kindIssued && !unnamedPublisher.MatchString(name) {
			d.addInRole(newOrganisation(withoutLoneBracket(name)), "pbl")
		}
	}
	for _, date := range f.values("c") {
		d.addDate(kind, withoutLoneBracket(date))
	}
}

// withoutLoneBracket removes half of a pair of brackets that stood around several subfields.
func withoutLoneBracket(text string) string {
	if strings.Contains(text, "[") != strings.Contains(text, "]") {
		return strings.Trim(text, "[]")
	}
	return text
}

// addMARCLanguages also reads older records, which run several codes together.
func (d *Description) addMARCLanguages(codes string) {
	list := []string{codes}
	if len(codes)%len("eng") == 0 && strings.Trim(codes, "abcdefghijklmnopqrstuvwxyz") == "" {
		list = each(slices.Collect(slices.Chunk([]byte(codes), len("eng"))), func(code []byte) string { return string(code) })
	}
	d.Add(DCLanguage, where(list, func(code string) bool { return code != "und" && code != "zxx" })...)
}

// addMARCFixedData takes from field 008 what the other fields did not give.
func (d *Description) addMARCFixedData(record marcRecord) {
	if len(d.Languages) == 0 {
		d.addMARCLanguages(record.fixed(35, 38))
	}
	isDated := slices.ContainsFunc(d.Dates, func(date Date) bool { return date.isMain() && date.Value != "" })
	// With these types of date, the year is unknown, before the era, or only a limit.
	if year := record.fixed(7, 11); !isDated && !strings.ContainsAny(record.fixed(6, 7), "bnq") && year != "9999" && newDate("", year).Value != "" {
		d.addDate(kindIssued, year)
	}
}

func (d *Description) addMARCFunding(f marcField) {
	grant := Grant{Funder: f.value("a"), Programme: f.value("e")}
	numbers := f.values("bcd")
	if len(numbers) == 0 {
		numbers = []string{f.value("f")}
	}
	for _, grant.Number = range numbers {
		d.addFunding(grant)
	}
}

var (
	marcResourceTypes = map[string]string{
		"a": "text", "t": "text", "c": "notated music", "d": "notated music", "e": "cartographic", "f": "cartographic", "g": "moving image",
		"i": "sound recording", "j": "sound recording", "k": "still image", "m": "software, multimedia", "p": "mixed material", "r": "three dimensional object",
	}
	thesisDegrees = []struct {
		term  string
		words *regexp.Regexp
	}{
		{"bachelorThesis", regexp.MustCompile(`(?i)bachelor|\bB\.? ?(A|Sc?)\b`)},
		{"masterThesis", regexp.MustCompile(`(?i)master|magister|diplom|doctoraal|\bM\.? ?(A|Sc?|Phil)\b`)},
		{"doctoralThesis", regexp.MustCompile(`(?i)doctor|doktor|\bdiss|proefschrift|habil|\b(Ph|Ed)\.? ?D\b|\bD\.? ?Phil\b`)},
	}
)

// thesisType returns the term for the thesis that some words about a degree speak of, or "".
func thesisType(words string) string {
	for _, degree := range thesisDegrees {
		if degree.words.MatchString(words) {
			return Semantics + degree.term
		}
	}
	return ""
}

// addMARCTypes goes from what says most to what says least: the thesis note, the genres, the leader.
func (d *Description) addMARCTypes(record marcRecord) {
	theses := record.fields("502")
	for _, note := range theses {
		degree, _, _ := strings.Cut(note.text("ab"), "--") // The university's name follows.
		d.Add(DCType, cmp.Or(thesisType(degree), "Thesis"))
	}
	for _, genre := range record.fields("655") {
		d.Add(DCType, genre.value("a"))
	}
	resource := marcResourceTypes[record.leader(leaderType)]
	if record.leader(leaderType)+record.leader(leaderLevel) == "mb" { // OJS calls every article a computer file.
		resource = "text"
	}
	if d.Type == "" && resource == "text" && len(theses) == 0 {
		d.Add(DCType, prefixed(Semantics, marcTextType(record)))
	}
	d.Add(DCType, resource)
}

func marcTextType(record marcRecord) string {
	hosts, level := record.fields("773"), record.leader(leaderLevel)
	switch {
	case slices.ContainsFunc(hosts, func(host marcField) bool { return host.text("z") != "" }) && level != "m":
		return "bookPart"
	case level == "b", level == "a" && slices.ContainsFunc(hosts, func(host marcField) bool { return host.text("x") != "" }):
		return "article"
	case level == "m" && len(hosts) == 0:
		return "book"
	}
	return ""
}
