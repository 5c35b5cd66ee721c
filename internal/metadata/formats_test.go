package metadata

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func TestNoTwoFormatsMatchOneRecord(t *testing.T) {
	for xml, want := range map[string]string{
		`<resource xmlns="https://datacite.org/schema/kernel-4/"/>`:                              "datacite",
		`<resource><identifier identifierType="DOI"/><titles><title/></titles></resource>`:       "datacite",
		`<resource><title>Dunes</title></resource>`:                                              "",
		`<resource xmlns="urn:example"><identifier identifierType="DOI"/><titles/></resource>`:   "",
		`<oai_datacite><payload/></oai_datacite>`:                                                "",
		`<resource xmlns="http://namespace.openaire.eu/schema/oaire"/>`:                          "oai_openaire",
		`<metadata xmlns="http://www.openarchives.org/OAI/2.0/"><element name="dc"/></metadata>`: "xoai",
		`<metadata xmlns="http://www.openarchives.org/OAI/2.0/"><dc/></metadata>`:                "",
		`<dim><field mdschema="dc"/></dim>`:                                                      "dim",
		`<dim>3</dim>`:                                                                           "",
		`<mets xmlns="http://www.loc.gov/METS"/>`:                                                "mets",
		`<mets><structMap/></mets>`:                                                              "mets",
		`<mets/>`:                                                                                "",
		`<entry xmlns="http://www.w3.org/2005/Atom"><title>News</title></entry>`:                 "",
		`<entry xmlns="http://www.w3.org/2005/Atom"><link rel="` + oreAggregates + `"/></entry>`: "ore",
		`<rioxx/>`: "rioxx",
	} {
		doc, err := xmlio.ParseString(xml)
		require.NoError(t, err)
		name := ""
		for _, format := range formats {
			if format.matches(doc.Root) {
				name += format.Name
				assert.Empty(t, format.read(doc.Root).Files, xml)
			}
		}
		assert.Equal(t, want, name, xml)
	}
}

func TestOnlyRecordsOfAFormatMatchIt(t *testing.T) {
	const title = `<datafield tag="245"><subfield code="a">Dunes</subfield></datafield>`
	for xml, want := range map[string]string{
		`<record>` + title + `</record>`:                                                                         "marc",
		`<record xmlns="info:lc/xmlns/marcxchange-v2">` + title + `</record>`:                                    "marc",
		`<collection xmlns="http://www.loc.gov/MARC21/slim"><record>` + title + `</record></collection>`:         "marc",
		`<collection><record>` + title + `</record><record>` + title + `</record></collection>`:                  "",
		`<record><leader>00000nz  a2200000n  4500</leader>` + title + `</record>`:                                "",
		`<record format="UNIMARC"><datafield tag="200"><subfield code="a">Dunes</subfield></datafield></record>`: "",
		`<record><header><identifier>a</identifier></header></record>`:                                           "",
		`<article><title>Dunes</title></article>`:                                                                "",
		`<lidoWrap><lido><descriptiveMetadata/></lido></lidoWrap>`:                                               "lido",
		`<lidoWrap><lido><descriptiveMetadata/></lido><lido><descriptiveMetadata/></lido></lidoWrap>`:            "",
		`<RDF><Description/></RDF>`:                                                                              "",
	} {
		require.Equal(t, want, formatNameOf(t, xml), xml)
	}
}

func TestRecordsWithEmptyPartsAreRead(t *testing.T) {
	for xml, format := range map[string]string{
		`<xMetaDiss><creator/><contributor><person/></contributor><degree><grantor/></degree><transfer/><rights/><isPartOf/></xMetaDiss>`: "xmetadissplus",
		`<article><front><article-meta><contrib-group><contrib/></contrib-group><pub-date/><title-group><trans-title-group/></title-group>` +
			`<permissions><license/></permissions><self-uri/><abstract/></article-meta></front></article>`: "jats",
		`<arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/"><version/></arXivRaw>`:                                                          "arxiv",
		`<ead><archdesc><did><origination/><unitdatestructured/><repository/><dao/></did></archdesc></ead>`:                               "ead",
		`<lido><descriptiveMetadata/><administrativeMetadata><resourceWrap><resourceSet/></resourceWrap></administrativeMetadata></lido>`: "lido",
		`<RDF><ProvidedCHO><type/></ProvidedCHO><Aggregation><isShownBy/><dataProvider/></Aggregation></RDF>`:                             "edm",
	} {
		r := readAs(t, format, xml)
		require.Empty(t, r.Files)
		require.Empty(t, slices.Concat(r.Description.Creators, r.Description.Contributors, r.Description.Publishers), xml)
		require.Empty(t, slices.Concat(r.Description.Titles, r.Description.Rights), xml)
		require.Empty(t, r.Description.Dates, xml)
	}
}
