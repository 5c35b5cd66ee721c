package main

import (
	"slices"

	"github.com/spf13/cobra"

	"sheaf/didl"
	"sheaf/harvest"
)

func validateCommand(a *app) *cobra.Command {
	var opts harvest.Options
	cmd := &cobra.Command{
		Use:   "validate PATH...",
		Short: "Check documents and say what to mend, storing nothing",
		Long: `Check files, folders, ZIPs and saved responses. The profiles of DIDL are:

  didl     the standard, ISO/IEC 21000-2
  driver   that, and DARE/DRIVER 2.3.1
  nl       that, and what the Dutch national harvester rejects

With no --profile, each document is checked against the one it seems to aim at.`,
		Example: `  sheaf validate thesis.xml
  sheaf validate --profile nl responses/`,
		Args: needs("a file or folder", 1, many),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !slices.Contains([]didl.Profile{"", didl.ProfileDIDL, didl.ProfileDRIVER, didl.ProfileNL}, opts.Profile) {
				return usagef("--profile: there is no profile %q; use didl, driver or nl", opts.Profile)
			}
			opts = a.config.Harvest(opts)
			report := a.report(&opts)
			return report.done(harvest.Validate(cmd.Context(), paths, opts))
		},
	}
	cmd.Flags().StringVar((*string)(&opts.Profile), "profile", "", "the `PROFILE` to check against: didl, driver or nl")
	return a.addJSON(cmd)
}
