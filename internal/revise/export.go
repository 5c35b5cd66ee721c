package revise

import (
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/model"
)

// takeExport takes one of Sheaf's own bags, which speaks of everything. With Revive the work goes back to it, however old it is.
func (r *revision) takeExport(bag *model.Export) {
	before, goesBack := r.before, r.submission.Request.Revive
	// A bag of this repository's own is compared with the stored version, and another's with the newest bag that came from there.
	isOurs := !r.isNew() && before.Exported.Version == 0 && before.UUID == r.submission.Claim.UUID
	newest := before.Exported
	if isOurs {
		newest = model.Moment{Saved: before.Saved, Version: before.Version}
	}
	switch {
	case goesBack:
	case before.State == model.Deleted:
		return
	case bag.Moment.Before(newest):
		r.findings.Infof("older-record", 0, "the bag is of an earlier version than the one that is stored; --revive goes back to it")
		return
	case !bag.Origin.Latest.IsZero() && bag.Origin.Latest.Before(before.Origin.Latest):
		r.findings.Infof("older-record", 0, "the record of %s is older than the one of %s that is stored", dates.Short(bag.Origin.Latest), dates.Short(before.Origin.Latest))
		return
	case bag.Moment == newest && !r.isNew(): // It has been here before, and whatever has changed since is newer.
		return
	case bag.Basis != nil && !bag.Basis.Statement.Modified.IsZero() && bag.Basis.Statement.Modified.Before(before.Basis.Statement.Modified) && bag.Source == "":
		r.findings.Warnf("older-record", 0, "the bag's document of %s is older than the one of %s that is stored; --revive goes back to it",
			dates.Short(bag.Basis.Statement.Modified), dates.Short(before.Basis.Statement.Modified))
		return
	}
	if !isOurs && newest.Before(bag.Moment) {
		r.next.Exported = bag.Moment
	}
	if r.isNew() {
		r.next.Source, r.next.Key = bag.Source, bag.Key
	}
	if bag.Origin.Identifier != "" {
		r.next.Origin = bag.Origin
	}
	if bag.Basis == nil {
		r.stateSets(bag.Sets)
		r.takeDeletion()
		return
	}
	own := r.basis.Edits
	memory := r.basis.Access
	*r.basis = bag.Basis.Clone()
	r.basis.Access.Dropped, r.basis.Access.Strictest = append(memory.Dropped, r.basis.Access.Dropped...), stricter(memory.Strictest, r.basis.Access.Strictest)
	if !isOurs {
		markImported(&r.basis.Edits)
	}
	if !goesBack {
		r.keepOwnEdits(&own)
	}
	r.next.State, r.dated, r.restated = model.Live, &bag.Served, true
}

func markImported(e *model.Edits) {
	for _, edit := range []**model.TextEdit{&e.Identifier, &e.StartPage} {
		if *edit != nil {
			*edit = new(**edit)
		}
	}
	if e.Metadata != nil {
		e.Metadata = new(*e.Metadata)
		e.Metadata.Imported = true
	}
	for _, stamp := range stampsOf(e) {
		stamp.Imported = true
	}
}

func stampsOf(e *model.Edits) (stamps []*model.Stamp) {
	for i := range e.Fields {
		stamps = append(stamps, &e.Fields[i].Stamp)
	}
	for i := range e.Sets {
		stamps = append(stamps, &e.Sets[i].Stamp)
	}
	for i := range e.Added {
		stamps = append(stamps, &e.Added[i].Stamp)
	}
	for i := range e.Removed {
		stamps = append(stamps, &e.Removed[i].Stamp)
	}
	for i := range e.Files {
		stamps = append(stamps, &e.Files[i].Stamp)
	}
	for _, edit := range []*model.TextEdit{e.Identifier, e.StartPage} {
		if edit != nil {
			stamps = append(stamps, &edit.Stamp)
		}
	}
	return append(stamps, &e.Access.Stamp)
}

// keepOwnEdits lays the edits that were made here over those of a bag. Of two edits of one field the later holds,
// except that a decision about access which was made here always does.
func (r *revision) keepOwnEdits(own *model.Edits) {
	e := &r.basis.Edits
	e.Fields = overlayEdits(e.Fields, own.Fields, func(edit model.FieldEdit) (string, model.Stamp) { return string(edit.Field), edit.Stamp })
	e.Sets = overlayEdits(e.Sets, own.Sets, func(edit model.SetEdit) (string, model.Stamp) { return edit.Spec, edit.Stamp })
	e.Added = overlayEdits(e.Added, own.Added, func(edit model.AddedFile) (string, model.Stamp) { return edit.File.Key(), edit.Stamp })
	e.Removed = overlayEdits(e.Removed, own.Removed, func(edit model.RemovedFile) (string, model.Stamp) { return edit.Key, edit.Stamp })
	for _, pair := range [][2]**model.TextEdit{{&e.Identifier, &own.Identifier}, {&e.StartPage, &own.StartPage}} {
		if theirs, ours := *pair[0], *pair[1]; ours != nil && !ours.Imported && (theirs == nil || !theirs.At.After(ours.At)) {
			*pair[0] = ours
		}
	}
	if ours := own.Metadata; ours != nil && !ours.Imported {
		e.Metadata = ours
	}
	// A file that came as an edit in an earlier bag and was removed here stays removed.
	e.Added = slices.DeleteFunc(e.Added, func(added model.AddedFile) bool {
		return added.Imported && slices.ContainsFunc(e.Removed, func(removed model.RemovedFile) bool { return !removed.Imported && removed.FileRef == added.File.Ref() })
	})
	if !own.Access.Imported && own.Access.Terms != (didl.Terms{}) {
		e.Access = model.AccessEdit{Terms: stricter(e.Access.Terms, own.Access.Terms), Stamp: own.Access.Stamp}
		for i := range e.Files { // The bag's decisions did not know of this one, so they cannot open against it.
			r.closeEdit(&e.Files[i], own.Access.Terms)
		}
	}
	e.Files = overlayEdits(e.Files, own.Files, func(edit model.FileEdit) (string, model.Stamp) {
		return edit.Key, model.Stamp{Imported: edit.Imported}
	})
}

func overlayEdits[T any](theirs, ours []T, about func(T) (string, model.Stamp)) []T {
	places := map[string]int{}
	for i, edit := range theirs {
		key, _ := about(edit)
		places[key] = i
	}
	for _, edit := range ours {
		key, stamp := about(edit)
		i, contested := places[key]
		if stamp.Imported {
			continue
		}
		if !contested {
			theirs = append(theirs, edit)
		} else if _, other := about(theirs[i]); !other.At.After(stamp.At) {
			theirs[i] = edit
		}
	}
	return theirs
}
