// Package grammar checks the structure of an XML vocabulary: which children,
// attributes and text each element may have. It does the part of XML Schema
// that Sheaf's formats use, with messages that say what was expected.
package grammar

import (
	"fmt"
	"slices"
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
	// "xlink:*" allows all of XLink's, and "*" any in a foreign namespace.
	Attrs string
}

// Grammar is a compiled vocabulary.
type Grammar struct {
	rules map[string]*rule
}

type rule struct {
	model    *model
	text     string
	attrs    map[string]string
	required []string
}

// New compiles rules, whose keys are one or more names. A name such as
// "part/extent" applies only below that parent. It panics on a bad rule.
func New(rules map[string]Rule) *Grammar {
	g := &Grammar{rules: map[string]*rule{}}
	for names, source := range rules {
		r := &rule{model: compile(source.Children), text: source.Text, attrs: map[string]string{}}
		for attr := range strings.SplitSeq(source.Attrs, ",") {
			name, kind, _ := strings.Cut(strings.TrimSpace(attr), "=")
			name, required := strings.CutSuffix(name, "!")
			if r.attrs[name] = kind; required {
				r.required = append(r.required, name)
			}
		}
		for name := range strings.FieldsSeq(names) {
			g.rules[name] = r
		}
	}
	return g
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
	c := checker{Grammar: g, namespace: xmlio.Namespace(root), ids: map[string]bool{}}
	c.element(root, "")
	return c.problems
}

type checker struct {
	*Grammar
	namespace string
	ids       map[string]bool
	problems  []Problem
}

func (c *checker) reportf(kind Kind, in, at *etree.Element, format string, args ...any) {
	c.problems = append(c.problems, Problem{kind, in, at, fmt.Sprintf(format, args...)})
}

func (c *checker) element(e *etree.Element, parent string) {
	r := c.rules[parent+"/"+e.Tag]
	if r == nil {
		r = c.rules[e.Tag]
	}
	if r == nil {
		return // its parent has said that it does not belong
	}
	c.attributes(e, r)
	c.children(e, r)
	var text strings.Builder
	for _, token := range e.Child {
		if data, ok := token.(*etree.CharData); ok {
			text.WriteString(data.Data)
		}
	}
	if value := strings.TrimSpace(text.String()); r.text == "" && value != "" {
		c.reportf(Content, e, e, "<%s> cannot hold the text %.30q; remove it, or put it in the element it belongs in", e.Tag, value)
	} else if want := mismatch(r.text, text.String()); want != "" {
		c.reportf(Content, e, e, "<%s> holds %.60q; it must be %s", e.Tag, text.String(), want)
	}
}

func (c *checker) children(e *etree.Element, r *rule) {
	state, lost := r.model.start(), false
	for child := range xmlio.Children(e, "") {
		name := child.Tag
		if xmlio.Namespace(child) != c.namespace {
			name = "{" + xmlio.Namespace(child) + "}" + name
		}
		next, wildcard := r.model.step(state, name)
		if next == nil && !lost { // what follows a misplaced child would only repeat the news
			lost = true
			c.reportf(Content, e, child, "<%s> is out of place in <%s>; %s", name, e.Tag, r.model.expectation(state))
		}
		if next != nil {
			state = next
		}
		if wildcard {
			c.laxly(child)
		} else if name == child.Tag {
			c.element(child, e.Tag)
		}
	}
	if !lost && !r.model.accepts(state) {
		c.reportf(Content, e, e, "<%s> is incomplete; %s", e.Tag, r.model.expectation(state))
	}
}

// laxly checks whatever belongs to the vocabulary inside foreign content, as XML Schema does.
func (c *checker) laxly(e *etree.Element) {
	if c.rules[e.Tag] != nil && xmlio.Namespace(e) == c.namespace {
		c.element(e, "")
		return
	}
	for child := range xmlio.Children(e, "") {
		c.laxly(child)
	}
}

func (c *checker) attributes(e *etree.Element, r *rule) {
	for _, a := range e.Attr {
		if _, declares := xmlio.Declares(a); declares {
			continue
		}
		name := a.FullKey()
		switch namespace := xmlio.AttrNamespace(e, a); {
		case namespace == xmlio.XSI:
			continue
		case namespace == xmlio.XLink && has(r.attrs, "xlink:*"):
			continue
		case namespace != "" && namespace != c.namespace && has(r.attrs, "*"):
			continue
		}
		kind, allowed := r.attrs[name]
		switch id := strings.TrimSpace(a.Value); {
		case !allowed:
			c.reportf(Attribute, e, e, "<%s> cannot have the attribute %s; remove it or correct its name", e.Tag, name)
		case mismatch(kind, a.Value) != "":
			c.reportf(Attribute, e, e, "%s=%.60q on <%s> must be %s", name, a.Value, e.Tag, mismatch(kind, a.Value))
		case kind == "ID" && c.ids[id]:
			c.reportf(DuplicateID, e, e, "the ID %q is used twice; give this <%s> another", id, e.Tag)
		case kind == "ID":
			c.ids[id] = true
		}
	}
	for _, name := range r.required {
		if !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return a.FullKey() == name }) {
			c.reportf(Attribute, e, e, "<%s> lacks the attribute %s; add it", e.Tag, name)
		}
	}
}

func has(attrs map[string]string, name string) bool {
	_, ok := attrs[name]
	return ok
}
