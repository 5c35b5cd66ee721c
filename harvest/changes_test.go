package harvest_test

import (
	"cmp"
	"crypto/sha256"
	"encoding/xml"
	"flag"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/dev/testrepo"
	"sheaf/store"
)

// TestAnySequenceOfChangesKeepsTheRules gives a real repository and a model the same random steps, and compares them after each.
// A failure is cut down to a short sequence, whose lines start with "step:". To search further:
//
//	go test ./harvest -run AnySequence -rapid.seed 0 -rapid.checks 2000
func TestAnySequenceOfChangesKeepsTheRules(t *testing.T) {
	fewerChecks(t)
	remote := newSource(t)
	rapid.Check(t, func(sequence *rapid.T) {
		sequence.Repeat(newWorld(sequenceT{t, sequence}, remote).actions())
	})
}

// fewerChecks halves the default, which is meant for cheaper properties.
func fewerChecks(t *testing.T) {
	if checks := flag.Lookup("rapid.checks").Value; checks.String() == "100" {
		require.NoError(t, checks.Set("50"))
		t.Cleanup(func() { require.NoError(t, checks.Set("100")) })
	}
}

func (w *world) actions() map[string]func(*rapid.T) {
	return map[string]func(*rapid.T){
		// The inputs that have the most cases stand twice, to be drawn more often.
		"document": w.ingestDocument, "document again": w.ingestDocument,
		"sheet": w.ingestSheet, "sheet again": w.ingestSheet,
		"add": w.add, "lookalike": w.addLookalike,
		"edit a field": w.editField, "edit sets": w.editSets, "edit files": w.editFiles, "edit access": w.editAccess,
		"reset": w.resetEdits, "delete or revive": w.deleteOrRevive,
		"harvest": w.harvestSource, "older response": w.ingestOlderResponse, "own output": w.takeOwnOutput,
		"export a bag": w.exportBag, "ingest a bag": w.ingestBag,
		"time passes": w.passTime,
	}
}

// sequenceT lets the usual helpers fail one sequence and clean up after it, so that rapid can go on to shrink it.
type sequenceT struct {
	testing.TB
	sequence *rapid.T
}

func (t sequenceT) Cleanup(f func())                  { t.sequence.Cleanup(f) }
func (t sequenceT) Logf(format string, args ...any)   { t.sequence.Logf(format, args...) }
func (t sequenceT) Errorf(format string, args ...any) { t.sequence.Errorf(format, args...) }
func (t sequenceT) FailNow()                          { t.sequence.FailNow() }

// TempDir is in memory where the system offers that, because waiting for the disk would take most of the time.
func (t sequenceT) TempDir() string {
	dir, err := os.MkdirTemp("/dev/shm", "sheaf-changes-")
	if err != nil {
		dir, err = os.MkdirTemp("", "sheaf-changes-")
	}
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, os.RemoveAll(dir)) })
	return dir
}

// world is a repository, a source that it harvests, and the model of its works.
type world struct {
	t      testing.TB
	repo   *testrepo.Repo
	source *source

	works    []*modelWork
	deposits []*modelWork
	mirrored *modelWork
	bags     []bag
	seen     map[string]view // the repository after the last step, by UUID
}

func newWorld(t testing.TB, remote *source) *world {
	w := &world{t: t, repo: testrepo.New(t), source: remote}
	w.deposits = []*modelWork{newModelWork("urn:nbn:nl:ui:99-1", false), newModelWork("urn:nbn:nl:ui:99-10", false)}
	w.mirrored = newModelWork(w.deposits[0].id, true)
	w.works = append(slices.Clone(w.deposits), w.mirrored)
	return w
}

func (m *modelWork) String() string {
	if m.mirrored {
		return "the mirrored work"
	}
	return cmp.Or(m.id, "a lookalike")
}

// GoString is how rapid logs a work that it has drawn.
func (m *modelWork) GoString() string { return m.String() }

func (w *world) draw(t *rapid.T, works []*modelWork) *modelWork {
	if len(works) == 0 {
		t.Skip("no work is stored yet")
	}
	return oneOf(t, "work", works...)
}

func (w *world) stored() []*modelWork {
	return slices.DeleteFunc(slices.Clone(w.works), func(m *modelWork) bool { return m.uuid == "" })
}

// drawStored leaves out the lookalikes, which an edit could turn into true duplicates.
func (w *world) drawStored(t *rapid.T) *modelWork {
	return w.draw(t, slices.DeleteFunc(w.stored(), func(m *modelWork) bool { return !m.mirrored && !slices.Contains(w.deposits, m) }))
}

func (w *world) today() string { return w.repo.Now().Format(time.DateOnly) }

// address returns how an input names a file.
func (w *world) address(f objectFile) string {
	if f.content == "" {
		return w.source.URL + "/files/" + f.name
	}
	return f.name
}

func (w *world) addresses(dir string, files []objectFile) (addresses []string) {
	for _, f := range files {
		if f.content != "" {
			f.name = filepath.Join(dir, f.name)
		}
		addresses = append(addresses, w.address(f))
	}
	return addresses
}

// folder writes the hosted ones of some files beside further names and contents.
func (w *world) folder(files []objectFile, namesAndContents ...string) string {
	for _, f := range files {
		if f.content != "" {
			namesAndContents = append(namesAndContents, f.name, f.bytes())
		}
	}
	return testenv.Files(w.t, namesAndContents...)
}

func (f objectFile) bytes() string { return "%PDF-1.4 " + f.content }

func (f objectFile) sha256() string {
	if f.content == "" {
		return ""
	}
	return fmt.Sprintf("%x", sha256.Sum256([]byte(f.bytes())))
}

// command gives Sheaf one input, and can do so again.
type command func() []harvest.Result

func (w *world) command(opts harvest.Options, run func(harvest.Options) error) command {
	return func() (results []harvest.Result) {
		opts.Report = func(r harvest.Result) { results = append(results, r) }
		require.NoError(w.t, run(w.repo.Config.Harvest(opts)))
		return results
	}
}

func (w *world) ingesting(path string, opts harvest.Options) command {
	return func() []harvest.Result { return w.repo.Ingest(opts, path) }
}

func (w *world) adding(files []objectFile, opts harvest.Options) command {
	deposit := harvest.Deposit{Files: w.addresses(w.folder(files), files)}
	return w.command(opts, func(opts harvest.Options) error { return harvest.Add(w.t.Context(), w.repo.Store, deposit, opts) })
}

func (w *world) harvesting(url string) command {
	return w.command(plain, func(opts harvest.Options) error {
		return harvest.Mirror(w.t.Context(), w.repo.Store, harvest.Source{URL: url}, opts)
	})
}

func (w *world) edit(m *modelWork, correction harvest.Correction, opts harvest.Options) {
	m.step.taken = true
	what := fmt.Sprintf("edit %s %+v, access %q, embargo %v, sets +%v -%v, revive %t", m, correction, opts.Access, day(opts.Embargo), opts.Sets, opts.Unsets, opts.Revive)
	w.apply(what, w.command(opts, func(opts harvest.Options) error {
		return harvest.Edit(w.t.Context(), w.repo.Store, m.uuid, correction, opts)
	}), m)
}

// view is what can be seen of a stored work.
type view struct {
	record *store.Record
	live   bool
	fields map[string]string
	sets   []string
	files  []objectFile
	terms  map[objectFile]terms
}

func (w *world) look() map[string]view {
	views := map[string]view{}
	for r, err := range w.repo.Store.All(w.t.Context(), store.Query{}) {
		require.NoError(w.t, err)
		v := view{record: r, live: r.State == store.Live, terms: map[objectFile]terms{}}
		if views[r.UUID] = v; !v.live {
			continue
		}
		v.fields = w.readFields(r)
		for _, spec := range setSpecs { // This leaves out the sets that Sheaf keeps by itself.
			if slices.Contains(r.Sets, spec) {
				v.sets = append(v.sets, spec)
			}
		}
		for _, shown := range r.Work.Files {
			f := objectFile{name: cmp.Or(shown.Path, path.Base(shown.URL)), content: w.readContent(shown.SHA256)}
			v.files, v.terms[f] = append(v.files, f), terms{levelsByWord[string(shown.Access)], day(shown.Available)}
		}
		views[r.UUID] = v
	}
	return views
}

func (w *world) readFields(r *store.Record) map[string]string {
	part := r.Work.Part("http://www.openarchives.org/OAI/2.0/oai_dc/")
	require.NotNil(w.t, part, "every work has Dublin Core")
	var parsed struct {
		Elements []struct {
			XMLName xml.Name
			Text    string `xml:",chardata"`
		} `xml:",any"`
	}
	require.NoError(w.t, xml.Unmarshal([]byte(part.XML), &parsed))
	fields := map[string]string{}
	for _, e := range parsed.Elements {
		if !strings.HasPrefix(e.Text, "info:eu-repo/date/") {
			fields[e.XMLName.Local] += e.Text
		}
	}
	return fields
}

// readContent returns the content of the modelled file that has a hash, or else the hash.
func (w *world) readContent(sha256 string) string {
	known := slices.Clone(hostedFiles)
	for _, m := range w.works {
		known = append(known, m.servedFiles()...)
	}
	if i := slices.IndexFunc(known, func(f objectFile) bool { return f.sha256() == sha256 }); i >= 0 {
		return known[i].content
	}
	return sha256
}

func day(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.UTC().Format(time.DateOnly)
}
