package feed_test

import (
	"io"
	"net/http"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/testrepo"
	"sheaf/internal/workload"
)

// These are for profiling. The figures that count come from internal/bench.

const theses = 30_000

func input(b *testing.B) []string {
	dir := b.TempDir()
	require.NoError(b, workload.Write(dir, 0, theses, 1000))
	return []string{dir}
}

func BenchmarkIngest(b *testing.B) {
	paths := input(b)
	for b.Loop() {
		require.NoError(b, harvest.Ingest(b.Context(), testrepo.New(b).Store, paths, harvest.Options{}))
	}
	b.ReportMetric(float64(b.N*theses)/b.Elapsed().Seconds(), "records/s")
}

func BenchmarkListRecords(b *testing.B) {
	repo := testrepo.New(b)
	require.NoError(b, harvest.Ingest(b.Context(), repo.Store, input(b), harvest.Options{}))
	token := regexp.MustCompile(`>([^<]+)</resumptionToken>`).FindStringSubmatch(repo.Get("/oai?verb=ListRecords&metadataPrefix=didl"))[1]
	client := &http.Client{Transport: &http.Transport{DisableCompression: true}}
	for b.Loop() {
		response, err := client.Get(repo.URL + "/oai?verb=ListRecords&resumptionToken=" + token)
		require.NoError(b, err)
		_, err = io.Copy(io.Discard, response.Body)
		require.NoError(b, err)
		require.NoError(b, response.Body.Close())
	}
	b.ReportMetric(float64(b.N*200)/b.Elapsed().Seconds(), "records/s")
}
