package metadata

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/base/xmlio"
)

func readMadeUpEPrint(t *testing.T, fields string) (Description, []Unplaced) {
	t.Helper()
	doc, err := xmlio.ParseString(`<eprint id="https://eprints.example.org/id/eprint/7"><eprintid>7</eprintid><userid>3</userid>` + fields + `</eprint>`)
	require.NoError(t, err)
	return ReadEPrint(doc.Root)
}

func TestEPrintOfAnArticleIsDescribed(t *testing.T) {
	d, unplaced := readMadeUpEPrint(t, `<type>article</type><succeeds>5</succeeds>
<title><item><name>Made-up tides</name><lang>en</lang></item><item><name>Verzonnen getijden</name><lang>nl</lang></item></title>
<creators><item><name><family>Sample</family><given>Ada</given></name><orcid>0000-0002-1825-0097</orcid></item></creators>
<corp_creators><item>Example Survey</item></corp_creators>
<contributors><item><type>http://www.loc.gov/loc.terms/relators/TRL</type><name><family>Voorbeeld</family><given>Zoë</given></name></item></contributors>
<abstract>CO<sub>2</sub> rises.</abstract><note>With a map.</note><keywords>tides, spring; moon</keywords>
<date>2020-03</date><date_type>published</date_type><dates><item><date>2019-12-01</date><date_type>accepted</date_type></item></dates>
<publication>Example Letters</publication><volume>4</volume><number>2</number><pagerange>1-9</pagerange><issn>0317-8471</issn><isbn>978-0-306-40615-7</isbn>
<id_number>doi:10.5555/tides</id_number><official_url>http://dx.doi.org/10.5555/TIDES</official_url>
<funders><item>Example Trust</item><item><agency>Example Council</agency><grant_number>12</grant_number></item></funders>
<refereed>TRUE</refereed><judges><item><name><family>Muster</family><given>Max</given></name></item></judges>`)
	require.Equal(t, []Text{{Text: "Made-up tides", Lang: "en"}, {Text: "Verzonnen getijden", Lang: "nl", Kind: kindAlternative}}, d.Titles)
	require.Equal(t, []string{"Sample, Ada", "Example Survey"}, Names(d.Creators))
	require.Equal(t, "0000-0002-1825-0097", d.Creators[0].ORCID)
	require.Equal(t, []string{"Voorbeeld, Zoë trl", "Example Trust fnd"}, each(d.Contributors, func(a Agent) string { return a.Name + " " + a.Role }))
	require.Equal(t, []string{"CO2 rises.", "With a map."}, Texts(d.Abstracts))
	require.Equal(t, []string{"tides, spring", "moon"}, Texts(d.Subjects))
	require.Equal(t, []Date{{"2020-03", kindIssued, "2020-03"}, {"2019-12-01", "accepted", "2019-12-01"}}, d.Dates)
	require.Equal(t, Host{Title: "Example Letters", ISSN: "0317-8471", ISBN: "978-0-306-40615-7", Volume: "4", Issue: "2", Pages: "1-9"}, d.Host)
	require.Equal(t, []string{"https://doi.org/10.5555/tides"}, Values(d.Identifiers))
	require.Equal(t, []string{"https://eprints.example.org/id/eprint/5"}, Values(d.Related))
	require.Equal(t, "12", d.Funding[0].Number)
	require.Equal(t, []Unplaced{{"refereed", "TRUE"}, {"judges.name", "Muster, Max"}}, unplaced)
}

func TestEPrintTypesGetTheirTerm(t *testing.T) {
	for fields, want := range map[string]string{
		"<type>book_section</type>": "bookPart", "<type>conference_item</type><pres_type>lecture</pres_type>": "conferenceObject",
		"<type>monograph</type>": "report", "<type>monograph</type><monograph_type>other</monograph_type>": "report",
		"<type>monograph</type><monograph_type>working_paper</monograph_type>": "workingPaper",
		"<type>thesis</type><thesis_type>masters</thesis_type>":                "masterThesis", "<type>thesis</type><thesis_type>phd</thesis_type>": "doctoralThesis",
		"<type>thesis</type>": "", "<type>dataset</type>": "",
	} {
		d, unplaced := readMadeUpEPrint(t, fields)
		require.Equal(t, prefixed(Semantics, want), d.Type, fields)
		require.Empty(t, unplaced)
	}
}

func TestEPrintKeepsAddressesAndSuggestionsPrivate(t *testing.T) {
	d, unplaced := readMadeUpEPrint(t, `<contact_email>desk@example.org</contact_email><suggestions>Ask the dean.</suggestions><note>Write to dean@example.org</note>
<creators_name><item><family>Sample</family><given>Ada</given></item><item><family>Muster</family><given>Max</given></item></creators_name>
<creators_id><item/><item>max@example.org</item></creators_id>
<editors><item><name><family>Voorbeeld</family></name><id>0000-0002-1825-0097@example.org</id></item><item><id>anon@example.org</id></item></editors>
<local_owner>owner@example.org</local_owner>`)
	require.Equal(t, []string{"Sample, Ada", "Muster, Max"}, Names(d.Creators))
	require.ElementsMatch(t, []string{
		"creators.id: Muster, Max, max@example.org", "editors.id: Voorbeeld, 0000-0002-1825-0097@example.org", "editors.id: anon@example.org",
		"contact_email: desk@example.org", "suggestions: Ask the dean.", "note: Write to dean@example.org", "local_owner: owner@example.org",
	}, Texts(d.Notes))
	require.Empty(t, unplaced)
	public, err := json.Marshal(d.Public())
	require.NoError(t, err)
	require.NotRegexp(t, "@|dean|0097", string(public))
}

func TestEPrintWithItsOwnDOIOnlyRelatesToThatOfItsOfficialAddress(t *testing.T) {
	d, _ := readMadeUpEPrint(t, `<doi>10.5555/data</doi><official_url>https://doi.org/10.5555/article</official_url>`)
	require.Equal(t, []string{"https://doi.org/10.5555/data"}, Values(d.Identifiers))
	require.Equal(t, []string{"https://doi.org/10.5555/article"}, Values(d.Related))
}
