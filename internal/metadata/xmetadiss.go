package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/mediatype"
	"sheaf/internal/base/xmlio"
)

// isXMetaDiss matches xMetaDissPlus, and xMetaDiss before it, in which German repositories deliver to their national library.
func isXMetaDiss(root *etree.Element) bool { return root.Tag == "xMetaDiss" }

var xMetaDissPersonalData = setOfWords("dateOfBirth placeOfBirth email")

func trimXMetaDiss(root *etree.Element) {
	removeEvery(root, func(e *etree.Element) bool { return xMetaDissPersonalData[e.Tag] })
}

func readXMetaDiss(root *etree.Element) (r Reading) {
	d := &r.Description
	for e := range xmlio.Children(root, "") {
		text := plainLine(e)
		switch scheme := xMetaDissScheme(e); e.Tag {
		case "type":
			d.Add(DCType, text)
		case "title", "alternative":
			d.addXMetaDissTitle(e)
		case "creator":
			d.addInRole(xMetaDissAgent(e), "aut")
		case "contributor":
			d.addInRole(xMetaDissAgent(e), relatorCode(xmlio.Attr(e, "role")))
		case "publisher":
			d.addInRole(xMetaDissAgent(e), "pbl")
		case "subject":
			d.AddValue(Value{Element: DCSubject, Qualifier: scheme, Text: text, Lang: xmlio.Attr(e, "lang")})
		case "identifier":
			r.addXMetaDissIdentifier(scheme, text)
		case "isPartOf":
			d.addXMetaDissHost(scheme, text)
		case "source":
			d.Add(DCSource, xMetaDissIdentifier(scheme, text))
		case "version_driver":
			d.Version = VersionTerm(text)
		case "degree":
			d.addXMetaDissDegree(e)
		case "rights", "accessRights", "licence":
			d.addXMetaDissRights(e)
		default:
			if v, known := termOfElement(e); known && text != "0000" { // OPUS writes that for a year that it lacks.
				v.Text, v.Lang = plainText(e), xmlio.Attr(e, "lang")
				d.AddValue(v)
			}
		}
	}
	d.moveHostNumbers()
	r.addXMetaDissFiles(root)
	return r
}

// xMetaDissScheme returns an element's xsi:type or ddb:type in lower case, without its prefix.
func xMetaDissScheme(e *etree.Element) string {
	scheme := strings.ToLower(xmlio.Attr(e, "type"))
	if scheme = scheme[strings.LastIndexByte(scheme, ':')+1:]; scheme == "noscheme" {
		return ""
	}
	return scheme
}

// addXMetaDissTitle keeps a subtitle, which the format gives as dcterms:alternative, as a further title.
func (d *Description) addXMetaDissTitle(e *etree.Element) {
	title := Text{Text: plainLine(e), Lang: languageTag(xmlio.Attr(e, "lang"))}
	if e.Tag == "alternative" {
		title.Kind = kindAlternative
	} else if slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return a.Key == "type" && a.Value == "translated" }) {
		title.Kind = "translated"
	}
	d.addTitle(title)
}

func xMetaDissAgent(e *etree.Element) Agent {
	if xmlio.Child(e, "") == nil {
		return newAgent(Text{Text: plainLine(e)})
	}
	return nestedAgent(e)
}

func xMetaDissIdentifier(scheme, text string) string {
	if !slices.Contains([]string{"doi", "hdl", "handle", "isbn", "issn"}, scheme) {
		scheme = ""
	}
	return spellIdentifier(scheme, text)
}

// addXMetaDissIdentifier reads dc:identifier and ddb:identifier.
func (r *Reading) addXMetaDissIdentifier(scheme, text string) {
	switch scheme {
	case "erstkat-id": // It is a journal's number in the German union catalogue.
		r.Description.addRelated("", spellIdentifier("zdb", text))
	case "url", "url_frontdoor":
		r.offerStartPage(text)
		if isPersistentAddress(text) {
			r.Description.Add(DCIdentifier, text)
		}
	default:
		r.Description.Add(DCIdentifier, xMetaDissIdentifier(scheme, text))
	}
}

func (d *Description) addXMetaDissHost(scheme, text string) {
	switch host := &d.Host; {
	case scheme == "zs-volume":
		host.Volume = text
	case scheme == "zs-issue" || scheme == "zs-ausgabe":
		host.Issue = text
	case scheme == "zstitelid" || scheme == "erstkat-id":
		host.addIdentifier(spellIdentifier(scheme, text))
	case scheme != "" || isURI(text):
		host.addIdentifier(xMetaDissIdentifier(scheme, text))
	case host.Title == "": // A series is written as "Title ; 12".
		title, volume, _ := strings.Cut(text, " ; ")
		host.Title, host.Volume = title, cmp.Or(host.Volume, volume)
	default:
		d.Add(DCSource, text)
	}
}

func (d *Description) addXMetaDissDegree(degree *etree.Element) {
	level := strings.TrimPrefix(plainLine(degree, "level"), "thesis.")
	d.Degree, d.Type = cmp.Or(plainLine(degree, "name"), level), cmp.Or(d.Type, thesisType(level))
	for grantor := range xmlio.Children(degree, "grantor") {
		d.addInRole(newOrganisation(xMetaDissAgent(grantor).Name), "dgg")
	}
}

// xMetaDissAccess has the values of ddb:kind, and those of a ddb:licence about access.
var xMetaDissAccess = map[string]string{
	"free": LevelOpen, "domain": LevelRestricted, "blocked": LevelClosed, "OA": LevelOpen, "nOA": LevelRestricted,
}

// addXMetaDissRights reads dc:rights, dcterms:accessRights, ddb:rights and ddb:licence.
func (d *Description) addXMetaDissRights(e *etree.Element) {
	text, kind := plainText(e), xmlio.Attr(e, "kind")
	if xmlio.Attr(e, "licenceType") == "access" {
		if text == "uOA" { // The source does not say whether the work is open access.
			return
		}
		text, kind = "", text
	}
	if level, known := xMetaDissAccess[kind]; known {
		d.addLevel(level)
	} else if kind != "" {
		d.addAccessStatement("Access: " + kind)
	}
	if e.Tag == "accessRights" && kind == "" {
		d.addAccessStatement(text)
	} else {
		d.addRights(Text{Text: text}, e.Tag == "licence")
	}
}

// addXMetaDissFiles reads ddb:transfer. One address for several files leads to an archive of them all,
// whose size and checksum are not those of any file.
func (r *Reading) addXMetaDissFiles(root *etree.Element) {
	transfers := slices.Collect(xmlio.Children(root, "transfer"))
	files := slices.Collect(xmlio.Children(root, "fileProperties"))
	count := max(int(byteCount(xmlio.Text(root, "fileNumber"))), len(files), 1)
	for _, transfer := range transfers {
		link := Link{URL: xmlio.Text(transfer)}
		shown := mediatype.OfContent(link.URL)
		own := where(files, func(file *etree.Element) bool {
			name := xmlio.Attr(file, "fileName")
			isOnlyFile := count == 1 && len(transfers) == 1 && (shown == "" || shown == mediatype.OfContent(name))
			return isOnlyFile || name != "" && strings.HasSuffix(pathOfAddress(link.URL), "/"+strings.ToLower(name))
		})
		if len(own) == 1 {
			link.Name, link.Size = xmlio.Attr(own[0], "fileName"), byteCount(xmlio.Attr(own[0], "fileSize"))
			link.MediaType = cmp.Or(mediatype.Stated(xmlio.Attr(own[0], "fileFormat")), mediatype.OfContent(link.Name))
		} else if count > 1 && len(transfers) == 1 {
			link.Description = "All the files in one archive"
		}
		if checksum := xmlio.Child(root, "checksum"); count == 1 && len(transfers) == 1 && len(own) == len(files) {
			link.Checksum = newChecksum(xmlio.Attr(checksum, "type"), xmlio.Text(checksum))
		}
		r.addFile(link)
	}
}
