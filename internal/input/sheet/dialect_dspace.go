package sheet

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/oldlink"
	"sheaf/internal/metadata"
)

var (
	dspaceHeading = regexp.MustCompile(`^(\w+(?:\.[\w-]+){1,2})(?:\[([^\]]*)\])?$`)
	handleSyntax  = regexp.MustCompile(`^[\w.]+/[\w.-]+$`)
)

func isOfDSpace(has map[string]bool) bool {
	for name := range has {
		if has["id"] && strings.HasPrefix(name, "dc.") {
			return true
		}
	}
	return false
}

func dspaceColumn(header string) (column, bool) {
	switch strings.ToLower(header) {
	case "id":
		return column{Column: metadata.Column{Element: metadata.DCIdentifier}, take: (*rowReader).takeItemID}, true
	case "collection":
		return column{role: roleSet, take: (*rowReader).takeCollection}, true
	}
	match := dspaceHeading.FindStringSubmatch(header)
	if match == nil {
		return column{}, false
	}
	// The usual reading says which values of a stored work the column speaks of. It cannot decide on access, because
	// what DSpace says of an item ranks below what is known of each of its files.
	c := columnOf(header)
	if !c.known() || c.role != "" {
		c = column{role: role(header)}
	}
	isOfEmbargo := resembles(header) == roleEmbargo
	c.split = func(text string) []string { return []string{text} }
	c.take = func(row *rowReader, c column, cell Cell) {
		day := ""
		if c.Element == metadata.DCDate {
			day = row.readDate(c, cell)
		} else if isOfEmbargo {
			day, _ = dates.ParseWritten(cell.Text) // Words and ambiguous dates stay, and close the files.
		}
		if _, isISO := dates.Parse(cell.Text); day != "" && !isISO { // A spreadsheet program has respelled it.
			cell.Text = day
		}
		row.dspace = append(row.dspace, metadata.DSpaceValue{Field: match[1], Lang: match[2], Text: cell.Text})
	}
	return c, true
}

// takeItemID keeps an item's UUID. Older versions have a number there, which no address used.
func (row *rowReader) takeItemID(_ column, cell Cell) {
	if id := "urn:uuid:" + strings.ToLower(cell.Text); identifier.Parse(id).Scheme == identifier.UUID {
		row.Description.Add(metadata.DCIdentifier, id)
	}
}

// takeCollection gives a collection the setSpec that DSpace gave it.
func (row *rowReader) takeCollection(_ column, cell Cell) {
	if handleSyntax.MatchString(cell.Text) {
		cell.Text = oldlink.CollectionPrefix + strings.ReplaceAll(cell.Text, "/", "_")
	}
	row.Sets = append(row.Sets, cell.Text)
}

func (row *rowReader) takeDSpaceValues() {
	if len(row.dspace) == 0 {
		return
	}
	read, item := metadata.ReadDSpaceValues(row.dspace)
	switch {
	case item.Withdrawn:
		row.refuseUnpublished("withdrawn")
	case item.Unreviewed:
		row.refuseUnpublished("still in review")
	case item.IsOtherEntity() && len(row.Files) == 0:
		row.Findings.Errorf("no-work", row.Number, "row %d stands for a %s, which is no work; remove the row", row.Number, item.Entity)
	}
	var unplaced []string
	for _, value := range read.Unplaced {
		read.Description.Notes = append(read.Description.Notes, metadata.Text{Text: value.Field + ": " + value.Text})
		if level, _ := didl.ParseAccess(value.Text); resembles(value.Field) == roleAccess && level != didl.Open || restriction(value.Field, value.Text, row.now) != "" {
			row.closeBecauseOf(value.Field)
		}
		if !slices.Contains(unplaced, value.Field) {
			unplaced = append(unplaced, value.Field)
		}
	}
	if len(unplaced) > 0 {
		row.Findings.Infof("sheet-private", row.Number, "the description has no place for %s, which is kept in private notes", strings.Join(unplaced, ", "))
	}
	// The item's page is at its handle, also where that is not registered. A DOI may be the publisher's.
	row.Identifier = cmp.Or(read.StartPage, identifier.Choose(metadata.Values(read.Description.Identifiers)))
	if i := slices.IndexFunc(read.Description.Identifiers, func(id metadata.Identifier) bool { return id.Scheme == identifier.Handle }); i >= 0 {
		row.Identifier = identifier.Choose([]string{read.Description.Identifiers[i].Value})
	}
	if len(read.Description.Notes) > 0 && !slices.Contains(row.Columns.Fields, metadata.FieldNote) {
		row.Columns.Implied = append(slices.Clip(row.Columns.Implied), metadata.FieldNote)
	}
	read.Description.Extend(&row.Description)
	row.Description = read.Description
}
