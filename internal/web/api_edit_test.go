package web_test

import (
	"io"
	"mime/multipart"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// thesisToEdit returns a repository with a write token, the UUID of its one work, and a function that sends a PATCH for it.
func thesisToEdit(t *testing.T) (*testrepo.Repo, string, func(body string, headers ...string) testrepo.Reply) {
	repo := testrepo.New(t)
	uuid := repo.Record(repo.Ingest(plain, testenv.Sample("thesis"))[0].ID).UUID
	repo.Token = token(t, repo, store.ScopeWrite)
	return repo, uuid, func(body string, headers ...string) testrepo.Reply {
		return repo.Do(http.MethodPatch, "/api/works/"+uuid, body, headers...)
	}
}

func TestAPatchChangesItsFieldsEverywhereAndNamesThem(t *testing.T) {
	repo, uuid, patch := thesisToEdit(t)
	const body = `{"title": "Polder <b>", "creator": ["Example, Ben; orcid=0000-0002-1825-0097"], "subject": null}`
	require.Contains(t, patch(`{"title": "Polder", "dry_run": true}`).Body, `"status":"updated"`)
	require.Equal(t, 1, repo.Record(uuid).Version)

	require.Regexp(t, `"status":"updated".*\{"field":"title","before":"Reeds[^"]+","after":"Polder`, patch(body).Body)
	require.Contains(t, patch(body).Body, `"status":"unchanged"`)
	info, err := repo.Store.Info(t.Context())
	require.NoError(t, err)
	for _, prefix := range []string{"didl", "nl_didl", "oai_dc", "mods"} {
		record := repo.GetRecord(info.OAIIdentifier(uuid), prefix)
		require.Contains(t, record, "Polder &lt;b&gt;", prefix)
		require.NotContains(t, record, "Reeds and the tide", prefix)
	}
	require.Contains(t, repo.Get("/works/"+uuid), `href="https://orcid.org/0000-0002-1825-0097"`)
	require.Contains(t, repo.Get("/search?q=polder"), uuid)
	require.Regexp(t, `"edits":\[\{"field":"title","value":"Polder[^"]+","by":"token `, repo.Get("/api/works/"+uuid))
}

func TestAPatchThatCannotBeReadChangesNothing(t *testing.T) {
	repo, uuid, patch := thesisToEdit(t)
	for _, body := range []string{
		``, `[]`, `{"titel": "A"}`, `{"title": {"text": "A"}}`, `{"title": ["A", "B"]}`, `{"title": "A", "access": "maybe"}`,
		`{"file": [], "access": "open"}`, `{"add_file": "api_edit_test.go"}`, `{"set": "a", "unset": "a"}`, `{"revert": 0}`,
	} {
		require.Equal(t, http.StatusBadRequest, patch(body).Status, body)
	}
	require.Equal(t, http.StatusUnprocessableEntity, patch(`{"title": "A", "remove_file": "absent.pdf"}`).Status)
	require.Equal(t, http.StatusNotFound, repo.Do(http.MethodPatch, "/api/works/"+store.NewUUID(), `{"title": "A"}`).Status)
	for secret, status := range map[string]int{"": 401, token(t, repo, store.ScopeRead): 403} {
		repo.Token = secret
		require.Equal(t, status, patch(`{"title": "A"}`).Status)
	}
	require.Equal(t, 1, repo.Record(uuid).Version)
}

func TestAPatchAddsClosesAndRemovesFiles(t *testing.T) {
	repo, uuid, patch := thesisToEdit(t)
	var body strings.Builder
	form := multipart.NewWriter(&body)
	upload, err := form.CreateFormFile("add_file", "../errata.txt")
	require.NoError(t, err)
	_, err = io.WriteString(upload, "For reads, read reeds.")
	require.NoError(t, err)
	require.NoError(t, form.WriteField("access", "restricted"))
	require.NoError(t, form.WriteField("remove_file", "chapter-2.pdf"))
	require.NoError(t, form.Close())
	require.Equal(t, http.StatusOK, patch(body.String(), "Content-Type", form.FormDataContentType()).Status)

	files := "/works/" + uuid + "/files/"
	require.Equal(t, "For reads, read reeds.", repo.Get(files+"errata.txt"))
	require.Equal(t, http.StatusNotFound, repo.Do(http.MethodGet, files+"chapter-2.pdf", "").Status)
	repo.Token = ""
	require.Equal(t, http.StatusUnauthorized, repo.Do(http.MethodGet, files+"errata.txt", "").Status)
	require.Equal(t, http.StatusOK, repo.Do(http.MethodGet, files+"chapter-1.pdf", "").Status)
}

func TestAPrivateNoteIsShownOnlyToThoseWhoMayEdit(t *testing.T) {
	repo, uuid, patch := thesisToEdit(t)
	require.Equal(t, http.StatusOK, patch(`{"note": "Quarrelsome author"}`).Status)
	require.Contains(t, repo.Get("/api/works/"+uuid), "Quarrelsome")
	repo.Token = token(t, repo, store.ScopeRead)
	for _, path := range []string{"/", "/works/" + uuid, "/api/works/" + uuid, "/oai?verb=ListRecords&metadataPrefix=didl", "/oai?verb=ListRecords&metadataPrefix=oai_dc", "/oai?verb=ListRecords&metadataPrefix=mods"} {
		require.NotContains(t, repo.Get(path), "Quarrelsome", path)
	}
	require.NotContains(t, repo.Get("/search?q=quarrelsome"), uuid)
}
