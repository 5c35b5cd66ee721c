package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAPreprintDoesNotTakeTheDOIOfItsArticle(t *testing.T) {
	r := readAs(t, "arxiv", `<arXiv xmlns="http://arxiv.org/OAI/arXiv/"><id>9912.99999</id><created>2020-01-02</created><updated>2021-03-04</updated>
	<authors><author><keyname>Arvelo</keyname><forenames>Nuria</forenames><affiliation>Example University</affiliation></author><author><keyname>Sand Collaboration</keyname></author></authors>
	<title>Dunes with
	  $a&lt;b$</title><categories>physics.geo-ph math.DS</categories><journal-ref>Coast J. 12 (2021) 45</journal-ref><doi>10.5555/dunes</doi>
	<license>http://creativecommons.org/licenses/by/4.0/</license><abstract>They move.</abstract></arXiv>`)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "Dunes with $a<b$", FieldCreator: "Arvelo, Nuria; affiliation=Example University || Sand Collaboration",
		FieldDate: "2020-01-02", FieldOtherDate: "2021-03-04; kind=modified", FieldIdentifier: "arXiv:9912.99999",
		FieldRelation: "https://doi.org/10.5555/dunes; relation=otherVersion", FieldSubject: "physics.geo-ph; kind=arxiv || math.DS; kind=arxiv",
		FieldSource: "Coast J. 12 (2021) 45", FieldLicence: "http://creativecommons.org/licenses/by/4.0/", FieldType: Semantics + "preprint",
	})
	require.Equal(t, "https://arxiv.org/abs/9912.99999", r.StartPage)
	require.Empty(t, r.Files)
}

func TestArXivRawHasItsAuthorsOnOneLine(t *testing.T) {
	r := readAs(t, "arxiv", `<arXivRaw xmlns="http://arxiv.org/OAI/arXivRaw/"><submitter>Some One</submitter>
	<version version="v1"><date>Thu, 2 Jan 2020 19:18:42 GMT</date></version><version version="v2"><date>Thu, 4 Mar 2021 01:00:00 GMT</date></version>
	<authors>N. M\"uller (1), Tom Holland, Jr., and Fran\c{c}ois Andr{\'e} (1 and 2) ((1) Example University, Delft (2) Elsewhere)</authors></arXivRaw>`)
	requireShown(t, r.Description, map[Field]string{
		FieldCreator: "N. Müller || Tom Holland Jr. || François André", FieldDate: "2020-01-02", FieldOtherDate: "2021-03-04; kind=modified",
	})
}
