package metadata

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestDSpaceValuesWithNoPlaceAreNamed(t *testing.T) {
	r := readKnown(t, dimOf("dc.title=Dunes", "local.faculty=Earth", "dc.shelf.mark=B 12", "dc.contributor.affiliation=Sample College",
		"oaire.citation.volume=2", "local.volume=2", "dc.source.volume=II", "dc.embargo.start=2020-01-01", "dc.identifier.orcid=0000-0002-1825-0097",
		"dc.description.provenance=Submitted by Ada", "dc.date.accessioned=2021-02-03T04:05:06Z"))
	assert.Equal(t, []Unplaced{
		{"local.faculty", "Earth"}, {"dc.shelf.mark", "B 12"}, {"dc.contributor.affiliation", "Sample College"}, {"dc.source.volume", "II"},
		{"dc.embargo.start", "2020-01-01"}, {"dc.identifier.orcid", "0000-0002-1825-0097"}, {"dc.date.accessioned", "2021-02-03T04:05:06Z"},
	}, r.Unplaced)

	r = readKnown(t, xoaiOf(xoaiNested("local/faculty/none", "value=Earth"), xoaiNested("dc",
		xoaiNested("contributor/author/none", "value=Sample, Ada", "authority=key"), xoaiNested("identifier/orcid/none", "value=0000-0002-1825-0097", "authority=key"))))
	assert.Equal(t, []Unplaced{{"local.faculty", "Earth"}}, r.Unplaced, "an ORCID that is tied to a name has its place")
}

func TestAnAddressIsPrivateInWhateverDSpaceField(t *testing.T) {
	for _, record := range []string{
		dimOf("dc.title=Dunes", "dc.description.contact=ada@example.org"),
		xoaiOf(xoaiNested("dc", xoaiNested("title/none", "value=Dunes"), xoaiNested("description/contact/none", "value=ada@example.org"))),
	} {
		assert.Equal(t, []string{"ada@example.org"}, Texts(readKnown(t, record).Description.Notes))
		assert.NotContains(t, allServed(record), "ada@example.org")
	}
}

func TestAFileHasItsSequenceNumberWhereItsAddressLacksOne(t *testing.T) {
	const byID = "https://example.org/bitstreams/00000000-0000-4000-8000-000000000001/download"
	for _, c := range []struct{ address, stated, want string }{
		{byID, "3", "3"}, {byID, "-1", ""}, {byID, "", ""}, {"https://example.org/bitstream/99999/4/3/a.pdf", "3", ""},
	} {
		xoai := xoaiOf(xoaiNested("bundles/bundle", "name=ORIGINAL", xoaiNested("bitstreams/bitstream", "url="+c.address, "sid="+c.stated)))
		mets := `<mets xmlns="http://www.loc.gov/METS/" TYPE="DSpace ITEM"><fileSec><fileGrp USE="ORIGINAL"><file SEQ="` + c.stated + `"><FLocat href="` + c.address + `"/></file></fileGrp></fileSec></mets>`
		assert.Equal(t, []string{c.want, c.want}, []string{readKnown(t, xoai).Files[0].Number, readKnown(t, mets).Files[0].Number}, c)
	}
}
