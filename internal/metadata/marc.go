package metadata

import (
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// marcFields gives the element and the subfields to take for each MARC 21 field.
var marcFields = map[string][]struct {
	element   Element
	subfields string
}{
	"245": {{DCTitle, "abnp"}}, "100": {{DCCreator, "a"}}, "110": {{DCCreator, "ab"}}, "700": {{DCCreator, "a"}}, "710": {{DCContributor, "ab"}},
	"260": {{DCPublisher, "b"}, {DCDate, "c"}}, "264": {{DCPublisher, "b"}, {DCDate, "c"}}, "520": {{DCDescription, "a"}},
	"650": {{DCSubject, "a"}}, "653": {{DCSubject, "a"}}, "041": {{DCLanguage, "a"}}, "540": {{DCRights, "a"}},
	"773": {{DCSource, "t"}}, "856": {{DCIdentifier, "u"}},
}

func fromMARC(record *etree.Element) Description {
	var d Description
	for field := range xmlio.Walk(record) {
		for _, rule := range marcFields[xmlio.Attr(field, "tag")] {
			var texts []string
			for subfield := range xmlio.Children(field, "subfield") {
				if code := xmlio.Attr(subfield, "code"); code != "" && strings.Contains(rule.subfields, code) {
					texts = append(texts, xmlio.Text(subfield))
				}
			}
			d.Add(rule.element, strings.TrimRight(xmlio.OneLine(join(" ", texts...)), " /:;,"))
		}
	}
	return d
}
