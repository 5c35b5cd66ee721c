package harvest

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"slices"

	"github.com/google/uuid"

	"sheaf/internal/base/identifier"
	"sheaf/internal/input"
	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// writer applies items to the store, one at a time.
type writer struct {
	opts    *Options
	request model.Request // what the options ask for every work
	// visits has the deposits that this run has spoken of.
	visits map[uuid.UUID]visit
	// idTaken is set once a work has had Options.ID.
	idTaken bool
}

// visit says who in a run has spoken of a work.
type visit struct {
	document bool
	sheet    uint32 // a hash of the name of the last sheet that had a row for it
}

// addOptions makes a reader's submission also say what the operator asks for every work.
func (w *writer) addOptions(s *model.Submission) {
	if s.Content != nil {
		s.Request, s.Claim.Given = w.request, w.opts.ID
	}
	if move := s.Claim.Move; move != nil && s.Claim.Header == nil {
		move.Former.OAI = move.Former.OAIAt(w.opts.OAIHost)
	}
}

// write makes an item a new work, the next version of a known one, or nothing.
func (w *writer) write(tx *store.Tx, it *item) error {
	s := it.Submission
	if w.opts.ID != "" && w.idTaken {
		it.Findings.Errorf("id-for-one-work", it.Line, "--id names one work and this is another; ingest it on its own")
		return nil
	}
	w.idTaken = true
	if err := nameByIdentifier(tx, &s.Claim); err != nil {
		return err
	}
	found, err := lookUp(tx, s, func(id string) bool { return w.visits[uuidOf(id)] != visit{} })
	if err != nil {
		return err
	}
	if found.refusal != nil {
		it.Refuse(found.refusal)
		return nil
	}
	if it.onlyIfVersion != 0 && it.onlyIfVersion != found.work.Version { // It has changed meanwhile, and the next run tries again.
		s.Copies, it.search = nil, 0
	}
	if err := w.revise(tx, it, found); err != nil || it.Refused() {
		return err
	}
	if header := s.Claim.Header; header != nil && header.Siblings != nil {
		return w.deleteDropped(tx, it, found)
	}
	return nil
}

func uuidOf(id string) uuid.UUID {
	parsed, _ := uuid.Parse(id) // Only a program that saves records itself can make one that is no UUID.
	return parsed
}

// revise applies an item to the work that was found for it, and stores the outcome.
func (w *writer) revise(tx *store.Tx, it *item, found *lookup) error {
	s := it.Submission
	context := revise.Context{Now: tx.Now(), By: w.opts.By, DefaultAccess: w.opts.DefaultAccess, NBNPrefix: w.opts.NBNPrefix, Twins: found.twins(), Moved: found.moved()}
	var (
		visited visit
		err     error
	)
	if context.Earlier, err = found.earlier(tx, s); err != nil {
		return err
	}
	if found.work == nil {
		context.NewUUID = cmp.Or(s.Claim.UUID, revise.TombstoneUUID(s), store.NewUUID()) // A work from a bag keeps its addresses.
	} else {
		visited = w.visits[uuidOf(found.work.UUID)]
	}
	context.Repeated = visited.document
	switch s.Content.(type) {
	case *model.Row:
		sheet := crc32.ChecksumIEEE([]byte(it.Source)) | 1
		if visited.sheet == sheet {
			it.Findings.Errorf("sheet-same-work", it.Line, "an earlier row is of the same work, %s; remove one, or give each its own identifier", found.work.Served.Identifier)
			return nil
		}
		visited.sheet = sheet
	case *model.Document, *model.Export:
		visited.document = true
	}
	outcome := applySafely(found.work, s, context)
	if outcome.Effect == revise.Added && !outcome.Work.IsMirrored() && s.Claim.UUID == "" {
		outcome.Findings = append(outcome.Findings, revise.WarnOfResemblance(outcome.Work, found.candidates, tx.Now())...)
	}
	if outcome.Effect == revise.Updated && len(found.linked) == 0 {
		outcome.Findings = append(outcome.Findings, revise.WarnOfSlightProof(s, &found.identity, found.matched)...)
	}
	it.takeOutcome(&outcome, tx.Info())
	if it.Refused() || outcome.Work == nil {
		return nil
	}
	it.warnIfNotListed(outcome.Work)
	if err := w.replaceMirror(tx, it, outcome.Work); err != nil {
		return err
	}
	if !outcome.Work.IsMirrored() && s.Claim.Header == nil {
		w.visits[uuidOf(outcome.Work.UUID)] = visited
	}
	return w.store(tx, it, &outcome, found.record)
}

// applySafely refuses a work that the rules fail on, so that it harms no other. They are pure, so nothing is left half done.
func applySafely(stored *model.Work, s *model.Submission, c revise.Context) (outcome revise.Outcome) {
	defer func() {
		if fault := recover(); fault != nil {
			outcome = revise.Outcome{Findings: []Finding{internalFault(fmt.Sprint(fault))}}
		}
	}()
	return revise.Apply(stored, s, c)
}

var events = map[revise.Effect]string{revise.Added: "ingest", revise.Updated: "update", revise.Revived: "revival", revise.Deleted: "deletion"}

func (w *writer) store(tx *store.Tx, it *item, outcome *revise.Outcome, previous *store.Record) error {
	work := outcome.Work
	it.work, it.effect = work, outcome.Effect
	if len(it.blobs) > 0 && work.State != model.Purged { // Content that changes nothing is kept too, because it repairs a damaged file.
		for _, content := range work.Basis.Contents() {
			it.kept = append(it.kept, it.blobs[content.SHA256])
		}
		if outcome.Effect > revise.Amended || work.State == model.Live && !it.Findings.Has("older-record") {
			it.kept = append(it.kept, it.original)
		}
	}
	if work.State == model.Live || outcome.Effect > revise.Amended {
		if err := nameSets(tx, it.Submission, work.Source); err != nil {
			return err
		}
	}
	if outcome.Effect == revise.Nothing {
		return nil
	}
	r := recordOf(work, previous)
	if outcome.Effect == revise.Amended {
		return tx.AmendBasis(r, &work.Basis)
	}
	if bag, isBag := it.Submission.Content.(*model.Export); isBag && outcome.Restated {
		r.Format = bag.Format
	} else if outcome.Restated {
		r.Format = it.Format
	}
	if previous == nil && r.Source == "" {
		if err := giveKey(tx, r); err != nil {
			return err
		}
	}
	change := store.Change{
		Event: events[outcome.Effect], Origin: it.Source, Detail: summarize(outcome), By: w.opts.By,
		Document: it.document, Basis: &work.Basis, Differences: outcome.Differences,
	}
	if !it.Findings.Has("poorer-copy") {
		change.Verified = it.Verified
	}
	return tx.Save(r, change)
}

// giveKey gives a new deposit the key that programs find it by: its identifier, unless another deposit has that.
func giveKey(tx *store.Tx, r *store.Record) error {
	r.Key = cmp.Or(r.Key, identifier.Key(r.Work.Identifier))
	other, err := tx.ByKey("", r.Key)
	if other != nil || r.Key == "" {
		r.Key = "urn:uuid:" + r.UUID
	}
	return err
}

func nameSets(tx *store.Tx, s *model.Submission, source string) error {
	sets := s.Request.Sets
	if s.Claim.Header != nil {
		sets = slices.Concat(s.Claim.Header.Sets, sets)
	}
	switch content := s.Content.(type) {
	case *model.Document:
		sets = slices.Concat(content.Sets, sets)
	case *model.Export:
		sets = slices.Concat(content.Sets, sets)
	case *model.Row:
		if content.Sets != nil {
			sets = slices.Concat(*content.Sets, sets)
		}
	}
	for _, set := range sets {
		if set.Name == "" {
			continue
		}
		if err := tx.NameSet(store.Set(set), cmp.Or(source, model.NamedByDeposit)); err != nil {
			return err
		}
	}
	return nil
}

// deleteDropped deletes the works that a record's Container had, and has no more.
func (w *writer) deleteDropped(tx *store.Tx, it *item, found *lookup) error {
	header := *it.Submission.Claim.Header
	_, allGone := it.Submission.Content.(*model.Deletion)
	for _, c := range found.candidates {
		record := found.records[c.UUID]
		isSibling := c.Source == header.Source && c.Origin.Identifier == header.Origin.Identifier && c.Work != found.work
		if !isSibling || c.State != model.Live || slices.Contains(header.Siblings, c.Key) || record.Format != it.Format && !allGone {
			continue
		}
		own := header
		own.Key = c.Key
		gone := &item{Reading: input.Reading{Source: it.Source, Submission: &model.Submission{Claim: model.Claim{Header: &own}, Content: &model.Deletion{}}}}
		if err := w.revise(tx, gone, &lookup{work: c.Work, record: record}); err != nil {
			return err
		}
		if gone.result.Status == Deleted && !allGone {
			it.Findings.Infof("vanished", it.Line, "the record no longer holds %s, which is deleted", gone.result.ID)
		}
	}
	return nil
}
