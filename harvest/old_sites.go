package harvest

import (
	"context"
	"errors"
	"slices"

	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/store"
)

// An export may hold works that the old site does not show. They may be private, or only newer than its
// OAI-PMH index. So they are served, because no work may be missed, and a warning names each.

const notListed = "the old site does not list this work, which came in an export; if it is private or has been removed there, delete it"

// oldSite is a site whose works have been adopted.
type oldSite struct {
	sample *model.Former // of one of its works
	// isWhole is set if all its works were asked for, and not just those of a set.
	isWhole bool
}

// oldSiteOf returns nil if no harvest has adopted the works of a source's set.
func oldSiteOf(ctx context.Context, st *store.Store, source, set string) (*oldSite, error) {
	positions, err := st.Positions(ctx, source)
	for _, p := range positions {
		if listed := mirror.NameOf(p).Set; err == nil && model.IsWithin(set, listed) {
			var sample *model.Former
			if sample, err = st.Adopted(ctx, p); sample != nil {
				return &oldSite{sample, listed == "" && !p.Since.IsZero()}, err
			}
		}
	}
	return nil, err
}

// oldSites returns all sites whose works have been adopted.
func oldSites(ctx context.Context, st *store.Store) (sites []*oldSite, err error) {
	harvests, err := st.Harvests(ctx)
	for _, h := range harvests {
		site, failure := oldSiteOf(ctx, st, h.Source, h.Set)
		if err = errors.Join(err, failure); site != nil {
			sites = append(sites, site)
		}
	}
	return sites, err
}

// placeAtOldSite gives a work from an export the OAI identifier that its site's others have, and notes whether that site has been harvested.
func (p *pipeline) placeAtOldSite(it *item) {
	move := it.Submission.Claim.Move
	if move == nil || it.Submission.Claim.Header != nil || p.store == nil {
		return
	}
	var sites []*oldSite
	sites, it.fatal = p.oldSites()
	sites = slices.DeleteFunc(slices.Clone(sites), func(site *oldSite) bool { return !site.sample.MayShareSite(&move.Former) })
	if len(sites) > 0 {
		it.oldSite = sites[0]
	}
	if len(sites) == 1 && move.Former.OAI == "" {
		move.Former.OAI = move.Former.OAIAt(sites[0].sample.OAIHost())
	}
}

func (it *item) warnIfNotListed(work *model.Work) {
	if it.oldSite != nil && it.oldSite.isWhole && work.State == model.Live && work.Basis.Former != nil && work.Basis.Former.Record == nil {
		it.Findings.Warnf("not-listed", it.Line, notListed)
	}
}

// reportNotListed names the works that exports of a site have brought, and that its whole list has not.
func (f mirrorFeed) reportNotListed() error {
	site, err := oldSiteOf(f.ctx, f.store, f.endpoint.Source, "")
	if site == nil || !site.isWhole || err != nil {
		return err
	}
	info, err := f.store.Info(f.ctx)
	if err != nil {
		return err
	}
	return f.store.EachUnharvested(f.ctx, site.sample, func(r *store.Record) error {
		it := f.about(r)
		it.Record = info.OAIIdentifierOf(r)
		it.Findings.Warnf("not-listed", 0, notListed)
		return f.deliver(it)
	})
}
