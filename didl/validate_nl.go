package didl

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

var (
	dutchNBN = regexp.MustCompile(`(?i)^urn:nbn:nl(:[a-z]{2})?:\d{2}-\S+$`)
	w3cdtf   = regexp.MustCompile(`^\d{4}(-\d\d(-\d\d(T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d))?)?)?$`)
	genre    = regexp.MustCompile(`(?i)^` + semantics + `(article|bachelorThesis|masterThesis|doctoralThesis|book|bookPart|review|conferenceObject|` +
		`lecture|workingPaper|preprint|report|annotation|contributionToPeriodical|patent|other)$`)
)

// checkNL reports what the Dutch national harvester rejects.
func (v *validator) checkNL() {
	top := v.topItem("", "nl-top-item")
	if top == nil {
		return
	}
	reader := workReader{Document: v.Document}
	if f := reader.factsOf(top); !dutchNBN.MatchString(f.identifier) {
		v.errorf("", "nl-identifier", cmp.Or(append(statementsNamed(top, "Identifier"), top)...),
			"the top identifier %q is no Dutch URN:NBN; use one such as urn:nbn:nl:ui:13-1234", f.identifier)
	}
	for component := range xmlio.Children(top, "Component") {
		v.checkURL(component)
	}
	var mods *etree.Element
	for item := range xmlio.Children(top, "Item") {
		switch f := reader.factsOf(item); f.role {
		case roleMetadata:
			mods = cmp.Or(mods, inlinePayload(item, xmlio.MODS, "mods"))
		case roleFile:
			v.checkNLFile(item, f)
		case roleStartPage:
			v.checkURL(cmp.Or(xmlio.Child(item, "Component"), item))
		}
	}
	if mods == nil {
		v.errorf("", "nl-no-mods", top, "no metadata Item holds MODS; add one with an inline mods element")
		return
	}
	v.checkMODS(mods)
}

func (v *validator) checkURL(component *etree.Element) {
	address := cmp.Or(linkOf(component), xmlio.Attr(xmlio.Child(component, "Resource"), "ref"))
	if u, err := url.Parse(address); err != nil || u.Scheme == "" || !strings.Contains(u.Hostname(), ".") {
		v.errorf("", "nl-url", cmp.Or(xmlio.Child(component, "Resource"), component), "%q is no URL with a dotted host; give the full public address in ref", address)
	}
}

func (v *validator) checkNLFile(item *etree.Element, f *facts) {
	component := cmp.Or(xmlio.Child(item, "Component"), item)
	v.checkURL(component)
	if xmlio.Attr(xmlio.Child(component, "Resource"), "mimeType") == "" {
		v.errorf("", "nl-media-type", component, "the file has no media type; give its Resource a mimeType such as application/pdf")
	}
	stated := xmlio.Text(f.access)
	switch want := accessTerms[accessOf(stated)]; {
	case f.access == nil || f.access.Tag != "accessRights" || !strings.EqualFold(stated, want):
		v.errorf("", "nl-access", cmp.Or(f.access, item), "the file needs dcterms:accessRights with %s plus OpenAccess, RestrictedAccess or ClosedAccess", accessRights)
	case stated != want:
		v.warnf("", "nl-access", f.access, "the access value differs in case; write %s", want)
	}
}

func (v *validator) checkMODS(mods *etree.Element) {
	for _, p := range grammar.MODS36().Check(mods) {
		v.errorf("", "nl-mods-invalid", p.At, "not valid MODS 3.6: %s", p.Message)
	}
	some := func(parent *etree.Element, name string, holds func(*etree.Element) bool) bool {
		return slices.ContainsFunc(slices.Collect(xmlio.Children(parent, name)), holds)
	}
	if !some(mods, "titleInfo", func(e *etree.Element) bool { return xmlio.Text(e, "title") != "" }) {
		v.errorf("", "nl-title", mods, "the MODS has no title; add titleInfo/title")
	}
	isRelator := func(term *etree.Element) bool {
		return attr(term, "authority") == "marcrelator" && attr(term, "type") == "code" && len(xmlio.Text(term)) == len("aut")
	}
	hasRelator := func(role *etree.Element) bool { return some(role, "roleTerm", isRelator) }
	if !some(mods, "name", func(name *etree.Element) bool { return some(name, "role", hasRelator) }) {
		v.errorf("", "nl-name", mods, `the MODS has no name with a role code; add role/roleTerm authority="marcrelator" type="code", such as aut`)
	}
	if !some(mods, "genre", func(e *etree.Element) bool { return genre.MatchString(xmlio.Text(e)) }) {
		v.errorf("", "nl-genre", mods, "the MODS has no publication type; add a genre such as %sdoctoralThesis", semantics)
	}
	for origin := range xmlio.Children(mods, "originInfo") {
		if !some(origin, "dateIssued", func(e *etree.Element) bool {
			return attr(e, "encoding") == "w3cdtf" && w3cdtf.MatchString(xmlio.Text(e))
		}) {
			v.errorf("", "nl-date-issued", origin, `the originInfo has no date of issue; add dateIssued encoding="w3cdtf", such as 2024-06-30`)
		}
	}
}
