package metadata

import (
	"slices"
	"strings"

	"sheaf/internal/base/identifier"
)

// Leading returns what has to go in front for the work's stored oai_dc to follow OpenAIRE 3, which reads the first
// value of an element: the type's term, the date of issue, an address, and what only another record of the work says.
func (d *Description) Leading(stored string) (leading DC) {
	var title, creator, date, kind, firstID, address string
	grants := each(d.Funding, func(g Grant) string { return g.Code })
	for v := range storedValues(canonical(stored)) {
		switch {
		case v.element == DCTitle && title == "":
			title = v.text
		case v.element == DCCreator && creator == "":
			creator = v.text
		case v.element == DCDate && date == "" && !statesAccess(v.element, v.text):
			date = v.text
		case v.element == DCType && kind == "":
			kind = v.text
		case v.element == DCIdentifier && address == "":
			if firstID == "" {
				firstID = v.text
			}
			if identifier.IsWebAddress(v.text) {
				address = v.text
			}
		case v.element == DCRelation:
			grants = slices.DeleteFunc(grants, v.says)
		}
	}
	add := func(element Element, texts ...string) {
		for _, text := range where(texts, IsLegible) {
			leading = append(leading, Value{Element: element, Text: text})
		}
	}
	if title == "" {
		add(DCTitle, d.Title())
	}
	if creator == "" {
		add(DCCreator, Names(d.Creators)...)
	}
	if issued := d.Issued(); date != issued {
		add(DCDate, issued)
	}
	if term := d.TypeTerm(); kind != term {
		add(DCType, term)
	}
	if address != firstID {
		add(DCIdentifier, unescaped.Replace(address))
	}
	add(DCRelation, grants...)
	return leading
}

var unescaped = strings.NewReplacer("&lt;", "<", "&gt;", ">", "&#xD;", "\r", "&amp;", "&")
