package dspace_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

// BenchmarkMove takes in 50,000 items, and reports the most memory that Go held meanwhile.
func BenchmarkMove(b *testing.B) {
	const items = 50_000
	archived := func(n int) []string { return under(fmt.Sprint(n), thesisArchived(n)) }
	packaged := func(n int) []string { return []string{fmt.Sprint(n, ".zip"), zipOf(b, thesisAIP(n).entries()...)} }
	for _, c := range []struct {
		name   string
		item   func(int) []string
		zipped bool
	}{{"archive", archived, false}, {"zipped archive", archived, true}, {"packages", packaged, false}, {"zipped packages", packaged, true}} {
		b.Run(c.name, func(b *testing.B) {
			var files []string
			for n := range items {
				files = append(files, c.item(10+n)...)
			}
			if c.zipped {
				files = []string{"export.zip", zipOf(b, files...)}
			}
			dir, peak := testenv.Files(b, files...), uint64(0)
			debug.FreeOSMemory()
			for b.Loop() {
				added := 0
				report := func(result harvest.Result) {
					if result.Status == harvest.Added {
						added++
					}
					if added%100 == 1 {
						var memory runtime.MemStats
						runtime.ReadMemStats(&memory)
						peak = max(peak, memory.Sys-memory.HeapReleased)
					}
				}
				require.NoError(b, harvest.Ingest(context.Background(), testrepo.New(b).Store, []string{dir}, harvest.Options{Report: report}))
				require.Equal(b, items, added)
			}
			b.ReportMetric(float64(peak)/1e6, "peak-MB")
		})
	}
}
