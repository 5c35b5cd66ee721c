package mirror

import (
	"bytes"
	"slices"
	"strings"

	"sheaf/internal/base/xmlio"
	"sheaf/oaipmh"
	"sheaf/store"
)

// A richer format may lack some of a source's records. The list of a poorer one then follows it, for those alone.

// mayOmit reports whether a format may leave out the rights or the files that oai_dc has. DIDL holds such a record whole.
func (f format) mayOmit() bool { return f.use == forFiles || f.namespace == xmlio.MODS }

// isFollowedByDublinCore reports whether oai_dc is listed after this list, even if it holds no records of its own.
func (l *list) isFollowedByDublinCore() bool {
	// A run without --files must not miss a restriction on the files that an earlier one fetched.
	wasListed := slices.ContainsFunc(l.listsOfTheSet(), func(p store.Position) bool {
		return strings.EqualFold(NameOf(p).Prefix, dublinCore) && !p.Since.IsZero()
	})
	return l.format.use == forFiles || l.format.mayOmit() && (l.Files || wasListed)
}

// leavesRefusalsTo reports whether another format will ask for the records that it could not read. A record from this list does not make up for them.
func (l *list) leavesRefusalsTo(prefix string) bool {
	hasPrefix := func(other *list) bool { return other.name.Prefix == prefix }
	return slices.ContainsFunc(l.richer, hasPrefix) || !l.Full && slices.ContainsFunc(l.passed, hasPrefix) ||
		l.isFollowedByDublinCore() && strings.EqualFold(prefix, dublinCore)
}

// take submits an entry, or only as a supplement if a richer list has its record.
func (l *list) take(entry oaipmh.Entry, g *ledger, submit func(oaipmh.Entry, Role, Ledger) error) error {
	if len(l.richer) > 0 {
		switch covered, err := l.isCovered(entry); {
		case err != nil:
			return err
		case covered && l.richer[0].format.mayOmit():
			return submit(entry, Supplement, supplementLedger{entryLedger{g, entry}, l.richer[0].position})
		case covered:
			return nil
		}
	}
	if l.format.use == forFiles && bytes.Contains(entry.Source, []byte("deleted")) {
		header, position := headerOf(entry), l.position
		if lives, err := l.livesInDublinCore(header); err != nil {
			return err
		} else if lives {
			return l.pipeline.Step(func(tx *store.Tx) error { return tx.Unlist(position, header.Identifier) })
		}
	}
	return submit(entry, Statement, entryLedger{g, entry})
}

// livesInDublinCore reports whether a header would delete a work that the source still gives as oai_dc.
// That is how a source says that a record is no longer offered in one format.
func (l *list) livesInDublinCore(header oaipmh.Header) (bool, error) {
	if !header.Deleted || l.failedRequests >= maxFailedRequests {
		return false, nil
	}
	var works []*store.Record
	err := l.store.View(l.ctx, func(tx *store.Tx) (err error) {
		works, err = tx.Under(l.Name, header.Identifier)
		return err
	})
	if err != nil || len(works) == 0 || works[0].State != store.Live {
		return false, err
	}
	entry, unanswered := l.askFor(header.Identifier, dublinCore)
	given := headerOf(entry)
	return unanswered == nil && given.Identifier == header.Identifier && l.has(given) && !given.Deleted && !given.Datestamp.Before(header.Datestamp), nil
}

func (l *list) isCovered(entry oaipmh.Entry) (covered bool, err error) {
	header := headerOf(entry)
	if header.Identifier == "" {
		return false, nil
	}
	err = l.store.View(l.ctx, func(tx *store.Tx) error {
		works, err := tx.Under(l.Name, header.Identifier)
		if err != nil {
			return err
		}
		isNewer := !slices.ContainsFunc(works, func(r *store.Record) bool { return !header.Datestamp.After(r.Origin.Latest) })
		if len(works) > 0 && works[0].State == store.DeletedAtSource {
			// A format may call a record deleted that it only does not offer, so only an older record gives way.
			covered = header.Deleted || header.Datestamp.Before(works[0].Origin.Latest)
			if covered || works[0].IsMirrored() { // A work that has moved here may be withdrawn by its export, while the richer list has it.
				return nil
			}
		}
		for _, richer := range l.richer {
			pass, err := tx.ListedIn(richer.position, header.Identifier)
			if err != nil {
				return err
			}
			if isNewer { // A change that cannot be read in the richer format has to come from here.
				if refused, err := tx.IsRefused(richer.position, header.Identifier); err != nil {
					return err
				} else if refused {
					continue
				}
			}
			// Under --full, a record that the richer list did not bring again has left it.
			stillHeld := pass > 0 && !isNewer && !header.Deleted && (!l.Full || richer.wasCutShort())
			covered = covered || len(works) > 0 && (pass == richer.position.Pass || stillHeld)
		}
		return nil
	})
	return covered, err
}

// headerOf returns an empty header for an entry that cannot be read.
func headerOf(entry oaipmh.Entry) oaipmh.Header {
	if entry.Source == nil {
		return oaipmh.Header{}
	}
	tree, err := entry.Parse()
	if err != nil {
		return oaipmh.Header{}
	}
	return tree.Header()
}
