package didl

import (
	"cmp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// Validate returns what is wrong with the document by the standard and then by
// a profile, in the order of its lines. It is valid if none has severity "error".
//
// Under [ProfileNL] the findings are the verdict of the Dutch national harvester:
// an error is a rejection, a warning is one that it logs, and an info is a fact
// that it drops in silence or a rule of the standard that it does not check.
func (d *Document) Validate(profile Profile) []Finding {
	v := &validator{Document: d, findings: d.repairs.AsErrors()}
	if profile == ProfileNL {
		v.checkNL()
		return v.sorted()
	}
	if d.namespace != Namespace && d.namespace != Namespace2003 {
		v.errorf("7.2.4", "didl-namespace", d.e, "the DIDL element is in the namespace %q; declare %s", d.namespace, Namespace)
	}
	includes := d.has("include") // XInclude comes before the schema.
	if !includes {
		v.checkStructure()
	}
	if v.checkResolved(includes) && profile == ProfileDRIVER {
		v.checkDRIVER(d.e)
	}
	return v.sorted()
}

// checkResolved follows the document's links and applies the rules that no schema can state, and the schema's too if
// withStructure is set. It leaves v at the resolved document, and reports whether there is one.
func (v *validator) checkResolved(withStructure bool) bool {
	written := v.Document
	resolved, problems := written.resolveIfNeeded(everything)
	if v.findings = append(v.findings, problems...); resolved == nil {
		return false
	}
	if v.Document = resolved; withStructure && !problems.Failed() {
		v.checkStructure()
	}
	v.checkElements()
	if declarations := xmlio.Child(v.e, "Declarations"); declarations != nil {
		v.checkDeclared(declarations)
	}
	if v.Document, _ = written.resolveIfNeeded(instantiated); !problems.Failed() {
		v.checkContext()
	}
	return true
}

// Profile returns the profile that the document seems to aim at, by how its parts are typed.
func (d *Document) Profile() Profile {
	profile := ProfileDIDL
	for item := range xmlio.Children(xmlio.Child(d.e, "Item"), "Item") {
		if statementsNamed(item, "ObjectType") != nil {
			profile = ProfileDRIVER
		}
		for _, e := range statementsNamed(item, "type") {
			if roles[lastTerm(xmlio.Attr(e, "resource"))] != "" {
				return ProfileNL
			}
		}
	}
	return profile
}

// statementsNamed returns the payloads of an element's descriptors that have a local name.
func statementsNamed(e *etree.Element, name string) (found []*etree.Element) {
	for descriptor := range xmlio.Children(e, "Descriptor") {
		found = slices.AppendSeq(found, xmlio.Children(cmp.Or(xmlio.Child(descriptor, "Statement"), descriptor), name))
	}
	return found
}

func statementsIn(e *etree.Element, namespace, name string) []*etree.Element {
	return slices.DeleteFunc(statementsNamed(e, name), func(found *etree.Element) bool { return xmlio.Namespace(found) != namespace })
}

func (d *Document) has(tags ...string) bool {
	for e := range xmlio.Walk(d.e) {
		if slices.Contains(tags, e.Tag) && e != d.e && d.owns(e.Parent()) {
			return true
		}
	}
	return false
}

// resolveIfNeeded spares the copy for the usual document, which has no links.
func (d *Document) resolveIfNeeded(r reach) (*Document, finding.List) {
	if !d.has("Reference", "include", "Declarations") {
		return d, nil
	}
	return d.resolve(r)
}

type validator struct {
	*Document
	findings finding.List
}

func clause(number string, f Finding) Finding {
	f.Clause = number
	return f
}

func (v *validator) errorf(number, code string, at *etree.Element, format string, args ...any) {
	v.findings = append(v.findings, clause(number, finding.Errorf(code, v.lineOf(at), format, args...)))
}

func (v *validator) warnf(number, code string, at *etree.Element, format string, args ...any) {
	v.errorf(number, code, at, format, args...)
	v.findings[len(v.findings)-1].Severity = finding.Warning
}

// sorted also drops the repeats that come from an element that is referred to more than once.
func (v *validator) sorted() []Finding {
	slices.SortStableFunc(v.findings, func(a, b Finding) int { return cmp.Or(a.Line-b.Line, cmp.Compare(a.Code, b.Code)) })
	return slices.Compact(v.findings)
}

func (v *validator) checkStructure() {
	rules := grammar2005()
	if v.namespace == Namespace2003 {
		rules = grammar2003()
	}
	for _, p := range rules.Check(v.e) {
		v.reportStructure(p)
	}
}

func (v *validator) reportStructure(p grammar.Problem) {
	code := strings.ToLower(p.In.Tag) + "-" + string(p.Kind)
	if p.Kind == grammar.DuplicateID {
		code = "duplicate-id"
	}
	v.errorf(clauses[p.In.Tag], code, p.At, "%s", p.Message)
}
