package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"sheaf/internal/config"
)

func initCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:     "init",
		Short:   "Write a commented " + config.FileName + " in the data folder",
		Long:    "Write a settings file that explains every setting. Sheaf runs without one, and an existing one is left alone.",
		Example: "  sheaf --data /srv/sheaf init",
		Args:    noArgs,
		RunE: func(*cobra.Command, []string) error {
			path := filepath.Join(a.config.Data, config.FileName)
			if err := os.MkdirAll(a.config.Data, 0o750); err != nil {
				return err
			}
			// It may come to hold passwords.
			file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o640)
			if errors.Is(err, os.ErrExist) {
				a.print(nil, "%s is there already, and was left as it is", path)
				return nil
			}
			if err != nil {
				return err
			}
			_, err = file.WriteString(config.Template())
			if err = errors.Join(err, file.Close()); err == nil {
				a.print(nil, "Wrote %s", path)
			}
			return err
		},
	}
}
