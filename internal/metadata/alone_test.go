package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

func TestARecordSpeaksOnlyOfWhatItsFormatHasAPlaceFor(t *testing.T) {
	stored := Description{Technical: Technical{Seconds: 60}, Notes: []Text{{Text: "From a sheet"}}}
	stored.Add(DCDate, "2020")
	ore := `<entry><title>Dunes</title><link rel="` + oreAggregates + `"/></entry>`
	for xml, date := range map[string]string{ore: "2020", dimOf("dc.title=Dunes"): "", modsTitled("Dunes", ""): ""} {
		d := readAloneFrom(xml).Patch.Apply(stored)
		assert.Equal(t, []any{"Dunes", date, stored.Technical, stored.Notes}, []any{d.Title(), d.Issued(), d.Technical, d.Notes}, xml)
	}
}

func TestOnlyARecordThatStandsAloneLosesWhatIsPrivate(t *testing.T) {
	for _, xml := range []string{
		modsTitled("Dunes", `<note type="provenance">private</note>`),
		dimOf("dc.title=Dunes", "dc.description.provenance=private"),
		`<entry><link rel="` + oreAggregates + `"/><author><name>Cole</name><email>private</email></author></entry>`,
		`<xMetaDiss><creator><person><name><surName>Cole</surName></name><dateOfBirth>private</dateOfBirth></person></creator></xMetaDiss>`,
		`<record><datafield tag="245"><subfield code="a">Dunes</subfield></datafield><datafield tag="852"><subfield code="x">private</subfield></datafield></record>`,
	} {
		assert.NotContains(t, allServed(xml), "private")
		_, parts := Read([]Record{{XML: xml}})
		assert.Contains(t, Own(parts)[0].XML, "private")
	}
	assert.NotContains(t, allServed(`<ead audience="internal"><archdesc><did><abstract>private</abstract></did></archdesc></ead>`), "private")
}

func TestProvenanceInMODSBecomesAPrivateNote(t *testing.T) {
	d := readAloneFrom(modsTitled("Dunes", `<note type="provenance">Sent in</note>`)).Patch.Apply(Description{})
	assert.Equal(t, []string{"Sent in"}, Texts(d.Notes))
}

func TestAServedRecordCannotMakeItsPageInvalid(t *testing.T) {
	const namespaces = ` xmlns:dc="` + xmlio.DC + `" xmlns:xsi="` + xmlio.XSI + `" xmlns="urn:example"`
	for _, xml := range []string{
		`<xMetaDiss` + namespaces + `><dc:title lang="eng">Dunes</dc:title><dc:type xsi:type="Kind">book</dc:type><dc:creator><name>Cole</name></dc:creator></xMetaDiss>`,
		`<RDF` + namespaces + `><ProvidedCHO><dc:title>Dunes</dc:title><dc:creator resource="#Cole"/></ProvidedCHO></RDF>`,
	} {
		served := servedCopy(t, xml)
		assert.Contains(t, served, "Cole")
		assert.Empty(t, testenv.SchemaErrors(t, `<DIDL xmlns="`+xmlio.DIDL+`"><Item><Component><Resource mimeType="application/xml">`+served+`</Resource></Component></Item></DIDL>`))
	}
}

func TestAFileWithNoWebAddressIsNamed(t *testing.T) {
	const path, embedded = `<file><FLocat x:href="in/a.pdf"/></file>`, `<file ID="b"><FContent/></file>`
	for xml, want := range map[string][]string{
		metsOf(`<fileSec><fileGrp>` + path + embedded + `</fileGrp></fileSec>`):                                            {"in/a.pdf", "b"},
		metsOf(`<fileSec><fileGrp USE="THUMBS">` + path + `</fileGrp></fileSec>`):                                          nil,
		metsOf(`<fileSec><fileGrp USE="LOCAL">`+path+`</fileGrp>`, metsGroup("DEFAULT", "image/jpeg", "p1"), `</fileSec>`): nil,
		`<article><front><article-meta><self-uri href="a.pdf"/></article-meta></front></article>`:                          {"a.pdf"},
	} {
		assert.Equal(t, want, readKnown(t, xml).Unreachable, xml)
	}
}
