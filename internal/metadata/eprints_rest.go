package metadata

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/beevik/etree"

	"sheaf/internal/base/xmlio"
)

// eprintBookkeeping has the fields that EPrints keeps for its own use, or works out from others.
var eprintBookkeeping = setOfWords(`eprintid rev_number eprint_status userid importid dir datestamp lastmod status_changed metadata_visibility
	fileinfo full_text_status item_issues item_issues_count edit_lock edit_lock_user edit_lock_since edit_lock_until sword_slug uuid gscholar
	documents.docid documents.rev_number documents.eprintid documents.pos documents.placement documents.main documents.mime_type
	documents.format documents.files documents.media documents.uuid`)

var emailAddress = regexp.MustCompile(`[^\s@]@[\pL\d-]+\.[\pL\d]`)

// keepRest keeps the values below an element that were not placed. The private ones are notes, and any other is unplaced.
func (r *eprintReader) keepRest(e *etree.Element, field string) {
	if eprintBookkeeping[field] {
		return
	}
	text := ownText(e)
	if xmlio.Child(e, "family") != nil {
		text = join(" ", text, newPerson(takeLine(e, "family"), takeLine(e, "given")).Name)
	}
	switch {
	case text == "":
	case emailAddress.MatchString(text), mentionsAny(field, "contact suggestions reviewer depositor internal private"):
		r.addNote(field, text)
	default:
		r.unplaced = append(r.unplaced, Unplaced{Field: cmp.Or(field, e.Tag), Text: text})
	}
	for child := range xmlio.Children(e, "") {
		if child.Tag == "item" || child.Tag == "document" {
			r.keepRest(child, field)
		} else {
			r.keepRest(child, join(".", field, child.Tag))
		}
	}
}

// ownText returns the text of an element without that of its children.
func ownText(e *etree.Element) string {
	var text strings.Builder
	for _, token := range e.Child {
		if characters, isText := token.(*etree.CharData); isText {
			text.WriteString(characters.Data)
		}
	}
	return strings.TrimSpace(text.String())
}

func (r *eprintReader) addNote(field, text string) { addNew(&r.Notes, Text{Text: field + ": " + text}) }
