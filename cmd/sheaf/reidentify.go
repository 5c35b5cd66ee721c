package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

const reidentifyMeans = `Every record gets a new OAI identifier and a new datestamp. A harvester that has
been here will take them all for new records, and will never hear of the old ones
again: ask each to drop this repository and harvest it afresh. Persistent
identifiers and the addresses of pages and files stay as they are.`

func reidentifyCommand(a *app) *cobra.Command {
	var confirmed bool
	cmd := &cobra.Command{
		Use:     "reidentify DOMAIN",
		Short:   "Change the repository identifier, which is part of every OAI identifier",
		Long:    "Change the repository identifier.\n\n" + reidentifyMeans,
		Example: "  sheaf reidentify repository.example.org --yes",
		Args:    needs("the new identifier, a domain name", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, configured := cmd.Context(), a.config.RepositoryIdentifier
			a.config.RepositoryIdentifier = "" // it may already name the new one
			if err := a.create(ctx); err != nil {
				return err
			}
			if works, err := a.store.Count(ctx, ""); err != nil {
				return err
			} else if works > 0 && !confirmed {
				return fmt.Errorf("nothing was changed.\n%s\nTo go ahead, add --yes", reidentifyMeans)
			}
			if err := a.store.Reidentify(ctx, args[0]); err != nil {
				return err
			}
			a.print(nil, "OAI identifiers now start with oai:%s:", args[0])
			if configured != "" && configured != args[0] {
				a.notef("warning: the setting repository_identifier still says %s; change or remove it", configured)
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&confirmed, "yes", false, "go ahead although the repository has works")
	return cmd
}
