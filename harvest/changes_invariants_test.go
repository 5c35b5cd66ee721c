package harvest_test

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"sheaf/harvest"
	"sheaf/store"
)

// This file has what must hold after every step.

// apply gives Sheaf an input that the model has been told of, and that is about the given works, in that order.
func (w *world) apply(what string, run command, about ...*modelWork) {
	w.t.Logf("step: %s", what)
	before, results := w.seen, run()
	w.seen = w.look()
	w.checkNoWorkTakesAnothersPlace(before, results, about)
	for _, m := range w.stored() {
		was, is := before[m.uuid], w.seen[m.uuid]
		if m.step.taken {
			w.checkWhatWasSaidTakesEffect(m, is)
			w.checkNoFileOpensWithoutCause(m, is)
			w.checkAccessIsAsSaid(m, is)
			w.checkUnmentionedFilesStay(m, was, is)
			w.checkOnlyOpenFilesAreServed(m)
			w.checkEveryChangeIsNamed(m, was, is, results[slices.Index(about, m)])
			m.rememberTerms(is.terms)
		} else {
			require.Equal(w.t, was.record, is.record, "%s was not mentioned or was to be passed over", m)
		}
	}
	w.checkOwedWarningsAreGiven(results, about)
	w.checkTheSameInputChangesNothing(run)
	for _, m := range about {
		m.step = stepFacts{}
	}
}

func (w *world) checkNoWorkTakesAnothersPlace(before map[string]view, results []harvest.Result, about []*modelWork) {
	require.Len(w.t, results, len(about))
	for i, m := range about {
		result := results[i]
		uuid := result.OAIIdentifier[strings.LastIndex(result.OAIIdentifier, ":")+1:]
		if m.uuid == "" && !m.step.taken {
			require.Equal(w.t, harvest.Refused, result.Status, "%s has no title, so it is neither new nor another work", m)
			continue
		}
		require.NotEqual(w.t, harvest.Refused, result.Status, "%v", result.Findings)
		if m.uuid == "" {
			require.NotContains(w.t, slices.Collect(maps.Keys(before)), uuid, "the new work %s took the place of a stored one", m)
			m.uuid = uuid
		}
		if m.id == "" {
			m.id = result.ID
		}
		require.Equal(w.t, m.uuid, uuid, "the input about %s went to another work", m)
	}
	require.Equal(w.t, len(w.stored()), len(w.seen), "the number of works")
	for _, m := range w.stored() {
		r := w.seen[m.uuid].record
		require.Equal(w.t, m.id, r.Work.Identifier)
		require.Equal(w.t, m.mirrored, r.Source != "", "whether %s is mirrored", m)
	}
}

// checkWhatWasSaidTakesEffect also finds a change to anything that was not said, because the model has kept that.
func (w *world) checkWhatWasSaidTakesEffect(m *modelWork, is view) {
	require.Equal(w.t, m.state == live, is.live, "whether %s is live", m)
	if !is.live {
		return
	}
	for _, name := range fieldNames {
		require.Equal(w.t, m.field(name), is.fields[name], "the %s of %s", name, m)
	}
	require.Equal(w.t, m.servedSets(), is.sets, "the sets of %s", m)
	require.ElementsMatch(w.t, m.servedFiles(), is.files, "%s should have %v, and has %v", m, m.servedFiles(), is.files)
}

func (w *world) checkNoFileOpensWithoutCause(m *modelWork, is view) {
	for _, f := range is.files {
		permitted := m.permitted(f)
		require.False(w.t, is.terms[f].isMoreOpenThan(permitted, w.today()), "%v of %s is %v, and the rules permit only %v", f, m, is.terms[f], permitted)
	}
}

// checkAccessIsAsSaid keeps Sheaf from passing by closing everything.
func (w *world) checkAccessIsAsSaid(m *modelWork, is view) {
	for _, f := range is.files {
		shown, decided := is.terms[f], m.access.onFile[f]
		if decided.level != unspoken {
			require.Equal(w.t, decided.level, shown.level, "the level that the operator gave %v of %s", f, m)
		}
		if decided.until != "" {
			require.Equal(w.t, decided.until, shown.until, "the embargo that the operator gave %v of %s", f, m)
		}
		stated, _ := m.listing(f)
		undecided := m.access.onWork == terms{} && m.access.onName[f.name] == terms{} && m.access.lapsed[f] == terms{}
		if undecided && m.step.listed && (stated.level != unspoken || len(m.access.had) == 0) {
			said := m.withoutDecisions(f)
			if stated.level == unspoken && m.rights.level == unspoken {
				said = said.orStricter(m.unsaid)
			}
			require.False(w.t, said.isMoreOpenThan(shown, w.today()), "%v of %s is %v, and its source says %v", f, m, shown, said)
		}
	}
}

func (w *world) checkUnmentionedFilesStay(m *modelWork, was, is view) {
	if !was.live || !is.live {
		return
	}
	if !m.step.filesSpoken {
		require.Equal(w.t, was.files, is.files, "the order of the files of %s", m)
	}
	for _, f := range is.files {
		if had, stayed := was.terms[f]; stayed && !m.step.accessSpoken {
			require.Equal(w.t, had, is.terms[f], "nobody spoke of access to %v of %s", f, m)
		}
	}
}

// checkOnlyOpenFilesAreServed asks as a reader with no token, also for the files that the work no longer has.
func (w *world) checkOnlyOpenFilesAreServed(m *modelWork) {
	is := w.seen[m.uuid]
	for _, name := range []string{"a.pdf", "b.pdf", "licence.pdf"} {
		reply := w.repo.Do(http.MethodGet, "/works/"+m.uuid+"/files/"+name, "")
		i := slices.IndexFunc(is.files, func(f objectFile) bool { return f.name == name })
		if i >= 0 && is.terms[is.files[i]].on(w.today()) == openLevel {
			require.Equal(w.t, is.files[i].bytes(), reply.Body, "%s of %s is open", name, m)
		} else {
			require.GreaterOrEqual(w.t, reply.Status, http.StatusBadRequest, "%s of %s is not open", name, m)
		}
	}
}

func (w *world) checkEveryChangeIsNamed(m *modelWork, was, is view, result harvest.Result) {
	switch {
	case was.live && !is.live:
		require.Equal(w.t, harvest.Deleted, result.Status)
	case !was.live && is.live:
		require.Equal(w.t, harvest.Added, result.Status)
	}
	if !was.live || !is.live {
		return
	}
	for _, name := range fieldNames {
		if was.fields[name] != is.fields[name] {
			w.requireChange(result, name, "", was.fields[name], is.fields[name])
		}
	}
	if !slices.Equal(was.sets, is.sets) {
		w.requireChange(result, "sets", "", strings.Join(was.sets, ", "), strings.Join(is.sets, ", "))
	}
	for _, f := range is.files {
		if !hasName(was.files, f.name) {
			w.requireChange(result, "file", f.name, "", "pdf")
		}
	}
	for _, old := range was.files {
		i := slices.IndexFunc(is.files, func(f objectFile) bool { return f.name == old.name })
		if i < 0 {
			w.requireChange(result, "file", old.name, "pdf", "")
			w.requireWarning(result, "file-dropped", old.name)
			continue
		}
		f := is.files[i]
		if f != old {
			w.requireChange(result, "content", f.name, old.sha256()[:12], f.sha256()[:12])
		}
		had, has := was.terms[old], is.terms[f]
		if had.isMoreOpenThan(has, w.today()) || has.isMoreOpenThan(had, w.today()) {
			w.requireChange(result, "access", f.name, "", "")
		}
		if has.isMoreOpenThan(had, w.today()) {
			w.requireWarning(result, "access-opened", f.name)
		}
	}
	if len(result.Changes) > 0 {
		require.Equal(w.t, harvest.Updated, result.Status)
		require.True(w.t, is.record.Datestamp.After(was.record.Datestamp), "%s changed, so harvesters need a new datestamp", m)
	}
}

func (w *world) requireChange(result harvest.Result, field, file, before, after string) {
	named := slices.ContainsFunc(result.Changes, func(d store.Difference) bool {
		return d.Field == field && strings.HasSuffix(d.File, file) && strings.Contains(d.Before, before) && strings.Contains(d.After, after)
	})
	require.True(w.t, named, "%s %s changed from %q to %q, which is not among %+v", field, file, before, after, result.Changes)
}

func (w *world) requireWarning(result harvest.Result, code, naming string) {
	warned := slices.ContainsFunc(result.Findings, func(f harvest.Finding) bool {
		return f.Code == code && f.Severity == "warning" && strings.Contains(f.Message, naming)
	})
	require.True(w.t, warned, "the warning %s %s is not among %+v", code, naming, result.Findings)
}

func (w *world) checkOwedWarningsAreGiven(results []harvest.Result, about []*modelWork) {
	for i, m := range about {
		for _, code := range m.step.warnings {
			w.requireWarning(results[i], code, "")
		}
	}
}

// checkTheSameInputChangesNothing lets the clock move first, so that a new date would show.
func (w *world) checkTheSameInputChangesNothing(run command) {
	w.repo.Advance(time.Minute)
	for _, result := range run() {
		// Removing a file that has gone is refused, as is a new row with no title.
		require.Contains(w.t, []harvest.Status{harvest.Unchanged, harvest.Refused}, result.Status, "the same input again: %+v", result.Changes)
	}
	again := w.look()
	require.Equal(w.t, len(w.seen), len(again), "the same input again made another work")
	for _, m := range w.stored() {
		require.Equal(w.t, w.seen[m.uuid].record, again[m.uuid].record, "the same input again changed %s", m)
	}
	w.repo.Advance(time.Minute)
}

func (w *world) checkTimeOnlyEndsEmbargoes(was, is view, since string) {
	require.Equal(w.t, was.record.Version, is.record.Version)
	require.Equal(w.t, was.record.Work, is.record.Work)
	ended := slices.ContainsFunc(is.files, func(f objectFile) bool { return since < is.terms[f].until && is.terms[f].until <= w.today() })
	if stated := was.record.Standing().Facts.Rights; stated.Doubt == "" { // A work with no files is served with the access that its rights give.
		ended = ended || since < stated.Until.Format(time.DateOnly) && !stated.Until.After(w.repo.Now()) && stated.Until.After(was.record.Datestamp)
	}
	require.Equal(w.t, ended, is.record.Datestamp.After(was.record.Datestamp), "a work gets a new datestamp just when an embargo has ended")
}
