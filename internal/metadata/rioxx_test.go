package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func repoRIOXX(version, properties string) string {
	return `<rioxx xmlns="http://www.rioxx.net/schema/` + version + `/rioxx/">` + properties + `</rioxx>`
}

func TestRIOXX2NamesItsFileAsTheIdentifier(t *testing.T) {
	r := readKnown(t, repoRIOXX("v2.0", `<identifier>`+site+`get/7</identifier><format>application/pdf</format><source>0000-0019</source>
		<author>Li, Wei</author><author first-named-author="true" id="https://orcid.org/0000-0002-1825-0097">Arvelo, Nuria</author>
		<dateAccepted>2018-05-06</dateAccepted><publication_date>2019</publication_date><type>Journal Article/Review</type>
		<version>AM</version><version_of_record>https://doi.org/10.5555/dunes</version_of_record><project funder_name="SF">7</project>`))
	d := r.Description
	assert.Equal(t, []Link{{URL: site + "get/7", MediaType: "application/pdf", Version: "acceptedVersion"}}, r.Files)
	assert.Equal(t, []string{"Arvelo, Nuria", "Li, Wei"}, Names(d.Creators))
	assert.Equal(t, []string{"0000-0002-1825-0097", "2019", Semantics + "article", "0000-0019"}, []string{d.Creators[0].ORCID, d.Issued(), d.Type, d.Host.ISSN})
	assert.Empty(t, d.Identifiers)
	assert.Equal(t, []string{"https://doi.org/10.5555/dunes"}, Values(d.Related))
	assert.Equal(t, []Grant{{Code: grantPrefix + "SF//7", Funder: "SF", Number: "7"}}, d.Funding)

	page := readKnown(t, repoRIOXX("v2.0", `<identifier>`+site+`7/</identifier>`))
	assert.Empty(t, page.Files)
	assert.Equal(t, site+"7/", page.StartPage)
}

func TestRIOXX3NamesItsFilesAsRelations(t *testing.T) {
	const coar = "https://purl.org/coar/"
	r := readKnown(t, repoRIOXX("v3.0", `<identifier>`+site+`7</identifier><type>`+coar+`resource_type/c_db06</type>
		<creator><name>Arvelo, Nuria</name><id>https://orcid.org/0000-0002-1825-0097</id></creator>
		<relation rel="item" type="application/pdf" access_rights="`+coar+`access_right/c_f1cf" resource_exposed_date="2040-01-05" license_ref="`+ccBy+`"
		coar_version="`+coar+`version/c_970fb48d4fbd8a85">`+site+`a.pdf</relation>
		<relation rel="cite-as">https://doi.org/10.5555/own</relation><ext_relation rel="cite-as">https://doi.org/10.5555/data</ext_relation>`))
	d := r.Description
	assert.Equal(t, []Link{{URL: site + "a.pdf", MediaType: "application/pdf", Version: "publishedVersion", Licence: ccBy, Access: "embargoed", EmbargoEnd: "2040-01-05"}}, r.Files)
	assert.Equal(t, []string{site + "7", "https://doi.org/10.5555/own"}, Values(d.Identifiers))
	assert.Equal(t, []string{"Arvelo, Nuria", "0000-0002-1825-0097", Semantics + "doctoralThesis"}, []string{d.Creators[0].Name, d.Creators[0].ORCID, d.Type})
}

func TestRIOXXAccessComesFromTheNISOIndicators(t *testing.T) {
	const embargo = `<license_ref start_date="2020-01-05">http://www.rioxx.net/licenses/under-embargo-all-rights-reserved</license_ref>`
	licenceFrom := func(date string) string {
		return `<license_ref start_date="` + date + `">` + ccBy + `</license_ref>`
	}
	for _, c := range []struct{ indicators, access, end string }{
		{`<free_to_read/>` + licenceFrom("2040-01-05"), termOpen, ""},
		{`<free_to_read start_date="2040-01-05"/>`, termOpen, "2040-01-05"},
		{`<free_to_read end_date="2020-01-05"/>`, "readable until 2020-01-05", ""},
		{licenceFrom("2040-01-05"), "", "2040-01-05"},
		{embargo + licenceFrom("2040-01-05"), termEmbargoed, "2040-01-05"},
		{embargo + licenceFrom("2019-01-05"), termEmbargoed, ""},
		{embargo, termEmbargoed, ""},
	} {
		d := readKnown(t, repoRIOXX("v2.0", c.indicators)).Description
		assert.Equal(t, []string{c.access, c.end}, []string{join("", Texts(d.Rights)...), d.EmbargoEnd}, c.indicators)
	}
}
