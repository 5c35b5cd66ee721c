package harvest_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata"
)

// fieldsOf returns each field of a stored work that has a value.
func fieldsOf(t *testing.T, repo *testrepo.Repo, id string) map[string]string {
	basis, err := repo.Store.Basis(t.Context(), repo.Record(id))
	require.NoError(t, err)
	d, fields := basis.Description(), map[string]string{}
	for _, field := range metadata.Fields() {
		if shown := field.Show(&d); shown != "" {
			fields[string(field)] = strings.ReplaceAll(shown, metadata.Semantics, "")
		}
	}
	return fields
}

func accessOfEach(repo *testrepo.Repo, id string) string {
	var all []string
	for _, f := range repo.Record(id).Work.Files {
		if f.Available.IsZero() {
			all = append(all, fmt.Sprint(f.Path, f.URL, " ", f.Access))
		} else {
			all = append(all, fmt.Sprint(f.Path, f.URL, " ", f.Access, " ", f.Available.Year()))
		}
	}
	return strings.Join(all, ", ")
}

func requireKeptPrivate(t *testing.T, repo *testrepo.Repo, id, secret string) {
	require.Contains(t, fieldsOf(t, repo, id)["note"], secret)
	for _, format := range []string{"oai_dc", "mods", "didl"} {
		require.NotContains(t, repo.Show(id, format), secret)
	}
	require.NotContains(t, repo.Get("/works/"+repo.Record(id).UUID), secret)
}

func TestTheFullSampleSheetFillsTheWholeDescription(t *testing.T) {
	repo := testrepo.New(t)
	for _, want := range []string{"added added", "unchanged unchanged"} {
		results := repo.Ingest(plain, testenv.Project("testdata/full-sheet"))
		require.Equal(t, want, statuses(results))
		require.Empty(t, append(results[0].Findings, results[1].Findings...))
	}
	require.Subset(t, fieldsOf(t, repo, "urn:nbn:nl:ui:99-2001"), map[string]string{
		"creator":     "Sample, Ada; orcid=0000-0002-1825-0097; affiliation=Example University || Exemple, René; affiliation=Example Institute",
		"host":        "Journal of Made-up Waterways; issn=1234-5679; volume=12; issue=3; pages=45-67",
		"contributor": "Example Fund; role=fnd", "funding": "info:eu-repo/grantAgreement/Example Fund/Water/0042",
		"version": "publishedVersion", "licence": "https://creativecommons.org/licenses/by/4.0/",
	})
	require.Subset(t, fieldsOf(t, repo, "urn:nbn:nl:ui:99-2002"), map[string]string{"contributor": "Voorbeeld, Zoë; role=ths", "degree": "Doctor of Philosophy"})
	require.Equal(t, "manuscript.pdf open, published.pdf closed", accessOfEach(repo, "urn:nbn:nl:ui:99-2001"))
	require.Equal(t, "acceptedVersion", repo.Record("urn:nbn:nl:ui:99-2001").Work.Files[0].Version)
	requireKeptPrivate(t, repo, "urn:nbn:nl:ui:99-2001", "private note")
}

func TestADetailCountsOnlyWhenItsCellChanges(t *testing.T) {
	const id, orcid = "urn:x:1", "0000-0002-1825-0097"
	repo := testrepo.New(t)
	put := func(sheet string) map[string]string {
		repo.Put(plain, "works.csv", sheet)
		return fieldsOf(t, repo, id)
	}
	const header = "identifier,title,creator,orcid,journal,volume\nurn:x:1,T,"
	require.Equal(t, "A || B; orcid="+orcid, put(header + "A||B,||" + orcid + ",J,1")["creator"])
	require.Equal(t, "J; volume=2", put("identifier,volume\nurn:x:1,2")["host"], "the other parts of the host stay")
	repo.Edit(id, "host", "J; volume=3")
	require.Equal(t, "K; volume=3", put(header + "A||B,||" + orcid + ",K,2")["host"], "a cell that is as it was undoes no edit")
	require.Equal(t, "A || Bee; orcid="+orcid, put(header + "A||Bee,||" + orcid + ",K,2")["creator"])
	require.Subset(t, put(header+"A||Bee,,K,"), map[string]string{"creator": "A || Bee", "host": "K"})
}

func TestAValueThatItsColumnCannotHaveIsNamed(t *testing.T) {
	for sheet, want := range map[string]string{
		"title,creator,orcid\nT,A,123":                       "sheet-bad-value",
		"title,creator,orcid\nT,A||B,0000-0002-1825-0097":    "sheet-names",
		"title,creator,affiliation\nT,A,X||Y":                "sheet-bad-value",
		"title,creator\nT,\"Ada Sample, Bo Other\"":          "sheet-names",
		"title,version\nT,2":                                 "sheet-bad-value",
		"title,funding\nT,a gift":                            "sheet-bad-value",
		"title,file,file-version\nT,https://example.org/a,2": "sheet-bad-value",
	} {
		result := testrepo.New(t).Put(plain, "works.csv", sheet)
		require.Equal(t, []any{harvest.Added, []string{want}}, []any{result.Status, codes(result)}, sheet)
	}
}

func TestEachFileOfARowHasItsOwnAccess(t *testing.T) {
	const id = "urn:x:1"
	repo := testrepo.New(t)
	put := func(cells string) string {
		repo.Put(plain, "works.csv", "identifier,title,file,access,embargo\nurn:x:1,T,"+cells, "a.pdf", "a", "b.pdf", "b")
		return accessOfEach(repo, id)
	}
	require.Equal(t, "a.pdf open, b.pdf closed", put("a.pdf; b.pdf,open; closed,"))
	require.Equal(t, "b.pdf closed, a.pdf closed", put("b.pdf||a.pdf,open||closed,"), "files that change places are not opened")
	require.Equal(t, "a.pdf open, b.pdf restricted 2099", put("a.pdf||b.pdf,open||restricted,||2099-01-01"))
	repo.Correct(id, harvest.Correction{Files: []string{"a.pdf"}}, harvest.Options{Access: didl.Closed})
	require.Equal(t, "a.pdf closed, b.pdf open 2099", put("a.pdf||b.pdf,open||embargoed,||2099-01-01"), "a value that is as it was undoes no edit")
	require.Equal(t, "a.pdf closed, b.pdf closed 2099", put("a.pdf||b.pdf,open||closed||open,"))
	require.Equal(t, "a.pdf open, b.pdf open 2099", put("a.pdf||b.pdf,open,"))
}

func TestAnUnambiguousDateSettlesTheOrderInItsColumn(t *testing.T) {
	for dates, want := range map[string]string{
		"03/04/2024 25/04/2024": "2024-04-03", "3-4-2024 4-25-2024": "2024-03-04",
		"03/04/2024 25/04/2024 04/25/2024": "", "03/04/2024 25.04.2024 2024-04-25": "",
	} {
		repo, sheet := testrepo.New(t), "identifier,title,date,embargo"
		for i, date := range strings.Fields(dates) {
			sheet += fmt.Sprintf("\nurn:x:%d,T%[1]d,%s,", i, date)
		}
		results := repo.Ingest(plain, testenv.Files(t, "works.csv", sheet+"\nurn:x:e,E,,01/02/2099"))
		if want == "" {
			require.Equal(t, 2, strings.Count(statuses(results), "refused"), dates)
			continue
		}
		require.Equal(t, want, fieldsOf(t, repo, "urn:x:0")["date"])
		require.Equal(t, "added added refused", statuses(results), "another column is not settled by it")
	}
}

func TestDSpacesMetadataExportIsRead(t *testing.T) {
	const (
		uuid  = "6a1f0c52-3b7e-4c1d-9a55-0d2f8e7b1c34"
		id    = "http://hdl.handle.net/1234/5"
		sheet = "id,collection,dc.contributor.advisor,dc.contributor.author,dc.date.available,dc.date.issued,dc.description.abstract[en_US],dc.description.provenance[en]," +
			"dc.identifier.doi,dc.identifier.uri,dc.subject[],dc.title[en_US],dc.type,local.contact.email,local.faculty,oaire.citation.title,oaire.citation.volume\n" +
			uuid + `,1234/2||1234/3,"Third, Cy::virtual::7::600","Sample, Ada::0000-0002-1825-0097::600||Other, Bo::9d2c::-1",2099-01-01T10:00:00Z,25/04/2024,Short.,Submitted by clerk@example.org,` +
			"10.1234/a," + id + ",std::vector::5,Mills,Article,ada@example.org,Wind,Sails,7\n"
	)
	repo := testrepo.New(t)
	result := repo.Put(plain, "1234-2.csv", sheet)
	require.Equal(t, []any{id, []string{"sheet-private", "available-later"}}, []any{result.ID, codes(result)})
	require.Subset(t, fieldsOf(t, repo, "urn:uuid:"+uuid), map[string]string{
		"title": "Mills; lang=en-US", "creator": "Sample, Ada; orcid=0000-0002-1825-0097 || Other, Bo", "contributor": "Third, Cy; role=ths",
		"date": "2024-04-25", "subject": "std::vector::5", "host": "Sails; volume=7", "identifier": "https://doi.org/10.1234/a || " + id + " || urn:uuid:" + uuid,
	})
	require.Equal(t, []string{"col_1234_2", "col_1234_3"}, repo.Record(id).Sets)
	for _, secret := range []string{"clerk@", "ada@", "local.faculty: Wind"} {
		requireKeptPrivate(t, repo, id, secret)
	}
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "1234-2.csv", sheet).Status)

	repo.Put(plain, "files.csv", "identifier,file,access\n"+id+",a.pdf,open", "a.pdf", "a")
	require.Equal(t, "a.pdf open 2099", accessOfEach(repo, id), "a file that comes later waits too")

	require.Len(t, repo.Put(plain, "part.csv", "id,collection,dc.contributor.editor\n"+uuid+",1234/2||1234/3,Fourth").Changes, 1)
	require.Equal(t, "Third, Cy; role=ths || Fourth; role=edt", fieldsOf(t, repo, id)["contributor"])
}

func TestTheOldAddressesOfAnItemInDSpacesSheetOutlastItsExport(t *testing.T) {
	const uuid = "6a1f0c52-3b7e-4c1d-9a55-0d2f8e7b1c34"
	repo := testrepo.New(t)
	id := repo.Put(plain, "1234-2.csv", "id,dc.title,dc.identifier.uri\n"+uuid+",Mills,http://hdl.handle.net/1234/5").ID
	requireMoved := func() {
		for _, old := range []string{"/items/" + uuid, "/handle/1234/5"} {
			reply := repo.Do("GET", old, "")
			require.Equal(t, http.StatusMovedPermanently, reply.Status, old)
			require.Contains(t, reply.Header.Get("Location"), repo.Record(id).UUID)
		}
	}
	requireMoved()
	require.Equal(t, harvest.Updated, repo.Put(plain, "1/dublin_core.xml", `<dublin_core><dcvalue element="title" qualifier="none">Windmills</dcvalue></dublin_core>`,
		"1/handle", "1234/5", "1/contents", "").Status)
	requireMoved()
}

func TestWhatDSpacesSheetSaysOfAccessClosesTheFilesThatAreAddedToIt(t *testing.T) {
	for cell, want := range map[[2]string]string{
		{"dc.rights.accessRights", "restrictedAccess"}: "restricted", {"dc.rights.accessRights", "#N/A"}: "closed",
		{"local.embargo.lift", "25/04/2099"}: "open 2099", {"local.embargo.lift", "03/04/2099"}: "closed", {"local.embargo.lift", "#REF!"}: "closed",
		{"dc.date.available", "#N/A"}: "closed", {"local.access", "campus"}: "closed", {"local.access", "open"}: "open",
	} {
		repo := testrepo.New(t)
		id := repo.Put(plain, "works.csv", "id,dc.title,filename,"+cell[0]+"\n+,T,a.pdf,"+cell[1], "a.pdf", "a").ID
		require.Equal(t, "a.pdf "+want, accessOfEach(repo, id), cell)
	}
}

func TestASheetTakesAwayNoNoteThatItDidNotGive(t *testing.T) {
	repo := testrepo.New(t)
	repo.Put(plain, "a.xml", work("urn:x:1", "T"))
	repo.Edit("urn:x:1", "note", "Mine")
	repo.Put(plain, "works.csv", "identifier,E-mail\nurn:x:1,ada@example.org")
	require.Equal(t, "Mine || E-mail: ada@example.org", fieldsOf(t, repo, "urn:x:1")["note"])
}

func TestADateOfAvailabilityOnlyEverCloses(t *testing.T) {
	repo := testrepo.New(t)
	put := func(id, date string) string {
		repo.Put(plain, "works.csv", "dc.title,dc.identifier.uri,dc.date.available,filename\nT"+id+","+id+","+date+",a.pdf", "a.pdf", id)
		return accessOfEach(repo, id)
	}
	require.Equal(t, "a.pdf open", put("urn:x:1", "2001-01-01T00:00:00Z"))
	require.Equal(t, "a.pdf open 2098", put("urn:x:2", "2098-01-01"))
	repo.Correct("urn:x:1", harvest.Correction{}, harvest.Options{Embargo: time.Date(2099, 1, 1, 0, 0, 0, 0, time.UTC)})
	require.Equal(t, "a.pdf open 2099", put("urn:x:1", "2098-01-01"))
}

func TestDigitalCommonsBatchSheetIsRead(t *testing.T) {
	repo := testrepo.New(t)
	result := repo.Put(plain, "batch.csv", "title,fulltext_url,keywords,author2_lname,author2_is_corporate,author1_fname,author1_mname,author1_lname,author1_email,author1_institution,"+
		"advisor1,disciplines,document_type,embargo_date,publication_date,source_publication,volnum,lpage,fpage,calc_url,context_key,issue\n"+
		`Mills,https://files.example.org/a.pdf,"wind, sails",Example Society,TRUE,Ada,B.,Sample,ada@example.org,Example University,`+
		`Cy Third,"Arts, Applied; History",article,2099-01-01 00:00,2012-03-04 00:00,Sails,7,20,10,https://commons.example.org/pubs/1,123,pubs`)
	require.Equal(t, []string{"sheet-unknown-column"}, codes(result))
	require.Subset(t, fieldsOf(t, repo, "https://commons.example.org/pubs/1"), map[string]string{
		"creator": "Sample, Ada B.; affiliation=Example University || Example Society", "contributor": "Cy Third; role=ths", "date": "2012-03-04",
		"subject": "wind || sails || Arts, Applied || History", "host": "Sails; volume=7; pages=10-20", "type": "article || article",
	})
	require.Equal(t, "https://files.example.org/a.pdf open 2099", accessOfEach(repo, result.ID))
	require.Contains(t, repo.Record(result.ID).Sets, "pubs")
	requireKeptPrivate(t, repo, result.ID, "ada@")
}

func TestZoterosExportIsRead(t *testing.T) {
	repo := testrepo.New(t)
	results := repo.Ingest(plain, testenv.Files(t, "library.csv",
		"\uFEFFKey,Item Type,Publication Year,Author,Title,Publication Title,ISBN,ISSN,DOI,Abstract Note,Date,Access Date,Pages,Notes,File Attachments,Manual Tags,Editor\n"+
			`AB12,journalArticle,2020,"Sample, Ada; Other, Bo",Mills,Sails,,"1234-5679, 2345-6787",10.1234/a,Short.,2020-01-02,2021-03-04 10:00:00,1-9,<p>Dull</p>,C:\Zotero\storage\K1\a.pdf; /home/ada/b.pdf,wind; sails,`+"\n"+
			`CD34,bookSection,2019,"Sample, Ada",Locks,Water,978-90-00-00000-5,,,,,,,,,,"Third, Cy"`,
		"K1/a.pdf", "a"))
	require.Equal(t, []string{"sheet-unknown-column", "file-missing"}, codes(results[0]))
	require.Subset(t, fieldsOf(t, repo, results[0].ID), map[string]string{
		"creator": "Sample, Ada || Other, Bo", "date": "2020-01-02", "description": "Short.", "subject": "wind || sails", "host": "Sails; issn=1234-5679; pages=1-9",
	})
	require.Equal(t, "K1/a.pdf open", accessOfEach(repo, "doi:10.1234/a"))
	requireKeptPrivate(t, repo, results[0].ID, "Dull")
	require.Equal(t, map[string]string{
		"title": "Locks", "creator": "Sample, Ada", "contributor": "Third, Cy; role=edt", "date": "2019", "type": "bookPart || bookSection", "host": "Water; isbn=978-90-00-00000-5",
	}, fieldsOf(t, repo, results[1].ID))
}
