package main

import (
	"strings"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/store"
)

func historyCommand(a *app) *cobra.Command {
	return a.addJSON(&cobra.Command{
		Use:   "history ID",
		Short: "List a work's versions and events",
		Long:  "List a work's versions and events, oldest first, with who changed what.\n" + whatIsID,
		Example: `  sheaf history urn:nbn:nl:ui:13-1234
  sheaf show urn:nbn:nl:ui:13-1234 --version 1`,
		Args: needs("the ID of a work", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			r, err := a.find(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			events, err := a.store.History(cmd.Context(), r)
			if err != nil {
				return err
			}
			changes, err := a.store.Differences(cmd.Context(), r)
			for _, e := range events {
				entry := historyEntry{e, changes[e.Version]}
				delete(changes, e.Version) // The first event of a version is the one that made it.
				what := strings.TrimSpace(e.Source + "  " + e.Detail)
				if e.By != "" {
					what = strings.TrimSpace(what + "  by " + e.By)
				}
				a.print(entry, "%s  v%-3d %-12s  %s", dates.Format(e.At), e.Version, e.Event, what)
				a.printChanges(entry.Changes)
			}
			return err
		},
	})
}

type historyEntry struct {
	store.Event
	Changes []store.Difference `json:"changes,omitempty"`
}
