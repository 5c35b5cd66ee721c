package document_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/input"
)

func modsRecord(title, more string) string {
	return `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>` + title + `</title></titleInfo>` + more + `</mods>`
}

func TestASourcesRecordThatNamesItsPageIsNotTakenForSheafsOwn(t *testing.T) {
	const page = "https://hdl.handle.net/99999/1"
	for _, record := range []func(title string) string{
		func(title string) string {
			return `<dim><field mdschema="dc" element="title">` + title + `</field><field mdschema="dc" element="identifier" qualifier="uri">` + page + `</field></dim>`
		},
		func(title string) string {
			return modsRecord(title, `<location><url usage="primary">`+page+`</url></location>`)
		},
	} {
		repo := testrepo.New(t)
		var statuses []harvest.Status
		for _, title := range []string{"Dunes", "Dunes", "Reeds", "Dunes"} {
			result := repo.Put(harvest.Options{}, "a.xml", record(title))
			require.Empty(t, result.Findings)
			statuses = append(statuses, result.Status)
		}
		require.Equal(t, []harvest.Status{harvest.Added, harvest.Unchanged, harvest.Updated, harvest.Updated}, statuses)
	}
}

func TestAFileThatCannotBeLinkedIsReported(t *testing.T) {
	result := testrepo.New(t).Put(harvest.Options{}, "a.xml", `<mets LABEL="Dunes"><fileSec><fileGrp><file><FLocat href="a.pdf"/></file></fileGrp></fileSec><structMap/></mets>`)
	require.Len(t, result.Findings, 1)
	require.Equal(t, "lost-part", result.Findings[0].Code)
}

func TestTheFingerprintDoesNotFollowWhatIsTakenForAFile(t *testing.T) {
	const page = "https://repo.example.org/1"
	xml := modsRecord("Dunes", `<location><url usage="primary">`+page+`.pdf</url><url access="object in context">`+page+`</url></location>`)
	repo := testrepo.New(t)
	result := repo.Put(harvest.Options{}, "a.xml", xml)
	require.Equal(t, 1, result.Files)
	want := input.Fingerprint(&didl.Work{StartPage: page, Metadata: []didl.Metadata{{XML: xml}}})
	basis, err := repo.Store.Basis(t.Context(), repo.Record(result.ID))
	require.NoError(t, err)
	require.Equal(t, want, basis.Statement.Fingerprint)
}
