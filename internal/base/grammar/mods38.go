package grammar

import (
	"strings"
	"sync"
)

// MODS38 returns the structure of MODS 3.8, which allows all that earlier versions of MODS 3 do.
var MODS38 = sync.OnceValue(func() *Grammar {
	rules := byName(mods36())
	for name, children := range map[string]string{
		"name": "(namePart|displayForm|affiliation|role|description|nameIdentifier|alternativeName)*|etal (affiliation|role|description)*",
		"originInfo": "(place|publisher|dateIssued|dateCreated|dateCaptured|dateValid|dateModified|copyrightDate|dateOther|displayDate|" +
			"edition|issuance|frequency|agent)+",
		"place": "(placeTerm|placeIdentifier|cartographics)+",
	} {
		rules[name] = Rule{Children: children, Attrs: rules[name].Attrs}
	}
	rules["typeOfResource"] = text(rules["typeOfResource"].Attrs)
	rules["alternativeName"] = Rule{Children: nameParts, Attrs: language + linked + "displayLabel, altType"}
	rules["placeIdentifier"] = Rule{Text: "uri"}
	rules["displayDate"] = text("")
	for names, attrs := range attrsSince36 {
		for name := range strings.FieldsSeq(names) {
			r := rules[name]
			r.Attrs += ", " + attrs
			rules[name] = r
		}
	}
	rules["agent"] = rules["name"]
	return New(rules)
})

// attrsSince36 has the attributes that are new, or that take more values than in 3.6.
var attrsSince36 = map[string]string{
	"mods abstract accessCondition classification extension genre identifier language location name note originInfo part " +
		"physicalDescription recordInfo relatedItem subject tableOfContents targetAudience titleInfo typeOfResource " +
		"holdingExternal cartographicExtension nameIdentifier languageOfCataloging recordInfoNote " +
		"copyInformation/note physicalDescription/note subject/titleInfo subject/name": "ID=ID, IDREF=IDREF",
	"dateIssued dateCreated dateCaptured dateValid dateModified copyrightDate dateOther " +
		"date recordCreationDate recordChangeDate temporal": "calendar",
	"accessCondition affiliation publisher languageTerm placeTerm geographicCode": authority,

	"extension holdingExternal cartographicExtension": "type",
	"titleInfo subject/titleInfo":                     "otherType, otherTypeAuth, otherTypeAuthURI=uri, otherTypeURI=uri",

	"mods":           "version=|3.0|3.1|3.2|3.3|3.4|3.5|3.6|3.7|3.8",
	"name":           "supplied=|yes",
	"originInfo":     "eventTypeURI=uri",
	"recordInfo":     primary,
	"state":          "stateType",
	"typeOfResource": language + authority,
}
