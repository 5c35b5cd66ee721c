package grammar

import "sync"

// Attributes that many MODS elements share.
const (
	language  = "lang, xml:lang=language, script, transliteration, "
	authority = "authority, authorityURI=uri, valueURI=uri, "
	labelled  = "displayLabel, altRepGroup, "
	primary   = "usage=|primary, "
	linked    = "xlink:*, "
	alternate = "altFormat=uri, contentType, "
	termKind  = "type=|code|text, "
	nameKind  = "type=|personal|corporate|conference|family, "
	titleKind = "type=|abbreviated|translated|alternative|uniform, "
	placeCode = "authorityURI=uri, valueURI=uri, authority=|marcgac|marccountry|iso3166, "
	dated     = language + "encoding=|w3cdtf|iso8601|marc|temper|edtf, qualifier=|approximate|inferred|questionable, point=|start|end, keyDate=|yes, "
	placePart = language + authority + "level, period, "

	topLevel = "(abstract|accessCondition|classification|extension|genre|identifier|language|location|name|note|originInfo|part|" +
		"physicalDescription|recordInfo|relatedItem|subject|tableOfContents|targetAudience|titleInfo|typeOfResource)"
	nameParts  = "(namePart|displayForm|affiliation|role|description|nameIdentifier)*"
	titleParts = "(title|subTitle|partNumber|partName|nonSort)*"
)

func text(attrs string) Rule { return Rule{Text: "text", Attrs: attrs} }

// MODS36 returns the structure of MODS 3.6, the version that the Dutch national harvester checks.
var MODS36 = sync.OnceValue(func() *Grammar { return New(mods36()) })

func mods36() map[string]Rule {
	return map[string]Rule{
		// The schema imports those of XML and XLink, whose attributes then have their types everywhere.
		wildcard: {Attrs: linkAttrs + ", xml:lang=language, xml:space=space, xml:base=uri, xml:id=ID"},

		"modsCollection": {Children: "mods+"},
		"mods":           {Children: topLevel + "+", Attrs: "ID=ID, version=|3.0|3.1|3.2|3.3|3.4|3.5|3.6"},
		"relatedItem": {Children: topLevel + "*", Attrs: linked + "ID=ID, displayLabel, otherType, otherTypeAuth, otherTypeAuthURI, otherTypeURI, " +
			"type=|preceding|succeeding|original|host|constituent|series|otherVersion|otherFormat|isReferencedBy|references|reviewOf"},

		"titleInfo":         {Children: titleParts, Attrs: titleKind + language + authority + labelled + primary + linked + alternate + "ID=ID, otherType, supplied=|yes, nameTitleGroup"},
		"subject/titleInfo": {Children: titleParts, Attrs: titleKind + language + authority + linked + "ID=ID, displayLabel"},
		"nonSort":           text(language + "xml:space=space"),

		"name":         {Children: nameParts + "|etal (affiliation|role|description)*", Attrs: nameKind + language + authority + labelled + primary + linked + "ID=ID, nameTitleGroup"},
		"subject/name": {Children: nameParts, Attrs: nameKind + language + authority + linked + "ID=ID, displayLabel"},
		"namePart":     text(language + "type=|date|family|given|termsOfAddress"),
		"role":         {Children: "roleTerm+"},

		"originInfo": {Children: "(place|publisher|dateIssued|dateCreated|dateCaptured|dateValid|dateModified|copyrightDate|dateOther|edition|issuance|frequency)+",
			Attrs: language + labelled + "eventType"},
		"place":             {Children: "placeTerm+", Attrs: "supplied=|yes"},
		"placeTerm":         text(language + placeCode + termKind),
		"publisher edition": text(language + "supplied=|yes"),
		"dateOther":         text(dated + "type"),
		"issuance":          {Text: "|continuing|monographic|single unit|multipart monograph|serial|integrating resource"},
		"dateIssued dateCreated dateCaptured dateValid dateModified copyrightDate date recordCreationDate recordChangeDate": text(dated),

		"language languageOfCataloging": {Children: "languageTerm+ scriptTerm*", Attrs: language + labelled + primary + "objectPart"},
		"languageTerm":                  text(language + termKind + "authorityURI=uri, valueURI=uri, authority=|rfc3066|iso639-2b|iso639-3|rfc4646|rfc5646"),
		"roleTerm scriptTerm":           text(language + authority + termKind),

		"physicalDescription":      {Children: "(form|reformattingQuality|internetMediaType|extent|digitalOrigin|note)+", Attrs: language + labelled},
		"physicalDescription/note": text(language + linked + "ID=ID, displayLabel, type, typeURI=uri"),
		"form":                     text(language + authority + "type"),
		"extent":                   text(language + "supplied=|yes, unit"),
		"reformattingQuality":      {Text: "|access|preservation|replacement"},
		"digitalOrigin":            {Text: "|born digital|reformatted digital|digitized microfilm|digitized other analog"},

		"subject": {Children: "(topic|geographic|temporal|titleInfo|name|geographicCode|hierarchicalGeographic|cartographics|occupation|genre)*",
			Attrs: language + authority + labelled + primary + linked + "ID=ID"},
		"temporal":       text(dated + authority),
		"geographicCode": text(language + placeCode),
		"cartographics":  {Children: "scale? projection? coordinates* cartographicExtension*", Attrs: authority},
		"hierarchicalGeographic": {Children: "(extraTerrestrialArea|continent|country|province|region|state|territory|county|city|citySection|island|area)+",
			Attrs: authority},
		"extraTerrestrialArea continent country state territory county city island": text(placePart),
		"area":        text(placePart + "areaType"),
		"region":      text(placePart + "regionType"),
		"citySection": text(placePart + "citySectionType"),

		"location":                 {Children: "physicalLocation* shelfLocator* url* holdingSimple? holdingExternal?", Attrs: language + labelled},
		"physicalLocation":         text(language + authority + linked + "displayLabel, type"),
		"url":                      {Text: "uri", Attrs: "dateLastAccessed, displayLabel, note, access=|preview|raw object|object in context, usage=|primary|primary display"},
		"holdingSimple":            {Children: "copyInformation+"},
		"copyInformation":          {Children: "form? subLocation* shelfLocator* electronicLocator* note* enumerationAndChronology* itemIdentifier*"},
		"copyInformation/note":     text(language + linked + "ID=ID, displayLabel, type"),
		"enumerationAndChronology": text(language + "unitType=|1|2|3"),
		"itemIdentifier":           text(language + "type"),

		"part":        {Children: "(detail|extent|date|text)*", Attrs: language + labelled + "ID=ID, type, order=integer"},
		"detail":      {Children: "(number|caption|title)+", Attrs: "type, level=positive"},
		"part/extent": {Children: "start? end? total? list?", Attrs: "unit"},
		"total":       {Text: "positive"},
		"text":        text(language + linked + "displayLabel, type"),

		"recordInfo": {Children: "(recordContentSource|recordCreationDate|recordChangeDate|recordIdentifier|languageOfCataloging|recordOrigin|descriptionStandard|recordInfoNote)+",
			Attrs: language + labelled},
		"recordIdentifier": text(language + "source"),

		"abstract tableOfContents":  text(language + labelled + linked + alternate + "type, shareable=|no"),
		"note recordInfoNote":       text(language + labelled + linked + "ID=ID, type, typeURI=uri"),
		"identifier nameIdentifier": text(language + labelled + "type, typeURI=uri, invalid=|yes"),
		"classification":            text(language + authority + labelled + primary + "edition, generator"),
		"genre":                     text(language + authority + labelled + primary + "type"),
		"targetAudience":            text(language + authority + labelled),
		"accessCondition":           {Children: "ANY*", Text: "text", Attrs: language + labelled + linked + alternate + "type"},
		"typeOfResource": {Attrs: labelled + primary + "collection=|yes, manuscript=|yes", Text: "||text|cartographic|notated music|sound recording|" +
			"sound recording-musical|sound recording-nonmusical|still image|moving image|three dimensional object|software, multimedia|mixed material"},

		"extension holdingExternal cartographicExtension":                               {Children: "ANY*", Text: "text", Attrs: "displayLabel"},
		"topic geographic occupation frequency recordContentSource descriptionStandard": text(language + authority),
		"title subTitle partNumber partName displayForm affiliation description etal internetMediaType province scale projection coordinates " +
			"shelfLocator subLocation electronicLocator number caption start end list recordOrigin": text(language),
	}
}
