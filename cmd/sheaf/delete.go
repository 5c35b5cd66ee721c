package main

import (
	"context"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/store"
)

func deleteCommand(a *app) *cobra.Command {
	var purge bool
	cmd := &cobra.Command{
		Use:   "delete ID...",
		Short: "Withdraw works, and tell harvesters so",
		Long: `Withdraw works. Each leaves a tombstone for harvesters, and its versions stay in
the store. Only --revive, on ingest, add or edit, brings it back.
With --purge its metadata, versions and files are erased, and it stays out for good.
That rewrites the database, and other writers wait meanwhile.
` + whatIsID,
		Example: "  sheaf delete urn:nbn:nl:ui:13-1234",
		Args:    needs("the ID of a work", 1, many),
		RunE: func(cmd *cobra.Command, ids []string) error {
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			report := a.newReporter()
			withdraw := func(ctx context.Context, st *store.Store, id string) (harvest.Result, error) {
				return harvest.DeleteAs(ctx, st, id, operator())
			}
			if purge {
				withdraw = harvest.Purge
			}
			for _, id := range ids {
				result, err := withdraw(cmd.Context(), a.store, id)
				if err != nil {
					return report.done(err)
				}
				report.result(result)
			}
			if purge {
				return report.done(a.store.Scrub(cmd.Context()))
			}
			return report.done(nil)
		},
	}
	cmd.Flags().BoolVar(&purge, "purge", false, "erase the works for good, as for a legal takedown")
	return a.addJSON(cmd)
}
