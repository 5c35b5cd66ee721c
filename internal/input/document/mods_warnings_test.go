package document_test

import (
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// faulty has a start tag of two lines and a private note, both of which put the served copy's lines out of step.
const faulty = "<mods\n xmlns=\"" + xmlio.MODS + "\"><titleInfo><title>Dunes</title></titleInfo>\n<note type=\"provenance\">Sent\nin</note>\n" +
	"<identifier authority=\"FAULT\">42</identifier>\n<language/><name type=\"robot\"/></mods>"

func metadataPart(attrs, content string) string {
	return "<Item>" + testrepo.Statement("<dip:ObjectType>info:eu-repo/semantics/descriptiveMetadata</dip:ObjectType>") +
		`<Component><Resource mimeType="application/xml"` + attrs + `>` + content + `</Resource></Component></Item>`
}

func workWith(parts ...string) string { return testrepo.DIDL("urn:nbn:nl:ui:99-1", "Dunes", parts...) }

func modsFindings(result harvest.Result) (about finding.List) {
	for _, f := range result.Findings {
		if strings.Contains(f.Code, "mods") {
			about = append(about, f)
		}
	}
	return about
}

func lineOf(text, in string) int { return 1 + strings.Count(in[:strings.Index(in, text)], "\n") }

func TestInvalidMODSGetsOneWarningWithItsLine(t *testing.T) {
	underHeader := func(xml string) string {
		return testrepo.Response("https://repo.example.org/oai", testrepo.OAIRecord("oai:example.org:1", "2020-01-01", xml))
	}
	for name, xml := range map[string]string{
		"alone":                 faulty,
		"with no namespace":     strings.Replace(faulty, `xmlns="`+xmlio.MODS+`"`, "", 1),
		"in a response":         underHeader(faulty),
		"in a DIDL":             workWith(metadataPart("", faulty)),
		"in a DIDL's response":  underHeader(workWith(metadataPart("", faulty))),
		"in a DIDL's statement": workWith(testrepo.Statement(faulty)),
		"in a collection":       workWith(metadataPart("", "<modsCollection>\n"+faulty+"</modsCollection>")),
		"in CDATA":              workWith(metadataPart("", "\n<![CDATA["+faulty+"]]>")),
	} {
		t.Run(name, func(t *testing.T) {
			repo := testrepo.New(t)
			result := repo.Put(harvest.Options{}, "a.xml", xml)
			require.Equal(t, finding.List{{
				Severity: finding.Warning, Code: "invalid-mods", Line: lineOf("FAULT", xml),
				Message: "the MODS is not valid MODS 3.8: <identifier> cannot have the attribute authority; remove it or correct its name (and 2 more); " +
					"it is served as it came, and strict harvesters will reject it",
			}}, modsFindings(result))
			assert.Contains(t, repo.Get("/oai?verb=ListRecords&metadataPrefix=mods"), "FAULT")
		})
	}
}

func TestInvalidMODSBesideADIDLIsNamedWithItsFile(t *testing.T) {
	about := modsFindings(testrepo.New(t).Put(harvest.Options{}, "a.xml", workWith(metadataPart(` ref="mods.xml"`, "")), "mods.xml", faulty))
	require.Len(t, about, 1)
	assert.Contains(t, about[0].Message, `on line 5 of "mods.xml"`)
}

func TestInvalidMODSWithoutLinesGetsThatOfItsWork(t *testing.T) {
	xml := workWith(metadataPart(` encoding="base64"`, base64.StdEncoding.EncodeToString([]byte(faulty))))
	about := modsFindings(testrepo.New(t).Put(harvest.Options{}, "a.xml", xml))
	require.Len(t, about, 1)
	assert.Equal(t, lineOf("<Item>", xml), about[0].Line)
}

func TestEachWorkOfAContainerGetsItsOwnLine(t *testing.T) {
	item := func(id string) string {
		return "\n<Item>" + testrepo.Statement(`<Identifier xmlns="`+xmlio.DII+`">`+id+"</Identifier>") + metadataPart("", faulty) + "</Item>"
	}
	xml := `<DIDL xmlns="` + xmlio.DIDL + `" xmlns:dip="` + xmlio.DIP + `"><Container>` + item("urn:nbn:nl:ui:99-1") + item("urn:nbn:nl:ui:99-2") + "</Container></DIDL>"
	var lines []int
	for _, result := range testrepo.New(t).Ingest(harvest.Options{}, testenv.Files(t, "a.xml", xml)) {
		lines = append(lines, modsFindings(result)[0].Line)
	}
	assert.Equal(t, []int{6, 12}, lines)
}

func TestOnlyTheFirstMODSIsCheckedAndByVersion38(t *testing.T) {
	recent := modsRecord("Dunes", "<originInfo><displayDate>Spring</displayDate></originInfo>")
	assert.Empty(t, modsFindings(testrepo.New(t).Put(harvest.Options{}, "a.xml", workWith(metadataPart("", recent), metadataPart("", faulty)))))
}

func TestWhatNeedsAFurtherSchemaIsMendedOnce(t *testing.T) {
	mods := modsRecord("Dunes", `<extension xmlns:dc="`+xmlio.DC+`" xmlns:i="`+xmlio.XSI+`" xmlns:qdc="urn:example">`+"\n"+
		`<qdc:grant i:type="qdc:Grant">7</qdc:grant><dc:creator><qdc:name>Cole</qdc:name></dc:creator><dc:title xml:lang="en">Plain</dc:title>`+
		testrepo.DC("Dunes", `<dc:subject scheme="local">Sand</dc:subject>`)+`</extension>`)
	for _, xml := range []string{mods, workWith(metadataPart("", mods))} {
		repo := testrepo.New(t)
		result := repo.Put(harvest.Options{}, "a.xml", xml)
		require.Equal(t, finding.List{{
			Severity: finding.Warning, Code: "mods-mended", Line: lineOf("<qdc:grant", xml),
			Message: `the served copy of the MODS is changed, to keep responses valid: i:type="qdc:Grant" on <qdc:grant> is left out (and 3 more); ` +
				"the original document is kept whole",
		}}, modsFindings(result))
		assert.Equal(t, xml, repo.Original(result.ID))
		assert.Equal(t, harvest.Unchanged, repo.Put(harvest.Options{}, "a.xml", xml).Status)
		for _, prefix := range []string{"mods", "didl", "nl_didl"} {
			page := repo.Get("/oai?verb=ListRecords&metadataPrefix=" + prefix)
			assert.Contains(t, page, `<qdc:name>Cole</qdc:name>`)
			assert.Contains(t, page, `<dc:title xml:lang="en">Plain</dc:title>`)
			assert.Empty(t, modsFindings(testrepo.New(t).Put(harvest.Options{}, "page.xml", page)), "Sheaf's own output gets no warning")
			t.Run(prefix, func(t *testing.T) { assert.Empty(t, testenv.SchemaErrors(t, page)) })
		}
	}
}

func TestInvalidMODSThatComesBackFromSheafGetsNoSecondWarning(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{}, "a.xml", workWith(metadataPart("", faulty)))
	for _, prefix := range []string{"mods", "didl", "nl_didl"} {
		result := repo.Put(harvest.Options{}, "page.xml", repo.Get("/oai?verb=ListRecords&metadataPrefix="+prefix))
		assert.Equal(t, harvest.Unchanged, result.Status)
		assert.Empty(t, modsFindings(result), prefix)
	}
}
