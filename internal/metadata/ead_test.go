package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAFindingAidDescribesTheWholeAndNotItsComponents(t *testing.T) {
	const xml = `<ead><eadheader><eadid url="https://example.org/aid/7">7</eadid><filedesc><titlestmt><titleproper>Guide</titleproper></titlestmt></filedesc></eadheader>
	<archdesc level="fonds"><did><unittitle>Papers on <emph>dune</emph>s</unittitle><unitid>MS 7</unitid><unitdate normal="1901/1950">first half of the century</unitdate>
	<origination label="creator"><persname>Arvelo, Nuria</persname></origination><origination label="source"><persname>Brisk, Tom</persname></origination>
	<repository>Coast Archive<address><addressline>1 Road</addressline></address></repository><physdesc><extent>2 boxes</extent><extent>1 map</extent></physdesc>
	<langmaterial>In <language langcode="spa">Spanish</language></langmaterial>
	<daogrp><daoloc role="thumbnail" href="https://example.org/s.jpg"/><daoloc href="https://example.org/all.pdf" title="Cover letter"/><daoloc audience="internal" href="https://example.org/m.tif"/></daogrp></did>
	<scopecontent><head>Scope</head><p>Letters.</p><p>Maps.</p><p audience="internal">Secret.</p></scopecontent><accessrestrict><head>Access</head><p>Open, except box 2.</p></accessrestrict>
	<controlaccess><controlaccess><subject source="lcsh">Sand</subject><geogname>Texel</geogname></controlaccess></controlaccess>
	<dsc><c01><did><unittitle>A letter</unittitle><dao href="https://example.org/letter.pdf"/></did></c01></dsc></archdesc></ead>`
	r := readAs(t, "ead", xml)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "Papers on dunes", FieldAlternativeTitle: "", FieldCreator: "Arvelo, Nuria", FieldContributor: "Brisk, Tom; role=dnr", FieldPublisher: "Coast Archive",
		FieldIdentifier: "MS 7", FieldAbstract: "Letters. Maps.", FieldFormat: "2 boxes, 1 map", FieldLanguage: "spa", FieldSubject: "Sand; kind=lcsh",
		FieldRights: Semantics + "restrictedAccess || Open, except box 2.; kind=access",
	})
	require.Equal(t, "1901", r.Description.Issued())
	require.Equal(t, "https://example.org/aid/7", r.StartPage)
	require.Equal(t, []Link{{URL: "https://example.org/all.pdf", Description: "Cover letter"}}, r.Files)
	require.NotRegexp(t, `Secret|m\.tif`, servedCopy(t, xml))
}

func TestEAD3HasNamesAndDatesInParts(t *testing.T) {
	r := readAs(t, "ead", `<ead xmlns="http://ead3.archivists.org/schema/"><control><recordid>7</recordid></control><archdesc level="item"><did><unittitle>Dunes</unittitle>
	<origination><persname relator="pht"><part>Arvelo</part><part>Nuria</part></persname></origination>
	<unitdatestructured><daterange><fromdate standarddate="1901">1901</fromdate><todate standarddate="1950"/></daterange></unitdatestructured>
	<dao daotype="derived" href="https://example.org/viewer/7"/></did><accessrestrict audience="internal"><p>A family quarrel.</p></accessrestrict></archdesc></ead>`)
	requireShown(t, r.Description, map[Field]string{
		FieldCreator: "Arvelo, Nuria; role=pht", FieldOtherDate: "1901-1950; kind=created", FieldRights: "The terms of access are known to the archive's staff; kind=access",
	})
	require.Equal(t, "https://example.org/viewer/7", r.StartPage)
	require.Empty(t, r.Files)
}
