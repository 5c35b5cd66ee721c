package didl

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// truth is the value of a predicate, ordered so that "and" is min and "or" is max.
type truth int

const (
	no truth = iota - 1
	undecided
	yes
)

// Configure returns the document as it is after some decisions: each key is a
// select_id, made true or false (7.2.14).
//
// References are resolved and annotations applied. The decisions outrank the
// document's assertions, which outrank its defaults; and what a Choice's limits
// or conditions force, follows. Whatever is then ruled out is dropped, and so
// are conditions that are met. The choices that are still open remain, and
// [All] finds them.
func (d *Document) Configure(decisions map[string]bool) (*Document, error) {
	configured, err := d.Resolve()
	if err != nil {
		return nil, err
	}
	assertions, err := configured.annotate()
	if err != nil {
		return nil, err
	}
	c := configuration{values: map[string]truth{}, choices: All[Choice](configured), byID: configured.index()}
	for _, id := range slices.Sorted(maps.Keys(decisions)) {
		if e := c.byID[id]; e == nil || e.Tag != "Selection" {
			return nil, fmt.Errorf("there is no selection %q; the document has: %s", id, cmp.Or(strings.Join(selectionIDs(configured), ", "), "none"))
		}
		if c.values[id] = no; decisions[id] {
			c.values[id] = yes
		}
	}
	if err := c.settle(); err != nil {
		return nil, err
	}
	for _, assertion := range assertions {
		if e := c.byID[assertion.Target()]; e != nil && e.Tag == "Choice" {
			c.suggest(Choice{Node{assertion.doc, e}}, assertion.True(), assertion.False())
		}
	}
	for c.applyDefault() { // one may make another apply
		continue
	}
	c.prune(configured, configured.e)
	return configured, nil
}

func selectionIDs(parent Parent) (ids []string) {
	for _, selection := range All[Selection](parent) {
		ids = append(ids, selection.ID())
	}
	return ids
}

type configuration struct {
	values  map[string]truth
	choices []Choice
	byID    map[string]*etree.Element
}

func (c *configuration) condition(e *etree.Element) truth {
	value := yes
	for _, id := range words(e, "require") {
		value = min(value, c.values[id])
	}
	for _, id := range words(e, "except") {
		value = min(value, -c.values[id])
	}
	return value
}

// conditions is the value of an element's own conditions, any of which is enough (7.2.15).
func (c *configuration) conditions(e *etree.Element) truth {
	if xmlio.Child(e, "Condition") == nil {
		return yes
	}
	value := no
	for condition := range xmlio.Children(e, "Condition") {
		value = max(value, c.condition(condition))
	}
	return value
}

// present is whether an element and all around it are part of the configured item.
func (c *configuration) present(e *etree.Element) truth {
	value := yes
	for ; e != nil; e = e.Parent() {
		value = min(value, c.conditions(e))
	}
	return value
}

// having returns a choice's selections that have a value.
func (c *configuration) having(choice Choice, value truth) []string {
	return slices.DeleteFunc(selectionIDs(choice), func(id string) bool { return c.values[id] != value })
}

// settle decides all that is forced, and says if that contradicts itself.
func (c *configuration) settle() error {
	for changed := true; changed || c.supportSelections(); {
		changed = false
		for _, choice := range c.choices {
			least, most := choice.Limits()
			made, open := len(c.having(choice, yes)), c.having(choice, undecided)
			for _, id := range open {
				switch present := c.present(c.byID[id]); {
				case present == no || made >= most:
					c.values[id], changed = no, true
				case present == yes && made+len(open) == least:
					c.values[id], changed = yes, true
				}
			}
		}
	}
	return c.check()
}

// supportSelections decides what the one condition asks that is left for a selected alternative, and reports whether that was news.
func (c *configuration) supportSelections() bool {
	for _, choice := range c.choices {
		for _, id := range c.having(choice, yes) {
			for e := c.byID[id]; e != nil; e = e.Parent() {
				possible := slices.DeleteFunc(slices.Collect(xmlio.Children(e, "Condition")), func(one *etree.Element) bool { return c.condition(one) == no })
				if len(possible) != 1 || c.condition(possible[0]) == yes {
					continue
				}
				for _, id := range words(possible[0], "require") {
					c.values[id] = yes
				}
				for _, id := range words(possible[0], "except") {
					c.values[id] = no
				}
				return true
			}
		}
	}
	return false
}

// suggest gives undecided selections a value, within the choice's limits, unless that contradicts what is decided.
func (c *configuration) suggest(choice Choice, made, rejected []string) {
	before := maps.Clone(c.values)
	least, most := choice.Limits()
	for _, id := range c.having(choice, undecided) {
		if slices.Contains(made, id) && len(c.having(choice, yes)) < most {
			c.values[id] = yes
		}
	}
	for _, id := range c.having(choice, undecided) {
		if slices.Contains(rejected, id) && len(selectionIDs(choice))-len(c.having(choice, no)) > least {
			c.values[id] = no
		}
	}
	if c.settle() != nil {
		c.values = before
	}
}

// applyDefault decides the first choice that applies, in which nothing was selected, and whose default is still possible.
func (c *configuration) applyDefault() bool {
	for _, choice := range c.choices {
		open, defaults := c.having(choice, undecided), choice.Default()
		possible := !slices.ContainsFunc(defaults, func(id string) bool { return !slices.Contains(open, id) || c.present(c.byID[id]) != yes })
		if len(defaults) > 0 && possible && len(c.having(choice, yes)) == 0 {
			if c.suggest(choice, defaults, open); len(c.having(choice, undecided)) < len(open) {
				return true
			}
		}
	}
	return false
}

func (c *configuration) check() error {
	for _, choice := range c.choices {
		least, most := choice.Limits()
		made := c.having(choice, yes)
		for _, id := range made {
			if c.present(c.byID[id]) == no {
				return fmt.Errorf("line %d: %s is selected, but the other decisions rule it out", choice.Line(), id)
			}
		}
		switch {
		case len(made) > most:
			return fmt.Errorf("line %d: this choice allows %d of its selections, not %s", choice.Line(), most, strings.Join(made, " and "))
		case c.present(choice.e) == yes && len(made)+len(c.having(choice, undecided)) < least:
			return fmt.Errorf("line %d: this choice needs %d of %s; reject fewer", choice.Line(), least, strings.Join(selectionIDs(choice), ", "))
		}
	}
	return nil
}

// prune drops what is ruled out or decided below e, and leaves a valid document.
func (c *configuration) prune(d *Document, e *etree.Element) {
	met := c.conditions(e) == yes
	for _, child := range e.ChildElements() {
		switch {
		case holdsPayload(e) || !d.owns(child):
		case child.Tag == "Condition" && !met && c.condition(child) == undecided:
			c.keepUndecided(child, "require")
			c.keepUndecided(child, "except")
		case child.Tag == "Condition", c.isGone(child), child.Tag == "Choice" && !c.narrow(Choice{Node{d, child}}):
			remove(child)
		default:
			c.prune(d, child)
		}
	}
}

func (c *configuration) isGone(e *etree.Element) bool {
	if e.Tag == "Selection" {
		return c.values[idOf(e)] != undecided
	}
	component := xmlio.Child(e, "Component") // a Descriptor cannot stay without its content
	return c.conditions(e) == no || e.Tag == "Descriptor" && component != nil && c.conditions(component) == no
}

// narrow makes a choice's limits speak of its open selections, and reports whether it has any.
func (c *configuration) narrow(choice Choice) bool {
	least, most := choice.Limits()
	if made := len(c.having(choice, yes)); made > 0 {
		if choice.e.RemoveAttr("default"); least > 0 {
			choice.SetAttr("minSelections", strconv.Itoa(max(0, least-made)))
		}
		if most != math.MaxInt {
			choice.SetAttr("maxSelections", strconv.Itoa(most-made))
		}
	}
	if slices.ContainsFunc(choice.Default(), func(id string) bool { return c.values[id] != undecided }) {
		choice.e.RemoveAttr("default")
	}
	return len(c.having(choice, undecided)) > 0
}

func (c *configuration) keepUndecided(e *etree.Element, name string) {
	if open := slices.DeleteFunc(words(e, name), func(id string) bool { return c.values[id] != undecided }); len(open) > 0 {
		e.CreateAttr(name, strings.Join(open, " "))
	} else {
		e.RemoveAttr(name)
	}
}
