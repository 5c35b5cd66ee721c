// Package mirror is the remote side of a harvest: it walks a source's list from
// where the last run stopped, finds out what has silently gone, and downloads files.
// What a record does to a work is not its business: it hands each to a [Pipeline].
package mirror

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
	"sheaf/internal/model"
	"sheaf/oaipmh"
	"sheaf/store"
)

// Source is an OAI-PMH repository, and what to take from it.
type Source struct {
	Name     string // what its records and its state are kept under
	Endpoint *url.URL
	Prefix   string // the metadata format; by default the richest that it offers
	Set      string
	// Full lists everything again, and deletes what has silently gone.
	Full bool
	// Confirmed takes a list that ends short as complete, and lets Full delete most of the source.
	Confirmed bool
	// Files also fetches the files that earlier runs did not.
	Files bool
}

// Pipeline stores what a mirror brings, in the order of the calls.
type Pipeline interface {
	// Entry has a record read and stored. account is called for each of its works, in the same write.
	Entry(entry oaipmh.Entry, account func(*store.Tx, Receipt) error) error
	// Vanished deletes a work that its source no longer lists.
	Vanished(*store.Record) error
	// CopyFiles downloads the files that a stored work still links to.
	CopyFiles(*store.Record) error
	// Step runs a function in a write, with or after all that came before.
	Step(func(*store.Tx) error) error
	// Flush waits until all of that is stored.
	Flush() error
	Notice(text string)
}

// Receipt says what became of one work of a record.
type Receipt struct {
	Record  string // the identifier in the header, if that could be read
	Key     string // what the work is stored under
	Refusal error
}

// run is one harvest of one source.
type run struct {
	Source
	ctx      context.Context
	store    *store.Store
	pipeline Pipeline
	client   *oaipmh.Client
	position store.Position
}

// Run brings what has changed at a source. It returns the metadata format that it chose, also if it then fails.
func Run(ctx context.Context, source Source, web *Downloader, pipeline Pipeline) (prefix string, err error) {
	m := &run{Source: source, ctx: ctx, store: web.Store, pipeline: pipeline}
	m.client = &oaipmh.Client{
		BaseURL: source.Endpoint.String(), HTTP: web.session.Client, Authorization: web.session.Authorization,
		UserAgent: web.UserAgent, From: web.Contact, Timeout: web.Timeout, Backoff: web.Backoff,
		OnRetry: func(cause error, wait time.Duration) { m.noticef("%s: %v; trying again in %s", m.Name, cause, wait) },
	}
	identity, err := m.client.Identify(ctx)
	if err != nil {
		return "", err
	}
	if m.Prefix, err = m.choosePrefix(identity); err != nil {
		return "", err
	}
	return m.Prefix, m.harvest(identity)
}

func (m *run) harvest(identity oaipmh.Identity) error {
	ending, err := m.list(identity)
	if err != nil {
		return err
	}
	if m.Set != "" && m.position.Complete && ending.seen == 0 {
		m.explainEmptySet()
	}
	if err := m.nameSets(); err != nil {
		return err
	}
	if m.Full {
		if err := m.deleteVanished(ending); err != nil {
			return err
		}
	}
	if m.Files {
		return m.copyLeftovers()
	}
	return nil
}

func (m *run) noticef(format string, args ...any) { m.pipeline.Notice(fmt.Sprintf(format, args...)) }

// copyLeftovers tries the files that earlier runs did not ask for or could not get.
func (m *run) copyLeftovers() error {
	var last *store.Record
	for {
		batch, err := m.store.StillLinked(m.ctx, m.position, last)
		if err != nil || len(batch) == 0 {
			return err
		}
		for _, last = range batch {
			if err := m.pipeline.CopyFiles(last); err != nil {
				return err
			}
		}
	}
}

func (m *run) choosePrefix(identity oaipmh.Identity) (string, error) {
	if m.Prefix != "" {
		return m.Prefix, nil
	}
	formats, err := m.client.Formats(m.ctx)
	if err != nil {
		return "", err
	}
	// Each is a prefix, or the namespace of a format under a prefix of the repository's own.
	richest := []string{"nl_didl", "didl", didl.Namespace, "mods", xmlio.MODS, "oai_dc", xmlio.OAIDC}
	if slices.ContainsFunc(identity.Descriptions, func(d oaipmh.XML) bool { return strings.Contains(string(d), identifier.SheafSample) }) {
		richest = richest[1:] // Sheaf's didl says more than its nl_didl
	}
	var offered []string
	for _, f := range formats {
		offered = append(offered, f.Prefix)
	}
	for _, want := range richest {
		if i := slices.IndexFunc(formats, func(f oaipmh.Format) bool { return strings.EqualFold(f.Prefix, want) || f.Namespace == want }); i >= 0 {
			return formats[i].Prefix, nil
		}
	}
	return "", fmt.Errorf("it offers neither DIDL, MODS nor oai_dc; choose with --prefix among: %s", strings.Join(offered, ", "))
}

// explainEmptySet tells a mistyped set from an empty one, which the protocol answers alike.
func (m *run) explainEmptySet() {
	var specs []string
	for set, err := range m.sets() {
		if err != nil || set.Spec == m.Set {
			return
		}
		specs = append(specs, set.Spec)
	}
	if len(specs) > 10 {
		specs = append(specs[:10], "and more")
	}
	m.noticef("%s: it has no record in the set %q, and lists no such set; it lists: %s", m.Name, m.Set, cmp.Or(strings.Join(specs, ", "), "none"))
}

// sets gives up sooner than a list of records does, because a harvest can do without them.
func (m *run) sets() iter.Seq2[oaipmh.Set, error] {
	quick := *m.client
	quick.Attempts = 2
	return quick.Sets(m.ctx)
}

// nameSets comes after the list, so that only sets with a work here are made.
func (m *run) nameSets() error {
	if err := m.pipeline.Flush(); err != nil {
		return err
	}
	known, err := m.store.Sets(m.ctx)
	if err != nil || len(known) == 0 {
		return err
	}
	names := map[string]string{}
	for _, set := range known {
		names[set.Spec] = set.Name
	}
	for set, err := range m.sets() {
		if err != nil {
			m.noticef("%s: not all set names could be read: %v", m.Name, err)
		} else if name, ok := names[model.SetOf(set.Spec).Spec]; ok && name != set.Name {
			named := model.SetOf(set.Spec)
			named.Name = cmp.Or(set.Name, named.Name)
			if err := m.pipeline.Step(func(tx *store.Tx) error { return tx.NameSet(store.Set(named), m.Name) }); err != nil {
				return err
			}
		}
	}
	return m.ctx.Err()
}
