package harvest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sheaf/internal/mirror"
	"sheaf/internal/model"
	"sheaf/store"
)

// An export may hold works that the old site does not show. They may be private, or only newer than its
// OAI-PMH index. So they are served, because no work may be missed, and a warning names each.

const notListed = "the old site does not list this work, which came in an export or a sheet; if it is private or has been removed there, delete it"

// oldSite is a site whose works have been adopted.
type oldSite struct {
	sample *model.Former // of one of its works
	sets   []string      // that were asked for, with "" for all works
	// isWhole is set if all its works were asked for, and not just those of a set.
	isWhole bool
}

// oldSiteOf returns nil if no harvest has adopted works of a source.
func oldSiteOf(ctx context.Context, st *store.Store, source string) (site *oldSite, err error) {
	positions, err := st.Positions(ctx, source)
	if err != nil {
		return nil, err
	}
	for _, p := range positions {
		sample, err := st.Adopted(ctx, p)
		if err != nil {
			return nil, err
		}
		if set := mirror.NameOf(p).Set; sample != nil {
			site = cmp.Or(site, &oldSite{sample: sample})
			site.sets, site.isWhole = append(site.sets, set), site.isWhole || set == "" && !p.Since.IsZero()
		}
	}
	return site, nil
}

// adopts reports whether a harvest adopts. A mirror beside an adoption would treat the works that both list as its own, and is refused.
func adopts(ctx context.Context, st *store.Store, source Source) (bool, error) {
	site, err := oldSiteOf(ctx, st, source.ID())
	if site == nil || source.Adopt || slices.ContainsFunc(site.sets, func(set string) bool { return model.IsWithin(source.Set, set) }) {
		return site != nil || source.Adopt, err
	}
	return false, fmt.Errorf("the works of its set %s have been adopted; give --from-set %[1]s to bring those up to date, --adopt to adopt these too, or another --name to mirror them", site.sets[0])
}

// oldSites returns all sites whose works have been adopted.
func oldSites(ctx context.Context, st *store.Store) (sites []*oldSite, err error) {
	harvests, err := st.Harvests(ctx)
	for _, h := range slices.CompactFunc(harvests, func(a, b store.Harvest) bool { return a.Source == b.Source }) {
		site, failure := oldSiteOf(ctx, st, h.Source)
		if err = errors.Join(err, failure); site != nil {
			sites = append(sites, site)
		}
	}
	return sites, err
}

// placeAtOldSite gives a work from an export the OAI identifier that its site's others have, and notes whether that site has been harvested.
func (p *pipeline) placeAtOldSite(it *item) {
	move := it.Submission.Claim.Move
	if row, isRow := it.Submission.Content.(*model.Row); isRow { // It may be from the site's own sheet.
		if key := pageKey(row.Identifier); key.IsHandle() {
			move = &model.Move{Former: model.Former{Item: key}}
		}
	}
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
	if it.oldSite != nil && it.oldSite.isWhole && work.State == model.Live && work.Source == "" {
		it.Findings.Warnf("not-listed", it.Line, notListed)
	}
}

// reportNotListed names the works that exports of a site have brought, and that its whole list has not.
func (f mirrorFeed) reportNotListed() error {
	site, err := oldSiteOf(f.ctx, f.store, f.endpoint.Source)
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
