package metadata

import (
	"fmt"
	"slices"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

// openMODSElements are those in which MODS allows elements of any schema.
var openMODSElements = []string{"extension", "accessCondition", "holdingExternal", "cartographicExtension"}

// mendMODS undoes what may be valid with further schemas, but fails a whole response for a harvester that has
// only those of DIDL, Dublin Core and MODS. It adds and removes no element, and returns what it did.
func mendMODS(mods *etree.Element) []grammar.Problem {
	var m mender
	m.mend(mods, false)
	return m.done
}

type mender struct{ done []grammar.Problem }

func (m *mender) notef(e *etree.Element, format string, args ...any) {
	m.done = append(m.done, grammar.Problem{In: e, At: e, Message: fmt.Sprintf(format, args...)})
}

func (m *mender) mend(e *etree.Element, isOpen bool) {
	for i := len(e.Attr) - 1; i >= 0; i-- {
		a := &e.Attr[i]
		if _, declares := xmlio.Declares(*a); declares {
			a.Value = strings.TrimSpace(a.Value) // Sheaf reads it so, and a validator would not.
		} else if isXSIType(e, *a) {
			m.notef(e, "%s=%.60q on <%s> is left out", a.FullKey(), a.Value, e.FullTag())
			e.Attr = slices.Delete(e.Attr, i, i+1)
		}
	}
	if isOpen && isDCElement(e) && !isSimpleDC(e) {
		m.notef(e, "<%s> holds more than text and a language, so it moves to the dcterms namespace", e.FullTag())
		moveToTerms(e)
	}
	opens := isOpen || slices.Contains(openMODSElements, e.Tag)
	for _, token := range e.Child {
		if child, ok := token.(*etree.Element); ok {
			m.mend(child, opens)
		}
	}
	// This comes last, because a child that has moved has no place in oai_dc.
	if isOpen && isOAIDC(e) && !isSimpleOAIDC(e) {
		m.notef(e, "<%s> holds more than simple Dublin Core, so it becomes <qualifieddc>", e.FullTag())
		e.Tag = "qualifieddc"
		moveToTerms(e)
	}
}

// moveToTerms puts an element in the namespace of the terms, which has the same fifteen names.
func moveToTerms(e *etree.Element) {
	prefix := "qdc"
	for !slices.Contains([]string{"", xmlio.DCTerms}, xmlio.Resolve(e, prefix)) {
		prefix += "_"
	}
	e.Space = prefix
	if xmlio.Resolve(e, prefix) == "" {
		e.CreateAttr("xmlns:"+prefix, xmlio.DCTerms)
	}
}
