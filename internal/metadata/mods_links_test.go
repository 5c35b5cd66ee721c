package metadata

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMODSSaysWhichAddressIsAFile(t *testing.T) {
	r := readAs(t, "mods", `<mods><physicalDescription><internetMediaType>application/pdf</internetMediaType></physicalDescription><location>
	<url access="object in context">https://example.org/other</url><url access="preview" usage="primary display">https://example.org/s.jpg</url>
	<url usage="primary display">https://example.org/page</url><url access="raw object" displayLabel="Thumbnail">https://example.org/t.jpg</url>
	<url access="raw object" displayLabel="Text">https://example.org/get/1</url><url access="raw object">https://example.org/data.csv</url></location></mods>`)
	require.Equal(t, "https://example.org/page", r.StartPage)
	require.Equal(t, []Link{{URL: "https://example.org/get/1", MediaType: "application/pdf", Description: "Text"}, {URL: "https://example.org/data.csv"}}, r.Files)

	r = readAs(t, "mods", `<mods><location><url usage="primary display">https://example.org/a.pdf</url></location></mods>`)
	require.Equal(t, []Link{{URL: "https://example.org/a.pdf"}}, r.Files)
}
