// Package readiness says how many of a repository's works each consumer would take, and what keeps the others out.
//
// It judges by the same code that serves and validates, so its figures are those that a harvester will find.
package readiness

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"sheaf/internal/feed"
	"sheaf/internal/guideline"
	"sheaf/store"
)

// Report is about one way in which a consumer harvests.
type Report struct {
	Consumer string   `json:"consumer"`
	Name     string   `json:"name"`
	Format   string   `json:"format"`
	Set      string   `json:"set,omitempty"`
	Works    int      `json:"works"` // that are not deleted
	Ready    int      `json:"ready"`
	Causes   []*Cause `json:"causes"` // the commonest first; a work may have several
}

// Cause is one reason why works are not taken.
type Cause struct {
	Code string `json:"code"`
	guideline.Advice
	Works int      `json:"works"`
	UUIDs []string `json:"uuids"`
}

// reason is why one work is not taken.
type reason struct {
	code string
	guideline.Advice
}

// route is one way in which a consumer harvests.
type route struct {
	Report
	reasons func(*feed.Feed, *store.Record) []reason
}

func routes() []route {
	return []route{
		{Report{Consumer: "nl", Name: "The Dutch national harvester", Format: "nl_didl"}, rejections},
		{Report{Consumer: "driver", Name: "DRIVER", Format: "oai_dc", Set: guideline.DriverSet}, gapsTo(guideline.DriverSet)},
		{Report{Consumer: "openaire", Name: "OpenAIRE 3", Format: "oai_dc", Set: guideline.OpenAIRESet}, gapsTo(guideline.OpenAIRESet)},
		{Report{Consumer: "openaire", Name: "OpenAIRE 4", Format: guideline.OpenAIREFormat}, gapsTo(guideline.OpenAIREFormat)},
	}
}

func gapsTo(name string) func(*feed.Feed, *store.Record) []reason {
	return func(_ *feed.Feed, r *store.Record) (reasons []reason) {
		for _, gap := range r.Standing().Gaps(name) {
			reasons = append(reasons, reason{string(gap), gap.Advice()})
		}
		return reasons
	}
}

// Consumers lists the names that [Assess] takes.
func Consumers() (names []string) {
	for _, route := range routes() {
		names = append(names, route.Consumer)
	}
	return slices.Compact(names)
}

// Assess reads each work once, and reports on the named consumers.
func Assess(ctx context.Context, f *feed.Feed, consumers []string) (reports []Report, err error) {
	wanted := slices.DeleteFunc(routes(), func(r route) bool { return !slices.Contains(consumers, r.Consumer) })
	// This ends the embargoes that are due, as a harvester's request would.
	if _, err := f.Store.Now(ctx); err != nil {
		return nil, err
	}
	seen := map[string]bool{} // A work that changes meanwhile comes again.
	for r, err := range f.Store.All(ctx, store.Query{}) {
		if err != nil {
			return nil, err
		}
		if r.State != store.Live || seen[r.UUID] {
			continue
		}
		uuid := strings.Clone(r.UUID) // Otherwise it would keep the whole record in memory.
		seen[uuid] = true
		for i := range wanted {
			wanted[i].count(uuid, wanted[i].reasons(f, r))
		}
	}
	for _, route := range wanted {
		route.Causes = append([]*Cause{}, route.Causes...)
		slices.SortFunc(route.Causes, func(a, b *Cause) int { return cmp.Or(b.Works-a.Works, cmp.Compare(a.Code, b.Code)) })
		reports = append(reports, route.Report)
	}
	return reports, nil
}

func (report *Report) count(uuid string, reasons []reason) {
	if report.Works++; len(reasons) == 0 {
		report.Ready++
	}
	for _, reason := range reasons {
		i := slices.IndexFunc(report.Causes, func(c *Cause) bool { return c.Code == reason.code })
		if i < 0 {
			i, report.Causes = len(report.Causes), append(report.Causes, &Cause{Code: reason.code, Advice: reason.Advice})
		}
		if cause := report.Causes[i]; cause.Works == 0 || cause.UUIDs[cause.Works-1] != uuid {
			cause.Works, cause.UUIDs = cause.Works+1, append(cause.UUIDs, uuid)
		}
	}
}
