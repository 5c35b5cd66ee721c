package metadata

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func metsOf(parts ...string) string {
	return `<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink">` + strings.Join(parts, "") + `</mets>`
}

func metsSection(tag, id, record string) string {
	return fmt.Sprintf(`<%s ID=%q><mdWrap><xmlData>%s</xmlData></mdWrap></%[1]s>`, tag, id, record)
}

func modsTitled(title, more string) string {
	return `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>` + title + `</title></titleInfo>` + more + `</mods>`
}

// metsGroup writes a fileGrp whose files have their names as IDs.
func metsGroup(use, mediaType string, names ...string) string {
	return `<fileGrp USE="` + use + `">` + strings.Join(each(names, func(name string) string {
		return fmt.Sprintf(`<file ID=%q MIMETYPE=%q><FLocat x:href=%q/></file>`, name, mediaType, site+name)
	}), "") + `</fileGrp>`
}

func TestMETSDescribesTheWorkAndNotItsParentOrItsParts(t *testing.T) {
	section := func(id, title string) string {
		return metsSection("dmdSec", id, modsTitled(title, `<identifier type="urn">urn:nbn:de:99-`+id+`</identifier>`))
	}
	const chapter = `<div DMDID="chapter"/>`
	for _, c := range []struct{ name, ownTitle, divs, title, host string }{
		{"an issue", "Spring", `<div DMDID="parent"><mptr/><div LABEL="1850"><mptr/><div><div DMDID="own"/></div></div></div>`, "Spring", "Gazette"},
		{"a volume with only a number", "", `<div DMDID="parent"><mptr/><div DMDID="own" ORDERLABEL="2">` + chapter + `</div></div>`, "Gazette, 2", "Gazette"},
		{"a set of volumes", "Works", `<div DMDID="own"><div DMDID="parent"><mptr/></div>` + chapter + `</div>`, "Works", ""},
		{"a section that no div names", "Dunes", `<div>` + chapter + `<div DMDID="parent"/></div>`, "Dunes", ""},
	} {
		d := readKnown(t, metsOf(section("parent", "Gazette"), section("chapter", "Preface"), section("own", c.ownTitle), `<structMap TYPE="LOGICAL">`+c.divs+`</structMap>`)).Description
		assert.Equal(t, []string{c.title, c.host, "urn:nbn:de:99-own"}, append([]string{d.Title(), d.Host.Title}, Values(d.Identifiers)...), c.name)
	}
	d := readKnown(t, metsOf(section("parent", "Gazette"), `<structMap><div DMDID="parent"><mptr/><div LABEL="No. 3" CONTENTIDS="urn:nbn:de:99-3"/></div></structMap>`)).Description
	assert.Equal(t, []string{"No. 3", "urn:nbn:de:99-3"}, append([]string{d.Title()}, Values(d.Identifiers)...))
}

func TestMETSReadsAnyWrappedFormat(t *testing.T) {
	for _, record := range []string{
		`<title xmlns="http://purl.org/dc/elements/1.1/">Dunes</title>`,
		`<titleInfo xmlns="http://www.loc.gov/mods/v3"><title>Dunes</title></titleInfo>`,
		`<collection xmlns="http://www.loc.gov/MARC21/slim"><record><datafield tag="245"><subfield code="a">Dunes</subfield></datafield></record></collection>`,
		dataCiteOf(`<titles><title>Dunes</title></titles>`),
	} {
		d := readKnown(t, metsOf(metsSection("dmdSec", "d", record))).Description
		assert.Equal(t, "Dunes", d.Title(), record)
	}
}

func TestMETSTakesTheContentOnceInTheOrderOfItsPages(t *testing.T) {
	page := func(n string) string {
		return strings.ReplaceAll(`<div ORDER="#"><fptr FILEID="d#"/><fptr><area FILEID="m#"/></fptr><fptr FILEID="p#"/></div>`, "#", n)
	}
	byProducts := metsGroup("THUMBS", "image/jpeg", "t2", "t10") + metsGroup("MIN", "image/jpeg", "s2") + metsGroup("FULLTEXT", "text/xml", "x2") + metsGroup("TEASER", "image/jpeg", "z")
	pages := metsGroup("DEFAULT", "image/jpeg", "d10", "d2")
	for groups, want := range map[string][]string{
		"":    nil,
		pages: {"d2", "d10"},
		pages + metsGroup("MAX", "image/jpeg", "m10", "m2"):                  {"m2", "m10"},
		pages + metsGroup("MAX", "image/jpeg", "m10"):                        {"d2", "d10"},
		pages + metsGroup("DOWNLOAD", "application/pdf", "p2", "p10", "all"): {"all"},
		pages + metsGroup("DOWNLOAD", "application/pdf", "p2", "p10"):        {"d2", "d10"},
		metsGroup("DOWNLOAD", "application/pdf", "p10", "p2"):                {"p2", "p10"},
		metsGroup("reference", "application/pdf", "a", "b"):                  {"a", "b"},
	} {
		r := readKnown(t, metsOf(`<fileSec>`+byProducts+groups+`</fileSec><structMap TYPE="PHYSICAL"><div><fptr FILEID="all"/>`+page("10")+page("2")+`</div></structMap>`))
		assert.Equal(t, want, fileNames(r), groups)
	}
}

func metsRightsSection(class, dates, display string) string {
	return metsSection("rightsMD", "r", fmt.Sprintf(`<RightsDeclarationMD><Context CONTEXTCLASS=%q %s><Permissions DISPLAY=%q/></Context></RightsDeclarationMD>`, class, dates, display))
}

func TestMETSGivesAFileItsFactsAndItsAccess(t *testing.T) {
	sha1 := strings.Repeat("ab", 20)
	premis := metsSection("techMD", "t", `<object><objectCharacteristics><fixity><messageDigestAlgorithm>SHA-1</messageDigestAlgorithm><messageDigest>`+sha1+
		`</messageDigest></fixity><size>12</size></objectCharacteristics><originalName>in/dunes.pdf</originalName></object>`)
	for _, c := range []struct{ rights, access, end string }{
		{"", "", ""},
		{metsRightsSection("GENERAL PUBLIC", "", "true"), "open", ""},
		{metsRightsSection("GENERAL PUBLIC", `start-date="2040-01-05" in-effect="false"`, "true"), "open", "2040-01-05"},
		{metsRightsSection("GENERAL PUBLIC", `end-date="2040-01-05"`, "false"), "open", "2040-01-05"},
		{metsRightsSection("GENERAL PUBLIC", "", "false"), "restricted", ""},
		{metsRightsSection("MANAGED GRP", "", "true"), "restricted", ""},
	} {
		r := readKnown(t, metsOf(`<amdSec ID="a">`+premis+c.rights+`</amdSec><fileSec><fileGrp><file ADMID="a"><FLocat x:href="file:///a"/><FLocat x:href="`+site+`"/></file></fileGrp></fileSec>`))
		assert.Equal(t, []Link{{URL: site, Name: "dunes.pdf", Size: 12, Checksum: Checksum("sha1:" + sha1), Access: c.access, EmbargoEnd: c.end}}, r.Files, c.rights)
		assert.Empty(t, r.Description.Rights)
	}
}

func TestMETSGivesTheWorkItsRightsAndStartPage(t *testing.T) {
	r := readKnown(t, metsOf(`<amdSec>`, metsRightsSection("MANAGED GRP", "", "true"), metsSection("rightsMD", "v", `<rights><license>`+ccBy+`</license></rights>`),
		metsSection("digiprovMD", "l", `<links><presentation>`+site+`view</presentation></links>`), `</amdSec>`))
	assert.Equal(t, []string{termRestricted, ccBy, site + "view"}, append(Texts(r.Description.Rights), r.Description.Licence.URI, r.StartPage))

	item := `<mets xmlns="http://www.loc.gov/METS/" TYPE="DSpace ITEM"><amdSec>` + metsRightsSection("GENERAL PUBLIC", "", "true") + `</amdSec></mets>`
	assert.Empty(t, readKnown(t, item).Description.Rights, "a public item may have restricted files")
}

func TestMETSIsServedTheSameFromEveryResponse(t *testing.T) {
	served := func(now string) string {
		return allServed(metsOf(`<metsHdr CREATEDATE="`+now+`" LASTMODDATE="`+now+`"/>`, metsSection("dmdSec", "d", modsTitled("Dunes", "")),
			`<amdSec><rightsMD ID="r"><mdWrap OTHERMDTYPE="DSpaceDepositLicense"><binData>private</binData></mdWrap></rightsMD>`,
			metsSection("sourceMD", "s", dimOf("dc.creator=private@example.org")), `</amdSec>`,
			`<fileSec><fileGrp><file><FContent><binData>private</binData></FContent></file></fileGrp></fileSec>`))
	}
	assert.Equal(t, served("2021-02-03T04:05:06Z"), served("2022-02-03T04:05:06Z"))
	assert.NotContains(t, served(""), "private")
}

func metsWithIDs(suffix string) string {
	return strings.ReplaceAll(metsOf(metsSection("dmdSec", "d#", modsTitled("Dunes", "")), `<fileSec><fileGrp><file ID="f#"/></fileGrp></fileSec>`,
		`<structMap><div DMDID="d#"><fptr FILEID="f#"/></div></structMap>`), "#", suffix)
}

func TestMETSWhoseIDsAreNewInEveryResponseIsServedTheSame(t *testing.T) {
	assert.Equal(t, allServed(metsWithIDs("17")), allServed(metsWithIDs("4711")))
}

func TestMETSKeepsItsReferencesWhenItsIDsAreMadeUnique(t *testing.T) {
	scoped := ScopeIDs(metsWithIDs("1"), func() string { return "urn:x:1" })
	assert.Contains(t, scoped, `DMDID="`+idPrefixOf("urn:x:1")+`d1"`)
	assert.Contains(t, scoped, `FILEID="`+idPrefixOf("urn:x:1")+`f1"`)
}

func TestMETSFromEPrintsGivesItsPageAndNoThumbnails(t *testing.T) {
	r := readKnown(t, `<mets xmlns="http://www.loc.gov/METS/" xmlns:x="http://www.w3.org/1999/xlink" OBJID="`+site+`id/eprint/7"><fileSec>`+
		metsGroup("reference", "", "7/1/a.pdf", "7/2/lightbox.jpg", "7/3/indexcodes.txt")+`</fileSec></mets>`)
	assert.Equal(t, []string{"7/1/a.pdf", site + "id/eprint/7"}, append(fileNames(r), r.StartPage))
}
