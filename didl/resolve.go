package didl

import (
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
)

// reach says how much of a document to resolve.
type reach int

const (
	instantiated reach = iota // all links, and then the Declarations have served their purpose
	everything                // all links, keeping the Declarations
	internalOnly              // as the canonical form asks
)

// Resolve returns a copy in which each Reference and XInclude is replaced by
// what it names (7.2.16), and which no longer needs its Declarations. A copied
// ID that would collide is renamed, together with what refers to it. A link
// that cannot be followed, a cycle, or a result of more than a million elements
// is an error, which is a [Finding].
func (d *Document) Resolve() (*Document, error) {
	resolved, findings := d.resolve(instantiated)
	if findings.Failed() {
		return nil, findings[0]
	}
	return resolved, nil
}

// resolve leaves a link that it cannot follow in place. It returns no document after a cycle or past a limit.
func (d *Document) resolve(r reach) (*Document, finding.List) {
	self := &source{path: d.path, root: d.e}
	l := &linker{doc: d, reach: r, sources: map[string]*source{d.path: self}, links: map[*etree.Element]place{}, weights: map[*etree.Element]weight{}}
	if l.weigh(place{d.e, self}, 1).tooLarge() {
		l.findings = append(finding.List{errExpansion(d.Line())}, l.findings...)
		return nil, l.findings
	}
	if l.findings.Has("reference-cycle") {
		return nil, l.findings
	}
	c := copier{linker: l, self: self, taken: map[string]int{}, lines: map[*etree.Element]int{}}
	for e := range d.structure(d.e) {
		if r != instantiated || !within(e, xmlio.Child(d.e, "Declarations")) {
			c.taken[idOf(e)] = 1
		}
	}
	resolved := newDocument(c.copyRoot(), c.lineOf).Within(d.files, d.path)
	resolved.repairs = d.repairs
	return resolved, l.findings
}

func errExpansion(line int) Finding {
	return finding.Errorf("limit-expansion", line, "expanded, the document would pass the limit of one million elements, 64 MiB or 256 levels; refer to less")
}

type copier struct {
	*linker
	self     *source
	taken    map[string]int // IDs in use, each with the last number tried after it
	lines    map[*etree.Element]int
	linkLine int // of the link that the copy of another file stands at
}

func (c *copier) lineOf(e *etree.Element) int {
	for ; e != nil && c.lines[e] == 0; e = e.Parent() {
		continue
	}
	return c.lines[e]
}

// copyRoot also copies what the root inherits, and the comments and instructions around it.
func (c *copier) copyRoot() *etree.Element {
	outer := &etree.NewDocument().Element
	var root *etree.Element
	for _, token := range xmlio.AroundRoot(c.doc.e) {
		if token != etree.Token(c.doc.e) {
			copyLeaf(outer, token)
			continue
		}
		root = c.copy(place{c.doc.e, c.self}, nil)
		outer.AddChild(root)
	}
	for e := c.doc.e.Parent(); e != nil; e = e.Parent() {
		for _, a := range e.Attr {
			if _, declares := xmlio.Declares(a); declares && !hasAttr(root, a) {
				root.CreateAttr(a.FullKey(), a.Value)
			}
		}
	}
	return root
}

func hasAttr(e *etree.Element, like etree.Attr) bool {
	return slices.ContainsFunc(e.Attr, func(a etree.Attr) bool { return a.Space == like.Space && a.Key == like.Key })
}

func copyLeaf(parent *etree.Element, token etree.Token) {
	switch token := token.(type) {
	case *etree.CharData:
		parent.CreateText(token.Data)
	case *etree.Comment:
		parent.CreateComment(token.Data)
	case *etree.ProcInst:
		parent.CreateProcInst(token.Target, token.Inst)
	}
}

// copy returns an element with its links expanded. Elements that a link brings
// in are added to brought, unless a link further in has already given them their IDs.
func (c *copier) copy(from place, brought *[]*etree.Element) *etree.Element {
	e := etree.NewElement(from.e.Tag)
	e.Space, e.Attr = from.e.Space, slices.Clone(from.e.Attr)
	if c.lines[e] = c.linkLine; from.in == c.self {
		c.lines[e] = c.doc.lineOf(from.e)
	} else if holdsPayload(from.e) {
		c.rebase(e, from.in)
	}
	if brought != nil && idOf(e) != "" && c.doc.owns(from.e) {
		*brought = append(*brought, e)
	}
	var referents []*etree.Element
	for _, token := range from.e.Child {
		child, isElement := token.(*etree.Element)
		target, isLink := c.links[child]
		switch {
		case !isElement:
			copyLeaf(e, token)
		case child.Tag == "Declarations" && from.e == c.doc.e && c.reach == instantiated:
		case !isLink:
			e.AddChild(c.copy(place{child, from.in}, brought))
		case child.Tag == "Reference":
			referents = append(referents, child)
		case target.e.Tag == "fallback":
			adopt(e, c.instantiate(child, from, nil), from.e, func(parent, child *etree.Element) { parent.AddChild(child) })
		default:
			included := c.instantiate(child, from, nil)
			carry(included, target.e, from.e)
			e.AddChild(included)
		}
	}
	for _, reference := range referents {
		c.merge(e, from.e, c.instantiate(reference, from, e), c.links[reference].e)
	}
	return e
}

// instantiate copies a link's target with IDs that nothing else has. If the
// copy is to be merged into referring, that element's ID stands for the target's.
func (c *copier) instantiate(link *etree.Element, from place, referring *etree.Element) *etree.Element {
	if from.in == c.self {
		defer func(line int) { c.linkLine = line }(c.linkLine)
		c.linkLine = c.doc.lineOf(link)
	}
	var brought []*etree.Element
	copied := c.copy(c.links[link], &brought)
	renamed := map[string]string{}
	for _, e := range brought {
		id := idOf(e)
		if e == copied && referring != nil && idOf(referring) != "" {
			renamed[id] = idOf(referring)
			continue
		}
		if renamed[id] = c.freshID(id); renamed[id] != id {
			rename(e, []string{"id", "choice_id", "select_id"}, renamed)
		}
	}
	follow := func(top *etree.Element) {
		for e := range xmlio.Walk(top) {
			if places[e.Tag] > 0 {
				rename(e, []string{"require", "except", "default", "true", "false", "target"}, renamed)
			}
		}
	}
	if len(renamed) > 0 {
		follow(copied)
		for own := range xmlio.Children(referring, "") {
			if own.Tag == "Annotation" || c.links[link].in == from.in && !definesAny(own, renamed) {
				follow(own)
			}
		}
	}
	// The copy has no parent yet, and must keep the meaning of its prefixes until it gets one.
	xmlio.CarryNamespaces(copied, c.links[link].e.Parent())
	return copied
}

func definesAny(top *etree.Element, ids map[string]string) bool {
	for e := range xmlio.Walk(top) {
		if ids[idOf(e)] != "" {
			return true
		}
	}
	return false
}

func (c *copier) freshID(id string) string {
	fresh := id
	for c.taken[fresh] > 0 {
		c.taken[id]++
		fresh = id + "-" + strconv.Itoa(c.taken[id])
	}
	c.taken[fresh] = 1
	return fresh
}

func rename(e *etree.Element, attrs []string, renamed map[string]string) {
	for _, name := range attrs {
		ids, changed := words(e, name), false
		for i, word := range ids {
			id := strings.TrimPrefix(word, "#")
			if to, ok := renamed[id]; ok && to != id {
				ids[i], changed = strings.TrimSuffix(word, id)+to, true
			}
		}
		if changed {
			e.CreateAttr(name, strings.Join(ids, " "))
		}
	}
}

// merge gives a referring element the content of its referent, and the attributes that it lacks (7.2.3).
func (c *copier) merge(e, original, referent, referentOriginal *etree.Element) {
	for _, a := range referent.Attr {
		if _, declares := xmlio.Declares(a); declares || hasAttr(e, a) {
			continue
		}
		key := a.FullKey()
		if namespace := xmlio.AttrNamespace(referentOriginal, a); namespace != xmlio.AttrNamespace(original, a) {
			prefix := a.Space
			if xmlio.Resolve(original, prefix) != "" { // the prefix means something else here
				prefix = c.freshID(prefix + "-ns")
			}
			e.CreateAttr("xmlns:"+prefix, namespace)
			key = prefix + ":" + a.Key
		}
		e.CreateAttr(key, a.Value)
	}
	adopt(e, referent, original, insert)
}

// adopt moves the child elements of from into parent, whose place in its source was scope.
func adopt(parent, from, scope *etree.Element, put func(parent, child *etree.Element)) {
	children := from.ChildElements()
	for _, child := range children {
		carry(child, from, scope)
	}
	for i := range slices.Backward(from.Child) { // from the end, where removal is cheap
		from.RemoveChildAt(i)
	}
	for _, child := range children {
		put(parent, child)
	}
}

// carry declares on e the prefixes that it takes from one scope, unless its new scope agrees.
func carry(e, from, to *etree.Element) {
	xmlio.CarryNamespaces(e, from)
	e.Attr = slices.DeleteFunc(e.Attr, func(a etree.Attr) bool {
		prefix, declares := xmlio.Declares(a)
		return declares && xmlio.Resolve(to, prefix) == a.Value
	})
}

// rebase keeps a relative ref that comes from another folder pointing at the same file.
func (c *copier) rebase(e *etree.Element, from *source) {
	name := relativePath(attr(e, "ref"))
	if name == "" || path.IsAbs(name) || path.Dir(from.path) == path.Dir(c.self.path) {
		return
	}
	if moved, err := filepath.Rel(path.Dir(c.self.path), path.Join(path.Dir(from.path), name)); err == nil {
		e.CreateAttr("ref", (&File{Path: filepath.ToSlash(moved)}).Location(""))
	}
}
