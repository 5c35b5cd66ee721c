package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func catalogueXMetaDiss(content string) string {
	return `<xMetaDiss xmlns="http://www.d-nb.de/standards/xmetadissplus/" xmlns:dc="` + xmlio.DC + `" xmlns:t="` + xmlio.DCTerms + `" xmlns:xsi="` + xmlio.XSI +
		`" xmlns:ddb="http://www.d-nb.de/standards/ddb/">` + content + `</xMetaDiss>`
}

func TestXMetaDissPlusGivesNamesFromTheirParts(t *testing.T) {
	xml := catalogueXMetaDiss(`<dc:title xsi:type="ddb:titleISO639-2" ddb:type="translated" lang="eng">Dunes</dc:title><dc:title lang="ger">Dünen</dc:title>
	<dc:creator><person><ddb:ORCID>0000-0002-1825-0097</ddb:ORCID><name><foreName>Nuria</foreName><surName>Arvelo</surName></name><academicTitle>Dr.</academicTitle>
	  <affiliation><universityOrInstitution><name>Küstenamt</name><place>Kiel</place></universityOrInstitution></affiliation></person></dc:creator>
	<dc:creator><person><name><organisationName>Verein, Nord</organisationName></name></person></dc:creator>
	<dc:contributor role="advisor"><person><name><foreName>Tom</foreName><surName>Brisk</surName></name></person></dc:contributor>
	<dc:publisher><universityOrInstitution><name>Beispielverlag</name><place>Kiel</place></universityOrInstitution><address>Weg 1</address></dc:publisher>
	<t:dateAccepted>2019-05-06</t:dateAccepted><t:issued>2020</t:issued><dc:subject xsi:type="t:DDC">550</dc:subject><version_driver>acceptedVersion</version_driver>
	<dc:identifier xsi:type="doi:doi">10.5555/dunes</dc:identifier><dc:source xsi:type="ddb:ISBN">9780306406157</dc:source><t:isPartOf xsi:type="ddb:noScheme">Berichte ; 12</t:isPartOf>
	<degree><level>thesis.doctoral</level><grantor><universityOrInstitution><name>Hochschule Kiel</name><department><name>Geologie</name></department></universityOrInstitution></grantor></degree>
	<ddb:fileNumber>1</ddb:fileNumber><ddb:fileProperties ddb:fileName="a.pdf" ddb:fileSize="12"/><ddb:checksum ddb:type="MD5">` + strings.Repeat("a", 32) + `</ddb:checksum>
	<ddb:transfer>https://example.org/get/1</ddb:transfer><ddb:identifier ddb:type="URL">https://example.org/1</ddb:identifier>
	<ddb:identifier ddb:type="ISSN">1234-5679</ddb:identifier><ddb:identifier ddb:type="handle">1234/5</ddb:identifier>
	<ddb:licence ddb:licenceType="URL">https://creativecommons.org/licenses/by/4.0/</ddb:licence>`)
	r := readAs(t, "xmetadissplus", xml)
	requireShown(t, r.Description, map[Field]string{
		FieldTitle: "Dünen; lang=ger", FieldAlternativeTitle: "Dunes; lang=eng; kind=translated",
		FieldCreator: "Arvelo, Nuria; orcid=0000-0002-1825-0097; affiliation=Küstenamt || Verein, Nord", FieldPublisher: "Beispielverlag",
		FieldContributor: "Brisk, Tom; role=ths || Hochschule Kiel; role=dgg", FieldDate: "2020", FieldOtherDate: "2019-05-06; kind=accepted",
		FieldSubject: "550; kind=ddc", FieldType: Semantics + "doctoralThesis", FieldDegree: "doctoral", FieldVersion: "acceptedVersion",
		FieldIdentifier: "https://doi.org/10.5555/dunes || https://hdl.handle.net/1234/5", FieldHost: "Berichte; issn=1234-5679; volume=12",
		FieldLicence: "https://creativecommons.org/licenses/by/4.0/", FieldRights: "",
	})
	require.Equal(t, "https://example.org/1", r.StartPage)
	require.Equal(t, []Link{{URL: "https://example.org/get/1", Name: "a.pdf", MediaType: "application/pdf", Size: 12, Checksum: Checksum("md5:" + strings.Repeat("a", 32))}}, r.Files)
	servedCopy(t, xml)
}

func TestAnArchiveInXMetaDissPlusHasNotTheSizeOfItsFiles(t *testing.T) {
	const a, b = `<ddb:fileProperties ddb:fileName="a.pdf" ddb:fileSize="1"/>`, `<ddb:fileProperties ddb:fileName="b.pdf" ddb:fileSize="2"/>`
	transfer := func(name string) string { return `<ddb:transfer>https://example.org/` + name + `</ddb:transfer>` }
	for content, want := range map[string][]int64{
		a + b + transfer("all"): {0}, a + transfer("all.zip"): {0}, a + b + transfer("b.pdf") + transfer("a.pdf"): {2, 1},
	} {
		files := readAs(t, "xmetadissplus", catalogueXMetaDiss(content)).Files
		require.Equal(t, want, each(files, func(f Link) int64 { return f.Size }), content)
	}
}

func TestAccessInXMetaDissPlus(t *testing.T) {
	for content, want := range map[string]string{
		`<ddb:rights ddb:kind="free"/>`: Semantics + "openAccess", `<ddb:rights ddb:kind="blocked"/>`: Semantics + "closedAccess",
		`<ddb:rights ddb:kind="unknown"/>`:                                 "Access: unknown; kind=access",
		`<t:accessRights ddb:kind="domain"/><ddb:rights ddb:kind="free"/>`: Semantics + "restrictedAccess || " + Semantics + "openAccess",
		`<ddb:licence ddb:licenceType="access">nOA</ddb:licence>`:          Semantics + "restrictedAccess",
	} {
		requireShown(t, readAs(t, "xmetadissplus", catalogueXMetaDiss(content)).Description, map[Field]string{FieldRights: want})
	}
}
