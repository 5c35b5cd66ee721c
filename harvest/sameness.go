package harvest

import (
	"cmp"
	"slices"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/metadata"
	"sheaf/store"
)

// kin is what the store holds that bears on an arrival.
type kin struct {
	previous  *store.Record   // the work that it is a new version of, if any
	twins     []*store.Record // other works with its persistent identifier
	contained bool            // its record is or was a Container of works
}

func findKin(tx *store.Tx, a *arrival) (k kin, err error) {
	if err = k.findByKey(tx, a); err == nil {
		err = k.findByIdentifier(tx, a)
	}
	cites := false
	if err == nil && k.previous != nil {
		cites, err = onlyCites(tx, a, k.previous)
	}
	if cites {
		a.key, a.work.Identifier, a.otherIDs, a.citesDOI = a.otherIDs[0], a.otherIDs[0], nil, false
		return findKin(tx, a)
	}
	for i := 0; i < len(a.formerKeys) && k.previous == nil && err == nil; i++ {
		k.previous, err = tx.ByKey(a.source, a.formerKeys[i])
	}
	for i := 0; i < len(a.otherIDs) && k.previous == nil && err == nil; i++ {
		k.previous, err = findAlike(tx, a, a.otherIDs[i])
	}
	return k, err
}

func (k *kin) findByKey(tx *store.Tx, a *arrival) (err error) {
	if k.contained = a.siblings != nil && a.key != a.Record; a.siblings == nil || k.contained {
		k.previous, err = tx.ByKey(a.source, a.key)
		return err
	}
	works, err := tx.Under(a.source, a.key) // which costs no more
	for _, r := range works {
		if r.Key == a.key {
			k.previous = r
		} else {
			k.contained = true
		}
	}
	return err
}

// findByIdentifier finds a deposit that was given its identifier here, and a work that has moved into or out of its record's Container.
func (k *kin) findByIdentifier(tx *store.Tx, a *arrival) error {
	same, err := tx.ByIdentifier(a.work.Identifier)
	isPrevious := func(r *store.Record) bool { return k.previous != nil && r.UUID == k.previous.UUID }
	i := slices.IndexFunc(same, func(r *store.Record) bool {
		return r.Source == a.source && (a.source == "" || r.Origin.Identifier == a.origin.Identifier)
	})
	switch {
	case i < 0 || slices.ContainsFunc(same, isPrevious):
	case k.previous == nil:
		k.previous = same[i]
	case a.source != "": // its key is another work's
		k.previous, a.key = same[i], same[i].Key
	}
	k.twins = slices.DeleteFunc(same, isPrevious)
	return err
}

// findAlike returns the deposit that one of a's other identifiers names. A chapter may cite that of its book, so it takes a second sign.
func findAlike(tx *store.Tx, a *arrival, id string) (*store.Record, error) {
	if identifier.Scheme(id) == identifier.Scheme(a.key) { // a work has one DOI, and another is that of another edition
		return nil, nil
	}
	keyed, err := tx.ByKey("", id)
	if err != nil {
		return nil, err
	}
	named, err := tx.ByIdentifier(id)
	for _, r := range append(named, keyed) {
		if r != nil && r.Source == "" && r.Format != formatDIDL && resembles(a, r) {
			a.formerKeys = append(a.formerKeys, r.Key)
			return r, nil
		}
	}
	return nil, err
}

// onlyCites reports whether a shares its best identifier with r and is another work, with one of its own, as a book's chapter is.
func onlyCites(tx *store.Tx, a *arrival, r *store.Record) (bool, error) {
	if len(a.otherIDs) == 0 || identifier.IsNBN(a.key) || identifier.Choose(a.otherIDs[:1]) == "" {
		return false, nil
	}
	if r.State == store.Purged { // nothing is left to compare, but it may have been told from r before
		own, err := tx.ByKey("", a.otherIDs[0])
		return own != nil && own.UUID != r.UUID, err
	}
	others := identifier.Others(storedDC(r).All(metadata.Identifier), a.key)
	return !resembles(a, r) && !slices.ContainsFunc(others, func(id string) bool { return slices.Contains(a.otherIDs, id) }), nil
}

// resembles reports whether two have the same title or the same files. A purged work has neither left to differ by.
func resembles(a *arrival, r *store.Record) bool {
	sameFile := func(f, stored didl.File) bool { return f.SHA256 != "" && f.SHA256 == stored.SHA256 }
	return r.State == store.Purged || storedTitle(r) == xmlio.OneLine(a.dc.First(metadata.Title)) ||
		len(a.work.Files) > 0 && slices.EqualFunc(a.work.Files, r.Work.Files, sameFile)
}

func storedDC(r *store.Record) metadata.DC {
	if part := r.Work.Part(xmlio.OAIDC); part != nil {
		return metadata.ParseDC(part.XML)
	}
	return nil
}

func storedTitle(r *store.Record) string { return xmlio.OneLine(storedDC(r).First(metadata.Title)) }

// idScope returns what makes the XML IDs in a work's metadata its own: its identifier, so
// that they are the same in every mirror, unless another work has used that.
func idScope(w *didl.Work, r *store.Record, twins []*store.Record) string {
	uses := func(scope string) func(*store.Record) bool {
		return func(r *store.Record) bool {
			return slices.ContainsFunc(r.Work.Metadata, func(m didl.Metadata) bool { return metadata.HasScope(m.XML, scope) })
		}
	}
	key := identifier.Key(w.Identifier)
	if key == "" || uses(r.UUID)(r) || slices.ContainsFunc(twins, uses(key)) {
		return r.UUID
	}
	return key
}

// identifierOf returns the persistent identifier that w gets as the next version of r.
func (p *pipeline) identifierOf(a *arrival, w *didl.Work, r *store.Record) string {
	given, before := w.Identifier, r.Work.Identifier
	switch {
	case given == "" || before == "" && a.citesDOI && p.opts.NBNPrefix != "":
		return cmp.Or(before, cmp.Or(p.opts.NBNPrefix, "urn:uuid:")+r.UUID)
	case before == "" || identifier.IsNBN(given) || p.opts.ID != "":
		return given
	case identifier.IsNBN(before) && a.fromRow, slices.Contains(a.otherIDs, identifier.Key(before)): // others have cited it by now
		return before
	}
	return given
}
