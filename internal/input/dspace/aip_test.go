package dspace_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/internal/base/oldlink"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

func TestAPackagedItemMovesInWithItsRealNames(t *testing.T) {
	const uuid = "00000000-0000-4000-8000-000000000001"
	a := thesisAIP(4)
	a.files, a.primary = append(a.files, bitstream{name: "thesis.pdf", content: "other", policies: staff, href: "bitstream_" + uuid + ".pdf"}), 4
	r := readOne(t, a.entries()...)
	doc := documentOf(t, r)
	assert.Empty(t, r.Findings)
	assert.Equal(t, model.Former{Item: oldlink.Handle("99999/4"), Site: "old.example.org", Accessioned: "2021-02-03T04:05:06Z"}, r.Submission.Claim.Move.Former)
	assert.Equal(t, time.Date(2024, 5, 6, 7, 8, 9, 0, time.UTC), doc.Modified)
	assert.Equal(t, []string{"thesis.pdf: restricted", "thesis.pdf: open"}, filesOf(t, r))
	assert.Equal(t, []string{"thesis.pdf", "2/thesis.pdf"}, []string{doc.Files[0].Path, doc.Files[1].Path})
	assert.Equal(t, []model.FormerFile{{Number: "4", ID: oldlink.Bitstream(uuid)}, {Number: "1"}}, []model.FormerFile{doc.Files[0].Former, doc.Files[1].Former})
	assert.Equal(t, []string{"Sample, Ada"}, metadata.Names(doc.Description.Values.Creators))
	assert.Subset(t, metadata.Texts(doc.Description.Values.Notes), []string{"Submitter: " + depositor, "Deposit licence: " + licence})
}

func TestAFileHasWhatItsOwnPoliciesSay(t *testing.T) {
	for policies, want := range map[string]string{
		staff + anyone: "open", staff: "restricted", nobody: "closed", "": "open",
		staff + anyoneWith(`start-date="2031-01-02" in-effect="false"`): "open from 2031-01-02",
		anyoneWith(`end-date="2031-01-02"`):                             "unknown-level",
	} {
		a := aip{handle: "99999/4", bundlePolicies: anyone, files: []bitstream{{name: "a", policies: policies}}}
		assert.Equal(t, []string{"a: " + want}, filesOf(t, readOne(t, a.entries()...)), policies)
	}
	silent := aip{handle: "99999/4", policies: anyone, files: []bitstream{{name: "a"}}}
	assert.Equal(t, []string{"a: unstated"}, filesOf(t, readOne(t, silent.entries()...)), "leave to see the page says nothing of a file")
}

func TestAPackageShowsItsItemsStanding(t *testing.T) {
	for _, c := range []struct {
		aip
		want  model.Standing
		codes []string
	}{
		{aip{handle: "99999/4", policies: anyoneWith(`start-date="2020-01-01"`)}, model.Published, nil},
		{aip{handle: "99999/4", policies: nobody, technical: []string{"dc.rights.accessRights=WITHDRAWN"}}, model.Withdrawn, nil},
		{aip{handle: "99999/4", policies: staff}, model.Withdrawn, []string{"dspace-private"}},
		{aip{handle: "99999/4", policies: anyoneWith(`start-date="2031-01-01"`)}, model.Withdrawn, []string{"dspace-private"}},
		{aip{handle: "null", policies: staff}, model.Unreviewed, nil},
	} {
		r := readOne(t, c.entries()...)
		assert.Equal(t, c.want, r.Submission.Claim.Move.Standing, c.aip)
		assert.ElementsMatch(t, c.codes, r.Findings.Codes(), c.aip)
	}
}

func TestAnItemIsInEverySetAboveItHoweverPackagesAreGiven(t *testing.T) {
	packages := map[string]aip{
		"a": thesisAIP(4), "b": container("COLLECTION", "99999/3", "Theses", "99999/2"), "c": container("COMMUNITY", "99999/2", "Earth", "99999/1"),
		"d": container("COMMUNITY", "99999/1", "Science", "99999/0"), "e": {kind: "SITE", handle: "99999/0"},
	}
	var folders, zips, repacked []string
	for name, a := range packages {
		entries := a.entries()
		folders, zips = append(folders, under(name, entries)...), append(zips, name+".zip", zipOf(t, entries...))
		if name == "a" {
			entries = under("item", entries)
		}
		repacked = append(repacked, name+".zip", zipOf(t, slices.Concat(entries[2:], entries[:2])...))
	}
	want := []model.Set{{Spec: "col_99999_3", Name: "Theses"}, {Spec: "com_99999_2", Name: "Earth"}, {Spec: "com_99999_1", Name: "Science"}}
	for i, files := range [][]string{folders, zips, repacked, {"all.zip", zipOf(t, zips...)}, {"all.zip", zipOf(t, folders...)}, {"all.zip", zipOf(t, repacked...)}} {
		o := read(t, testenv.Files(t, files...))
		require.Len(t, o.readings, 1, i)
		assert.Equal(t, want, o.sets, i)
		assert.Equal(t, want, documentOf(t, o.readings[0]).Sets, i)
		assert.Equal(t, []string{"thesis.pdf: open"}, filesOf(t, o.readings[0]), i)
	}
}

func TestCommunitiesInACircleAreEachNamedOnce(t *testing.T) {
	r := readOne(t, "a.zip", zipOf(t, thesisAIP(4).entries()...), "b.zip", zipOf(t, container("COLLECTION", "99999/3", "Theses", "99999/2").entries()...),
		"c.zip", zipOf(t, container("COMMUNITY", "99999/2", "Earth", "99999/2").entries()...))
	assert.Len(t, documentOf(t, r).Sets, 2)
}

func TestADamagedPackageHarmsNoOther(t *testing.T) {
	altered, emptied := thesisAIP(4).entries(), []string{"mets.xml", "", "bitstream_1.csv", "title\nA row\n"}
	altered[3] = "%PDF-1.4 X"
	whole := zipOf(t, thesisAIP(5).entries()...)
	o := read(t, testenv.Files(t, "altered.zip", zipOf(t, altered...), "cut.zip", whole[:len(whole)/2], "emptied.zip", zipOf(t, emptied...), "whole.zip", whole))
	require.Len(t, o.readings, 4)
	assert.Equal(t, []string{"checksum-mismatch"}, o.readings[0].Findings.Codes())
	assert.Equal(t, "Dunes 4", o.readings[0].Summary.Title)
	assert.Equal(t, []string{"thesis.pdf: open"}, filesOf(t, o.readings[1]))
	assert.Equal(t, []string{"bad-zip"}, o.readings[2].Findings.Codes())
	assert.True(t, o.readings[3].Refused())
}

func TestAManifestAloneNamesItsFiles(t *testing.T) {
	r := readOne(t, "item.xml", thesisAIP(4).entries()[1])
	assert.Equal(t, []string{"thesis.pdf: open, absent"}, filesOf(t, r))
	assert.EqualValues(t, 10, r.Summary.Bytes)

	const address = "https://old.example.org/bitstreams/00000000-0000-4000-8000-000000000001/download"
	r = readOne(t, aip{handle: "99999/4", files: []bitstream{{name: "a.pdf", href: address}}}.entries()...)
	assert.Equal(t, []string{"file-missing"}, r.Findings.Codes())
	assert.Equal(t, address, documentOf(t, r).Files[0].URL)
	assert.Equal(t, model.FormerFile{Number: "1", ID: oldlink.ParseText(address).File}, documentOf(t, r).Files[0].Former)
}

func TestTheMETSThatDSpaceGivesHarvestersIsNoPackage(t *testing.T) {
	record := strings.Replace(thesisAIP(4).entries()[1], "http://www.dspace.org/schema/aip/mets_aip_1_0.xsd", "DSpace METS SIP Profile 1.0", 1)
	r := readOne(t, "mets.xml", record)
	assert.Equal(t, "mets", r.Format)
	assert.Nil(t, r.Submission.Claim.Move)
}

func TestALargePackageInsideAZIPIsRead(t *testing.T) {
	noise := make([]byte, 5<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	a := aip{handle: "99999/4", files: []bitstream{{name: "film.bin", content: string(noise)}}}
	r := readOne(t, "all.zip", zipOf(t, "item.zip", zipOf(t, a.entries()...)))
	assert.EqualValues(t, len(noise), documentOf(t, r).Files[0].Size)
}

func TestZIPsInsideAZIPShareItsLimit(t *testing.T) {
	inner := zipOf(t, aip{handle: "99999/4", files: []bitstream{{name: "a", content: strings.Repeat("a", 60_000)}}}.entries()...)
	o := readWithin(t, 100_000, testenv.Files(t, "all.zip", zipOf(t, "1.zip", inner, "2.zip", inner)))
	require.Len(t, o.readings, 2)
	assert.False(t, o.readings[0].Refused())
	assert.Equal(t, []string{"limit-unpacked"}, o.readings[1].Findings.Codes())

	assert.ErrorContains(t, readOne(t, "1.zip", zipOf(t, "2.zip", zipOf(t, "3.zip", inner))).Findings.FirstError(), "two ZIPs deep")
}
