package harvest_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
)

func TestVerdictsOnRealRecordsAreTheNationalHarvesters(t *testing.T) {
	rows := testenv.Table(t, "corpus/didl/nl-verdicts.tsv")
	require.Len(t, rows, 42)
	statuses := map[string]harvest.Status{"accept": harvest.Valid, "reject": harvest.Invalid}
	for _, row := range rows {
		first := validate(t, harvest.Options{Profile: didl.ProfileNL}, testenv.Corpus(t, "corpus/didl/"+row[0]))[0]
		assert.Equal(t, statuses[row[1]], first.Status, "%s: %v", row[0], first.Findings)
	}
}

func TestTheNationalHarvesterNeedsAValidHeader(t *testing.T) {
	const id, day = "<identifier>oai:example.org:1</identifier>", "<datestamp>2024-06-30</datestamp>"
	header := func(content string) string { return "<header>" + content + "</header>" }
	for xml, rejected := range map[string]bool{
		header(id + day): false,
		header("<identifier>100% #1 #2</identifier>" + day):             false,
		header("<identifier/>" + day):                                   false,
		header(id + "<datestamp>2024-06-30T12:00:00.5Z</datestamp>"):    false,
		header(id + day + "<setSpec>a:b_(c)</setSpec>"):                 false,
		header(id + "<datestamp>2024-06-30T12:00:00</datestamp>"):       true,
		header(id + "<datestamp>2024-06-30T12:00:00+00:00</datestamp>"): true,
		header(id + "<datestamp>2024-06-31</datestamp>"):                true,
		header(id + day + "<setSpec>open access</setSpec>"):             true,
		header(id + day + "<setSpec/>"):                                 true,
		header(id + day + "<note/>"):                                    true,
		header(day + id):                                                true,
		header(id):                                                      true,
		header(day):                                                     true,
		`<header status="active">` + id + day + "</header>":             true,
		`<header xmlns="urn:example">` + id + day + "</header>":         true,
		"": true,
	} {
		record := `<record xmlns="` + xmlio.OAI + `">` + xml + `<metadata><DIDL xmlns="` + didl.Namespace + `"><Item/></DIDL></metadata></record>`
		response := `<OAI-PMH xmlns="` + xmlio.OAI + `"><responseDate>2024-07-01T00:00:00Z</responseDate><request>https://example.org/oai</request>` +
			"<GetRecord>" + record + "</GetRecord></OAI-PMH>"
		for _, document := range []string{record, response} {
			path := filepath.Join(testenv.Files(t, "record.xml", document), "record.xml")
			found := finding.List(validate(t, harvest.Options{Profile: didl.ProfileNL}, path)[0].Findings)
			assert.Equal(t, rejected, found.Has("nl-header"), "%s: %v", document, found)
			assert.False(t, finding.List(validate(t, harvest.Options{Profile: didl.ProfileDIDL}, path)[0].Findings).Has("nl-header"))
		}
	}
}
