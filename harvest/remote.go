package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"net/url"
	"slices"
	"strings"
	"time"

	"sheaf/didl"
	"sheaf/internal/base/fetch"
	"sheaf/internal/base/identifier"
	"sheaf/internal/base/xmlio"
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
	m := &mirror{Source: source, endpoint: endpoint, state: store.Harvest{Source: source.ID(), Set: source.Set, URL: endpoint.String(), LastAttempt: st.Clock()}}
	report := opts.Report
	opts.Report = func(result Result) {
		if m.count(result.Status); report != nil {
			report(result)
		}
	}
	err = run(ctx, st, opts, m.run)
	if ctx.Err() != nil { // an interruption says nothing about the source
		return err
	}
	if m.state.LastSuccess = st.Clock(); err != nil {
		m.state.LastSuccess, m.state.LastError = time.Time{}, err.Error()
	}
	return errors.Join(err, st.Update(ctx, func(tx *store.Tx) error { return tx.SaveHarvest(m.state) }))
}

func isDue(ctx context.Context, st *store.Store, source Source) (bool, error) {
	harvests, err := st.Harvests(ctx)
	return !slices.ContainsFunc(harvests, func(h store.Harvest) bool {
		age := st.Clock().Sub(h.LastAttempt)
		return h.Source == source.ID() && h.Set == source.Set && age >= 0 && age < source.Interval
	}), err
}

// mirror is one run of Mirror.
type mirror struct {
	Source
	*pipeline
	endpoint *url.URL
	client   *oaipmh.Client
	state    store.Harvest
	position store.Position
}

func (m *mirror) count(status Status) {
	*map[Status]*int{Added: &m.state.Added, Updated: &m.state.Updated, Unchanged: &m.state.Unchanged, Deleted: &m.state.Deleted, Refused: &m.state.Refused}[status]++
}

func (m *mirror) run(p *pipeline) error {
	m.pipeline = p
	web := p.newDownloader(m.endpoint, m.Authorization())
	defer web.Client.CloseIdleConnections()
	m.client = &oaipmh.Client{
		BaseURL: m.endpoint.String(), HTTP: web.Client, Authorization: web.Authorization, UserAgent: web.UserAgent, From: web.From,
		Timeout: p.opts.Timeout, Backoff: p.opts.Backoff,
		OnRetry: func(cause error, wait time.Duration) { p.noticef("%s: %v; trying again in %s", m.ID(), cause, wait) },
	}
	identity, err := m.client.Identify(p.ctx)
	if err != nil {
		return err
	}
	if m.state.Prefix, err = m.choosePrefix(identity); err != nil {
		return err
	}
	outcome, err := m.list(identity, web)
	if err != nil {
		return err
	}
	if m.Set != "" && m.position.Complete && outcome.seen == 0 {
		m.explainEmptySet()
	}
	if err := m.nameSets(); err != nil {
		return err
	}
	if m.Full {
		if err := m.deleteVanished(outcome); err != nil {
			return err
		}
	}
	if p.opts.Files {
		return m.fetchLeftovers(web)
	}
	return nil
}

func (m *mirror) choosePrefix(identity oaipmh.Identity) (string, error) {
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
func (m *mirror) explainEmptySet() {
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
	m.noticef("%s: it has no record in the set %q, and lists no such set; it lists: %s", m.ID(), m.Set, cmp.Or(strings.Join(specs, ", "), "none"))
}

// sets gives up sooner than a list of records does, because a harvest can do without them.
func (m *mirror) sets() iter.Seq2[oaipmh.Set, error] {
	quick := *m.client
	quick.Attempts = 2
	return quick.Sets(m.ctx)
}

// nameSets comes after the list, so that only sets with a work here are made.
func (m *mirror) nameSets() error {
	if err := m.flush(); err != nil {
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
			m.noticef("%s: not all set names could be read: %v", m.ID(), err)
		} else if name, ok := names[SetOf(set.Spec).Spec]; ok && name != set.Name {
			if err := m.deliver(namingSet(set, m.ID())); err != nil {
				return err
			}
		}
	}
	return m.ctx.Err()
}
