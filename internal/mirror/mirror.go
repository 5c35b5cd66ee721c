// Package mirror is the remote side of a harvest: it keeps a source's lists up to
// date, finds out what has silently gone, and finds and downloads files.
// What a record does to a work is not its business: it hands each to a [Pipeline].
//
// A list is one format of one set. Two state machines keep it complete, whatever the source does:
//
//   - A pass (pass.go) goes from page to page, and always comes to an ending.
//   - A list (list.go) decides which passes a run makes. A pass that ends short leaves a
//     debt for its period (debts.go), which later runs ask for again with growing pauses.
package mirror

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/identifier"
	"sheaf/internal/model"
	"sheaf/oaipmh"
	"sheaf/store"
)

// Source is an OAI-PMH repository, and what to take from it.
type Source struct {
	Name     string // what its records and its state are kept under
	Endpoint *url.URL
	Prefix   string // the metadata format to try first; by default the richest that it offers
	Set      string
	// Overlap is how far a run goes back before the last one. If it is 0, that is a day, and nothing for a Sheaf.
	Overlap time.Duration
	// Full lists everything again, and deletes what has silently gone.
	Full bool
	// Confirmed takes a list that ends short as complete, and lets Full delete most of the source.
	Confirmed bool
	// Files prefers a format that names files, and also fetches the files that earlier runs did not.
	Files bool
	// Adopt is set if the source's works move here. Its address will be this repository's one day, and the run then refuses it.
	Adopt bool
}

// Pipeline stores what a mirror brings, in the order of the calls.
type Pipeline interface {
	// Read has a record read and stored.
	Read(oaipmh.Entry, Role, Ledger) error
	// Retry is Read for a record that was asked for on its own, and is passed over in silence if it cannot be read.
	Retry(oaipmh.Entry, Role, Ledger) error
	// Vanished deletes a work that its source no longer lists.
	Vanished(*store.Record) error
	// CopyFiles downloads the files that a stored work still links to.
	CopyFiles(*store.Record, Ledger) error
	// FindFiles is CopyFiles after a search, for a work whose record names no files.
	FindFiles(*store.Record, Ledger) error
	// Step runs a function in a write, with or after all that came before.
	Step(func(*store.Tx) error) error
	// Flush waits until all of that is stored.
	Flush() error
	Notice(text string)
}

// Role is what a record is read for.
type Role int

// The roles.
const (
	Statement  Role = iota // the work is made from it
	Supplement             // it speaks only where a richer record of the same work is silent
)

// Ledger keeps the account of a list. It is called in the same write as each work of a record.
type Ledger interface {
	// Place comes first, and says in a header which other lists hold its record.
	Place(tx *store.Tx, header *model.Header, deleted bool) error
	// Note comes last, also if the work was refused.
	Note(*store.Tx, Receipt) error
}

// Receipt says what became of one work of a record.
type Receipt struct {
	Record  string // the identifier in the header, if that could be read
	Key     string // what the work is stored under
	Refusal error
	Holding Holding
	Search  model.Search
}

// Holding is what a mirror has of a work.
type Holding int

// The holdings.
const (
	Unknown   Holding = iota // the record was refused
	Tombstone                // the record says that the work is deleted
	Withheld                 // the work is deleted here, or is this repository's own
	NoFile
	SomeFile
)

// run is one harvest of one source.
type run struct {
	Source
	ctx      context.Context
	store    *store.Store
	pipeline Pipeline
	client   *oaipmh.Client

	takesOnlyDays, isSheaf bool
	// known has the positions that the source's lists had when the run began, and those that it has made.
	known []store.Position
	// withoutFile has the keys of the works in this run that have no file here. Only the pipeline's writes change it.
	withoutFile map[string]struct{}
}

// Run brings what has changed at a source. It returns the metadata format that it took, also if it then fails.
func Run(ctx context.Context, source Source, web *Downloader, pipeline Pipeline) (prefix string, err error) {
	m := &run{Source: source, ctx: ctx, store: web.Store, pipeline: pipeline, withoutFile: map[string]struct{}{}}
	m.client = &oaipmh.Client{
		BaseURL: source.Endpoint.String(), HTTP: web.session.Client, Authorization: web.session.Authorization,
		UserAgent: web.UserAgent, From: web.Contact, Timeout: web.Timeout, Backoff: web.Backoff,
		OnRetry: func(cause error, wait time.Duration) { m.noticef("%v; trying again in %s", cause, wait) },
	}
	identity, err := m.client.Identify(ctx)
	if err != nil {
		return "", err
	}
	m.takesOnlyDays = identity.DayGranularity
	m.isSheaf = slices.ContainsFunc(identity.Descriptions, func(d oaipmh.XML) bool { return strings.Contains(string(d), identifier.SheafSample) })
	if err := m.refuseSelf(identity); err != nil {
		return "", err
	}
	if m.known, err = m.store.Positions(ctx, m.Name); err != nil {
		return "", err
	}
	prefix, err = m.harvestFormats()
	if flushed := m.pipeline.Flush(); flushed != nil {
		return prefix, flushed
	}
	if m.Files && (err == nil || len(m.withoutFile) > 0) {
		m.noticef("%s gave no file in this run", count(len(m.withoutFile), "work"))
	}
	return prefix, err
}

// refuseSelf keeps a move from going on after the switch, when the repository would take its own answers for the old site's.
func (m *run) refuseSelf(identity oaipmh.Identity) error {
	if !m.Adopt {
		return nil
	}
	info, err := m.store.Info(m.ctx)
	sample := ">" + info.OAIIdentifier(identifier.SheafSample) + "<"
	if err == nil && slices.ContainsFunc(identity.Descriptions, func(d oaipmh.XML) bool { return strings.Contains(string(d), sample) }) {
		return fmt.Errorf("a Sheaf with this repository's identifier, %s, answers there, so there is nothing to adopt; if the move is over, run: sheaf sources --forget %s", info.Identifier, m.Name)
	}
	return err
}

// overlap returns how far a run goes back before the last one, for sources that show a record later than they stamp it.
func (m *run) overlap() time.Duration {
	const day = 24 * time.Hour
	switch {
	case m.isSheaf:
		return max(0, m.Overlap)
	case m.Overlap == 0:
		return day
	case m.takesOnlyDays: // The source's day may not be that of UTC.
		return max(m.Overlap, day/2)
	}
	return max(m.Overlap, time.Second)
}

// impatient returns a client that soon gives up, for what a harvest can do without.
func (m *run) impatient() *oaipmh.Client {
	client := *m.client
	client.Attempts = 2
	return &client
}

func (m *run) noticef(format string, args ...any) {
	m.pipeline.Notice(m.Name + ": " + fmt.Sprintf(format, args...))
}

func (m *run) warnf(format string, args ...any) { m.noticef("warning: "+format, args...) }

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
