package main

import (
	"github.com/spf13/cobra"

	"sheaf/internal/config"
)

func copyCommand(a *app) *cobra.Command {
	var target string
	cmd := &cobra.Command{
		Use:   "copy --to DATABASE_URL",
		Short: "Copy the repository into an empty PostgreSQL database",
		Long: `Copy the repository into an empty PostgreSQL database, with its identifiers,
datestamps and tombstones. The files stay in the data folder. Stop all that writes
first: what is written during or after the copy is not in it.`,
		Example: "  sheaf copy --to postgres://sheaf@db.example.org/sheaf",
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := config.CheckDatabase(target); err != nil {
				return usagef("copy needs --to with a database: %w", err)
			}
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			copied, err := a.store.CopyTo(cmd.Context(), target)
			if err != nil {
				return about("copy", err)
			}
			a.print(copied, "Copied %s", plural(copied.Works, "work"))
			a.notef("To use it, set database in %s, or give --database.", config.FileName)
			return nil
		},
	}
	cmd.Flags().StringVar(&target, "to", "", "the database, as a postgres:// `URL`")
	return a.addJSON(cmd)
}
