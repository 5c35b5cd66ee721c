package feed_test

import (
	"bytes"
	"net/http"
	"regexp"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/dev/workload"
)

// These are for profiling. The figures that count come from internal/dev/bench.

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
	defer runtime.KeepAlive(make([]byte, 24<<20)) // as the program does
	repo := testrepo.New(b)
	require.NoError(b, harvest.Ingest(b.Context(), repo.Store, input(b), harvest.Options{}))
	for _, prefix := range []string{"didl", "oai_dc", "oai_openaire", "oai_datacite"} {
		b.Run(prefix, func(b *testing.B) { listRecords(b, repo, prefix) })
	}
}

func listRecords(b *testing.B, repo *testrepo.Repo, prefix string) {
	client, token := &http.Client{Transport: &http.Transport{DisableCompression: true}}, regexp.MustCompile(`>([^<]+)</resumptionToken>`)
	var page bytes.Buffer
	for b.Loop() {
		query := "metadataPrefix=" + prefix
		if match := token.FindSubmatch(page.Bytes()[max(0, page.Len()-200):]); match != nil {
			query = "resumptionToken=" + string(match[1])
		}
		response, err := client.Get(repo.URL + "/oai?verb=ListRecords&" + query)
		require.NoError(b, err)
		page.Reset()
		_, err = page.ReadFrom(response.Body)
		require.NoError(b, err)
		require.NoError(b, response.Body.Close())
	}
	b.ReportMetric(float64(b.N*200)/b.Elapsed().Seconds(), "records/s")
}
