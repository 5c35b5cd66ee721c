package didl

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/grammar"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

const (
	res       = `<Resource mimeType="audio/mpeg" ref="a.mp3"/>`
	twoWays   = `<Selection select_id="a"/><Selection select_id="b"/>`
	oneOfTwo  = `<Choice choice_id="c" minSelections="1" maxSelections="1">` + twoWays + `</Choice>`
	component = `<Component id="k">` + res + `</Component>`
)

// In each rule's document, {x|y} is x where it breaks the rule and y where it just keeps it.
func variants(template string) (broken, kept string) {
	for {
		before, rest, found := strings.Cut(template, "{")
		if broken, kept = broken+before, kept+before; !found {
			return broken, kept
		}
		options, after, _ := strings.Cut(rest, "}")
		x, y, _ := strings.Cut(options, "|")
		broken, kept, template = broken+x, kept+y, after
	}
}

func TestARuleAlsoHoldsInADeclarationThatNothingUses(t *testing.T) {
	doc := parse(t, Namespace2003, "", `<Declarations><Item id="t"><Condition require="a"/>`+oneOfTwo+`</Item></Declarations><Item/>`)
	require.Equal(t, []string{"item-conditional-on-descendant"}, finding.List(doc.Validate(ProfileDIDL)).Codes())
}

func TestEachRuleOfTheStandard(t *testing.T) {
	for code, template := range map[string]string{
		"didl-content":         `<Item/>{<Item/>|}`,
		"declarations-content": `<Declarations>{|<Item/>}</Declarations><Item/>`,
		"container-content":    `<Container>{<Item/><Container/>|<Container/><Item/>}</Container>`,
		"item-content":         `<Item>{` + component + `[x]|[x]` + component + `}</Item>`,
		"component-content":    `<Item><Component>{|` + res + `}</Component></Item>`,
		"descriptor-content":   `<Item><Descriptor><Statement mimeType="a/b"/>{<Statement mimeType="a/b"/>|}</Descriptor></Item>`,
		"statement-content":    `<Item>[<x:a/>{<x:b/>|}]</Item>`,
		"resource-content":     `<Item><Component><Resource mimeType="a/b"><x:a/>{<x:b/>|}</Resource></Component></Item>`,
		"anchor-content":       `<Item><Component>` + res + `<Anchor>{text|[text]}</Anchor></Component></Item>`,
		"choice-content":       `<Item><Choice>{|` + twoWays + `}</Choice></Item>`,
		"selection-content":    `<Item><Choice><Selection select_id="a">{<Item/>|[x]}</Selection></Choice></Item>`,
		"annotation-content":   `<Item id="i">` + oneOfTwo + `<Annotation target="i">{[x]<Assertion target="c"/>|<Assertion target="c"/>[x]}</Annotation></Item>`,
		"resource-attribute":   `<Item><Component><Resource ref="a" {|mimeType="a/b"}/></Component></Item>`,
		"choice-attribute":     `<Item><Choice maxSelections="{0|1}">` + twoWays + `</Choice></Item>`,
		"item-attribute":       `<Item id="{1st|first}"/>`,
		"duplicate-id":         `<Item id="{k|i}">` + component + `</Item>`,

		"item-conditional-on-descendant": `<Item>{|` + oneOfTwo + `}<Item><Condition require="a"/>{` + oneOfTwo + `|}</Item></Item>`,
		"resource-ref-and-data":          `<Item><Component><Resource mimeType="text/plain" ref="a">{words| }</Resource></Component></Item>`,
		"resource-empty":                 `<Item><Component><Resource mimeType="text/plain">{|words}</Resource></Component></Item>`,
		"choice-max-below-min":           `<Item><Choice minSelections="2" maxSelections="{1|2}">` + twoWays + `</Choice></Item>`,
		"2003 choice-min-above-count":    `<Item><Choice minSelections="{99999999999999999999|2}">` + twoWays + `</Choice></Item>`,
		"choice-min-above-count":         `<Item><Choice minSelections="{3|2}">` + twoWays + `</Choice></Item>`,
		"choice-default-unknown":         `<Item id="i"><Choice default="{i|b}">` + twoWays + `</Choice></Item>`,
		"choice-default-count":           `<Item><Choice maxSelections="1" default="a{ b|}">` + twoWays + `</Choice></Item>`,
		"condition-unknown-selection":    `<Container><Item>` + oneOfTwo + `{</Item><Item>|}<Component><Condition except="a"/>` + res + `</Component></Item></Container>`,
		"condition-empty":                `<Item>` + oneOfTwo + `<Component><Condition {|except="a"}/>` + res + `</Component></Item>`,
		"annotation-target-outside":      `<Item><Item id="p"/><Item id="q"><Annotation target="{p|#q}">[x]</Annotation></Item></Item>`,
		"annotation-misfit":              `<Item id="i">` + component + `<Annotation target="{i|k}"><Anchor/></Annotation></Item>`,
		"annotation-assertion-target":    `<Item id="i">` + oneOfTwo + component + `<Annotation target="{k|i}"><Assertion target="c"/></Annotation></Item>`,
		"assertion-choice-outside":       `<Item id="i">` + oneOfTwo + `<Item id="j"/><Annotation target="{j|i}"><Assertion target="#c"/></Annotation></Item>`,
		"assertion-unknown-selection":    `<Item id="i">` + oneOfTwo + `<Annotation target="i"><Assertion target="c" true="{z|a}"/></Annotation></Item>`,
		"assertion-too-many-true":        `<Item id="i">` + oneOfTwo + `<Annotation target="i"><Assertion target="c" true="a{ b|}"/></Annotation></Item>`,
		"assertion-too-many-false":       `<Item id="i">` + oneOfTwo + `<Annotation target="i"><Assertion target="c" false="a{ b|}"/></Annotation></Item>`,

		"2003 anchor-fragment":       `<Item><Component>` + res + `<Anchor fragment="time(1{ |%20}s)"/></Component></Item>`,
		"2005 anchor-fragment":       `<Item><Component>` + res + `<Anchor><Fragment fragmentId="t={#|}1"/></Anchor></Component></Item>`,
		"2005 fragment-content":      `<Item><Component>` + res + `<Anchor><Fragment>{text|<x:a/>}</Fragment></Anchor></Component></Item>`,
		"2003 annotation-no-target":  `<Item id="i"><Annotation {|target="i"}>[x]</Annotation></Item>`,
		"2003 reference-not-single":  `<Item><Item id="p"/><Item><Reference target="#xpointer({//Item|id('p')})"/></Item></Item>`,
		"2003 reference-wrong-kind":  `<Item>` + component + `<Item id="p"/><Item><Reference target="{#k|p}"/></Item></Item>`,
		"2003 reference-not-didl":    `<Item>[<x:Item id="f"/>]<Item id="p"/><Item><Reference target="#{f|p}"/></Item></Item>`,
		"2003 reference-cycle":       `<Item id="i"><Item id="p"/><Item><Reference target="#{i|p}"/></Item></Item>`,
		"2003 reference-unreachable": `<Item><Item id="p"/><Item><Reference target="{https://example.org/d.xml|}#p"/></Item></Item>`,
	} {
		for edition, namespace := range map[string]string{"2003 ": Namespace2003, "2005 ": Namespace} {
			want := strings.TrimPrefix(code, edition)
			if strings.Contains(want, " ") || want == "resource-content" && namespace == Namespace2003 {
				continue
			}
			broken, kept := variants(template)
			found := parse(t, namespace, "", broken).Validate(ProfileDIDL)
			require.Equal(t, []string{want}, finding.List(found).Codes(), "%s%s", edition, found)
			require.Equal(t, 1, found[0].Line)
			require.Regexp(t, `^7\.2\.\d+$`, found[0].Clause)
			require.Empty(t, parse(t, namespace, "", kept).Validate(ProfileDIDL), "%s%s", edition, want)
		}
	}
	require.Equal(t, []string{"didl-namespace"}, finding.List(parse(t, "urn:other", "", "<Item/>").Validate(ProfileDIDL)).Codes())
}

func complete() Work {
	return Work{
		Identifier: "urn:nbn:nl:ui:99-1", Modified: now, StartPage: "https://example.org/page",
		Metadata: []Metadata{
			{Namespace: xmlio.OAIDC, XML: record},
			{Namespace: xmlio.MODS, XML: `<mods xmlns="` + xmlio.MODS + `" version="3.6"><titleInfo><title>T</title></titleInfo><name><namePart>N</namePart><role>` +
				`<roleTerm authority="marcrelator" type="code">aut</roleTerm></role></name><genre>info:eu-repo/semantics/book</genre>` +
				`<originInfo><dateIssued encoding="w3cdtf">2020</dateIssued></originInfo></mods>`},
		},
		Files: []File{
			{Identifier: "urn:x:file", Modified: now.AddDate(-1, 0, 0), MediaType: "application/pdf", URL: "https://example.org/a.pdf", Access: Open, Version: "draft"},
			{Modified: now, MediaType: "image/png", URL: "https://example.org/b.png", Access: Restricted, Available: now.AddDate(1, 0, 0), Size: 3, SHA256: strings.Repeat("0", 64)},
		},
	}
}

func TestEachRuleOfDRIVER(t *testing.T) {
	stated := func(xml string) string { return statementStart + xml + statementEnd }
	objectType := func(r string) string { return stated("<dip:ObjectType>" + semantics + r + "</dip:ObjectType>") }
	page := "<didl:Item>" + objectType("humanStartPage") + `<didl:Component><didl:Resource mimeType="text/html" ref="https://example.org/2"/></didl:Component></didl:Item>`
	w := complete()
	kept := string(w.AppendXML(nil, WriteOptions{Profile: ProfileDRIVER, At: now}))
	doc, err := Parse(strings.NewReader(kept))
	require.NoError(t, err)
	require.Empty(t, doc.Validate(ProfileDRIVER), "Sheaf's own output has no finding")
	require.Equal(t, ProfileDRIVER, doc.Profile())
	for code, edits := range map[string][]string{
		"driver-top-item":                {"\"><didl:Item>\n", "\"><didl:Container><didl:Item>", "</didl:DIDL>", "</didl:Container></didl:DIDL>"},
		"driver-namespace":               {` xmlns:dii="` + xmlio.DII + `"`, "", "<dii:Identifier>", `<dii:Identifier xmlns:dii="` + xmlio.DII + `">`},
		"driver-identifier":              {"<dii:Identifier>urn:nbn:nl:ui:99-1</dii:Identifier>", "<dcterms:Identifier>urn:nbn:nl:ui:99-1</dcterms:Identifier>"},
		"driver-identifier-uri":          {"urn:x:file", "123"},
		"driver-identifier-reused":       {"<didl:DIDL ", `<didl:DIDL DIDLDocumentId="urn:x:file" `},
		"driver-modified":                {stated("<dcterms:modified>2026-03-01T12:00:00Z</dcterms:modified>"), ""},
		"driver-date":                    {"2025-03-01T12:00:00Z", "2025-03-01T12:00:00+00:00"},
		"driver-date-without-identifier": {stated("<dii:Identifier>urn:x:file</dii:Identifier>"), ""},
		"driver-propagation":             {"2025-03-01T12:00:00Z", "2026-03-01T12:00:01Z"},
		"driver-object-type":             {"humanStartPage", "startPage"},
		"driver-no-metadata":             {"descriptiveMetadata", "objectFile", `<didl:Resource mimeType="application/xml">`, `<didl:Resource mimeType="a/b" ref="a"/><didl:Resource mimeType="a/b">`},
		"driver-no-oai-dc":               {xmlio.OAIDC, "urn:example"},
		"driver-no-file":                 {"objectFile", "descriptiveMetadata"},
		"driver-start-pages":             {"</didl:Item></didl:DIDL>", page + "</didl:Item></didl:DIDL>"},
		"driver-start-page-identity":     {objectType("humanStartPage"), objectType("humanStartPage") + stated("<dii:Identifier>urn:x:page</dii:Identifier>")},
		"driver-one-component":           {`a.pdf"/>`, `a.pdf"/></didl:Component><didl:Component><didl:Resource mimeType="a/b" ref="b"/>`},
		"driver-no-ref":                  {` ref="https://example.org/a.pdf"/>`, `>text</didl:Resource>`},
		"driver-rdf":                     {"<dcterms:type>", `<dcterms:type xmlns:dcterms="` + xmlio.RDF + `">`},
	} {
		doc, err := Parse(strings.NewReader(strings.NewReplacer(edits...).Replace(kept)))
		require.NoError(t, err)
		require.Equal(t, []string{code}, finding.List(doc.Validate(ProfileDRIVER)).Codes())
	}
}

func corpusDocuments(t *testing.T) map[string]*Document {
	paths, err := filepath.Glob(testenv.Corpus(t, "corpus/didl/*.xml"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	docs := map[string]*Document{}
	for _, path := range paths {
		docs[filepath.Base(path)], err = Parse(strings.NewReader(testenv.Read(t, path)))
		require.NoError(t, err)
	}
	return docs
}

// xmllintFaults returns xmllint's complaints about elements of one namespace.
func xmllintFaults(t *testing.T, schema, namespace, xml string) (faults []string) {
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, "xmllint"), "--nonet", "--noout", "--schema", testenv.Corpus(t, "schemas/"+schema), "-")
	cmd.Env, cmd.Stdin = []string{"XML_CATALOG_FILES=" + testenv.Corpus(t, "schemas/catalog.xml")}, strings.NewReader(xml)
	out, _ := cmd.CombinedOutput()
	require.Contains(t, string(out), "validate")
	for line := range strings.Lines(string(out)) {
		ours := strings.Contains(line, "validity error : Element '{"+namespace+"}") || strings.Contains(line, "This element is not expected")
		if ours && !strings.Contains(line, "xsi:type") && !strings.Contains(line, "type definition is absent") {
			faults = append(faults, line)
		}
	}
	return faults
}

func TestVerdictsOnStructureAgreeWithXmllint(t *testing.T) {
	verdicts := map[bool]int{}
	for name, doc := range corpusDocuments(t) {
		v := validator{Document: doc}
		v.checkStructure()
		// Only DIDL's own elements count: xmllint also trips over xsi:type in payloads, whose schemas it lacks.
		faults := xmllintFaults(t, "didl.xsd", Namespace, extract(doc.e))
		require.Equal(t, len(faults) > 0, len(v.findings) > 0, "%s: %s %v", name, faults, v.findings)
		verdicts[len(faults) > 0]++

		for e := range xmlio.Walk(doc.e) {
			if e.Tag == "mods" && xmlio.Namespace(e) == xmlio.MODS {
				faults, problems := xmllintFaults(t, "mods-3-6.xsd", xmlio.MODS, extract(e)), grammar.MODS36().Check(e)
				require.Equal(t, len(faults) > 0, len(problems) > 0, "MODS of %s: %s %v", name, faults, problems)
			}
		}
	}
	t.Log("invalid and valid:", verdicts[true], verdicts[false])
	require.Len(t, verdicts, 2)
}
