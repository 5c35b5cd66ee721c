package main

import (
	"net/url"
	"slices"

	"github.com/spf13/cobra"

	"sheaf/didl"
	"sheaf/harvest"
)

func validateCommand(a *app) *cobra.Command {
	var opts harvest.Options
	cmd := &cobra.Command{
		Use:   "validate PATH|URL...",
		Short: "Check documents and say what to mend, storing nothing",
		Long: `Check files, folders, ZIPs and saved responses. Packages are verified as
ingest does it. The profiles of DIDL are:

  didl     the standard, ISO/IEC 21000-2
  driver   that, and DARE/DRIVER 2.3.1
  nl       the verdict of the Dutch national harvester

Under nl, an error is a reason for that harvester to reject the record, and a
warning is one that it logs. An info is a fact that it drops in silence, or a
rule of the standard that it does not check. Only errors make a record invalid.

With no --profile, each document is checked against the one it seems to aim at.`,
		Example: `  sheaf validate thesis.xml
  sheaf validate --profile nl responses/`,
		Args: needs("a file or folder", 1, many),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if !slices.Contains([]didl.Profile{"", didl.ProfileDIDL, didl.ProfileDRIVER, didl.ProfileNL}, opts.Profile) {
				return usagef("--profile: there is no profile %q; use didl, driver or nl", opts.Profile)
			}
			if base, err := url.Parse(opts.Base); opts.Base != "" && (err != nil || !base.IsAbs()) {
				return usagef("--base: %q is not an address such as https://example.org/film/", opts.Base)
			}
			opts = a.config.Harvest(opts)
			report := a.report(&opts)
			return report.done(harvest.Validate(cmd.Context(), paths, opts))
		},
	}
	cmd.Flags().StringVar((*string)(&opts.Profile), "profile", "", "the `PROFILE` to check against: didl, driver or nl")
	cmd.Flags().StringVar(&opts.Base, "base", "", "the `URL` that a presentation's segments are resolved against")
	cmd.Flags().BoolVar(&opts.AllowIncomplete, "allow-incomplete", false, "only warn of files that a package lacks")
	return a.addJSON(cmd)
}
