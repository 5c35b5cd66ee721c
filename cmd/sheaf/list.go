package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/store"
)

func listCommand(a *app) *cobra.Command {
	var (
		query   store.Query
		since   string
		deleted bool
	)
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the works, in the order they last changed",
		Example: "  sheaf list --set theses --since 2026-01-01",
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			ctx := cmd.Context()
			if query.From, err = dateFlag("since", since); err != nil {
				return err
			}
			if err := a.open(ctx); err != nil {
				return err
			}
			if query.Set, err = a.knownSet(ctx, query.Set); err != nil {
				return err
			}
			feed, err := a.feed(ctx)
			if err != nil {
				return err
			}
			info, err := a.store.Info(ctx)
			if err != nil {
				return err
			}
			for r, err := range a.store.All(ctx, query) {
				if err != nil {
					return err
				}
				if r.State != store.Live && !deleted {
					continue
				}
				details, err := feed.Detail(ctx, info, r)
				if err != nil {
					return err
				}
				s := details.Summary
				if s.Deleted {
					s.Title = "(deleted)"
				}
				a.print(s, "%s  %s  %s", dates.Format(r.Datestamp), cmp.Or(s.ID, s.OAIIdentifier), shorten(s.Title))
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&query.Set, "set", "", "only works in the set `SPEC`")
	cmd.Flags().StringVar(&since, "since", "", "only works that changed on or after `DATE`")
	cmd.Flags().BoolVar(&deleted, "deleted", false, "also list deleted works")
	return a.addJSON(cmd)
}
