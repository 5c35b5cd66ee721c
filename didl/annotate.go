package didl

import (
	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// index returns the DIDL elements that have an ID.
func (d *Document) index() map[string]*etree.Element {
	byID := map[string]*etree.Element{}
	for e := range d.structure(d.e) {
		if id := idOf(e); id != "" && byID[id] == nil {
			byID[id] = e
		}
	}
	return byID
}

// annotate moves what each Annotation says to its targets (7.2.17) and returns
// the Assertions. An Annotation that does not fit its target stays where it is.
func (d *Document) annotate() ([]Assertion, error) {
	var assertions []Assertion
	byID, added := d.index(), weight{}
	scale := linker{doc: d, reach: internalOnly, links: map[*etree.Element]place{}, weights: map[*etree.Element]weight{}}
	self := &source{root: d.e}
	for _, annotation := range All[Annotation](d) {
		fits := len(annotation.Targets()) > 0
		for _, id := range annotation.Targets() {
			fits = fits && byID[id] != nil && within(byID[id], annotation.e.Parent()) && !within(byID[id], annotation.e) && misfit(annotation.e, byID[id]) == nil
		}
		if !fits {
			continue
		}
		for i, id := range annotation.Targets() {
			w := scale.weigh(place{annotation.e, self}, 1)
			if added = (weight{added.elements + w.elements, added.bytes + w.bytes, 0}); added.tooLarge() {
				return nil, errExpansion(annotation.Line())
			}
			d.attach(annotation.e, byID[id], i > 0)
		}
		assertions = append(assertions, Children[Assertion](annotation)...)
		remove(annotation.e)
	}
	return assertions, nil
}

func (d *Document) attach(annotation, target *etree.Element, again bool) {
	for child := range xmlio.Children(annotation, "") {
		if child.Tag == "Assertion" {
			continue
		}
		copied := child.Copy()
		carry(copied, annotation, target)
		insert(target, copied)
		for e := range d.structure(copied) {
			if again { // an ID stays with the first copy
				e.RemoveAttr("id")
			}
		}
	}
}

// misfit returns a child of an annotation that its target's content model has no place for, or nil.
func misfit(annotation, target *etree.Element) *etree.Element {
	for child := range xmlio.Children(annotation, "") {
		if child.Tag == "Anchor" && target.Tag != "Component" {
			return child
		}
	}
	return nil
}

// remove takes an element out of its parent, with the indentation before it.
func remove(e *etree.Element) {
	parent, at := e.Parent(), e.Index()
	parent.RemoveChildAt(at)
	if at == 0 {
		return
	}
	if text, ok := parent.Child[at-1].(*etree.CharData); ok && xmlio.OneLine(text.Data) == "" {
		parent.RemoveChildAt(at - 1)
	}
}
