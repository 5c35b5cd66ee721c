package main

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/internal/base/fetch"
	"sheaf/internal/mirror"
	"sheaf/store"
)

func sourcesCommand(a *app) *cobra.Command {
	var (
		refused bool
		forget  string
	)
	cmd := &cobra.Command{
		Use:   "sources",
		Short: "Show how the last harvest of each source went, and what it still owes",
		Example: `  sheaf sources
  sheaf sources --refused --json
  sheaf sources --forget repository.example.org/oia`,
		Args: noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !store.Exists(a.config.Data) && len(a.config.Sources) > 0 && !refused && forget == "" {
				return a.printSources(cmd.Context(), nil)
			}
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			if forget != "" {
				if err := a.store.ForgetHarvests(cmd.Context(), forget); errors.Is(err, store.ErrNotFound) {
					return fmt.Errorf("no source named %q has been harvested; sheaf sources shows their names first", forget)
				} else if err != nil {
					return err
				}
			}
			if refused {
				return a.printAsides(cmd.Context())
			}
			harvests, err := a.store.Harvests(cmd.Context())
			if err != nil {
				return err
			}
			return a.printSources(cmd.Context(), harvests)
		},
	}
	cmd.Flags().BoolVar(&refused, "refused", false, "list the records that were set aside, with --json each whole")
	cmd.Flags().StringVar(&forget, "forget", "", "take the source `NAME` off this list and out of the metrics; its works stay")
	return a.addJSON(cmd)
}

// sourceState is a line of sheaf sources.
type sourceState struct {
	store.Harvest
	Debts []store.Debt `json:"debts,omitempty"`
}

func (a *app) printSources(ctx context.Context, harvests []store.Harvest) error {
	for _, source := range a.config.Sources {
		remote := source.Remote()
		if !slices.ContainsFunc(harvests, func(h store.Harvest) bool { return h.Source == remote.ID() && h.Set == remote.Set }) {
			endpoint, _ := remote.Endpoint() // it was checked when it was read
			harvests = append(harvests, store.Harvest{Source: remote.ID(), Set: remote.Set, URL: endpoint.String()})
		}
	}
	when := func(t time.Time) string {
		if t.IsZero() {
			return "never"
		}
		return dates.Format(t)
	}
	for _, h := range harvests {
		debts, err := a.debtsOf(ctx, h)
		if err != nil {
			return err
		}
		a.print(sourceState{h, debts}, "%s", strings.Join(strings.Fields(h.Source+" "+h.Set+" "+withoutSecrets(h.URL)+" "+h.Prefix), "  "))
		if a.json {
			continue
		}
		a.print(nil, "  last success  %s", when(h.LastSuccess))
		a.print(nil, "  last attempt  %s: %d added, %d updated, %d unchanged, %d deleted, %d refused", when(h.LastAttempt), h.Added, h.Updated, h.Unchanged, h.Deleted, h.Refused)
		if h.LastError != "" {
			a.print(nil, "  last error    %s", h.LastError)
		}
		for _, debt := range debts {
			a.print(nil, "  debt          %s", mirror.DescribeDebt(debt))
		}
	}
	return nil
}

func withoutSecrets(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	return fetch.Redacted(u)
}

func (a *app) debtsOf(ctx context.Context, h store.Harvest) ([]store.Debt, error) {
	if h.LastAttempt.IsZero() { // There may be no store yet.
		return nil, nil
	}
	return mirror.Debts(ctx, a.store, h)
}

func (a *app) printAsides(ctx context.Context) error {
	asides, err := a.store.Asides(ctx)
	for _, aside := range asides {
		a.print(aside, "%s  %s  %s  %s", dates.Format(aside.At), aside.Source, aside.Record, aside.Reason)
	}
	return err
}
