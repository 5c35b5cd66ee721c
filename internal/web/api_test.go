package web_test

import (
	"archive/zip"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

func token(t *testing.T, repo *testrepo.Repo, scope store.Scope) string {
	_, secret, err := repo.Store.CreateToken(t.Context(), scope, "")
	require.NoError(t, err)
	return secret
}

func TestTheAPIAnswersAsIngestDoes(t *testing.T) {
	repo := testrepo.New(t, "max-upload", "20 kB")
	post := func(query, body string) testrepo.Reply { return repo.Do(http.MethodPost, "/api/works"+query, body) }
	doc := testrepo.DIDL("urn:x:1", "T</dc:title><dc:date>info:eu-repo/date/embargoEnd/2099-01-01</dc:date><dc:date>spring</dc:date><dc:title>U")
	for secret, status := range map[string]int{"": 401, "wrong": 401, token(t, repo, store.ScopeRead): 403} {
		repo.Token = secret
		require.Equal(t, status, post("", doc).Status)
		require.Equal(t, status, repo.Do(http.MethodDelete, "/api/works/x", "").Status)
	}
	repo.Token = token(t, repo, store.ScopeWrite)
	created := post("?set=a", doc)
	require.Equal(t, http.StatusCreated, created.Status)
	require.Contains(t, created.Body, `"status":"added","id":"urn:x:1"`)
	require.Equal(t, http.StatusOK, post("", doc).Status)
	require.Equal(t, http.StatusUnprocessableEntity, post("", doc[:99]).Status)
	for _, query := range []string{"?embrago=2030", "?access=closed;embargo=2030", "?title=100%+sure", "?access=open&access=closed"} {
		require.Equal(t, http.StatusBadRequest, post(query, doc).Status, query)
	}
	require.Equal(t, http.StatusRequestEntityTooLarge, post("", doc+strings.Repeat(" ", 20_000)).Status)
	require.Contains(t, post("", testrepo.DIDL("urn:x:2", "T", testrepo.File("../../sheaf.db"), testrepo.File("api_test.go"))).Body, `"files":0`)

	var zipped strings.Builder
	archive := zip.NewWriter(&zipped)
	require.NoError(t, archive.AddFS(os.DirFS(testenv.Sample("sheet"))))
	require.NoError(t, archive.Close())
	require.Equal(t, 2, strings.Count(post("", zipped.String()).Body, `"status":"added"`))

	location := created.Header.Get("Location")
	require.Regexp(t, `"date":"spring".*"sets":\["a"\]`, repo.Get(location))
	require.Contains(t, repo.Do(http.MethodDelete, location, "").Body, `"status":"deleted"`)
	require.Equal(t, http.StatusGone, repo.Do(http.MethodGet, location, "").Status)
}

func TestAFileThatIsNotOpenTakesAToken(t *testing.T) {
	repo := testrepo.New(t)
	opts := plain
	opts.Access = "restricted"
	page := pageOf(repo, repo.Ingest(opts, testenv.Sample("presentation"))[0].ID)
	secret := token(t, repo, store.ScopeRead)
	for _, link := range []string{page + "/files/pattern.mpd", page + "/files/pattern.zip", page + "/files/part-0-1.m4s"} {
		require.Equal(t, http.StatusUnauthorized, repo.Do(http.MethodGet, link, "").Status)
		reply := repo.Do(http.MethodGet, link, "", "Authorization", "Bearer "+secret)
		require.Equal(t, []any{200, "private, no-store"}, []any{reply.Status, reply.Header.Get("Cache-Control")})
	}
	_, err := repo.Store.RevokeToken(t.Context(), secret)
	require.NoError(t, err)
	require.Equal(t, http.StatusUnauthorized, repo.Do(http.MethodGet, page+"/files/pattern.mpd", "", "Authorization", "Bearer "+secret).Status)
}
