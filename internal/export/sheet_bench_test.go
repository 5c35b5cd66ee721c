package export_test

import (
	"fmt"
	"strings"
	"testing"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

const benchmarkRows = 3000

func dspaceSheet(b *testing.B) string {
	var sheet strings.Builder
	sheet.WriteString("id,collection,dc.contributor.author,dc.date.issued,dc.description.abstract[en],dc.identifier.uri,dc.subject,dc.title[en],dc.type\n")
	for i := range benchmarkRows {
		fmt.Fprintf(&sheet, "00000000-0000-4000-8000-%012d,1234/2,\"Sample%[1]d, Ada||Other, Bo\",2020-01-02,%s,http://hdl.handle.net/1234/%[1]d,a||b,Title %[1]d,Article\n", i, strings.Repeat("word ", 100))
	}
	return testenv.Files(b, "works.csv", sheet.String())
}

func BenchmarkIngestOfDSpacesSheet(b *testing.B) {
	sheet := dspaceSheet(b)
	for b.Loop() {
		testrepo.New(b).Ingest(plain, sheet)
	}
}

func BenchmarkIngestOfAnExportedSheet(b *testing.B) {
	repo := testrepo.New(b)
	repo.Ingest(plain, dspaceSheet(b))
	sheet := exportSheet(b, repo, "all.csv")
	for b.Loop() {
		repo.Ingest(plain, sheet)
	}
}
