package oaipmh_test

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/finding"
	"sheaf/internal/dev/testenv"
	"sheaf/oaipmh"
)

func TestRealResponsesAreReadAsExpected(t *testing.T) {
	for _, row := range testenv.Table(t, "corpus/oai/expected.tsv") {
		file, err := os.Open(testenv.Corpus(t, "corpus/oai/"+row[0]))
		require.NoError(t, err)
		defer file.Close()
		response, err := oaipmh.ReadResponse(file)
		require.NoError(t, err, row[0])
		records, deleted := 0, 0
		for entry, err := range response.Entries() {
			require.NoError(t, err, row[0])
			tree, err := entry.Parse()
			require.NoError(t, err, row[0])
			if records++; tree.Header().Deleted {
				deleted++
			}
		}
		require.Equal(t, row[1:], []string{strconv.Itoa(records), strconv.Itoa(deleted), response.Token}, row[0])
	}
}

func TestABrokenRecordCostsNoOtherAndACutIsNotTheEnd(t *testing.T) {
	response, err := oaipmh.ReadResponse(strings.NewReader(`<OAI-PMH xmlns:m="urn:m"><ListRecords>
<record><metadata><m:a><record>inner</record><!-- </record> --><![CDATA[</record>]]></m:a></metadata></record>
<record><metadata><m:a><unclosed></m:a></metadata></record>
<record><metadata><m:b/></metadata></record>
<record><metadata>`))
	require.NoError(t, err)
	var got []string
	for entry, err := range response.Entries() {
		var tree oaipmh.Tree
		if err == nil {
			tree, err = entry.Parse()
		}
		if err != nil {
			f := finding.From(err)
			got = append(got, f.Code+" at "+strconv.Itoa(f.Line))
			continue
		}
		got = append(got, string(tree.Record().Metadata.AppendXML(nil))[:20])
	}
	require.Equal(t, []string{`<m:a xmlns:m="urn:m"`, "xml-malformed at 3", `<m:b xmlns:m="urn:m"`, "xml-cut-off at 5"}, got)
}
