package harvest_test

import (
	"cmp"
	"maps"
	"slices"
)

// This file models "Who may read a file". The rules let Sheaf be stricter in places, so it gives the most that may be open.

// level rises with strictness.
type level int

const (
	unspoken level = iota
	openLevel
	restrictedLevel
	closedLevel
)

func (l level) String() string { return [...]string{"", "open", "restricted", "closed"}[l] }

// unclearWord is a level that nobody understands, and undated is the end of an embargo that has no date.
const unclearWord, undated = "perhaps", "9999-12-31"

var levelsByWord = map[string]level{"open": openLevel, "restricted": restrictedLevel, "closed": closedLevel, unclearWord: closedLevel}

// terms is a level that holds from a day on. Days are written as 2026-04-01, so they compare as text.
type terms struct {
	level level
	until string
}

func (t terms) String() string {
	if t.until == "" {
		return t.level.String()
	}
	return t.level.String() + " from " + t.until
}

func (t terms) on(day string) level {
	if day < t.until || t.until == undated {
		return closedLevel
	}
	return t.level
}

// isMoreOpenThan reports whether t is the more open on any day from today on.
func (t terms) isMoreOpenThan(other terms, today string) bool {
	return slices.ContainsFunc([]string{today, t.until, other.until}, func(day string) bool {
		return day >= today && t.on(day) < other.on(day)
	})
}

func (t terms) orStricter(other terms) terms {
	return terms{max(t.level, other.level), max(t.until, other.until)}
}

func (t terms) orLaxer(other terms) terms {
	return terms{min(t.level, other.level), min(t.until, other.until)}
}

// under returns t with whatever a decision says in its place.
func (t terms) under(decision terms) terms {
	return terms{cmp.Or(decision.level, t.level), cmp.Or(decision.until, t.until)}
}

// accessModel has the operator's decisions, and the terms that the files have had.
type accessModel struct {
	onFile map[objectFile]terms // for the files that were there, whether it opens or closes
	onName map[string]terms     // for a later file of that name, as far as it closes
	onWork terms                // for any later file, as far as it closes
	// lapsed has the decisions on files that have left the work since. The rules leave open whether they hold when it returns.
	lapsed map[objectFile]terms

	had       map[objectFile]terms
	hadByName map[string]terms
	strictest terms // among the files that the work last had
}

func newAccessModel() accessModel {
	return accessModel{
		onFile: map[objectFile]terms{}, onName: map[string]terms{}, lapsed: map[objectFile]terms{},
		had: map[objectFile]terms{}, hadByName: map[string]terms{},
	}
}

func (a accessModel) clone() accessModel {
	a.onFile, a.onName, a.lapsed = maps.Clone(a.onFile), maps.Clone(a.onName), maps.Clone(a.lapsed)
	a.had, a.hadByName = maps.Clone(a.had), maps.Clone(a.hadByName)
	return a
}

// forget drops the levels or the dates from all decisions.
func (a *accessModel) forget(levels, dates bool) {
	rest := func(t terms) terms {
		if levels {
			t.level = unspoken
		}
		if dates {
			t.until = ""
		}
		return t
	}
	a.onWork = rest(a.onWork)
	for f, decision := range a.onFile {
		a.onFile[f] = rest(decision)
	}
	for f, decision := range a.lapsed {
		a.lapsed[f] = rest(decision)
	}
	for name, decision := range a.onName {
		a.onName[name] = rest(decision)
	}
}

func (m *modelWork) decideForFile(f objectFile, decision terms) {
	if decision == (terms{}) {
		return
	}
	a := &m.access
	m.step.accessSpoken = true
	a.onFile[f], a.onName[f.name] = a.onFile[f].under(decision), a.onName[f.name].under(decision)
}

func (m *modelWork) decideForAll(decision terms) {
	if decision == (terms{}) {
		return
	}
	a := &m.access
	a.onWork, a.strictest = a.onWork.under(decision), a.strictest.under(decision)
	a.lapse(m.servedFiles())
	for f, earlier := range a.lapsed { // An earlier decision cannot open a file that is away against this one.
		if earlier.level != unspoken {
			earlier.level = max(earlier.level, decision.level)
		}
		if earlier.until != "" {
			earlier.until = max(earlier.until, decision.until)
		}
		a.lapsed[f] = earlier
	}
	for name, earlier := range a.onName {
		a.onName[name] = earlier.under(decision)
	}
	for _, f := range m.servedFiles() {
		m.decideForFile(f, decision)
	}
}

// fallback returns the terms of a file that nobody speaks of, or none if the work has never had a file.
func (a *accessModel) fallback(f objectFile) terms {
	return cmp.Or(a.had[f], a.hadByName[f.name], a.strictest)
}

// withoutDecisions returns the terms from the first that speaks below the operator.
func (m *modelWork) withoutDecisions(f objectFile) (t terms) {
	fallback := m.access.fallback(f)
	stated, listed := m.listing(f)
	rights := m.rights
	rightsKnowOfIt := listed && m.documented || m.step.newRights
	if rights != (terms{}) && !rightsKnowOfIt { // Rights that open do not cover a file that the operator brings later.
		rights = rights.orStricter(fallback)
	}
	for _, speaker := range []terms{stated, rights, fallback, {level: openLevel}} {
		if t.level == unspoken {
			t = terms{speaker.level, cmp.Or(t.until, speaker.until)}
		}
	}
	return t
}

// permitted returns the most open terms for which a file has a cause.
func (m *modelWork) permitted(f objectFile) terms {
	a := &m.access
	own := m.withoutDecisions(f)
	if own.until == undated && cmp.Or(a.onFile[f].level, a.lapsed[f].level) != unspoken { // Giving the level ends the doubt.
		own.until = ""
	}
	asLaterFile := own.orStricter(a.onWork).orStricter(a.onName[f.name])
	return asLaterFile.orLaxer(asLaterFile.under(a.lapsed[f])).under(a.onFile[f])
}

// rememberTerms ends a step. A work that is deleted shows no files, which are then taken to have what is permitted.
func (m *modelWork) rememberTerms(shown map[objectFile]terms) {
	a, served, now := &m.access, m.servedFiles(), map[objectFile]terms{}
	for _, f := range served {
		t, isShown := shown[f]
		if permitted := m.permitted(f); !isShown || t.level == closedLevel { // Closed may be a doubt, which a date can end.
			t = permitted
		}
		now[f] = t
	}
	for _, f := range m.files { // The source may open a file while an edit hides it.
		if !slices.Contains(served, f.objectFile) {
			t := m.permitted(f.objectFile)
			a.had[f.objectFile], a.hadByName[f.name] = a.had[f.objectFile].orLaxer(t), a.hadByName[f.name].orLaxer(t)
		}
	}
	if len(now) > 0 {
		a.strictest = terms{}
	}
	for f, t := range now {
		a.had[f], a.hadByName[f.name], a.strictest = t, t, a.strictest.orStricter(t)
	}
	a.lapse(served)
}

func (a *accessModel) lapse(served []objectFile) {
	for f, decision := range a.onFile {
		if !slices.Contains(served, f) {
			a.lapsed[f] = a.lapsed[f].under(decision)
			delete(a.onFile, f)
		}
	}
}
