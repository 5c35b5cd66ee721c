package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/fetch"
	"sheaf/internal/base/identifier"
	"sheaf/internal/input"
	"sheaf/internal/input/document"
	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/oaipmh"
	"sheaf/store"
)

// Source is an OAI-PMH repository to mirror. Only URL is needed.
type Source struct {
	URL    string
	Name   string // what its records are known under; by default the URL's host and path
	Prefix string // the metadata format; by default the richest that it offers
	Set    string // harvest only this set

	// Credentials, which go only to the URL's origin. A token outranks a password.
	Username, Password, Token string

	// Full lists everything again, and deletes what has silently gone.
	Full bool
	// Confirmed takes a list that ends short as complete, and lets Full delete most of the source.
	Confirmed bool
	// Interval, if set, makes Mirror do nothing when the last attempt was more recent.
	Interval time.Duration
}

// ID returns the name that the source's records and state are kept under.
func (s Source) ID() string { return cmp.Or(s.Name, identifier.Endpoint(s.URL)) }

// Endpoint returns the base URL, without credentials or the arguments of a pasted request.
func (s Source) Endpoint() (*url.URL, error) {
	u, err := url.Parse(strings.TrimSpace(s.URL))
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" {
		return nil, fmt.Errorf("%q is not an address such as https://repository.example.org/oai", s.URL)
	}
	own := slices.DeleteFunc(strings.Split(u.RawQuery, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return slices.Contains([]string{"verb", "metadataPrefix", "set", "from", "until", "identifier", "resumptionToken"}, name)
	})
	u.User, u.Fragment, u.RawQuery = nil, "", strings.Join(own, "&")
	return u, nil
}

// Authorization returns the value of the header that carries the source's credentials, or "".
func (s Source) Authorization() string {
	if u, err := url.Parse(s.URL); err == nil && u.User != nil {
		s.Username = u.User.Username()
		s.Password, _ = u.User.Password()
	}
	return fetch.Authorization(s.Username, s.Password, s.Token)
}

// Mirror brings the store up to date with a source. It asks only for what
// changed since its last finished run, and goes on from its last committed page
// if that run was interrupted. A record that cannot be read is set aside and
// reported. How it went is kept: see [store.Store.Harvests].
func Mirror(ctx context.Context, st *store.Store, source Source, opts Options) (err error) {
	defer func() {
		if err != nil {
			err = fmt.Errorf("harvest %s: %w", source.ID(), err)
		}
	}()
	endpoint, err := source.Endpoint()
	if err != nil {
		return err
	}
	unlock, err := st.Lock(ctx, "harvest "+source.ID())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, unlock()) }()
	if due, err := isDue(ctx, st, source); err != nil || !due {
		return err
	}
	state := store.Harvest{Source: source.ID(), Set: source.Set, URL: endpoint.String(), LastAttempt: st.Clock()}
	counts := map[Status]*int{Added: &state.Added, Updated: &state.Updated, Unchanged: &state.Unchanged, Deleted: &state.Deleted, Refused: &state.Refused}
	report := opts.Report
	opts.Report = func(result Result) {
		*counts[result.Status]++
		if report != nil {
			report(result)
		}
	}
	err = run(ctx, st, opts, func(p *pipeline) (err error) {
		web := p.web.NewDownloader(p.ctx, endpoint, source.Authorization())
		defer web.Close()
		remote := mirror.Source{Name: source.ID(), Endpoint: endpoint, Prefix: source.Prefix, Set: source.Set, Full: source.Full, Confirmed: source.Confirmed, Files: p.reading.Downloading}
		state.Prefix, err = mirror.Run(p.ctx, remote, web, mirrorFeed{feed{p, web}, document.Endpoint{Source: source.ID(), BaseURL: endpoint.String()}})
		return err
	})
	if ctx.Err() != nil { // An interruption says nothing about the source.
		return err
	}
	state.LastSuccess = st.Clock()
	if err != nil {
		state.LastSuccess, state.LastError = time.Time{}, err.Error()
	}
	return errors.Join(err, st.Update(ctx, func(tx *store.Tx) error { return tx.SaveHarvest(state) }))
}

func isDue(ctx context.Context, st *store.Store, source Source) (bool, error) {
	harvests, err := st.Harvests(ctx)
	return !slices.ContainsFunc(harvests, func(h store.Harvest) bool {
		age := st.Clock().Sub(h.LastAttempt)
		return h.Source == source.ID() && h.Set == source.Set && age >= 0 && age < source.Interval
	}), err
}

// mirrorFeed is the pipeline as a mirror sees it.
type mirrorFeed struct {
	feed
	endpoint document.Endpoint
}

func (f mirrorFeed) Entry(entry oaipmh.Entry, account func(*store.Tx, mirror.Receipt) error) error {
	return f.submit(f.endpoint.BaseURL, int64(len(entry.Source)), func() []*item {
		items := f.read(f.endpoint.BaseURL, func(keeper input.Keeper) []input.Reading {
			return document.ReadEntry(f.run(), keeper, f.endpoint, entry)
		})
		for _, it := range items {
			if it.step == nil {
				it.after = func(tx *store.Tx) error {
					return account(tx, mirror.Receipt{Record: it.Record, Key: it.key, Refusal: it.Findings.FirstError()})
				}
			}
		}
		return items
	})
}

func (f mirrorFeed) Step(step func(*store.Tx) error) error { return f.deliver(&item{step: step}) }

func (f mirrorFeed) Vanished(r *store.Record) error {
	it := f.about(r)
	it.Submission.Content = &model.Deletion{}
	it.Findings.Infof("vanished", 0, "the source no longer lists this record, which it last did with the datestamp %s", dates.Short(r.Origin.Datestamp))
	return f.deliver(it)
}

func (f mirrorFeed) CopyFiles(r *store.Record) error {
	return f.submit(r.Key, 64<<10, func() []*item {
		it := f.about(r)
		it.onlyIfVersion = r.Version
		f.copyLinks(it)
		return []*item{it}
	})
}

// about returns an item for a work that the store holds.
func (f mirrorFeed) about(r *store.Record) *item {
	return &item{Reading: input.Reading{Source: f.endpoint.BaseURL, Record: r.Origin.Identifier, Format: r.Format, Submission: &model.Submission{Claim: model.Claim{UUID: r.UUID}}}}
}
