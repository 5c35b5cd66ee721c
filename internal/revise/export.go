package revise

import (
	"cmp"
	"slices"
	"strings"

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
	case before.State == model.Deleted && !before.Basis.Edits.Deletion.Imported:
		return
	case bag.Moment.Before(newest) && isOurs && !slices.ContainsFunc(r.Earlier, func(w *model.Work) bool { return w.Version == bag.Moment.Version && w.Saved.Equal(bag.Moment.Saved) }):
		r.warnOfDivergence(bag)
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
		r.basis.Former = cmp.Or(r.basis.Former, bag.Former)
		r.stateSets(bag.Sets)
		r.takeDeletion()
		if bag.State == model.Deleted && r.next.Source != "" && before.State != model.Deleted {
			r.next.State, r.basis.Edits.Deletion = model.Deleted, model.Stamp{By: r.By, At: r.Now, Imported: true}
		}
		return
	}
	own := *r.basis
	memory := own.Access
	*r.basis = bag.Basis.Clone()
	r.basis.Edits.Deletion, r.basis.MintedNBN = model.Stamp{}, cmp.Or(own.MintedNBN, r.basis.MintedNBN)
	r.basis.Former = cmp.Or(r.basis.Former, own.Former)
	if made := bag.Basis.Statement.Made; !goesBack && made.Version > 0 && made.Before(own.Statement.Made) { // Only its edits are news.
		r.basis.Statement, r.basis.Sheets, r.basis.Access.Rights = own.Statement, own.Sheets, memory.Rights
	}
	if isOurs && !goesBack {
		dropImported(&r.basis.Edits)
	}
	r.basis.Access.Dropped, r.basis.Access.Strictest = append(memory.Dropped, r.basis.Access.Dropped...), stricter(memory.Strictest, r.basis.Access.Strictest)
	if !isOurs {
		markImported(&r.basis.Edits)
	}
	if !goesBack {
		r.keepOwnEdits(&own.Edits)
	}
	r.next.State, r.dated, r.restated = model.Live, &bag.Served, true
}

// warnOfDivergence names what a bag has that is no version of this repository's, and is older than the stored one.
// It was changed elsewhere, or in a history that a restore has lost.
func (r *revision) warnOfDivergence(bag *model.Export) {
	differing := []string{"its deletion"}
	if bag.Basis != nil {
		differing = nil
		stored := ListEdits(r.basis)
		for _, edit := range ListEdits(bag.Basis) {
			if !slices.ContainsFunc(stored, func(e Edit) bool { return e.Field == edit.Field && e.File == edit.File && e.Value == edit.Value }) {
				differing = append(differing, strings.TrimSpace(edit.File+" "+edit.Field)+" "+quote(edit.Value))
			}
		}
	}
	r.findings.Warnf("older-record", 0, "the bag is of a version that was never here, and the work has been changed here since, so it is not taken; make its edits (%s) with sheaf edit, or go back to it wholly with --revive",
		cmp.Or(strings.Join(differing, ", "), "none"))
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

// dropImported takes out of a bag that has come back the edits that it took along. Those that still hold are here.
func dropImported(e *model.Edits) {
	e.Fields = slices.DeleteFunc(e.Fields, func(edit model.FieldEdit) bool { return edit.Imported })
	e.Sets = slices.DeleteFunc(e.Sets, func(edit model.SetEdit) bool { return edit.Imported })
	e.Added = slices.DeleteFunc(e.Added, func(edit model.AddedFile) bool { return edit.Imported })
	e.Removed = slices.DeleteFunc(e.Removed, func(edit model.RemovedFile) bool { return edit.Imported })
	e.Files = slices.DeleteFunc(e.Files, func(edit model.FileEdit) bool { return edit.Imported })
	for _, edit := range []**model.TextEdit{&e.Identifier, &e.StartPage} {
		if *edit != nil && (*edit).Imported {
			*edit = nil
		}
	}
	if e.Metadata != nil && e.Metadata.Imported {
		e.Metadata = nil
	}
	if e.Access.Imported {
		e.Access = model.AccessEdit{}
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
// except that a decision about access which was made here gives way only to a later one that closes.
func (r *revision) keepOwnEdits(own *model.Edits) {
	e := &r.basis.Edits
	r.settleRightsEdits(own)
	r.keepClosingRights(own)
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
	theirs := indexEdits(slices.Clone(e.Files))
	for i := range own.Files {
		if ours, other := &own.Files[i], theirs[own.Files[i].FileRef]; other != nil && !other.At.Before(ours.At) && other.Terms != ours.Terms {
			r.closeEdit(ours, decisionOf(other))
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
