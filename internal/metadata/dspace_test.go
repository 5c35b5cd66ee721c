package metadata

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// dimOf writes fields that are given as "dc.title=Dunes".
func dimOf(fields ...string) string {
	return `<dim xmlns="http://www.dspace.org/xmlns/dspace/dim">` + strings.Join(each(fields, func(field string) string {
		name, text, _ := strings.Cut(field, "=")
		parts := append(strings.Split(name, "."), "")
		return fmt.Sprintf(`<field mdschema=%q element=%q qualifier=%q>%s</field>`, parts[0], parts[1], parts[2], text)
	}), "") + `</dim>`
}

// xoaiNested writes xoai elements along a path such as "dc/title/en" around some content. A content "name=text" is a field.
func xoaiNested(path string, contents ...string) string {
	xml := strings.Join(each(contents, func(content string) string {
		if name, text, _ := strings.Cut(content, "="); !strings.HasPrefix(content, "<") {
			return `<field name="` + name + `">` + text + `</field>`
		}
		return content
	}), "")
	names := strings.Split(path, "/")
	return `<element name="` + strings.Join(names, `"><element name="`) + `">` + xml + strings.Repeat("</element>", len(names))
}

func xoaiOf(elements ...string) string {
	return `<metadata xmlns="http://www.lyncode.com/xoai">` + strings.Join(elements, "") + `</metadata>`
}

func TestDSpaceFieldsGoWhereTheyBelong(t *testing.T) {
	d := readKnown(t, dimOf("dc.creator=Arvelo, Nuria", "dc.contributor.author=Arvelo, Nuria", "dc.contributor.author=Li, Wei", "dc.contributor.author=Li, Wei",
		"dc.contributor.advisor=Brill, Tove", "dc.contributor.orcid=0000-0002-1825-0097", "dc.date.accessioned=2021-02-03T04:05:06Z", "dc.date.issued=2019",
		"dc.description=A remark.", "dc.description.abstract=Sand moves.", "dc.identifier.issn=0000-0019", "dc.identifier.citation=Coasts 2", "dc.identifier.doi=10.5555/dunes",
		"dc.relation.uri=https://doi.org/10.5555/other", "dc.relation.ispartof=Coasts", "oaire.citation.volume=2", "oaire.citation.startPage=5", "oaire.citation.endPage=9",
		"dc.type=Thesis", "thesis.degree.level=Doctoral", "thesis.degree.name=PhD", "dc.type.version=acceptedVersion", "dc.rights.uri="+ccBy)).Description
	assert.Equal(t, []string{"Arvelo, Nuria", "Li, Wei", "Li, Wei"}, Names(d.Creators))
	assert.Equal(t, []Agent{{Name: "Brill, Tove", Kind: kindPerson, Family: "Brill", Given: "Tove", Role: "ths"}}, d.Contributors)
	assert.Equal(t, "2019", d.Issued())
	assert.Equal(t, []string{"Sand moves.", "A remark."}, Texts(d.Abstracts))
	assert.Equal(t, []string{"https://doi.org/10.5555/dunes"}, Values(d.Identifiers))
	assert.Equal(t, Host{Title: "Coasts", ISSN: "0000-0019", Volume: "2", Pages: "5-9"}, d.Host)
	assert.Equal(t, []string{Semantics + "doctoralThesis", "PhD", "acceptedVersion", ccBy}, []string{d.Type, d.Degree, d.Version, d.Licence.URI})
}

func TestDSpaceDatesOfDepositNeverStandInForTheDateOfIssue(t *testing.T) {
	d := readKnown(t, dimOf("dc.date.accessioned=2021-02-03T04:05:06Z", "dc.date.available=2021-02-03T04:05:06Z", "dc.rights=embargoedAccess")).Description
	assert.Empty(t, d.Issued())
	assert.Empty(t, d.EmbargoEnd)
	assert.Equal(t, []string{termEmbargoed}, Texts(d.Rights))
}

func TestDSpaceEmbargoFieldsOfAnySiteAreRead(t *testing.T) {
	for field, want := range map[string]Description{
		"local.embargo.lift=2040-01-05":        {EmbargoEnd: "2040-01-05"},
		"dc.date.embargoEnd=2040-01-05":        {EmbargoEnd: "2040-01-05"},
		"dc.embargo.terms=forever":             {Rights: []Text{{Text: "Embargo: forever"}}},
		"dc.description.embargo=No":            {},
		"dcterms.accessRights=Ask the library": {Rights: []Text{{Text: "Ask the library", Kind: KindAccess}}},
	} {
		assert.Equal(t, want, readKnown(t, dimOf(field)).Description, field)
	}
}

func TestDSpaceProvenanceIsKeptButNeverServed(t *testing.T) {
	const note = "Sent in by clerk@example.org"
	policy := xoaiNested("bundles/bundle/bitstreams/bitstream/resourcePolicies/resourcePolicy", "user=clerk@example.org", "action=READ")
	for _, xml := range []string{
		dimOf("dc.title=Dunes", "dc.description.provenance="+note),
		xoaiOf(xoaiNested("dc/title/en", "value=Dunes"), xoaiNested("dc/description/provenance/en", "value="+note), xoaiNested("license", "bin=clerk"), policy),
		metsOf(metsSection("dmdSec", "d", modsTitled("Dunes", `<note type="provenance">`+note+`</note>`))),
		metsOf(metsSection("dmdSec", "d", dimOf("dc.title=Dunes", "dc.description.provenance="+note))),
	} {
		assert.Equal(t, []string{note}, Texts(readKnown(t, xml).Description.Notes))
		assert.NotContains(t, allServed(xml), "clerk")
		assert.Equal(t, 3, strings.Count(allServed(xml), "Dunes"))
	}
}

func TestXOAIGivesLanguagesORCIDsAndTheHandle(t *testing.T) {
	r := readKnown(t, xoaiOf(xoaiNested("dc/title/alternative/nl", "value=Duinen"), xoaiNested("dc/title/en_GB", "value=Dunes"),
		xoaiNested("dc/contributor/author/none", "value=Li, Wei", "value=Arvelo, Nuria", "authority=virtual::2"),
		xoaiNested("person/identifier/orcid/none", "value=0000-0002-1825-0097", "authority=virtual::2"),
		xoaiNested("others", "handle=99999/1", xoaiNested("access-status", "value=embargo", "embargo=2040-01-05"))))
	d := r.Description
	assert.Equal(t, []Text{{"Dunes", "en-GB", ""}, {"Duinen", "nl", kindAlternative}}, d.Titles)
	assert.Equal(t, []string{"", "0000-0002-1825-0097"}, each(d.Creators, func(a Agent) string { return a.ORCID }))
	assert.Equal(t, "https://hdl.handle.net/99999/1", r.StartPage)
	assert.Equal(t, []string{termEmbargoed, "2040-01-05"}, append(Texts(d.Rights), d.EmbargoEnd))
	assert.Empty(t, readKnown(t, xoaiOf(xoaiNested("others", "handle=123456789/1"))).Description.Identifiers, "every new DSpace has this prefix")
}

func TestXOAITakesOnlyContentWithThePrimaryFileFirst(t *testing.T) {
	bundle := func(name string, bitstreams ...string) string {
		return xoaiNested("bundle", "name="+name, xoaiNested("bitstreams", bitstreams...))
	}
	file := func(name, primary string) string {
		return xoaiNested("bitstream", "url="+site+name, "primary="+primary)
	}
	r := readKnown(t, xoaiOf(xoaiNested("bundles", bundle("TEXT", file("a.txt", "")), bundle("PERMISSIONS", file("letter.pdf", "")),
		bundle("ORIGINAL", file("b.csv", "false"), file("a.pdf", "true")))))
	assert.Equal(t, []string{"a.pdf", "b.csv"}, fileNames(r))
}

func TestXOAIPoliciesDecideAccess(t *testing.T) {
	policy := func(group, action string, dates ...string) string {
		return xoaiNested("resourcePolicy", append(dates, "group="+group, "action="+action)...)
	}
	for _, c := range []struct{ policies, access, end string }{
		{policy("Anonymous", "READ"), "open", ""},
		{policy("Staff", "READ") + policy("Anonymous", "READ", "start-date=2040-01-05"), "open", "2040-01-05"},
		{policy("Anonymous", "READ", "start-date=2040-01-05") + policy("Anonymous", "READ"), "open", ""},
		{policy("Anonymous", "READ", "start-date=soon"), "embargoed", "soon"},
		{policy("Anonymous", "READ", "end-date=2020-01-05"), "readable until 2020-01-05", ""},
		{policy("Staff", "READ") + policy("Anonymous", "WRITE"), "restricted", ""},
		{"<!-- none -->", "restricted", ""},
	} {
		r := readKnown(t, xoaiOf(xoaiNested("bundles/bundle/bitstreams/bitstream", "url="+site, xoaiNested("resourcePolicies", c.policies))))
		assert.Equal(t, []Link{{URL: site, Access: c.access, EmbargoEnd: c.end}}, r.Files, c.policies)
	}
}

func TestOREGivesOnlyTheAggregatedContent(t *testing.T) {
	link := func(name string) string {
		return fmt.Sprintf(`<link rel=%q href=%q title=%q length="12"/>`, oreAggregates, site+name, name)
	}
	entry := func(more string) Reading {
		return readKnown(t, `<entry xmlns="http://www.w3.org/2005/Atom"><id>http://hdl.handle.net/99999/1/ore.xml</id><published>2021-02-03T04:05:06Z</published>
			<link rel="alternate" href="http://hdl.handle.net/99999/1"/><source><author><name>The Library</name></author></source>`+link("a.pdf")+link("small%20a.png")+more+
			`<triples><Description about="`+site+`small a.png"><description>THUMBNAIL</description></Description></triples></entry>`)
	}
	r := entry(`<category scheme="` + dspaceModel + `" term="DSpaceItem"/>` + link("license.txt"))
	assert.Equal(t, []Link{{URL: site + "a.pdf", Name: "a.pdf", Size: 12}}, r.Files)
	assert.Equal(t, Description{Identifiers: []Identifier{newIdentifier("http://hdl.handle.net/99999/1", "")}}, r.Description)
	assert.Equal(t, []Link{{URL: site + "a.pdf", Description: "a.pdf"}}, entry("").Files, "outside DSpace a length is only a hint")
}
