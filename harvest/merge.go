package harvest

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
	"time"

	"sheaf/didl"
	"sheaf/internal/dates"
	"sheaf/internal/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/xmlio"
	"sheaf/store"
)

// merge makes an arrival a new work, the next version of a known one, or nothing.
func (p *pipeline) merge(tx *store.Tx, a *arrival) error {
	if p.opts.ID != "" && p.idTaken {
		a.findings.Errorf("id-for-one-work", a.line, "--id names one work and this is another; ingest it on its own")
		return nil
	}
	p.idTaken = true
	if a.deleted {
		if err := p.deleteContained(tx, a); err != nil {
			return err
		}
	}
	return p.mergeOne(tx, a)
}

// deleteContained applies a deletion to each work that came from one record's Container.
func (p *pipeline) deleteContained(tx *store.Tx, a *arrival) error {
	contained, err := tx.Under(a.source, a.key)
	for i := 0; i < len(contained) && err == nil; i++ {
		if one := *a; contained[i].Origin.Identifier == a.origin.Identifier {
			one.key = contained[i].Key
			err = p.mergeOne(tx, &one)
		}
	}
	return err
}

func (p *pipeline) mergeOne(tx *store.Tx, a *arrival) error {
	previous, twins, err := findPrevious(tx, a)
	if err != nil {
		return err
	}
	r := &store.Record{UUID: store.NewUUID(), Source: a.source, Key: a.key}
	if previous == nil && a.uuid != "" { // it keeps its addresses, unless another work has them
		if _, err := tx.Find(a.uuid); errors.Is(err, store.ErrNotFound) {
			r.UUID = a.uuid
		}
	}
	if previous != nil {
		if r = new(*previous); slices.Contains(a.formerKeys, r.Key) {
			r.Key = a.key
		}
	}
	defer func() {
		a.ID, a.OAIIdentifier, a.Files = r.Work.Identifier, tx.Info().OAIIdentifier(r.UUID), len(r.Work.Files)
	}()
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
	change := store.Change{Event: "ingest", Origin: a.Source, Verified: a.verified, Document: a.document, Assets: a.assets}
	switch {
	case a.deleted && previous != nil && previous.State != store.Live:
		return amend(tx, a, r, previous)
	case a.deleted:
		a.Status, r.State, change.Event, change.SameAssets = Deleted, store.DeletedAtSource, "deletion", true
	default:
		change.SameAssets = p.applyWork(tx, a, r, previous, twins)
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

// findPrevious returns the work that a is a new version of, if any, and the
// works of other sources that have the same persistent identifier.
func findPrevious(tx *store.Tx, a *arrival) (previous *store.Record, twins []*store.Record, err error) {
	if previous, err = tx.ByKey(a.source, a.key); err != nil {
		return nil, nil, err
	}
	same, err := tx.ByIdentifier(a.work.Identifier)
	for _, r := range same {
		// A deposit that was given its identifier here is also known by it.
		if previous == nil && a.source == "" && r.Source == "" {
			previous = r
		}
		if previous != nil && r.UUID == previous.UUID {
			break // only older works count, so that the first keeps its claim
		}
		twins = append(twins, r)
	}
	for i := 0; i < len(a.formerKeys) && previous == nil && err == nil; i++ {
		previous, err = tx.ByKey(a.source, a.formerKeys[i])
	}
	return previous, twins, err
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
	if !a.origin.Latest.After(previous.Origin.Latest) && r.Exported == previous.Exported && reflect.DeepEqual(r.Decided, previous.Decided) {
		return nil
	}
	amended := *previous
	amended.Decided, amended.Origin.Latest = r.Decided, dates.Later(previous.Origin.Latest, a.origin.Latest)
	amended.Exported = r.Exported
	return tx.Amend(&amended)
}

// applyWork makes r hold the arrival's work. It reports whether that keeps the files that r had.
func (p *pipeline) applyWork(tx *store.Tx, a *arrival, r, previous *store.Record, twins []*store.Record) (sameFiles bool) {
	var before *didl.Work
	if previous != nil && previous.Work.Identifier != "" { // else it was only ever known as deleted
		before = &previous.Work
	}
	w := a.work
	switch {
	case before != nil && a.onlyMetadata != "" && a.Format != r.Format && (r.Format == formatDIDL || len(before.Files) > 0):
		w, sameFiles = withMetadata(*before, w, a.onlyMetadata), true
	case before != nil && a.onlyLinks && a.key == a.fallbackKey && len(before.Files) > len(w.Files) && previous.State == store.Live:
		w, sameFiles = withMetadata(*before, didl.Work{}, ""), true // the copy that --files made stays
	default:
		r.Format, sameFiles = cmp.Or(a.storedFormat, a.Format), a.keepsAssets
	}
	if w.Identifier == "" {
		w.Identifier = cmp.Or(r.Work.Identifier, cmp.Or(p.opts.NBNPrefix, "urn:uuid:")+r.UUID)
	}
	owner := cmp.Or(identifier.Key(w.Identifier), r.UUID)
	if len(twins) > 0 {
		owner = r.UUID
		if before == nil || before.Identifier != w.Identifier {
			a.findings.Warnf("shared-identifier", a.line, "%s is also the identifier of %s from %s; both are kept",
				w.Identifier, tx.Info().OAIIdentifier(twins[0].UUID), cmp.Or(twins[0].Source, "a deposit"))
		}
	}
	for i := range w.Metadata {
		w.Metadata[i].XML = metadata.ScopeIDs(w.Metadata[i].XML, owner)
	}
	p.decide(a, &r.Decided)
	a.Title = xmlio.OneLine(cmp.Or(r.Decided.Title, a.dc.First(metadata.Title)))
	retitle(&w, r.Decided)
	p.settleFiles(a, &w, r)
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
