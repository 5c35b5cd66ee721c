package didl

import (
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/base/xsdtype"
)

// checkSchemas applies the DIDL schema to the document as it is written, and the MODS schema to the first MODS in it.
func (v *nlValidator) checkSchemas(files []*etree.Element) {
	for _, p := range withoutTypeProblems(grammar2005().Check(v.e)) {
		lacksMediaType := p.In.Tag == "Resource" && p.Kind == grammar.Attribute && strings.Contains(p.Message, "mimeType")
		if lacksMediaType && slices.Contains(files, p.In.Parent().Parent()) {
			v.errorf("", "nl-media-type", p.In, "the file has no media type; give its Resource a mimeType such as application/pdf")
		} else {
			v.reportStructure(p)
		}
	}
	mods := firstMODS(v.e)
	if mods != nil {
		for _, p := range withoutTypeProblems(problemsAsMODS36(mods)) {
			v.errorf("", "nl-mods-invalid", p.At, "not valid MODS 3.6: %s", p.Message)
		}
	}
	for e := range xmlio.Walk(v.e) {
		if name, ok := exactAttr(e, xmlio.XSI, "type"); ok && !typeFits(e, name, mods) {
			v.errorf("", "nl-type", e, "the harvester's schemas do not allow xsi:type=%.60q on this <%s>; remove that attribute", name, e.FullTag())
		}
	}
}

// withoutTypeProblems leaves xsi:type to its own rule, so that one cause has one code.
func withoutTypeProblems(problems []grammar.Problem) []grammar.Problem {
	return slices.DeleteFunc(problems, func(p grammar.Problem) bool { return strings.Contains(p.Message, "xsi:type") })
}

// problemsAsMODS36 lets MODS call itself 3.7 or 3.8, as the harvester's schema does, without allowing what those versions added.
func problemsAsMODS36(mods *etree.Element) []grammar.Problem {
	for _, e := range descendantsIn(mods, xmlio.MODS, "mods") {
		if version, _ := exactAttr(e, "", "version"); version == "3.7" || version == "3.8" {
			e.CreateAttr("version", "3.6")
			defer e.CreateAttr("version", version)
		}
	}
	return grammar.MODS36().Check(mods)
}

// typeFits reports whether e may have an xsi:type. The DIDL schema looks into every payload but knows only its own types
// and the built-in ones. An element that a schema declares cannot change its type for one of those.
func typeFits(e *etree.Element, qualifiedName string, checkedMODS *etree.Element) bool {
	prefix, name, hasPrefix := strings.Cut(qualifiedName, ":")
	if !hasPrefix {
		prefix, name = "", qualifiedName
	}
	switch namespace := xmlio.Resolve(e, prefix); {
	case xmlio.Namespace(e) == Namespace && clauses[e.Tag] != "":
		return namespace == Namespace && name == e.Tag+"Type"
	case xmlio.Namespace(e) == xmlio.MODS && within(e, checkedMODS):
		return false
	case namespace == Namespace:
		element, isType := strings.CutSuffix(name, "Type")
		return isType && clauses[element] != "" && element != "Reference"
	case namespace == xsdtype.Namespace:
		isSimple := xmlio.Child(e, "") == nil && !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool {
			return !isDeclaration(a) && xmlio.AttrNamespace(e, a) != xmlio.XSI
		})
		return name == "anyType" || isSimple && xsdtype.Accepts(name, xmlio.Text(e))
	}
	return false
}

func isDeclaration(a etree.Attr) bool {
	_, declares := xmlio.Declares(a)
	return declares
}
