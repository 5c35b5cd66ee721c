package sheet

import (
	"path"
	"slices"
	"strings"

	"sheaf/internal/input"
)

func isOfZotero(has map[string]bool) bool {
	return has["item type"] && (has["key"] || has["publication year"])
}

var (
	zoteroNames = map[string]string{
		"item type": "type", "abstract note": "description", "publication title": "journal", "url": "identifier",
		"short title": "alternative", "series": "relation.series", "series title": "relation.series",
		"series editor": "editor", "extra": "note", "link attachments": "relation",
	}
	zoteroBookkeeping = []string{"key", "date added", "date modified", "access date", "library catalog", "journal abbreviation"}
)

func zoteroColumn(header string) (column, bool) {
	switch name := strings.ToLower(header); {
	case name == "publication year":
		return columnOf("date").asLastResort(), true
	case name == "manual tags" || name == "automatic tags":
		return columnOf("subject").splitAt(";"), true
	case name == "isbn":
		return columnOf(name).splitAt(" ,"), true
	case name == "issn":
		c := columnOf(name)
		c.split = func(text string) []string { return at(",")(text)[:1] } // Those of the print and the online edition.
		return c, true
	case name == "file attachments":
		return column{role: "attachments", split: at(";"), take: func(row *rowReader, _ column, cell Cell) { row.Attachments = append(row.Attachments, cell) }}, true
	case name == "version" || name == "references": // These are of software and of patents.
		return column{}, true
	case slices.Contains(zoteroBookkeeping, name):
		return column{role: roleBookkeeping}, true
	case zoteroNames[name] != "":
		return columnOf(zoteroNames[name]), true
	}
	return column{}, false
}

// attachmentsBeside returns those of some files on their author's computer that have been copied to the sheet's folder, with or without the folders that Zotero keeps them in.
func attachmentsBeside(h *input.Hosting, attachments []Cell) (found []Cell) {
	for _, cell := range attachments {
		folder, file := path.Split(strings.ReplaceAll(cell.Text, `\`, "/"))
		places := []string{path.Join("storage", path.Base(folder), file), path.Join(path.Base(folder), file), file}
		at := slices.IndexFunc(places, func(place string) bool {
			_, err := h.From.Claim(place)
			return err == nil
		})
		if at < 0 {
			h.Reading.Findings.Warnf("file-missing", h.Reading.Line, "%s: the attachment %q is not taken; to publish it, copy its folder %s to that of the sheet", cell.Place, file, path.Base(folder))
			continue
		}
		found = append(found, Cell{places[at], cell.Place})
	}
	return found
}
