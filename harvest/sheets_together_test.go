package harvest_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

func TestASheetThatARowNamesIsNoListOfWorks(t *testing.T) {
	for row, want := range map[string]harvest.Status{"Study,Data.csv,closed,2020": harvest.Added, "Study,data.csv,closed,2020,a cell too many": harvest.Refused} {
		repo := testrepo.New(t)
		result := repo.Put(harvest.Options{}, "data.csv", "title,author\nInterview,Patient\n", "works.csv", "title,file,access,date\n"+row+"\n")
		require.Equal(t, want, result.Status)
		require.NotContains(t, repo.Get("/"), "Interview")
	}
	require.Len(t, testrepo.New(t).Ingest(harvest.Options{}, testenv.Files(t, "a.csv", "title\nTides\n", "b.csv", "title\nDunes\n")), 2)
}

func TestAListAboveAWiderHeaderIsNotTakenForNotes(t *testing.T) {
	result := testrepo.New(t).Put(harvest.Options{}, "works.csv", "Theses 2023\nTitle,Author\nTides,Sample\n\nTitle,Author,Embargo\nDunes,Other,2099-01-01\n")
	require.Equal(t, harvest.Refused, result.Status)
	require.Contains(t, result.Findings[0].Message, "row 2, column A: this is a header, and so is row 5")
}

func TestAFlagThatOpensAgainstACellSaysSo(t *testing.T) {
	folder := testenv.Files(t, "works.csv", "title,file,access\nTides,a.txt,closed\nDunes,b.txt,\n", "a.txt", "a", "b.txt", "b")
	results := testrepo.New(t).Ingest(harvest.Options{Access: didl.Open}, folder)
	require.Contains(t, testrepo.Codes(results[0]), "access-opened")
	require.NotContains(t, testrepo.Codes(results[1]), "access-opened")
}

func TestNoDocumentThatIsAWorksFileIsReadForWorks(t *testing.T) {
	eprints := `<eprints xmlns="http://eprints.org/ep2/data/2.0"><eprint><eprintid>1</eprintid><eprint_status>archive</eprint_status><title>Secret</title></eprint></eprints>`
	for _, secret := range []string{eprints, testrepo.DIDL("urn:nbn:nl:ui:99-secret", "Secret"), testrepo.DC("Secret")} {
		for _, naming := range [][]string{
			{"works.csv", "title,file,access\nStudy,data.xml,closed\n"},
			{"works.csv", "title,file,access\nStudy,data.xml,closed,a cell too many\n"},
			{"dublin_core.xml", `<dublin_core><dcvalue element="title">Study</dcvalue></dublin_core>`},
		} {
			repo := testrepo.New(t)
			repo.Put(harvest.Options{}, append(naming, "data.xml", secret)...)
			require.NotContains(t, repo.Get("/"), "Secret")
		}
	}
	inventory := testenv.Files(t, "files.csv", "filename,size\nwork.xml,1\n", "work.xml", testrepo.DC("Tides"))
	require.Equal(t, "Tides", testrepo.New(t).Ingest(harvest.Options{}, inventory)[0].Title)
}
