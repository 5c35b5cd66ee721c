package harvest_test

import (
	"archive/zip"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/internal/metadata/inventory"
)

func validate(t *testing.T, opts harvest.Options, paths ...string) (results []harvest.Result) {
	opts.Report = func(r harvest.Result) { results = append(results, r) }
	require.NoError(t, harvest.Validate(t.Context(), paths, opts))
	return results
}

func TestRealPackingListsAgreeWithXmlsecAndTheirHashes(t *testing.T) {
	results := map[string]harvest.Result{}
	root := testenv.Corpus(t, "corpus/pkl")
	for _, r := range validate(t, plain, root) {
		require.Equal(t, "pkl", r.Format, r.Source)
		results[strings.TrimPrefix(r.Source, root+"/")] = r
	}
	for _, row := range testenv.Table(t, "corpus/pkl/signatures.tsv") {
		require.Equal(t, row[3], results[row[0]+"/"+row[1]].Signature, row[0])
	}
	for _, row := range testenv.Table(t, "corpus/pkl/fixity.tsv") {
		blamed := slices.ContainsFunc(results[row[0]+"/"+row[1]].Findings, func(f harvest.Finding) bool {
			return f.Severity == "error" && strings.Contains(f.Message, row[2])
		})
		require.Equal(t, row[6]+row[9] != "yesyes", blamed, row)
	}
}

func TestRealManifestsAgreeWithTwoOtherReaders(t *testing.T) {
	got := map[string][]string{}
	root := testenv.Corpus(t, "corpus/mpd")
	for _, r := range validate(t, harvest.Options{Base: "http://example.org/a/"}, root) {
		require.NotContains(t, codes(r), "internal")
		for _, rep := range r.Representations {
			name := strings.TrimPrefix(r.Source, root+"/")
			got[name] = append(got[name], strings.Join([]string{strconv.Itoa(rep.Period), rep.ID, fmt.Sprint(rep.Segments), rep.First, rep.Last}, " "))
		}
	}
	for _, row := range testenv.Table(t, "corpus/mpd/expected.tsv") {
		require.Contains(t, got[row[0]], row[1]+" "+strings.Join(row[4:], " "), row[0])
	}
}

func copied(t *testing.T, sample string) string {
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(testenv.Sample(sample))))
	return dir
}

func TestEveryPackageIsOrdinaryProfileDIDL(t *testing.T) {
	repo := testrepo.New(t)
	packages := []string{testenv.Sample("cinema"), testenv.Sample("presentation/pattern.mpd"), testenv.Sample("slide-show.mp4")}
	for _, result := range repo.Ingest(plain, packages...) {
		require.Equal(t, harvest.Added, result.Status)
		doc, err := didl.Parse(strings.NewReader(repo.GetRecord(result.OAIIdentifier, "didl")))
		require.NoError(t, err)
		require.Empty(t, doc.Validate(didl.ProfileDRIVER))
		for _, f := range doc.Works(repo.Now())[0].Work.Files {
			require.Equal(t, f.SHA256, fmt.Sprintf("%x", sha256.Sum256([]byte(repo.Get(f.URL)))), f.URL)
		}
	}
	require.Equal(t, "unchanged unchanged unchanged", statuses(repo.Ingest(plain, packages...)))
	require.Equal(t, "unchanged unchanged unchanged", statuses(repo.Ingest(harvest.Options{DryRun: true}, packages...)))
	require.Equal(t, harvest.Unchanged, repo.Put(plain, "a.zip", zipped(t, "x/slide-show.mp4", testenv.Read(t, packages[2]))).Status)
}

func TestADamagedPackageLeavesNothingStored(t *testing.T) {
	outside := testenv.Sample("cinema/sound.mxf")
	for want, damage := range map[string]func(path string) error{
		"pkl-hash": func(path string) error { return os.WriteFile(path, []byte("@"+testenv.Read(t, path)[1:]), 0o600) },
		"pkl-size": func(path string) error { return os.Truncate(path, 10) },
		"outside-package": func(path string) error {
			require.NoError(t, os.Remove(path))
			return os.Symlink(outside, path)
		},
	} {
		repo, dir := testrepo.New(t), copied(t, "cinema")
		require.NoError(t, damage(filepath.Join(dir, "sound.mxf")))
		result := repo.Ingest(plain, dir)[0]
		require.Equal(t, []any{harvest.Refused, []string{want}}, []any{result.Status, codes(result)})
		require.Contains(t, result.Findings[0].Message, "sound.mxf")
		require.Empty(t, repo.List("metadataPrefix=didl"))
		require.NoDirExists(t, filepath.Join(repo.Config.Data, "files"))
	}
}

func TestAPoorerCopyOfAPackageLeavesTheStoredOne(t *testing.T) {
	for _, c := range [][2]string{{"cinema", "sound.mxf"}, {"cinema", "ASSETMAP.xml"}, {"presentation", "part-0-1.m4s"}} {
		repo, dir, opts := testrepo.New(t), copied(t, c[0]), harvest.Options{ID: "urn:x:1", AllowIncomplete: true}
		require.NoError(t, os.Remove(filepath.Join(dir, c[1])))
		require.Equal(t, "added updated unchanged", statuses(slices.Concat(repo.Ingest(opts, dir), repo.Ingest(opts, testenv.Sample(c[0])), repo.Ingest(opts, dir))))
		opts.Sets = []string{"a"}
		require.Equal(t, "updated", statuses(repo.Ingest(opts, dir)))
		require.NotEmpty(t, repo.Get("/works/"+repo.Record("urn:x:1").UUID+"/files/"+c[1]))
	}
}

func TestAPackingListIsTheOneThatItsAssetMapNames(t *testing.T) {
	repo, dir := testrepo.New(t), copied(t, "cinema")
	list, assetMap := testenv.Read(t, filepath.Join(dir, "pkl.xml")), testenv.Read(t, filepath.Join(dir, "ASSETMAP.xml"))
	require.NoError(t, os.Remove(filepath.Join(dir, "ASSETMAP.xml")))
	require.NoError(t, os.CopyFS(dir, os.DirFS(testenv.Files(t, "x/y/pkl.xml", list, "x/y/pkl.xml.bak", list+"\n", "x/y/copy.xml", list, "ASSETMAP.xml", strings.Replace(assetMap, ">pkl.xml<", ">x/y/pkl.xml<", 1)))))
	results := slices.Concat(repo.Ingest(plain, dir), repo.Ingest(plain, dir))
	require.Equal(t, "added unchanged", statuses(results))
	require.Equal(t, "x/y/pkl.xml", repo.Record(results[0].ID).Work.Files[3].Path)
}

func TestAPackageInPlaceIsServedFromWhereItLies(t *testing.T) {
	repo, dir := testrepo.New(t), copied(t, "cinema")
	r := repo.Record(repo.Ingest(harvest.Options{InPlace: true}, dir)[0].ID)
	link, sum := "/works/"+r.UUID+"/files/picture.mxf", r.Work.Files[1].SHA256
	require.Equal(t, "stand", repo.Do(http.MethodGet, link, "", "Range", "bytes=2-6").Body)
	require.NoFileExists(t, filepath.Join(repo.Config.Data, "files", sum[:2], sum))
	require.NoError(t, os.Truncate(filepath.Join(dir, "picture.mxf"), 5))
	require.Equal(t, http.StatusInternalServerError, repo.Do(http.MethodGet, link, "").Status)
}

func TestAPresentationsZIPHoldsEverythingAndTakesNoRoom(t *testing.T) {
	repo := testrepo.New(t)
	r := repo.Record(repo.Ingest(plain, testenv.Sample("presentation"))[0].ID)
	link := "/works/" + r.UUID + "/files/pattern.zip"
	body := repo.Get(link)
	archive, err := zip.NewReader(strings.NewReader(body), int64(len(body)))
	require.NoError(t, err)
	entries, err := os.ReadDir(testenv.Sample("presentation"))
	require.NoError(t, err)
	require.Len(t, archive.File, len(entries))
	for _, entry := range entries {
		content, err := fs.ReadFile(archive, entry.Name())
		require.NoError(t, err)
		require.Equal(t, testenv.Read(t, testenv.Sample("presentation/"+entry.Name())), string(content))
	}
	require.Equal(t, body[20:9000], repo.Do(http.MethodGet, link, "", "Range", "bytes=20-8999").Body)
	sum := r.Work.Files[1].SHA256
	require.NoFileExists(t, filepath.Join(repo.Config.Data, "files", sum[:2], sum))
}

func TestAnyOtherMP4PointsToAdd(t *testing.T) {
	result := testrepo.New(t).Ingest(plain, testenv.Sample("presentation/init-0.mp4"))[0]
	require.Contains(t, result.Findings[0].Message, "sheaf add")
}

func TestFFmpegDecodesTheSameFramesFromSheaf(t *testing.T) {
	for name, flags := range map[string]string{"timeline": "-use_timeline 1", "numbered": "-use_timeline 0", "single file": "-single_file 1"} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			testenv.Run(t, "", "ffmpeg", strings.Fields(`-v error -f lavfi -i testsrc=size=64x48:rate=10:duration=3 -f lavfi -i sine=duration=3
				-c:v libx264 -g 10 -pix_fmt yuv420p -c:a aac -seg_duration 1 -f dash `+flags+" "+filepath.Join(dir, "a.mpd"))...)
			files := httptest.NewServer(http.FileServer(http.Dir(dir)))
			defer files.Close()
			frames := func(address string) string {
				return testenv.Run(t, "", "ffmpeg", "-v", "error", "-i", address, "-map", "0", "-f", "framemd5", "-")
			}
			want := frames(files.URL + "/a.mpd")
			require.Greater(t, strings.Count(want, "\n"), 100)

			elsewhere := testenv.Files(t, "a.mpd", strings.Replace(testenv.Read(t, filepath.Join(dir, "a.mpd")), "<Period", "<BaseURL>"+files.URL+"/</BaseURL><Period", 1))
			for _, from := range []string{dir, files.URL + "/a.mpd", elsewhere} {
				repo, plain, withFiles := testrepo.New(t), plain, withFiles
				if name == "numbered" {
					plain.ID, withFiles.ID = "urn:x:1", "urn:x:1"
				}
				first := repo.Ingest(plain, from)[0]
				require.Equal(t, from != dir, inventory.Of(&repo.Record(first.ID).Work).Linked)
				require.Equal(t, first.ID, repo.Ingest(withFiles, from)[0].ID, "it is the same work with its media")
				require.Equal(t, harvest.Unchanged, repo.Ingest(plain, from)[0].Status, "and the copy stays")
				r := repo.Record(first.ID)
				base := repo.URL + "/works/" + r.UUID + "/files/"
				got := frames(base + r.Work.Files[0].Path)
				require.Equal(t, want, got, from)
				if from != dir {
					require.Contains(t, repo.Get(base+path.Join("original", "a.mpd")), "stream")
				}
			}
		})
	}
}
