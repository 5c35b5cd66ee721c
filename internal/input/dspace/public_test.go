package dspace_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// allPublic returns every list and page that a visitor can get.
func allPublic(repo *testrepo.Repo, results []harvest.Result) string {
	paths := []string{"/", "/search", "/oai?verb=ListSets"}
	for _, prefix := range []string{"didl", "nl_didl", "oai_dc", "mods", "oai_openaire", "oai_datacite"} {
		paths = append(paths, "/oai?verb=ListRecords&metadataPrefix="+prefix)
	}
	var all strings.Builder
	for _, result := range results {
		uuid := repo.Record(result.ID).UUID
		paths = append(paths, "/works/"+uuid)
		all.WriteString(repo.Do("GET", "/api/works/"+uuid, "").Body)
	}
	for _, path := range paths {
		all.WriteString(repo.Get(path))
	}
	return all.String()
}

var mailAddress = regexp.MustCompile(`[\w.-]+@[a-z][\w.-]+\w`)

func requireNoPrivateAddressIsPublic(t *testing.T, works int, paths ...string) {
	var private []string
	for _, r := range read(t, paths...).readings {
		doc := documentOf(t, r)
		private = append(private, mailAddress.FindAllString(fmt.Sprint(string(r.Original.Bytes), doc.Description.Values.Notes, doc.Unplaced), -1)...)
	}
	require.NotEmpty(t, private)
	repo := testrepo.New(t)
	results := repo.Ingest(harvest.Options{}, paths...)
	require.Len(t, results, works)
	public := allPublic(repo, results)
	for _, result := range results {
		require.Contains(t, public, result.OAIIdentifier)
	}
	for _, text := range append(private, "Deposit licence", "Made available in DSpace") {
		require.False(t, strings.Contains(public, text), text)
	}
	assert.NotContains(t, repo.Get("/search?q="+private[0]), "/works/")
}

func TestNoPrivateAddressIsPublic(t *testing.T) {
	contact := []string{"metadata_local.xml", dublinCore("local.contact=Write to bo@example.org", "local.author.email=cy@example.org")}
	dir := testenv.Files(t, slices.Concat(under("4", thesisAIP(4).entries()), under("5", append(thesisArchived(5), contact...)))...)
	requireNoPrivateAddressIsPublic(t, 2, dir)
}

func TestNoPrivateAddressInTheCorpusIsPublic(t *testing.T) {
	requireNoPrivateAddressIsPublic(t, 10, testenv.Corpus(t, "corpus/exports/dspace-aip"), testenv.Corpus(t, "corpus/exports/dspace-saf"))
}
