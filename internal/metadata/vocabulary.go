package metadata

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// Prefixes of the DRIVER and OpenAIRE vocabularies.
const (
	Semantics        = "info:eu-repo/semantics/"
	embargoEndPrefix = "info:eu-repo/date/embargoEnd/"
	grantPrefix      = "info:eu-repo/grantAgreement/"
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
	return publicationTypes[lettersOf(words)]
}

// lettersOf returns the letters of some words or of a term's last part, in lower case.
func lettersOf(words string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, words[strings.LastIndexByte(words, '/')+1:])
}

var versions = []string{"draft", "submittedVersion", "acceptedVersion", "publishedVersion", "updatedVersion"}

// VersionTerm returns the term for a version, such as acceptedVersion for "accepted", or "".
func VersionTerm(words string) string {
	words = strings.ReplaceAll(words[strings.LastIndexByte(words, '/')+1:], " ", "")
	for _, term := range versions {
		if strings.EqualFold(words, term) || strings.EqualFold(words, strings.TrimSuffix(term, "Version")) {
			return term
		}
	}
	return ""
}

// ParseVersion is VersionTerm for what an operator wrote.
func ParseVersion(words string) (string, error) {
	if term := VersionTerm(words); term != "" {
		return term, nil
	}
	return "", fmt.Errorf("%q is not a version; use draft, submitted, accepted, published or updated", words)
}

// resourceTypes maps DCMI and MODS types, in lower case and without spaces, to the closed list of MODS 3.6.
var resourceTypes = map[string]string{
	"text": "text", "image": "still image", "stillimage": "still image", "movingimage": "moving image",
	"sound": "sound recording", "software": "software, multimedia", "dataset": "software, multimedia",
	"interactiveresource": "software, multimedia", "physicalobject": "three dimensional object",
	"soundrecording": "sound recording", "software,multimedia": "software, multimedia", "threedimensionalobject": "three dimensional object",
	"cartographic": "cartographic", "notatedmusic": "notated music", "mixedmaterial": "mixed material",
	"soundrecording-musical": "sound recording-musical", "soundrecording-nonmusical": "sound recording-nonmusical",
}

func resourceType(words string) string {
	return resourceTypes[strings.ToLower(strings.ReplaceAll(words, " ", ""))]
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

// lastSegment returns the end of a term's URI in lower case, or all of a plain word.
func lastSegment(term string) string {
	term = strings.TrimRight(strings.TrimSpace(term), "/")
	return strings.ToLower(term[strings.LastIndexAny(term, "/#")+1:])
}

// mentionsAny reports whether one of some space-separated words is part of a name.
func mentionsAny(name, words string) bool {
	return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(name, word) })
}

func setOfWords(words string) map[string]bool {
	set := map[string]bool{}
	for _, word := range strings.Fields(words) {
		set[word] = true
	}
	return set
}
