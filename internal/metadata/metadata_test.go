package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

func lines(dc DC) (all []string) {
	for _, v := range dc {
		all = append(all, strings.TrimSuffix(string(v.Element)+"@"+v.Lang, "@")+"="+v.Text)
	}
	return all
}

// complete reads records, and returns those that are served and the Dublin Core among them.
func complete(given []string) ([]Record, DC) {
	_, records := Read(each(given, func(xml string) Record { return Record{XML: xml} }))
	return records, ParseDC(records[0].XML)
}

const article = `<mods xmlns="http://www.loc.gov/mods/v3" xmlns:xlink="http://www.w3.org/1999/xlink">
<titleInfo type="translated" lang="nld"><title>De klokken</title></titleInfo>
<titleInfo><nonSort>The</nonSort><title>bells</title><subTitle>a count</subTitle></titleInfo>
<name ID="n1"><namePart type="given">Ada</namePart><namePart type="family">Sample</namePart><namePart type="termsOfAddress">Dr</namePart>
  <role><roleTerm type="code">aut</roleTerm></role></name>
<name><namePart>Exemple, R.</namePart><role><roleTerm type="code">ths</roleTerm></role></name>
<name type="corporate"><namePart>Example Press</namePart><role><roleTerm type="code">pbl</roleTerm></role></name>
<typeOfResource>text</typeOfResource><genre>Journal article</genre>
<originInfo><dateCreated>2019</dateCreated><dateIssued>2020-03</dateIssued></originInfo>
<language><languageTerm type="text">English</languageTerm><languageTerm type="code">en</languageTerm></language>
<abstract xml:lang="en">All of them.</abstract><note type="workflow">validated</note>
<subject><topic>bells</topic><geographic>Exampleton</geographic></subject>
<identifier type="doi">10.5555/bells</identifier><identifier type="isbn" invalid="yes">0</identifier>
<relatedItem type="host"><titleInfo><title>Journal of Examples</title></titleInfo><identifier type="issn">0000-0000</identifier>
  <part><detail type="volume"><number>12</number></detail><detail type="issue"><number>3</number></detail><extent><start>45</start><end>67</end></extent></part></relatedItem>
<accessCondition type="info:eu-repo/semantics/openAccess" xlink:href="https://example.org/licence"/>
<extension><id xmlns="urn:example" IDref="n1">7</id></extension></mods>`

func TestMODSBecomesTheDCThatALibrarianWouldWrite(t *testing.T) {
	parts, dc := complete([]string{article})
	require.Equal(t, []string{
		"title=The bells : a count", "title@nld=De klokken", "creator=Sample, Ada", "subject=bells", "description@en=All of them.",
		"publisher=Example Press", "contributor=Exemple, R.", "date=2020-03",
		"type=info:eu-repo/semantics/article", "type=Journal article", "type=text", "identifier=https://doi.org/10.5555/bells",
		"source=Journal of Examples, 12(3), 45-67", "source=urn:issn:0000-0000", "language=en", "coverage=Exampleton",
		"rights=info:eu-repo/semantics/openAccess", "rights=https://example.org/licence",
	}, lines(dc))
	require.Equal(t, []bool{true, false}, []bool{parts[0].Derived, parts[1].Derived})
}

func TestQualifiedDCIsServedSimpleAndKeptWhole(t *testing.T) {
	parts, dc := complete([]string{`<o:dc xmlns:o="` + xmlio.OAIDC + `" xmlns:t="` + xmlio.DCTerms + `"><t:alternative>Other</t:alternative>
		<t:created>1999</t:created><t:title xml:lang="en_GB">Main</t:title><t:issued>2001</t:issued><t:spatial>Here</t:spatial><t:audience>Pupils</t:audience></o:dc>`})
	require.Equal(t, []string{"title@en-GB=Main", "date=2001", "date=1999", "title=Other", "coverage=Here"}, lines(dc))
	require.Len(t, parts, 3)
	require.Contains(t, parts[2].XML, "Pupils")
	require.Equal(t, xmlio.DCTerms, parts[2].Namespace)
}

func everyElement() *Description {
	dc := &Description{}
	dc.Add(DCTitle, "One & <two>", "Other")
	dc.Add(DCCreator, "Sample, Ada", "Example University, Department of Bells")
	dc.Add(DCDate, "2021-05-06T07:08:09Z", "2020-03-04", "spring")
	dc.Add(DCType, "PhD thesis", "Text")
	dc.Add(DCLanguage, "en_US", "English")
	dc.Add(DCFormat, "application/pdf", "12 p.")
	for _, element := range Elements {
		dc.Add(element, "words", "https://example.org/x")
	}
	return dc
}

func TestDCBecomesTheMODSThatTheNationalHarvesterWants(t *testing.T) {
	mods := everyElement().MODS()
	for _, want := range []string{
		`<title>One &amp; &lt;two&gt;</title>`, `<namePart type="family">Sample</namePart><namePart type="given">Ada</namePart>`,
		`<namePart>Example University, Department of Bells</namePart>`, `<roleTerm authority="marcrelator" type="code">aut</roleTerm>`,
		`<genre>info:eu-repo/semantics/doctoralThesis</genre>`, `<dateIssued encoding="w3cdtf">2020-03-04</dateIssued>`,
	} {
		require.Contains(t, mods, want)
	}
	undated := new(DC{{Element: DCPublisher, Text: "Example Press"}, {Element: DCDate, Text: "spring"}}.Description()).MODS()
	require.NotContains(t, undated, "originInfo", "one without a date of issue is rejected")
	require.Contains(t, undated, "Example Press")
	require.Contains(t, undated, "spring")
}

func TestWhatIsDerivedIsValid(t *testing.T) {
	require.Empty(t, testenv.SchemaErrors(t, everyElement().MODS()))
	require.Empty(t, testenv.SchemaErrors(t, everyElement().DC().XML()))
	require.Empty(t, testenv.SchemaErrors(t, new(Description).MODS()))
}

func TestIDsBecomeUniqueOnce(t *testing.T) {
	owner := func(id string) func() string { return func() string { return id } }
	one, other := ScopeIDs(article, owner("urn:x:1")), ScopeIDs(article, owner("urn:x:2"))
	doc, err := xmlio.ParseString(one)
	require.NoError(t, err)
	id := xmlio.Attr(xmlio.Child(doc.Root, "name"), "ID")
	require.Equal(t, id, xmlio.Attr(xmlio.Child(doc.Root, "extension", "id"), "IDref"))
	require.NotContains(t, other, id)
	require.Equal(t, one, ScopeIDs(one, owner("urn:x:1")))
	require.Equal(t, other, ScopeIDs(one, owner("urn:x:2")))
}

func TestAServedAccessTermReplacesTheStoredOne(t *testing.T) {
	var stored Description
	stored.Add(DCType, Semantics+"article")
	stored.Add(DCRights, Semantics+"embargoedAccess", "CC BY")
	stored.Add(DCDate, embargoEndPrefix+"2020-01-01")
	served := AppendServed(nil, stored.DC().XML(), Surroundings{Access: Access{Level: LevelOpen}})
	require.Equal(t, []string{"type=" + Semantics + "article", "rights=CC BY", "rights=" + Semantics + "openAccess"}, lines(ParseDC(string(served))))
}

func TestOtherFormatsGiveATitle(t *testing.T) {
	for _, record := range []string{
		`<record xmlns="http://www.loc.gov/MARC21/slim"><datafield tag="245"><subfield code="a">Bells /</subfield><subfield code="c">by A.</subfield></datafield></record>`,
		`<Mpeg7 xmlns="urn:mpeg:mpeg7:schema:2001"><Creation><Title>Bells</Title></Creation></Mpeg7>`,
		`<resource xmlns="urn:example"><titles><title>Bells</title></titles><related><title>Other</title></related></resource>`,
		`<r:RDF xmlns:r="` + xmlio.RDF + `"><r:Description><title xmlns="` + xmlio.DC + `"><r:Alt><r:li>Bells</r:li></r:Alt></title></r:Description></r:RDF>`,
	} {
		parts, dc := complete([]string{record})
		require.Equal(t, []string{"Bells"}, dc.All(DCTitle), record)
		require.Equal(t, record, parts[2].XML)
	}
}

func TestAMemberOfAnRDFListMayBeAResourceOrEmpty(t *testing.T) {
	_, dc := complete([]string{`<rdf:RDF xmlns:rdf="` + xmlio.RDF + `" xmlns:dc="` + xmlio.DC + `"><rdf:Description><dc:title>Maps</dc:title>
		<dc:coverage><rdf:Bag><rdf:li rdf:resource="urn:x:delft"/><rdf:li/><rdf:li>1900</rdf:li></rdf:Bag></dc:coverage></rdf:Description></rdf:RDF>`})
	require.Equal(t, []string{"urn:x:delft", "1900"}, dc.All(DCCoverage))
}

func TestLessUsualRecordsGiveTheRightDC(t *testing.T) {
	const dc = ` xmlns:dc="` + xmlio.DC + `"`
	for record, want := range map[string]string{
		`<mods><name><namePart type="family">Berg</namePart><namePart>Jan van den</namePart></name></mods>`:                             "creator=Berg, Jan van den",
		`<mods><name><namePart>Ed</namePart><role><roleTerm valueURI="http://example.org/relators/ths"/></role></name></mods>`:          "contributor=Ed",
		`<mods><subject><hierarchicalGeographic><country>A</country><city>B</city></hierarchicalGeographic></subject></mods>`:           "coverage=A -- B",
		`<mods><classification displayLabel="Geology">551</classification></mods>`:                                                      "subject=Geology|subject=551",
		`<mods><originInfo><agent><namePart>Press</namePart></agent></originInfo></mods>`:                                               "publisher=Press",
		`<mods><identifier type="doi">DOI: 10.5555/a</identifier></mods>`:                                                               "identifier=https://doi.org/10.5555/a",
		`<mets><xmlData><mods><titleInfo><title>T</title></titleInfo><name><namePart>A</namePart></name></mods></xmlData></mets>`:       "title=T|creator=A",
		`<resource` + dc + `><title>T</title><dc:publisher>P</dc:publisher><date dateType="Issued">2020</date></resource>`:              "title=T|publisher=P|date=2020",
		`<resource><title>T</title><relatedItems><relatedItem><creatorName>Cited</creatorName></relatedItem></relatedItems></resource>`: "title=T",
	} {
		doc, err := xmlio.ParseString(record)
		require.NoError(t, err)
		require.Equal(t, want, strings.Join(lines(new(ReadRecord(doc.Root).Description).DC()), "|"))
	}
}

func TestTheDateOfIssueIsNoOtherDate(t *testing.T) {
	for dates, want := range map[string]string{
		`<issued>2015-03-02T10:00:00Z</issued><available>2030-01-01</available>`: "2015-03-02",
		`<modified>2024-05-05</modified><created>1999</created>`:                 "1999",
		`<date>2020-01-01T00:00:00+01:00</date>`:                                 "2020-01-01",
	} {
		d, _ := Read([]Record{{XML: `<dc xmlns="` + xmlio.DCTerms + `">` + dates + `</dc>`}})
		require.Equal(t, want, d.Issued())
	}
}

func TestLaterMODSIsCalled36IfItIsThat(t *testing.T) {
	for content, want := range map[string]string{"<note>a</note>": "3.6", "<originInfo><agent/></originInfo>": "3.8"} {
		parts, _ := complete([]string{`<mods xmlns="` + xmlio.MODS + `" version="3.8">` + content + `</mods>`})
		require.Contains(t, parts[1].XML, `version="`+want+`"`)
	}
}
