package metadata

import (
	"slices"
	"strings"
	"unicode"

	"github.com/beevik/etree"

	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
)

const (
	// A validator built on libxml2 gives up on a deeper page, a longer name or a longer text.
	// It takes 256 levels, of which the page around a part needs some.
	maxPartDepth = 240
	maxPartName  = 50_000
	maxPartText  = 10_000_000
)

// BreaksPage reports whether an element may make an OAI-PMH response invalid if it stands inline in a DIDL
// Resource. The element is well-formed and declares every namespace it uses, as one from [xmlio.Extract] does.
//
// A Resource takes anything, but a validator checks whatever in it belongs to a schema that it has: those of
// OAI-PMH, DIDL, Dublin Core, MODS, XLink and XML itself. What is rare and hard to judge counts as breaking.
// An ID that another part of the page has too cannot be seen from here.
func BreaksPage(xml string) bool {
	if !mayBeChecked(xml) {
		return false
	}
	doc, err := xmlio.ParseString(xml)
	if err != nil || len(doc.Repairs) > 0 {
		return true
	}
	return treeBreaksPage(doc.Root, 1) || len(grammar.MODS38().CheckLax(doc.Root, xmlio.MODS)) > 0
}

// mayBeChecked reports whether a part has anything that a validator would look at. Most have not, and are not parsed.
func mayBeChecked(xml string) bool {
	if len(xml) > maxPartName || strings.Count(xml, "</") >= maxPartDepth {
		return true
	}
	for _, rest, found := strings.Cut(xml, "xml"); found; _, rest, found = strings.Cut(rest, "xml") {
		switch {
		case strings.HasPrefix(rest, "ns"):
			value := strings.TrimSpace(rest[strings.IndexAny(rest, `"'`)+1:])
			if xmlio.HasSchemaAtHarvesters(value) || strings.HasPrefix(value, xmlio.XSI) && strings.Contains(xml, ":type") {
				return true
			}
		case strings.HasPrefix(rest, ":"):
			value, isLang := strings.CutPrefix(rest, `:lang="`)
			if value, _, _ = strings.Cut(value, `"`); !isLang || !grammar.IsLanguage(value) {
				return true
			}
		}
	}
	return false
}

// treeBreaksPage finds what the grammar of MODS has no verdict on.
func treeBreaksPage(e *etree.Element, depth int) bool {
	if depth > maxPartDepth || len(e.Tag)+len(e.Space) > maxPartName || elementBreaksPage(e) {
		return true
	}
	for _, a := range e.Attr {
		if attrBreaksPage(e, a) {
			return true
		}
	}
	for _, token := range e.Child {
		switch token := token.(type) {
		case *etree.Element:
			if treeBreaksPage(token, depth+1) {
				return true
			}
		case *etree.CharData:
			if len(token.Data) >= maxPartText {
				return true
			}
		}
	}
	return false
}

func elementBreaksPage(e *etree.Element) bool {
	switch xmlio.Namespace(e) {
	case xmlio.DIDL, xmlio.DIDModel:
		return true
	case xmlio.OAI: // A record that declares no namespace lies in this one, and only this name is checked.
		return e.Tag == "OAI-PMH"
	case xmlio.OAI + "provenance":
		return e.Tag == "provenance"
	case xmlio.OAI + "oai-identifier":
		return e.Tag == "oai-identifier"
	case xmlio.OAIDC:
		return isOAIDC(e) && !isSimpleOAIDC(e)
	case xmlio.DC:
		return isDCElement(e) && !isSimpleDC(e)
	}
	return false
}

func attrBreaksPage(e *etree.Element, a etree.Attr) bool {
	if len(a.Key)+len(a.Space) > maxPartName || len(a.Value) >= maxPartText {
		return true
	}
	if _, declares := xmlio.Declares(a); declares {
		// Sheaf reads a namespace without the space around it, and a validator does not.
		namespace := strings.TrimSpace(a.Value)
		return namespace != a.Value && xmlio.HasSchemaAtHarvesters(namespace)
	}
	isID := a.Space == "xml" && a.Key == "id" || (a.Key == "ID" || a.Key == "IDREF") && xmlio.Namespace(e) == xmlio.MODS
	// Validators differ on which letters beyond Latin-1 a name may have.
	isRare := func(r rune) bool { return r > unicode.MaxLatin1 }
	return isXSIType(e, a) || isID && strings.ContainsFunc(a.Value, isRare)
}

func isXSIType(e *etree.Element, a etree.Attr) bool {
	return a.Key == "type" && xmlio.AttrNamespace(e, a) == xmlio.XSI
}

func isDCElement(e *etree.Element) bool {
	return slices.Contains(Elements, Element(e.Tag)) && xmlio.Namespace(e) == xmlio.DC
}

func isOAIDC(e *etree.Element) bool { return e.Tag == "dc" && xmlio.Namespace(e) == xmlio.OAIDC }

// isSimpleDC reports whether an element of Dublin Core holds only text and a language.
func isSimpleDC(e *etree.Element) bool {
	return xmlio.Child(e, "") == nil && !slices.ContainsFunc(e.Attr, func(a etree.Attr) bool {
		return !isAlwaysAllowed(e, a) && (a.Space != "xml" || a.Key != "lang")
	})
}

// isSimpleOAIDC reports whether an oai_dc record holds only the fifteen elements, whatever is in those.
func isSimpleOAIDC(dc *etree.Element) bool {
	for _, token := range dc.Child {
		switch token := token.(type) {
		case *etree.Element:
			if !isDCElement(token) {
				return false
			}
		case *etree.CharData:
			if strings.Trim(token.Data, " \t\r\n") != "" {
				return false
			}
		}
	}
	return !slices.ContainsFunc(dc.Attr, func(a etree.Attr) bool { return !isAlwaysAllowed(dc, a) })
}

// isAlwaysAllowed matches the attributes that no schema can forbid.
func isAlwaysAllowed(e *etree.Element, a etree.Attr) bool {
	_, declares := xmlio.Declares(a)
	return declares || (a.Key == "schemaLocation" || a.Key == "noNamespaceSchemaLocation") && xmlio.AttrNamespace(e, a) == xmlio.XSI
}
