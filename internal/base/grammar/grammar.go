// Package grammar checks the structure of an XML vocabulary: which children,
// attributes and text each element may have. It does the part of XML Schema
// that Sheaf's formats use, with messages that say what was expected.
//
// Its verdicts are those of xmllint, which does not ask that an IDREF leads
// anywhere. It passes over xsi:type, which names a type of a schema it may not know.
// Checking a valid document allocates nothing, unless that has many IDs.
package grammar

import (
	"cmp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// Rule describes one element.
type Rule struct {
	// Children is a regular expression over local names, such as "Title (Page|Note)*".
	// The name ANY matches any element.
	Children string
	// Text is the type of its text, or empty if it may have none. See Attrs for types.
	Text string
	// Attrs lists attributes, separated by commas, as name or name=type. A ! after
	// the name makes it required. A type is "text", one in types.go, or values that each follow a bar.
	// "xlink:*" allows those of a simple XLink, and "*" any in a foreign namespace.
	// Of two with the same name, the later one holds.
	Attrs string
}

const (
	linkAttrs = "xlink:href=uri, xlink:show=|new|replace|embed|other|none, xlink:actuate=|onLoad|onRequest|other|none"
	// simpleLink is what "xlink:*" stands for.
	simpleLink = linkAttrs + ", xlink:type=|simple, xlink:role, xlink:arcrole, xlink:title"
)

// Grammar is a compiled vocabulary.
type Grammar struct {
	rules   map[string]*rule
	foreign *rule // for the elements that have no rule, or nil if they are not checked
}

type rule struct {
	model *model
	// children has the rule for each of the model's names, or nil for a name that has none.
	children     []*rule
	text         *valueType // nil if it may have none
	attrs        []attribute
	required     []string
	allowsOthers bool // attributes of foreign namespaces
}

type attribute struct {
	prefix, name string // The prefix is empty, "xml" or "xlink".
	kind         *valueType
}

// New compiles rules, whose keys are one or more names. A name such as
// "part/extent" applies only below that parent. The rule for ANY gives the types
// of attributes that are checked on foreign elements too. It panics on a bad rule.
func New(rules map[string]Rule) *Grammar {
	g, models := &Grammar{rules: map[string]*rule{}}, map[string]*model{}
	for name, source := range byName(rules) {
		if models[source.Children] == nil {
			models[source.Children] = compile(source.Children)
		}
		g.rules[name] = newRule(source, models[source.Children])
	}
	g.foreign = g.rules[wildcard]
	delete(g.rules, wildcard)
	for name, r := range g.rules {
		parent := name[strings.LastIndex(name, "/")+1:]
		for _, child := range r.model.names {
			r.children = append(r.children, cmp.Or(g.rules[parent+"/"+child], g.rules[child]))
		}
	}
	return g
}

// byName gives each name of a key its own entry.
func byName(rules map[string]Rule) map[string]Rule {
	single := map[string]Rule{}
	for names, r := range rules {
		for name := range strings.FieldsSeq(names) {
			single[name] = r
		}
	}
	return single
}

func newRule(source Rule, m *model) *rule {
	r := &rule{model: m}
	if source.Text != "" {
		r.text = typeNamed(source.Text)
	}
	for attr := range strings.SplitSeq(strings.ReplaceAll(source.Attrs, "xlink:*", simpleLink), ",") {
		name, kind, _ := strings.Cut(strings.TrimSpace(attr), "=")
		name, required := strings.CutSuffix(name, "!")
		if required {
			r.required = append(r.required, name)
		}
		switch prefix, local, hasPrefix := strings.Cut(name, ":"); {
		case name == "*":
			r.allowsOthers = true
		case hasPrefix:
			r.attrs = append(r.attrs, attribute{prefix, local, typeNamed(kind)})
		case name != "":
			r.attrs = append(r.attrs, attribute{"", name, typeNamed(kind)})
		}
	}
	return r
}

// typeOf returns the type of an attribute, or nil if the rule does not list it.
func (r *rule) typeOf(namespace, name string) *valueType {
	prefix := ""
	switch namespace {
	case "":
	case xmlio.XML:
		prefix = "xml"
	case xmlio.XLink:
		prefix = "xlink"
	default:
		return nil
	}
	for i := len(r.attrs) - 1; i >= 0; i-- {
		if a := &r.attrs[i]; a.name == name && a.prefix == prefix {
			return a.kind
		}
	}
	return nil
}

// Kind is what sort of thing is wrong.
type Kind string

// The kinds of problem.
const (
	Content     Kind = "content"
	Attribute   Kind = "attribute"
	DuplicateID Kind = "duplicate-id"
)

// Problem is one departure from a grammar.
type Problem struct {
	Kind    Kind
	In      *etree.Element // whose rule is broken
	At      *etree.Element // where to look: In, or the child that is out of place
	Message string
}

// Check returns the problems of root and all below it in root's namespace.
func (g *Grammar) Check(root *etree.Element) []Problem {
	c := checker{Grammar: g, namespace: xmlio.Namespace(root)}
	if r := g.rules[root.Tag]; r != nil {
		c.element(root, r)
	}
	return c.problems
}

// CheckLax returns the problems of an element of any vocabulary that stands where a schema
// allows anything. Whatever it holds of this vocabulary, which has the given namespace, is checked.
func (g *Grammar) CheckLax(root *etree.Element, namespace string) []Problem {
	c := checker{Grammar: g, namespace: namespace}
	c.laxly(root)
	return c.problems
}
