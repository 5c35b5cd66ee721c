package revise_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sheaf/didl"
	"sheaf/internal/base/finding"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
	"sheaf/internal/revise"
)

// The tests of this package are tables of stories. This file has the words that they are told in.

const workUUID = "01900000-0000-7000-8000-000000000001"

// year returns the first day of a year. Every story starts in 2030.
func year(number int) time.Time { return time.Date(number, 1, 1, 0, 0, 0, 0, time.UTC) }

// story is what happens to one work, and what holds after the last step. What it leaves empty is not checked,
// apart from findings: those are the codes of all warnings and errors of the last step.
type story struct {
	rule     string
	steps    []step
	effect   string
	fields   map[metadata.Field]string
	files    string // as "a.pdf open, b.pdf closed", or "none"
	sets     string
	changes  []string
	findings []string
}

// step is a submission, made with the work's history at hand, or else the passing of time.
type step func(*world) *model.Submission

type world struct {
	now      time.Time
	versions []*model.Work
	work     *model.Work
	sameRun  bool
}

var effects = map[revise.Effect]string{
	revise.Nothing: "unchanged", revise.Amended: "unchanged", revise.Added: "added", revise.Updated: "updated", revise.Revived: "revived", revise.Deleted: "deleted",
}

func (w *world) apply(s *model.Submission) revise.Outcome {
	w.now = w.now.Add(time.Minute)
	outcome := revise.Apply(w.work, s, revise.Context{Now: w.now, By: "the operator", NewUUID: workUUID, Earlier: w.versions, Repeated: w.sameRun})
	if outcome.Effect > revise.Amended {
		outcome.Work.Version, outcome.Work.Saved = len(w.versions)+1, w.now
		w.versions = append(w.versions, outcome.Work)
	}
	w.work = cmp.Or(outcome.Work, w.work)
	return outcome
}

// play also checks what holds in every story: Apply leaves its arguments alone, and the same submission again changes nothing.
func play(t *testing.T, steps ...step) (*world, revise.Outcome) {
	t.Helper()
	w := &world{now: year(2030)}
	var last revise.Outcome
	for i, next := range steps {
		s := next(w)
		if s == nil {
			continue
		}
		arguments := []any{w.work, s}
		before := asJSON(t, arguments)
		last = w.apply(s)
		require.Equal(t, before, asJSON(t, arguments), "step %d changed its arguments", i+1)
		if len(s.Request.Remove) == 0 {
			again := *w
			outcome := again.apply(s)
			require.Equal(t, "unchanged", effects[outcome.Effect], "step %d again: %v", i+1, outcome.Differences)
		}
	}
	return w, last
}

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func tell(t *testing.T, stories []story) {
	t.Helper()
	for _, s := range stories {
		t.Run(s.rule, func(t *testing.T) {
			w, last := play(t, s.steps...)
			check := func(what, want, got string) {
				if want != "" {
					assert.Equal(t, want, cmp.Or(got, "none"), what)
				}
			}
			check("effect", s.effect, effects[last.Effect])
			check("files", s.files, describeFiles(w))
			check("sets", s.sets, strings.Join(w.work.Sets, ", "))
			d := w.work.Basis.Description()
			for field, want := range s.fields {
				assert.Equal(t, want, field.Show(&d), field)
			}
			if s.changes != nil {
				var changes []string
				for _, c := range last.Differences {
					changes = append(changes, fmt.Sprintf("%s: %s -> %s", strings.TrimSpace(c.Field+" "+c.File), c.Before, c.After))
				}
				assert.Equal(t, s.changes, changes)
			}
			assert.ElementsMatch(t, s.findings, codesOf(last.Findings), "%v", last.Findings)
		})
	}
}

func codesOf(findings finding.List) (codes []string) {
	for _, f := range findings {
		if f.Severity != finding.Info && !slices.Contains(codes, f.Code) {
			codes = append(codes, f.Code)
		}
	}
	return codes
}

// describeFiles gives what is served, where a doubt shows as closed and an embargo only until it ends.
func describeFiles(w *world) string {
	var words []string
	for _, f := range w.work.Served.Files {
		text := cmp.Or(f.Path, strings.TrimPrefix(f.URL, elsewhere)) + " " + string(f.Access)
		if f.Available.After(w.now) {
			text += fmt.Sprintf(" from %d", f.Available.Year())
		}
		words = append(words, text)
	}
	return strings.Join(words, ", ")
}

// says returns a patch for texts such as "title: Reeds", "creator: One, A || Two, B" or "subject:".
func says(texts ...string) (patch metadata.Patch) {
	for _, text := range texts {
		field, values, _ := strings.Cut(text, ":")
		if err := patch.Set(metadata.Field(field), strings.Split(values, "||")...); err != nil {
			panic(err)
		}
	}
	return patch
}

var (
	silent     = didl.Terms{}
	open       = didl.Terms{Level: didl.Open}
	restricted = didl.Terms{Level: didl.Restricted}
	closed     = didl.Terms{Level: didl.Closed}
	gibberish  = didl.Terms{Doubt: didl.UnknownLevel}
	undated    = didl.Terms{Level: didl.Open, Doubt: didl.UnknownEnd}
)

func openFrom(number int) didl.Terms { return didl.Terms{Level: didl.Open, Until: year(number)} }

// closedBeside is ClosedAccess beside a dcterms:available.
func closedBeside(number int) didl.Terms {
	return didl.Terms{Level: didl.Closed, Until: year(number), Doubt: didl.ClosedOrEmbargoed}
}

// file returns a hosted file. Its name may end in "=CONTENT", and is otherwise its content too.
func file(name string, stated didl.Terms) model.File {
	path, content, _ := strings.Cut(name, "=")
	content = cmp.Or(content, path)
	return model.File{Path: path, MediaType: "application/pdf", SHA256: content, Size: int64(len(content)), Stated: stated}
}

func files(names ...string) (list []model.File) {
	for _, name := range names {
		list = append(list, file(name, silent))
	}
	return list
}

const elsewhere = "https://example.org/"

func link(name string, stated didl.Terms) model.File {
	return model.File{URL: elsewhere + name, MediaType: "application/pdf", Stated: stated}
}

func just(s model.Submission) step { return func(*world) *model.Submission { return &s } }

func passTo(number int) step {
	return func(w *world) *model.Submission {
		w.now = year(number)
		return nil
	}
}

func inTheSameRun(w *world) *model.Submission {
	w.sameRun = true
	return nil
}

func dublinCore(patch metadata.Patch) metadata.Record {
	return metadata.Record{XML: patch.Values.DC().XML()}
}

// document is a DIDL document that was modified in a given year.
func document(modified int, patch metadata.Patch, list ...model.File) step {
	d, records := metadata.Read([]metadata.Record{dublinCore(patch), {XML: patch.Values.MODS()}})
	return just(model.Submission{Content: &model.Document{
		Identifier: "urn:nbn:nl:ui:99-1", Modified: year(modified), Description: metadata.Whole(d), Records: records, Files: list,
	}})
}

// plainRecord is simple Dublin Core with nothing around it.
func plainRecord(patch metadata.Patch, links ...model.File) step {
	doc, _ := xmlio.ParseString(dublinCore(patch).XML)
	alone := metadata.ReadAlone(doc.Root)
	return just(model.Submission{Content: &model.Document{Description: alone.Patch, Records: alone.Records, Files: links, Scope: model.DescriptionOnly}})
}

// cinemaPackage is a copy of the package with a given packing list.
func cinemaPackage(manifest string, list ...model.File) step {
	return with(document(2020, says("title: Reel"), list...), func(s *model.Submission) {
		s.Content.(*model.Document).Package = &model.Package{Manifest: manifest}
	})
}

// bagPart is one of several bags, counting from 1.
func bagPart(part int, title string, list ...model.File) step {
	for i := range list {
		list[i].Part = part
	}
	return with(cinemaPackage("", list...), func(s *model.Submission) {
		doc := s.Content.(*model.Document)
		doc.Description.Values, doc.Records = metadata.Read([]metadata.Record{dublinCore(says("title: " + title))})
	})
}

func row(sheet string, patch metadata.Patch, cells ...func(*model.Row)) step {
	r := &model.Row{Sheet: sheet, Description: patch}
	for _, fill := range cells {
		fill(r)
	}
	return just(model.Submission{Content: r})
}

// qualifiedRow has one column, such as dc.contributor.editor or dc.title[nl].
func qualifiedRow(column metadata.Column, text string) step {
	patch := metadata.Patch{Columns: []metadata.Column{column}}
	patch.Values.AddValue(column.Value(text))
	patch.Mention(column.Field())
	return row("corrections", patch)
}

func fileCell(names ...string) func(*model.Row) {
	return func(r *model.Row) { r.Files = new(files(names...)) }
}
func accessCell(terms didl.Terms) func(*model.Row) { return func(r *model.Row) { r.Access = &terms } }
func embargoCell(day time.Time) func(*model.Row)   { return func(r *model.Row) { r.Embargo = &day } }
func setCell(specs ...string) func(*model.Row) {
	return func(r *model.Row) { r.Sets = new(sets(specs...)) }
}

func sets(specs ...string) (list []model.Set) {
	for _, spec := range specs {
		list = append(list, model.Set{Spec: spec})
	}
	return list
}

type request = model.Request

func edit(q request) step { return just(model.Submission{Request: q}) }

func revertTo(version int) step {
	return func(w *world) *model.Submission {
		return &model.Submission{Request: request{Revert: w.versions[version-1]}}
	}
}

// with changes the submission of a step.
func with(inner step, change func(*model.Submission)) step {
	return func(w *world) *model.Submission {
		s := *inner(w)
		change(&s)
		return &s
	}
}

func flags(inner step, q request) step {
	return with(inner, func(s *model.Submission) { s.Request = q })
}

func header(datestamp int) *model.Header {
	origin := model.Origin{Identifier: "oai:example.org:1", Datestamp: year(datestamp), Latest: year(datestamp)}
	return &model.Header{Source: "example.org/oai", Key: origin.Identifier, Record: origin.Identifier, Origin: origin, Saved: true}
}

// mirrored puts a step under the header of a saved response.
func mirrored(datestamp int, inner step) step {
	return with(inner, func(s *model.Submission) { s.Claim.Header = header(datestamp) })
}

var deletion = just(model.Submission{Content: &model.Deletion{}})

// deletedHere is what the store does for sheaf delete.
func deletedHere(state model.State) step {
	return func(w *world) *model.Submission {
		gone := *w.work
		gone.State, gone.Version, gone.Saved = state, gone.Version+1, w.now.Add(time.Second)
		w.work, w.versions = &gone, append(w.versions, &gone)
		return nil
	}
}

// bagOf is Sheaf's own bag of a version.
func bagOf(version int) step {
	return func(w *world) *model.Submission { return bagFrom(w.versions[version-1]) }
}

func bagFrom(work *model.Work) *model.Submission {
	return &model.Submission{
		Claim:   model.Claim{UUID: work.UUID},
		Content: &model.Export{Moment: model.Moment{Saved: work.Saved, Version: work.Version}, Basis: &work.Basis, Served: work.Served},
	}
}

// outputOf is the DIDL document that Sheaf served for a version.
func outputOf(version int) step {
	return func(w *world) *model.Submission {
		served, page := w.versions[version-1].Served, "https://sheaf.example/works/"+workUUID
		doc := &model.Document{Identifier: served.Identifier, Modified: served.Modified, StartPage: page}
		for _, m := range served.Metadata {
			doc.Records = append(doc.Records, metadata.Record{XML: m.XML})
		}
		var d metadata.Description
		d, doc.Records = metadata.Read(doc.Records)
		doc.Description = metadata.Whole(d)
		for _, f := range served.Files {
			doc.Files = append(doc.Files, model.File{URL: page + "/files/" + f.Path, MediaType: f.MediaType, SHA256: f.SHA256, Stated: didl.Terms{Level: f.Access, Until: f.Available}})
		}
		return &model.Submission{Content: doc}
	}
}
