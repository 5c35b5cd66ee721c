package sheet

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"sheaf/internal/base/fold"
	"sheaf/internal/input"
)

const roleAttachments role = "attachments"

func isOfZotero(has map[string]bool) bool {
	return has["item type"] && (has["key"] || has["publication year"])
}

var (
	zoteroNames = map[string]string{
		"item type": "type", "abstract note": "description", "publication title": "journal", "url": "identifier",
		"short title": "alternative", "series": "relation.series", "series title": "relation.series",
		"series editor": "editor", "extra": "note", "link attachments": "relation",
	}
	zoteroBookkeeping = []string{"date added", "date modified", "access date", "library catalog", "journal abbreviation", "num pages", "place"}
	zoteroKey         = regexp.MustCompile(`^[A-Z0-9]{8}$`)
)

func zoteroColumn(header string) (column, bool) {
	switch name := strings.ToLower(header); {
	case name == "key":
		return keyColumn("zotero", zoteroKey), true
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
		return column{role: roleAttachments, split: at(";"), take: func(row *rowReader, _ column, cell Cell) { row.Attachments = append(row.Attachments, cell) }}, true
	case name == "version" || name == "references": // These are of software and of patents.
		return column{}, true
	case slices.Contains(zoteroBookkeeping, name):
		return column{role: roleBookkeeping}, true
	case zoteroNames[name] != "":
		return columnOf(zoteroNames[name]), true
	}
	return column{}, false
}

// placesOf returns where a file on its author's computer may have been copied to: with the folders that Zotero keeps it in, or without.
func placesOf(attachment string) []string {
	folder, file := path.Split(strings.ReplaceAll(attachment, `\`, "/"))
	return []string{path.Join("storage", path.Base(folder), file), path.Join(path.Base(folder), file), file}
}

// sharedPlaces returns the places that fit several attachments, folded.
func sharedPlaces(rows []unreadRow) map[string]bool {
	first, shared := map[string]string{}, map[string]bool{}
	for _, row := range rows {
		if !row.spoken.has(roleAttachments) {
			continue
		}
		for _, cell := range row.read().Attachments {
			for _, place := range placesOf(cell.Text) {
				if other, seen := first[fold.Name(place)]; !seen {
					first[fold.Name(place)] = cell.Text
				} else if other != cell.Text {
					shared[fold.Name(place)] = true
				}
			}
		}
	}
	return shared
}

// takeAttachments gives a row those of its attachments that lie beside the sheet, in a place that fits no other.
func (row *Row) takeAttachments(sheet *input.File, shared map[string]bool) {
	for _, cell := range row.Attachments {
		places := placesOf(cell.Text)
		at := slices.IndexFunc(places, func(place string) bool {
			_, err := sheet.Claim(place)
			return err == nil
		})
		switch folder, file := path.Split(places[1]); {
		case at < 0:
			row.Findings.Warnf("file-missing", row.Number, "%s: the attachment %q is not taken; to publish it, copy its folder %s to that of the sheet", cell.Place, file, path.Clean(folder))
		case shared[fold.Name(places[at])]:
			row.Findings.Warnf("file-missing", row.Number, "%s: %q is not taken, because several attachments have that name; copy Zotero's storage folder to that of the sheet, or name the file in a column called file", cell.Place, places[at])
		default:
			row.Files = append(row.Files, Cell{places[at], cell.Place})
		}
	}
}
