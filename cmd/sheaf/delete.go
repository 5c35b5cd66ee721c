package main

import (
	"github.com/spf13/cobra"

	"sheaf/harvest"
)

func deleteCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "delete ID...",
		Short: "Withdraw works, and tell harvesters so",
		Long: `Withdraw works. Each leaves a tombstone for harvesters, and its versions stay in
the store. Only ingest --revive brings it back.
` + whatIsID,
		Example: "  sheaf delete urn:nbn:nl:ui:13-1234",
		Args:    needs("the ID of a work", 1, many),
		RunE: func(cmd *cobra.Command, ids []string) error {
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			var opts harvest.Options
			report := a.report(&opts)
			for _, id := range ids {
				result, err := harvest.Delete(cmd.Context(), a.store, id)
				if err != nil {
					return report.done(err)
				}
				opts.Report(result)
			}
			return report.done(nil)
		},
	}
	return a.addJSON(cmd)
}
