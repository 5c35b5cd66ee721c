package harvest_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"sheaf/didl"
	"sheaf/harvest"
	"sheaf/internal/dev/testenv"
	"sheaf/internal/export"
)

// This file has the actions. Each draws an input, tells the model of it, and then gives it to Sheaf through [world.apply].

// flags are what the operator may give with any command.
type flags struct {
	decision terms
	revive   bool
}

func drawFlags(t *rapid.T, m *modelWork) (f flags) {
	if sometimes(t, "with access flags", 6) {
		f.decision = drawDecision(t)
	}
	f.revive = sometimes(t, "revive", 2) && m.state != live
	return f
}

func (f flags) options() harvest.Options {
	embargo, _ := time.Parse(time.DateOnly, f.decision.until) // No day gives the zero time, which says nothing.
	return harvest.Options{Access: didl.Access(f.decision.level.String()), Embargo: embargo, Revive: f.revive}
}

func (m *modelWork) takeFlags(f flags) {
	if f.revive {
		m.state = live
	}
	m.step.taken = m.step.taken || f != flags{}
	m.decideForAll(f.decision)
}

func (w *world) ingestDocument(t *rapid.T) {
	m := w.draw(t, w.deposits)
	doc, xml := w.drawDocument(t, m, anyFiles)
	given := drawFlags(t, m)
	if m.state == live || given.revive {
		m.takeDocument(doc)
	}
	m.takeFlags(given)
	var files []objectFile
	for _, f := range doc.files {
		files = append(files, f.objectFile)
	}
	path := filepath.Join(w.folder(files, "work.xml", xml), "work.xml")
	w.apply(fmt.Sprintf("ingest %s %+v %+v", m.id, doc, given), w.ingesting(path, given.options()), m)
}

func (w *world) ingestSheet(t *rapid.T) {
	columns := slices.DeleteFunc(slices.Concat(fieldNames, []string{"file", "set", "access", "embargo"}), func(column string) bool {
		return !sometimes(t, "column "+column, 2)
	})
	if len(columns) == 0 {
		columns = []string{"title"}
	}
	files := drawFiles(t, anyFiles, 2) // The rows lie in one folder, so they share these.
	sheet := "identifier," + strings.Join(columns, ",") + "\n"
	works := someOf(t, "works", w.deposits, 1, 2)
	for _, m := range works {
		r, line := w.drawRow(t, m, columns, files)
		if m.state == live && (m.uuid != "" || r.cells["title"] != "") { // A new work needs a title.
			m.takeRow(r)
		}
		sheet += line + "\n"
	}
	path := filepath.Join(w.folder(files, "works.csv", sheet), "works.csv")
	w.apply(fmt.Sprintf("ingest the sheet %q beside %v", sheet, files), w.ingesting(path, plain), works...)
}

func (w *world) add(t *rapid.T) {
	m := w.draw(t, w.deposits)
	files, given := drawFiles(t, anyFiles, 1), drawFlags(t, m)
	// With no files and no live deposit, add would edit the mirrored work that has the identifier.
	if sometimes(t, "no files", 4) && m.uuid != "" && (m.state == live || given.revive) {
		files = nil
	}
	opts := given.options()
	opts.ID = m.id
	if m.uuid == "" || sometimes(t, "with a title", 2) {
		opts.Title = oneOf(t, "title", fieldValues["title"]...)
		m.fieldEdits["title"] = opts.Title
		if len(files) > 0 && !m.documented {
			m.fields["title"] = opts.Title
		}
	}
	if len(files) > 0 {
		m.replaceFiles(files)
	}
	m.takeFlags(given)
	m.step.taken = true
	w.apply(fmt.Sprintf("add %s %v, title %q %+v", m.id, files, opts.Title, given), w.adding(files, opts), m)
}

// addLookalike adds a work with no identifier that has another's title or another's files, which is no proof.
func (w *world) addLookalike(t *rapid.T) {
	other, m := w.drawStored(t), newModelWork("", false)
	unique := fmt.Sprint("lookalike-", len(w.works))
	title, files := other.field("title"), []objectFile{{unique + ".pdf", unique}, {"licence.pdf", "licence"}}
	if title == "" || sometimes(t, "the same files", 2) {
		title, files = unique, other.servedFiles()
	}
	m.fieldEdits["title"], m.step.taken = title, true
	m.replaceFiles(files)
	w.works = append(w.works, m)
	w.apply(fmt.Sprintf("add %v, title %q", files, title), w.adding(files, harvest.Options{Title: title}), m)
}

func (w *world) editField(t *rapid.T) {
	m, name := w.drawStored(t), oneOf(t, "field", fieldNames...)
	values := []string{oneOf(t, name, fieldValues[name]...)}
	m.fieldEdits[name] = values[0]
	if sometimes(t, "clear", 3) {
		values, m.fieldEdits[name] = nil, ""
	}
	w.edit(m, harvest.Correction{Fields: []harvest.FieldValues{{Field: name, Values: values}}}, plain)
}

func (w *world) editSets(t *rapid.T) {
	m, spec := w.drawStored(t), oneOf(t, "set", setSpecs...)
	m.setEdits[spec] = rapid.Bool().Draw(t, "in")
	opts := harvest.Options{Unsets: []string{spec}}
	if m.setEdits[spec] {
		opts = harvest.Options{Sets: []string{spec}}
	}
	w.edit(m, harvest.Correction{}, opts)
}

func (w *world) editFiles(t *rapid.T) {
	m := w.drawStored(t)
	if served := m.servedFiles(); len(served) > 0 && sometimes(t, "remove", 2) {
		f := oneOf(t, "file", served...)
		m.removeFile(f.name)
		w.edit(m, harvest.Correction{RemoveFiles: []string{w.address(f)}}, plain)
		return
	}
	f, given := oneOf(t, "file", anyFiles...), flags{}
	if sometimes(t, "with access flags", 3) {
		given.decision = drawDecision(t)
	}
	m.addFile(f)
	m.decideForFile(f, given.decision)
	w.t.Logf("the new file is %v", f)
	path := w.addresses(w.folder([]objectFile{f}), []objectFile{f})[0]
	w.edit(m, harvest.Correction{AddFiles: []harvest.NewFile{{Name: path}}}, given.options())
}

func (w *world) editAccess(t *rapid.T) {
	m, given := w.drawStored(t), flags{decision: drawDecision(t)}
	var correction harvest.Correction
	if served := m.servedFiles(); len(served) > 0 && sometimes(t, "one file", 2) {
		f := oneOf(t, "file", served...)
		correction.Files = []string{w.address(f)}
		m.decideForFile(f, given.decision)
	} else {
		m.decideForAll(given.decision)
	}
	w.edit(m, correction, given.options())
}

func (w *world) resetEdits(t *rapid.T) {
	m := w.drawStored(t)
	name := oneOf(t, "reset", slices.Concat([]string{"access", "files", "embargo", "all", "sets"}, fieldNames)...)
	m.reset(name)
	w.edit(m, harvest.Correction{Reset: []string{name}}, plain)
}

func (w *world) deleteOrRevive(t *rapid.T) {
	m := w.drawStored(t)
	if m.state != live && !sometimes(t, "delete again", 4) {
		m.state = live
		w.edit(m, harvest.Correction{}, harvest.Options{Revive: true})
		return
	}
	m.state, m.step.taken = deletedHere, true
	w.apply("delete "+m.String(), func() []harvest.Result {
		result, err := harvest.Delete(w.t.Context(), w.repo.Store, m.uuid)
		require.NoError(w.t, err)
		return []harvest.Result{result}
	}, m)
}

// harvestSource has the source change or delete its record, which has the persistent identifier of a deposit.
func (w *world) harvestSource(t *rapid.T) {
	m, what, xml := w.mirrored, "a deletion", ""
	if m.uuid != "" && sometimes(t, "deleted", 4) {
		m.state, m.step.taken = max(m.state, deletedAtSource), true
	} else {
		var doc document
		doc, xml = w.drawDocument(t, m, linkedFiles)
		m.takeDocument(doc)
		m.sets = drawSets(t)
		if m.state == deletedAtSource {
			m.state = live
		}
		what = fmt.Sprintf("%+v in %v", doc, m.sets)
	}
	m.records = append(slices.Clip(m.records), record("oai:source.example.org:1", w.repo.Now().Format(time.RFC3339), xml, m.sets...))
	w.source.set(func() { w.source.records["1"] = m.records[len(m.records)-1] })
	w.apply("harvest "+what, w.harvesting(w.source.URL), m)
}

func (w *world) ingestOlderResponse(t *rapid.T) {
	records := w.mirrored.records
	if len(records) < 2 {
		t.Skip("the source has no older record")
	}
	i := rapid.IntRange(0, len(records)-2).Draw(t, "record")
	path := testenv.Files(w.t, "response.xml", response(w.source.URL, records[i]))
	w.apply(fmt.Sprint("ingest the saved response of harvest ", i+1), w.ingesting(path, plain), w.mirrored)
}

// takeOwnOutput gives Sheaf what it serves for a work.
func (w *world) takeOwnOutput(t *rapid.T) {
	m := w.draw(t, slices.DeleteFunc(w.stored(), func(m *modelWork) bool { return m.state != live }))
	prefix := oneOf(t, "format", "didl", "nl_didl", "oai_dc")
	path := testenv.Files(w.t, "response.xml", w.repo.GetRecord("oai:sheaf.example.org:"+m.uuid, prefix))
	w.apply(fmt.Sprintf("ingest Sheaf's own %s of %s", prefix, m), w.ingesting(path, plain), m)
}

// bag is an exported work, with the model of that moment.
type bag struct {
	path string
	work *modelWork
	then *modelWork
}

func (w *world) exportBag(t *rapid.T) {
	m := w.drawStored(t)
	exporter := export.Exporter{Store: w.repo.Store, Dir: w.t.TempDir()}
	path, _, err := exporter.Bag(w.t.Context(), w.repo.Record(m.uuid))
	require.NoError(w.t, err)
	w.bags = append(w.bags, bag{path, m, m.clone()})
	w.t.Logf("step: export %s as bag %d", m, len(w.bags))
}

// ingestBag changes nothing, because no bag is newer than the work that it was made of. Only --revive goes back to it.
func (w *world) ingestBag(t *rapid.T) {
	if len(w.bags) == 0 {
		t.Skip("no bag has been exported")
	}
	i := rapid.IntRange(0, len(w.bags)-1).Draw(t, "bag")
	b := w.bags[i]
	goBack := b.then.state == live && sometimes(t, "revive", 3)
	if goBack {
		b.work.goBackTo(b.then)
	}
	w.apply(fmt.Sprintf("ingest bag %d, revive %t", i+1, goBack), w.ingesting(b.path, harvest.Options{Revive: goBack}), b.work)
}

func (w *world) passTime(t *rapid.T) {
	days := oneOf(t, "days", 20, 45)
	w.t.Logf("step: %d days pass", days)
	before, since := w.seen, w.today()
	w.repo.Advance(time.Duration(days) * 24 * time.Hour)
	_, err := w.repo.Store.Now(w.t.Context()) // A server does this every second, which is what ends embargoes.
	require.NoError(w.t, err)
	w.seen = w.look()
	for _, m := range w.stored() {
		w.checkTimeOnlyEndsEmbargoes(before[m.uuid], w.seen[m.uuid], since)
		w.checkOnlyOpenFilesAreServed(m)
	}
	w.repo.Advance(time.Minute)
}
