package metadata

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func fromMODS(mods *etree.Element) DC {
	var dc DC
	// The main title comes first, wherever it stands.
	for _, main := range []bool{true, false} {
		for info := range xmlio.Children(mods, "titleInfo") {
			if (xmlio.Attr(info, "type") == "") == main {
				dc.AddIn(xmlio.Attr(info, "lang"), Title, modsTitle(info))
			}
		}
	}
	dc.modsNames(mods)
	dc.modsDates(mods)
	for _, name := range []string{"genre", "typeOfResource"} {
		dc.addEach(Type, mods, name)
	}
	for e := range xmlio.Children(mods, "") {
		switch e.Tag {
		case "abstract", "tableOfContents":
			dc.AddIn(xmlio.Attr(e, "lang"), Description, xmlio.Text(e))
		case "note":
			if xmlio.Attr(e, "type") == "" { // typed notes are mostly a system's bookkeeping
				dc.AddIn(xmlio.Attr(e, "lang"), Description, xmlio.Text(e))
			}
		case "subject":
			dc.modsSubject(e)
		case "classification":
			dc.Add(Subject, xmlio.Attr(e, "displayLabel"), xmlio.Text(e))
		case "originInfo":
			dc.addEach(Publisher, e, "publisher")
			for agent := range xmlio.Children(e, "agent") { // MODS 3.8
				if elementFor(agent, Publisher) == Publisher {
					dc.Add(Publisher, modsName(agent))
				}
			}
		case "physicalDescription":
			dc.addEach(Format, e, "internetMediaType")
			for extent := range xmlio.Children(e, "extent") {
				if text := xmlio.Text(extent); text != "" {
					dc.Add(Format, text+" "+xmlio.Attr(extent, "unit"))
				}
			}
		case "identifier":
			dc.Add(Identifier, modsIdentifier(e))
		case "location":
			dc.addEach(Identifier, e, "url")
		case "language":
			dc.Add(Language, cmp.Or(typedTerm(e, "languageTerm", "code"), xmlio.Text(e, "languageTerm")))
		case "relatedItem":
			dc.modsRelated(e)
		case "accessCondition":
			if kind := xmlio.Attr(e, "type"); strings.HasPrefix(kind, Semantics) {
				dc.Add(Rights, kind)
			}
			dc.Add(Rights, xmlio.Text(e), xmlio.Attr(e, "href"))
		case "extension":
			for inner := range xmlio.Walk(e) {
				if code := xmlio.Attr(inner, "code"); strings.HasPrefix(code, "info:eu-repo/grantAgreement/") {
					dc.Add(Relation, code)
				}
			}
		}
	}
	return dc.WithTypeTerm()
}

func (dc *DC) addEach(element Element, parent *etree.Element, name string) {
	for e := range xmlio.Children(parent, name) {
		dc.AddIn(xmlio.Attr(e, "lang"), element, xmlio.OneLine(xmlio.Text(e)))
	}
}

func typedTerm(parent *etree.Element, name, kind string) string {
	for e := range xmlio.Children(parent, name) {
		if xmlio.Attr(e, "type") == kind && xmlio.Text(e) != "" {
			return xmlio.Text(e)
		}
	}
	return ""
}

func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), separator)
}

func modsTitle(info *etree.Element) string {
	if xmlio.Child(info, "") == nil {
		return xmlio.OneLine(xmlio.Text(info))
	}
	article, space := xmlio.Text(info, "nonSort"), " "
	if strings.HasSuffix(article, "'") || strings.HasSuffix(article, "’") {
		space = ""
	}
	title := join(space, article, xmlio.Text(info, "title"))
	if subtitle := xmlio.Text(info, "subTitle"); subtitle != "" {
		title = join(" : ", strings.TrimRight(title, " :"), subtitle)
	}
	return xmlio.OneLine(join(". ", title, xmlio.Text(info, "partNumber"), xmlio.Text(info, "partName")))
}

func modsName(name *etree.Element) string {
	var family, given, whole []string
	for part := range xmlio.Children(name, "namePart") {
		switch text := xmlio.Text(part); xmlio.Attr(part, "type") {
		case "family":
			family = append(family, text)
		case "given":
			given = append(given, text)
		case "":
			whole = append(whole, text)
		}
	}
	surname, rest := join(" ", family...), join(" ", given...)
	if plain := join(". ", whole...); surname == "" {
		surname = plain
	} else if rest == "" && !strings.Contains(plain, surname) {
		rest = plain
	}
	return xmlio.OneLine(cmp.Or(join(", ", surname, rest), xmlio.Text(name, "displayForm")))
}

var (
	creatorRoles   = []string{"aut", "cre", "dis", "art", "cmp", "pht", "inv", "drt", "author", "creator", "dissertant", "auteur"}
	publisherRoles = []string{"pbl", "publisher"}
)

func (dc *DC) modsNames(mods *etree.Element) {
	for name := range xmlio.Children(mods, "name") {
		dc.Add(elementFor(name, Creator), modsName(name))
	}
}

// elementFor returns where a name belongs by its roles.
func elementFor(name *etree.Element, withoutRole Element) Element {
	var roles []string
	for role := range xmlio.Children(name, "role") {
		for term := range xmlio.Children(role, "roleTerm") {
			if text := strings.ToLower(cmp.Or(xmlio.Text(term), xmlio.Attr(term, "valueURI"))); text != "" {
				roles = append(roles, strings.TrimSuffix(text[strings.LastIndexByte(text, '/')+1:], "."))
			}
		}
	}
	has := func(among []string) bool {
		return slices.ContainsFunc(roles, func(role string) bool { return slices.Contains(among, role) })
	}
	switch {
	case len(roles) == 0:
		return withoutRole
	case has(creatorRoles):
		return Creator
	case has(publisherRoles):
		return Publisher
	}
	return Contributor
}

// modsDates gives the date of issue, or failing that the next best: several dates in DC cannot be told apart.
func (dc *DC) modsDates(mods *etree.Element) {
	for _, name := range []string{"dateIssued", "dateCreated", "copyrightDate", "dateOther", "dateCaptured"} {
		for origin := range xmlio.Children(mods, "originInfo") {
			dc.addEach(Date, origin, name)
		}
		if dc.First(Date) != "" {
			return
		}
	}
}

func (dc *DC) modsSubject(subject *etree.Element) {
	if xmlio.Child(subject, "") == nil {
		dc.Add(Subject, xmlio.Text(subject))
	}
	for e := range xmlio.Children(subject, "") {
		lang := cmp.Or(xmlio.Attr(e, "lang"), xmlio.Attr(subject, "lang"))
		switch e.Tag {
		case "name":
			dc.Add(Subject, modsName(e))
		case "titleInfo":
			dc.Add(Subject, modsTitle(e))
		case "hierarchicalGeographic", "cartographics":
			var levels []string
			for level := range xmlio.Children(e, "") {
				levels = append(levels, xmlio.OneLine(xmlio.Text(level)))
			}
			dc.AddIn(lang, Coverage, join(" -- ", levels...))
		case "geographic", "temporal":
			dc.AddIn(lang, Coverage, xmlio.OneLine(xmlio.Text(e)))
		default:
			dc.AddIn(lang, Subject, xmlio.OneLine(xmlio.Text(e)))
		}
	}
}

func modsIdentifier(e *etree.Element) string {
	text, kind := xmlio.Text(e), strings.ToLower(xmlio.Attr(e, "type"))
	switch {
	case text == "" || xmlio.Attr(e, "invalid") == "yes":
		return ""
	case xmlio.Scheme(text) != "" && !strings.Contains(text, " "):
		return text
	case kind == "doi":
		return doiAddress(text)
	case kind == "hdl" || kind == "handle":
		return "https://hdl.handle.net/" + text
	case kind == "isbn" || kind == "issn":
		return "urn:" + kind + ":" + text
	case kind == "" || kind == "uri":
		return text
	}
	return kind + ": " + text
}

// doiAddress takes a DOI with whatever people write before it.
func doiAddress(text string) string {
	if start := strings.Index(text, "10."); start >= 0 {
		return "https://doi.org/" + text[start:]
	}
	return text
}

// modsRelated writes a host as a citation, "Journal, 12(3), 45-67", which DRIVER puts in dc:source.
func (dc *DC) modsRelated(item *etree.Element) {
	var volume, issue, pages string
	for part := range xmlio.Children(item, "part") {
		for detail := range xmlio.Children(part, "detail") {
			switch xmlio.Attr(detail, "type") {
			case "volume":
				volume = xmlio.Text(detail, "number")
			case "issue":
				issue = xmlio.Text(detail, "number")
			}
		}
		extent := xmlio.Child(part, "extent")
		pages = cmp.Or(join("-", xmlio.Text(extent, "start"), xmlio.Text(extent, "end")), xmlio.Text(extent, "list"), pages)
	}
	if issue != "" {
		volume += "(" + issue + ")"
	}
	element := Relation
	if kind := xmlio.Attr(item, "type"); kind == "host" || kind == "original" {
		element = Source
	}
	if info := xmlio.Child(item, "titleInfo"); info != nil && modsTitle(info) != "" {
		dc.Add(element, join(", ", modsTitle(info), volume, pages))
	}
	for identifier := range xmlio.Children(item, "identifier") {
		dc.Add(element, modsIdentifier(identifier))
	}
	dc.Add(element, xmlio.Attr(item, "href"), xmlio.Text(item, "location", "url"))
}
