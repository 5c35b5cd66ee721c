package main

import (
	"strings"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
)

func historyCommand(a *app) *cobra.Command {
	return a.addJSON(&cobra.Command{
		Use:   "history ID",
		Short: "List a work's versions and events",
		Long:  "List a work's versions and events, oldest first.\n" + whatIsID,
		Example: `  sheaf history urn:nbn:nl:ui:13-1234
  sheaf show urn:nbn:nl:ui:13-1234 --version 1`,
		Args: needs("the ID of a work", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := a.find(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			events, err := a.store.History(cmd.Context(), r)
			for _, e := range events {
				a.print(e, "%s  v%-3d %-12s  %s", dates.Format(e.At), e.Version, e.Event, strings.TrimSpace(e.Source+"  "+e.Detail))
			}
			return err
		},
	})
}
