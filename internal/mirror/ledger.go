package mirror

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"sheaf/internal/model"
	"sheaf/oaipmh"
	"sheaf/store"
)

// namelessRecord starts the name under which a record is set aside if its identifier cannot be read.
const namelessRecord = "(no identifier) "

// ledger notes which records a list holds. It runs in the pipeline's writes, so it is read only after a flush.
type ledger struct {
	run      *run
	position store.Position
	name     ListName
	// covered are the lists that this one's deletions speak for, itself included, and others are the source's other lists.
	covered, others []store.Position
	// otherFormats are the lists for which a record stays set aside, although this one could read it.
	otherFormats []store.Position
	// searchesAgain has the files of works that have none looked for again, although their records are the same.
	searchesAgain bool

	nameless int
}

func (l *list) newLedger(searchesAgain bool) *ledger {
	g := &ledger{run: l.run, position: l.position, name: l.name, searchesAgain: searchesAgain}
	for _, p := range l.known {
		if l.leavesRefusalsTo(NameOf(p).Prefix) {
			g.otherFormats = append(g.otherFormats, p)
		}
		if model.IsWithin(NameOf(p).Set, l.name.Set) {
			g.covered = append(g.covered, p)
		} else {
			g.others = append(g.others, p)
		}
	}
	return g
}

// entryLedger is the ledger for one entry.
type entryLedger struct {
	*ledger
	entry oaipmh.Entry
}

func (g entryLedger) Place(tx *store.Tx, header *model.Header, deleted bool) error {
	header.ListedIn = g.name.Set
	if g.name.Set == "" && !deleted { // Such a header names all the record's sets.
		return nil
	}
	for _, other := range g.others {
		pass, err := tx.ListedIn(other, header.Record)
		if err != nil {
			return err
		}
		if set := NameOf(other).Set; pass > 0 && !slices.Contains(header.HeldIn, set) {
			header.HeldIn = append(header.HeldIn, set)
		}
	}
	return nil
}

func (g entryLedger) Note(tx *store.Tx, receipt Receipt) error {
	if receipt.Refusal != nil {
		return cmp.Or(g.setAside(tx, receipt), g.keepListed(tx, receipt))
	}
	if receipt.Holding == Tombstone {
		err := tx.ClearAside(g.run.Name, receipt.Record)
		delete(g.run.withoutFile, receipt.Key)
		for _, p := range g.covered {
			err = cmp.Or(err, tx.Unlist(p, receipt.Record))
		}
		return err
	}
	key, err := cmp.Or(receipt.Key, receipt.Record), tx.MarkRead(g.run.Name, receipt.Record, g.otherFormats)
	if receipt.Search == model.SearchPossible && receipt.Holding == NoFile && err == nil {
		var pass int64
		if pass, err = tx.ListedIn(g.position, key); pass == 0 { // Another list brought the work, perhaps without looking.
			receipt.Search = model.SearchWanted
		}
	}
	return cmp.Or(err, tx.MarkListed(g.position, key), g.noteFiles(tx, receipt))
}

func (g entryLedger) setAside(tx *store.Tx, receipt Receipt) error {
	name := receipt.Record
	if name == "" {
		g.nameless++
		_, record, _ := bytes.Cut(g.entry.Source, []byte("ListRecords>")) // What comes before differs from one request to the next.
		name = fmt.Sprintf("%s%.8x", namelessRecord, sha256.Sum256(record))
	}
	if err := tx.SetAside(store.Aside{Source: g.run.Name, Record: name, Reason: receipt.Refusal.Error(), Document: string(g.entry.Source)}); err != nil {
		return err
	}
	if receipt.Record == "" {
		return nil
	}
	return tx.MarkRefused(g.position, name)
}

// keepListed notes that a record which cannot be read has not gone, and neither have the works that it held.
func (g entryLedger) keepListed(tx *store.Tx, receipt Receipt) error {
	if receipt.Record == "" {
		return nil
	}
	contained, err := tx.Under(g.run.Name, receipt.Record)
	for _, r := range contained {
		err = cmp.Or(err, tx.MarkListed(g.position, r.Key))
	}
	return cmp.Or(err, tx.MarkListed(g.position, cmp.Or(receipt.Key, receipt.Record)))
}

// supplementLedger is the ledger for an entry whose work another list holds.
type supplementLedger struct {
	entryLedger
	holder store.Position
}

func (supplementLedger) Place(*store.Tx, *model.Header, bool) error { return nil }

func (g supplementLedger) Note(tx *store.Tx, receipt Receipt) error {
	if receipt.Refusal != nil {
		return g.setAside(tx, receipt)
	}
	return cmp.Or(tx.MarkRead(g.run.Name, receipt.Record, g.otherFormats), tx.MarkSearch(g.holder, receipt.Key, receipt.Search))
}

// fileLedger is the ledger for the files of works that no page has just brought.
type fileLedger struct{ *ledger }

func (fileLedger) Place(*store.Tx, *model.Header, bool) error { return nil }

func (g fileLedger) Note(tx *store.Tx, receipt Receipt) error { return g.noteFiles(tx, receipt) }

// noteFiles counts a work that has no file, and remembers whether its files are still to be looked for.
func (g *ledger) noteFiles(tx *store.Tx, receipt Receipt) error {
	if g.run.Files && receipt.Holding == NoFile {
		g.run.withoutFile[receipt.Key] = struct{}{}
	} else {
		delete(g.run.withoutFile, receipt.Key)
	}
	if receipt.Search == model.SearchPossible && receipt.Holding == NoFile && g.searchesAgain {
		receipt.Search = model.SearchWanted
	}
	return tx.MarkSearch(g.position, receipt.Key, receipt.Search)
}
