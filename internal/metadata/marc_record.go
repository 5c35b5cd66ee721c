package metadata

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// isMARC matches a bibliographic record in MARC 21, alone or as the only one of a collection.
func isMARC(root *etree.Element) bool { return marcRecordIn(root) != nil }

func marcRecordIn(root *etree.Element) *etree.Element {
	if root.Tag == "collection" { // Records of holdings may come with it.
		if records := where(root.ChildElements(), isMARCRecord); len(records) == 1 {
			return records[0]
		}
	} else if isMARCRecord(root) {
		return root
	}
	return nil
}

func isMARCRecord(e *etree.Element) bool {
	if e.Tag != "record" && e.Tag != "oai_marc" || cmp.Or(xmlio.Child(e, "datafield", "subfield"), xmlio.Child(e, "varfield", "subfield")) == nil {
		return false
	}
	record := marcRecord{e}
	if strings.ContainsAny(record.leader(leaderType), "quvwxyz") { // These are authorities, holdings and the like.
		return false
	}
	// UNIMARC and other dialects have the same shape, but give the title in another field.
	return strings.HasPrefix(xmlio.Namespace(e), "http://www.loc.gov/MARC21") || len(record.fields("245")) > 0
}

var (
	marcPrivateByIndicator = setOfWords("541 542 561 583 856")
	marcWithStaffNote      = setOfWords("526 583 852 856 866 867 868 876 877 878")
)

// trimMARC removes the fields that their first indicator marks as private or as an e-mail address, and the nonpublic notes in $x.
func trimMARC(root *etree.Element) {
	removeEvery(root, func(e *etree.Element) bool {
		if e.Tag == "subfield" {
			return marcCode(e) == "x" && marcWithStaffNote[newMARCField(e.Parent()).tag]
		}
		f := newMARCField(e)
		return f.ind1 == "0" && marcPrivateByIndicator[f.tag]
	})
}

type marcRecord struct{ element *etree.Element }

// Positions in the leader.
const (
	leaderType  = 6
	leaderLevel = 7
)

func (r marcRecord) leader(position int) string {
	if r.element.Tag == "oai_marc" { // It has attributes in place of a leader.
		return xmlio.Attr(r.element, map[int]string{leaderType: "type", leaderLevel: "level"}[position])
	}
	return marcPositions(xmlio.Child(r.element, "leader"), position, position+1)
}

// fixed returns some positions of field 008.
func (r marcRecord) fixed(from, to int) string {
	for field := range xmlio.Children(r.element, "") {
		if newMARCField(field).tag == "008" {
			return marcPositions(field, from, to)
		}
	}
	return ""
}

func marcPositions(field *etree.Element, from, to int) string {
	if field == nil {
		return ""
	}
	characters := []rune(strings.Trim(xmlio.RawText(field), `"`)) // Leading spaces count, and oai_marc puts quotes around them.
	if len(characters) < to {
		return ""
	}
	return strings.Trim(string(characters[from:to]), " |#")
}

// fields returns the data fields with one of some tags, or all of them.
func (r marcRecord) fields(tags ...string) (fields []marcField) {
	for e := range xmlio.Children(r.element, "") {
		if f := newMARCField(e); xmlio.Child(e, "subfield") != nil && (len(tags) == 0 || slices.Contains(tags, f.tag)) {
			fields = append(fields, f)
		}
	}
	return fields
}

type marcField struct {
	element         *etree.Element
	tag, ind1, ind2 string // a blank indicator is empty
}

// newMARCField also knows the attributes of oai_marc, which OJS mixes into its MARCXML.
func newMARCField(e *etree.Element) marcField {
	attribute := func(name, older string) string {
		return strings.Trim(cmp.Or(xmlio.Attr(e, name), xmlio.Attr(e, older)), "#")
	}
	return marcField{e, attribute("tag", "id"), attribute("ind1", "i1"), attribute("ind2", "i2")}
}

func marcCode(subfield *etree.Element) string {
	return cmp.Or(xmlio.Attr(subfield, "code"), xmlio.Attr(subfield, "label"))
}

// nonSortMarks stand around an article that filing ignores.
var nonSortMarks = strings.NewReplacer("\u0098", "", "\u009c", "")

func marcSubfieldText(subfield *etree.Element) string {
	text := nonSortMarks.Replace(plainLine(subfield))
	if rest, marked := strings.CutPrefix(text, "<<"); marked {
		return strings.Replace(rest, ">>", "", 1)
	}
	return text
}

// all returns the subfields that have one of some codes, in their order.
func (f marcField) all(codes string) (texts []string) {
	for subfield := range xmlio.Children(f.element, "subfield") {
		if code, text := marcCode(subfield), marcSubfieldText(subfield); len(code) == 1 && strings.Contains(codes, code) && text != "" {
			texts = append(texts, text)
		}
	}
	return texts
}

// text joins some subfields as they stand.
func (f marcField) text(codes string) string { return join(" ", f.all(codes)...) }

// value joins some subfields, without the punctuation that leads on to the next.
func (f marcField) value(codes string) string { return withoutISBD(f.text(codes)) }

func (f marcField) values(codes string) []string { return each(f.all(codes), withoutISBD) }

var abbreviations = setOfWords("jr sr inc ltd co corp dept univ etc ed bros st dr ca cie al pp vol")

// withoutISBD removes the punctuation that cataloguing rules put at the end of a value. The full stop of an initial or an abbreviation stays.
func withoutISBD(text string) string {
	text = strings.TrimRight(text, " /:;,=")
	bare, hasStop := strings.CutSuffix(text, ".")
	word := bare[strings.LastIndexAny(bare, " .-")+1:]
	letters := []rune(word)
	if !hasStop || word == "" && strings.HasSuffix(bare, ".") || len(letters) == 1 && unicode.IsLetter(letters[0]) || abbreviations[strings.ToLower(word)] {
		return text
	}
	return strings.TrimSpace(bare)
}
