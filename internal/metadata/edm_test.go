package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func TestEDMFollowsReferencesAndTakesNoPreview(t *testing.T) {
	const xml = `<r:RDF xmlns:r="` + xmlio.RDF + `" xmlns:dc="` + xmlio.DC + `" xmlns:t="` + xmlio.DCTerms + `" xmlns="http://www.europeana.eu/schemas/edm/">
	<WebResource r:about="https://example.org/1"><dc:format>image/tiff</dc:format><dc:creator>The scanner</dc:creator><fileByteSize>12</fileByteSize>
	  <rights r:resource="https://creativecommons.org/licenses/by/4.0/"/></WebResource>
	<ProvidedCHO r:about="#7"><dc:title xml:lang="en">Dunes</dc:title><dc:creator r:resource="#a"/><dc:subject r:resource="#c"/><t:created>[1901]</t:created>
	  <dc:identifier>P-7</dc:identifier><dc:identifier>ISSN 1234-5679</dc:identifier><t:isPartOf r:resource="https://doi.org/10.5555/set"/><type>VIDEO</type></ProvidedCHO>
	<Agent r:about="#a"><prefLabel>Arvelo, Nuria</prefLabel><dc:date>1870</dc:date><sameAs r:resource="https://orcid.org/0000-0002-1825-0097"/></Agent>
	<Concept r:about="#c"><prefLabel>Sand</prefLabel></Concept>
	<Aggregation r:about="#g"><dataProvider>Coast Museum</dataProvider><hasView r:resource="https://example.org/2.jpg"/><isShownAt r:resource="https://example.org/page"/>
	  <isShownBy r:resource="https://example.org/1"/><object r:resource="https://example.org/s.jpg"/><preview r:resource="https://example.org/p.jpg"/>
	  <rights r:resource="http://rightsstatements.org/vocab/InC/1.0/"/></Aggregation></r:RDF>`
	r := readAs(t, "edm", xml)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "Dunes; lang=en", FieldCreator: "Arvelo, Nuria; orcid=0000-0002-1825-0097", FieldSubject: "Sand", FieldDate: "", FieldOtherDate: "[1901]; kind=created",
		FieldIdentifier: "P-7", FieldRelation: "https://doi.org/10.5555/set; relation=ispartof", FieldResourceType: "MovingImage; kind=resource",
		FieldPublisher: "Coast Museum", FieldRights: "http://rightsstatements.org/vocab/InC/1.0/", FieldFormat: "",
	})
	require.Equal(t, "https://example.org/page", r.StartPage)
	require.Equal(t, []Link{
		{URL: "https://example.org/1", MediaType: "image/tiff", Size: 12, Licence: "https://creativecommons.org/licenses/by/4.0/"}, {URL: "https://example.org/2.jpg"},
	}, r.Files)
	servedCopy(t, xml)
}
