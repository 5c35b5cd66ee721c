package didl

import (
	"cmp"
	"math"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// The elements of the model. Their children are reached with [Children] and [All].
type (
	// Declarations holds elements that count only where a reference names them (7.2.5).
	Declarations struct{ Node }
	// Container groups Items and other Containers, like a shelf (7.2.6).
	Container struct{ Node }
	// Item is a work or a part of one (7.2.7).
	Item struct{ Node }
	// Component binds equivalent Resources to Descriptors and Anchors (7.2.8).
	Component struct{ Node }
	// Resource is one asset, by reference or inline (7.2.9).
	Resource struct{ Node }
	// Descriptor says something about its parent, in a Statement or a Component (7.2.10).
	Descriptor struct{ Node }
	// Statement is a piece of information: text or XML (7.2.11).
	Statement struct{ Node }
	// Anchor binds Descriptors to a place in a Resource (7.2.12).
	Anchor struct{ Node }
	// Fragment is that place, in the 2005 edition.
	Fragment struct{ Node }
	// Choice is a set of related Selections (7.2.13).
	Choice struct{ Node }
	// Selection is one decision, which Conditions name by its ID (7.2.14).
	Selection struct{ Node }
	// Condition makes its parent depend on Selections (7.2.15).
	Condition struct{ Node }
	// Reference stands for the content of another element, in the 2003 edition (7.2.16).
	Reference struct{ Node }
	// Annotation adds to another element without changing it (7.2.17).
	Annotation struct{ Node }
	// Assertion records decisions about a Choice (7.2.18).
	Assertion struct{ Node }
)

// MediaType returns the mimeType attribute.
func (r Resource) MediaType() string { return r.Attr("mimeType") }

// Ref returns where the resource is, or "" if it is inline.
func (r Resource) Ref() string { return r.Attr("ref") }

// Data returns the inline content, decoded, or nil if there is none.
func (r Resource) Data() ([]byte, error) { return inlineData(r.e) }

// MediaType returns the mimeType attribute.
func (s Statement) MediaType() string { return s.Attr("mimeType") }

// Text returns all the text in the statement, without the space around it.
func (s Statement) Text() string { return xmlio.Text(s.e) }

// Payload returns the XML element that the statement holds, or nil.
func (s Statement) Payload() *etree.Element { return xmlio.Child(s.e, "") }

// Precedence ranks the anchor; the highest in an Item is its default.
func (a Anchor) Precedence() int { return number(a.e, "precedence", 0) }

// FragmentID returns the part of a URI after # that locates the anchor, in either edition.
func (a Anchor) FragmentID() string {
	return cmp.Or(a.Attr("fragment"), xmlio.Attr(xmlio.Child(a.e, "Fragment"), "fragmentId"))
}

// Limits returns how many selections must and may be made. With no limit, most is math.MaxInt.
func (c Choice) Limits() (least, most int) {
	return number(c.e, "minSelections", 0), number(c.e, "maxSelections", math.MaxInt)
}

// Default returns the IDs of the selections to make if nobody decides.
func (c Choice) Default() []string { return words(c.e, "default") }

// Label returns the choice's first statement, or else its ID.
func (c Choice) Label() string { return label(c.e) }

// Label returns the selection's first statement, or else its ID.
func (s Selection) Label() string { return label(s.e) }

func label(e *etree.Element) string {
	return cmp.Or(xmlio.OneLine(xmlio.Text(e, "Descriptor", "Statement")), idOf(e))
}

// Require returns the IDs of the selections that must be true.
func (c Condition) Require() []string { return words(c.e, "require") }

// Except returns the IDs of the selections that must be false.
func (c Condition) Except() []string { return words(c.e, "except") }

// Target returns the URI of the element that is referred to.
func (r Reference) Target() string { return r.Attr("target") }

// Targets returns the IDs of the elements that are annotated.
func (a Annotation) Targets() []string { return targets(a.e) }

// Target returns the ID of the Choice that the assertion is about.
func (a Assertion) Target() string { return cmp.Or(targets(a.e)...) }

// True returns the IDs of the selections that are asserted to be made.
func (a Assertion) True() []string { return words(a.e, "true") }

// False returns the IDs of the selections that are asserted to be rejected.
func (a Assertion) False() []string { return words(a.e, "false") }
