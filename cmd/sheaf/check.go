package main

import (
	"github.com/spf13/cobra"

	"sheaf/internal/base/fetch"
	"sheaf/internal/check"
)

func checkCommand(a *app) *cobra.Command {
	var strict, allowPrivate bool
	cmd := &cobra.Command{
		Use:   "check URL",
		Short: "Examine an OAI-PMH endpoint before a national library does",
		Long: `Examine an endpoint, with about fifty requests. A fault against the protocol
fails. A gap against DRIVER, a validator's wishes or a DIDL profile warns.`,
		Example: "  sheaf check https://repository.example.org/oai --strict",
		Args:    needs("the URL of an endpoint", 1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			sources, err := a.sourcesFor(args[0], "")
			if err != nil {
				return err
			}
			remote := sources[0].Remote()
			endpoint, _ := remote.Endpoint() // sourcesFor checked it
			results := check.Run(cmd.Context(), &fetch.Session{
				Client: fetch.NewClient(endpoint.Hostname(), allowPrivate), Origin: endpoint, Authorization: remote.Authorization(),
				UserAgent: a.config.UserAgent, From: a.config.AdminEmail,
			})
			if err := cmd.Context().Err(); err != nil {
				return err
			}
			counts := map[check.Status]int{}
			for _, r := range results {
				a.print(r, "%-4s  %-22s  %s", r.Status, r.Check, r.Message)
				if counts[r.Status]++; !a.json {
					a.print(nil, "%30s%s", "", r.Request)
				}
			}
			if !a.json {
				a.notef("%d pass, %d warn, %d fail", counts[check.Pass], counts[check.Warn], counts[check.Fail])
			}
			if counts[check.Fail] > 0 || strict && counts[check.Warn] > 0 {
				return errReported
			}
			return nil
		},
	}
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with status 1 on a warning too")
	cmd.Flags().BoolVar(&allowPrivate, "allow-private", false, "follow redirects to addresses that are not public")
	return a.addJSON(cmd)
}
