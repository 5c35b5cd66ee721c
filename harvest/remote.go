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

	"sheaf/internal/base/fetch"
	"sheaf/internal/base/identifier"
	"sheaf/internal/input/document"
	"sheaf/internal/mirror"
	"sheaf/store"
)

// Source is an OAI-PMH repository to mirror. Only URL is needed.
type Source struct {
	URL    string
	Name   string // what its records are known under; by default the URL's host and path
	Prefix string // the metadata format; by default the richest that it offers, and the next if that gives nothing
	Set    string // harvest only this set
	// Overlap is how far a run goes back before the last one, for records that the source
	// shows later than it stamps them. If it is 0, that is a day, and nothing for a Sheaf. It may be [NoOverlap].
	Overlap time.Duration

	// Credentials, which go only to the URL's origin. A token outranks a password.
	Username, Password, Token string

	// Full lists everything again, and deletes what has silently gone.
	Full bool
	// Adopt makes the source's works this repository's own, with their files, addresses and OAI identifiers. A file is
	// open if the source gives it to an anonymous reader. It implies Full, and holds for every later run.
	Adopt bool
	// Confirmed takes a list that ends short as complete, and lets Full delete most of the source.
	Confirmed bool
	// Interval, if set, makes Mirror do nothing when the last attempt was more recent.
	Interval time.Duration
}

// NoOverlap as a source's Overlap asks only for what has changed since the last run began.
const NoOverlap time.Duration = -1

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
// if that run was interrupted. A period for which a list ended short is asked
// for again in later runs: see [store.Store.Debts]. A record that cannot be read is set aside and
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
	if source.Adopt, err = adopts(ctx, st, source); err != nil {
		return err
	}
	// Who may read a file can change while its record does not, so each run goes through all works.
	source.Full, opts.Files = source.Full || source.Adopt, opts.Files || source.Adopt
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
		remote := mirror.Source{
			Name: source.ID(), Endpoint: endpoint, Prefix: source.Prefix, Set: source.Set, Overlap: source.Overlap,
			Full: source.Full, Confirmed: source.Confirmed, Files: p.reading.Downloading, Adopt: source.Adopt,
		}
		into := mirrorFeed{feed: feed{p, web}, endpoint: document.Endpoint{Source: source.ID(), BaseURL: identifier.WithoutQuery(endpoint.String())}}
		if source.Adopt {
			into.adoption = newAdoption(web, endpoint)
		}
		state.Prefix, err = mirror.Run(p.ctx, remote, web, into)
		if err == nil && source.Adopt && source.Set == "" {
			return into.reportNotListed()
		}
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
