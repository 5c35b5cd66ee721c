package didl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
)

var zuluTime = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$`)

// checkDRIVER applies DARE/DRIVER 2.3.1. declared is the DIDL element as it was written.
func (v *validator) checkDRIVER(declared *etree.Element) {
	v.checkDeclarations(declared)
	top := v.topItem("DRIVER 7", "driver-top-item")
	if top == nil {
		return
	}
	identifier, modified := v.checkIdentity(top)
	if identifier == nil {
		v.errorf("DRIVER 7.1", "driver-identifier", top, "the top Item has no identifier; add a Descriptor with a dii:Identifier, such as its URN:NBN")
	}
	if len(statementsIn(top, xmlio.DCTerms, "modified")) == 0 {
		v.errorf("DRIVER 7.1", "driver-modified", top, "the top Item has no date; add a Descriptor with dcterms:modified")
	}
	byRole := map[role][]*etree.Element{}
	for item := range xmlio.Children(top, "Item") {
		r := v.checkObjectType(item)
		byRole[r] = append(byRole[r], item)
		v.checkPart(item, r, modified)
	}
	switch parts := byRole[roleMetadata]; {
	case parts == nil:
		v.errorf("DRIVER 7.2", "driver-no-metadata", top, "the work has no metadata; add an Item of type %s%s", semantics, roleMetadata)
	case !slices.ContainsFunc(parts, func(item *etree.Element) bool { return inlinePayload(item, xmlio.OAIDC, "dc") != nil }):
		v.errorf("DRIVER 7.2", "driver-no-oai-dc", parts[0], "no metadata Item holds simple Dublin Core; add one with an inline oai_dc:dc")
	}
	if byRole[roleFile] == nil {
		v.errorf("DRIVER 7.2", "driver-no-file", top, "the work has no object file; add an Item of type %s%s", semantics, roleFile)
	}
	if pages := byRole[roleStartPage]; len(pages) > 1 {
		v.errorf("DRIVER 7.2", "driver-start-pages", pages[1], "the work has %d start pages; keep one", len(pages))
	}
}

func (v *validator) topItem(number, code string) *etree.Element {
	top := xmlio.Child(v.e, "Item")
	if top == nil || v.namespace != Namespace {
		v.errorf(number, code, v.e, "the profile wants one top Item, in the namespace %s; make the work that Item", Namespace)
	}
	return top
}

func (v *validator) checkDeclarations(root *etree.Element) {
	for _, want := range [][2]string{{"didl", Namespace}, {"dii", xmlio.DII}, {"dip", xmlio.DIP}, {"dcterms", xmlio.DCTerms}} {
		if !slices.ContainsFunc(root.Attr, func(a etree.Attr) bool {
			_, declares := xmlio.Declares(a)
			return declares && a.Value == want[1]
		}) {
			v.errorf("DRIVER 6", "driver-namespace", v.e, "the DIDL element itself does not declare %s; add xmlns:%s=%q to it", want[0], want[0], want[1])
		}
	}
}

// checkIdentity checks an Item's identifier and date, and returns them.
func (v *validator) checkIdentity(item *etree.Element) (identifier *etree.Element, modified time.Time) {
	for _, e := range statementsIn(item, xmlio.DII, "Identifier") {
		if identifier = cmp.Or(identifier, e); xmlio.Scheme(xmlio.Text(e)) == "" {
			v.errorf("DRIVER 7.1.1", "driver-identifier-uri", e, "the identifier %q is no URI; give it its scheme, such as urn:nbn: or info:doi/", xmlio.Text(e))
		}
	}
	for _, e := range statementsIn(item, xmlio.DCTerms, "modified") {
		var ok bool
		if modified, ok = dates.Parse(xmlio.Text(e)); !ok || !zuluTime.MatchString(xmlio.Text(e)) {
			v.errorf("DRIVER 7.1.2", "driver-date", e, "the date %q is not in Zulu time; write it as YYYY-MM-DDThh:mm:ssZ", xmlio.Text(e))
		}
	}
	return identifier, modified
}

func (v *validator) checkObjectType(item *etree.Element) role {
	for _, e := range statementsIn(item, xmlio.RDF, "") {
		v.warnf("DRIVER 7.1.3", "driver-rdf", e, "an rdf: element makes harvesters take the record for DIDL:NL 3.0; remove it, or check with the nl profile")
	}
	types := statementsNamed(item, "ObjectType")
	for _, r := range []role{roleMetadata, roleFile, roleStartPage} {
		if len(types) == 1 && strings.EqualFold(xmlio.Text(types[0]), semantics+string(r)) {
			return r
		}
	}
	v.errorf("DRIVER 7.1.3", "driver-object-type", cmp.Or(append(types, item)...),
		"the Item needs one dip:ObjectType: %s plus %s, %s or %s", semantics, roleMetadata, roleFile, roleStartPage)
	return ""
}

func (v *validator) checkPart(item *etree.Element, r role, topModified time.Time) {
	identifier, modified := v.checkIdentity(item)
	dated := cmp.Or(statementsIn(item, xmlio.DCTerms, "modified")...)
	switch {
	case r == roleStartPage && (identifier != nil || dated != nil):
		v.warnf("DRIVER 7.2.3", "driver-start-page-identity", cmp.Or(identifier, dated), "a start page has no identifier or date; remove them")
	case dated != nil && identifier == nil:
		v.errorf("DRIVER 7.1", "driver-date-without-identifier", dated, "a date comes only with an identifier; add a dii:Identifier to this Item, or remove the date")
	case identifier != nil && strings.EqualFold(xmlio.Text(identifier), v.Attr("DIDLDocumentId")):
		v.errorf("DRIVER 7.1.1", "driver-identifier-reused", identifier, "the part has the identifier of the DIDL document; give it its own, or none")
	}
	if !topModified.IsZero() && modified.After(topModified) {
		v.errorf("DRIVER 7.1", "driver-propagation", dated, "the part changed on %s, after the top Item's %s; move the top date up to it", dates.Format(modified), dates.Format(topModified))
	}
	components := slices.Collect(xmlio.Children(item, "Component"))
	switch {
	case r == "":
	case len(components) != 1:
		v.errorf("DRIVER 7.2", "driver-one-component", item, "the Item has %d Components; give each file, description or page an Item of its own", len(components))
	case r != roleMetadata && xmlio.Attr(xmlio.Child(components[0], "Resource"), "ref") == "":
		v.errorf("DRIVER 7.2.2", "driver-no-ref", components[0], "the Resource has no ref; give the address of the file or page there")
	}
}

// inlinePayload returns the description of a given kind that an Item holds, or nil.
func inlinePayload(item *etree.Element, namespace, name string) *etree.Element {
	for component := range xmlio.Children(item, "Component") {
		for resource := range xmlio.Children(component, "Resource") {
			if payload := xmlio.Child(resource, name); payload != nil && xmlio.Namespace(payload) == namespace {
				return payload
			}
		}
	}
	return nil
}
