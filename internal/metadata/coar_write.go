package metadata

import (
	"cmp"
	"slices"
	"strings"
)

const coarOther = "c_1843"

// coarCodeOfTerm has the broadest COAR type that each info:eu-repo term covers.
var coarCodeOfTerm = map[string]string{
	"article": "c_6501", "bachelorThesis": "c_7a1f", "masterThesis": "c_bdcc", "doctoralThesis": "c_db06", "book": "c_2f33", "bookPart": "c_3248",
	"review": "c_efa0", "conferenceObject": "c_c94f", "lecture": "c_8544", "workingPaper": "c_8042", "preprint": "c_816b", "report": "c_93fc",
	"annotation": "c_1162", "contributionToPeriodical": "c_3e5a", "patent": "c_15cd",
}

// coarCodeOfWords finds a type by the letters of its label. It has only those in the schema of OpenAIRE 4.
var coarCodeOfWords = func() map[string]string {
	codes := map[string]string{
		"studentthesis": "c_46ec", "poster": "c_6670", "researchdata": "c_ddb1", "film": "c_8a7e", "audiovisual": "c_8a7e", "audio": "c_18cc",
		"soundrecording": "c_18cc", "soundrecordingmusical": "c_18cc", "soundrecordingnonmusical": "c_18cc", "cartographic": "c_12cd",
	}
	for code, known := range coarTypes {
		if !slices.Contains([]string{"c_7bab", "c_998f", "r60j-j5bd", coarOther}, code) {
			codes[lettersOf(known.label)] = code
		}
	}
	return codes
}()

// nonTextTypes has DataCite's general type for each COAR type that is no text.
var nonTextTypes = map[string]string{
	"c_ddb1": "Dataset", "c_5ce6": "Software", "c_8a7e": "Audiovisual", "c_12ce": "Audiovisual", "c_18cc": "Sound",
	"c_c513": "Image", "c_ecc8": "Image", "c_12cd": "Image",
}

// TypeTerm returns one of the sixteen info:eu-repo terms: "other" for a type that they lack, and "" if the work states none.
func (d *Description) TypeTerm() string {
	if d.Type == "" && len(d.Genres) > 0 {
		return Semantics + "other"
	}
	return d.Type
}

// coarCode returns the narrowest COAR type that the work's own words give and that agrees with its term. With none it is "other".
func (d *Description) coarCode() string {
	term := strings.TrimPrefix(d.Type, Semantics)
	broad := coarCodeOfTerm[term]
	for _, genre := range d.Genres {
		if code := coarCodeOfWords[lettersOf(genre.Text)]; code != "" && (broad == "" || coarTypes[code].term == term) {
			return code
		}
	}
	return cmp.Or(broad, coarOther)
}

// IsText reports whether the work is a text, as far as its types say.
func (d *Description) IsText() bool {
	if nonTextTypes[d.coarCode()] != "" {
		return false
	}
	text, other := false, false
	for _, genre := range d.Genres {
		kind := resourceType(genre.Text)
		text = text || kind == "text"
		other = other || kind != "" && kind != "mixed material"
	}
	return text || !other
}
