package metadata

import (
	"strings"
	"sync"

	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
)

// LooksDerived reports whether a MODS record starts as those that Sheaf writes do. It spares most others a closer look.
func LooksDerived(xml string) bool { return strings.HasPrefix(xml, derivedStart()) }

var derivedStart = sync.OnceValue(func() string {
	start, _, _ := strings.Cut(new(Description).MODS(), ">")
	return start + "><"
})

// IsDerivedAs reports whether some MODS is a derived record, as this or an earlier release writes it.
// It has to read the same, and to have no word that the reader would pass over.
func IsDerivedAs(derived, other string) bool {
	if derived == other || !LooksDerived(derived) || !LooksDerived(other) {
		return derived == other
	}
	own, ownErr := xmlio.ParseString(derived)
	theirs, err := xmlio.ParseString(other)
	if ownErr != nil || err != nil {
		return false
	}
	d, said := fromMODS(own.Root), fromMODS(theirs.Root)
	if inPlainSpelling(d).MODS() != inPlainSpelling(said).MODS() {
		return false
	}
	known := derived + d.DC().XML()
	isKnown := func(text string) bool { return strings.Contains(known, string(xmlio.AppendText(nil, text))) }
	for e := range xmlio.Walk(theirs.Root) {
		for _, a := range e.Attr {
			if a.Key != "type" && (!isKnown(" "+a.FullKey()+"=") || !isKnown(a.Value)) {
				return false
			}
		}
		if xmlio.Child(e, "") == nil && !isKnown(xmlio.Text(e)) || !isKnown(e.Tag) && e.Tag != "relatedItem" && e.Tag != "identifier" {
			return false
		}
	}
	return true
}

func inPlainSpelling(d Description) *Description {
	d.Identifiers = each(d.Identifiers, func(id Identifier) Identifier { return Identifier{Value: identifier.Parse(id.Value).String()} })
	return &d
}
