package metadata

import (
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// resourceTypes maps DCMI types, in lower case, to the closed list of MODS 3.6.
var resourceTypes = map[string]string{
	"text": "text", "image": "still image", "stillimage": "still image", "movingimage": "moving image",
	"sound": "sound recording", "software": "software, multimedia", "dataset": "software, multimedia",
	"interactiveresource": "software, multimedia", "physicalobject": "three dimensional object",
}

var (
	languageCode = regexp.MustCompile(`^[a-z]{2,3}([-_][A-Za-z0-9]{2,8})*$`)
	mediaType    = regexp.MustCompile(`^[a-z]+/[\w.+-]+$`)
	organisation = regexp.MustCompile(`(?i)universit|institut|facult|department|college|school|ministr|foundation|centre|center|librar`)
)

// MODS returns the description as MODS 3.6. It invents nothing and leaves out empty elements.
func (dc DC) MODS() string {
	mods := etree.NewElement("mods")
	mods.CreateAttr("xmlns", xmlio.MODS)
	mods.CreateAttr("version", "3.6")
	dc.modsValues(mods)
	dc.modsOrigin(mods)
	if len(mods.Child) == 0 { // the schema wants one element
		put(put(mods, "recordInfo", ""), "recordOrigin", "The source gave no description.")
	}
	return writeMODS(mods)
}

// modsValues adds all but the publisher and dates.
func (dc DC) modsValues(mods *etree.Element) {
	for _, v := range slices.Clone(dc).WithTypeTerm() {
		if e := modsElement(mods, v); e != nil && v.Lang != "" {
			e.CreateAttr("xml:lang", v.Lang)
		}
	}
	if types := dc.All(Type); len(types) > 0 && !slices.ContainsFunc(types, func(t string) bool { return PublicationType(t) != "" }) {
		put(mods, "genre", Semantics+"other") // which is what the vocabulary calls a type that it lacks
	}
}

// put adds a child with text and attributes, which come as name, value, name, value.
func put(parent *etree.Element, name, text string, attrs ...string) *etree.Element {
	e := parent.CreateElement(name)
	if text != "" {
		e.CreateText(text)
	}
	for pair := range slices.Chunk(attrs, 2) {
		e.CreateAttr(pair[0], pair[1])
	}
	return e
}

// modsElement adds one value, and returns the element that can take its language, if any.
func modsElement(mods *etree.Element, v Value) *etree.Element {
	switch v.Element {
	case Title:
		alternative := xmlio.Child(mods, "titleInfo") != nil
		info := put(mods, "titleInfo", "")
		if put(info, "title", v.Text); alternative {
			info.CreateAttr("type", "alternative")
		}
		return info
	case Creator:
		putName(mods, v.Text, "aut")
	case Contributor:
		putName(mods, v.Text, "ctb")
	case Subject:
		return put(put(mods, "subject", ""), "topic", v.Text)
	case Coverage:
		if v.Text[0] >= '0' && v.Text[0] <= '9' {
			return put(put(mods, "subject", ""), "temporal", v.Text)
		}
		return put(put(mods, "subject", ""), "geographic", v.Text)
	case Description:
		return put(mods, "abstract", v.Text)
	case Type:
		if resource, ok := resourceTypes[strings.ToLower(strings.ReplaceAll(v.Text, " ", ""))]; ok {
			put(mods, "typeOfResource", resource)
			return nil
		}
		return put(mods, "genre", v.Text)
	case Format:
		if mediaType.MatchString(v.Text) {
			return put(put(mods, "physicalDescription", ""), "internetMediaType", v.Text)
		}
		return put(put(mods, "physicalDescription", ""), "extent", v.Text)
	case Identifier:
		putIdentifier(mods, v.Text)
	case Source:
		putRelated(put(mods, "relatedItem", "", "type", "original"), v.Text)
	case Relation:
		putRelated(put(mods, "relatedItem", ""), v.Text)
	case Language:
		if languageCode.MatchString(v.Text) {
			put(put(mods, "language", ""), "languageTerm", languageTag(v.Text), "type", "code", "authority", "rfc3066")
		} else {
			put(put(mods, "language", ""), "languageTerm", v.Text, "type", "text")
		}
	case Rights:
		if strings.HasPrefix(v.Text, Semantics) {
			return put(mods, "accessCondition", v.Text, "type", "restriction on access")
		}
		return put(mods, "accessCondition", v.Text, "type", "use and reproduction")
	}
	return nil
}

// putName splits "Family, Given". Any other form stays whole, because its parts would be a guess.
func putName(mods *etree.Element, text, role string) {
	name := put(mods, "name", "")
	family, given, _ := strings.Cut(text, ",")
	if given = strings.TrimSpace(given); family != "" && given != "" && !strings.Contains(given, ",") && !organisation.MatchString(text) {
		name.CreateAttr("type", "personal")
		put(name, "namePart", strings.TrimSpace(family), "type", "family")
		put(name, "namePart", given, "type", "given")
	} else {
		put(name, "namePart", text)
	}
	put(put(name, "role", ""), "roleTerm", role, "authority", "marcrelator", "type", "code")
}

func putIdentifier(parent *etree.Element, text string) {
	identifier := put(parent, "identifier", text)
	if xmlio.Scheme(text) != "" && !strings.Contains(text, " ") {
		identifier.CreateAttr("type", "uri")
	}
}

func putRelated(item *etree.Element, text string) {
	if xmlio.Scheme(text) != "" && !strings.Contains(text, " ") {
		putIdentifier(item, text)
	} else {
		put(put(item, "titleInfo", ""), "title", text)
	}
}

// modsOrigin writes publisher and dates. The national harvester rejects an
// originInfo with no W3CDTF date of issue, so without one they go elsewhere.
func (dc DC) modsOrigin(mods *etree.Element) {
	issued := dc.Issued()
	others := slices.DeleteFunc(dc.All(Date), func(date string) bool { return date == issued || strings.HasPrefix(date, EmbargoEnd) })
	if issued == "" {
		for _, publisher := range dc.All(Publisher) {
			putName(mods, publisher, "pbl")
		}
		for _, date := range others {
			put(mods, "note", date, "type", "date")
		}
		return
	}
	origin := put(mods, "originInfo", "")
	for _, publisher := range dc.All(Publisher) {
		put(origin, "publisher", publisher)
	}
	put(origin, "dateIssued", issued, "encoding", "w3cdtf")
	for _, date := range others {
		put(origin, "dateOther", date)
	}
}
