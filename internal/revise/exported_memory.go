package revise

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sheaf/internal/base/cells"
	"sheaf/internal/base/fold"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// exportMemory is what has been taken from an exported sheet. With it, a cell can be edited a second time,
// and the sheet's own edits are told from those that were made elsewhere. An unedited sheet leaves none.
type exportMemory struct {
	name      string
	seal      *model.Seal
	columns   map[string]heard
	isChanged bool
	// copies are the other sheets that were exported from the same version of the work.
	copies []model.SheetMemory
}

// heard has the hashes of what a cell last said, and of what the work then showed in its column.
type heard struct{ said, shown string }

// exportPrefixOf starts the names of the sheets that were exported from the same version of a work as the row.
func exportPrefixOf(row *model.ExportedRow) string {
	return fmt.Sprint(model.ExportedPrefix, row.Seal.Version, "/")
}

// HasTaken reports whether each edited cell of a row says what its work shows, or what an ingest has taken from that export.
func HasTaken(b *model.Basis, row *model.ExportedRow) bool {
	var taken []model.Cell
	for _, sheet := range b.Sheets {
		if strings.HasPrefix(sheet.Name, exportPrefixOf(row)) {
			taken = append(taken, sheet.Cells...)
		}
	}
	shown := Show(b)
	isShown := func(cell model.ExportedCell) bool {
		return slices.Contains(model.ExportedColumns(), cell.Column) && cells.Key(shown.Cell(cell.Column)) == cells.Key(cell.Text)
	}
	return !slices.ContainsFunc(row.Cells, func(cell model.ExportedCell) bool {
		said := model.CellHash(cell.Text)
		return said != row.Seal.HashOf(cell.Column) && !isShown(cell) && !slices.ContainsFunc(taken, func(c model.Cell) bool {
			return c.Column == model.ExportedPrefix+cell.Column && len(c.Values) == 2 && c.Values[0] == said
		})
	})
}

func (r *revision) exportMemoryOf(row *model.Row) exportMemory {
	version := exportPrefixOf(row.Exported)
	m := exportMemory{name: version + fold.Name(row.Sheet), seal: &row.Exported.Seal, columns: map[string]heard{}}
	for _, cell := range r.memoryOf(m.name) {
		if column := strings.TrimPrefix(cell.Column, model.ExportedPrefix); len(cell.Values) == 2 {
			m.columns[column] = heard{cell.Values[0], cell.Values[1]}
		}
	}
	for _, sheet := range r.basis.Sheets {
		if sheet.Name != m.name && strings.HasPrefix(sheet.Name, version) {
			m.copies = append(m.copies, sheet)
		}
	}
	return m
}

func (m *exportMemory) of(column string) heard {
	if last, known := m.columns[column]; known {
		return last
	}
	exported := m.seal.HashOf(column)
	return heard{exported, exported}
}

// note remembers what a cell says. What the work then shows is not known before its access has been settled.
func (m *exportMemory) note(column, said string) {
	m.columns[column], m.isChanged = heard{said: said}, true
}

// isSaidByCopy reports whether the same edit was taken from a copy of the sheet, and has been undone since.
func (m *exportMemory) isSaidByCopy(column, said, present string) bool {
	return slices.ContainsFunc(m.copies, func(sheet model.SheetMemory) bool {
		return slices.ContainsFunc(sheet.Cells, func(c model.Cell) bool {
			return c.Column == model.ExportedPrefix+column && len(c.Values) == 2 && c.Values[0] == said && c.Values[1] != present
		})
	})
}

func (m *exportMemory) save(r *revision) {
	if !m.isChanged {
		return
	}
	sheet := model.SheetMemory{Name: m.name}
	for _, column := range slices.Sorted(maps.Keys(m.columns)) {
		sheet.Cells = append(sheet.Cells, model.Cell{Column: model.ExportedPrefix + column, Values: []string{m.columns[column].said, m.columns[column].shown}})
	}
	r.remember(sheet)
}

// rememberShown notes what the work shows after an exported row's edits. An edit in one
// column can change others, as a new author does the places of the ORCIDs.
func (r *revision) rememberShown() {
	row, isRow := r.submission.Content.(*model.Row)
	if !isRow || row.Exported == nil {
		return
	}
	m := r.exportMemoryOf(row)
	if !slices.ContainsFunc(slices.Collect(maps.Values(m.columns)), func(h heard) bool { return h.shown == "" }) {
		return
	}
	before, after := Show(&r.before.Basis), Show(r.basis)
	for _, column := range append(model.ExportedColumns(), string(metadata.FieldNote)) {
		last, shown := m.of(column), model.CellHash(after.Cell(column))
		if last.shown == "" || last.shown != shown && last.shown == model.CellHash(before.Cell(column)) {
			m.columns[column], m.isChanged = heard{last.said, shown}, true
		}
	}
	m.save(r)
}
