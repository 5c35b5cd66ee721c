package revise

import (
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/metadata"
	"sheaf/internal/model"
)

// An edit of the rights or their embargo is a decision, and so opens only the files that were there when it was made.

// rightsEdits tells which files the edits of a work's rights cover.
type rightsEdits struct {
	// These are nil for a field that has no edit.
	ofRights, ofEmbargo *coverage
	// givesLevel is set if the edited rights name a level.
	givesLevel bool
	// givesEnd is set if the edited embargo has a date.
	givesEnd bool
	// The rights as they would be with fewer edits.
	withNeither, withOnlyRights, withOnlyEmbargo didl.Terms
}

// coverage finds a file by its content, which a new name does not change, or else by its link.
type coverage struct{ contents, links map[string]bool }

func (c *coverage) leavesOut(f *model.File) bool {
	return c != nil && !c.contents[f.SHA256] && (f.SHA256 != "" || !c.links[f.Key()])
}

// limitOf returns the rights without the edits that came before a file, and whether there are any.
func (e *rightsEdits) limitOf(f *model.File) (limit didl.Terms, isLater bool) {
	switch afterRights, afterEmbargo := e.ofRights.leavesOut(f), e.ofEmbargo.leavesOut(f); {
	case afterRights && afterEmbargo:
		return e.withNeither, true
	case afterRights:
		return e.withOnlyEmbargo, true
	case afterEmbargo:
		return e.withOnlyRights, true
	}
	return silence, false
}

// giveLevelTo reports whether the operator named a level in the rights while the file was there.
func (e *rightsEdits) giveLevelTo(f *model.File) bool {
	return e.givesLevel && !e.ofRights.leavesOut(f)
}

// giveEndTo reports whether the operator dated the embargo while the file was there.
func (e *rightsEdits) giveEndTo(f *model.File) bool { return e.givesEnd && !e.ofEmbargo.leavesOut(f) }

// readRightsEdits takes earlier as readEmbargo does.
func (r *revision) readRightsEdits(earlier didl.Terms) (e rightsEdits) {
	for i := range r.basis.Edits.Fields {
		switch edit := &r.basis.Edits.Fields[i]; {
		case edit.Field == metadata.FieldRights:
			e.ofRights, e.givesLevel = r.coverageOf(edit), rightsOf(&edit.Value).Level != ""
		case edit.IsOfRights():
			e.ofEmbargo, e.givesEnd = r.coverageOf(edit), !rightsOf(&edit.Value).Until.IsZero()
		}
	}
	if e.ofRights == nil && e.ofEmbargo == nil {
		return e
	}
	without := func(fields ...metadata.Field) didl.Terms {
		b := *r.basis
		b.Edits.Fields = slices.DeleteFunc(slices.Clone(b.Edits.Fields), func(edit model.FieldEdit) bool { return slices.Contains(fields, edit.Field) })
		return r.readEmbargo(statedRights(&b, new(b.Description()), r.Now), earlier, b.Statement.Modified)
	}
	e.withNeither = without(metadata.FieldRights, metadata.FieldEmbargoEnd)
	e.withOnlyRights, e.withOnlyEmbargo = without(metadata.FieldEmbargoEnd), without(metadata.FieldRights)
	return e
}

// coverageOf first notes the content of each covered link that has been copied since, so that its next content is a later file.
func (r *revision) coverageOf(edit *model.FieldEdit) *coverage {
	c, files := &coverage{map[string]bool{}, map[string]bool{}}, indexFiles(r.basis.Files())
	edit.Covers = slices.Clone(edit.Covers)
	for i := range edit.Covers {
		covered := &edit.Covers[i]
		if f := files.byKey[covered.Key]; f != nil && covered.SHA256 == "" {
			covered.SHA256 = f.SHA256
		}
		c.contents[covered.SHA256], c.links[covered.Key] = true, true
	}
	delete(c.contents, "")
	return c
}

// coverOpenFiles lets the rights of an earlier version cover only the files that they would not open.
func (r *revision) coverOpenFiles(rights didl.Terms, reverted []metadata.Field) {
	var open []model.FileRef
	for _, f := range r.basis.Files() {
		if !isMoreOpen(rights, f.Terms, r.Now) {
			open = append(open, f.Ref())
		}
	}
	for i := range r.basis.Edits.Fields {
		if edit := &r.basis.Edits.Fields[i]; edit.IsOfRights() && slices.Contains(reverted, edit.Field) {
			edit.Covers = open
		}
	}
}

// settleRightsEdits drops a bag's edit of the rights that would open what was closed here. Of two that say the same, each covers the files of both.
func (r *revision) settleRightsEdits(own *model.Edits) {
	edits := &r.basis.Edits.Fields
	for i := range own.Fields {
		ours := &own.Fields[i]
		j := slices.IndexFunc(*edits, func(edit model.FieldEdit) bool { return edit.Field == ours.Field })
		if j < 0 || ours.Imported || !ours.IsOfRights() {
			continue
		}
		theirs, open := &(*edits)[j], didl.Terms{Level: didl.Open}
		here, there := rightsOf(&ours.Value), rightsOf(&theirs.Value)
		if here == there {
			covered := map[model.FileRef]bool{}
			ours.Covers = slices.DeleteFunc(slices.Concat(ours.Covers, theirs.Covers), func(f model.FileRef) bool {
				isRepeated := covered[f]
				covered[f] = true
				return isRepeated
			})
			theirs.Covers = ours.Covers
		}
		if ours.Field.Same(&ours.Value, &theirs.Value) || isMoreOpen(stricter(there, open), stricter(here, open), r.Now) {
			*edits = slices.Delete(*edits, j, j+1)
		}
	}
}

// keepClosingRights makes a bag's decisions give way to rights that were edited here, as far as those close.
func (r *revision) keepClosingRights(own *model.Edits) {
	e := &r.basis.Edits
	for i := range own.Fields {
		ours := &own.Fields[i]
		if ours.Imported || !ours.IsOfRights() {
			continue
		}
		closing := closingPart(rightsOf(&ours.Value), r.Now)
		for j := range e.Files {
			terms := &e.Files[j].Terms
			if stricterLevel(terms.Level, closing.Level) != terms.Level {
				terms.Level = ""
			}
			if terms.Until.Before(closing.Until) {
				terms.Until = time.Time{}
			}
		}
		if closing.Level == didl.Closed { // A date beside it would make it an embargo.
			e.Fields = slices.DeleteFunc(e.Fields, func(edit model.FieldEdit) bool { return edit.Field == metadata.FieldEmbargoEnd })
		}
	}
}
