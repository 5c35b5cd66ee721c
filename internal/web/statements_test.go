package web_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

const (
	scanFacts = `<t:scan xmlns:t="urn:example" b="2" a="1"> <t:dpi>300</t:dpi> <t:note>Seen <t:em>twice</t:em> over</t:note> </t:scan>`
	typedFact = `<t:object xmlns:t="urn:example" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:type="t:file"><t:size>1</t:size></t:object>`
)

func talkativeDIDL() string {
	return testrepo.DIDL("hdl:1/2", "T",
		testrepo.Statement("<dii:Identifier>hdl:1/second</dii:Identifier>"), testrepo.Statement(`<shelf xmlns="urn:example">B 12</shelf>`),
		testrepo.File("https://example.org/a.pdf", `<dc:description xml:lang="nl">Tekst</dc:description>`, `<dc:description xml:lang="en">Text</dc:description>`,
			`<dc:rights xml:lang="nl">Vrij</dc:rights>`, `<seal xmlns="urn:example" kept="yes"/>`, scanFacts, typedFact),
		part("humanStartPage", `<Resource mimeType="text/html" ref="https://example.org/page"/>`, `<theme xmlns="urn:example">Dark</theme>`))
}

func TestServedDIDLKeepsLanguagesAndOtherVocabularies(t *testing.T) {
	source := publicRepo(t)
	source.Put(plain, "w.xml", talkativeDIDL())
	stored := source.Record("hdl:1/2").Work
	for _, repo := range []*testrepo.Repo{source, mirrorOf(t, source, "didl"), mirrorOf(t, source, "nl_didl")} {
		for _, prefix := range []string{"didl", "nl_didl"} {
			xml := repo.Show("hdl:1/2", prefix)
			for _, statement := range []string{
				`<dc:description xml:lang="nl">Tekst<`, `<dc:description xml:lang="en">Text<`, `<dc:rights xml:lang="nl">Vrij<`, `<seal xmlns="urn:example" kept="yes">`,
				`<scan xmlns="urn:example" a="1" b="2"><dpi>300</dpi><note>Seen <em>twice</em> over</note></scan>`, `<theme xmlns="urn:example">Dark<`, "<encoded ",
			} {
				assert.Contains(t, xml, statement)
			}
			assert.NotContains(t, xml, "Tekst; Text")
			assert.Equal(t, stored.Files[0].Remarks, workIn(t, repo, xml).Files[0].Remarks)
		}
	}
	assert.Regexp(t, "(?s)hdl:1/second.*>B 12</shelf>", mirrorOf(t, source, "didl").Show("hdl:1/2", "didl"))

	respelled := strings.NewReplacer("<t:", "<u:", "</t:", "</u:", "xmlns:t", "xmlns:u", `"t:file"`, `"u:file"`, `b="2" a="1"> `, "a='1' b='2'>\n\t<!-- dots -->").Replace(talkativeDIDL())
	assert.Equal(t, harvest.Unchanged, source.Put(plain, "w.xml", respelled).Status)
	assert.Equal(t, harvest.Updated, source.Put(plain, "w.xml", strings.Replace(respelled, "300", "600", 1)).Status)
	assert.Empty(t, testenv.SchemaErrors(t, source.Get("/oai?verb=ListRecords&metadataPrefix=didl")))
}

func TestRemarksGiveWayToWhatTheOperatorSets(t *testing.T) {
	repo := publicRepo(t)
	repo.Put(plain, "w.xml", talkativeDIDL())
	repo.Correct("hdl:1/2", harvest.Correction{Files: []string{"a.pdf"}, Fields: []harvest.FieldValues{{Field: "description", Values: []string{"Mine"}}}}, harvest.Options{Access: didl.Closed})
	xml := repo.Show("hdl:1/2", "didl")
	assert.Equal(t, "Mine", workIn(t, repo, xml).Files[0].Description)
	assert.NotContains(t, xml, "twice", "a statement in another vocabulary may hold a closed file's text")
	assert.Contains(t, testrepo.Codes(repo.Put(plain, "own.xml", xml)), "own-output")

	repo.Correct("hdl:1/2", harvest.Correction{Reset: []string{"all"}}, harvest.Options{Access: didl.Open})
	assert.Regexp(t, "(?s)Tekst.*twice", repo.Show("hdl:1/2", "didl"))
}

func TestARecordAboutAFileStaysWithThatFile(t *testing.T) {
	repo := publicRepo(t)
	text := `<TEI xmlns="urn:example"><title>Chapter</title><body>Withheld</body></TEI>`
	chapter := testrepo.File("https://example.org/a.pdf", closedFile, text, testrepo.DC("Chapter"))
	result := repo.Put(plain, "w.xml", strings.Replace(testrepo.DIDL("urn:x:1", "Thesis"), "<Item><Descriptor><Statement mimeType=\"application/xml\"><dip:", chapter+"<Item><Descriptor><Statement mimeType=\"application/xml\"><dip:", 1))
	assert.Equal(t, []any{"Thesis", 1}, []any{result.Title, result.Files})
	assert.NotRegexp(t, "Withheld|Chapter", repo.Show("urn:x:1", "didl"))
	repo.Correct("urn:x:1", harvest.Correction{}, harvest.Options{Access: didl.Open})
	assert.Contains(t, repo.Show("urn:x:1", "nl_didl"), "Withheld")
}

func TestAFileThatTheIdentifierResolvesToIsOneFile(t *testing.T) {
	const link = "https://example.org/a.pdf"
	target := `<Component><Resource mimeType="application/pdf" ref="` + link + `"/></Component>`
	for _, items := range [][]string{{target}, {target, testrepo.File(link)}} {
		source := publicRepo(t)
		assert.Equal(t, 1, source.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "T", items...)).Files)
		assert.Len(t, mirrorOf(t, source, "nl_didl").Record("urn:x:1").Work.Files, 1)
		source.Correct("urn:x:1", harvest.Correction{RemoveFiles: []string{link}}, plain)
		mirrored := mirrorOf(t, source, "nl_didl").Record("urn:x:1").Work
		assert.Equal(t, []any{0, link}, []any{len(mirrored.Files), mirrored.Landing.Target})
	}
}

func TestOwnDIDLIsKnownWithoutALinkOfSheafs(t *testing.T) {
	repo := testrepo.New(t)
	document := strings.Replace(talkativeDIDL(), "<seal ", closedFile+"<seal ", 1)
	repo.Put(plain, "w.xml", document)
	for _, prefix := range []string{"didl", "nl_didl"} {
		assert.Equal(t, harvest.Unchanged, repo.Put(plain, "own.xml", repo.Show("hdl:1/2", prefix)).Status, prefix)
	}
	assert.NotContains(t, testrepo.Codes(repo.Put(plain, "w.xml", document)), "own-output")
}

func TestATargetsRestrictionHoldsForItsFile(t *testing.T) {
	repo := testrepo.New(t)
	target := "<Component>" + testrepo.Statement(closedFile) + `<Resource mimeType="application/pdf" ref="a.pdf"/></Component>`
	assert.Equal(t, 1, repo.Put(plain, "w.xml", testrepo.DIDL("urn:x:1", "T", target, testrepo.File("a.pdf")), "a.pdf", "%PDF").Files)
	assert.Equal(t, didl.Closed, repo.Record("urn:x:1").Work.Files[0].Access)
}

func TestARecordOnAFileDescribesAWorkThatHasNoOtherTitle(t *testing.T) {
	assert.Equal(t, "Chapter", testrepo.New(t).Put(plain, "w.xml",
		strings.Replace(testrepo.DIDL("urn:x:1", "T", testrepo.File("https://example.org/a.pdf", testrepo.DC("Chapter"))), "<dc:title>T</dc:title>", "<dc:subject>Salt</dc:subject>", 1)).Title)
}

func TestAChangeUnderTheSameDateIsNoOwnOutput(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "w.xml", talkativeDIDL())
	own := repo.Show("hdl:1/2", "didl")
	assert.Equal(t, harvest.Updated, repo.Put(plain, "own.xml", strings.Replace(own, "/a.pdf", "/b.pdf", 1)).Status)

	mods := metadataPart(`<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>T</title></titleInfo></mods>`)
	page := part("humanStartPage", `<Resource mimeType="text/html" ref="https://example.org/page"/>`)
	extra := metadataPart(`<shelf xmlns="urn:example">B 12</shelf>`)
	document := strings.Replace(testrepo.DIDL("urn:x:2", "T", mods, extra, page), testrepo.DC("T"), `<list xmlns="urn:example"/>`, 1)
	repo.Put(plain, "w.xml", document)
	assert.Equal(t, harvest.Updated, repo.Put(plain, "w.xml", strings.NewReplacer(extra, "", metadataPart(`<list xmlns="urn:example"/>`), "").Replace(document)).Status)
}
