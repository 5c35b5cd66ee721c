package metadata

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func TestAnUnknownFormatGivesOnlyWhatIsSurelyOfTheWork(t *testing.T) {
	for xml, want := range map[string]string{
		`<x><journal><title>Host</title></journal><work><title>Dunes</title><authors><author>Arvelo, Nuria</author></authors></work></x>`:                          "title=Dunes|creator=Arvelo, Nuria",
		`<x><author><title>Dr</title><firstName>Nuria</firstName><lastName>Arvelo</lastName></author><titles><title>Dunes</title></titles></x>`:                    "title=Dunes|creator=Arvelo, Nuria",
		`<x><title>Dunes</title><file><description>A scan</description><url>https://example.org/a.pdf</url></file><id identifierType="DOI">10.5555/a</id></x>`:     "title=Dunes",
		`<x><body><title>Introduction</title></body><references><title>Cited</title><author>Other</author></references></x>`:                                       "",
		`<x xmlns:dc="` + xmlio.DC + `"><dc:title>Dunes</dc:title><dc:creator><P><givenName>Nuria</givenName><familyName>Arvelo</familyName></P></dc:creator></x>`: "title=Dunes|creator=Arvelo, Nuria",
	} {
		r := readAs(t, "", xml)
		require.Equal(t, want, strings.Join(lines(r.Description.DC()), "|"))
		require.Empty(t, r.Files)
	}
}
