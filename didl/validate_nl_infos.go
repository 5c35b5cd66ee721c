package didl

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// infoKey is what makes two infos the same.
type infoKey struct{ code, message string }

// repeatedInfo is the first of its kind, and how many there are.
type repeatedInfo struct {
	first Finding
	count int
}

func (v *nlValidator) note(key infoKey, f Finding) {
	if v.infos[key] == nil {
		f.Severity = finding.Info
		v.infos[key] = &repeatedInfo{first: f}
	}
	v.infos[key].count++
}

func (v *nlValidator) infof(code string, at *etree.Element, format string, args ...any) {
	f := finding.Errorf(code, v.lineOf(at), format, args...)
	v.note(infoKey{code, f.Message}, f)
}

func (v *nlValidator) dropped(at *etree.Element, what, advice string) {
	v.infof("nl-dropped", at, "the harvester drops %s; %s", what, advice)
}

func (v *nlValidator) reportInfos() {
	var infos []Finding
	for _, info := range v.infos {
		if info.count > 1 {
			info.first.Message += fmt.Sprintf(" (the first of %d)", info.count)
		}
		infos = append(infos, info.first)
	}
	slices.SortFunc(infos, func(a, b Finding) int { return cmp.Compare(a.Message, b.Message) })
	v.findings = append(v.findings, infos...)
}

// noteStandard notes the rules of ISO/IEC 21000-2 that its schema does not enforce, and so neither does the harvester.
func (v *nlValidator) noteStandard() {
	standard := validator{Document: v.Document}
	standard.checkResolved(false)
	for _, f := range standard.sorted() {
		v.note(infoKey{code: f.Code}, f)
	}
}

func tagOf(e *etree.Element) string { return "<" + e.FullTag() + ">" }

func (v *nlValidator) noteDroppedParts(top *etree.Element, parts nlParts) {
	v.noteDroppedStatements(top, "the top Item", "its first identifier and date", firstText(statedIn(top, xmlio.DII, "Identifier")).at, modifiedOf(top).at)
	location := locationOf(top)
	v.noteDroppedResources(top, "the top Item", "it keeps one address", func(e *etree.Element) bool { return e == location.at })

	taken := map[*etree.Element]bool{}
	for _, file := range parts.files {
		taken[file] = true
		v.noteDroppedOfFile(file)
	}
	if item := parts.metadata; item != nil {
		taken[item] = true
		mods := firstMODS(item)
		v.noteDroppedStatements(item, "the metadata Item", "its identifier and date",
			firstText(statedIn(item, xmlio.DII, "Identifier")).at, modifiedOf(item).at, mods)
		v.noteDroppedResources(item, "the metadata Item", "it keeps only the first MODS", func(e *etree.Element) bool { return within(mods, e) })
	}
	if page := parts.startPage; page != nil {
		taken[page] = true
		ref := firstAttr(resourcesOf(page), "ref")
		v.noteDroppedStatements(page, "the start page", "its address")
		v.noteDroppedResources(page, "the start page", "it keeps one address", func(e *etree.Element) bool { return ref.at == nil || e == ref.at })
	}
	for _, item := range itemsBelow(top) {
		if parent := item.Parent(); !taken[item] && (parent == top || taken[parent]) {
			v.dropped(item, "this Item", "it keeps one Item with MODS, one start page, and the files directly below the top Item, so type each exactly, with rdf:resource")
		}
	}
	v.noteTextAfterComments(top)
}

func (v *nlValidator) noteDroppedOfFile(file *etree.Element) {
	first := func(namespace, name string) *etree.Element { return firstText(statedIn(file, namespace, name)).at }
	modified := modifiedOf(file)
	if modified.at != nil && !v.isDate(modified) {
		v.dropped(modified.at, "a file's dcterms:modified that is no date", "write it as 2024-06-30T12:00:00Z")
	}
	v.noteDroppedStatements(file, "a file", "one identifier, accessRights, modified, dc:description and tableOfContents", modified.at,
		first(xmlio.DII, "Identifier"), first(xmlio.DCTerms, "accessRights"), first(xmlio.DC, "description"), first(xmlio.DCTerms, "tableOfContents"))
	if len(withAttr(resourcesOf(file), "ref")) > 0 {
		v.noteDroppedResources(file, "a file", "give it a ref", func(e *etree.Element) bool { return hasAttr(e, etree.Attr{Key: "ref"}) })
	}
}

// noteDroppedStatements notes all that is stated of an Item or its Components, apart from its type and the kept elements.
func (v *nlValidator) noteDroppedStatements(item *etree.Element, whose, whatIsKept string, kept ...*etree.Element) {
	descriptors := append(childrenIn(item, Namespace, "Descriptor"), childrenIn(item, Namespace, "Component", "Descriptor")...)
	for _, descriptor := range descriptors {
		for e := range v.structure(descriptor) {
			payload := cmp.Or(xmlio.Child(e, ""), e)
			if !holdsPayload(e) || slices.Contains(kept, payload) || statesRole(payload) {
				continue
			}
			what := tagOf(payload)
			if term := xmlio.Attr(payload, "resource"); payload.Tag == "type" && term != "" {
				what = fmt.Sprintf("the type %.80q", term)
			} else if payload == e {
				what = "a " + e.Tag + " without XML"
			}
			v.dropped(payload, what+" of "+whose, "it keeps only "+whatIsKept)
		}
	}
}

func statesRole(payload *etree.Element) bool {
	return slices.ContainsFunc(typings, func(t typing) bool {
		return slices.ContainsFunc([]role{roleMetadata, roleFile, roleStartPage}, func(r role) bool { return t.says(payload, semantics+string(r)) })
	})
}

func (v *nlValidator) noteDroppedResources(item *etree.Element, whose, advice string, isKept func(*etree.Element) bool) {
	for _, resource := range resourcesOf(item) {
		if !isKept(resource) {
			v.dropped(resource, "a Resource of "+whose, advice)
		}
	}
}

func (v *nlValidator) noteTextAfterComments(top *etree.Element) {
	for e := range xmlio.Walk(top) {
		for i := 1; i < len(e.Child); i++ {
			_, afterComment := e.Child[i-1].(*etree.Comment)
			if data, ok := e.Child[i].(*etree.CharData); ok && afterComment && strings.TrimSpace(data.Data) != "" {
				v.dropped(e, "the text after a comment in "+tagOf(e), "remove the comment")
			}
		}
	}
}

// keptMODS holds the elements that the harvester keeps, at the top of the MODS and in a host.
var keptMODS = strings.Fields("titleInfo relatedItem name language typeOfResource genre abstract identifier classification subject originInfo")

func (v *nlValidator) noteDroppedMODS(mods *etree.Element) {
	for e := range xmlio.Children(mods, "") {
		switch {
		case e.Tag == "extension": // Extensions have rules of their own.
		case !slices.Contains(keptMODS, e.Tag):
			v.dropped(e, "the MODS element <"+e.Tag+">", "it is no part of the Dutch profile, so only other harvesters will see it")
		case e.Tag == "typeOfResource" && hasText(e) && xmlio.Text(e) != "text":
			v.dropped(e, fmt.Sprintf("the typeOfResource %.60q", xmlio.Text(e)), `it calls every work "text"`)
		case e.Tag == "identifier" && !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return !isDeclaration(a) }):
			v.dropped(e, "an <identifier> with no attribute", `give it a type, such as type="doi"`)
		case e.Tag == "classification" && !hasAttr(e, etree.Attr{Key: "authority"}) && !hasAttr(e, etree.Attr{Key: "authorityURI"}):
			v.dropped(e, "a <classification> with no authority", "name its scheme in authority or authorityURI")
		case e.Tag == "subject" && len(modsChildren(e, "topic")) == 0:
			v.dropped(e, "a <subject> with no topic", "add a topic to it")
		case e.Tag == "relatedItem" && attr(e, "type") != "host":
			v.dropped(e, "a <relatedItem> that is no host", `it keeps only those with type="host"`)
		case e.Tag == "relatedItem":
			v.noteDroppedOfHost(e)
		}
	}
}

func (v *nlValidator) noteDroppedOfHost(host *etree.Element) {
	for e := range xmlio.Children(host, "") {
		if e.Tag != "part" && !slices.Contains(keptMODS, e.Tag) {
			v.dropped(e, "the host's <"+e.Tag+">", "it is no part of the Dutch profile, so only other harvesters will see it")
		}
	}
	for _, date := range modsChildren(host, "part", "date") {
		v.dropped(date, "the <date> in the host's part", "give it in the host's originInfo")
	}
	for _, extent := range modsChildren(host, "part", "extent") {
		for page := range xmlio.Children(extent, "") {
			if _, err := strconv.Atoi(xmlio.Text(page)); err != nil && attr(extent, "unit") == "page" && page.Tag != "list" {
				v.dropped(page, "a <"+page.Tag+"> page that is no whole number", "give such pages in <list>")
			}
		}
	}
	for _, origin := range modsChildren(host, "originInfo") {
		v.noteDroppedDates(origin)
	}
}

func (v *nlValidator) noteDroppedDates(origin *etree.Element) {
	for _, e := range filter(origin.ChildElements(), isEncodedDate) {
		if !v.holdsDate(e) {
			v.dropped(e, "a <"+e.Tag+"> that is no date", "write it as 2024, 2024-06 or 2024-06-30")
		}
	}
}
