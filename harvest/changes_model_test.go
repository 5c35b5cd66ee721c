package harvest_test

import (
	"maps"
	"slices"
)

// This file models "How a work changes" as docs/changing.md tells it. It shares no code with the rules that it checks.

// objectFile is a hosted file, or a link if it has no content.
type objectFile struct{ name, content string }

// listedFile is a file with what its source says of access to it.
type listedFile struct {
	objectFile
	stated terms
}

// document is a DIDL document or, if it is plain, an oai_dc record.
type document struct {
	plain  bool
	year   int // of dcterms:modified, which a plain record lacks
	fields map[string]string
	rights terms
	files  []listedFile
}

// row is one row of the sheet. A column that the sheet lacks has no key in cells, and is nil among the lists.
type row struct {
	cells map[string]string
	files *[]objectFile
	sets  *[]string
}

type lifeState int

const (
	live lifeState = iota
	deletedAtSource
	deletedHere
)

// modelWork is what the rules say that a work is.
type modelWork struct {
	id       string
	mirrored bool
	uuid     string // empty until the work has been stored
	state    lifeState

	// The statement. Until a document describes the work, the sheet and sheaf add are its source.
	documented bool
	year       int
	fields     map[string]string
	rights     terms
	// unsaid is a restriction that a source has stopped stating, which still covers the work's first files.
	unsaid  terms
	files   []listedFile
	sets    []string
	records []string // that were harvested, oldest first

	// The edits. A file that was removed is nil.
	fieldEdits map[string]string
	fileEdits  map[string]*objectFile
	setEdits   map[string]bool
	access     accessModel
	// withdrawn names the files that the operator added and removed again. The rules do not say whether a source may then bring them.
	withdrawn []string

	// What the sheet last said.
	sheetCells map[string]string
	sheetFiles []objectFile
	sheetSets  []string

	step stepFacts
}

// stepFacts is what the present step has done to a work.
type stepFacts struct {
	taken        bool     // an input was about this work, and was not passed over
	listed       bool     // a DIDL document gave the list of files
	newRights    bool     // the work's rights changed
	accessSpoken bool     // a source or the operator spoke of access
	filesSpoken  bool     // or of the list of files
	warnings     []string // the codes that the operator is owed
}

func newModelWork(id string, mirrored bool) *modelWork {
	return &modelWork{
		id: id, mirrored: mirrored, access: newAccessModel(),
		fields: map[string]string{}, fieldEdits: map[string]string{}, fileEdits: map[string]*objectFile{},
		setEdits: map[string]bool{}, sheetCells: map[string]string{},
	}
}

// clone shares the slices, which are replaced and never changed in place.
func (m *modelWork) clone() *modelWork {
	c := *m
	c.fields, c.fieldEdits, c.fileEdits = maps.Clone(m.fields), maps.Clone(m.fieldEdits), maps.Clone(m.fileEdits)
	c.setEdits, c.sheetCells, c.access = maps.Clone(m.setEdits), maps.Clone(m.sheetCells), m.access.clone()
	return &c
}

func (m *modelWork) field(name string) string {
	if value, edited := m.fieldEdits[name]; edited {
		return value
	}
	return m.fields[name]
}

// servedFiles lays the edits over the source's list.
func (m *modelWork) servedFiles() (served []objectFile) {
	for _, f := range m.files {
		if _, edited := m.fileEdits[f.name]; !edited {
			served = append(served, f.objectFile)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(m.fileEdits)) {
		if added := m.fileEdits[name]; added != nil {
			served = append(served, *added)
		}
	}
	return served
}

func (m *modelWork) servedSets() (served []string) {
	for _, spec := range setSpecs {
		if in, edited := m.setEdits[spec]; in || !edited && slices.Contains(m.sets, spec) {
			served = append(served, spec)
		}
	}
	return served
}

// listing returns what the source says of a file, if it lists that very file.
func (m *modelWork) listing(f objectFile) (stated terms, listed bool) {
	i := slices.IndexFunc(m.files, func(l listedFile) bool { return l.objectFile == f })
	if i < 0 {
		return terms{}, false
	}
	return m.files[i].stated, true
}

func (m *modelWork) takeDocument(doc document) {
	if !doc.plain && doc.year < m.year && !m.mirrored { // A harvested record is judged by its datestamp.
		m.owe("older-record")
		return
	}
	for name, edited := range m.fieldEdits {
		if value := doc.fields[name]; value != m.fields[name] && value != edited {
			m.owe("edit-outlasts")
		}
	}
	m.step.taken, m.step.accessSpoken, m.step.newRights = true, true, doc.rights != m.rights
	if m.mirrored && doc.rights == (terms{}) {
		m.unsaid = m.unsaid.orStricter(m.rights)
	}
	m.documented, m.fields, m.rights = true, maps.Clone(doc.fields), doc.rights
	if !doc.plain {
		m.year, m.files, m.step.listed, m.step.filesSpoken = doc.year, doc.files, true, true
	}
}

func (m *modelWork) takeRow(r row) {
	m.step.taken = true
	for _, name := range fieldNames {
		if cell, present := r.cells[name]; present && (cell != "" || name != "title") {
			m.takeCell(name, cell)
		}
	}
	if r.sets != nil {
		m.takeSetCell(*r.sets)
	}
	if r.files != nil {
		m.takeFileCell(*r.files)
	}
	var decision terms
	if cell, present := r.cells["access"]; present && m.isNewCell("access", cell) {
		decision.level = levelsByWord[cell]
		if cell == unclearWord {
			m.owe("unknown-access")
		}
	}
	if cell, present := r.cells["embargo"]; present && m.isNewCell("embargo", cell) {
		decision.until = cell
	}
	m.decideForAll(decision)
}

// isNewCell remembers a cell, and reports whether it differs from what the sheet last said.
func (m *modelWork) isNewCell(column, cell string) bool {
	last := m.sheetCells[column]
	m.sheetCells[column] = cell
	return cell != last
}

func (m *modelWork) takeCell(name, cell string) {
	sheetGaveIt := m.sheetCells[name] == m.field(name)
	if !m.isNewCell(name, cell) || cell == "" && !sheetGaveIt {
		return
	}
	if !m.documented {
		m.fields[name] = cell
	}
	m.fieldEdits[name] = cell
	if cell == m.fields[name] { // A cell that agrees with the source is no edit.
		delete(m.fieldEdits, name)
	}
}

func (m *modelWork) takeSetCell(sets []string) {
	for _, spec := range setSpecs {
		switch was, is := slices.Contains(m.sheetSets, spec), slices.Contains(sets, spec); {
		case is && !was:
			m.setEdits[spec] = true
			if !m.documented {
				m.sets = append(slices.Clip(m.sets), spec)
			}
		case was && !is:
			m.sets = slices.DeleteFunc(slices.Clone(m.sets), func(stated string) bool { return stated == spec })
			if m.setEdits[spec] {
				delete(m.setEdits, spec)
			}
		}
	}
	m.sheetSets = sets
}

// takeFileCell takes the first list as the whole list, and of a later one only what differs from the last.
func (m *modelWork) takeFileCell(files []objectFile) {
	last := m.sheetFiles
	m.sheetFiles = files
	if slices.Equal(files, last) {
		return
	}
	list := slices.DeleteFunc(m.servedFiles(), func(f objectFile) bool {
		return len(last) == 0 || hasName(last, f.name) && !hasName(files, f.name)
	})
	for _, f := range files {
		if !slices.Contains(last, f) {
			list = append(slices.DeleteFunc(list, func(old objectFile) bool { return old.name == f.name }), f)
		}
	}
	m.replaceFiles(list)
}

// replaceFiles makes list the work's files: as edits if a document describes the work, and else as its statement.
func (m *modelWork) replaceFiles(list []objectFile) {
	m.step.filesSpoken = true
	if !m.documented {
		m.files = nil
		maps.DeleteFunc(m.fileEdits, func(_ string, added *objectFile) bool { return added == nil || !slices.Contains(list, *added) })
		for _, f := range list {
			if m.fileEdits[f.name] == nil {
				m.files = append(m.files, listedFile{objectFile: f})
			}
		}
		return
	}
	for _, f := range m.servedFiles() {
		if !hasName(list, f.name) {
			m.removeFile(f.name)
		}
	}
	for _, f := range list {
		m.addFile(f)
	}
}

func (m *modelWork) addFile(f objectFile) {
	m.step.filesSpoken = true
	if slices.Contains(m.servedFiles(), f) {
		return
	}
	m.fileEdits[f.name] = &f
	if _, listed := m.listing(f); listed { // Bringing the source's own file back is no edit.
		delete(m.fileEdits, f.name)
	}
}

func (m *modelWork) removeFile(name string) {
	m.step.filesSpoken, m.fileEdits[name] = true, nil
	if !slices.ContainsFunc(m.files, func(f listedFile) bool { return f.name == name }) {
		m.withdrawn = append(slices.Clip(m.withdrawn), name)
	}
}

func (m *modelWork) reset(name string) {
	all := name == "all"
	maps.DeleteFunc(m.fieldEdits, func(field, _ string) bool { return all || field == name })
	if all || name == "sets" {
		clear(m.setEdits)
	}
	if all || name == "files" {
		m.step.filesSpoken, m.withdrawn = true, nil
		clear(m.fileEdits)
	}
	if level, date := all || name == "access", all || name == "embargo"; level || date {
		m.step.accessSpoken = true
		m.access.forget(level, date)
	}
}

// goBackTo undoes everything since then. A file that was away then may still return as it has been since.
func (m *modelWork) goBackTo(then *modelWork) {
	since := m.access
	*m = *then.clone()
	m.step = stepFacts{taken: true, accessSpoken: true, filesSpoken: true}
	served := m.servedFiles()
	for f, t := range since.had {
		if !slices.Contains(served, f) {
			m.access.had[f] = t.orLaxer(m.access.fallback(f))
		}
	}
	for name, t := range since.hadByName {
		if !hasName(served, name) {
			m.access.hadByName[name] = t.orLaxer(m.access.fallback(objectFile{name: name}))
		}
	}
}

func (m *modelWork) owe(code string) { m.step.warnings = append(m.step.warnings, code) }

func hasName(files []objectFile, name string) bool {
	return slices.ContainsFunc(files, func(f objectFile) bool { return f.name == name })
}
