package harvest

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/dates"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// merge makes an arrival a new work, the next version of a known one, or nothing.
func (p *pipeline) merge(tx *store.Tx, a *arrival) error {
	if p.opts.ID != "" && p.idTaken {
		a.findings.Errorf("id-for-one-work", a.line, "--id names one work and this is another; ingest it on its own")
		return nil
	}
	p.idTaken = true
	k, err := findKin(tx, a)
	if err == nil {
		err = p.succeed(tx, a, k)
	}
	if err == nil && k.contained && a.onlyMetadata == "" {
		err = p.deleteDropped(tx, a)
	}
	return err
}

// deleteDropped deletes the works that a record's Container had, and has no more.
func (p *pipeline) deleteDropped(tx *store.Tx, a *arrival) error {
	if slices.ContainsFunc(a.siblings, (*arrival).refused) {
		return nil
	}
	works, err := tx.Under(a.source, a.Record)
	if err != nil {
		return err
	}
	kept := map[string]bool{}
	for _, sibling := range a.siblings {
		kept[sibling.key] = true
	}
	for _, r := range works {
		if kept[r.Key] || r.State != store.Live || r.Origin.Identifier != a.origin.Identifier || r.Format != a.Format && !a.deleted {
			continue
		}
		gone := &arrival{Result: Result{Source: a.Source}, source: a.source, key: r.Key, origin: a.origin, saved: a.saved, deleted: true}
		if err := p.succeed(tx, gone, kin{previous: r}); err != nil {
			return err
		}
		if gone.Status == Deleted && !a.deleted {
			a.findings.Infof("vanished", a.line, "the record no longer holds %s, which is deleted", gone.ID)
		}
	}
	return nil
}

// succeed stores an arrival as a new work, or as the successor of the previous one.
func (p *pipeline) succeed(tx *store.Tx, a *arrival, k kin) error {
	previous := k.previous
	r := &store.Record{UUID: store.NewUUID(), Source: a.source, Key: a.key}
	if previous == nil && a.uuid != "" { // it keeps its addresses, unless another work has them
		if _, err := tx.Find(a.uuid); errors.Is(err, store.ErrNotFound) {
			r.UUID = a.uuid
		}
	}
	if previous != nil {
		if r = new(*previous); slices.Contains(a.formerKeys, r.Key) || a.source != "" {
			r.Key = a.key
		}
	}
	defer func() {
		a.ID, a.OAIIdentifier, a.Files = r.Work.Identifier, tx.Info().OAIIdentifier(r.UUID), len(r.Work.Files)
	}()
	if a.Format == formatDIDL && a.source == "" {
		p.newest[a.key] = dates.Later(p.newest[a.key], a.work.Modified)
	}
	if a.Status = Unchanged; previous != nil && p.passesOver(a, previous) {
		if previous.State != store.Live || a.exported.Version == 0 { // an older bag can still repair a file
			a.blobs = nil
		}
		return nil
	}
	if previous == nil || previous.Exported.Version != 0 || previous.UUID != a.uuid { // else the bag is this repository's own
		r.Exported = cmp.Or(a.exported, r.Exported)
	}
	if err := p.applySets(tx, a, r); err != nil {
		return err
	}
	change := store.Change{Event: "ingest", Origin: a.Source, Document: a.document}
	switch {
	case a.deleted && previous != nil && previous.State != store.Live:
		return amend(tx, a, r, previous)
	case a.deleted:
		a.Status, r.State, change.Event, change.SameAssets = Deleted, store.DeletedAtSource, "deletion", true
	default:
		change.SameAssets = p.applyWork(tx, a, r, k)
		change.Verified, change.Assets = a.verified, a.assets
		r.SettleSets(tx.Now())
		if a.Status = Added; previous == nil {
			break
		}
		if change.Detail = differences(r, *previous, tx.Now()); change.Detail == "" {
			a.Status = Unchanged
			return amend(tx, a, r, previous)
		}
		if previous.State == store.Live {
			a.Status, change.Event = Updated, "update"
		} else {
			change.Event = "revival"
		}
	}
	if a.origin.Identifier != "" {
		r.Origin = a.origin
		r.Origin.Harvested = tx.Now()
	}
	return tx.Save(r, change)
}

// passesOver reports whether an arrival must leave the stored work as it is.
func (p *pipeline) passesOver(a *arrival, previous *store.Record) bool {
	switch {
	case previous.State == store.Purged:
		a.findings.Warnf("deleted-here", a.line, "this work was purged here and stays out")
	case previous.State == store.Deleted && !p.opts.Revive:
		if !a.deleted {
			a.findings.Warnf("deleted-here", a.line, "this work was deleted here and stays deleted; --revive brings it back")
		}
	case a.basedOn != 0 && a.basedOn != previous.Version:
		a.findings.Errorf("changed-meanwhile", a.line, "another process changed the work meanwhile; run this again")
	case a.exported.Version != 0 && a.exported.Before(newestBag(a, previous)) && !p.opts.Revive:
		a.findings.Infof("older-record", a.line, "the bag is of an earlier version than the one that is stored; --revive goes back to it")
	case a.Format == formatDIDL && a.source == "" && !a.work.Modified.IsZero() && a.work.Modified.Before(p.newest[a.key]):
		a.findings.Warnf("older-record", a.line, "another document of this work, of %s, came in this run and is newer, so this one is passed over", dates.Short(p.newest[a.key]))
	case a.saved && !a.origin.Latest.IsZero() && a.origin.Latest.Before(previous.Origin.Latest):
		a.findings.Infof("older-record", a.line, "the record of %s is older than the one of %s that is stored", dates.Short(a.origin.Latest), dates.Short(previous.Origin.Latest))
	default:
		return false
	}
	return true
}

// newestBag returns the newest version that the bag's repository is known to have had.
func newestBag(a *arrival, previous *store.Record) store.Moment {
	if previous.Exported.Version == 0 && previous.UUID == a.uuid { // it is this one
		return store.Moment{Saved: previous.Saved, Version: previous.Version}
	}
	return previous.Exported
}

// amend keeps what an unchanged work taught us, none of which is served.
func amend(tx *store.Tx, a *arrival, r, previous *store.Record) error {
	if !a.origin.Latest.After(previous.Origin.Latest) && r.Key == previous.Key && r.CopiesAsOf.Equal(previous.CopiesAsOf) &&
		r.Exported == previous.Exported && reflect.DeepEqual(r.Decided, previous.Decided) {
		return nil
	}
	amended := *previous
	amended.Decided, amended.Origin.Latest = r.Decided, dates.Later(previous.Origin.Latest, a.origin.Latest)
	amended.Key, amended.Exported, amended.CopiesAsOf = r.Key, r.Exported, r.CopiesAsOf
	return tx.Amend(&amended)
}

// applyWork makes r hold the arrival's work. It reports whether that keeps the files that r had.
func (p *pipeline) applyWork(tx *store.Tx, a *arrival, r *store.Record, k kin) (sameFiles bool) {
	var before *didl.Work
	if r.Work.Identifier != "" { // else it is new, or was only ever known as deleted
		before = &k.previous.Work
	}
	w := a.work
	switch {
	case before != nil && a.onlyMetadata != "" && a.Format != r.Format && (r.Format == formatDIDL || len(before.Files) > 0):
		w, sameFiles = withMetadata(*before, w, a.onlyMetadata), true
	case before != nil && r.State == store.Live && a.isPoorerCopy(before):
		w, sameFiles = withMetadata(*before, didl.Work{}, ""), true
		a.assets, a.verified = nil, ""
		a.findings.Infof("poorer-copy", 0, "more of this package is stored already, and that stays")
	default:
		r.Format, sameFiles = cmp.Or(a.storedFormat, a.Format), a.keepsAssets
	}
	w.Identifier = p.identifierOf(a, &w, r)
	if len(k.twins) > 0 && (before == nil || before.Identifier != w.Identifier) {
		a.findings.Warnf("shared-identifier", a.line, "%s is also the identifier of %s from %s; both are kept",
			w.Identifier, tx.Info().OAIIdentifier(k.twins[0].UUID), cmp.Or(k.twins[0].Source, "a deposit"))
	}
	scope := idScope(&w, r, k.twins)
	for i := range w.Metadata {
		w.Metadata[i].XML = metadata.ScopeIDs(w.Metadata[i].XML, scope)
	}
	p.decide(a, &r.Decided)
	a.Title = xmlio.OneLine(cmp.Or(r.Decided.Title, a.dc.First(metadata.Title)))
	if a.Title == "" {
		a.findings.Warnf("no-title", a.line, "the work has no title; add one to its metadata, or give --title")
	}
	retitle(&w, r.Decided)
	if copiesAsOf := p.settleFiles(a, &w, r, tx.Now()); !sameFiles {
		r.CopiesAsOf = copiesAsOf
	}
	w.Revise(before, tx.Now())
	r.Work, r.State = w, store.Live
	return sameFiles
}

// withMetadata updates a work from a record that has only its metadata, and so must not cost it its files.
func withMetadata(before, record didl.Work, namespace string) didl.Work {
	before.Metadata, before.Files = slices.Clone(before.Metadata), slices.Clone(before.Files)
	for _, m := range record.Metadata {
		if m.Namespace != namespace && (namespace != xmlio.MODS || m.Namespace != xmlio.OAIDC) {
			continue
		}
		if part := before.Part(m.Namespace); part != nil {
			part.XML = m.XML
		} else {
			before.Metadata = append(before.Metadata, m)
		}
	}
	return before
}

// differences names what changed between two versions, and is empty if nothing did.
func differences(r *store.Record, previous store.Record, now time.Time) string {
	previous.SettleSets(now) // an embargo that has just ended is not this arrival's doing
	var changed []byte
	note := func(what string, same bool) {
		if !same {
			changed = append(changed, ", "+what...)
		}
	}
	w, before := &r.Work, &previous.Work
	note("status", r.State == previous.State)
	note("identifier", w.Identifier == before.Identifier)
	note("metadata", reflect.DeepEqual(w.Metadata, before.Metadata))
	note("files", len(w.Files)+len(before.Files) == 0 || reflect.DeepEqual(w.Files, before.Files))
	note("start page", w.StartPage == before.StartPage)
	note("sets", slices.Equal(r.Sets, previous.Sets))
	note("modified date", w.Modified.Equal(before.Modified) || changed != nil)
	return string(changed[min(2, len(changed)):])
}
