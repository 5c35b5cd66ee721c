package metadata

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testschema"
	"sheaf/internal/metadata/inventory"
)

// pageFaults returns what the official schemas find wrong with a response around each part.
func pageFaults(t *testing.T, parts []string) []string {
	t.Helper()
	return testschema.Faults(t, "all.xsd", each(parts, func(part string) string {
		return `<OAI-PMH xmlns="` + xmlio.OAI + `"><responseDate>2025-01-01T00:00:00Z</responseDate><request>https://example.org/oai</request><GetRecord><record>` +
			`<header><identifier>oai:example.org:1</identifier><datestamp>2025-01-01</datestamp></header><metadata><d:DIDL xmlns:d="` + xmlio.DIDL + `">` +
			`<d:Item><d:Item><d:Component><d:Resource mimeType="application/xml">` + part + `</d:Resource></d:Component></d:Item></d:Item>` +
			`</d:DIDL></metadata></record></GetRecord></OAI-PMH>`
	}))
}

// standAlone declares only the namespaces that a part uses, so that the string searches are tested too.
func standAlone(t testing.TB, part string) string {
	t.Helper()
	doc, err := xmlio.ParseString(fmt.Sprintf(`<all xmlns="urn:example" xmlns:dc=%q xmlns:oai_dc=%q xmlns:m=%q xmlns:i=%q xmlns:l=%q xmlns:terms=%q xmlns:d=%q xmlns:dm=%q `+
		`xmlns:oai=%q xmlns:p="%[9]sprovenance" xmlns:id="%[9]soai-identifier" xmlns:xs="http://www.w3.org/2001/XMLSchema">%s</all>`,
		xmlio.DC, xmlio.OAIDC, xmlio.MODS, xmlio.XSI, xmlio.XLink, xmlio.DCTerms, xmlio.DIDL, xmlio.DIDModel, xmlio.OAI, part))
	require.NoError(t, err, part)
	return xmlio.Extract(xmlio.Child(doc.Root, ""))
}

// madeUpParts combines elements, attributes and content, each alone and inside something else.
func madeUpParts(t *testing.T) (parts []string) {
	names := strings.Fields("a terms:title dc:title dc:other oai_dc:dc oai_dc:other m:mods m:modsCollection m:note m:extension m:total m:other " +
		"oai:OAI-PMH oai:record p:provenance p:baseURL id:oai-identifier d:Item dm:Item")
	attrs := []string{
		``, `a="1"`, `ID="a"`, `ID="1"`, `xml:lang="en"`, `xml:lang=""`, `xml:lang=" "`, `xml:lang="en_GB"`, `xml:space="preserve"`, `xml:space="keep"`,
		`xml:id="a"`, `xml:id="1"`, `xml:base="%"`, `xml:other="1"`, `l:href="a b"`, `l:href="%"`, `l:show="big"`, `l:actuate="onLoad"`, `l:type="locator"`,
		`i:type="terms:W3CDTF"`, `i:nil="true"`, `i:nil="perhaps"`, `i:other="1"`, `i:schemaLocation="odd"`, `i:noNamespaceSchemaLocation="%"`, `dc:type="a"`,
		`xmlns:odd="not a URI %"`,
	}
	contents := []string{"1", "\u00a0", "<dc:title>Dunes</dc:title>", `<m:note ID="a"/>`, `<b xml:id="a"/>`, `<b ID="a"/><b ID="a"/>`, `<dc:date a="1"/>`}
	for _, name := range names {
		for _, attr := range attrs {
			parts = append(parts, "<"+name+" "+attr+"/>")
			if attr == "" || strings.HasSuffix(attr, `="a"`) {
				for _, content := range contents {
					parts = append(parts, "<"+name+" "+attr+">"+content+"</"+name+">")
				}
			}
		}
	}
	for _, part := range slices.Clone(parts) {
		parts = append(parts, `<outer><inner xml:lang="nl">`+part+"</inner></outer>", "<m:mods><m:extension>"+part+"</m:extension></m:mods>")
	}
	return each(parts, func(part string) string { return standAlone(t, part) })
}

func TestBreaksPageAgreesWithXmllintOnMadeUpParts(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("<a>", depth) + strings.Repeat("</a>", depth) }
	parts := append(madeUpParts(t), each([]string{
		nested(200), nested(254), "<" + strings.Repeat("a", 60_000) + "/>", "<a>" + strings.Repeat("<b>text</b>", 10_000) + "</a>",
		`<a xml:id="ȡ"/>`, `<m:note ID="é"/>`, `<a><m:note ID="a"/><m:note ID=" a"/></a>`,
		`<m:mods><note xmlns=" ` + xmlio.MODS + `"/></m:mods>`, `<oai_dc:dc><title xmlns="` + xmlio.DC + ` "/></oai_dc:dc>`,
	}, func(part string) string { return standAlone(t, part) })...)
	broken := 0
	for i, fault := range pageFaults(t, parts) {
		if fault != "" {
			broken++
			assert.True(t, BreaksPage(parts[i]), "%.500s\n%.500s", parts[i], fault)
		} else if !strings.Contains(parts[i], xmlio.DIDL) { // Nested DIDL is not judged.
			assert.False(t, BreaksPage(parts[i]), "%.500s", parts[i])
		}
	}
	t.Logf("%d of %d break a page", broken, len(parts))
}

func TestBreaksPageAgreesWithXmllintOnTheCorpus(t *testing.T) {
	parts := testschema.CorpusElements(t, func(e *etree.Element) bool {
		for inner := range xmlio.Walk(e) {
			if namespace := xmlio.Namespace(inner); namespace == xmlio.DIDL || inner.Tag == "OAI-PMH" {
				return false
			}
		}
		return slices.Contains([]string{"", "metadata", "Resource", "Statement", "xmlData"}, e.Parent().Tag)
	})
	broken := 0
	for i, fault := range pageFaults(t, parts) {
		assert.Equal(t, fault != "", BreaksPage(parts[i]), "%.500s\n%.500s", parts[i], fault)
		if fault != "" {
			broken++
		}
	}
	t.Logf("%d of %d break a page", broken, len(parts))
}

func TestMendedMODSBreaksAPageOnlyWithAWarning(t *testing.T) {
	var served []string
	for _, part := range madeUpParts(t) {
		// What a record holds of a response or a DIDL is not judged.
		if !strings.HasPrefix(part, "<m:mods ") || slices.ContainsFunc([]string{"<oai:OAI", "<p:prov", "<id:", "<d:", "<dm:"}, func(tag string) bool { return strings.Contains(part, tag) }) {
			continue
		}
		if _, records, report := ReadChecked([]Record{{XML: part}}); report.Invalid.Count == 0 {
			served = append(served, records[1].XML)
			_, again, report := ReadChecked(records[1:2])
			assert.Equal(t, []any{records[1], 0}, []any{again[1], report.Mended.Count})
		}
	}
	for i, fault := range pageFaults(t, served) {
		assert.Empty(t, fault, served[i])
	}
}

func TestAnOrdinaryPartIsNotParsed(t *testing.T) {
	facts := inventory.Facts{Kind: "pkl", Assets: []inventory.Asset{{Type: "application/mxf"}}}
	for _, part := range []string{facts.XML(), standAlone(t, `<resource i:schemaLocation="a b"><title xml:lang="en">Dunes</title></resource>`)} {
		assert.False(t, BreaksPage(part))
		assert.Zero(t, testing.AllocsPerRun(1, func() { BreaksPage(part) }))
	}
}

func TestAnIDWithSpaceAroundItStaysValid(t *testing.T) {
	assert.False(t, BreaksPage(ScopeIDs(standAlone(t, `<m:note ID=" a "/>`), func() string { return "urn:x:1" })))
}

func BenchmarkBreaksPage(b *testing.B) {
	for name, element := range map[string]string{"searched": "title", "parsed": "dc:title"} {
		part := standAlone(b, "<a>"+strings.Repeat("<"+element+` xml:lang="en">Dunes and how the wind moves them</`+element+">", 40)+"</a>")
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				BreaksPage(part)
			}
		})
	}
}
