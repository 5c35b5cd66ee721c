package didl

import (
	"sync"

	"sheaf/internal/base/grammar"
)

// clauses gives the clause that defines each element.
var clauses = map[string]string{
	"DIDL": "7.2.4", "DIDLInfo": "7.2.4", "Declarations": "7.2.5", "Container": "7.2.6", "Item": "7.2.7", "Component": "7.2.8",
	"Resource": "7.2.9", "Descriptor": "7.2.10", "Statement": "7.2.11", "Anchor": "7.2.12", "Fragment": "7.2.12", "Choice": "7.2.13",
	"Selection": "7.2.14", "Condition": "7.2.15", "Reference": "7.2.16", "Annotation": "7.2.17", "Assertion": "7.2.18",
}

const (
	described    = "Condition* Descriptor* "
	choiceAttrs  = "minSelections=count, maxSelections=positive, default=IDREFS, choice_id=ID"
	contentAttrs = "mimeType!, ref=uri, encoding, contentEncoding=tokens, *"
)

var (
	declarationsRule = grammar.Rule{Children: "(Item|Descriptor|Component|Annotation|Anchor)+"}
	conditionRule    = grammar.Rule{Attrs: "require=IDREFS, except=IDREFS"}
	assertionRule    = grammar.Rule{Attrs: "target!=uri, true=tokens, false=tokens"}
)

var grammar2003 = sync.OnceValue(func() *grammar.Grammar {
	return grammar.New(map[string]grammar.Rule{
		"DIDL":         {Children: "Declarations? (Container|Item)"},
		"Declarations": declarationsRule,
		"Container":    {Children: "Descriptor* (Reference|Container* Item*)", Attrs: "id=ID"},
		"Item":         {Children: described + "Choice* (Reference|(Item|Component)*) Annotation*", Attrs: "id=ID"},
		"Component":    {Children: described + "(Reference|Resource+) Anchor*", Attrs: "id=ID"},
		"Resource":     {Text: "text", Attrs: "mimeType!, ref=uri, localPath=uri"},
		"Descriptor":   {Children: described + "(Reference|Component|Statement)", Attrs: "id=ID"},
		"Statement":    {Children: "ANY?", Text: "text", Attrs: "mimeType"},
		"Anchor":       {Children: described + "Reference?", Attrs: "id=ID, precedence=uint32, fragment"},
		"Choice":       {Children: described + "Selection+", Attrs: choiceAttrs},
		"Selection":    {Children: described, Attrs: "select_id!=ID"},
		"Condition":    conditionRule,
		"Reference":    {Attrs: "target!=uri"},
		"Annotation":   {Children: "Reference|Assertion* Descriptor* Anchor*", Attrs: "id=ID, target=uri"},
		"Assertion":    assertionRule,
	})
})

var grammar2005 = sync.OnceValue(func() *grammar.Grammar {
	return grammar.New(map[string]grammar.Rule{
		"DIDL":               {Children: "DIDLInfo* Declarations? (Container|Item)", Attrs: "DIDLDocumentId=uri, *"},
		"DIDLInfo":           {Children: "ANY"},
		"Declarations":       declarationsRule,
		"Container":          {Children: "Descriptor* Container* Item*", Attrs: "id=ID, *"},
		"Item":               {Children: described + "Choice* (Item|Component)* Annotation*", Attrs: "id=ID, *"},
		"Component":          {Children: described + "Resource+ Anchor*", Attrs: "id=ID, *"},
		"Resource Statement": {Children: "ANY?", Text: "text", Attrs: contentAttrs},
		"Descriptor":         {Children: described + "(Component|Statement)", Attrs: "id=ID, *"},
		"Anchor":             {Children: described + "Fragment?", Attrs: "id=ID, precedence=uint32, *"},
		"Fragment":           {Children: "ANY?", Attrs: "fragmentId"},
		"Choice":             {Children: described + "Selection+", Attrs: choiceAttrs + ", *"},
		"Selection":          {Children: described, Attrs: "select_id!=ID, *"},
		"Condition":          conditionRule,
		"Annotation":         {Children: "Assertion* Descriptor* Anchor*", Attrs: "id=ID, target!=uri, *"},
		"Assertion":          assertionRule,
	})
})
