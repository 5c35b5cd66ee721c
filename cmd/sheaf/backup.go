package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/internal/config"
	"sheaf/store"
)

func backupCommand(a *app) *cobra.Command {
	var verify bool
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Back the repository up, while it runs",
		Long: `Back up the database, the hosted files and the settings, as they are at one moment.
Into the same folder again, it copies only the database and new files.`,
		Example: "  sheaf backup /mnt/backup/sheaf",
		Args:    needs("a folder for the backup", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := a.open(cmd.Context()); err != nil {
				return err
			}
			report := a.newReporter()
			opts := a.backupOptions(report)
			opts.Verify = verify
			copied, err := a.store.Backup(cmd.Context(), args[0], opts)
			return report.summary(about("backup "+args[0], err), "Backed up %s and copied %s", copied)
		},
	}
	cmd.Flags().BoolVar(&verify, "verify", false, "also read the files that the backup has already, and replace any that have changed")
	return a.addJSON(cmd)
}

func restoreCommand(a *app) *cobra.Command {
	var allowIncomplete bool
	cmd := &cobra.Command{
		Use:   "restore DIR",
		Short: "Verify a backup, and fill an empty repository from it",
		Long: `Verify a backup and fill an empty repository from it, with its identifiers,
datestamps, tombstones, tokens and harvest state.`,
		Example: "  sheaf --data /srv/sheaf restore /mnt/backup/sheaf",
		Args:    needs("the folder of a backup", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := os.Stat(args[0]); err != nil {
				return fmt.Errorf("%s: there is no such folder; check the path", args[0])
			}
			if err := a.create(cmd.Context()); err != nil {
				return err
			}
			report := a.newReporter()
			opts := a.backupOptions(report)
			opts.AllowIncomplete = allowIncomplete
			copied, made, err := a.store.Restore(cmd.Context(), args[0], opts)
			if err == nil {
				report.notice("The backup is of " + dates.Format(made) + ". A harvester that came after that has to harvest in full once.")
			}
			return report.summary(about("restore "+args[0], err), "Restored %s and %s", copied)
		},
	}
	cmd.Flags().BoolVar(&allowIncomplete, "allow-incomplete", false, "restore it although files in it are damaged or missing")
	return a.addJSON(cmd)
}

func (a *app) backupOptions(report *reporter) store.BackupOptions {
	return store.BackupOptions{
		Settings: filepath.Join(a.config.Data, config.FileName), Report: report.problem, Progress: report.progress,
		InPlace: func(path string) { report.notice(path + ": is served in place, and is not in the backup") },
	}
}

func about(what string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", what, err)
}
