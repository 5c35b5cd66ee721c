package didl

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

func written(t require.TestingT, d *Document) string {
	var out strings.Builder
	_, err := d.WriteTo(&out)
	require.NoError(t, err)
	return out.String()
}

// body returns what is inside the DIDL element, in the tests' short form.
func body(t *testing.T, d *Document) string {
	inner := regexp.MustCompile(`(?s)<DIDL[^>]*>(.*)</DIDL>`).FindStringSubmatch(written(t, d))[1]
	return strings.NewReplacer(expand("["), "[", expand("]"), "]").Replace(inner)
}

func resolved(t *testing.T, d *Document) string {
	out, err := d.Resolve()
	require.NoError(t, err)
	require.Empty(t, out.Validate(ProfileDIDL))
	return body(t, out)
}

func TestAReferenceBringsContentAndTheAttributesThatAreNotGiven(t *testing.T) {
	doc := parse(t, Namespace2003, "", `<Declarations><Component id="m">[shared]`+res+`</Component><Anchor id="t" precedence="1" fragment="f">[near]</Anchor></Declarations>`+
		`<Item><Component>[own]<Reference target="m"/><Anchor precedence="2"><Reference target="#t"/></Anchor></Component></Item>`)
	require.Equal(t, `<Item><Component id="m">[own][shared]`+res+`<Anchor precedence="2" id="t" fragment="f">[near]</Anchor></Component></Item>`, resolved(t, doc))
}

func TestATargetMayBePercentEncoded(t *testing.T) {
	require.Equal(t, `<Item id="é">[x]</Item>`, resolved(t, parse(t, Namespace2003, "", `<Declarations><Item id="é">[x]</Item></Declarations><Item><Reference target="#%C3%A9"/></Item>`)))
}

func TestAReferringItemsConditionFollowsItsOwnCopy(t *testing.T) {
	referring := `<Item><Descriptor><Condition require="a"/><Statement mimeType="text/plain"/></Descriptor><Reference target="#t"/></Item>`
	doc := parse(t, Namespace2003, "", `<Declarations><Item id="t">`+oneOfTwo+`</Item></Declarations><Container>`+referring+referring+`</Container>`)
	require.Regexp(t, `require="a".*select_id="a".*require="a-2".*select_id="a-2"`, resolved(t, doc))
}

func TestCollidingIDsAreRenamedWithWhatRefersToThem(t *testing.T) {
	track := func(suffix string) string {
		return strings.ReplaceAll(`<Choice default="a@"><Selection select_id="a@"/></Choice><Component><Condition require="a@"/>`+res+`</Component>`, "@", suffix)
	}
	require.Equal(t, `<Item><Item id="one">`+track("")+`</Item><Item id="two">`+track("-2")+`</Item></Item>`,
		resolved(t, parse(t, Namespace2003, "", `<Declarations><Item id="t">`+track("")+`</Item></Declarations>`+
			`<Item><Item id="one"><Reference target="#t"/></Item><Item id="two"><Reference target="#t"/></Item></Item>`)))
}

func TestExternalReferencesStayInsideThePackage(t *testing.T) {
	files := fstest.MapFS{
		"parts/b.xml": {Data: []byte(`<d:DIDL xmlns:d="` + Namespace2003 + `" xmlns:x="urn:other"><d:Declarations><d:Descriptor id="n"><d:Statement><x:note/></d:Statement></d:Descriptor></d:Declarations>` +
			`<d:Item id="p"><d:Descriptor><d:Reference target="#n"/></d:Descriptor><d:Component><d:Resource mimeType="a/b" ref="c%20d.jpg"/></d:Component></d:Item></d:DIDL>`)},
		"parts/loop.xml": {Data: []byte(`<DIDL xmlns="` + Namespace2003 + `"><Item id="p"><Reference target="../a.xml#i"/></Item></DIDL>`)},
	}
	referring := func(target string) *Document {
		return parse(t, Namespace2003, "", `<Item id="i"><Reference target="`+target+`"/></Item>`).Within(files, "a.xml")
	}
	out, err := referring("parts/b.xml#p").Resolve()
	require.NoError(t, err)
	again, err := Parse(strings.NewReader(written(t, out)))
	require.NoError(t, err)
	require.Empty(t, again.Validate(ProfileDIDL))
	require.Equal(t, "urn:other", xmlio.Namespace(All[Statement](again)[0].Payload()))
	require.Equal(t, "parts/c%20d.jpg", All[Resource](again)[0].Ref())

	for _, outside := range []string{"../b.xml#p", "/parts/b.xml#p", "file:///parts/b.xml#p", "https://example.org/b.xml#p"} {
		_, err := referring(outside).Resolve()
		require.ErrorContains(t, err, "outside the package")
	}
	_, err = referring("parts/loop.xml#p").Resolve()
	require.ErrorContains(t, err, "parts/loop.xml#p → ../a.xml#i → …")
}

func TestXIncludeTakesAnElementByID(t *testing.T) {
	doc := parse(t, Namespace, ` xmlns:xi="`+xinclude+`"`, `<Declarations>`+component+`</Declarations><Item><xi:include xpointer="k"/><xi:include xpointer="element(k)"/>`+
		`<xi:include href="gone.xml" xpointer="k"><xi:fallback><Item/></xi:fallback></xi:include></Item>`)
	require.Empty(t, doc.Validate(ProfileDIDL))
	require.Equal(t, `<Item>`+component+strings.Replace(component, `"k"`, `"k-2"`, 1)+`<Item/></Item>`, resolved(t, doc))
}

func doubling(levels int) string {
	declared := `<Item id="n0">[x]</Item>`
	for i := 1; i <= levels; i++ {
		declared += fmt.Sprintf(`<Item id="n%d">%[2]s%[2]s</Item>`, i, fmt.Sprintf(`<Item><Reference target="#n%d"/></Item>`, i-1))
	}
	return fmt.Sprintf(`<Declarations>%s</Declarations><Item><Reference target="#n%d"/></Item>`, declared, levels)
}

func TestExpansionIsBounded(t *testing.T) {
	large := `<Declarations><Item id="l">[` + strings.Repeat("x", 1<<20) + `]</Item></Declarations><Item>` + strings.Repeat(`<Item><Reference target="l"/></Item>`, 100) + `</Item>`
	annotated := `<Item id="i"><Annotation target="` + strings.Repeat("i ", 100) + `">[` + strings.Repeat("x", 1<<20) + `]</Annotation></Item>`
	for _, body := range []string{doubling(40), doubling(100), large, annotated} {
		require.Equal(t, []string{"limit-expansion"}, finding.List(parse(t, Namespace2003, "", body).Works(now)[0].Findings).Codes())
	}
	require.Equal(t, 1024, strings.Count(resolved(t, parse(t, Namespace2003, "", doubling(10))), "[x]"))
}

const album = `<Item id="i">
<Choice choice_id="format" minSelections="1" maxSelections="1" DEFAULT><Selection select_id="mp3">[Small]</Selection><Selection select_id="wav"/></Choice>
<Choice choice_id="rate" minSelections="1" maxSelections="1"><Condition require="mp3"/><Selection select_id="low"/><Selection select_id="high"/></Choice>
<Component><Condition require="mp3 low"/><Resource mimeType="audio/mpeg" ref="low.mp3"/></Component>
<Component><Condition require="mp3" except="low"/><Resource mimeType="audio/mpeg" ref="high.mp3"/></Component>
<Component id="k"><Condition require="wav"/><Condition require="high"/><Resource mimeType="audio/wav" ref="a.wav"/></Component>
<Annotation target="k">[The master]</Annotation>ASSERTION</Item>`

func TestConfiguration(t *testing.T) {
	assertion := `<Annotation target="i"><Assertion target="format" true="wav"/></Annotation>`
	for name, c := range map[string]struct {
		def, assertion string
		decisions      map[string]bool
		want           string
	}{
		"nothing decided":                                {want: "low.mp3 high.mp3 a.wav format rate"},
		"a conditional choice goes":                      {decisions: map[string]bool{"wav": true}, want: "a.wav"},
		"a rejection forces the other":                   {decisions: map[string]bool{"wav": false}, want: "low.mp3 high.mp3 a.wav rate"},
		"all decided":                                    {decisions: map[string]bool{"mp3": true, "low": true}, want: "low.mp3"},
		"a default":                                      {def: `default="wav"`, want: "a.wav"},
		"an assertion over a default":                    {def: `default="mp3"`, assertion: assertion, want: "a.wav"},
		"a decision over an assertion":                   {assertion: assertion, decisions: map[string]bool{"mp3": true, "high": true}, want: "high.mp3 a.wav"},
		"a decision over the default that it depends on": {def: `default="wav"`, decisions: map[string]bool{"low": true}, want: "low.mp3"},
		"too many":                                       {decisions: map[string]bool{"mp3": true, "wav": true}, want: "allows 1 of its selections"},
		"too few":                                        {decisions: map[string]bool{"mp3": false, "wav": false}, want: "needs 1 of mp3, wav"},
		"ruled out":                                      {decisions: map[string]bool{"wav": true, "low": true}, want: "low is selected, but"},
		"unknown":                                        {decisions: map[string]bool{"ogg": true}, want: "has: mp3, wav, low, high"},
	} {
		doc, err := parse(t, Namespace, "", strings.NewReplacer("DEFAULT", c.def, "ASSERTION", c.assertion).Replace(album)).Configure(c.decisions)
		if err != nil {
			require.ErrorContains(t, err, c.want, name)
			continue
		}
		var left []string
		for _, resource := range All[Resource](doc) {
			left = append(left, resource.Ref())
		}
		for _, choice := range All[Choice](doc) {
			left = append(left, choice.ID())
		}
		require.Equal(t, c.want, strings.Join(left, " "), name)
		require.Empty(t, doc.Validate(ProfileDIDL), name)
		require.Empty(t, All[Annotation](doc))
		require.Equal(t, strings.Contains(c.want, "a.wav"), strings.Contains(body(t, doc), "[The master]<Resource"), name)
	}
}

func TestIngestKeepsEveryAlternativeWithItsSelection(t *testing.T) {
	var described []string
	for _, f := range readOne(t, "", strings.NewReplacer("DEFAULT", `default="wav"`, "ASSERTION", "").Replace(album)).Work.Files {
		described = append(described, f.Path+": "+f.Description)
	}
	require.Equal(t, []string{"low.mp3: Small and low", "high.mp3: Small and not low", "a.wav: The master; wav or high"}, described)
}

const awkward = `<?xml version="1.0"?>
<?before this?>
<d:DIDL xmlns:d="` + Namespace + `" xmlns:z="urn:a" xmlns:a="urn:z" a:k="1" z:k='"&#9;2
' xml:lang="nl"><d:Item xmlns:z="urn:a" xmlns=""><?inside?><?spaced  a b ?>
	<d:Descriptor><d:Statement mimeType="text/xml"><p xmlns="urn:p" b="&lt;" a=">"><q xmlns=""><![CDATA[<&>]]>&#13;é</q></p></d:Statement></d:Descriptor>
</d:Item></d:DIDL>
<?after this?>`

func TestCanonicalFormEqualsXmllints(t *testing.T) {
	sources := []string{awkward}
	for _, doc := range corpusDocuments(t) {
		sources = append(sources, regexp.MustCompile(`(?s)<!--.*?-->`).ReplaceAllString(written(t, doc), ""))
	}
	for _, source := range sources {
		doc, err := Parse(strings.NewReader(source))
		require.NoError(t, err)
		canonical, err := doc.Canonical()
		require.NoError(t, err)
		require.Equal(t, testenv.Run(t, source, "xmllint", "--c14n", "-"), string(canonical))
	}
}

func TestCanonicalFormResolvesOnlyInternalReferences(t *testing.T) {
	canonical, err := parse(t, Namespace2003, "", `<Declarations><Item id="p">[x]</Item></Declarations><!-- gone --><Item><Item id="q"><Reference target="#p"/></Item><Item><Reference target="b.xml#p"/></Item></Item>`).Canonical()
	require.NoError(t, err)
	require.Contains(t, string(canonical), expand(`</Declarations><Item><Item id="q">[x]</Item><Item><Reference target="b.xml#p"></Reference>`))
}

func TestReadingAndWritingLosesNothing(t *testing.T) {
	source := strings.Replace(awkward, "<?inside?>", "<?inside?><!-- a comment -->", 1)
	doc, err := Parse(strings.NewReader(source))
	require.NoError(t, err)
	require.Equal(t, testenv.Run(t, source, "xmllint", "--c14n", "-"), testenv.Run(t, written(t, doc), "xmllint", "--c14n", "-"))
}

func FuzzRead(f *testing.F) {
	w := complete()
	f.Add(w.AppendXML(nil, WriteOptions{}))
	f.Add(w.AppendXML(nil, WriteOptions{Profile: ProfileNL}))
	f.Add([]byte(awkward))
	for _, body := range []string{doubling(3), strings.Replace(album, "DEFAULT", "", 1), `<Item id="a"><xi:include xmlns:xi="` + xinclude + `" xpointer="k"/>` + component + `</Item>`} {
		f.Add([]byte(`<!DOCTYPE d [<!ENTITY e "x">]><DIDL xmlns="` + Namespace2003 + `">` + expand(body) + `</DIDL>`))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		doc, err := Parse(strings.NewReader(string(data)))
		if err != nil {
			return
		}
		wellFormed := func(xml string) {
			parsed, err := xmlio.ParseString(xml)
			require.NoError(t, err, xml)
			require.Empty(t, parsed.Repairs, xml)
		}
		wellFormed(written(t, doc))
		doc.Validate(doc.Profile())
		if canonical, err := doc.Canonical(); err == nil {
			wellFormed(string(canonical))
		}
		if configured, err := doc.Configure(nil); err == nil {
			wellFormed(written(t, configured))
		}
		for _, reading := range doc.Works(now) {
			wellFormed(string(reading.Work.AppendXML(nil, WriteOptions{})))
		}
	})
}
