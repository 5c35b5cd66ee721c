package didl

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/base/xsdtype"
)

// The pieces of a record on which the national harvester has nothing to say. Square brackets stand for a Descriptor with its Statement.
const (
	nlID       = `[<dii:Identifier>urn:nbn:nl:ui:99-1</dii:Identifier>]`
	nlModified = `[<dcterms:modified>2024-06-30T12:00:00Z</dcterms:modified>]`
	nlLocation = `<Component><Resource mimeType="text/html" ref="https://example.org/top"/></Component>`
	nlTitle    = `<titleInfo><title>Tides</title></titleInfo>`
	nlRole     = `<role><roleTerm type="code" authority="marcrelator">aut</roleTerm></role>`
	nlGenre    = `<genre>info:eu-repo/semantics/article</genre>`
	nlOrigin   = `<originInfo><dateIssued encoding="w3cdtf">2020</dateIssued></originInfo>`
	nlMODS     = `<mods xmlns="` + xmlio.MODS + `" version="3.6">` + nlTitle + `<name ID="n1"><namePart>Ada</namePart>` + nlRole + `</name>` + nlGenre + nlOrigin + `</mods>`
	nlAccess   = `[<dcterms:accessRights>` + accessRights + `OpenAccess</dcterms:accessRights>]`
	nlPDF      = `<Resource mimeType="application/pdf" ref="https://example.org/a.pdf"/>`

	nlMetadataType = `[<rdf:type rdf:resource="` + semantics + `descriptiveMetadata"/>]`
	nlFileType     = `[<rdf:type rdf:resource="` + semantics + `objectFile"/>]`
	nlPageType     = `[<rdf:type rdf:resource="` + semantics + `humanStartPage"/>]`
	nlMetadata     = `<Item>` + nlMetadataType + `<Component><Resource mimeType="application/xml">` + nlMODS + `</Resource></Component></Item>`
	nlFile         = `<Item>` + nlFileType + nlAccess + `<Component>` + nlPDF + `</Component></Item>`
	nlPage         = `<Item>` + nlPageType + `<Component><Resource mimeType="text/xml" ref="https://example.org/page"/></Component></Item>`
	nlTop          = `<Item id="top">` + nlID + nlModified + nlLocation + nlMetadata + nlFile + nlPage + `</Item>`
	nlRecord       = `<DIDL xmlns="` + Namespace + `" xmlns:dii="` + xmlio.DII + `" xmlns:dip="` + xmlio.DIP + `" xmlns:rdf="` + xmlio.RDF +
		`" xmlns:dc="` + xmlio.DC + `" xmlns:dcterms="` + xmlio.DCTerms + `" xmlns:xsi="` + xmlio.XSI + `" xmlns:xs="` + xsdtype.Namespace +
		`" xmlns:dai="` + daiNamespace + `" xmlns:gal="` + galNamespace + `" xmlns:wmp="` + wmpNamespace + `">` + nlTop + `</DIDL>`
)

// nlEdit holds pairs of a piece of nlRecord and what replaces it.
type nlEdit []string

func nlAfter(piece, xml string) nlEdit { return nlEdit{piece, piece + xml} }
func nlInMODS(xml string) nlEdit       { return nlAfter(nlOrigin, xml) }
func nlExtension(xml string) nlEdit    { return nlInMODS("<extension>" + xml + "</extension>") }
func nlFileAt(url string) nlEdit       { return nlEdit{"https://example.org/a.pdf", url} }
func nlHost(xml string) nlEdit         { return nlInMODS(`<relatedItem type="host">` + xml + `</relatedItem>`) }
func nlDate(text string) string        { return "[<dcterms:modified>" + text + "</dcterms:modified>]" }
func nlObjectType(text string) string  { return "[<dip:ObjectType>" + text + "</dip:ObjectType>]" }

func nlLanguage(code string) nlEdit {
	return nlInMODS(`<language><languageTerm type="code">` + code + `</languageTerm></language>`)
}

func nlDAI(attrs string) nlEdit {
	return nlExtension(`<dai:daiList><dai:identifier ` + attrs + `>123</dai:identifier></dai:daiList>`)
}

func nlFindings(t *testing.T, edit nlEdit) []Finding {
	xml := nlRecord
	for pair := range slices.Chunk(edit, 2) {
		require.Contains(t, xml, pair[0])
		xml = strings.Replace(xml, pair[0], pair[1], 1)
	}
	doc, err := Parse(strings.NewReader(strings.NewReplacer("[", `<Descriptor><Statement mimeType="application/xml">`, "]", "</Statement></Descriptor>").Replace(xml)))
	require.NoError(t, err)
	written := extract(doc.e)
	found := doc.Validate(ProfileNL)
	require.Equal(t, written, extract(doc.e), "validating changes nothing")
	return found
}

// expectNL checks that each edit gives exactly the findings of its key, which lists their codes in alphabetical order.
func expectNL(t *testing.T, gravest finding.Severity, edits map[string][]nlEdit) {
	for codes, list := range edits {
		for _, edit := range list {
			found := nlFindings(t, edit)
			assert.Equal(t, codes, strings.Join(slices.Sorted(slices.Values(finding.List(found).Codes())), " "), "%s\n%v", edit, found)
			assert.Equal(t, gravest == finding.Error, finding.List(found).Failed(), edit)
			assert.True(t, slices.ContainsFunc(found, func(f Finding) bool { return f.Severity == gravest }), edit)
			for _, f := range found {
				assert.Positive(t, f.Line)
				assert.True(t, gravest != finding.Info || f.Severity == finding.Info, f)
			}
		}
	}
}

func TestWhatTheNationalHarvesterRejectsIsAnError(t *testing.T) {
	expectNL(t, finding.Error, map[string][]nlEdit{
		"nl-top-item":        {{Namespace, Namespace2003}, {Namespace, "urn:example"}, {nlTop, "<Container>" + nlTop + "</Container>"}},
		"item-content":       {nlAfter(nlPage, "<Choice><Selection select_id='a'/></Choice>"), {nlPage, nlPage + `<include xmlns="http://www.w3.org/2001/XInclude" xpointer="k"/>`, "<Component>", `<Component id="k">`}},
		"resource-attribute": {{`mimeType="text/xml" `, ""}, nlFileAt("https://example.org/100%.pdf")},
		"nl-type": {
			{"<dcterms:modified>", `<dcterms:modified xsi:type="dcterms:W3CDTF">`}, {"<dcterms:modified>", `<dcterms:modified xsi:type="xs:date">`},
			{"<dii:Identifier>", `<dii:Identifier xsi:type="xs:string" xml:lang="en">`}, {"<dii:Identifier>", `<dii:Identifier xsi:type="xs:URI">`},
			{`id="top"`, `xsi:type="ContainerType"`}, {"<title>", `<title xsi:type="stringPlusLanguage">`},
		},
		"nl-identifier":            {{nlID, ""}, {"nbn:nl", "nbn:de"}, {":99-1", ":9-1"}, {":99-1", ":99-"}, {":ui:", ":uni:"}},
		"nl-dropped nl-identifier": {{nlID, "[<dii:Identifier>hdl:1/2</dii:Identifier>]" + nlID}, {xmlio.DII, "urn:example"}},
		"nl-modified":              {{nlModified, ""}, {nlModified, nlDate("yesterday")}, {nlModified, nlDate("30 juni 2024")}, {"06-30T", "06-31T"}},
		"nl-url": {
			nlFileAt("a.pdf"), nlFileAt("file://example.org/a.pdf"), nlFileAt("http://localhost/a.pdf"), nlFileAt("https://my_host.example.org/"),
			nlFileAt("https://u@example.org/"), nlFileAt("https://example.org/?a b"), nlFileAt("https://example.org/a#b c"), nlFileAt("https://example.org/a;b c"),
			nlFileAt("https://example.org#a"), nlFileAt("https://bücher.example/"), nlFileAt(""),
			nlAfter(nlPDF, `<Resource mimeType="application/pdf" ref="b.pdf"/>`),
			{nlPDF, `<Resource mimeType="text/plain">words</Resource>`},
			{"https://example.org/top", "urn:nbn:nl:ui:99-1"}, {` ref="https://example.org/top"/>`, ">words</Resource>"},
			{"https://example.org/page", "page.html"}, {"https://example.org/page", "page.html", nlLocation, ""},
			{` ref="https://example.org/page"/>`, ">https://example.org/page</Resource>"},
		},
		"nl-no-start-page nl-url": {{nlLocation, "", nlFile, "", nlPage, ""}},
		"nl-no-mods":              {{nlMetadata, ""}},
		"nl-dropped nl-no-mods": {
			{"descriptiveMetadata", "DescriptiveMetadata"}, {"descriptiveMetadata", "descriptiveMetadata "}, {xmlio.MODS, "urn:example"},
			{nlMetadata, "<Item>" + nlMetadata + "</Item>"}, {nlMetadataType, nlObjectType(" " + semantics + "descriptiveMetadata")},
		},
		"nl-access":                  {{nlAccess, ""}, {"OpenAccess", "EmbargoedAccess"}, {"OpenAccess", "open access"}},
		"nl-access nl-dropped":       {{nlAccess, "[<dc:rights>openAccess</dc:rights>]"}},
		"nl-media-type":              {{`mimeType="application/pdf" `, ""}},
		"nl-mods-invalid":            {{`"3.6"`, `"3.9"`}, {`"3.6"`, `"3.8"`, "<namePart>", "<alternativeName/><namePart>"}},
		"nl-dropped nl-mods-invalid": {nlAfter(nlID, `[<mods xmlns="`+xmlio.MODS+`"/>]`)},
		"nl-title":                   {{nlTitle, ""}, {"Tides", " "}, nlInMODS("<titleInfo><title/></titleInfo>")},
		"nl-dropped nl-title":        {{"Tides", "<!-- main -->Tides"}},
		"nl-name":                    {{`<name ID="n1"><namePart>Ada</namePart>` + nlRole + `</name>`, ""}},
		"nl-name nl-name-removed":    {{"Ada", " "}, {nlRole, ""}, {"marcrelator", "local"}, {`type="code"`, `type="text"`}, {">aut<", "><"}},
		"nl-role":                    {{">aut<", ">AUT<"}, {">aut<", ">xyz<"}, {nlRole, strings.Replace(nlRole, ">aut<", ">author<", 1) + nlRole}},
		"nl-genre":                   {{nlGenre, ""}, {"article", "dataset"}, {nlGenre, "<genre>conferencePaper</genre>"}},
		"nl-date-issued": {
			{nlOrigin, ""}, {` encoding="w3cdtf"`, ""}, {"w3cdtf", "marc"}, {">2020<", ">2024-13-45<"}, {">2020<", "><"},
			nlInMODS("<originInfo><publisher>P</publisher></originInfo>"),
		},
	})
}

func TestWhatTheNationalHarvesterLogsIsAWarning(t *testing.T) {
	expectNL(t, finding.Warning, map[string][]nlEdit{
		"nl-modified-replaced":  {nlAfter(nlAccess, nlDate("2024-07-01")), nlAfter(nlAccess, nlDate("2024-06-30T13:00:00+02:00"))},
		"nl-modified-removed":   {nlAfter(nlMetadataType, nlDate("unknown"))},
		"nl-unknown-media-type": {{"application/pdf", "font/woff"}, {"application/pdf", ""}, {"text/html", "html"}, {"text/xml", ""}},
		"nl-old-typing": {
			{nlMetadataType, nlObjectType(semantics + "descriptiveMetadata")}, {nlFileType, nlObjectType(semantics + "objectFile")},
			{nlPageType, nlObjectType(semantics + "humanStartPage")}, {"rdf:resource", "resource"},
		},
		"nl-no-start-page": {{nlPage, ""}, {nlPage, "", nlLocation, ""}},
		"nl-name-removed":  {nlInMODS("<name><namePart>Bo</namePart></name>"), nlInMODS("<name>" + strings.Replace(nlRole, ">aut<", ">xyz<", 1) + "</name>")},
		"nl-language":      {nlLanguage("NL"), nlLanguage("Dutch"), nlLanguage("en_GB"), nlLanguage("xx"), nlLanguage("cmn"), nlLanguage(" en"), nlLanguage("")},
		"nl-extension":     {nlExtension("<dc:title/>"), nlExtension("<daiList/>")},
		"nl-dai":           {nlDAI(`IDref="n1" authority="ORCID"`)},
	})
}

func TestWhatTheNationalHarvesterPassesOverIsAnInfo(t *testing.T) {
	expectNL(t, finding.Info, map[string][]nlEdit{
		"resource-ref-and-data": {{`a.pdf"/>`, `a.pdf">words</Resource>`}},
		"condition-empty":       {{nlFileType, "<Condition/><Condition/>" + nlFileType}},
		"nl-genre-changed":      {{"article", "bookPart"}, {"article", "bookReview"}, {"article", "reportPart"}, {"article", "mother tongue"}},
		"nl-dropped": {
			nlInMODS("<accessCondition>CC0</accessCondition>"), nlInMODS("<location><url>https://example.org/</url></location>"), nlInMODS("<note>N</note>"),
			nlInMODS("<physicalDescription><extent>3</extent></physicalDescription>"), nlInMODS("<typeOfResource>still image</typeOfResource>"),
			nlInMODS("<identifier>1</identifier>"), nlInMODS(`<relatedItem type="series"/>`), nlInMODS("<relatedItem/>"),
			nlInMODS("<subject><geographic>Texel</geographic></subject>"), nlInMODS("<classification>1</classification>"),
			nlInMODS("<genre>book</genre>"), {nlGenre, "<genre>poem</genre>" + nlGenre},
			nlAfter("</dateIssued>", `<dateOther encoding="w3cdtf">soon</dateOther>`),
			nlHost("<note>N</note>"), nlHost("<part><date>2020</date></part>"), nlHost(`<part><extent unit="page"><start>iv</start></extent></part>`),
			nlDAI(""), nlDAI(`IDref="1"`), nlDAI(`IDref="n2"`), nlExtension("<gal:grantAgreementList/>"), nlExtension("<wmp:rights><wmp:owner/></wmp:rights>"),
			nlAfter(nlAccess, "[<dcterms:available>2030-01-01</dcterms:available>]"), nlAfter(nlAccess, "[<dcterms:license>CC0</dcterms:license>]"),
			nlAfter(nlAccess, `[<rdf:type rdf:resource="`+semantics+`draft"/>]`), nlAfter(nlAccess, nlDate("unknown")), nlAfter(nlAccess, "[words]"),
			{nlPDF, "[<dcterms:extent>3</dcterms:extent>]" + nlPDF}, nlAfter(nlPDF, `<Resource mimeType="text/plain">words</Resource>`),
			nlAfter(nlID, "[<dii:Identifier>hdl:1/2</dii:Identifier>]"), nlAfter(nlLocation, nlLocation), nlAfter(nlPageType, nlID),
			nlAfter(nlMetadata, strings.Replace(nlMetadata, nlTitle, "<nonsense/>", 1)),
			nlAfter(nlPage, "<Item>"+nlPageType+"</Item>"), nlAfter(nlFile, "<Item>"+nlObjectType(semantics+"objectFile")+"</Item>"),
			{"objectFile", "ObjectFile", nlAccess, ""},
		},
	})
}

func TestTheNationalHarvesterTakesNearMisses(t *testing.T) {
	for _, edit := range []nlEdit{
		{}, {nlFile, ""}, {nlLocation, ""}, {` ref="https://example.org/top"/>`, "> https://example.org/top </Resource>"},
		{"urn:nbn:nl:ui:99-1", " URN:NBN:NL:99-a b "}, {"<dcterms:modified>", `<dcterms:modified xsi:type="xs:dateTime">`}, {`id="top"`, `xsi:type="ItemType"`},
		{nlModified, nlDate("30 June 2024")}, nlAfter(nlAccess, nlDate("2024-06-30T11:00:00-05:00")), nlAfter(nlAccess, nlModified),
		nlFileAt("SFTP://192.0.2.1:22"), nlFileAt("ftps://example.org./a;b c"), nlFileAt(" https://example.org/a b/é.pdf?c=d#e "), nlFileAt("https://example.org?a"),
		{accessRights + "OpenAccess", semantics + "restrictedAccess"}, {accessRights + "OpenAccess", "CLOSEDACCESS"}, {"application/pdf", "Model/X3D"},
		nlAfter(nlAccess, nlID+"[<dc:description>D</dc:description>][<dcterms:tableOfContents>a.pdf</dcterms:tableOfContents>]"),
		{`"3.6"`, `"3.7"`}, {`"3.6"`, `"3.8"`}, {"<title>Tides</title>", "<subTitle>S</subTitle>"}, {"Tides", "Tides<!-- main -->"},
		{">aut<", "> ths <"}, nlAfter(nlRole, strings.Replace(nlRole, ">aut<", ">author<", 1)),
		{nlGenre, "<genre>Article</genre>"}, {"article", "studentThesis"}, {"article", "conferencePaper"}, {nlGenre, "<genre>http://purl.org/eprint/type/ConferenceItem</genre>"},
		{"w3cdtf", "iso8601"}, {">2020<", ">1993-1-01<"}, {">2020<", ">ca. 1650<"}, nlAfter("<originInfo>", "<dateIssued>spring</dateIssued>"),
		nlLanguage("nl"), nlLanguage("dut"), nlLanguage("en-GB"), nlInMODS(`<language><languageTerm type="text">Dutch</languageTerm></language>`),
		nlInMODS(`<typeOfResource>text</typeOfResource><abstract>A</abstract><identifier type="doi">10.1/2</identifier><subject><topic>T</topic></subject>`),
		nlInMODS(`<classification authorityURI="urn:example">1</classification>`), nlHost(nlTitle + `<part><extent unit="page"><start>4</start></extent></part>`),
		nlDAI(`IDref="n1"`), nlDAI(`IDref="n1" authority="info:eu-repo/dai/nl"`), nlExtension("<wmp:rights><dc:description>D</dc:description></wmp:rights>"),
		nlExtension(`<gal:grantAgreementList><gal:grantAgreement code="1"><gal:funder IDref="n1"/></gal:grantAgreement></gal:grantAgreementList>`),
	} {
		assert.Empty(t, nlFindings(t, edit), "%s", edit)
	}
}

func TestRepeatsOfAnInfoAreOneFinding(t *testing.T) {
	found := nlFindings(t, nlInMODS("\n<note>1</note>\n<note>2</note>\n<note>3</note>"))
	require.Len(t, found, 1)
	require.Equal(t, 2, found[0].Line)
	require.Regexp(t, `<note>.*the first of 3`, found[0].Message)
}

func TestTheNationalHarvesterTakesSheafsOwnOutput(t *testing.T) {
	w := complete()
	doc, err := Parse(strings.NewReader(string(w.AppendXML(nil, WriteOptions{Profile: ProfileNL, At: now}))))
	require.NoError(t, err)
	require.Equal(t, ProfileNL, doc.Profile())
	for _, f := range doc.Validate(ProfileNL) {
		require.Equal(t, finding.Info, f.Severity, f.Message)
	}
}
