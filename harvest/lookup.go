package harvest

import (
	"cmp"
	"errors"
	"slices"

	"sheaf/internal/model"
	"sheaf/internal/revise"
	"sheaf/store"
)

// lookup is what the store holds that bears on a submission.
type lookup struct {
	// work and record are the work that the submission is about, or nil.
	work   *model.Work
	record *store.Record
	// refusal is set if it cannot be told which work that is.
	refusal error

	candidates []revise.Candidate
	matched    *revise.Candidate
	records    map[string]*store.Record // of the candidates, by UUID
	linked     []string
	identity   model.Identity
}

// lookUp loads the works that a submission may be about, and has the rules choose. isTaken
// says, by its UUID, whether another work of this run has already turned out to be a stored one.
func lookUp(tx *store.Tx, s *model.Submission, isTaken func(string) bool) (*lookup, error) {
	l := &lookup{identity: s.Identity(), linked: revise.LinkedUUIDs(s, tx.Info().OAIIdentifier(""))}
	var err error
	add := func(records []*store.Record, failure error) {
		err = cmp.Or(err, failure)
		for _, r := range records {
			if err == nil && r != nil && l.records[r.UUID] == nil {
				err = l.addCandidate(tx, r, isTaken(r.UUID))
			}
		}
	}
	one := func(r *store.Record, failure error) ([]*store.Record, error) {
		if errors.Is(failure, store.ErrNotFound) {
			return nil, nil
		}
		return []*store.Record{r}, failure
	}
	for _, id := range append(l.linked, s.Claim.UUID) {
		if id != "" {
			add(one(tx.ByUUID(id)))
		}
	}
	add(tx.ByIdentifier(l.identity.Main))
	for _, key := range l.identity.Others {
		add(tx.ByIdentifier(key))
	}
	bag, isBag := s.Content.(*model.Export)
	header := s.Claim.Header
	isMirrored := header != nil && s.Claim.Move == nil
	if header != nil {
		add(tx.Under(header.Source, header.Record))
	}
	if isBag {
		add(one(tx.ByKey(bag.Source, bag.Key)))
	}
	if !isMirrored {
		add(tx.ByNames(slices.Concat(l.identity.Identifiers(), l.identity.ContentKeys(), s.FormerNames()), nil))
	}
	found := l.match(s)
	if err == nil && !found && !isMirrored && !isBag { // What only resembles it is dearer to find, and is mostly not needed.
		add(tx.ByNames(nil, l.identity.NearKeys()))
		if s.Claim.Format5Key != "" {
			add(one(tx.ByKey("", s.Claim.Format5Key)))
		}
		l.match(s)
	}
	return l, err
}

func (l *lookup) addCandidate(tx *store.Tx, r *store.Record, taken bool) error {
	w, err := workOf(tx, r)
	if err != nil {
		return err
	}
	if l.records == nil {
		l.records = map[string]*store.Record{}
	}
	candidate := revise.NewCandidate(w)
	candidate.Taken = taken
	l.candidates, l.records[r.UUID] = append(l.candidates, candidate), r
	return nil
}

func (l *lookup) match(s *model.Submission) (decided bool) {
	var found *revise.Candidate
	found, l.refusal = revise.Match(s, &l.identity, l.candidates, l.linked)
	if found != nil {
		l.matched, l.work, l.record = found, found.Work, l.records[found.UUID]
	}
	// A work that has left its record's Container keeps its key, if the record's own is another work's.
	if h := s.Claim.Header; h != nil && found != nil && found.Source == h.Source && slices.ContainsFunc(l.candidates, func(c revise.Candidate) bool { return c.Work != l.work && c.Source == h.Source && c.Key == h.Key }) {
		h.Key = found.Key
		if len(h.Siblings) == 1 {
			h.Siblings[0] = found.Key
		}
	}
	return found != nil || l.refusal != nil
}

// twins returns the other works that go by the submission's identifier, or by another of its own.
func (l *lookup) twins() (twins []*model.Work) {
	keys := append(l.identity.OwnIdentifiers(), l.identity.Main)
	for _, c := range l.candidates {
		if c.Work != l.work && slices.ContainsFunc(keys, func(key string) bool {
			return key != "" && slices.Contains([]string{c.Identity.Main, c.Identity.Minted, c.Identity.MintedNBN}, key)
		}) {
			twins = append(twins, c.Work)
		}
	}
	return twins
}

// moved returns the other works among the candidates that have moved here.
func (l *lookup) moved() (works []*model.Work) {
	for _, c := range l.candidates {
		if former := c.Basis.Former; c.Work != l.work && former != nil && !former.IsRetired() {
			works = append(works, c.Work)
		}
	}
	return works
}

// maxEarlier is how many versions back Sheaf knows its own output.
const maxEarlier = 100

// earlier returns the work's earlier versions, if the submission may be Sheaf's output of one.
func (l *lookup) earlier(tx *store.Tx, s *model.Submission) (versions []*model.Work, err error) {
	if bag, isBag := s.Content.(*model.Export); isBag && l.work != nil && l.work.State != model.Purged && bag.Moment.Version > 0 && bag.Moment.Version < l.work.Version {
		w, err := versionOf(tx, l.record, bag.Moment.Version)
		return []*model.Work{w}, err
	}
	if l.work == nil || !revise.MayBeOwnOutput(s, l.work, l.linked) || l.work.State == model.Purged {
		return nil, nil
	}
	for number := l.work.Version - 1; number > max(0, l.work.Version-maxEarlier) && err == nil; number-- {
		var w *model.Work
		w, err = versionOf(tx, l.record, number)
		versions = append(versions, w)
	}
	return versions, err
}

func versionOf(tx *store.Tx, r *store.Record, number int) (*model.Work, error) {
	version, err := tx.Version(r, number)
	if err != nil {
		return nil, err
	}
	return workOf(tx, version)
}

// workOf returns a stored record as the rules see it.
func workOf(tx *store.Tx, r *store.Record) (*model.Work, error) {
	basis, err := tx.Basis(r)
	if err != nil {
		return nil, err
	}
	return &model.Work{
		UUID: r.UUID, Source: r.Source, Key: r.Key, Version: r.Version, Saved: r.Saved, State: model.State(r.State), Basis: *basis,
		Served: r.Work, Sets: r.Sets, Origin: model.Origin(r.Origin), Exported: model.Moment(r.Exported), CopiesAsOf: r.CopiesAsOf,
	}, nil
}

// recordOf returns the record that stores a work as the successor of previous, which is nil for a new one.
func recordOf(w *model.Work, previous *store.Record) *store.Record {
	r := &store.Record{}
	if previous != nil {
		*r = *previous
	}
	sets := w.Sets
	if w.State != model.Live { // A tombstone stays in the automatic sets too, so that their harvesters see it.
		sets = append(slices.DeleteFunc(slices.Clone(r.Sets), func(spec string) bool { return !model.IsAutomatic(spec) }), sets...)
		slices.Sort(sets)
	}
	r.UUID, r.Source, r.Key, r.State, r.Work, r.Sets = w.UUID, w.Source, w.Key, store.State(w.State), w.Served, slices.Compact(sets)
	r.Origin, r.Exported, r.CopiesAsOf = store.Origin(w.Origin), store.Moment(w.Exported), w.CopiesAsOf
	return r
}
