package revise

import (
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/model"
)

// Edit is one of the operator's edits, in words.
type Edit struct {
	Field string    `json:"field"`          // as sheaf edit --reset takes it
	File  string    `json:"file,omitempty"` // the file whose field it is
	Value string    `json:"value"`
	By    string    `json:"by,omitempty"`
	At    time.Time `json:"at,omitzero"`
}

// ListEdits returns the edits of a work. A decision about all files is listed once, and not for each file that it covers.
func ListEdits(b *model.Basis) []Edit {
	edits, e := []Edit{}, &b.Edits
	add := func(field, file, value string, stamp model.Stamp) {
		edits = append(edits, Edit{field, file, value, stamp.By, stamp.At})
	}
	addTerms := func(file string, terms, general didl.Terms, stamp model.Stamp) {
		if level := (didl.Terms{Level: terms.Level, Doubt: terms.Doubt}); level != (didl.Terms{}) && (terms.Level != general.Level || terms.Doubt != general.Doubt) {
			add(model.FieldAccess, file, DescribeTerms(level), stamp)
		}
		if !terms.Until.IsZero() && !terms.Until.Equal(general.Until) {
			add(model.FieldEmbargo, file, dates.Short(terms.Until), stamp)
		}
	}
	for _, edit := range e.Fields {
		add(string(edit.Field), "", edit.Field.Show(&edit.Value), edit.Stamp)
	}
	if edit := e.Identifier; edit != nil {
		add(model.FieldPersistentID, "", edit.Value, edit.Stamp)
	}
	if edit := e.StartPage; edit != nil {
		add(model.FieldStartPage, "", edit.Value, edit.Stamp)
	}
	if edit := e.Metadata; edit != nil {
		add(model.FieldMetadata, "", "the XML of an earlier version", edit.Stamp)
	}
	for _, edit := range e.Sets {
		if edit.Out {
			add(model.FieldSets, "", "not in "+edit.Spec, edit.Stamp)
		} else {
			add(model.FieldSets, "", "in "+edit.Spec, edit.Stamp)
		}
	}
	for _, removed := range e.Removed {
		add(model.FieldFiles, "", "removed "+removed.Key, removed.Stamp)
	}
	for _, added := range e.Added {
		add(model.FieldFiles, "", "added "+added.File.Key(), added.Stamp)
	}
	addTerms("", e.Access.Terms, didl.Terms{}, e.Access.Stamp)
	served := indexFiles(b.Files())
	for _, edit := range e.Files {
		if served.byRef[edit.FileRef] == nil {
			continue
		}
		addTerms(edit.Key, decisionOf(&edit), e.Access.Terms, edit.Stamp)
		for _, fact := range factsOf(&edit) {
			if *fact.edited != nil {
				add(fact.name, edit.Key, **fact.edited, edit.Stamp)
			}
		}
	}
	return edits
}
