package harvest

import (
	"cmp"
	"slices"
	"strings"

	"sheaf/didl"
	"sheaf/internal/identifier"
	"sheaf/internal/metadata"
	"sheaf/internal/xmlio"
	"sheaf/store"
)

// findPrevious returns the work that a is a new version of, if any, and the
// works of other sources that have the same persistent identifier.
func findPrevious(tx *store.Tx, a *arrival) (previous *store.Record, twins []*store.Record, err error) {
	if previous, err = tx.ByKey(a.source, a.key); err != nil {
		return nil, nil, err
	}
	same, err := tx.ByIdentifier(a.work.Identifier)
	for _, r := range same {
		// A deposit that was given its identifier here is also known by it,
		// and so is a work that has moved into or out of its record's Container.
		if previous == nil && r.Source == a.source && (a.source == "" || r.Origin.Identifier == a.origin.Identifier) {
			previous = r
		}
		if previous != nil && r.UUID == previous.UUID {
			break // only older works count, so that the first keeps its claim
		}
		twins = append(twins, r)
	}
	for _, key := range slices.Concat(a.formerKeys, a.otherIDs) {
		if previous != nil || err != nil {
			break
		}
		// A chapter may cite the identifier of its book, so that takes a second sign.
		if previous, err = tx.ByKey(a.source, key); previous != nil && slices.Contains(a.otherIDs, key) && !resembles(a, previous) {
			previous = nil
		}
	}
	return previous, twins, err
}

func resembles(a *arrival, r *store.Record) bool {
	stored := indexFiles(r.Work.Files)
	return storedTitle(r) == xmlio.OneLine(a.dc.First(metadata.Title)) ||
		slices.ContainsFunc(a.work.Files, func(f didl.File) bool { return stored[[2]string{"sha256", f.SHA256}] != nil })
}

func storedTitle(r *store.Record) string {
	if part := r.Work.Part(xmlio.OAIDC); part != nil {
		return xmlio.OneLine(metadata.ParseDC(part.XML).First(metadata.Title))
	}
	return ""
}

// identifierOf returns the persistent identifier that w gets as the next version of r.
func (p *pipeline) identifierOf(a *arrival, w *didl.Work, r *store.Record) string {
	given, before := w.Identifier, r.Work.Identifier
	switch {
	case given == "" || before == "" && a.citesDOI && p.opts.NBNPrefix != "":
		return cmp.Or(before, cmp.Or(p.opts.NBNPrefix, "urn:uuid:")+r.UUID)
	case before == "" || isNBN(given) || p.opts.ID != "":
		return given
	case isNBN(before) && a.fromRow, slices.Contains(a.otherIDs, identifier.Key(before)): // others have cited it by now
		return before
	}
	return given
}

func isNBN(id string) bool { return strings.HasPrefix(identifier.Key(id), "urn:nbn:") }
