package metadata

import (
	"cmp"
	"regexp"
	"strings"

	"sheaf/internal/base/mediatype"
)

// What the second indicator of field 856 says that a link leads to.
const (
	marcLinkToResource = "0"
	marcLinkToVersion  = "1"
	marcLinkToRelated  = "2"
)

// addMARCLink reads field 856, which may lead to a file, to the work's page or to something else altogether.
func (r *Reading) addMARCLink(f marcField) {
	for _, address := range f.all("u") {
		link := Link{
			URL: address, MediaType: mediatype.Stated(cmp.Or(f.all("q")...)), Description: cmp.Or(f.value("3"), f.value("y")),
			Size: marcSize(f.text("s")), Access: marcLinkAccess(f),
		}
		if licence := cmp.Or(f.all("r")...); isURI(licence) {
			link.Licence = licence
		}
		isWhole := f.text("3") == "" || fullTextLabel.MatchString(f.text("3"))
		isOwn := isWhole && (f.ind2 == marcLinkToResource || f.ind2 == "")
		switch {
		case f.ind1 == "0", isAccessory(address, f.all("3xyz")...): // The first is an e-mail address.
		case f.ind2 == marcLinkToRelated:
			r.Description.addRelated("", address)
		case leadsToFile(link):
			r.addFile(link)
		case isOwn:
			r.offerStartPage(address)
			if isPersistentAddress(address) {
				r.Description.Add(DCIdentifier, address)
			}
		default:
			r.Description.addRelated("", address)
			if f.ind2 == marcLinkToVersion || f.ind2 == "8" {
				r.offerStartPage(address)
			}
		}
	}
}

// marcSize takes only a number of bytes, and no rounded size such as "1.2 MB".
func marcSize(text string) int64 {
	return byteCount(strings.TrimSuffix(strings.ToLower(text), "bytes"))
}

var marcEmbargoWords = regexp.MustCompile(`(?i)embargo|sperrfrist`)

// marcLinkAccess reads the access status in $7, the terms in $l and $n, and a public note that restricts. A note never opens.
func marcLinkAccess(f marcField) string {
	status, terms := f.text("7"), f.text("ln")
	switch notes := f.text("lnz3"); {
	case status == "1":
		return LevelRestricted
	case status == "0":
		return LevelOpen
	case marcEmbargoWords.MatchString(notes):
		return LevelEmbargoed
	case restricts(notes):
		return LevelRestricted
	case levelNamedBy(terms) == LevelOpen:
		return LevelOpen
	case terms == "" && status != "" && status != "u": // u stands for unspecified.
		return "access status " + status
	}
	return terms
}

// addMARCAccess reads field 506. A statement about part of the materials, named in $3, can close the work but not open it.
func (d *Description) addMARCAccess(f marcField) {
	words, end := join(". ", f.value("a"), f.value("f")), f.text("g")
	isOpen := f.ind1 == "0" || f.ind1 == "" && levelNamedBy(cmp.Or(f.value("f"), f.value("a"))) == LevelOpen
	d.Add(DCRights, f.all("u")...)
	switch {
	case end != "":
		d.addEmbargoUntil(end)
	case f.ind1 == "1":
		d.addLevel(LevelRestricted)
	case !isOpen || restricts(words):
		d.addAccessStatement(words)
		return
	case f.text("3") != "":
		return
	default:
		d.addLevel(LevelOpen)
	}
	d.Add(DCRights, words)
}
