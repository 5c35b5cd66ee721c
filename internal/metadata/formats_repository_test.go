package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

const (
	repoOpen       = Semantics + "openAccess"
	repoEmbargoed  = Semantics + "embargoedAccess"
	repoRestricted = Semantics + "restrictedAccess"
	repoSite       = "https://repo.example.org/"
	repoCCBY       = "https://creativecommons.org/licenses/by/4.0/"
)

func repoRead(t *testing.T, xml string) Reading {
	t.Helper()
	doc, err := xmlio.ParseString(xml)
	require.NoError(t, err)
	require.NotNil(t, FormatOf(doc.Root))
	return ReadRecord(doc.Root)
}

// repoServed returns all the records that a work from this one is served with.
func repoServed(xml string) string {
	_, records := Read([]Record{{XML: xml}})
	return strings.Join(each(records, func(r Record) string { return r.XML }), "\n")
}

// repoFileNames returns the files' addresses without the made-up site.
func repoFileNames(r Reading) []string {
	return each(r.Files, func(f Link) string { return strings.TrimPrefix(f.URL, repoSite) })
}

func TestRepositoryFormatsMatchOnlyTheirOwnRecords(t *testing.T) {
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
		for _, format := range repositoryFormats {
			if format.matches(doc.Root) {
				name += format.Name
				assert.Empty(t, format.read(doc.Root).Files, xml)
			}
		}
		assert.Equal(t, want, name, xml)
	}
}
