package dspace_test

import (
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

type exported struct {
	handle, title string
	files         []string
	leftOut       int
}

// corpus has what each export holds. The one without a work is a collection.
var corpus = map[string][]exported{
	"dspace-aip/ITEM@2429-2701.zip": {{"2429/2701", "Wood Wide Web", []string{"Wood Wide Web[1].pdf: open"}, 2}},
	"dspace-aip/ITEM@2429-2703.zip": {{"2429/2703", "Newswire", []string{"Newswire[1].pdf: open"}, 2}},
	"dspace-aip/aip_1314.zip":       nil,
	"dspace-aip/ubc-2696-mets.xml":  {{"2429/2696", "V is for Volcanology", []string{"V is for Volcanology[1].pdf: open, absent"}, 2}},
	"dspace-aip/ubc-2699-mets.xml":  {{"2429/2699", "Digging Deeper", []string{"Digging Deeper[1].pdf: open, absent"}, 2}},
	"dspace-aip/ubc-2702-mets.xml":  {{"2429/2702", "Stephen Chatman's Dilemma", []string{"Stephen Chatman's Dilemma[1].pdf: open, absent"}, 2}},
	"dspace-saf/brage-11": {{"11250/2753238", "Simulated precipitation fields", []string{
		"Simulated precipitation fields with variance consistent interpolation.pdf: unstated",
	}, 3}},
	"dspace-saf/brage-nve": {{"11250/2836938", "A reconstruction of Jostedalsbreen", []string{"glacier_outlines_Jostedalsbreen_LIA.zip: unstated"}, 2}},
	"dspace-saf/brage-slashes-in-names.zip": {{"11250/3024509", "Chasing the Collaborative", []string{
		"Habbestad_Chasing_the_Collaborative_Avhandling.pdf: unstated",
		"Sound example 1: Luigi Nono: Das atmende Klarsein (excerpt), transition between movement I–II: unstated",
		"Sound example 2: Excerpt from material catalogue developed by Habbestad/Snoei: unstated",
		"Sound example 3: Workshop excerpts – strategies 1–4: unstated",
		"Sound example 4: Excerpt from Unarchiving, the Venice version: unstated",
		"Sound example 5: Unarchivings – the Stockholm version: unstated",
	}, 5}},
	"dspace-saf/dspace-saf-bitstreams.zip":    {{"", "A Tale of Two Cities", []string{"file1.txt: unstated"}, 0}},
	"dspace-saf/dspace-saf-relationships.zip": {{"", "A Tale of Two Cities", nil, 0}},
}

func TestEveryExportInTheCorpusGivesItsWorksFilesAndAccess(t *testing.T) {
	dir := testenv.Corpus(t, "corpus/exports")
	paths, err := filepath.Glob(dir + "/dspace-*/*")
	require.NoError(t, err)
	require.Len(t, paths, len(corpus))
	for _, name := range slices.Sorted(maps.Keys(corpus)) {
		readings := read(t, filepath.Join(dir, name)).readings
		require.Len(t, readings, len(corpus[name]), name)
		for i, want := range corpus[name] {
			r := readings[i]
			assert.Equal(t, want.files, filesOf(t, r), name)
			assert.Equal(t, want.handle, r.Submission.Claim.Move.Former.Item.Value(), name)
			assert.Contains(t, r.Summary.Title, want.title, name)
			assert.Len(t, r.LeftOut, want.leftOut, name)
		}
	}
}

func TestAVisitorGetsOnlyTheOpenFilesOfTheCorpus(t *testing.T) {
	for name, works := range corpus {
		repo, path := testrepo.New(t), testenv.Corpus(t, "corpus/exports/"+name)
		results := repo.Ingest(harvest.Options{}, path)
		require.Len(t, results, len(works), name)
		for i, want := range works {
			record := repo.Record(results[i].ID)
			held := slices.DeleteFunc(slices.Clone(want.files), func(file string) bool { return strings.HasSuffix(file, "absent") })
			require.Len(t, record.Work.Files, len(held), name)
			for j, f := range record.Work.Files {
				address := url.URL{Path: "/works/" + record.UUID + "/files/" + f.Path}
				assert.Equal(t, held[j] == f.Name+": open", repo.Do("GET", address.String(), "").Status == http.StatusOK, held[j])
			}
			assert.Equal(t, harvest.Unchanged, repo.Ingest(harvest.Options{}, path)[i].Status, name)
		}
	}
}
