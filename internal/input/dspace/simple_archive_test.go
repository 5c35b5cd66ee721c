package dspace_test

import (
	"crypto/md5"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"sheaf/internal/base/oldlink"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/input"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

var titled = dublinCore("dc.title=Dunes")

func TestAnArchivedItemMovesInWithOnlyItsContent(t *testing.T) {
	r := readOne(t, append(thesisArchived(4), "metadata_local.xml", dublinCore("local.faculty=Earth"))...)
	doc := documentOf(t, r)
	assert.Empty(t, r.Findings)
	assert.Equal(t, &model.Move{Former: model.Former{Item: oldlink.Handle("99999/4"), Accessioned: "2021-02-03T04:05:06Z"}}, r.Submission.Claim.Move)
	assert.Equal(t, input.Summary{ID: "https://hdl.handle.net/99999/4", Title: "Dunes 4", Files: 1, Bytes: 10}, r.Summary)
	assert.Equal(t, []string{"thesis.pdf: unstated"}, filesOf(t, r))
	assert.Equal(t, fmt.Sprintf("%x", md5.Sum([]byte("%PDF-1.4 4"))), doc.Files[0].MD5)
	assert.Equal(t, []input.LeftOut{{Kind: "deposit licences", Size: int64(len(licence))}, {Kind: "extracted texts", Size: 5}}, r.LeftOut)
	assert.Equal(t, []string{"Submitted by Ada Sample (" + depositor + ")", "Deposit licence: " + licence}, metadata.Texts(doc.Description.Values.Notes))
	assert.Equal(t, []metadata.Unplaced{{Field: "local.faculty", Text: "Earth"}}, doc.Unplaced)
	assert.Equal(t, []model.Set{{Spec: "col_99999_3"}}, doc.Sets)
	assert.Zero(t, doc.Modified)
	assert.Equal(t, dublinCore(thesisFields(4)...), string(r.Original.Bytes))
}

func TestAnArchiveIsTheSameHoweverItIsGiven(t *testing.T) {
	item := thesisArchived(4)
	want := readOne(t, item...)
	dir := testenv.Files(t, slices.Concat(under("folder/1", item), []string{
		"one.zip", zipOf(t, under("export/1", item)...), "flat.zip", zipOf(t, item...), "outer.zip", zipOf(t, "inner.zip", zipOf(t, under("1", item)...)),
	})...)
	all, err := filepath.Glob(dir + "/folder/1/*")
	require.NoError(t, err)
	for _, paths := range [][]string{{dir + "/folder"}, {dir + "/folder/1/dublin_core.xml"}, all, {dir + "/one.zip"}, {dir + "/flat.zip"}, {dir + "/outer.zip"}} {
		o := read(t, paths...)
		require.Len(t, o.readings, 1, paths)
		assert.Equal(t, want.Submission, o.readings[0].Submission, paths)
		assert.Empty(t, o.notices, paths)
	}
}

func TestContentsIsReadAsPeopleSaveIt(t *testing.T) {
	const clean = "é.pdf\tbundle:ORIGINAL\nb c.pdf\tbundle:ORIGINAL\tprimary:true \tdescription:Main\nlicense.txt\tbundle:LICENSE\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	require.NoError(t, err)
	for _, contents := range []string{
		clean, wide, "\ufeff" + clean,
		"\xe9.pdf\r\n\r\nb c.pdf\tdescription:Main\tprimary:true\r\nlicense.txt",
		"é.pdf\rb c.pdf    bundle:ORIGINAL primary:true  description:Main\rlicense.txt bundle:LICENSE\r",
		"é.pdf\né.pdf\n-r -s 1 -f b c.pdf\tBundle: original\tprimary:true\tdescription:Main\tiiif-label:1\nlicense.txt\n",
	} {
		r := readOne(t, "dublin_core.xml", titled, "contents", contents, "é.pdf", "a", "B C.pdf", "b", "license.txt", licence)
		assert.Equal(t, []string{"b c.pdf: unstated", "é.pdf: unstated"}, filesOf(t, r), "%q", contents)
		assert.Equal(t, "Main", documentOf(t, r).Files[0].Description)
		assert.Empty(t, r.Findings)
	}
}

func TestPermissionsInContentsStateAccess(t *testing.T) {
	r := readOne(t, "dublin_core.xml", titled, "a", "", "b", "", "c", "", "d", "", "e", "", "contents",
		"a\tpermissions:-r 'Anonymous'\nb\tpermissions: -r 'Staff'\nc\tpermissions:-w 'Anonymous'\nd\tpermissions:staff\ne\tpermissions:-r 'Anonymous'\tpermissions:-r 'Staff'")
	assert.Equal(t, []string{"a: open", "b: restricted", "c: unstated", "d: unknown-level", "e: open"}, filesOf(t, r))
}

func TestAnItemCannotNameWhatLiesOutsideIt(t *testing.T) {
	o := read(t, testenv.Files(t, append(under("2", thesisArchived(4)), "1/dublin_core.xml", titled, "1/contents", "../2/thesis.pdf\n/thesis.pdf\ngone.pdf\n")...))
	assert.Equal(t, []string{"../2/thesis.pdf: unstated, absent", "/thesis.pdf: unstated, absent", "gone.pdf: unstated, absent"}, filesOf(t, o.readings[0]))
	assert.Equal(t, "_2_thesis.pdf", documentOf(t, o.readings[0]).Files[0].Path)
}

func TestAnItemsFilesAreNeverReadAsDocuments(t *testing.T) {
	const table = "title\nA row\n"
	files := []string{"contents", "data/rows.csv\tbundle:ORIGINAL\nmetadata_rows.xml\tbundle:ORIGINAL\n", "data/rows.csv", table, "metadata_rows.xml", "<rows/>"}
	r := readOne(t, append(files, "dublin_core.xml", titled, "unlisted.csv", table, ".DS_Store", "")...)
	assert.Equal(t, []string{"data/rows.csv: unstated", "metadata_rows.xml: unstated"}, filesOf(t, r))
	require.Equal(t, []string{"lost-part"}, r.Findings.Codes())
	assert.Contains(t, r.Findings[0].Message, "unlisted.csv")

	for want, damage := range map[string][]string{
		"the item has no dublin_core.xml": nil,
		"it holds <dc>":                   {"dublin_core.xml", "<dc/>"},
		"no handle such as 123/4":         {"dublin_core.xml", titled, "handle", "four"},
		"metadata_local.xml: ":            {"dublin_core.xml", titled, "metadata_local.xml", "<dublin_core>"},
		"":                                {"dublin_core.xml", ""},
	} {
		assert.ErrorContains(t, readOne(t, slices.Concat(files, damage)...).Findings.FirstError(), want)
	}
}

func TestAnItemAboveOthersDoesNotHideThem(t *testing.T) {
	o := read(t, testenv.Files(t, append(thesisArchived(4), under("5", thesisArchived(5))...)...))
	assert.Len(t, o.readings, 2)
	assert.Empty(t, o.notices)
}

func TestProvenanceShowsAnArchivedItemsStanding(t *testing.T) {
	const (
		submitted  = "dc.description.provenance=Submitted by Ada"
		withdrawn  = "dc.description.provenance=Item withdrawn by Ada on 2022"
		reinstated = "dc.description.provenance=Item reinstated by Ada on 2023"
		accession  = "dc.date.accessioned=2021"
	)
	for want, cases := range map[model.Standing][][]string{
		model.Published:  {{}, {submitted, accession}, {accession, withdrawn, reinstated}, {submitted, "dc.description.provenance=Made available in DSpace on 2021"}},
		model.Withdrawn:  {{accession, withdrawn}, {accession, withdrawn, reinstated, withdrawn}},
		model.Unreviewed: {{submitted}},
	} {
		for _, fields := range cases {
			r := readOne(t, "dublin_core.xml", dublinCore(append(fields, "dc.title=Dunes")...))
			assert.Equal(t, want, r.Submission.Claim.Move.Standing, fields)
			assert.NotEmpty(t, documentOf(t, r).Fingerprint, "it has no handle")
		}
	}
}

func TestAnItemIsKnownByItsOwnAddresses(t *testing.T) {
	const uuid = "00000000-0000-4000-8000-000000000001"
	r := readOne(t, "handle", "99999/4", "dublin_core.xml", dublinCore("dc.identifier.uri=https://copy.example.org/handle/88888/1", "dc.identifier.uri=http://hdl.handle.net/88888/1",
		"dc.identifier.uri=https://Old.example.org/xmlui/handle/99999/4", "dc.identifier.uri=https://old.example.org/items/"+uuid))
	assert.Equal(t, model.Former{Item: oldlink.Handle("99999/4"), Aliases: []oldlink.Key{oldlink.Item(uuid)}, Site: "old.example.org"}, r.Submission.Claim.Move.Former)
	assert.Equal(t, "https://hdl.handle.net/99999/4", documentOf(t, r).Identifier)

	r = readOne(t, "dublin_core.xml", dublinCore("dc.identifier.uri=http://hdl.handle.net/99999/4"))
	assert.Equal(t, model.Former{Item: oldlink.Handle("99999/4")}, r.Submission.Claim.Move.Former)
}

func TestOtherBundlesAreAccountedFor(t *testing.T) {
	r := readOne(t, "dublin_core.xml", titled, "contents", "license_rdf\tbundle:CC-LICENSE\nsigned.pdf\tbundle:LICENSE\nmaster.tif\tbundle:MASTERS",
		"license_rdf", `<license resource="http://creativecommons.org/licenses/by/4.0/"/>`, "signed.pdf", "%PDF-1.4\n\x00\x01\x02", "master.tif", "II*")
	assert.Equal(t, "http://creativecommons.org/licenses/by/4.0/", documentOf(t, r).Description.Values.Licence.URI)
	assert.Empty(t, filesOf(t, r))
	assert.Equal(t, []string{"lost-part", "lost-part"}, r.Findings.Codes())
	assert.Contains(t, r.LeftOut, input.LeftOut{Kind: "files of the bundle MASTERS", Size: 3, Name: "master.tif"})
}

func TestAPersonIsNoWork(t *testing.T) {
	r := readOne(t, "dublin_core.xml", dublinCore(), "metadata_dspace.xml", dublinCore("dspace.entity.type=Person"))
	assert.Equal(t, []string{"no-work"}, r.Findings.Codes())
}
