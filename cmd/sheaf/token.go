package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"sheaf/internal/base/dates"
	"sheaf/store"
)

func tokenCommand(a *app) *cobra.Command {
	return group("token", "Create, list and revoke the tokens that open files and the API", createTokenCommand(a),
		a.addJSON(&cobra.Command{
			Use: "list", Short: "List the tokens, without their secrets", Example: "  sheaf token list", Args: noArgs,
			RunE: func(cmd *cobra.Command, _ []string) error {
				if err := a.open(cmd.Context()); err != nil {
					return err
				}
				tokens, err := a.store.Tokens(cmd.Context())
				for _, token := range tokens {
					a.print(token, "%s  %-5s  %s  %s", token.ID, token.Scope, dates.Format(token.Created), token.Name)
				}
				return err
			},
		}),
		a.addJSON(&cobra.Command{
			Use: "revoke ID", Short: "Revoke a token at once, by its ID or its secret", Example: "  sheaf token revoke k3xq7abm", Args: needs("the ID of a token", 1, 1),
			RunE: func(cmd *cobra.Command, args []string) error {
				if err := a.open(cmd.Context()); err != nil {
					return err
				}
				token, err := a.store.RevokeToken(cmd.Context(), args[0])
				if errors.Is(err, store.ErrNotFound) {
					return fmt.Errorf("there is no such token; sheaf token list shows their IDs")
				}
				if err == nil {
					a.print(token, "revoked  %s  %s", token.ID, token.Name)
				}
				return err
			},
		}))
}

func createTokenCommand(a *app) *cobra.Command {
	var scope, name string
	cmd := &cobra.Command{
		Use:     "create",
		Short:   "Make a token, and print it for the only time",
		Example: `  sheaf token create --scope read --name "National library"`,
		Args:    noArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if store.Scope(scope) != store.ScopeRead && store.Scope(scope) != store.ScopeWrite {
				return usagef("--scope: there is no scope %q; use read or write", scope)
			}
			if err := a.create(cmd.Context()); err != nil {
				return err
			}
			token, secret, err := a.store.CreateToken(cmd.Context(), store.Scope(scope), name)
			if err == nil {
				a.print(struct {
					store.Token
					Secret string `json:"token"`
				}{token, secret}, "%s", secret)
				a.notef("Made the %s token %s. Keep it safe: it cannot be shown again.", token.Scope, token.ID)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&scope, "scope", "read", "`SCOPE` read opens every file; write also deposits and deletes")
	cmd.Flags().StringVar(&name, "name", "", "a `NAME` that says who has it")
	return a.addJSON(cmd)
}
