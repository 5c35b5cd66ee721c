package main

import (
	"slices"

	"github.com/spf13/cobra"

	"sheaf/harvest"
	"sheaf/internal/base/dates"
)

func addCommand(a *app) *cobra.Command {
	var (
		flags   depositFlags
		deposit harvest.Deposit
	)
	cmd := &cobra.Command{
		Use:   "add FILE... --title TITLE",
		Short: "Deposit one work, with no XML",
		Long:  "Deposit files as one work, in their order. With the --id of an earlier deposit it\nupdates that work: what is not given stays, and files replace all that it had.",
		Example: `  sheaf add thesis.pdf --title "Reeds and the tide" --creator "Sample, Ada" --date 2024 --type "PhD thesis"
  sheaf add --id urn:nbn:nl:ui:13-1234 --access closed`,
		RunE: func(cmd *cobra.Command, files []string) error {
			opts, err := flags.options(a.config)
			if err != nil {
				return err
			}
			if opts.ID == "" && (opts.Title == "" || len(files) == 0) {
				return usagef("add needs a file and --title, or the --id of a work to update")
			}
			if given := deposit.Date; given != "" {
				if _, err := dateFlag("date", given); err != nil {
					return err
				}
				deposit.Date, _ = dates.ParseWritten(given)
			}
			cleanUp, err := a.createUnless(cmd.Context(), opts.Title == "" || slices.ContainsFunc(files, func(path string) bool { return !mayExist(path) }))
			if err != nil {
				return err
			}
			defer cleanUp()
			deposit.Files = files
			report := a.report(&opts)
			return report.done(harvest.Add(cmd.Context(), a.store, deposit, opts))
		},
	}
	flags.add(cmd)
	cmd.Flags().StringVar(&deposit.Date, "date", "", "the `DATE` of issue: a day, a month or a year")
	cmd.Flags().StringVar(&deposit.Type, "type", "", "the `TYPE` in plain words, such as \"PhD thesis\" or article")
	cmd.Flags().StringVar(&deposit.Description, "description", "", "an abstract, as `TEXT`")
	cmd.Flags().StringVar(&deposit.Language, "language", "", "the language `CODE`, such as en")
	return a.addJSON(cmd)
}
