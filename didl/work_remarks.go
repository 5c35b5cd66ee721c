package didl

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// Remarks are the statements about a part that no field has a place for, each on a line. One in Dublin Core reads
// "dcterms:issued 2010-12-01", or with its language "dc:rights@nl Vrij". One in another vocabulary is an XML element,
// which is written as it stands.
type Remarks string

const descriptionElement = "dc:description"

// phrase is the text of a statement, with its language if it names a valid one.
type phrase struct{ text, language string }

func phraseOf(e *etree.Element, text string) phrase {
	ofStatement := cmp.Or(e.Parent(), e).SelectAttrValue("xml:lang", "")
	if language := strings.TrimSpace(e.SelectAttrValue("xml:lang", ofStatement)); grammar.IsLanguage(language) {
		return phrase{text, language}
	}
	return phrase{text: text}
}

func (p phrase) as(element string) Remarks {
	if p.text == "" {
		return ""
	}
	if p.language != "" {
		element += "@" + p.language
	}
	return Remarks(element + " " + xmlio.OneLine(p.text) + "\n")
}

func (p phrase) appendAs(dst []byte, element string) []byte {
	dst = append(dst, "<"+element...)
	if p.language != "" {
		dst = xmlio.AppendAttr(dst, "xml:lang", p.language)
	}
	return append(xmlio.AppendText(append(dst, '>'), p.text), "</"+element+">"...)
}

func remark(element, text string) Remarks { return phrase{text: text}.as(element) }

// dublinCore yields the element and the phrase of each remark in Dublin Core that may be served.
func (all Remarks) dublinCore() iter.Seq2[string, phrase] {
	return func(yield func(string, phrase) bool) {
		for line := range strings.Lines(string(all)) {
			label, text, _ := strings.Cut(strings.TrimSuffix(line, "\n"), " ")
			element, language, _ := strings.Cut(label, "@")
			prefix, name, _ := strings.Cut(element, ":")
			isValid := (prefix == "dc" || prefix == "dcterms") && isRemark(name, text) && (language == "" || grammar.IsLanguage(language))
			if isValid && !yield(element, phrase{text, language}) {
				return
			}
		}
	}
}

// namesWithAField are never remarks. One could contradict what is served, and so open a file in a mirror.
var namesWithAField = []string{"accessrights", "available", "modified", "title", "objecttype"}

func isRemark(name, text string) bool {
	return xmlio.IsName(name) && !slices.Contains(namesWithAField, strings.ToLower(name)) && !isAccessTerm(text)
}

// remarkOf returns a statement in Dublin Core as a remark, unless it has a field.
func remarkOf(e *etree.Element, text string) Remarks {
	switch {
	case !isRemark(e.Tag, text):
		return ""
	case xmlio.Namespace(e) == xmlio.DC:
		return phraseOf(e, text).as("dc:" + e.Tag)
	}
	return phraseOf(e, text).as("dcterms:" + e.Tag)
}

func asDescriptions(phrases []phrase) (all Remarks) {
	for _, p := range phrases {
		all += p.as(descriptionElement)
	}
	return all
}

func joinPhrases(phrases []phrase) string {
	texts := make([]string, len(phrases))
	for i, p := range phrases {
		texts[i] = p.text
	}
	return strings.Join(texts, "; ")
}

// allRemarks returns the remarks of a part that is no file, and so has no fields for these.
func (r *workReader) allRemarks(f *facts) Remarks {
	return asDescriptions(f.texts) + remark("dcterms:tableOfContents", f.name) + remark("dcterms:license", f.licence) + r.otherRemarks(f)
}

func (r *workReader) otherRemarks(f *facts) (all Remarks) {
	for _, alias := range f.aliases {
		all += remark("dcterms:identifier", alias)
	}
	return all + f.remarks + r.foreignRemarks(f)
}

// fileRemarks repeats a file's descriptions if one has a language, for which the field has no place.
func (r *workReader) fileRemarks(f *facts) Remarks {
	all := r.otherRemarks(f)
	if slices.ContainsFunc(f.texts, func(p phrase) bool { return p.language != "" }) {
		return asDescriptions(f.texts) + all
	}
	return all
}

// description returns what the remarks describe a part as, in one text.
func (all Remarks) description() string {
	var phrases []phrase
	for element, p := range all.dublinCore() {
		if element == descriptionElement {
			phrases = append(phrases, p)
		}
	}
	return joinPhrases(phrases)
}

// RemarksAt returns the remarks that are written at t. Descriptions are left out once Description says something else.
// So are statements in other vocabularies while the file is not open, because one may hold its text.
func (f *File) RemarksAt(t time.Time) (kept Remarks) {
	if f.Remarks == "" {
		return ""
	}
	isDescribed := f.Remarks.description() == f.Description
	for element, p := range f.Remarks.dublinCore() {
		if isDescribed || element != descriptionElement {
			kept += p.as(element)
		}
	}
	if access := f.AccessAt(t); access == Open || access == "" {
		for xml := range f.Remarks.foreign() {
			kept += Remarks(xml + "\n")
		}
	}
	return kept
}

// Checked returns only what a document could have said. Remarks from anywhere else could put other markup in a record.
func (all Remarks) Checked() Remarks {
	var kept strings.Builder
	for element, p := range all.dublinCore() {
		kept.WriteString(string(p.as(element)))
	}
	for xml := range all.foreign() {
		kept.WriteString(string(rereadForeign(xml)))
	}
	return Remarks(kept.String())
}

func (o *workWriter) remarks(all Remarks) {
	for element, p := range all.dublinCore() {
		o.raw(statementStart)
		o.buf = p.appendAs(o.buf, element)
		o.raw(statementEnd)
	}
}
