package didl

import (
	"regexp"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// checkElements applies the validation rules of clause 7 that need only the element itself.
func (v *validator) checkElements() {
	for e := range v.structure(v.e) {
		switch e.Tag {
		case "Resource":
			v.checkResource(e)
		case "Choice":
			v.checkChoice(Choice{Node{v.Document, e}})
		case "Condition":
			_, requires := xmlio.OwnAttr(e, "require")
			if _, excepts := xmlio.OwnAttr(e, "except"); !requires && !excepts {
				v.errorf("7.2.15", "condition-empty", e, "the Condition tests nothing; give it require or except, or remove it")
			}
		case "Annotation":
			// In the 2005 edition the schema demands the attribute.
			if len(targets(e)) == 0 && v.namespace == Namespace2003 && xmlio.Child(e, "Reference") == nil && e.Parent().Tag != "Declarations" {
				v.errorf("7.2.17", "annotation-no-target", e, "the Annotation has no target; give it the ID of the element that it is about")
			}
		}
	}
}

func (v *validator) checkResource(e *etree.Element) {
	_, byReference := xmlio.OwnAttr(e, "ref")
	inline := xmlio.Child(e, "") != nil || xmlio.Text(e) != ""
	if byReference && inline {
		v.errorf("7.2.9", "resource-ref-and-data", e, "the Resource has both a ref and content; keep one, or make them two Resources")
	} else if !byReference && !inline {
		v.errorf("7.2.9", "resource-empty", e, "the Resource has neither a ref nor content; give it one")
	}
}

func (v *validator) checkChoice(choice Choice) {
	least, most := choice.Limits()
	ids, defaults := selectionIDs(choice), choice.Default()
	if most < least {
		v.errorf("7.2.13", "choice-max-below-min", choice.e, "maxSelections (%d) is less than minSelections (%d); change one", most, least)
	}
	if least > len(ids) {
		v.errorf("7.2.13", "choice-min-above-count", choice.e, "minSelections is %d but there are %d Selections; lower it or add some", least, len(ids))
	}
	for _, id := range absentFrom(ids, defaults) {
		v.errorf("7.2.13", "choice-default-unknown", choice.e, "the default %q is no Selection of this Choice; use one of its select_id values", id)
	}
	if len(defaults) > 0 && (len(defaults) < least || len(defaults) > most) {
		v.errorf("7.2.13", "choice-default-count", choice.e, "the default names %d Selections, which minSelections and maxSelections do not allow; change it", len(defaults))
	}
}

// absentFrom returns the words that are not among known.
func absentFrom(known, words []string) []string {
	slices.Sort(known)
	return slices.DeleteFunc(slices.Clone(words), func(word string) bool {
		_, found := slices.BinarySearch(known, word)
		return found
	})
}

// checkContext applies the rules that depend on where an element stands once references are resolved.
func (v *validator) checkContext() {
	byID := v.index()
	for e := range v.structure(v.e) {
		switch e.Tag {
		case "Condition":
			v.checkCondition(e, outermostItem(e), byID)
		case "Anchor":
			v.checkAnchor(e, byID)
		case "Annotation":
			v.checkAnnotation(Annotation{Node{v.Document, e}}, byID)
		}
	}
}

// checkDeclared applies what it can of those rules to elements that nothing may refer to, and that could come to stand anywhere.
func (v *validator) checkDeclared(declarations *etree.Element) {
	byID := v.index()
	for e := range v.structure(declarations) {
		switch e.Tag {
		case "Condition":
			v.checkCondition(e, v.e, byID)
		case "Anchor":
			v.checkAnchor(e, byID)
		}
	}
}

func outermostItem(e *etree.Element) (item *etree.Element) {
	for ; e != nil; e = e.Parent() {
		if e.Tag == "Item" {
			item = e
		}
	}
	return item
}

func (v *validator) checkCondition(e, scope *etree.Element, byID map[string]*etree.Element) {
	for _, id := range append(words(e, "require"), words(e, "except")...) {
		switch selection := byID[id]; {
		case selection == nil || selection.Tag != "Selection" || !within(selection, scope):
			v.errorf("7.2.15", "condition-unknown-selection", e, "%q is no Selection in an Item around this Condition; use the select_id of one", id)
		case e.Parent().Tag == "Item" && within(selection, e.Parent()):
			v.errorf("7.2.7", "item-conditional-on-descendant", e, "the Item depends on %q, a Selection inside itself; move that Choice to an Item around it", id)
		}
	}
}

// urlFragment follows RFC 3986, and allows the brackets of RFC 2732 that XPointers use.
var urlFragment = regexp.MustCompile(`^(?:[\w\-.~!$&'()*+,;=:@/?\[\]]|%[0-9A-Fa-f]{2})*$`)

func (v *validator) checkAnchor(e *etree.Element, byID map[string]*etree.Element) {
	fragment, component := Anchor{Node{v.Document, e}}.FragmentID(), e.Parent()
	if ids := targets(component); component.Tag == "Annotation" && len(ids) > 0 {
		component = byID[ids[0]]
	}
	for resource := range xmlio.Children(component, "Resource") {
		ref := attr(resource, "ref")
		if isURL := ref != "" && !strings.HasPrefix(strings.ToLower(ref), "urn:"); isURL && !urlFragment.MatchString(fragment) {
			v.errorf("7.2.12", "anchor-fragment", e, "the fragment %q cannot follow the # of a URL; percent-encode its spaces and other signs", fragment)
		}
	}
}

func (v *validator) checkAnnotation(annotation Annotation, byID map[string]*etree.Element) {
	assertions := Children[Assertion](annotation)
	for _, id := range annotation.Targets() {
		switch target := byID[id]; {
		case target == nil || !within(target, annotation.e.Parent()):
			v.errorf("7.2.17", "annotation-target-outside", annotation.e, "the target %q is not the Annotation's parent or inside it; correct the ID or move the Annotation", id)
		case misfit(annotation.e, target) != nil:
			v.errorf("7.2.17", "annotation-misfit", misfit(annotation.e, target), "an Anchor cannot be added to the <%s> %q; target a Component", target.Tag, id)
		case len(assertions) > 0 && target.Tag != "Item":
			v.errorf("7.2.17", "annotation-assertion-target", annotation.e, "an Annotation with an Assertion must target an Item, and %q is a <%s>; target the Item with the Choice", id, target.Tag)
		default:
			for _, assertion := range assertions {
				v.checkAssertion(assertion, target, byID[assertion.Target()])
			}
		}
	}
}

func (v *validator) checkAssertion(assertion Assertion, item, target *etree.Element) {
	if target == nil || target.Tag != "Choice" || !within(target, item) {
		v.errorf("7.2.18", "assertion-choice-outside", assertion.e, "%q is no Choice inside the annotated Item; use the choice_id of one", assertion.Target())
		return
	}
	choice := Choice{Node{v.Document, target}}
	least, most := choice.Limits()
	ids := selectionIDs(choice)
	for _, id := range absentFrom(ids, append(assertion.True(), assertion.False()...)) {
		v.errorf("7.2.18", "assertion-unknown-selection", assertion.e, "%q is no Selection of the Choice %q; use one of its select_id values", id, choice.ID())
	}
	if made := len(assertion.True()); made > most {
		v.errorf("7.2.18", "assertion-too-many-true", assertion.e, "%d Selections are asserted true and maxSelections is %d; assert fewer", made, most)
	}
	if left := len(ids) - len(assertion.False()); left < least {
		v.errorf("7.2.18", "assertion-too-many-false", assertion.e, "only %d Selections are not asserted false and minSelections is %d; reject fewer", left, least)
	}
}
