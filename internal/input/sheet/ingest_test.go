package sheet_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
)

var plain harvest.Options

func accessOfEach(repo *testrepo.Repo, id string) string {
	var all []string
	for _, f := range repo.Record(id).Work.Files {
		all = append(all, fmt.Sprint(f.Path, f.URL, " ", f.Access))
	}
	return strings.Join(all, ", ")
}

func TestARowThatItsProgramDidNotPublishIsRefused(t *testing.T) {
	const dspace, handle = "id,dc.title,dc.identifier.uri,dc.description.provenance[en],dspace.entity.type\n+,T,", "http://hdl.handle.net/1234/5"
	for sheet, want := range map[string]harvest.Status{
		dspace + handle + ",Submitted by A||Item withdrawn by B,":                  harvest.Refused,
		dspace + handle + ",Item withdrawn by B||Item reinstated by B,Publication": harvest.Added,
		dspace + ",Submitted by A,":                                                harvest.Refused,
		dspace + handle + ",,Person":                                               harvest.Refused,
		"title,context_key,state\nT,1,withdrawn":                                   harvest.Refused,
		"title,context_key,state\nT,1,published":                                   harvest.Added,
	} {
		require.Equal(t, want, testrepo.New(t).Put(plain, "works.csv", sheet).Status, sheet)
	}
}

func TestWhatPlainlyRestrictsOpensNoFile(t *testing.T) {
	for cell, restricts := range map[[2]string]bool{
		{"restricted until", "2099-01-01"}: true, {"restricted until", "further notice"}: true, {"restricted until", "2001-01-01"}: false,
		{"Available from", "03/04/2099"}: true, {"release date", "2099"}: true, {"release date", "1999"}: false, {"datacite.available", "2099-01-01"}: true,
		{"visibility", "private"}: true, {"visibility", "Public"}: false, {"confidential", "yes"}: true, {"confidential", "no"}: false,
		{"local.status", "restricted access"}: true, {"status", "Campus only"}: true, {"status", "done"}: false,
	} {
		for _, start := range []string{"shelf,title", "id,dc.title"} {
			repo := testrepo.New(t)
			result := repo.Put(plain, "works.csv", start+",file,"+cell[0]+"\n,T,https://example.org/a,"+cell[1])
			require.Equal(t, restricts, result.Status == harvest.Refused || accessOfEach(repo, result.ID) == "https://example.org/a closed", "%s %s", start, cell)
		}
	}
	for kind, want := range map[string]string{"restricted_thesis": "closed", "campusaccess": "closed", "unrestricted": "open", "openaccess": "open"} {
		repo := testrepo.New(t)
		id := repo.Put(plain, "batch.csv", "title,document_type,fulltext_url\nT,"+kind+",https://example.org/a").ID
		require.Equal(t, "https://example.org/a "+want, accessOfEach(repo, id), kind)
	}
}

func TestAnAttachmentIsNotTakenByANameThatAnotherHas(t *testing.T) {
	const sheet = "Key,Item Type,Title,File Attachments\nA,book,One,C:\\storage\\A\\Text.pdf\nB,book,Two,C:\\storage\\B\\text.pdf\nC,book,Three,C:\\storage\\C\\Text.pdf"
	repo := testrepo.New(t)
	var files []string
	for _, result := range repo.Ingest(plain, testenv.Files(t, "library.csv", sheet, "Text.pdf", "a", "C/Text.pdf", "c")) {
		files = append(files, accessOfEach(repo, result.ID))
	}
	require.Equal(t, []string{"", "", "C/Text.pdf open"}, files)
}

func TestACorrectedTitleMakesNoSecondWorkUnnoticed(t *testing.T) {
	for _, start := range []string{"Key,Item Type,Title\nABCD2345,book,", "context_key,title\n1234567,"} {
		repo := testrepo.New(t)
		repo.Put(plain, "works.csv", start+"Mills")
		require.Equal(t, harvest.Updated, repo.Put(plain, "works.csv", start+"Locks").Status, start)
	}
	copied := testenv.Files(t, "works.csv", "context_key,title\n1234567,Mills\n1234567,Locks")
	results := testrepo.New(t).Ingest(plain, copied)
	require.Equal(t, []harvest.Status{harvest.Added, harvest.Added}, []harvest.Status{results[0].Status, results[1].Status})
	for _, title := range []string{"Brand newer", "Brand new (corrected)"} {
		repo := testrepo.New(t)
		repo.Put(plain, "works.csv", "creator,title\nA,Brand new")
		require.Equal(t, []string{"possible-duplicate"}, testrepo.Codes(repo.Put(plain, "works.csv", "creator,title\nA,"+title)), title)
	}
}

func TestAnAddressInDSpacesNotesOrNamesStaysPrivate(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Put(plain, "works.csv", "id,dc.title,dc.contributor.author,dc.description.notes,dc.description.abstract\n"+
		`+,T,"Sample, Ada (ada@example.org)||Other, Bo <bo@example.org>",Call clerk@example.org||Second printing,Write to all@example.org`).ID
	basis, err := repo.Store.Basis(t.Context(), repo.Record(id))
	require.NoError(t, err)
	require.Regexp(t, `>Sample, Ada<[^@]*>Other, Bo<`, repo.Show(id, "oai_dc"))
	for _, secret := range []string{"ada@", "bo@", "clerk@"} {
		require.Contains(t, fmt.Sprint(basis.Description().Notes), secret)
		require.NotContains(t, repo.Show(id, "oai_dc")+repo.Show(id, "didl"), secret)
	}
	require.Regexp(t, `(?s)all@example.org.*Second printing`, repo.Show(id, "oai_dc"))
}

func TestAControlCharacterInACellPartsWords(t *testing.T) {
	repo := testrepo.New(t)
	id := repo.Put(plain, "works.csv", "title,creator\nWind\x1fmills,A\vB").ID
	require.Regexp(t, `(?s)>Wind mills<.*>A<.*>B<`, repo.Show(id, "oai_dc"))
}

func TestDigitalCommonsHTMLBecomesText(t *testing.T) {
	require.Equal(t, "A tale & more", testrepo.New(t).Put(plain, "batch.csv", "title,fulltext_url\nA <em>tale</em> &amp; more,").Title)
}

func TestALargeSheetIsTakenInPartsAsIfItWereWhole(t *testing.T) {
	const count, withFile = 2300, 1100
	sheet := []string{"identifier,title,description,file"}
	for i := range count {
		sheet = append(sheet, fmt.Sprintf("urn:x:%d,Work %[1]d,%s,", i%(count-1), strings.Repeat("words ", 10)))
	}
	sheet[1+withFile] += "a.pdf"
	repo := testrepo.New(t)
	results := repo.Ingest(plain, testenv.Files(t, "works.csv", strings.Join(sheet, "\n"), "a.pdf", "a"))
	require.Len(t, results, count)
	for i, result := range results[:count-2] {
		require.Equal(t, []any{fmt.Sprint("row ", i+3), harvest.Added}, []any{result.Record, result.Status})
	}
	for _, twin := range results[count-2:] { // The first row and the last have the same identifier.
		require.Equal(t, []string{"sheet-same-work"}, testrepo.Codes(twin))
	}
	require.Equal(t, "a.pdf open", accessOfEach(repo, results[withFile-1].ID))
}
