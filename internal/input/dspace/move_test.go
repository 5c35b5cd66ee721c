package dspace_test

import (
	"crypto/md5"
	"fmt"
	"net/http"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

func TestASiteMovesInFromItsPackages(t *testing.T) {
	embargoed, withdrawn, unreviewed := thesisAIP(4), thesisAIP(5), thesisAIP(6)
	embargoed.files = append(embargoed.files, bitstream{name: "data.csv", content: "title\nA row\n", policies: anyoneWith(`start-date="2027-01-01"`)})
	withdrawn.technical = append(withdrawn.technical, "dc.rights.accessRights=WITHDRAWN")
	unreviewed.handle, unreviewed.fields = "null", []string{"dc.title=Draft"}
	repo := testrepo.New(t)
	repo.Ingest(harvest.Options{}, testenv.Files(t, "all.zip", zipOf(t,
		"4.zip", zipOf(t, embargoed.entries()...), "5.zip", zipOf(t, withdrawn.entries()...), "6.zip", zipOf(t, unreviewed.entries()...),
		"3.zip", zipOf(t, container("COLLECTION", "99999/3", "Theses &amp; papers", "99999/2").entries()...),
		"2.zip", zipOf(t, container("COMMUNITY", "99999/2", "Earth", "99999/0").entries()...),
	)))
	list := repo.Get("/oai?verb=ListRecords&metadataPrefix=oai_dc&set=com_99999_2")
	assert.Contains(t, list, "<identifier>oai:old.example.org:99999/4</identifier>")
	assert.Contains(t, repo.Get("/oai?verb=ListSets"), "<setSpec>col_99999_3</setSpec>\n<setName>Theses &amp; papers</setName>")
	everything := repo.Get("/oai?verb=ListRecords&metadataPrefix=didl") + repo.Get("/search")
	assert.NotContains(t, everything, "Dunes 5")
	assert.NotContains(t, everything, "Draft")

	files := "/works/" + repo.Record("hdl:99999/4").UUID + "/files/"
	assert.Equal(t, "%PDF-1.4 4", repo.Get(files+"thesis.pdf"))
	assert.Equal(t, http.StatusUnauthorized, repo.Do("GET", files+"data.csv", "").Status)
	assert.Equal(t, repo.URL+files+"data.csv", repo.Do("GET", "/bitstream/99999/4/4/renamed.csv", "").Header.Get("Location"))
}

func TestACompleteCopyAddsWhatAManifestOnlyNamed(t *testing.T) {
	repo, entries := testrepo.New(t), thesisAIP(4).entries()
	require.Contains(t, testrepo.Codes(repo.Put(harvest.Options{}, entries[:2]...)), "file-missing")
	assert.Equal(t, 1, repo.Put(harvest.Options{}, entries...).Files)
	assert.Equal(t, 1, repo.Put(harvest.Options{}, entries[:2]...).Files, "a poorer copy takes nothing away")
}

func TestACollectionThatComesLaterNamesItsSet(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(harvest.Options{}, thesisArchived(4)...)
	for _, name := range []string{"Theses", "Dissertations"} {
		repo.Ingest(harvest.Options{}, testenv.Files(t, container("COLLECTION", "99999/3", name, "99999/2").entries()...))
		assert.Contains(t, repo.Get("/oai?verb=ListSets"), "<setSpec>col_99999_3</setSpec>\n<setName>"+name+"</setName>")
	}
}

func TestAnArchiveInABagMovesIn(t *testing.T) {
	item, manifest := under("data/1", thesisArchived(4)), ""
	for pair := range slices.Chunk(item, 2) {
		manifest += fmt.Sprintf("%x  %s\n", md5.Sum([]byte(pair[1])), pair[0])
	}
	r := readOne(t, append(item, "bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n", "manifest-md5.txt", manifest)...)
	assert.Equal(t, []string{"thesis.pdf: unstated"}, filesOf(t, r))
}
