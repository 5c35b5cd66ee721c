package sheet

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// countFiles returns how many files some cells name, if no name has a semicolon in it.
func countFiles(cells []Cell) (count int) {
	for _, cell := range cells {
		if identifier.IsWebAddress(cell.Text) {
			count++
		} else {
			count += len(splitFileNames(cell.Text))
		}
	}
	return count
}

func splitFileNames(text string) []string {
	names := at(";\n")(text)
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

func (row *Row) hasForEachFile(r role) bool {
	return slices.ContainsFunc(row.EachFile, func(cell model.FileCell) bool { return cell.Column == string(r) })
}

// takeFileCells reads the cells that have one value for all the row's files, or a value for each.
func (row *rowReader) takeFileCells() {
	count := countFiles(row.Files)
	for _, fact := range factRoles {
		values := row.readFacts(fact, row.placed[fact])
		switch {
		case !row.Columns.has(fact) || values == nil && len(row.placed[fact]) > 0:
		case len(values) > 1 && len(values) != count || len(values) > count:
			row.Findings.Warnf("sheet-bad-value", row.Number, "%s: the row does not set its %s: it needs one value, or one for each file that the row names", row.placed[fact][0].Place, fact)
		case len(values) == count && count > 0:
			row.EachFile = append(row.EachFile, model.FileCell{Column: string(fact), Values: values})
		case count > 0:
			row.EachFile = append(row.EachFile, model.FileCell{Column: string(fact), Values: slices.Repeat([]string{cmp.Or(values...)}, count)})
		}
	}
	access, embargo := row.placed[roleAccess], row.placed[roleEmbargo]
	isForEach := func(values []Cell) bool {
		return count > 1 && len(values) == count && !slices.ContainsFunc(values, func(cell Cell) bool { return cell.Place != values[0].Place })
	}
	if row.Access.Doubt != "" || !isForEach(access) && !isForEach(embargo) {
		row.takeTerms(access, embargo)
		return
	}
	levels, ends := model.FileCell{Column: model.ColumnAccess}, model.FileCell{Column: model.ColumnEmbargo}
	for i := range count {
		ofFile := func(values []Cell) []Cell {
			if isForEach(values) {
				return values[i : i+1]
			}
			return values
		}
		one := Row{Number: row.Number}
		one.takeTerms(ofFile(access), ofFile(embargo))
		levels.Terms, ends.Terms = append(levels.Terms, one.Access), append(ends.Terms, didl.Terms{Until: one.Embargo})
		for _, f := range one.Findings {
			if !slices.Contains(row.Findings, f) {
				row.Findings = append(row.Findings, f)
			}
		}
	}
	row.EachFile = append(row.EachFile, levels, ends)
}

// readFacts returns the values for a version, a licence or a description of files, or nil if one is wrong.
func (row *Row) readFacts(fact role, given []Cell) []string {
	values := textsOf(given)
	for i, text := range values {
		if fact != model.ColumnFileVersion || text == "" {
			continue
		}
		var err error
		if values[i], err = metadata.ParseVersion(text); err != nil {
			row.Findings.Warnf("sheet-bad-value", row.Number, "%s: the row does not set its %s: %v", given[i].Place, fact, err)
			return nil
		}
	}
	return values
}
