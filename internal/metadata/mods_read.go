package metadata

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

func isMODS(root *etree.Element) bool { return root.Tag == "mods" }

func readMODS(mods *etree.Element) Reading {
	r := Reading{Description: fromMODS(mods)}
	for note := range xmlio.Children(mods, "note") {
		if isProvenanceNote(note) {
			r.Description.AddValue(Value{Element: DCDescription, Qualifier: "provenance", Text: xmlio.Text(note)})
		}
	}
	r.addMODSLinks(mods)
	return r
}

// isProvenanceNote matches the note in which DSpace names who deposited and approved an item.
func isProvenanceNote(e *etree.Element) bool {
	return e.Tag == "note" && strings.EqualFold(xmlio.Attr(e, "type"), "provenance")
}

func trimMODS(mods *etree.Element) {
	if slices.ContainsFunc(slices.Collect(xmlio.Children(mods, "note")), isProvenanceNote) {
		removeChildren(mods, "note", isProvenanceNote)
		keepValid(mods)
	}
}

// modsReader reads one MODS record, whole or node by node.
type modsReader struct {
	mainTitle, host *etree.Element    // the first of their kind
	dais            map[string]string // by the ID of a name
}

func newMODSReader(mods *etree.Element) modsReader {
	var r modsReader
	for e := range xmlio.Children(mods, "") {
		switch kind := xmlio.Attr(e, "type"); {
		case e.Tag == "titleInfo" && kind == "" && r.mainTitle == nil && modsTitle(e) != "":
			r.mainTitle = e
		case e.Tag == "relatedItem" && kind == "host":
			r.host = cmp.Or(r.host, e)
		case e.Tag == "extension":
			for id := range xmlio.Children(xmlio.Child(e, "daiList"), "identifier") {
				if r.dais == nil {
					r.dais = map[string]string{}
				}
				r.dais[xmlio.Attr(id, "IDref")] = xmlio.Text(id)
			}
		}
	}
	delete(r.dais, "")
	return r
}

func fromMODS(mods *etree.Element) (d Description) {
	r := newMODSReader(mods)
	for node := range modsNodes(mods) {
		r.read(&d, node)
	}
	// A genre says more than a type of resource, and so goes first wherever it stands.
	slices.SortStableFunc(d.Genres, func(a, b Text) int { return cmp.Compare(a.Kind, b.Kind) })
	return d
}

// modsNodes yields the elements that each say one thing: the children of mods, or those of a child that only groups them.
func modsNodes(mods *etree.Element) iter.Seq[*etree.Element] {
	return func(yield func(*etree.Element) bool) {
		for e := range xmlio.Children(mods, "") {
			group := e
			if e.Tag == "extension" {
				group = xmlio.Child(e, "grantAgreementList")
			} else if !slices.Contains([]string{"originInfo", "subject", "physicalDescription", "location"}, e.Tag) {
				group = nil
			}
			if xmlio.Child(group, "") == nil && !yield(e) {
				return
			}
			for node := range xmlio.Children(group, "") {
				if !yield(node) {
					return
				}
			}
		}
	}
}

var modsDateKinds = map[string]string{"dateIssued": kindIssued, "dateCreated": "created", "copyrightDate": "copyrighted", "dateOther": "other", "dateCaptured": "captured"}

func (r modsReader) read(d *Description, e *etree.Element) {
	lang, kind := xmlio.Attr(e, "lang"), xmlio.Attr(e, "type")
	oneLine := func() string { return xmlio.OneLine(xmlio.Text(e)) }
	if parent := e.Parent(); parent.Tag == "subject" {
		d.addMODSSubject(e, cmp.Or(lang, xmlio.Attr(parent, "lang")), cmp.Or(xmlio.Attr(e, "authority"), xmlio.Attr(parent, "authority")))
		return
	}
	switch e.Tag {
	case "titleInfo":
		if e != r.mainTitle {
			kind = cmp.Or(kind, kindAlternative)
		}
		d.addTitle(Text{modsTitle(e), languageTag(lang), kind})
	case "name":
		r.readName(d, e)
	case "agent": // This is how MODS 3.8 names a publisher.
		if agent, element := r.agentOf(e, DCPublisher); element == DCPublisher && agent.Name != "" {
			addNew(&d.Publishers, agent)
		}
	case "publisher":
		d.AddIn(lang, DCPublisher, oneLine())
	case "dateIssued", "dateCreated", "copyrightDate", "dateCaptured":
		d.addDate(modsDateKinds[e.Tag], oneLine())
	case "dateOther":
		d.addDate(cmp.Or(strings.ToLower(kind), "other"), oneLine())
	case "genre", "typeOfResource":
		d.AddIn(lang, DCType, oneLine())
	case "abstract", "tableOfContents":
		d.AddIn(lang, DCDescription, xmlio.Text(e))
	case "note":
		switch kind { // Other typed notes are mostly a system's bookkeeping.
		case "":
			d.AddIn(lang, DCDescription, xmlio.Text(e))
		case "degree":
			d.Degree = cmp.Or(d.Degree, oneLine())
		case "date":
			d.addDate("", oneLine())
		}
	case "subject":
		d.Add(DCSubject, xmlio.Text(e))
	case "classification":
		for _, text := range []string{xmlio.Attr(e, "displayLabel"), xmlio.Text(e)} {
			d.AddValue(Value{Element: DCSubject, Qualifier: xmlio.Attr(e, "authority"), Text: text})
		}
	case "internetMediaType":
		d.AddIn(lang, DCFormat, oneLine())
	case "extent":
		if text := xmlio.Text(e); text != "" {
			d.Add(DCFormat, text+" "+xmlio.Attr(e, "unit"))
		}
	case "identifier":
		d.Add(DCIdentifier, modsIdentifier(e))
	case "url":
		d.Add(DCIdentifier, oneLine())
	case "language":
		d.Add(DCLanguage, cmp.Or(typedTerm(e, "languageTerm", "code"), xmlio.Text(e, "languageTerm")))
	case "relatedItem":
		r.readRelated(d, e)
	case "accessCondition":
		d.addMODSRights(e)
	case "extension", "grantAgreement":
		d.addMODSGrants(e)
	}
}

func (d *Description) addEach(element Element, parent *etree.Element, name string) {
	for e := range xmlio.Children(parent, name) {
		d.AddIn(xmlio.Attr(e, "lang"), element, xmlio.OneLine(xmlio.Text(e)))
	}
}

func (d *Description) addMODSSubject(e *etree.Element, lang, scheme string) {
	v := Value{Element: DCSubject, Qualifier: scheme, Text: xmlio.OneLine(xmlio.Text(e)), Lang: lang}
	switch e.Tag {
	case "name":
		v.Text, v.Lang = modsName(e).Name, ""
	case "titleInfo":
		v.Text, v.Lang = modsTitle(e), ""
	case "hierarchicalGeographic", "cartographics":
		levels := each(e.ChildElements(), func(level *etree.Element) string { return xmlio.OneLine(xmlio.Text(level)) })
		v.Element, v.Qualifier, v.Text = DCCoverage, "spatial", join(" -- ", levels...)
	case "geographic":
		v.Element, v.Qualifier = DCCoverage, "spatial"
	case "temporal":
		v.Element, v.Qualifier = DCCoverage, "temporal"
	}
	d.AddValue(v)
}

func (d *Description) addMODSRights(condition *etree.Element) {
	kind := xmlio.Attr(condition, "type")
	if strings.HasPrefix(kind, Semantics) {
		d.Add(DCRights, kind)
	}
	d.addRights(asAccess(Text{Text: xmlio.Text(condition)}, strings.EqualFold(strings.ReplaceAll(kind, " ", ""), "restrictionOnAccess")), xmlio.Attr(condition, "displayLabel") == licenceLabel)
	d.addRights(Text{Text: xmlio.Attr(condition, "href")}, kind == useAndReproduction)
}

func (d *Description) addMODSGrants(holder *etree.Element) {
	for e := range xmlio.Walk(holder) {
		if code := xmlio.Attr(e, "code"); strings.HasPrefix(code, grantPrefix) {
			grant := newGrant(code)
			grant.Title = cmp.Or(xmlio.OneLine(xmlio.Text(e, "title")), grant.Title)
			d.addGrant(grant)
		}
	}
}

func (r modsReader) readRelated(d *Description, item *etree.Element) {
	related := modsHost(item)
	switch kind := xmlio.Attr(item, "type"); {
	case item == r.host:
		d.Host = related
	case kind == "host" || kind == "original":
		d.Add(DCSource, related.asSources()...)
	default:
		for _, text := range related.asSources() {
			d.addRelated(kind, text)
		}
	}
}

func modsHost(item *etree.Element) (h Host) {
	if info := xmlio.Child(item, "titleInfo"); info != nil {
		h.Title = modsTitle(info)
	}
	for part := range xmlio.Children(item, "part") {
		for detail := range xmlio.Children(part, "detail") {
			switch xmlio.Attr(detail, "type") {
			case "volume":
				h.Volume = xmlio.Text(detail, "number")
			case "issue":
				h.Issue = xmlio.Text(detail, "number")
			}
		}
		extent := xmlio.Child(part, "extent")
		h.Pages = cmp.Or(join("-", xmlio.Text(extent, "start"), xmlio.Text(extent, "end")), xmlio.Text(extent, "list"), h.Pages)
	}
	texts := each(slices.Collect(xmlio.Children(item, "identifier")), modsIdentifier)
	for _, text := range append(texts, xmlio.Attr(item, "href"), xmlio.Text(item, "location", "url")) {
		switch number := text[strings.LastIndexByte(text, ':')+1:]; {
		case text == "":
		case h.ISSN == "" && strings.EqualFold(text, "urn:issn:"+number):
			h.ISSN = number
		case h.ISBN == "" && strings.EqualFold(text, "urn:isbn:"+number):
			h.ISBN = number
		default:
			h.Identifiers = append(h.Identifiers, text)
		}
	}
	return h
}

func typedTerm(parent *etree.Element, name, kind string) string {
	for e := range xmlio.Children(parent, name) {
		if xmlio.Attr(e, "type") == kind && xmlio.Text(e) != "" {
			return xmlio.Text(e)
		}
	}
	return ""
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

func modsIdentifier(e *etree.Element) string {
	if xmlio.Attr(e, "invalid") == "yes" {
		return ""
	}
	text := xmlio.Text(e)
	if isURI(text) || xmlio.Attr(e, "typeURI") == localIdentifier {
		return text
	}
	return spellIdentifier(strings.ToLower(xmlio.Attr(e, "type")), text)
}
