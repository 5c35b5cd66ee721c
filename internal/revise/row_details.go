package revise

import (
	"slices"
	"strconv"
	"strings"

	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// takeDetails takes the cells that give a detail of each creator, or a part of the host. Each value
// counts on its own, like a cell. words are the fields on which the row has had a new word.
func (r *rowReader) takeDetails(words []metadata.Field) {
	for _, detail := range r.row.Details {
		column, current := detail.Column, r.basis.Description()
		names := []string{""}
		if column.Field != metadata.FieldHost {
			names = metadata.Names(r.row.Description.Values.Creators)
			if !slices.Contains(r.row.Description.Fields, metadata.FieldCreator) {
				names = metadata.Names(current.Creators)
			}
		}
		if column.Field != metadata.FieldHost && len(detail.Values) > 0 && len(detail.Values) != len(names) && !r.fitsNames(column, detail.Values, names) {
			continue
		}
		cell := detailCell(column, names, detail.Values)
		last, own, _ := r.recall(cell)
		said := pairsIn(last)
		wanted := current
		err := column.EditDetails(&wanted, names, detail.Values, func(i int, had string) bool {
			was, now := said[cell.Values[2*i]], cell.Values[2*i+1]
			return was != now || now != "" && had == "" && slices.Contains(words, column.Field)
		})
		if err != nil {
			r.findings.Warnf("sheet-bad-value", 0, "the %s is not taken: %v", column.Name, err)
			continue
		}
		if !column.Field.Same(&current, &wanted) {
			r.takeDetail(column.Field, &wanted)
		} else if all := current; len(detail.Values) > 0 && column.EditDetails(&all, names, detail.Values, func(i int, _ string) bool { return cell.Values[2*i+1] != "" }) == nil && !column.Field.Same(&current, &all) {
			r.noteKept(own, "the "+column.Name, strings.Join(detail.Values, " || "), column.Field.Show(&current), "--"+string(column.Field)+" VALUE")
		}
	}
}

// takeDetail is takeWord, but does not make the source say the names that the operator has edited.
func (r *rowReader) takeDetail(field metadata.Field, wanted *metadata.Description) {
	if slices.ContainsFunc(r.basis.Edits.Fields, func(e model.FieldEdit) bool { return e.Field == field }) {
		r.asked = true
		r.overrideField(field, wanted)
		return
	}
	r.takeWord(field, wanted)
}

// fitsNames warns of a cell that has not as many details as there are names, and reports whether it can be taken all the same.
func (r *revision) fitsNames(column metadata.OwnColumn, details, names []string) bool {
	if len(details) > len(names) {
		r.findings.Warnf("sheet-bad-value", 0, "the %s cell has more values than there are creators, and is not taken; give one for each, in their order", column.Name)
		return false
	}
	r.findings.Warnf("sheet-names", 0, "the %s cell has %d of %d values, and the last was taken to be that of %s; leave an empty place between || for a creator who has none",
		column.Name, len(details), len(names), quote(names[len(details)-1]))
	return true
}

// detailCell returns what is remembered of a cell of details: a hash of each name, and one of its detail if it has any.
func detailCell(column metadata.OwnColumn, names, details []string) model.Cell {
	cell, seen := model.Cell{Column: column.Name}, map[string]int{}
	if column.Field == metadata.FieldHost && len(details) > 0 {
		details = []string{strings.Join(details, "\x00")}
	}
	for i, name := range names {
		detail := ""
		if i < len(details) && details[i] != "" {
			detail = exactHash(details[i])
		}
		seen[name]++ // Two authors can share a name.
		cell.Values = append(cell.Values, exactHash(name+strconv.Itoa(seen[name])), detail)
	}
	return cell
}

// pairsIn returns the values of a cell that has a key before each.
func pairsIn(cell model.Cell) map[string]string {
	pairs := map[string]string{}
	for i := 0; i+1 < len(cell.Values); i += 2 {
		pairs[cell.Values[i]] = cell.Values[i+1]
	}
	return pairs
}
